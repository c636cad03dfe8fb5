package elastic

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// An op is how the compiled loops handle a field. The order of the constants means nothing.
type op uint8

const (
	opGeneral op = iota // It leaves the field to the general code.

	opBool
	opInt8
	opInt16
	opInt32
	opUint8
	opUint16
	opUint32
	opVarint64
	opZigzag32
	opZigzag64
	opFixed32
	opFixed64

	opString
	opBytes
	opByteArray
	opMarshaler
	opTime
	opDuration
	opStruct
	opBox // It is an element that holds its value as field 1 of a body.

	opNumberList
	opStringList
	opStructList
	opPointList // Its elements are short arrays of fixed-width numbers, such as [2]float64.
	opOtherList
	opStringMap
	opOtherMap

	// These find the value, and then go on to the field's inner row.
	opEmbedded       // The field lies behind one embedded pointer.
	opGuarded        // It is required, lies behind several pointers, or has an IsZero to ask.
	opElementPointer // It is an element that may be nil.

	// These occur only in generated structs.
	opOneof    // It finds the member that is set, for writing.
	opMember   // It sets a member of a oneof, for reading.
	opUnknown  // It writes the unknown fields.
	opHandOver // It gives the whole struct to protobuf-go.
)

// A field is one row of a table.
type field struct {
	offset uintptr
	next   *field // It is the row that putBodies runs after this one.
	// presence has the bits of the word at presenceAt that are all zero if the field is not
	// to be written. They are a pointer, a length or a number. It is 0 if there is no such test.
	presence   uintptr
	presenceAt uintptr // Like offset, it counts from the struct's start.

	op         op
	pointer    bool  // The op applies to what the field points to.
	omit       bool  // A zero value is left out.
	plain      bool  // New values, or the elements of a list, may come from Slab.Take.
	checksUTF8 bool  // Its strings must be valid, whatever the codec's options are.
	generated  bool  // The row follows protobuf-go's rules.
	isLevel    bool  // The map counts towards MaxDepth.
	align      uint8 // It is that of a new value.
	style      style
	tag        layout.Tag
	spelled    spelledTag
	markBit    uint64 // It is 0 unless mark is one of the inlineMarks.

	value *plan.Type // This is the type that the op applies to.
	// table is that of a struct, of a box, or of the elements or map values.
	table *message
	keys  *message
	inner *field // It is the row that an op goes on to, or the only row of a list's table.

	methods      uintptr  // It is the first word of a oneof that holds this member.
	members      []*field // They are a oneof's rows, in a hash table by their methods.
	otherPacking *field   // It reads a list of numbers that is not packed as declared.

	typ   *plan.Type
	mark  int      // It indexes marks if a second record reads differently from the first, and is -1 otherwise.
	oneof []*field // This is the field's group, itself included.
	*plan.Field
}

// A rowMaker makes the rows for the values under one field number.
type rowMaker struct {
	number int
	style  style
	// nesting counts the lists and maps around the value. A type may be its own element,
	// so the general code takes over at maxNesting.
	nesting int

	generated  *schema.Generated // It is set within a generated struct.
	checksUTF8 bool
}

const maxNesting = 6

// fieldRow returns the row for a t that is written as a field: as any number of records.
func (r rowMaker) fieldRow(t *plan.Type, omit plan.Omission) *field {
	slot := t.Slot()
	if slot.Pointer && slot.Shape.IsNilable() {
		slot = plan.Slot{Value: t}
	}
	f := r.row(t, slot)
	f.omit = omit != plan.OmitNever && !slot.Pointer
	switch {
	case slot.Pointer, slot.Shape == plan.ShapeMap, slot.Shape == plan.ShapeBytes && omit != plan.OmitEmpty:
		f.presence = wholeWord
	case slot.Shape == plan.ShapeSlice, f.omit && (slot.Shape == plan.ShapeString || slot.Shape == plan.ShapeBytes):
		f.presence, f.presenceAt = wholeWord, wordSize // The length is the second word.
	case f.omit && slot.Shape.IsScalar() && t.Size == wordSize:
		f.presence = wholeWord
	}
	return f
}

// elementRow returns the row for a t that is an element, key or map value: exactly one record.
func (r rowMaker) elementRow(t *plan.Type) *field {
	slot := t.Slot()
	var f *field
	if isRepeated(slot.Value) || slot.Pointer && !isMessage(slot.Value) {
		f = r.row(t, plan.Slot{Pointer: slot.Pointer, Value: slot.Value})
		f.op, f.table = opBox, r.box(slot.Value)
		f.setTag(r.number, layout.Len)
	} else {
		f = r.row(t, slot)
	}
	if !slot.Pointer {
		return f
	}
	return f.behind(opElementPointer)
}

// behind returns a row whose op finds the value, and then goes on to f.
func (f *field) behind(o op) *field {
	return &field{op: o, inner: f, style: f.style, tag: f.tag, spelled: f.spelled, typ: f.typ, mark: -1, generated: f.generated}
}

func (f *field) setTag(number int, t layout.Type) {
	f.tag = layout.MakeTag(number, t)
	f.spelled = spell(f.tag)
}

