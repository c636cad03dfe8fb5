// Package elastic compiles types into Elastic's field tables, and runs them.
// Package plan says why its use of unsafe is sound.
package elastic

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// Format is Elastic.
type Format struct{}

// Syntax implements plan.Format.
func (Format) Syntax() *schema.Syntax { return &syntax }

// isRaw reports whether t is a whole message when it stands at the top level.
func isRaw(t *plan.Type) bool {
	return t.Kind == schema.Raw || t.Kind == schema.Bytes && t.Go == reflect.TypeFor[layout.Raw]()
}

// A message is a table: the compiled form of a struct, of a box, or of one element.
type message struct {
	last *field // Writing goes from back to front, so putBodies starts here.
	// byTag has the rows that readBodies can run. It is indexed by a whole Tag, so that
	// one look-up also checks the wire type.
	byTag       []*field
	bookkeeping bool
	role        role

	fields   []*field // They ascend by number.
	byNumber []*field // It has the low numbers.
	oneofs   [][]*field
	marks    int // This many fields have a mark.
	numbered bool
	number   layout.MessageNumber
	typ      *plan.Type

	generated *schema.Generated // It is nil unless the role is roleGenerated.
	required  []uintptr         // These are the offsets of a generated struct's required fields.
}

// A role says what a table stands for, and so which general code takes what its ops decline.
type role uint8

const (
	roleStruct  role = iota
	roleBox          // Its one row is field 1 of a body.
	roleElement      // Its one row is an element of a list, or a key or value of a map.
	// roleGenerated is a struct from protoc-gen-go, whose general code is protobuf-go.
	roleGenerated
)

// tableOf returns a table whose only row is f, a t.
func tableOf(r role, t *plan.Type, f *field) *message {
	m := &message{role: r, typ: t, fields: []*field{f}}
	m.index()
	return m
}

// find returns the field with a number, or nil.
func (m *message) find(number int) *field {
	if uint(number) < uint(len(m.byNumber)) {
		return m.byNumber[number]
	}
	return m.search(number)
}

func (m *message) search(number int) *field {
	i, found := slices.BinarySearchFunc(m.fields, number, func(f *field, number int) int { return f.tag.Field() - number })
	if !found {
		return nil
	}
	return m.fields[i]
}

// Compile implements plan.Format.
func (Format) Compile(t *plan.Type) error {
	switch t.Kind {
	case schema.Slice, schema.Array:
		t.Compiled = rowMaker{}.box(t)
	case schema.Map:
		t.Compiled = rowMaker{}.box(t)
		return t.CheckKey()
	case schema.Struct:
		if t.Schema.Generated != nil {
			return compileGenerated(t)
		}
		return compileStruct(t)
	}
	return nil
}

func compileStruct(t *plan.Type) error {
	m := plan.CompiledOf[message](t)
	number, numbered := t.Schema.Options["message"]
	m.typ, m.number, m.numbered = t, layout.MessageNumber(number.Number), numbered
	for i := range t.Fields {
		f, err := m.compileField(&t.Fields[i])
		if err != nil {
			return plan.BadTag(t, &t.Fields[i], "%v", err)
		}
		m.fields = append(m.fields, f)
	}
	slices.SortFunc(m.fields, func(a, b *field) int { return cmp.Compare(a.Number, b.Number) })
	m.groupOneofs()
	m.index()
	m.bookkeeping = t.NeedsBookkeeping() || len(m.oneofs) > 0
	return nil
}

// index fills in what the loops find a table's fields by.
func (m *message) index() {
	const spareNumbers = 128
	m.setOrder(m.fields)
	for _, f := range m.fields {
		number := f.tag.Field()
		if number >= spareNumbers+4*len(m.fields) {
			break
		}
		m.byNumber = withRow(m.byNumber, number, f)
		if f.hasCompiledRead() {
			m.byTag = withRow(m.byTag, int(f.tag), f)
		}
		if other := f.otherPacking; other != nil {
			m.byTag = withRow(m.byTag, int(other.tag), other)
		}
	}
}

// withRow returns rows with f at index i.
func withRow(rows []*field, i int, f *field) []*field {
	rows = append(rows, make([]*field, max(0, i+1-len(rows)))...)
	rows[i] = f
	return rows
}

// hasCompiledRead reports whether readBodies may run f's op.
func (f *field) hasCompiledRead() bool {
	return f.op != opGeneral && f.op != opHandOver && f.oneof == nil && f.mark < inlineMarks
}

func (m *message) groupOneofs() {
	groups := map[string]int{}
	for _, f := range m.fields {
		if name, ok := f.Options["oneof"]; ok {
			if _, known := groups[name.Text]; !known {
				groups[name.Text], m.oneofs = len(m.oneofs), append(m.oneofs, nil)
			}
			m.oneofs[groups[name.Text]] = append(m.oneofs[groups[name.Text]], f)
		}
	}
	for _, group := range m.oneofs {
		for _, f := range group {
			f.oneof = group
		}
	}
}

func (m *message) compileField(pf *plan.Field) (*field, error) {
	if firstReserved <= pf.Number && pf.Number <= lastReserved {
		return nil, fmt.Errorf("protobuf reserves the numbers %d to %d", firstReserved, lastReserved)
	}
	s, err := styleOf(pf)
	if err == nil && pf.Options.Has("oneof") {
		err = checkMember(pf)
	}
	if err != nil {
		return nil, err
	}
	mark := -1
	if !lastWins(pf.Type) {
		mark = m.marks
		m.marks++
	}
	omit := pf.Omit
	if omit == plan.OmitTested {
		omit = plan.OmitNever // The row for opGuarded makes the test.
	}
	inner := rowMaker{number: pf.Number, style: s}.fieldRow(pf.Type, omit)
	f := inner
	switch {
	case inner.op == opGeneral:
	case pf.Required && (inner.value.Kind == schema.Map || inner.value.Kind == schema.Array):
		// Only the general code notices that these have written nothing.
		f = inner.behind(opGeneral)
	case pf.Required || pf.Omit == plan.OmitTested || len(pf.Via) > 1:
		f = inner.behind(opGuarded)
	case len(pf.Via) == 1:
		f = inner.behind(opEmbedded)
		f.presence = wholeWord
		inner.place(pf.Via[0].Offset)
	}
	if f.op == opGeneral {
		f.presence, f.pointer = 0, false
	}
	f.Field, inner.Field = pf, pf
	f.place(pf.Offset)
	f.testWithinWord(m.typ)
	f.setMark(mark)
	inner.setMark(mark)
	return f, nil
}

// lastWins reports whether every record for a t is read alike.
func lastWins(t *plan.Type) bool {
	t = t.Innermost(func(t *plan.Type) bool { return t.Kind == schema.Pointer })
	return !isList(t) && !t.Kind.IsIndirect() && t.Kind != schema.Struct && t.Kind != schema.Raw
}
