package y3

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/y3"
)

// A table says how a run of packets maps to memory. That of a struct has a row for each
// field. That of a list has one row, which serves every element in turn, so the loops in
// put_rows.go and read_rows.go give fields and elements the same compiled paths.
type table struct {
	rows []row
	// From one packet to the next, its row lies rowStep bytes further on, and its value stride
	// bytes. A struct has only the first of these, and a list only the second.
	rowStep uintptr
	stride  uintptr
	role    role
	// integers says that the elements are signed integers of four or eight bytes. Short lists of
	// those are so common that they have loops of their own.
	integers bool
	structs  bool                    // The elements go as opStruct.
	points   bool                    // The elements go as opFloat64Array, and are not pointers.
	typ      *plan.Type              // This is the struct, list or map that the packets belong to.
	bySeq    [layout.MaxSeq + 1]*row // It has nil for an unknown SeqID.
}

// A role is what the packets of a table are.
type role uint8

const (
	ofFields role = iota
	ofElements
	ofEntry // The one packet is the key or the value of a map entry.
)

// A row is the compiled form of a field, an element, a key or a value.
type row struct {
	offset   uintptr
	op       op
	tag      layout.Tag // It has the kind that the op writes.
	spelling layout.Spelling
	pointer  bool // The op applies to what the place points to.
	plain    bool // That may be cut from the plain block.
	omit     bool // A zero scalar or time, or an empty map, is left out.
	// If optional is set, the value is nil or left out when its word at testAt is zero.
	optional bool
	testAt   uint8

	size   uintptr       // This is the size of value.
	count  int           // This is the number of fields of a struct, or the length of an array.
	table  *table        // It describes the contents of a struct or a list.
	fit    plan.IntRange // These are the signed numbers that an integer takes as they are.
	topBit uint64        // It is 1<<63 for a uint64, whose top bit is not a sign.
	inner  *row          // It takes over from opIndirect.

	typ   *plan.Type  // This is the type of the place.
	value *plan.Type  // This is the type that the op applies to.
	field *plan.Field // It is nil unless the role is ofFields.
}

// An op is how the loops handle a row. Any row can also go as opGeneral, and does so when its
// value or its packet is unusual. The order of the constants means nothing.
type op uint8

const (
	opGeneral  op = iota
	opIndirect    // The field lies behind embedded pointers, or a function says if it is left out.
	opBool
	opInt8
	opInt16
	opInt32
	opInt64
	opUint8
	opUint16
	opUint32
	opUint64
	opFloat32
	opFloat64
	opString
	opBytes
	opByteArray
	opMarshaler
	opTime
	opStruct
	opSpecialStruct // The struct has a root, is wide, or needs bookkeeping.
	opSlice
	opArray
	opFloat64Array
	opMap
)

// opOf returns the op for a value of type t, and the kind of packet that it writes.
func opOf(t *plan.Type) (op, layout.Tag) {
	switch t.Shape {
	case plan.ShapeBool:
		return opBool, layout.Primitive
	case plan.ShapeInt8:
		return opInt8, layout.Primitive
	case plan.ShapeInt16:
		return opInt16, layout.Primitive
	case plan.ShapeInt32:
		return opInt32, layout.Primitive
	case plan.ShapeInt64, plan.ShapeDuration:
		return opInt64, layout.Primitive
	case plan.ShapeUint8:
		return opUint8, layout.Primitive
	case plan.ShapeUint16:
		return opUint16, layout.Primitive
	case plan.ShapeUint32:
		if t.Bits() == 32 { // A uint is 64 bits wide on the wire, even on a 32-bit machine.
			return opUint32, layout.Primitive
		}
	case plan.ShapeUint64:
		return opUint64, layout.Primitive
	case plan.ShapeFloat32:
		return opFloat32, layout.Primitive
	case plan.ShapeFloat64:
		return opFloat64, layout.Primitive
	case plan.ShapeString:
		return opString, layout.Primitive
	case plan.ShapeBytes:
		return opBytes, layout.Primitive
	case plan.ShapeByteArray:
		if t.Len > 0 {
			return opByteArray, layout.Primitive
		}
	case plan.ShapeMarshaler:
		return opMarshaler, layout.Primitive
	case plan.ShapeTime:
		return opTime, layout.Node
	case plan.ShapeStruct:
		if t.NeedsBookkeeping() || isWide(t) || rootOf(t) != 0 {
			return opSpecialStruct, layout.Node
		}
		return opStruct, layout.Node
	case plan.ShapeSlice:
		return opSlice, layout.Array
	case plan.ShapeArray:
		if t.Elem.Shape == plan.ShapeFloat64 && 0 < t.Len && t.Len <= shortList {
			return opFloat64Array, layout.Array
		}
		return opArray, layout.Array
	case plan.ShapeMap:
		return opMap, layout.Array
	case plan.ShapeOther, plan.ShapeInterface:
	}
	return opGeneral, layout.Primitive
}

