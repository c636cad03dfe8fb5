package plan

import (
	"reflect"

	"github.com/y3/y3/internal/schema"
)

// A Shape is what a compiled loop needs to know of a value in memory. It is decided
// here, once, and each format maps it to its bytes. The order of the constants means
// nothing, and the linter checks that every switch on a Shape names them all.
type Shape uint8

// The shapes. Integers go by their size in memory, so an int is ShapeInt32 on a 32-bit
// machine, although its Kind says that it has 64 bits on the wire.
const (
	// ShapeOther is for what only a format's general code handles.
	ShapeOther Shape = iota
	ShapeBool
	ShapeInt8
	ShapeInt16
	ShapeInt32
	ShapeInt64
	ShapeUint8
	ShapeUint16
	ShapeUint32
	ShapeUint64
	ShapeFloat32
	ShapeFloat64
	ShapeDuration
	ShapeTime
	ShapeString
	ShapeBytes
	ShapeByteArray
	ShapeMarshaler // Its Kind says whether it is Binary or Text.
	ShapeStruct
	ShapeSlice
	ShapeArray
	ShapeMap
	ShapeInterface
)

var shapesByKind = map[schema.Kind]Shape{
	schema.Bool: ShapeBool, schema.Float32: ShapeFloat32, schema.Float64: ShapeFloat64,
	schema.Duration: ShapeDuration, schema.Time: ShapeTime,
	schema.String: ShapeString, schema.Bytes: ShapeBytes, schema.ByteArray: ShapeByteArray,
	schema.Binary: ShapeMarshaler, schema.Text: ShapeMarshaler,
	schema.Struct: ShapeStruct, schema.Slice: ShapeSlice, schema.Array: ShapeArray, schema.Map: ShapeMap,
	schema.Interface: ShapeInterface,
}

var (
	signedShapes   = map[uintptr]Shape{1: ShapeInt8, 2: ShapeInt16, 4: ShapeInt32, 8: ShapeInt64}
	unsignedShapes = map[uintptr]Shape{1: ShapeUint8, 2: ShapeUint16, 4: ShapeUint32, 8: ShapeUint64}
)

func shapeOf(s *schema.Type) Shape {
	switch {
	case s.Kind.IsSigned():
		return signedShapes[s.Go.Size()]
	case s.Kind.IsUnsigned():
		return unsignedShapes[s.Go.Size()]
	}
	return shapesByKind[s.Kind]
}

// IsInteger reports whether s is a signed or unsigned integer. A Duration is not.
func (s Shape) IsInteger() bool {
	const integers = 1<<ShapeInt8 | 1<<ShapeInt16 | 1<<ShapeInt32 | 1<<ShapeInt64 |
		1<<ShapeUint8 | 1<<ShapeUint16 | 1<<ShapeUint32 | 1<<ShapeUint64
	return uint32(integers)>>s&1 != 0
}

// IsScalar reports whether s is a bool, a number or a Duration, which hold no pointer.
func (s Shape) IsScalar() bool {
	return s.IsInteger() || s == ShapeBool || s == ShapeFloat32 || s == ShapeFloat64 || s == ShapeDuration
}

// IsNilable reports whether a value of shape s starts with a word that is nil exactly
// when the value is.
func (s Shape) IsNilable() bool {
	return s == ShapeBytes || s == ShapeSlice || s == ShapeMap || s == ShapeInterface
}

// A Slot is the classification of a place that holds a value: a struct field, an element
// of a list, or a key or value of a map.
type Slot struct {
	Shape Shape
	// Pointer says that the place holds a pointer, which may be nil, to a value of that Shape.
	Pointer bool
	// Value is the type that has the Shape, so it is the type behind the Pointer.
	Value *Type
}

// Slot classifies a place that holds a t.
func (t *Type) Slot() Slot {
	if t.Kind == schema.Pointer && t.Elem.Shape != ShapeOther {
		return Slot{Shape: t.Elem.Shape, Pointer: true, Value: t.Elem}
	}
	return Slot{Shape: t.Shape, Value: t}
}

// An Omission says when omitempty and omitzero leave a field out.
type Omission uint8

const (
	// OmitNever is for a field that is always written.
	OmitNever Omission = iota
	// OmitZero leaves out a scalar whose bits are all zero, an empty string, a time whose
	// IsZero says so, and a nil pointer, slice, map or interface.
	OmitZero
	// OmitEmpty leaves out a slice or map of length 0. It is never set on a pointer.
	OmitEmpty
	// OmitTested leaves the decision to Field.Omits.
	OmitTested
)

func omissionOf(f *schema.Field, t *Type) Omission {
	switch kind := t.Go.Kind(); {
	case !f.OmitZero && (!f.OmitEmpty || kind == reflect.Struct || kind == reflect.Array && t.Go.Len() > 0):
		return OmitNever
	case t.Shape == ShapeTime:
		return OmitZero
	case f.OmitZero && hasIsZero(t.Go):
		return OmitTested
	case f.OmitEmpty && t.Shape.IsNilable() && t.Shape != ShapeInterface:
		return OmitEmpty
	case t.Shape.IsScalar() || t.Shape.IsNilable() || t.Shape == ShapeString || t.Kind == schema.Pointer:
		return OmitZero
	}
	return OmitTested
}
