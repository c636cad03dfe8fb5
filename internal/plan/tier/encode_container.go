package tier

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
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
	case elem.list == listOfVarints:
		b = s.putVarintList(b, t, first, count)
	case elem.list == listOfPointers:
		b, err = s.putPointersByTable(b, elem.table.first, unsafe.Slice((*unsafe.Pointer)(first), count))
	case elem.op == opDynamic:
		for i := 0; i < count && err == nil; i++ {
			b, err = s.putDynamic(b, elem, t.At(first, i), wrapping{})
			s.failedAt = i
		}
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

func (s *encoder) putMap(b []byte, n *node, p unsafe.Pointer) (_ []byte, err error) {
	if s.SuspectCycle(len(b), isShared); !s.Enter() {
		return nil, s.TooDeep()
	}
	t := n.typ
	if b, err = s.putCount(b, uint64(t.MapLen(p)), n.desc.N); err != nil || t.MapLen(p) == 0 {
		s.Leave()
		return b, err
	}
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return s.appendKey(dst, t.Key, key) }
	}
	entries, err := s.Entries(t, p, keyBytes)
	if err != nil {
		return nil, err
	}
	for i := range entries.Len() {
		key, value := entries.At(i)
		if n.table.entry != nil {
			pair := [2]string{*(*string)(key), *(*string)(value)}
			if r, size := putSimpleRows(s.Encoder, &s.Writer, n.table.entry, unsafe.Pointer(&pair), unsafe.SliceData(b), len(b), cap(b)-simpleRoom); r.step == stepEnd {
				b = b[:size]
				continue
			}
		}
		switch b, err = s.putByTable(b, &n.key.table, key, 1); {
		case err != nil || n.desc.Tag == layout.Set:
		case n.next.op == opDynamic:
			b, err = s.putDynamic(b, n.next, value, wrapping{})
		default:
			b, err = s.putByTable(b, &n.next.table, value, 1)
		}
		if err != nil {
			return nil, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	s.Leave()
	return b, nil
}

// keySorting is what an encoder needs to sort keys by their bytes. A key that is a
// pointer may lead to further such maps, or back to its own, so that sorting them all
// would never end: inside a key, sorting stops at a depth and at a number of keys.
type keySorting struct {
	encoder *encoder // writes the keys
	depth   int      // how many keys enclose this encoder's value
	budget  int      // how many more keys may be written inside keys
}

const (
	maxKeyDepth     = 4
	nestedKeyBudget = 1 << 16
)

// appendKey appends what Marshal gives for the key alone.
func (s *encoder) appendKey(dst []byte, t *plan.Type, key unsafe.Pointer) ([]byte, error) {
	k := &s.keys
	if k.depth > 0 {
		if k.budget--; k.budget < 0 || k.depth == maxKeyDepth {
			// The key's address keeps it from counting as written alike with its neighbours.
			return wire.AppendVarint(dst, uint64(uintptr(key))), nil
		}
	}
	if k.encoder == nil {
		k.encoder = &encoder{Encoder: s.Encoder, keys: keySorting{depth: k.depth + 1}}
	}
	inner := k.encoder
	inner.keys.budget = k.budget
	b, err := inner.putTop(inner.begin(s.format, 0), t, key, true)
	if err == nil {
		dst = inner.appendTo(dst, b)
	}
	inner.end(b)
	k.budget = inner.keys.budget
	return dst, err
}
