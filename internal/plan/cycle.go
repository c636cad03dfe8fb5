package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/schema"
)

// MaxDepth ends every cycle, but only after the cycle has been written thousands of times,
// and for a large one that would exhaust memory. So when the output is both large and deep,
// the value is searched for a cycle, once. Other values pay nothing for this.
const (
	suspectSize  = 4 << 20
	suspectDepth = 8
)

// SuspectCycle tells e that the output has about size bytes. If the value then proves
// cyclic, the next Enter fails. writtenOnce may be nil. Otherwise it reports whether the
// format writes the pointers in a field only once, so that a cycle through them does no harm.
// It is given nil for a pointer that lies in no field.
func (e *Encoder) SuspectCycle(size int, writtenOnce func(*Field) bool) {
	if size >= suspectSize {
		e.searchForCycle(writtenOnce)
	}
}

func (e *Encoder) searchForCycle(writtenOnce func(*Field) bool) {
	if e.MaxDepth-e.left < suspectDepth || e.root.p == nil {
		return
	}
	search := cycleSearch{e, writtenOnce, map[place]bool{}}
	if search.finds(e.root.t, e.root.p, nil, e.MaxDepth) {
		e.left = -DepthCeiling
	}
	e.root.p = nil
}

// A place is a value in memory.
type place struct {
	t *Type
	p unsafe.Pointer
}

type cycleSearch struct {
	e           *Encoder
	writtenOnce func(*Field) bool
	open        map[place]bool // false once it has been searched
}

// finds reports whether encoding the value at p, in the field in, would go round a
// cycle. It runs no conversion and goes only so deep, and leaves what it misses to MaxDepth.
func (s *cycleSearch) finds(t *Type, p unsafe.Pointer, in *Field, depth int) bool {
	if p == nil || depth < 0 || !mayLead(t) || t.Kind == schema.Pointer && s.writtenOnce != nil && s.writtenOnce(in) {
		return false
	}
	if !t.Nilable() {
		return s.findsInside(t, p, in, depth-1)
	}
	// Whatever a map holds is copied out, so a map goes by its own address.
	at := place{t, p}
	if t.Kind == schema.Map {
		at.p = *(*unsafe.Pointer)(p)
	}
	if open, met := s.open[at]; met || t.IsNil(p) {
		return open
	}
	s.open[at] = true
	found := s.findsInside(t, p, in, depth-1)
	s.open[at] = false
	return found
}

func mayLead(t *Type) bool {
	switch t.Kind {
	case schema.Slice, schema.Array, schema.Map, schema.Pointer:
		return t.Elem.Kind >= schema.Slice
	}
	return t.Kind == schema.Struct || t.Kind == schema.Interface
}

func (s *cycleSearch) findsInside(t *Type, p unsafe.Pointer, in *Field, depth int) (found bool) {
	switch t.Kind {
	case schema.Struct:
		for i := 0; i < len(t.Fields) && !found; i++ {
			found = s.finds(t.Fields[i].Type, t.Fields[i].Present(p), &t.Fields[i], depth)
		}
	case schema.Slice, schema.Array:
		first, n := t.Elements(p)
		for i := 0; i < n && !found; i++ {
			found = s.finds(t.Elem, t.Elem.At(first, i), in, depth)
		}
	case schema.Map:
		// The entries are not released, or a later map could get the addresses of these values.
		m := t.entries(t.MapLen(p))
		t.maps.Entries(p, m.keys.Data(), m.values.Data(), m.Len())
		for i := 0; i < m.Len() && !found; i++ {
			found = s.finds(t.Elem, t.Elem.At(m.values.Data(), i), in, depth)
		}
	default:
		if t.Kind == schema.Interface {
			in = nil
		}
		next, p, err := s.e.Follow(t, p)
		found = err == nil && s.finds(next, p, in, depth)
	}
	return found
}
