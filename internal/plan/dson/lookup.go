package dson

import (
	"bytes"
	"fmt"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// hasKeyAt reports whether the field's key is at b[at:]. It may miss one that ends
// within the first eight bytes of the input.
func (f *field) hasKeyAt(b []byte, at int) bool {
	end := at + len(f.key)
	return end >= 8 && end <= len(b) && word.At(b, end-8)>>(f.keyShift&63) == f.keyTail &&
		(len(f.key) <= 8 || string(b[at:end]) == f.key)
}

// lookAhead is how many omitted fields in a row cost no look-up in a map.
const lookAhead = 16

// find returns the field for the member at b[at:], and where its payload starts. A
// member that is no field it deals with itself, and then returns where that ends.
func (m *message) find(d *plan.Decoder, b []byte, at int, expected *field, base unsafe.Pointer, in layout.Tag) (*field, int, error) {
	if layout.Tag(b[at]) == layout.TypeHeader {
		end, err := m.readHeader(d, b, at, base, in)
		return nil, end, err
	}
	if at+1 < len(b) && m.byByte[b[at+1]] != nil {
		return m.byByte[b[at+1]], at + 2, nil
	}
	for range min(lookAhead, len(m.fields)-1) {
		if expected = expected.next; expected.hasKeyAt(b, at+1) {
			return expected, at + 1 + len(expected.key), nil
		}
	}
	member, err := layout.Next(b, at, m.keys)
	if err != nil {
		return nil, 0, fault.InContainer(err, at)
	}
	if badName(d, member.Name) {
		return nil, 0, fault.At(plan.ErrInvalidUTF8, at)
	}
	switch f := m.lookUp(&member); {
	case f != nil:
		return f, member.Payload, nil
	case in == layout.TypeHeader && !m.fileHeader && !m.typ.KeepsUnknown() && isClassName(d, b, at):
	case m.keys == layout.NameKeys:
		err = plan.HandleUnknown(d, m.typ, base, member.Name, at, member.End)
	default:
		err = plan.HandleUnknown(d, m.typ, base, int(member.Number.Num), at, member.End)
		if err != nil && member.Number.Idep != 0 {
			err = fault.Advise(err, fmt.Sprintf("the member has idep %d", member.Number.Idep))
		}
	}
	return nil, member.End, err
}

func badName(d *plan.Decoder, name []byte) bool { return d.ValidateUTF8 && !utf8.Valid(name) }

func (m *message) lookUp(member *layout.Member) *field {
	if m.keys == layout.NumberKeys {
		var key [wire.MaxVarintLen]byte
		return m.byKey[string(layout.AppendNumber(key[:0], member.Number))]
	}
	if f := m.byKey[string(member.Name)]; f != nil {
		return f
	}
	for i := range m.fields {
		if f := &m.fields[i]; bytes.EqualFold(member.Name, f.name) {
			return f
		}
	}
	return nil
}
