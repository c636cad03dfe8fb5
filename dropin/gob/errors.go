package gob

import (
	"errors"
	"fmt"

	"github.com/y3/y3/internal/fault"
)

// errRare stops a plan at a value that is left to encoding/gob.
var errRare = errors.New("the value is left to encoding/gob")

// A finalError carries the error of a marshaler, a writer or encoding/gob to the caller. It
// hides what that wraps, which must not be mistaken for a failure of a plan.
type finalError struct{ err error }

func (e finalError) Error() string { return e.err.Error() }

func final(err error) error {
	if err == nil {
		return nil
	}
	return finalError{err}
}

func isFinal(err error) bool {
	_, ok := errors.AsType[finalError](err)
	return ok
}

// reported returns what the caller gets for an error, or nil, of a plan.
func reported(err error) error {
	if err == nil {
		return nil
	}
	if carried, ok := errors.AsType[finalError](err); ok {
		return carried.err
	}
	const longestPath = 200
	if f, ok := errors.AsType[*fault.Fault](err); ok && f.Path() != "" {
		return fmt.Errorf("gob: %.*s: %w", longestPath, f.Path(), f.Err)
	}
	return fmt.Errorf("gob: %w", err)
}
