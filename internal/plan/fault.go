package plan

import (
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unsafe"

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
func (f *Fault) Clone() *Fault { return &Fault{f.Err, f.Type, NoOffset, slices.Clone(f.steps)} }

// Path spells the steps as Go would.
func (f *Fault) Path() string {
	var path strings.Builder
	for _, step := range slices.Backward(f.steps) {
		path.WriteString(step)
	}
	return strings.TrimPrefix(path.String(), ".")
}

func faultOf(err error, t reflect.Type, offset int) *Fault {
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
func Located(err error, t reflect.Type) *Fault { return faultOf(err, t, 0) }

// At notes that err, which is not nil, concerns the input at offset.
func At(err error, offset int) error { return faultOf(err, nil, offset) }

// InStep notes that err arose in a value of type t that starts at offset, and is
// reached by step: ".Name" or "[...]". Encoders give the offset 0.
func InStep(err error, step string, t reflect.Type, offset int) error {
	f := faultOf(err, t, offset)
	f.steps = append(f.steps, step)
	return f
}

// InField is InStep for a struct field.
func InField(err error, f *Field, offset int) error {
	return InStep(err, "."+f.GoName, f.Type.Go, offset)
}

// InElement is InStep for element i of a list of elem.
func InElement(err error, elem *Type, i, offset int) error {
	return InStep(err, "["+strconv.Itoa(i)+"]", elem.Go, offset)
}

// InEntry is InStep for the entry of map type t that has the key at key.
func InEntry(err error, t *Type, key unsafe.Pointer, offset int) error {
	return InStep(err, "["+spellKey(t.Key.Memory.Value(key))+"]", t.Elem.Go, offset)
}

// InKey is InStep for a key of map type t that could not be read.
func InKey(err error, t *Type, offset int) error { return InStep(err, "[?]", t.Key.Go, offset) }

// spellKey calls none of the key's methods and follows none of its pointers.
func spellKey(key reflect.Value) string {
	switch {
	case key.Kind() == reflect.Interface && !key.IsNil():
		return spellKey(key.Elem())
	case key.Kind() == reflect.String:
		return fmt.Sprintf("%.64q", key.String())
	case key.Kind() == reflect.Bool:
		return strconv.FormatBool(key.Bool())
	case key.CanInt():
		return strconv.FormatInt(key.Int(), 10)
	case key.CanUint():
		return strconv.FormatUint(key.Uint(), 10)
	case key.CanFloat():
		return strconv.FormatFloat(key.Float(), 'g', -1, key.Type().Bits())
	}
	return key.Type().String() + "{...}"
}

var errOverrun = Errorf(ErrMalformed, "a value runs past the end of the one that contains it")

// Inside is At for an error from a wire package that was given the contents of a
// container: running out of those is no truncation of the input, but malformed.
func Inside(err error, offset int) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = errOverrun
	}
	return At(err, offset)
}

// Outermost undoes Inside for a direct member of a top-level value that has no
// length of its own: there it was the input that ended.
func Outermost(err error) error {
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
	f := faultOf(err, nil, NoOffset)
	f.Err = fmt.Errorf("%w (%s)", f.Err, advice)
	return f
}

// Mismatch reports that the input has found where a t was to be read.
func Mismatch(found string, t *Type) error {
	return Errorf(ErrMismatch, "cannot read %s into %v", found, t.Go)
}

// Overflow reports that v does not fit a t.
func Overflow[N int64 | uint64 | float64](v N, t *Type) error {
	return Errorf(ErrOverflow, "%v does not fit %v", v, t.Go)
}

// WrongLength reports that the input has n elements for the array type t.
func WrongLength(n int, t *Type) error {
	return Errorf(ErrMismatch, "cannot read %d elements into %v", n, t.Go)
}

// BadTag reports, from Format.Compile, what is wrong with a field of struct t.
func BadTag(t *Type, f *Field, format string, args ...any) error {
	err := Errorf(ErrUnsupported, "field %s of %v: %s", f.GoName, t.Go, fmt.Sprintf(format, args...))
	return InStep(err, "."+f.GoName, t.Go, 0)
}
