// Package packable compiles types into Packable's field tables, and runs them.
// Package plan says why its use of unsafe is sound.
package packable

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// Format is Packable.
type Format struct{}

var syntax = schema.Syntax{
	Key:          "packable",
	NumberOption: "index", MaxNumber: layout.MaxIndex,
	FieldOptions: map[string]schema.OptionSpec{string(enum): {}, string(compact): {}, string(zigzag): {}},
	NeedsFraming: true,
}

// Syntax implements plan.Format.
func (Format) Syntax() *schema.Syntax { return &syntax }

// An op is how the inner loops handle a field.
type op uint8

const (
	opGeneral op = iota
	opBool
	opInt8 // the integers, of either sign
	opInt16
	opInt32
	opInt64
	opFloat32
	opFloat64
	opString
	opStruct
	opStructPointer
	opSlice
)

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
	}
	return typ.IsPayload()
}

// A field is one row of a struct's table.
type field struct {
	offset  uintptr
	before  *field // in the struct, so the next to be written
	op      op
	omit    bool // if zero or, for a slice, if empty
	key     layout.Key
	message *message // of a struct or a pointer to one
	list    *list    // of a slice
	typ     *plan.Type
	option  option
	*plan.Field
}

// A message is the compiled form of a struct type.
type message struct {
	last        *field
	byIndex     []*field // nil where the struct has none
	bookkeeping bool
	typ         *plan.Type
	slots       slots
}

// A form is how an element of a list or map is spelled.
type form uint8

const (
	formFixed form = iota
	formString
	formObject
)

// An element is what a list holds, or the key or the value of a map.
type element struct {
	typ     *plan.Type
	form    form
	minSize int      // on the wire; in the fixed form, the only size
	message *message // of a struct or a pointer to one
}

// A list is the compiled form of a slice or array type.
type list struct {
	element
	bools     bool // so it is packed
	container *plan.Type
}

// A table is the compiled form of a map type.
type table struct{ key, value element }

// Compile implements plan.Format.
func (Format) Compile(t *plan.Type) error {
	switch t.Kind {
	case schema.Struct:
		return compileStruct(t)
	case schema.Slice, schema.Array:
		*plan.CompiledOf[list](t) = list{compileElement(t.Elem), t.Elem.Carrier().Kind == schema.Bool, t}
	case schema.Map:
		t.Compiled = &table{compileElement(t.Key), compileElement(t.Elem)}
		return t.CheckKey()
	}
	return nil
}

func compileStruct(t *plan.Type) error {
	m := plan.CompiledOf[message](t)
	m.typ, m.bookkeeping = t, t.NeedsBookkeeping()
	rows := make([]field, len(t.Fields))
	for i := range t.Fields {
		f := &t.Fields[i]
		option, err := optionOf(t, f)
		if err != nil {
			return err
		}
		row := &rows[i]
		*row = compileField(f, option)
		row.before, m.last = m.last, row
		for len(m.byIndex) <= f.Number {
			m.byIndex = append(m.byIndex, nil)
		}
		m.byIndex[f.Number] = row
		m.slots.add(row)
	}
	return nil
}

var integerOps = map[uintptr]op{1: opInt8, 2: opInt16, 4: opInt32, 8: opInt64}

func compileField(f *plan.Field, option option) field {
	t := f.Type
	row := field{
		offset: f.Offset, key: *layout.NewKey(uint8(f.Number)), omit: f.OmitEmpty || f.OmitZero,
		message: messageOf(t), typ: t, option: option, Field: f,
	}
	switch {
	case !f.Inline() || option != plain:
	case t.Kind == schema.Bool:
		row.op = opBool
	case isInteger(t) && t.Bits() == 8*int(t.Size):
		row.op = integerOps[t.Size]
	case t.Kind == schema.Float32:
		row.op = opFloat32
	case t.Kind == schema.Float64:
		row.op = opFloat64
	case t.Kind == schema.String:
		row.op = opString
	case t.Kind == schema.Struct:
		row.op = opStruct
	case row.message != nil:
		row.op = opStructPointer
	case t.Kind == schema.Slice:
		row.op, row.omit, row.list = opSlice, f.OmitEmpty, plan.CompiledOf[list](t)
	}
	return row
}

func compileElement(t *plan.Type) element {
	if isFixed(t.Carrier()) {
		return element{typ: t, form: formFixed, minSize: t.Carrier().Bits() / 8}
	}
	if kind := t.Direct().Kind; kind == schema.String || kind == schema.Text {
		return element{typ: t, form: formString, minSize: 1}
	}
	return element{typ: t, form: formObject, minSize: 2, message: messageOf(t)}
}

// messageOf returns the table of the struct that t is or directly points to, or nil.
func messageOf(t *plan.Type) *message {
	if t.Struct() == nil {
		return nil
	}
	return plan.CompiledOf[message](t.Struct())
}

func isSigned(t *plan.Type) bool  { return t.Kind.IsSigned() || t.Kind == schema.Duration }
func isInteger(t *plan.Type) bool { return t.Kind.IsUnsigned() || isSigned(t) }
func isFixed(t *plan.Type) bool   { return t.Kind == schema.Bool || t.Kind.IsFloat() || isInteger(t) }

// isMessage reports whether a t needs no box to be an object.
func isMessage(t *plan.Type) bool {
	return t.Kind == schema.Struct || t.Kind == schema.Time || t.Kind == schema.Raw
}

// bareList returns t's table if it is a list that needs no box at the top level.
func bareList(t *plan.Type) *list {
	if l, ok := t.Compiled.(*list); ok && (l.form != formFixed || l.minSize >= 4) {
		return l
	}
	return nil
}
