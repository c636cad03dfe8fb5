package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
)

// A hiddenField is a part of a struct that is not carried.
type hiddenField struct {
	*schema.Part
	isZero predicate
}

func (t *Type) linkHidden() {
	h := t.Schema.Hidden
	if h == nil {
		return
	}
	for i := range h.Fields {
		part := &h.Fields[i]
		t.hidden = append(t.hidden, hiddenField{Part: part, isZero: zeroValueTest(part.Go)})
	}
	t.hiddenMemory = hiddenMemoryOf(t)
}

// HasHidden reports whether t is a struct whose values must pass CheckHidden.
func (t *Type) HasHidden() bool { return len(t.hidden) > 0 }

// hiddenMemory lists the offsets of the words, and of the remaining bytes, that a struct's
// hidden fields take up. Most values hide nothing, and this shows it in a few loads.
type hiddenMemory struct {
	words, bytes []uintptr
	incomplete   bool // It says that some field is large, or lies behind a pointer.
}

func hiddenMemoryOf(t *Type) *hiddenMemory {
	const wordSize, largeField = unsafe.Sizeof(uintptr(0)), 256
	m, aligned := new(hiddenMemory), uintptr(t.Go.Align()) >= wordSize
	for _, f := range t.hidden {
		if len(f.Via) > 0 || f.Go.Size() > largeField {
			return &hiddenMemory{incomplete: true}
		}
		for at, end := f.Offset, f.Offset+f.Go.Size(); at < end; {
			if aligned && at%wordSize == 0 && at+wordSize <= end {
				m.words, at = append(m.words, at), at+wordSize
			} else {
				m.bytes, at = append(m.bytes, at), at+1
			}
		}
	}
	return m
}

// isZero reports whether the struct at p certainly hides nothing. It may report false for
// zero values too, such as an empty string that was cut from another.
func (m *hiddenMemory) isZero(p unsafe.Pointer) bool {
	// The memory is only read, and all of it belongs to the hidden fields.
	var bits uintptr
	for _, at := range m.words {
		bits |= *(*uintptr)(unsafe.Add(p, at))
	}
	for _, at := range m.bytes {
		bits |= uintptr(*(*byte)(unsafe.Add(p, at)))
	}
	return bits == 0 && !m.incomplete
}

// flatWithHidden lets a struct take the Flat short cut when it hides nothing.
type flatWithHidden struct {
	Flat
	hidden *hiddenMemory
}

func (f *flatWithHidden) AppendFlat(c *Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	if !f.hidden.isZero(p) {
		return nil, false
	}
	return f.Flat.AppendFlat(c, dst, p)
}

// CheckHidden fails if the struct at p has content that its carried fields leave out.
func (e *Encoder) CheckHidden(t *Type, p unsafe.Pointer) error {
	if !t.HasHidden() || t.hiddenMemory.isZero(p) {
		return nil
	}
	return e.checkHiddenFields(t, p)
}

func (e *Encoder) checkHiddenFields(t *Type, p unsafe.Pointer) error {
	var set []*schema.Part
	for _, f := range t.hidden {
		if at := addressOfPart(f.Part, p); at != nil && !f.isZero(at) {
			set = append(set, f.Part)
		}
	}
	switch {
	case len(set) == 0:
		return nil
	case len(t.Schema.Hidden.Methods) == 0:
		return lostContent(t, set[0], "would be lost; give the type marshalers, or use Convert")
	}
	// The methods would never return from a cycle, so a cyclic value is not checked. TIER then
	// carries it, and the other formats refuse it.
	search := cycleSearch{e: e, open: map[place]bool{}}
	if search.finds(t, p, nil, e.MaxDepth) {
		return nil
	}
	return (&comparison{t: t, original: p, set: set}).run()
}

func lostContent(t *Type, field *schema.Part, reason string) error {
	return fault.Located(fault.Errorf(fault.ErrUnsupported, "the field %s of %v is not carried, and %s", field.Name, t.Go, reason), t.Go)
}

// addressOfPart returns the part's place in the struct at base, or nil if it lies behind
// a nil embedded pointer.
func addressOfPart(part *schema.Part, base unsafe.Pointer) unsafe.Pointer {
	p := unsafe.Add(base, part.Offset)
	for _, hop := range part.Via {
		if p = *(*unsafe.Pointer)(p); p == nil {
			return nil
		}
		p = unsafe.Add(p, hop.Offset)
	}
	return p
}
