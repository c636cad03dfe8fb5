package dson

import (
	"errors"
	"reflect"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// Gob is DsonDoc under the rules of encoding/gob, for the package that replaces that one.
// Its Encoder.State must be a GobWriter, and its Decoder.State a GobReader. Decode is
// given the members of a message, after five bytes that it ignores.
//
// A message, like a value in an interface, is a container that starts with a HEADER. A
// struct, list or map is that container itself, and any other value is the one element of
// an ARRAY. docs/gob.md has the whole layout.
var Gob = func() *Format {
	f := newFormat(layout.NameKeys)
	f.gob = true
	return f
}()

// ErrNilPointer is Gob's error for a nil pointer that is not a field, which gob cannot send.
var ErrNilPointer = errors.New("a nil pointer outside of a struct field")

// A GobWriter knows the types of the message that is being written.
type GobWriter interface {
	// Class returns the plan for v, which an interface holds, and the HEADER that names its type.
	Class(v any) (_ *plan.Argument, header string, _ error)
	// AppendHeader appends the HEADER of the message, once its value has been written.
	AppendHeader(dst []byte) ([]byte, error)
}

// A GobReader knows the types of the message that is being read.
type GobReader interface {
	// Tag returns the Tag of the message.
	Tag() layout.Tag
	// Class returns how to read a value of the named type, or nil if no plan can.
	Class(name []byte) *GobClass
	// ReadRare reads a value for which Class returned nil. It is the container with the
	// given Tag and members, and counts against the limits of d.
	ReadRare(name []byte, tag layout.Tag, members []byte, d *plan.Decoder) (any, error)
}

// A GobClass is a type that is registered for interfaces.
type GobClass struct {
	Type *plan.Type
	Zero any // It has the registered Go type, which has the layout of Type.
}

// A gobValue is the compiled form of a Special type. These are the types that gob treats
// so differently from Dson that they have functions of their own.
type gobValue uint8

const (
	gobBytes gobValue = iota
	gobTime
	gobAny
	gobInterface // It has methods.
)

// compileGob prepares t for gob's rules, and reports whether nothing is left to compile.
func compileGob(t *plan.Type) bool {
	for i := range t.Fields {
		t.Fields[i].OmitAsGob()
	}
	if t.Kind == schema.Special {
		t.Compiled = gobValueOf(t)
	}
	return t.Kind == schema.Special
}

func gobValueOf(t *plan.Type) gobValue {
	switch {
	case t.Go.Kind() == reflect.Slice:
		return gobBytes
	case t.Go.Kind() == reflect.Struct:
		return gobTime
	case t.Go.NumMethod() == 0:
		return gobAny
	}
	return gobInterface
}

// setGobValue gives a short cut to a place that holds a Special type, or a pointer to a time.
func (s *slot) setGobValue() {
	t := s.value
	if t.Kind == schema.Pointer && t.Elem.Kind == schema.Special && gobValueOf(t.Elem) == gobTime {
		t = t.Elem
		s.pointer, s.plain, s.value, s.tag = true, t.IsPlain(), t, layout.TypeTimestamp
	}
	if t.Kind == schema.Special {
		s.op, s.gobValue = opGobValue, gobValueOf(t)
	}
}

// hasMembers reports whether a t, which is no pointer, is always written as a container.
func hasMembers(t *plan.Type) bool {
	return t.Kind == schema.Struct || t.Kind == schema.Slice || t.Kind == schema.Array || t.Kind == schema.Map
}

// GobClassHeader returns the HEADER that names a registered type. The name must fit in one.
func GobClassHeader(name string) string { return Gob.markOf(name) }

// GobClassName returns the name in the HEADER that members start with, and where that ends.
func GobClassName(members []byte) (name []byte, end int, err error) {
	if len(members) == 0 || tagAt(members, 0) != layout.TypeHeader {
		return nil, 0, errNoClass
	}
	if name, err = findClassName(members, 0, Gob); err != nil {
		return nil, 0, err
	}
	return name, skipHeader(members, 0), nil
}
