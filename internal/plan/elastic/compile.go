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

// The field numbers inside a box, a map entry, and a time or duration.
const (
	fieldBoxed               = 1
	fieldKey, fieldValue     = 1, 2
	fieldSeconds, fieldNanos = 1, 2
)

// isRaw reports whether t is a whole message when it stands at the top level.
func isRaw(t *plan.Type) bool {
	return t.Kind == schema.Raw || t.Kind == schema.Bytes && t.Go == reflect.TypeFor[layout.Raw]()
}

// An op is how the inner loops handle a field. Every field can also go as opGeneral.
type op uint8

const (
	opGeneral op = iota
	opBool
	opUint8
	opUint16
	opUint32
	opInt32
	opVarint64
	opZigzag32
	opZigzag64
	opFixed32
	opFixed64
	opString
	opBytes
	opStruct
	opStructPointer
	opSlice
	opMap
)

// A field is one row of a struct's table.
type field struct {
	previous *field // by number
	offset   uintptr
	tag      layout.Tag // that the op writes
	op       op
	style    style
	omit     bool     // if zero or empty
	message  *message // of a struct or a pointer to one
	typ      *plan.Type
	mark     int      // in marks, if a second record is read differently from the first; else -1
	oneof    []*field // its group, itself included
	*plan.Field
}

// A message is the compiled form of a struct type.
type message struct {
	fields      []field // by ascending number
	last        *field
	bookkeeping bool
	oneofs      [][]*field
	marks       int // how many fields have one
	numbered    bool
	number      layout.MessageNumber
	typ         *plan.Type
	byNumber    []*field // the low numbers
	// These are indexed by a whole Tag, so that one look-up also checks the wire type.
	byTag     [0x80]slot
	byLongTag []slot // empty unless one of byNumber has a Tag of two bytes
}

// A slot is all that readSimple needs of a field, without the indirection.
type slot struct {
	offset uint32
	op     op
}

// find returns the field with a number, or nil.
func (m *message) find(number int) *field {
	if uint(number) < uint(len(m.byNumber)) {
		return m.byNumber[number]
	}
	return m.search(number)
}

func (m *message) search(number int) *field {
	low, high := 0, len(m.fields)
	for low < high {
		switch middle := (low + high) / 2; cmp.Compare(m.fields[middle].Number, number) {
		case 0:
			return &m.fields[middle]
		case -1:
			low = middle + 1
		default:
			high = middle
		}
	}
	return nil
}

// Compile implements plan.Format.
func (Format) Compile(t *plan.Type) error {
	switch t.Kind {
	case schema.Map:
		return t.CheckKey()
	case schema.Struct:
		return compileStruct(t)
	}
	return nil
}

func compileStruct(t *plan.Type) error {
	m := plan.CompiledOf[message](t)
	number, numbered := t.Schema.Options["message"]
	m.typ, m.number, m.numbered = t, layout.MessageNumber(number.Number), numbered
	for i := range t.Fields {
		row, err := m.compileField(&t.Fields[i])
		if err != nil {
			return plan.BadTag(t, &t.Fields[i], "%v", err)
		}
		m.fields = append(m.fields, row)
	}
	slices.SortFunc(m.fields, func(a, b field) int { return cmp.Compare(a.Number, b.Number) })
	m.index()
	m.groupOneofs()
	m.bookkeeping = t.NeedsBookkeeping() || len(m.oneofs) > 0
	return nil
}

func (m *message) index() {
	const spareNumbers = 128
	for i := range m.fields {
		f := &m.fields[i]
		f.previous, m.last = m.last, f
		if f.Number >= spareNumbers+4*len(m.fields) {
			continue
		}
		m.byNumber = append(append(m.byNumber, make([]*field, f.Number-len(m.byNumber))...), f)
		switch s := (slot{uint32(f.offset), f.op}); {
		case uintptr(s.offset) != f.offset:
		case int(f.tag) < len(m.byTag):
			m.byTag[f.tag] = s
		default:
			m.byLongTag = append(append(m.byLongTag, make([]slot, int(f.tag)-len(m.byLongTag))...), s)
		}
	}
}

func (m *message) groupOneofs() {
	groups := map[string]int{}
	for i := range m.fields {
		if name, ok := m.fields[i].Options["oneof"]; ok {
			if _, known := groups[name.Text]; !known {
				groups[name.Text], m.oneofs = len(m.oneofs), append(m.oneofs, nil)
			}
			m.oneofs[groups[name.Text]] = append(m.oneofs[groups[name.Text]], &m.fields[i])
		}
	}
	for _, group := range m.oneofs {
		for _, f := range group {
			f.oneof = group
		}
	}
}

func (m *message) compileField(pf *plan.Field) (field, error) {
	if firstReserved <= pf.Number && pf.Number <= lastReserved {
		return field{}, fmt.Errorf("protobuf reserves the numbers %d to %d", firstReserved, lastReserved)
	}
	t, isMember := pf.Type, pf.Options.Has("oneof")
	s, err := styleOf(pf)
	if err == nil && isMember {
		err = checkMember(pf)
	}
	row := field{
		offset: pf.Offset, tag: layout.MakeTag(pf.Number, s.wireType(t)), style: s,
		omit: pf.OmitEmpty || pf.OmitZero, typ: t, mark: -1, Field: pf,
	}
	if !lastWins(t) {
		row.mark = m.marks
		m.marks++
	}
	if pf.Inline() && !isMember && row.mark < inlineMarks {
		row.op = opFor(t, s)
	}
	switch row.op {
	case opStruct, opStructPointer:
		row.message = plan.CompiledOf[message](t.Struct())
	case opSlice:
		if s&packed == 0 {
			row.tag = layout.MakeTag(pf.Number, s.wireType(t.Elem.Carrier()))
		}
	}
	return row, err
}

// lastWins reports whether every record for a t is read alike.
func lastWins(t *plan.Type) bool {
	t = t.Innermost(func(t *plan.Type) bool { return t.Kind == schema.Pointer })
	return !isList(t) && !t.Kind.IsIndirect() && t.Kind != schema.Struct && t.Kind != schema.Raw
}

func opFor(t *plan.Type, s style) op {
	switch wireType := s.wireType(t); {
	case wireType == layout.Varint:
		return varintOp(t, s)
	case wireType == layout.I32 && t.Size == 4:
		return opFixed32
	case wireType == layout.I64 && t.Size == 8:
		return opFixed64
	case t.Kind == schema.String:
		return opString
	case t.Kind == schema.Bytes:
		return opBytes
	case t.Kind == schema.Struct:
		return opStruct
	case t.Struct() != nil:
		return opStructPointer
	case t.Kind == schema.Slice:
		return opSlice
	case t.Kind == schema.Map:
		return opMap
	}
	return opGeneral
}

func varintOp(t *plan.Type, s style) op {
	switch {
	case t.Kind == schema.Bool:
		return opBool
	case t.Size == 8 && s == zigzag:
		return opZigzag64
	case t.Size == 8:
		return opVarint64
	case t.Kind == schema.Uint8:
		return opUint8
	case t.Kind == schema.Uint16:
		return opUint16
	case t.Size != 4:
		return opGeneral
	case s == zigzag:
		return opZigzag32
	case t.Kind.IsSigned():
		return opInt32
	}
	return opUint32
}
