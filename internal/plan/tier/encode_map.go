package tier

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

func (s *encoder) putMap(b []byte, n *node, p unsafe.Pointer) (_ []byte, err error) {
	if s.SuspectCycle(len(b), isShared); !s.Enter() {
		return nil, s.TooDeep()
	}
	count := n.typ.MapLen(p)
	if n.desc.N == 0 {
		b = appendVarint(b, uint64(count))
	} else {
		b, err = s.putCount(b, uint64(count), n.desc.N)
	}
	// The conversions are sound for the reason that reflectx.Map gives.
	switch {
	case err != nil || count == 0:
	case n.entries == mapOfStrings:
		b, err = s.putStringEntries(b, n.typ, *(*map[string]string)(p))
	case n.entries == mapOfAny:
		b, err = s.putAnyEntries(b, n, *(*map[string]any)(p))
	default:
		b, err = s.putEntries(b, n, p)
	}
	s.Leave()
	return b, err
}

func (s *encoder) putStringEntries(b []byte, t *plan.Type, m map[string]string) (_ []byte, err error) {
	pairs := s.StringPairs(m)
	for i := range pairs {
		pair := &pairs[i]
		if b, err = s.putString(b, pair.Key); err == nil {
			b, err = s.putString(b, pair.Value)
		}
		if err != nil {
			return nil, plan.InEntry(err, t, unsafe.Pointer(&pair.Key), 0)
		}
	}
	return b, nil
}

func (s *encoder) putAnyEntries(b []byte, n *node, m map[string]any) (_ []byte, err error) {
	pairs, plain := s.AnyPairs(m), s.commonTypesArePlain()
	for i := range pairs {
		pair := &pairs[i]
		switch b, err = s.putString(b, pair.Key); {
		case err != nil:
		case plain:
			b, err = s.putAny(b, n.next, &pair.Value)
		default:
			b, err = s.putDynamic(b, n.next, unsafe.Pointer(&pair.Value), wrapping{})
		}
		if err != nil {
			return nil, plan.InEntry(err, n.typ, unsafe.Pointer(&pair.Key), 0)
		}
	}
	s.DropAnyPairs(len(pairs))
	return b, nil
}

func (s *encoder) putEntries(b []byte, n *node, p unsafe.Pointer) ([]byte, error) {
	t := n.typ
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return s.appendKey(dst, n, key, false) }
	}
	entries, err := s.Entries(t, p, keyBytes)
	if err == nil && n.rounded {
		err = s.checkRoundedKeys(n, p)
	}
	if err != nil {
		return nil, err
	}
	for i := range entries.Len() {
		key, value := entries.At(i)
		if b, err = s.putByTable(b, &n.key.table, key, 1); err == nil && n.desc.Tag != layout.Set {
			b, err = s.putByTable(b, &n.next.table, value, 1)
		}
		if err != nil {
			return nil, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	return b, nil
}

// rounds reports whether a key that n describes holds a float which is written narrower.
// Keys behind pointers stay apart, however they are written.
func (n *node) rounds() bool {
	switch {
	case n.op == opNumber:
		return n.typ.Kind.IsFloat() && n.desc.Tag.Size() < int(n.typ.Size)
	case n.op&(opOptional|opPointer) != 0 || n.typ.Size == 0:
		return false
	case n.op&opWrappers != 0 || n.op == opList && n.desc.Tag == layout.Array:
		return n.next.rounds()
	}
	return slices.ContainsFunc(n.members, func(m member) bool { return len(m.Via) == 0 && m.node.rounds() })
}

// checkRoundedKeys refuses the map at p if rounding makes two of its keys equal.
func (s *encoder) checkRoundedKeys(n *node, p unsafe.Pointer) error {
	entries, err := s.EntriesByBytes(n.typ, p, func(dst []byte, key unsafe.Pointer) ([]byte, error) {
		return s.appendKey(dst, n, key, true)
	})
	if err == nil {
		entries.Release()
	}
	return err
}

// keySorting is what an encoder needs to sort keys by their bytes. A key that is a
// pointer may lead to further such maps, or back to its own, so that sorting them all
// would never end: inside a key, sorting stops at a depth and at a number of keys. Many
// such keys may also lead to one large value, so the bytes of long ones have a budget too.
type keySorting struct {
	encoder   *encoder // writes the keys
	depth     int      // how many keys enclose this encoder's value
	budget    keyBudget
	comparing bool // whether this encoder's bytes serve only to tell equal keys
}

// A keyBudget is what sorting may still spend in one call.
type keyBudget struct {
	nestedKeys int // keys inside keys
	longBytes  int // what keys with pointers take beyond longKey
}

const (
	maxKeyDepth = 4
	longKey     = 1 << 10
)

var fullKeyBudget = keyBudget{nestedKeys: 1 << 16, longBytes: 8 << 20}

// appendKey appends what Marshal gives for a key of the map n alone. If comparing is set,
// it appends the key's data under the map's tag options instead.
func (s *encoder) appendKey(dst []byte, n *node, key unsafe.Pointer, comparing bool) (_ []byte, err error) {
	k := &s.keys
	if k.depth > 0 {
		k.budget.nestedKeys--
	}
	hasPointer := n.typ.Key.CarriesPointer(key)
	if k.depth > 0 && (k.budget.nestedKeys < 0 || k.depth == maxKeyDepth) || hasPointer && k.budget.longBytes < 0 {
		// The key's address keeps it from counting as written alike with its neighbours.
		return wire.AppendVarint(dst, uint64(uintptr(key))), nil
	}
	if k.encoder == nil {
		k.encoder = &encoder{Encoder: s.Encoder, keys: keySorting{depth: k.depth + 1}}
	}
	inner := k.encoder
	inner.keys.budget, inner.keys.comparing = k.budget, comparing
	b := inner.begin(s.format, 0)
	if comparing {
		b, err = inner.put(b, n.key, key, wrapping{})
	} else {
		b, err = inner.putTop(b, n.typ.Key, key, true)
	}
	if err == nil {
		dst = inner.appendTo(dst, b)
	}
	if k.budget = inner.keys.budget; hasPointer && err == nil {
		k.budget.longBytes -= max(0, inner.position(b)-longKey)
	}
	inner.end(b)
	return dst, err
}
