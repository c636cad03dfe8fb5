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

// A message is the compiled form of a struct type, or of the box around an element.
type message struct {
	last        *field
	byIndex     []*field // nil where the struct has none
	bookkeeping bool
	isBox       bool // A box is no level of nesting.
	typ         *plan.Type
	slots       slots
}

func (m *message) add(row *field) {
	row.before, m.last = m.last, row
	for len(m.byIndex) <= row.plan.Number {
		m.byIndex = append(m.byIndex, nil)
	}
	m.byIndex[row.plan.Number] = row
	m.slots.add(row)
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
	minSize int // on the wire; in the fixed form, the only size
	// message is set for an object that the compiled loops can handle: a struct, a
	// pointer to one, or a box.
	message *message
}

// A list is the compiled form of a slice or array type.
type list struct {
	element
	bools     bool // so it is packed
	container *plan.Type
	// arraySize is the size of an element that is a short array whose memory is its payload, or 0.
	arraySize int
}

// A table is the compiled form of a map type.
type table struct {
	key, value element
	typ        *plan.Type
}

// Compile implements plan.Format.
func (Format) Compile(t *plan.Type) error {
	switch t.Kind {
	case schema.Struct:
		return compileStruct(t)
	case schema.Slice, schema.Array:
		*plan.CompiledOf[list](t) = list{
			element: compileElement(t.Elem), bools: t.Elem.Carrier().Kind == schema.Bool, container: t, arraySize: arraySizeOf(t.Elem),
		}
	case schema.Map:
		t.Compiled = &table{key: compileElement(t.Key), value: compileElement(t.Elem), typ: t}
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
		rows[i] = compileField(f, option)
		m.add(&rows[i])
	}
	return nil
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

// messageOf returns the table for an object element of type t, or nil if it has none.
func messageOf(t *plan.Type) *message {
	slot := t.Slot()
	switch {
	case slot.Shape == plan.ShapeStruct:
		return plan.CompiledOf[message](slot.Value)
	case slot.Pointer || isMessage(t) || opFor(t, slot.Shape) == opGeneral:
		return nil
	}
	box := &message{typ: t, isBox: true}
	box.add(new(compileField(&plan.Field{Field: &schema.Field{Number: boxIndex}, Type: t, Slot: slot}, plain)))
	return box
}

func arraySizeOf(t *plan.Type) int {
	if t.Size <= maxShortPayload && (t.Shape == plan.ShapeByteArray || t.Shape == plan.ShapeArray && isCopyable(t.Elem)) {
		return int(t.Size)
	}
	return 0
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
