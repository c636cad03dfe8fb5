// Package fault carries an error up from the place where it arose, and collects the
// path, offset and type that the public error reports.
package fault

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strings"

	"github.com/y3/y3/wire"
)

// The causes of errors. The root package documents and exports them.
var (
	ErrMalformed    = wire.ErrMalformed
	ErrOverflow     = wire.ErrOverflow
	ErrLimit        = wire.ErrLimit
	ErrMismatch     = errors.New("type mismatch")
	ErrRequired     = errors.New("missing required field")
	ErrUnknownField = errors.New("unknown field")
	ErrNotFound     = errors.New("not found")
	ErrUnsupported  = errors.ErrUnsupported
)

// Errorf returns an error that wraps cause and says what happened.
func Errorf(cause error, format string, args ...any) error {
	return fmt.Errorf("%w: %s", cause, fmt.Sprintf(format, args...))
}

// NoOffset leaves the offset of an error for an enclosing value to fill in.
const NoOffset = -1

// A Fault is an error on its way up. Code that fails returns a plain error, and
// each container that it passes adds its own step; so a path costs nothing until
// there is a failure. The innermost offset and type are the ones that stay.
type Fault struct {
	Err    error
	Type   reflect.Type
	Offset int
	steps  []string // innermost first
}

func (f *Fault) Error() string { return f.Err.Error() }

func (f *Fault) Unwrap() error { return f.Err }

// Clone returns a copy that has no offset yet, and can be added to.
func (f *Fault) Clone() *Fault {
	return &Fault{Err: f.Err, Type: f.Type, Offset: NoOffset, steps: slices.Clone(f.steps)}
}

// Path spells the steps as Go would.
func (f *Fault) Path() string {
	var path strings.Builder
	for _, step := range slices.Backward(f.steps) {
		path.WriteString(step)
	}
	return strings.TrimPrefix(path.String(), ".")
}

func of(err error, t reflect.Type, offset int) *Fault {
	f, ok := err.(*Fault) //nolint:errorlint // a Fault is never wrapped
	if !ok {
		return &Fault{Err: err, Type: t, Offset: offset}
	}
	if f.Type == nil {
		f.Type = t
	}
	if f.Offset == NoOffset {
		f.Offset = offset
	}
	return f
}

// Located returns err as a Fault that has an offset, and t as its type unless it
// had one.
func Located(err error, t reflect.Type) *Fault { return of(err, t, 0) }

// At notes that err, which is not nil, concerns the input at offset.
func At(err error, offset int) error { return of(err, nil, offset) }

// InStep notes that err arose in a value of type t that starts at offset, and is
// reached by step: ".Name" or "[...]". Encoders give the offset 0.
func InStep(err error, step string, t reflect.Type, offset int) error {
	f := of(err, t, offset)
	if step != "." { // A field without a name is the slice or map that its struct stands for.
		f.steps = append(f.steps, step)
	}
	return f
}

var errOverrun = Errorf(ErrMalformed, "a value runs past the end of the one that contains it")

// InContainer is At for an error from a wire package that was given the contents of a
// container. If those ran out, the input is malformed rather than cut short.
func InContainer(err error, offset int) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errOverrun
	}
	return At(err, offset)
}

// AtTopLevel undoes InContainer for a direct member of a top-level value that has no
// length of its own. If that member runs past the end, the input was cut short.
func AtTopLevel(err error) error {
	if f, ok := err.(*Fault); ok && f.Err == errOverrun && len(f.steps) == 0 { //nolint:errorlint // identity is meant
		f.Err = io.ErrUnexpectedEOF
	}
	return err
}

// The advice for an error that may come from mixing up framed and bare messages.
const (
	UseDecoder   = "if an Encoder wrote this, read it with a Decoder"
	UseUnmarshal = "if Marshal wrote this, read it with Unmarshal"
)

// Advise adds advice to the message of err.
func Advise(err error, advice string) error {
	f := of(err, nil, NoOffset)
	f.Err = fmt.Errorf("%w (%s)", f.Err, advice)
	return f
}

// TooLarge is the error for a value of size bytes that MaxSize refuses.
func TooLarge(size uint64, maxSize int) error {
	return Errorf(ErrLimit, "a value of %d bytes is larger than %d; MaxSize sets this limit", size, maxSize)
}

// An EmptyInterfaceError is for an interface that the input names no type for. Whether a
// pointer stored in it would help depends on where it stands, which only the top level knows.
type EmptyInterfaceError struct{ error }

func (e EmptyInterfaceError) Unwrap() error { return e.error }

// EmptyInterface returns an EmptyInterfaceError that wraps ErrMismatch.
func EmptyInterface(format string, args ...any) error {
	return EmptyInterfaceError{Errorf(ErrMismatch, format, args...)}
}
