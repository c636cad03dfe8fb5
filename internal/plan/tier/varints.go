package tier

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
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
