package tier

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

func (s *encoder) putList(b []byte, n *node, p unsafe.Pointer) (_ []byte, err error) {
	first, count := n.typ.Elements(p)
	if n.desc.Tag == layout.List {
		if b, err = s.putCount(b, uint64(count), n.desc.N); err != nil {
			return nil, err
		}
	}
	if n.desc.Unit() == nil {
		return s.putElements(b, n.next, first, count)
	}
	// Bytes and text do not count towards MaxDepth.
	s.Leave()
	b, err = s.putElements(b, n.next, first, count)
	s.Enter()
	return b, err
}

// isShared reports whether the pointers in f are written as objects. Those outside of
// any field, for which f is nil, always are.
func isShared(f *plan.Field) bool { return f == nil || !f.Options.Has("copy") }

// putElements writes the count values that lie in a row at first, as one level.
func (s *encoder) putElements(b []byte, elem *node, first unsafe.Pointer, count int) (_ []byte, err error) {
	if s.SuspectCycle(len(b), isShared); !s.Enter() {
		return nil, s.TooDeep()
	}
	switch t := elem.typ; {
	case count == 0:
	case elem.list == listOfFixed:
		start := len(b)
		if t.MemoryMatchesWire() {
			b = s.putBytes(b, unsafe.Slice((*byte)(first), uintptr(count)*t.Size))
		} else {
			b = t.AppendFixed(b, first, count, int(t.Size))
		}
		s.wroteUnits(elem.desc.Tag, start, len(b))
	case elem.list == listOfVarints && count >= longList:
		b = s.putVarintList(b, t, first, count)
	default:
		// Values without memory are all alike, so one that writes nothing stands for all.
		if t.Size == 0 && elem.desc.MinBits() == 0 {
			count = 1
		}
		b, err = s.putByTable(b, &elem.table, first, count)
	}
	if err != nil {
		return nil, plan.InElement(err, elem.typ, s.failedAt, 0)
	}
	s.Leave()
	return b, nil
}
