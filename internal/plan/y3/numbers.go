package y3

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
	layout "github.com/y3/y3/wire/y3"
)

// putNumbers is putElements for integers and floats.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) int {
	switch signed := elem.Kind.IsSigned(); {
	case elem.Kind == schema.Float64:
		values := unsafe.Slice((*float64)(first), count)
		for i := len(values) - 1; i >= 0; i-- {
			n += layout.PutFloat64(e.Window(n), 0, values[i])
		}
	case elem.Kind == schema.Float32:
		values := unsafe.Slice((*float32)(first), count)
		for i := len(values) - 1; i >= 0; i-- {
			n += layout.PutFloat32(e.Window(n), 0, values[i])
		}
	case signed && elem.Size == 8:
		return putInts(e, n, unsafe.Slice((*int64)(first), count), s)
	case signed && elem.Size == 4:
		return putInts(e, n, unsafe.Slice((*int32)(first), count), s)
	case signed:
		for i := count - 1; i >= 0; i-- {
			n += layout.PutInt(e.Window(n), 0, elem.LoadInt(elem.At(first, i)), s)
		}
	default:
		s = unsignedSpelling(e.Config, s)
		for i := count - 1; i >= 0; i-- {
			n += putUint(e.Window(n), 0, elem.LoadUint(elem.At(first, i)), elem, s)
		}
	}
	return n
}

func putInts[T int32 | int64](e *plan.Encoder, n int, values []T, s layout.Spelling) int {
	if s&layout.Nvarint != 0 {
		for i := len(values) - 1; i >= 0; i-- {
			v := int64(values[i])
			n += layout.PutWord(e.Window(n), 0, uint64(v), layout.IntLen(v, layout.Nvarint))
		}
		return n
	}
	for i := len(values) - 1; i >= 0; i-- {
		v, w := int64(values[i]), e.Window(n)
		if length := layout.IntLen(v, layout.Pvarint); length <= 8 {
			n += layout.PutWord(w, 0, septet.Spread(uint64(v))|septet.Continued, length)
		} else {
			n += layout.PutInt(w, 0, v, s)
		}
	}
	return n
}

// gatherNumbers reads packets from b[at:] into scratch space, as the bits of elems,
// so that a list need not be walked twice. It stops when that is full or at
// anything unusual, and returns where.
func gatherNumbers(d *plan.Decoder, b []byte, at int, elem *plan.Type, s layout.Spelling) ([]uint64, int) {
	if cap(b) < 8 {
		return nil, at
	}
	words := d.Scratch()[:]
	if elem.Kind.IsFloat() {
		return gatherFloats(words, b, at, uint(elem.Size))
	}
	// What is not negative reads the same whether or not the type has a sign.
	low, high := int64(0), int64(min(math.MaxInt64, uint64(math.MaxUint64)>>(64-8*elem.Size)))
	if elem.Kind.IsSigned() {
		high = math.MaxInt64 >> (64 - 8*elem.Size)
		low = ^high
	}
	return gatherInts(words, b, at, low, uint64(high-low), s&layout.Nvarint)
}

func gatherFloats(words []uint64, b []byte, at int, size uint) ([]uint64, int) {
	for i := range words {
		if at+1 >= len(b) {
			return words[:i], at
		}
		tag, length := plan.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= size || end > len(b) {
			return words[:i], at
		}
		// The bits above size do not count.
		words[i], at = plan.WordBefore(b, end)<<(8*(size-uint(length))&63), end
	}
	return words, at
}

// gatherInts takes the numbers from low to low+span.
func gatherInts(words []uint64, b []byte, at int, low int64, span uint64, s layout.Spelling) ([]uint64, int) {
	for i := range words {
		if at+1 >= len(b) {
			return words[:i], at
		}
		tag, length := plan.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || length == 0 || end > len(b) {
			return words[:i], at
		}
		var v int64
		switch word := plan.WordBefore(b, end); {
		case length <= 8 && s == layout.Nvarint:
			unused := uint(-8*length) & 63
			v = int64(word<<unused) >> unused
		case length <= 8 && septet.IsWhole(word, length):
			v = septet.SignExtend(septet.Gather(word), length)
		default:
			var err error
			if v, err = layout.Int(b[:end], at+2, s); err != nil {
				return words[:i], at
			}
		}
		if uint64(v-low) > span {
			return words[:i], at
		}
		words[i], at = uint64(v), end
	}
	return words, at
}
