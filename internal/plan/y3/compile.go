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

// These are the two dialects.
var (
	Y3   = &Format{spelling: layout.Pvarint}
	YoMo = &Format{spelling: layout.Nvarint}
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

// A message is the compiled form of a struct type.
type message struct {
	table
	parts       []*message // A wide struct has these in place of rows.
	root        layout.Tag // It is 0 if the struct has none.
	bookkeeping bool
	frameSet    bool
}

// bySign has one T for the default spelling of unsigned integers, and one for the tag option unsigned.
type bySign[T any] [2]T

func (b *bySign[T]) spelled(s layout.Spelling) *T { return &b[s/layout.NoSignBit&1] }

// A list is the compiled form of a slice or array type.
type list = bySign[table]

// An entry has the tables for the two packets of a map entry. The compiled form of a map
// type is a bySign[entry].
type entry struct{ key, value table }

// Compile implements plan.Format.
func (f *Format) Compile(t *plan.Type) error {
	spellings := []layout.Spelling{f.spelling, f.spelling | layout.NoSignBit}
	switch t.Kind {
	case schema.Struct:
		f.compileStruct(t)
	case schema.Slice, schema.Array:
		for _, s := range spellings {
			elements := plan.CompiledOf[list](t).spelled(s)
			*elements = table{role: ofElements, typ: t, stride: t.Elem.Size}
			elements.setRows(newRow(t.Elem, 0, s))
			elements.structs = elements.rows[0].op == opStruct
			elements.points = elements.rows[0].op == opFloat64Array && !elements.rows[0].pointer
			elements.integers = t.Elem.Shape == plan.ShapeInt32 || t.Elem.Shape == plan.ShapeInt64
		}
	case schema.Map:
		for _, s := range spellings {
			tables := plan.CompiledOf[bySign[entry]](t).spelled(s)
			*tables = entry{key: table{role: ofEntry, typ: t}, value: table{role: ofEntry, typ: t}}
			tables.key.setRows(newRow(t.Key, seqKey, s))
			tables.value.setRows(newRow(t.Elem, seqValue, s))
		}
		return t.CheckKey()
	}
	return nil
}

func (f *Format) compileStruct(t *plan.Type) {
	m := plan.CompiledOf[message](t)
	m.typ, m.root, m.frameSet, m.bookkeeping = t, rootOf(t), isFrameSet(t), t.NeedsBookkeeping()
	rows := make([]row, len(t.Fields))
	for i := range rows {
		rows[i] = newFieldRow(&t.Fields[i], f.spelling)
	}
	if !isWide(t) {
		m.setRows(rows...)
		return
	}
	for some := range slices.Chunk(rows, partSize) {
		part := &message{table: table{typ: t}}
		part.setRows(some...)
		m.parts = append(m.parts, part)
	}
}

// unsignedSpelling applies the Unsigned option to s.
func unsignedSpelling(c *plan.Config, s layout.Spelling) layout.Spelling {
	if c.Unsigned {
		return s | layout.NoSignBit
	}
	return s
}

// These are the SeqIDs inside a map entry and inside a time.
const (
	seqKey, seqValue                = 1, 2
	seqSeconds, seqNanos, seqOffset = 1, 2, 3
)
