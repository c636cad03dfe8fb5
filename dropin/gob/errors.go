package gob

import (
	"errors"
	"fmt"

	"github.com/y3/y3/internal/fault"
)

var (
	// errRare stops the writing of Dson at a value that is left to encoding/gob.
	errRare = errors.New("the value is left to encoding/gob")

	errCyclic = fmt.Errorf("gob: %w: the value is cyclic", fault.ErrLimit)
)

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

// reported turns the error of a plan into the one that the caller gets. It returns nil for nil.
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
