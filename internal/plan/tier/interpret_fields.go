package tier

import (
	"bytes"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

// readFieldsByName fills the struct at p from a MAP whose keys name its fields.
func (s *decoder) readFieldsByName(d *layout.Description, count int, n *node, p unsafe.Pointer) error {
	if err := s.claimEntries(d.Parts[0], count); err != nil {
		return err
	}
	var few [2]uint64
	seen, err := s.newSet(few[:], len(n.members))
	if err != nil {
		return err
	}
	s.BeginStruct(n.typ, p)
	for range count {
		start := s.r.Offset(d.Parts[0])
		name, err := s.readFieldName(d.Parts[0])
		if err == nil {
			err = s.r.Spend(entryWork)
		}
		if err != nil {
			return fault.At(err, start)
		}
		if i := n.memberNamed(name); i >= 0 {
			m := &n.members[i]
			// A field that comes again is merged into. If its slices and maps may be shared,
			// that would make them grow in all the other places too, free of charge.
			if !seen.add(i) && (s.hasObjects || len(s.scope.objects) > 0) && m.Address(p) != nil {
				m.Type.Clear(m.Address(p))
			}
			s.Saw(n.typ, m.Field)
			err = s.readMember(d.Parts[1], m, p, wrapping{})
		} else {
			err = s.skipUnknown(d.Parts[1], start, func() error { return plan.UnknownField(n.typ, name) })
		}
		if err != nil {
			return err
		}
	}
	return s.EndStruct(n.typ)
}

// readFieldName passes a key, and returns it if it is text or bytes. Any other key can
// name no field, so it is skipped and nothing is built for it.
func (s *decoder) readFieldName(d *layout.Description) ([]byte, error) {
	for isTransparent(d) || d.Tag == layout.Dynamic || d.Tag == layout.Union {
		h, err := s.r.Read(d)
		if err != nil {
			return nil, err
		}
		d = h.Inner
	}
	switch {
	case d.Unit() != nil:
		h, err := s.r.Read(d)
		if err != nil {
			return nil, err
		}
		s.r.Unchain()
		return s.nameAt(d, h)
	case d.Tag == layout.Object || d.Tag == layout.Embedded:
		name, err := s.peekFieldName(d)
		if err != nil {
			return nil, err
		}
		return name, s.skip(d)
	}
	return nil, s.skip(d)
}

// peekFieldName looks for a name inside an OBJECT or EMBEDDED, and then comes back.
func (s *decoder) peekFieldName(d *layout.Description) (name []byte, err error) {
	scope, place := s.scope, s.r.Place
	d, h, err := s.open(d)
	if err == nil && d.Unit() != nil {
		if err = s.r.Spend(h.Value / textPerVisit); err == nil {
			name, err = s.nameAt(d, h)
		}
	}
	s.scope, s.r.Place = scope, place
	s.r.Unchain()
	return name, err
}

// nameAt returns the text whose head is h. The result may point into the input.
func (s *decoder) nameAt(d *layout.Description, h layout.Head) ([]byte, error) {
	unit := d.Unit().Tag
	name := s.In[h.Start : h.Start+int(h.Value)*unit.Size()]
	switch {
	case unit == layout.WChar:
		return s.fromUTF16(name)
	case s.ValidateUTF8 && !utf8.Valid(name):
		return nil, plan.ErrInvalidUTF8
	}
	return name, nil
}

// memberNamed returns the index of the member that has exactly this name, or else of the
// first that has it in another case, or else -1.
func (n *node) memberNamed(name []byte) int {
	if len(name) == 0 {
		return -1
	}
	for i := range n.members {
		if n.members[i].Name == string(name) {
			return i
		}
	}
	for i := range n.members {
		if own := n.members[i].Name; bytes.EqualFold(unsafe.Slice(unsafe.StringData(own), len(own)), name) { // It only reads.
			return i
		}
	}
	return -1
}

// An indexSet has a bit for each index.
type indexSet []uint64

// newSet returns an empty set for the indexes below size. It uses room if that is enough.
func (s *decoder) newSet(room []uint64, size int) (indexSet, error) {
	words := size/64 + 1
	if words <= len(room) {
		return room, nil
	}
	if err := s.Charge(words, 8); err != nil {
		return nil, err
	}
	return make(indexSet, words), nil
}

// add puts i in the set, and reports whether it is new.
func (set indexSet) add(i int) bool {
	word, bit := &set[i/64], uint64(1)<<(i%64)
	isNew := *word&bit == 0
	*word |= bit
	return isNew
}