// lengthOffset is where a string or a slice keeps its length.
const lengthOffset = uint8(unsafe.Sizeof(uintptr(0)))

// newRow compiles a place of type t, which is written with the SeqID seq.
func newRow(t *plan.Type, seq layout.Tag, s layout.Spelling) row {
	slot := t.Slot()
	v := slot.Value
	r := row{tag: seq, spelling: s, typ: t, value: v}
	op, kind := opOf(v)
	if op == opGeneral || slot.Pointer && slot.Shape.IsNilable() || v.Kind.IsUnsigned() && s&layout.NoSignBit != 0 {
		return r
	}
	r.op, r.tag, r.size, r.count = op, kind|seq, v.Size, v.Len
	r.pointer, r.plain, r.optional = slot.Pointer, v.IsPlain(), slot.Pointer || slot.Shape.IsNilable()
	switch {
	case slot.Shape.IsInteger() || slot.Shape == plan.ShapeDuration:
		if r.fit = signedRange(v); op == opUint64 {
			r.topBit = 1 << 63
		}
	case slot.Shape == plan.ShapeStruct:
		r.table, r.count = &plan.CompiledOf[message](v).table, len(v.Fields)
	case slot.Shape == plan.ShapeSlice || slot.Shape == plan.ShapeArray:
		r.table = plan.CompiledOf[list](v).spelled(s)
	}
	return r
}

// signedRange returns the signed numbers that an integer type can take as they are. A
// number that is not negative reads the same whether or not the type has a sign.
func signedRange(t *plan.Type) plan.IntRange {
	r := t.Range()
	if t.Kind.IsUnsigned() {
		r.Span = min(r.Span, math.MaxInt64)
	}
	return r
}

// newFieldRow compiles a field of a struct.
func newFieldRow(f *plan.Field, s layout.Spelling) row {
	if f.Options.Has("unsigned") {
		s |= layout.NoSignBit
	}
	r := newRow(f.Type, seqOf(f.Number), s)
	r.offset, r.field = f.Offset, f
	if r.op == opGeneral || f.Required {
		return row{tag: seqOf(f.Number), spelling: s, typ: f.Type, field: f}
	}
	switch shape := r.value.Shape; {
	case r.pointer || f.Omit == plan.OmitNever || f.Omit == plan.OmitTested:
	case shape == plan.ShapeMap:
		r.omit = f.Omit == plan.OmitEmpty
	case shape == plan.ShapeString || f.Omit == plan.OmitEmpty:
		r.optional, r.testAt = true, lengthOffset
	case !shape.IsNilable():
		r.omit, r.optional = true, shape.IsScalar() && r.size == uintptr(lengthOffset)
	}
	if f.Promoted != nil || f.Omit == plan.OmitTested {
		inner := r
		return row{op: opIndirect, tag: r.tag, spelling: s, inner: &inner, typ: f.Type, field: f}
	}
	return r
}

// setRows fills in the table, whose role and type are set.
func (t *table) setRows(rows ...row) {
	t.rows = rows
	for i := range rows {
		r := &rows[i]
		if t.bySeq[r.tag.Seq()] = r; r.op == opIndirect && r.field.Promoted == nil {
			t.bySeq[r.tag.Seq()] = r.inner // A decoder does not ask whether a field is left out.
		}
	}
	if t.role == ofFields {
		t.rowStep = unsafe.Sizeof(row{})
	}
}

// rowAt returns the row with the SeqID of tag, or nil.
func (t *table) rowAt(tag layout.Tag) *row { return t.bySeq[tag.Seq()] }

// row returns the row of packet i. For a struct, i must be less than the number of rows, which
// keeps the result inside of them.
func (t *table) row(i int) *row {
	return (*row)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(t.rows)), uintptr(i)*t.rowStep))
}

// locate adds the step of packet i, which has the row r, to the path of err.
func (t *table) locate(err error, r *row, i, offset int) error {
	switch t.role {
	case ofFields:
		return plan.InField(err, r.field, offset)
	case ofElements:
		return plan.InElement(err, r.typ, i, offset)
	default:
		return err // The map knows the key, and adds the step.
	}
}

// errNotFlat ends a loop that runs without pooled state and has met something that needs it.
var errNotFlat = fault.Errorf(fault.ErrUnsupported, "the value needs the general code")