// row maps a shape to its op.
func (r rowMaker) row(t *plan.Type, slot plan.Slot) *field {
	value := slot.Value
	f := &field{typ: t, value: value, pointer: slot.Pointer, plain: value.IsPlain(), style: r.style, mark: -1}
	f.setTag(r.number, r.style.wireType(value))
	f.align = alignmentOf(value)
	f.generated, f.checksUTF8 = r.generated != nil, r.checksUTF8
	f.isLevel = !f.generated || r.generated.MapsAreLevels
	switch slot.Shape {
	case plan.ShapeOther, plan.ShapeInterface:
	case plan.ShapeBool:
		f.op = opBool
	case plan.ShapeInt8:
		f.op = opsByCoding{plain: opInt8}.of(r.style)
	case plan.ShapeInt16:
		f.op = opsByCoding{plain: opInt16}.of(r.style)
	case plan.ShapeInt32:
		f.op = opsByCoding{plain: opInt32, zigzag: opZigzag32, fixed32: opFixed32}.of(r.style)
	case plan.ShapeInt64:
		f.op = opsByCoding{plain: opVarint64, zigzag: opZigzag64, fixed64: opFixed64}.of(r.style)
	case plan.ShapeUint8:
		f.op = opsByCoding{plain: opUint8}.of(r.style)
	case plan.ShapeUint16:
		f.op = opsByCoding{plain: opUint16}.of(r.style)
	case plan.ShapeUint32:
		f.op = opsByCoding{plain: opUint32, fixed32: opFixed32}.of(r.style)
	case plan.ShapeUint64:
		f.op = opsByCoding{plain: opVarint64, fixed64: opFixed64}.of(r.style)
	case plan.ShapeFloat32:
		f.op = opFixed32
	case plan.ShapeFloat64:
		f.op = opFixed64
	case plan.ShapeDuration:
		f.op = opDuration
	case plan.ShapeTime:
		f.op = opTime
	case plan.ShapeString:
		f.op = opString
	case plan.ShapeBytes:
		f.op = opBytes
	case plan.ShapeByteArray:
		f.op = opByteArray
	case plan.ShapeMarshaler:
		f.op = opMarshaler
	case plan.ShapeStruct:
		f.op, f.table = opStruct, plan.CompiledOf[message](value)
	case plan.ShapeSlice, plan.ShapeArray:
		r.compileList(f)
	case plan.ShapeMap:
		r.compileMap(f)
	}
	return f
}

// alignmentOf returns 8 for all but small scalars, as sync/atomic may need that of a struct.
func alignmentOf(t *plan.Type) uint8 {
	if t.Shape.IsScalar() {
		return uint8(t.Size)
	}
	return 8
}

// opsByCoding has an integer's op for each coding, or opGeneral.
type opsByCoding [codingMask + 1]op

func (ops opsByCoding) of(s style) op { return ops[s.coding()] }

func (r rowMaker) compileList(f *field) {
	elem := f.value.Elem
	if r.nesting++; r.nesting > maxNesting {
		return
	}
	f.inner, f.plain = r.elementRow(elem), elem.IsPlain()
	f.tag, f.spelled = f.inner.tag, f.inner.spelled
	switch {
	case f.inner.op == opGeneral:
	case isNumeric(elem):
		if f.op = opNumberList; r.style&packed != 0 {
			f.setTag(r.number, layout.Len)
		}
	case elem.Shape == plan.ShapeString:
		f.op = opStringList
	case elem.Struct() != nil:
		f.op, f.table = opStructList, plan.CompiledOf[message](elem.Struct())
	case r.isPoint(elem):
		f.op = opPointList
	default:
		f.op, f.table = opOtherList, tableOf(roleElement, elem, f.inner)
	}
}

// isPoint reports whether t is an array of fixed-width numbers whose box has a short header.
func (r rowMaker) isPoint(t *plan.Type) bool {
	return t.Kind == schema.Array && r.style&packed == 0 && isNumeric(t.Elem) &&
		uintptr(widthOf(r.style.wireType(t.Elem))) == t.Elem.Size && t.Len > 0 && t.Size+uintptr(t.Len) < oneByte
}

func (r rowMaker) compileMap(f *field) {
	t := f.value
	switch {
	case t.IsStringMap():
		f.op = opStringMap
	case t.PlainKeys() && r.nesting < maxNesting:
		f.op = opOtherMap
	default:
		return
	}
	r.nesting++
	keys, values := r, r
	keys.number, keys.style = fieldKey, r.style.ofKeys()
	values.number, values.style = fieldValue, r.style.ofValues()
	f.keys = tableOf(roleElement, t.Key, keys.elementRow(t.Key))
	f.table = tableOf(roleElement, t.Elem, values.elementRow(t.Elem))
}

// box returns the table of a body whose field 1 is a t.
func (r rowMaker) box(t *plan.Type) *message {
	r.number = fieldBoxed
	f := r.fieldRow(t, plan.OmitNever)
	f.setMark(0)
	return tableOf(roleBox, t, f)
}

func (f *field) setMark(mark int) {
	if f.mark, f.markBit = mark, 0; uint(mark) < inlineMarks {
		f.markBit = 1 << mark
	}
}

// isFlat reports whether the op needs neither an Encoder nor a Decoder.
func (o op) isFlat() bool {
	switch o {
	case opBool, opInt8, opInt16, opInt32, opUint8, opUint16, opUint32, opVarint64, opZigzag32, opZigzag64,
		opFixed32, opFixed64, opString, opByteArray, opTime, opDuration:
		return true
	case opGeneral, opBytes, opMarshaler, opStruct, opBox, opNumberList, opStringList, opStructList, opPointList,
		opOtherList, opStringMap, opOtherMap, opEmbedded, opGuarded, opElementPointer,
		opOneof, opMember, opUnknown, opHandOver:
	}
	return false
}
