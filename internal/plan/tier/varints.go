package tier

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
)

func appendVarint(b []byte, v uint64) []byte {
	if v < 0x80 {
		return append(b, byte(v))
	}
	return appendLongVarint(b, v)
}

func appendLongVarint(b []byte, v uint64) []byte {
	b = slices.Grow(b, wire.MaxVarintLen)
	return b[:len(b)+varints.Put((*[wire.MaxVarintLen]byte)(b[len(b):cap(b)]), v)]
}

// varint returns the varint at b[at:] and where it ends, which is 0 if it is malformed.
func varint(b []byte, at int) (v uint64, end int) {
	if uint(at) < uint(len(b)) && b[at] < 0x80 {
		return uint64(b[at]), at + 1
	}
	if len(b)-at >= 8 {
		if w := word.At(b, at); w&septet.HighBits != septet.HighBits {
			return septet.Gather(varintBytes(w)), at + varintSize(w)
		}
	}
	v, size, err := wire.ConsumeVarint(b[at:])
	if err != nil {
		return 0, 0
	}
	return v, at + size
}

// varintSize returns the size of the varint that starts a little-endian word, or 9 if it
// is longer than the word.
func varintSize(w uint64) int { return bits.TrailingZeros64(^w&septet.HighBits)>>3 + 1 }

// varintBytes clears what follows the varint that starts a little-endian word.
func varintBytes(w uint64) uint64 {
	stops := ^w & septet.HighBits
	return w & (stops ^ (stops - 1))
}

// longList is the length from which a list of varints is worth its own loop.
const longList = 12

// putVarintList appends the count integers of type t at first.
func (s *encoder) putVarintList(b []byte, t *plan.Type, first unsafe.Pointer, count int) []byte {
	for i := 0; i < count; i += plan.RowWords {
		row := s.Row[:min(count-i, plan.RowWords)]
		words := t.LoadRow(row, t.At(first, i))
		if isSigned(t) {
			words = varints.Zigzag(row, words)
		}
		b = slices.Grow(b, len(words)*wire.MaxVarintLen)
		b = b[:len(b)+varints.Write(b[len(b):cap(b)], words)]
	}
	return b
}

// readVarintList fills the row of count integers of type t at first from the input at
// index at. It returns how many it read and where it stopped, which is early if one is
// malformed or does not fit.
func (s *decoder) readVarintList(at int, t *plan.Type, first unsafe.Pointer, count int) (read, end int) {
	for read < count {
		words := s.Scratch()[:min(count-read, plan.ScratchWords)]
		if t.Size == 8 {
			words = unsafe.Slice((*uint64)(first), count)
		}
		size, err := varints.Read(words, s.r.In[at:])
		// A zigzag varint fits where an unsigned one of that width does.
		if err != nil || t.Size < 8 && slices.Max(words)>>(8*t.Size) != 0 {
			break
		}
		if isSigned(t) {
			for i, v := range words {
				words[i] = uint64(wire.Unzigzag(v))
			}
		}
		if t.Size < 8 {
			t.StoreRow(t.At(first, read), words)
		}
		read, at = read+len(words), at+size
	}
	return read, at
}
