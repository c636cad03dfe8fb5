package packable

import (
	"cmp"
	"math"
	"math/bits"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/packable"
)

// An op is how putRows and readRows handle a field. Every field can also go as opGeneral.
type op uint8

const (
	opGeneral op = iota
	opBool
	opInt8 // The integer ops serve both signs.
	opInt16
	opInt32
	opInt64
	opFloat32
	opFloat64
	opTime
	opString
	opBytes
	opByteArray
	opMarshaler
	opNumbers // a slice whose memory is its payload
	opList
	opMap
	opStruct
)

// opFor maps the shape of a field's value to Packable's spelling of it.
func opFor(t *plan.Type, shape plan.Shape) op {
	switch shape {
	case plan.ShapeBool:
		return opBool
	case plan.ShapeInt8, plan.ShapeUint8:
		return opInt8
	case plan.ShapeInt16, plan.ShapeUint16:
		return opInt16
	case plan.ShapeInt32, plan.ShapeUint32:
		if t.Bits() == 32 { // An int has 64 bits on the wire, even where it has 32 in memory.
			return opInt32
		}
	case plan.ShapeInt64, plan.ShapeUint64, plan.ShapeDuration:
		return opInt64
	case plan.ShapeFloat32:
		return opFloat32
	case plan.ShapeFloat64:
		return opFloat64
	case plan.ShapeTime:
		return opTime
	case plan.ShapeString:
		return opString
	case plan.ShapeBytes:
		return opBytes
	case plan.ShapeByteArray:
		return opByteArray
	case plan.ShapeMarshaler:
		return opMarshaler
	case plan.ShapeSlice:
		if isCopyable(t.Elem) {
			return opNumbers
		}
		return opList
	case plan.ShapeArray:
		return opList
	case plan.ShapeMap:
		return opMap
	case plan.ShapeStruct:
		return opStruct
	case plan.ShapeInterface, plan.ShapeOther:
	}
	return opGeneral
}

// isCopyable reports whether a list of t's has the same bytes in memory and on the wire.
func isCopyable(t *plan.Type) bool {
	return t.Shape.IsScalar() && t.Shape != plan.ShapeBool && t.Bits() == 8*int(t.Size) && t.MemoryMatchesWire()
}

// reads reports whether the op can read a field of this type as it stands. A
// number that is no wider than its target always fits.
func (o op) reads(typ layout.Type) bool {
	switch o {
	case opBool, opInt8:
		return typ <= layout.Num8
	case opInt16:
		return typ <= layout.Num16
	case opInt32:
		return typ <= layout.Num32
	case opInt64:
		return typ <= layout.Num64
	case opFloat32:
		return typ == layout.Zero || typ == layout.Num32
	case opFloat64:
		return typ == layout.Zero || typ == layout.Num64
	case opTime, opString, opBytes, opByteArray, opMarshaler, opNumbers, opList, opMap, opStruct:
		return typ.IsPayload()
	case opGeneral:
	}
	return false
}

// An access says how a loop gets from a field's offset to its value.
type access uint8

const (
	inPlace      access = iota
	inRun               // For readRows, the value is a number or string in place.
	unlessNil           // The value is in place, but it is a slice or map that may be nil.
	unlessEmpty         // The value is a slice in place, which is left out if it is empty.
	viaPointer          // A pointer lies at the offset.
	viaPlanField        // Embedded pointers or an omission test need the plan.Field.
)

// A field is one row of a struct's table.
type field struct {
	offset uintptr
	before *field // in the struct, so the next to be written
	op     op
	access access
	omit   bool  // whether a zero scalar or time, or an empty string, is left out
	shift  uint8 // of opNumbers: the logarithm of an element's size
	key    layout.Key

	value   *plan.Type // what the op handles, so behind any pointer
	pointer bool       // whether there is such a pointer
	message *message   // of a struct
	list    *list      // of a slice or array
	option  option
	plan    *plan.Field
}

func compileField(f *plan.Field, option option) field {
	slot := f.Inner().Slot
	row := field{
		offset: f.Offset, key: *layout.NewKey(uint8(f.Number)),
		value: slot.Value, pointer: slot.Pointer, option: option, plan: f,
	}
	if row.op = opFor(slot.Value, slot.Shape); option != plain || row.op == opGeneral {
		row.op = opGeneral
		return row
	}
	switch nilable := slot.Shape.IsNilable(); {
	case f.Promoted != nil || f.Omit == plan.OmitTested || slot.Pointer && nilable || f.Omit == plan.OmitEmpty && row.op == opMap:
		row.access = viaPlanField
	case slot.Pointer:
		row.access = viaPointer
	case f.Omit == plan.OmitEmpty:
		row.access = unlessEmpty
	case nilable:
		row.access = unlessNil
	default:
		row.omit = f.Omit == plan.OmitZero
	}
	if row.op == opStruct {
		row.message = plan.CompiledOf[message](slot.Value)
	}
	if row.op == opList || row.op == opNumbers {
		row.list, row.shift = plan.CompiledOf[list](slot.Value), uint8(bits.TrailingZeros(uint(slot.Value.Elem.Size)))
	}
	return row
}

// A slot says what readRows does with one index and layout.Type.
type slot struct {
	mask   uint64 // of the number or length, in the word after the key
	offset uint32
	width  uint8 // of the number or length
	op     op
	access access // never unlessNil or unlessEmpty
	index  uint8
}

// slots has a struct's slots by key. A key of one byte is the index of short. For a key of
// two, wide goes by the second byte and then by the type.
type slots struct {
	short [wideKey]slot
	wide  [][8]slot
}

func (s *slots) add(f *field) {
	if uint64(f.offset) > math.MaxUint32 {
		return
	}
	index, access := f.plan.Number, inPlace
	switch {
	case f.plan.Promoted != nil:
		access = viaPlanField
	case f.pointer:
		access = viaPointer
	case f.value.Shape.IsScalar() || f.op == opString:
		access = inRun
	}
	// The bits of a float are stored as those of an integer.
	stored := cmp.Or(map[op]op{opFloat32: opInt32, opFloat64: opInt64}[f.op], f.op)
	// A length of four bytes could overflow an int, so it is left to the general code.
	for typ := range layout.Var32 {
		if !f.op.reads(typ) {
			continue
		}
		row := slot{
			mask: 1<<(8*typ.Width()) - 1, offset: uint32(f.offset), width: uint8(typ.Width()),
			op: stored, access: access, index: uint8(index),
		}
		if index <= maxShortIndex {
			s.short[shortKey(typ, index)] = row
			continue
		}
		s.wide = append(s.wide, make([][8]slot, max(0, index+1-len(s.wide)))...)
		s.wide[index][typ] = row
	}
}
