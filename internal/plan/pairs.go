package plan

import (
	"math/bits"
	"slices"

	"github.com/y3/y3/internal/plan/internal/output"
)

// The maps that documents and everyday records are made of, map[string]any and
// map[string]string, are sorted here without reflection and without a pool for each type.

// A Pair is an entry of a map with string keys.
type Pair[V any] struct {
	Key   string
	Value V
}

// AnyPairs returns the entries of m, by ascending key unless UnsortedMaps is set. Pass
// their number to DropAnyPairs when they are written, the innermost map's first.
func (e *Encoder) AnyPairs(m map[string]any) []Pair[any] { return pushPairs(e, &e.pairs.anys, m) }

// DropAnyPairs ends the use of the last n pairs. A call that fails need not drop its pairs.
func (e *Encoder) DropAnyPairs(n int) { e.pairs.anys.drop(n) }

// StringPairs is AnyPairs for a map of strings. The result lasts until its next call.
func (e *Encoder) StringPairs(m map[string]string) []Pair[string] {
	e.pairs.strings.drop(len(e.pairs.strings.open))
	return pushPairs(e, &e.pairs.strings, m)
}

// pairState is the memory behind the functions above.
type pairState struct {
	inUse   bool
	anys    pairStack[any]
	strings pairStack[string]
	words   []uint64 // for sorting
	keys    []string
	orders  *keyOrders
}

// A pairStack holds the pairs of the maps that are being written, the outermost first.
type pairStack[V any] struct {
	open     []Pair[V]
	used     int // the longest that open has been in this call
	unsorted []V
}

func (s *pairStack[V]) drop(n int) { s.open = s.open[:len(s.open)-n] }

func pushPairs[V any](e *Encoder, s *pairStack[V], m map[string]V) []Pair[V] {
	state, n, start := &e.pairs, len(m), len(s.open)
	s.open = slices.Grow(s.open, n)[:start+n]
	s.used, state.inUse = max(s.used, start+n), true
	pairs := s.open[start:]
	switch {
	case n == 0:
	case e.UnsortedMaps || n <= 2:
		i := 0
		for key, value := range m {
			pairs[i] = Pair[V]{key, value}
			i++
		}
		if n == 2 && pairs[0].Key > pairs[1].Key {
			pairs[0], pairs[1] = pairs[1], pairs[0]
		}
	case !lookUpPairs(state.orders, pairs, m):
		sortPairs(state, s, pairs, m)
	}
	return pairs
}

func sortPairs[V any](state *pairState, s *pairStack[V], pairs []Pair[V], m map[string]V) {
	n := len(pairs)
	state.words, state.keys, s.unsorted = atLeast(state.words, 2*n), atLeast(state.keys, n), atLeast(s.unsorted, n)
	order, keys, values := state.words[:n], state.keys[:n], s.unsorted[:n]
	i := 0
	for key, value := range m {
		order[i], keys[i], values[i] = uint64(i), key, value
		i++
	}
	sortStrings(order, state.words[n:], keys, 0)
	for i, from := range order {
		pairs[i] = Pair[V]{keys[from], values[from]}
	}
	if state.orders == nil {
		state.orders = new(keyOrders)
	}
	noteOrder(state.orders, pairs)
}

// atLeast returns s with a length of n or more.
func atLeast[T any](s []T, n int) []T {
	if n > len(s) {
		return slices.Grow(s, n-len(s))[:n]
	}
	return s
}

// keyOrders remembers the sorted keys of a call's recent maps, by their number. The objects
// of a document repeat a few sets of keys, and looking those up in order costs less than
// iterating and sorting.
type keyOrders struct {
	filled uint64 // a bit for each of bySize that this call has used
	bySize [64]struct {
		recent [4][]string
		count  int
	}
}

// lookUpPairs fills pairs from m, if m has exactly the keys of a remembered order.
func lookUpPairs[V any](o *keyOrders, pairs []Pair[V], m map[string]V) bool {
	if o == nil || len(pairs) >= len(o.bySize) {
		return false
	}
	known := &o.bySize[len(pairs)]
orders:
	for _, keys := range known.recent[:min(known.count, len(known.recent))] {
		for i, key := range keys {
			value, ok := m[key]
			if !ok {
				continue orders
			}
			pairs[i] = Pair[V]{key, value}
		}
		return true
	}
	return false
}

func noteOrder[V any](o *keyOrders, pairs []Pair[V]) {
	if len(pairs) >= len(o.bySize) {
		return
	}
	known := &o.bySize[len(pairs)]
	keys := &known.recent[known.count%len(known.recent)]
	*keys = atLeast(*keys, len(pairs))
	for i := range pairs {
		(*keys)[i] = pairs[i].Key
	}
	known.count++
	o.filled |= 1 << len(pairs)
}

// reset lets go of the caller's keys and values.
func (s *pairState) reset() {
	s.anys.reset()
	s.strings.reset()
	s.inUse, s.words, s.keys = false, output.Recycled(s.words), output.Recycled(s.keys)
	for o := s.orders; o != nil && o.filled != 0; o.filled &= o.filled - 1 {
		known := &o.bySize[bits.TrailingZeros64(o.filled)]
		for _, keys := range known.recent[:min(known.count, len(known.recent))] {
			clear(keys)
		}
		known.count = 0
	}
}

func (s *pairStack[V]) reset() {
	if s.used > 0 {
		s.open, s.used, s.unsorted = output.Recycled(s.open[:s.used]), 0, output.Recycled(s.unsorted)
	}
}
