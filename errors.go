package y3

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
)

// These are the causes of an [Error], which [errors.Is] finds. The cause can also be
// [io.ErrUnexpectedEOF], if the input ends inside a value, or the error that a reader,
// writer, marshaler or [Convert] function has returned.
var (
	// ErrMalformed is for bytes that break the format: a child that runs past its
	// parent, trailing input, or invalid UTF-8 under [ValidateUTF8].
	ErrMalformed = fault.ErrMalformed
	// ErrMismatch is for valid bytes that do not suit the target: another kind,
	// root, message number or array length, or an interface that cannot be filled.
	ErrMismatch = fault.ErrMismatch
	// ErrOverflow is for a number that does not fit its target or its width on the wire.
	ErrOverflow = fault.ErrOverflow
	// ErrLimit is for a value that exceeds a limit on depth, size, memory or work, or that is
	// longer than the format can express. A cycle exceeds the limit on depth.
	ErrLimit = fault.ErrLimit
	// ErrRequired is for a field tagged "required" that is absent from the input, or that
	// encoding would leave out.
	ErrRequired = fault.ErrRequired
	// ErrUnknownField is for a field that [DisallowUnknownFields] refuses.
	ErrUnknownField = fault.ErrUnknownField
	// ErrNotFound is for a step of a Get path that names no field, index or key.
	ErrNotFound = fault.ErrNotFound
	// ErrUnsupported is [errors.ErrUnsupported]. It is for a type, tag, option or
	// call that cannot work, and for a value that cannot be carried, such as a map with a NaN key.
	ErrUnsupported = fault.ErrUnsupported
)

// An Error says where a call failed, and why. Every error of this package is an
// *Error, except for the io.EOF at the clean end of a stream.
type Error struct {
	Codec  string       // Codec is the [Codec.Name].
	Path   string       // Path leads to the offending value, as in Items[2].Qty. It is empty at the top level.
	Offset int64        // Offset is where that value starts in the input or stream. It is 0 when encoding.
	Type   reflect.Type // Type is that value's type, or nil if it is not known.
	Err    error        // Err wraps the cause.
}

// Error returns a message of at most 1,000 characters.
func (e *Error) Error() string {
	var where []string
	if e.Path != "" {
		where = append(where, elide(e.Path, 200))
	}
	if e.Type != nil {
		where = append(where, "("+elide(e.Type.String(), 100)+")")
	}
	if e.Offset != 0 {
		where = append(where, fmt.Sprint("at offset ", e.Offset))
	}
	prefix := strings.Join(append([]string{elide(e.Codec, 20)}, where...), " ")
	return prefix + ": " + elide(fmt.Sprint(e.Err), 600)
}

// Unwrap returns e.Err.
func (e *Error) Unwrap() error { return e.Err }

// elide shortens s to about limit bytes by cutting out its middle.
func elide(s string, limit int) string {
	if len(s) <= limit {
		return s
	}
	return strings.ToValidUTF8(s[:limit/2]+"..."+s[len(s)-limit/2:], "")
}

// failure turns an error from a plan into an Error. t is the top-level type, and
// base the offset of the plan's input.
func (c *Codec) failure(err error, t reflect.Type, base int64) *Error {
	f := fault.Located(err, t)
	e := &Error{Codec: c.Name(), Path: f.Path(), Offset: base + int64(f.Offset), Type: f.Type, Err: f.Err}
	if inner, ok := errors.AsType[*Error](f.Err); ok {
		// The error has passed through a marshaler. An endless chain of calls is reported once.
		if errors.Is(inner.Err, plan.ErrEndlessCalls) {
			e.Err = plan.ErrEndlessCalls
		}
		return e
	}
	// Elements and map values start from zero, so no stored pointer would be found there.
	if _, ok := errors.AsType[fault.EmptyInterfaceError](f.Err); ok && !strings.Contains(e.Path, "[") && !c.config.NoMerge {
		e.Err = fmt.Errorf("%w, or store a pointer in it first", e.Err)
	}
	return e
}
