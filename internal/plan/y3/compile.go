// Package y3 compiles types into Y3's field tables, and runs them. Package plan
// says why its use of unsafe is sound.
package y3

import (
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// Format is Y3, or YoMo: they differ only in how they spell integers.
type Format struct{ spelling layout.Spelling }

// The two dialects.
var (
	Y3   = &Format{layout.Pvarint}
	YoMo = &Format{layout.Nvarint}
)

var syntax = schema.Syntax{
	Key:          "y3",
	NumberOption: "seq", MaxNumber: layout.MaxSeq, FirstNumber: 1, CountsOn: true, BareHexNumber: true,
	FieldOptions: map[string]schema.OptionSpec{"unsigned": {}},
	StructOptions: map[string]schema.OptionSpec{
		"root": {Argument: schema.NumberArgument, Max: layout.MaxSeq},
	},
	StreamsBlobs: true,
}

// Syntax implements plan.Format.
func (*Format) Syntax() *schema.Syntax { return &syntax }

// An op is how the inner loops handle a field. Every field can also go as opGeneral.
type op uint8

const (
	opGeneral op = iota
	opBool
	opInt32
	opInt64
	opSmallInt // of one or two bytes, with or without a sign
	opUint32
	opUint64
	opFloat32
	opFloat64
	opString
	opStruct
	opStructPointer
	opSlice
)

// A field is one row of a struct's table.
type field struct {
	offset   uintptr
	op       op
	tag      layout.Tag // with the kind that the op writes
	spelling layout.Spelling
	omit     bool     // if zero or, for a slice, if empty
	message  *message // of a struct or a pointer to one
	typ      *plan.Type
	*plan.Field
}

// A message is the compiled form of a struct type.
type message struct {
	fields      []field
	bookkeeping bool
	root        layout.Tag // 0 if it has none
	typ         *plan.Type
	frameSet    bool
	parts       []*message // of a wide struct, which has no fields of its own
	spelling    layout.Spelling
	bySeq       [layout.MaxSeq + 1]*field
	// primitives is all that readSimple needs of bySeq, without the indirection.
	primitives [layout.MaxSeq + 1]primitive
}

// A primitive has opInt64 for every integer.
type primitive struct {
	offset uintptr
	fit    plan.IntRange // of an integer
	op     op
	size   uint8
}

// Compile implements plan.Format.
func (f *Format) Compile(t *plan.Type) error {
	switch t.Kind {
	case schema.Map:
		return t.CheckKey()
	case schema.Struct:
		f.compileStruct(t)
	}
	return nil
}

func (f *Format) compileStruct(t *plan.Type) {
	m := plan.CompiledOf[message](t)
	m.typ, m.spelling, m.bookkeeping = t, f.spelling, t.NeedsBookkeeping()
	m.root, m.frameSet = rootOf(t), isFrameSet(t)
	if !isWide(t) {
		f.compileFields(m, t.Fields)
		return
	}
	m.bookkeeping = true
	for fields := range slices.Chunk(t.Fields, partSize) {
		part := &message{typ: t, spelling: f.spelling}
		f.compileFields(part, fields)
		m.parts = append(m.parts, part)
	}
}

func (f *Format) compileFields(m *message, fields []plan.Field) {
	m.fields = make([]field, len(fields))
	for i := range fields {
		row := &m.fields[i]
		*row = f.compileField(&fields[i])
		m.bySeq[row.tag.Seq()] = row
		m.primitives[row.tag.Seq()] = primitive{offset: row.offset, op: row.op}
		if opInt32 <= row.op && row.op <= opUint64 {
			m.primitives[row.tag.Seq()] = primitive{row.offset, signedRange(row.typ), opInt64, uint8(row.typ.Size)}
		}
	}
}

func (f *Format) compileField(pf *plan.Field) field {
	t := pf.Type
	row := field{
		offset: pf.Offset, tag: seqOf(pf.Number), spelling: f.spelling,
		omit: pf.OmitEmpty || pf.OmitZero, typ: t, Field: pf,
	}
	if pf.Options.Has("unsigned") {
		row.spelling |= layout.NoSignBit
	}
	signed := t.Kind.IsSigned() || t.Kind == schema.Duration
	switch {
	case !pf.Inline() || t.Kind.IsUnsigned() && row.spelling&layout.NoSignBit != 0:
	case t.Kind == schema.Bool:
		row.op = opBool
	case signed && t.Size == 4:
		row.op = opInt32
	case signed && t.Size == 8:
		row.op = opInt64
	case t.Kind.IsInteger() && t.Size < 4:
		row.op = opSmallInt
	case t.Kind == schema.Uint32:
		row.op = opUint32
	case t.Kind.IsUnsigned() && t.Size == 8:
		row.op = opUint64
	case t.Kind == schema.Float32:
		row.op = opFloat32
	case t.Kind == schema.Float64:
		row.op = opFloat64
	case t.Kind == schema.String:
		row.op = opString
	case t.Kind == schema.Struct:
		row.op, row.tag, row.message = opStruct, row.tag|layout.Node, plan.CompiledOf[message](t)
	case t.Kind == schema.Pointer && t.Elem.Kind == schema.Struct:
		row.op, row.tag, row.message = opStructPointer, row.tag|layout.Node, plan.CompiledOf[message](t.Elem)
	case t.Kind == schema.Slice:
		row.op, row.tag, row.omit = opSlice, row.tag|layout.Array, pf.OmitEmpty
	}
	return row
}

// unsignedSpelling applies the Unsigned option to s.
func unsignedSpelling(c *plan.Config, s layout.Spelling) layout.Spelling {
	if c.Unsigned {
		return s | layout.NoSignBit
	}
	return s
}

// The SeqIDs inside a map entry and a time.
const (
	seqKey, seqValue                = 1, 2
	seqSeconds, seqNanos, seqOffset = 1, 2, 3
)
