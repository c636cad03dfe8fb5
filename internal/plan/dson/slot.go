package dson

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// An op is how the loops handle a value. They take each op in its everyday spelling, and
// leave all others, and every error, to putValue and readValue.
type op uint8

const (
	opOther op = iota // It has no short cut.
	opBool
	opVarint32 // It is an integer of four bytes in its default wire type.
	opVarint64 // It is an integer of eight bytes in its default wire type.
	opInteger  // It is any other integer.
	opFloat32
	opFloat64
	opDuration // It is written as a TIMESTAMP.
	opTime
	opString
	opBytes
	opByteArray
	opMarshaler
	opStruct // It has no header, items or bookkeeping.
	opSlice
	opArray
	opMap
	opAny
	opGobValue
	// These are for the fields of dropin/json.
	opJSONString // It is being read, and may need repair.
	opJSONText   // It is being read, by UnmarshalText.
	opJSONTime
)

func (o op) isVarint() bool { return o == opVarint32 || o == opVarint64 }

// A slot is the compiled form of a place that holds a value: a field, or an element.
type slot struct {
	op  op
	tag layout.Tag // The value is written with this Tag, apart from bits that depend on it.
	// An integer is taken bit for bit if its Tag, with the bit eitherSign set, is ownTag. That
	// bit tells a UINT from a VARINT, and is 0 where the sign counts.
	ownTag, eitherSign layout.Tag
	pointer            bool     // The place holds a pointer to the value.
	plain              bool     // The value's type is plan.Type.IsPlain.
	gobValue           gobValue // Only opGobValue has one.

	fit     plan.IntRange // This is the range of an integer.
	message *message      // This is the table of a struct.
	list    *list         // This is the table of a slice or array.
	value   *plan.Type    // This is the type behind the pointer, if there is one.
}

// A list is the compiled form of a slice or array type.
type list struct {
	slot // This describes an element.
	typ  *plan.Type
	size uintptr // This is the size of an element.

	isSlice       bool
	numbers       bool // The elements are integers or floats.
	doubleArrays  bool // The elements are short arrays of float64, such as points.
	plainElements bool // The elements may come from Slab.Take.
	keepsElements bool // A slice that has room is merged into, and a nil one may stay nil.
}

// maxTaken bounds both the count and the size of the elements that are asked of Slab.Take,
// so that their product cannot overflow.
const maxTaken = 1 << 10

func (f *Format) compileList(t *plan.Type) {
	elem := t.Elem
	*plan.CompiledOf[list](t) = list{
		slot: f.slotOf(elem.Slot(), defaultStyle), typ: t, size: elem.Size,
		isSlice:       t.Kind != schema.Array,
		numbers:       elem.Kind.IsNumber(),
		doubleArrays:  elem.Kind == schema.Array && elem.Elem.Kind == schema.Float64 && 0 < elem.Len && elem.Len <= plan.RowWords,
		plainElements: elem.IsPlain() && elem.Size <= maxTaken,
		keepsElements: f.gob,
	}
}

// failed adds element i to the path of an error. Like field.failed, it keeps the loops small.
//
//go:noinline
func (l *list) failed(err error, i, offset int) error {
	return plan.InElement(err, l.typ.Elem, i, offset)
}

// slotOf maps the classification of a place to the way that Dson writes it under a style.
func (f *Format) slotOf(place plan.Slot, style style) slot {
	t := place.Value
	s := slot{pointer: place.Pointer, plain: t.IsPlain(), value: t}
	switch place.Shape {
	case plan.ShapeBool:
		s.op, s.tag = opBool, layout.TypeBool
	case plan.ShapeInt8, plan.ShapeInt16, plan.ShapeUint8, plan.ShapeUint16:
		s.setInteger(opInteger, style)
	case plan.ShapeInt32, plan.ShapeUint32:
		s.setInteger(opVarint32, style)
	case plan.ShapeInt64, plan.ShapeUint64:
		s.setInteger(opVarint64, style)
	case plan.ShapeFloat32:
		s.op, s.tag = opFloat32, layout.TypeFloat
	case plan.ShapeFloat64:
		s.op, s.tag = opFloat64, layout.TypeDouble
	case plan.ShapeDuration:
		if s.op, s.tag = opDuration, layout.TypeTimestamp; style&wireGiven != 0 {
			s.setInteger(opVarint64, style)
		}
	case plan.ShapeTime:
		s.op, s.tag = opTime, style.timeTag()
	case plan.ShapeString:
		s.op, s.tag = opString, layout.TypeString
	case plan.ShapeBytes:
		s.op, s.tag = opBytes, layout.TypeBinary
	case plan.ShapeByteArray:
		s.op, s.tag = opByteArray, layout.TypeBinary
	case plan.ShapeMarshaler:
		s.op, s.tag = opMarshaler, payloadType(t)
	case plan.ShapeStruct:
		if isPlainStruct(t) && !t.NeedsBookkeeping() {
			s.op, s.tag, s.message = opStruct, layout.TypeObject, plan.CompiledOf[message](t)
		}
	case plan.ShapeSlice:
		s.op, s.tag, s.list = opSlice, layout.TypeArray, plan.CompiledOf[list](t)
	case plan.ShapeArray:
		s.op, s.tag, s.list = opArray, layout.TypeArray, plan.CompiledOf[list](t)
	case plan.ShapeMap:
		s.op, s.tag = opMap, f.keyFormOf(t).under(style).container()
	case plan.ShapeInterface:
		if t.IsAny() {
			s.op = opAny
		}
	case plan.ShapeOther:
		if f.gob {
			s.setGobValue()
		}
	}
	if f.asJSON {
		s.ownTag, s.eitherSign = s.tag, 0
	}
	return s
}

// setInteger chooses plain, unless the style asks for another wire type than the default.
func (s *slot) setInteger(plain op, style style) {
	s.op, s.tag, s.fit = plain, style.integerTag(s.value.Kind), s.value.Range()
	s.ownTag, s.eitherSign = s.tag.Type()|layout.Uint, layout.Uint
	if s.tag != defaultStyle.integerTag(s.value.Kind) {
		s.op = opInteger
	}
}
