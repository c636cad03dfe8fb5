package y3

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
	layout "github.com/y3/y3/wire/y3"
)

// putNumbers is putElements for integers and floats. It reserves room for a batch at
// a time, so that the loops need no check for it.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) int {
	const batch, longestPacket = 256, 12
	if elem.Kind.IsUnsigned() {
		s = unsignedSpelling(e.Config, s)
	}
	for count > 0 {
		size := min(count, batch)
		count -= size
		c, p := e.Reserve(n, size*longestPacket), elem.At(first, count)
		switch signed := elem.Kind.IsSigned(); {
		case elem.Kind == schema.Float64:
			c = putFloat64s(c, unsafe.Slice((*float64)(p), size))
		case elem.Kind == schema.Float32:
			c = putFloat32s(c, unsafe.Slice((*float32)(p), size))
		case signed && elem.Size == 8:
			c = putInts(c, unsafe.Slice((*int64)(p), size), s)
		case signed && elem.Size == 4:
			c = putInts(c, unsafe.Slice((*int32)(p), size), s)
		case signed:
			for i := size - 1; i >= 0; i-- {
				c.Left -= layout.PutInt(c.Window(), 0, elem.LoadInt(elem.At(p, i)), s)
			}
		default:
			for i := size - 1; i >= 0; i-- {
				c.Left -= putUint(c.Window(), 0, elem.LoadUint(elem.At(p, i)), elem, s)
			}
		}
		n = e.Count(c)
	}
	return n
}

func putFloat64s(c plan.Cursor, values []float64) plan.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		c.Left -= layout.PutFloat64(c.Window(), 0, values[i])
	}
	return c
}

func putFloat32s(c plan.Cursor, values []float32) plan.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		c.Left -= layout.PutFloat32(c.Window(), 0, values[i])
	}
	return c
}

func putInts[T int32 | int64](c plan.Cursor, values []T, s layout.Spelling) plan.Cursor {
	if s&layout.Nvarint != 0 {
		for i := len(values) - 1; i >= 0; i-- {
			v := int64(values[i])
			c.Left -= layout.PutWord(c.Window(), 0, uint64(v), layout.IntLen(v, layout.Nvarint))
		}
		return c
	}
	for i := len(values) - 1; i >= 0; i-- {
		v := int64(values[i])
		if length := layout.IntLen(v, layout.Pvarint); length <= 8 {
			c.Left -= layout.PutWord(c.Window(), 0, septet.Spread(uint64(v))|septet.Continued, length)
		} else {
			c.Left -= layout.PutInt(c.Window(), 0, v, layout.Pvarint)
		}
	}
	return c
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
	fit := interval{0, min(math.MaxInt64, uint64(math.MaxUint64)>>(64-8*elem.Size))}
	if elem.Kind.IsSigned() {
		fit = interval{math.MinInt64 >> (64 - 8*elem.Size), math.MaxUint64 >> (64 - 8*elem.Size)}
	}
	if s&layout.Nvarint != 0 {
		return gatherNvarints(words, b, at, fit)
	}
	return gatherPvarints(words, b, at, fit)
}

// An interval is the numbers from low to low+span.
type interval struct {
	low  int64
	span uint64
}

func (r interval) has(v int64) bool { return uint64(v-r.low) <= r.span }

func gatherFloats(words []uint64, b []byte, at int, size uint) ([]uint64, int) {
	i := 0
	for ; i < len(words) && at+1 < len(b); i++ {
		tag, length := plan.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= size || end > len(b) {
			break
		}
		// The bits above size do not count.
		words[i], at = plan.WordBefore(b, end)<<(8*(size-uint(length))&63), end
	}
	return words[:i], at
}

func gatherNvarints(words []uint64, b []byte, at int, fit interval) ([]uint64, int) {
	i := 0
	for ; i < len(words) && at+1 < len(b); i++ {
		tag, length := plan.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= 8 || end > len(b) {
			break
		}
		v := int64(plan.WordBefore(b, end)<<unused(length)) >> unused(length)
		if !fit.has(v) {
			break
		}
		words[i], at = uint64(v), end
	}
	return words[:i], at
}

func gatherPvarints(words []uint64, b []byte, at int, fit interval) ([]uint64, int) {
	for count := 0; ; count++ {
		more, next := gatherShortPvarints(words[count:], b, at, fit)
		count, at = count+len(more), next
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok || tag > layout.MaxSeq || count == len(words) {
			return words[:count], at
		}
		v, err := layout.Int(b[:end], start, layout.Pvarint)
		if err != nil || !fit.has(v) {
			return words[:count], at
		}
		words[count], at = uint64(v), end
	}
}

func gatherShortPvarints(words []uint64, b []byte, at int, fit interval) ([]uint64, int) {
	i := 0
	for ; i < len(words) && at+1 < len(b); i++ {
		tag, length := plan.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= 8 || end > len(b) {
			break
		}
		tail := septet.Tail(plan.WordBefore(b, end), length)
		v := septet.Signed(tail, length)
		if tail&septet.HighBits != 0 || !fit.has(v) {
			break
		}
		words[i], at = uint64(v), end
	}
	return words[:i], at
}
