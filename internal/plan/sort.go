package plan

import (
	"cmp"
	"encoding/binary"
	"math"
	"math/bits"
	"reflect"
	"slices"
	"strings"
	"unsafe"
)

// Keys are sorted as plain words, with no call per comparison: a word has the
// leading bits of its key above the index of its entry. Only keys whose leading
// bits tie are then compared in full.

// sortRanked sorts words that have an index in the bits of indexMask, and leaves just
// the indexes. It has settle sort those whose other bits tie.
func sortRanked(order, spare []uint64, indexMask uint64, settle func(tied []uint64)) {
	sortWords(order, spare)
	for start, end := 0, 0; start < len(order); start = end {
		rank := order[start] | indexMask
		for ; end < len(order) && order[end] <= rank; end++ {
			order[end] &= indexMask
		}
		if end-start > 1 {
			settle(order[start:end])
		}
	}
}

func indexMaskFor(n int) uint64 { return 1<<bits.Len(uint(n-1)) - 1 }

// few is how many words sortFew takes.
const few = 32

// sortWords sorts distinct words in linear time. spare has room for as many.
func sortWords(words, spare []uint64) {
	if len(words) <= few {
		sortFew(words)
		return
	}
	// Deal the words out by the highest eight bits in which they differ.
	var differing uint64
	for _, w := range words {
		differing |= w ^ words[0]
	}
	shift := uint(max(bits.Len64(differing)-8, 0)) & 63
	var ends [256]int
	for _, w := range words {
		ends[uint8(w>>shift)]++
	}
	start := 0
	for digit, count := range &ends {
		ends[digit], start = start, start+count
	}
	for _, w := range spare[:copy(spare, words)] {
		words[ends[uint8(w>>shift)]] = w
		ends[uint8(w>>shift)]++
	}
	start = 0
	for _, end := range &ends {
		if end-start > 1 {
			sortWords(words[start:end], spare)
		}
		start = end
	}
}

// sortFew is an insertion sort without branches. Maps iterate in random order, which a
// sort that branches keeps mispredicting.
func sortFew(words []uint64) {
	for i, carried := range words {
		sorted := words[:i]
		for j, w := range sorted {
			sorted[j], carried = min(w, carried), max(w, carried)
		}
		words[i] = carried
	}
}

// sortStrings sorts indexes into keys, which all agree in their first skip bytes once
// they are padded with zeros.
func sortStrings(order, spare []uint64, keys []string, skip int) {
	// What all keys go on with would only waste leading bits.
	prefix := after(keys[order[0]], skip)
	for _, i := range order[1:] {
		if prefix == "" {
			break
		}
		key, n := after(keys[i], skip), 0
		for n < len(prefix) && n < len(key) && prefix[n] == key[n] {
			n++
		}
		prefix = prefix[:n]
	}
	skip += len(prefix)
	indexMask := indexMaskFor(len(keys))
	for at, i := range order {
		order[at] = leadingWord(after(keys[i], skip))&^indexMask | i
	}
	sortRanked(order, spare, indexMask, func(tied []uint64) {
		switch {
		case len(tied) == 2:
			if keys[tied[0]] > keys[tied[1]] {
				tied[0], tied[1] = tied[1], tied[0]
			}
		case len(tied) < len(order):
			sortStrings(tied, spare, keys, skip+bits.LeadingZeros64(indexMask)/8)
		default: // a key that ends looks like one that goes on with zeros
			slices.SortFunc(tied, func(i, j uint64) int { return strings.Compare(keys[i], keys[j]) })
		}
	})
}

func after(s string, skip int) string { return s[min(skip, len(s)):] }

// leadingWord returns the first eight bytes of s, big-endian and padded with zeros.
func leadingWord(s string) uint64 {
	b := unsafe.Slice(unsafe.StringData(s), len(s)) // only read
	switch n := uint(len(b)); {
	case n >= 8:
		return binary.BigEndian.Uint64(b)
	case n >= 4:
		return uint64(binary.BigEndian.Uint32(b))<<32 | uint64(binary.BigEndian.Uint32(b[n-4:]))<<(64-8*n)
	case n > 0:
		return uint64(b[0])<<56 | uint64(b[n/2])<<(56-8*(n/2)) | uint64(b[n-1])<<(64-8*n)
	}
	return 0
}

func (m *Entries) sortNumbers() {
	low, high := uint64(math.MaxUint64), uint64(0)
	for i := range m.order {
		rank := m.numberRank(uint64(i))
		m.order[i], low, high = rank, min(low, rank), max(high, rank)
	}
	unused, indexMask := bits.LeadingZeros64(high-low), indexMaskFor(m.Len())
	for i := range m.order {
		m.order[i] = (m.order[i]-low)<<unused&^indexMask | uint64(i)
	}
	sortRanked(m.order, m.spare, indexMask, func(tied []uint64) {
		slices.SortFunc(tied, func(i, j uint64) int { return cmp.Compare(m.numberRank(i), m.numberRank(j)) })
	})
}

// numberRank maps key i, a bool or number, to a word that sorts as it does.
func (m *Entries) numberRank(i uint64) uint64 {
	const signBit = 1 << 63
	t := m.t.Key
	p := t.At(m.keys.Data(), int(i))
	switch kind := t.goKind; {
	case reflect.Int <= kind && kind <= reflect.Int64:
		return uint64(t.LoadInt(p)) ^ signBit
	case kind == reflect.Float32 || kind == reflect.Float64:
		v := t.LoadUint(p) << (64 - 8*t.Size)
		return v ^ (uint64(int64(v)>>63) | signBit)
	}
	return t.LoadUint(p)
}
