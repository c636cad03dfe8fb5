package y3

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// putNumbers is putElements for integers and floats. It reserves room for a batch at
// a time, so that the loops need no check for it.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) int {
	const longestPacket = 12
	if elem.Kind.IsUnsigned() {
		s = unsignedSpelling(e.Config, s)
	}
	for count > 0 {
		size := min(count, plan.RowWords)
		count -= size
		c, p := e.Reserve(n, size*longestPacket), elem.At(first, count)
		switch elem.Kind {
		case schema.Float64:
			c = putFloat64s(c, unsafe.Slice((*float64)(p), size))
		case schema.Float32:
			c = putFloat32s(c, unsafe.Slice((*float32)(p), size))
		default:
			c = putIntegers(c, elem.LoadRow(e.Row[:size], p), elem, s)
		}
		n = c.Count()
	}
	return n
}

// wholeFloat64 is the header of a float64 that drops no byte. Most are such, and a
// branch for them spares each from waiting for the size of the one before.
const wholeFloat64, wholeFloat64Size = 0x0008, 10

func putFloat64s(c output.Cursor, values []float64) output.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		if w, bits := c.Window(), math.Float64bits(values[i]); uint8(bits) != 0 {
			binary.BigEndian.PutUint16(w[6:], wholeFloat64)
			binary.BigEndian.PutUint64(w[8:], bits)
			c.Left -= wholeFloat64Size
		} else {
			c.Left -= layout.PutFloat64(w, 0, values[i])
		}
	}
	return c
}

func putFloat32s(c output.Cursor, values []float32) output.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		c.Left -= layout.PutFloat32(c.Window(), 0, values[i])
	}
	return c
}

func putIntegers(c output.Cursor, words []uint64, elem *plan.Type, s layout.Spelling) output.Cursor {
	switch {
	case elem.Kind.IsUnsigned() && !spelledAsSigned(words, elem, s):
		for i := len(words) - 1; i >= 0; i-- {
			c.Left -= putUint(c.Window(), 0, words[i], elem, s)
		}
	case s&layout.Nvarint != 0:
		for i := len(words) - 1; i >= 0; i-- {
			c.Left -= layout.PutWord(c.Window(), 0, words[i], layout.IntLen(int64(words[i]), layout.Nvarint))
		}
	default:
		return putPvarints(c, words)
	}
	return c
}

// spelledAsSigned reports whether unsigned numbers have a sign bit, and none of them
// the top bit of its type.
func spelledAsSigned(words []uint64, elem *plan.Type, s layout.Spelling) bool {
	var all uint64
	for _, w := range words {
		all |= w
	}
	return s&layout.NoSignBit == 0 && all>>(max(elem.Bits(), 32)-1) == 0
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
	fit := signedRange(elem)
	if s&layout.Nvarint != 0 {
		return gatherNvarints(words, b, at, fit)
	}
	return gatherPvarints(words, b, at, fit)
}

// signedRange returns the signed numbers that an integer type can take as they are. A
// number that is not negative reads the same whether or not the type has a sign.
func signedRange(t *plan.Type) plan.IntRange {
	r := t.Range()
	if t.Kind.IsUnsigned() {
		r.Span = min(r.Span, math.MaxInt64)
	}
	return r
}

func gatherFloats(words []uint64, b []byte, at int, size uint) ([]uint64, int) {
	i := 0
	for ; ; i++ {
		if size == 8 {
			n := gatherWholeFloats(words[i:], b[at:])
			i, at = i+n, at+n*wholeFloat64Size
		}
		if i == len(words) || at+1 >= len(b) {
			break
		}
		tag, length := word.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= size || end > len(b) {
			break
		}
		// The bits above size do not count.
		words[i], at = word.Before(b, end)<<(8*(size-uint(length))&63), end
	}
	return words[:i], at
}

// gatherWholeFloats takes the run of wholeFloat64 packets that b starts with.
func gatherWholeFloats(words []uint64, b []byte) (count int) {
	words = words[:min(len(words), len(b)/wholeFloat64Size)]
	for i := range words {
		// In bounds, as b has room for that many.
		packet := (*[wholeFloat64Size]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), i*wholeFloat64Size))
		if [2]byte(packet[:]) != [2]byte{wholeFloat64 >> 8, wholeFloat64 & 0xff} {
			return i
		}
		words[i] = binary.BigEndian.Uint64(packet[2:])
	}
	return len(words)
}

func gatherNvarints(words []uint64, b []byte, at int, fit plan.IntRange) ([]uint64, int) {
	i := 0
	for ; i < len(words) && at+1 < len(b); i++ {
		tag, length := word.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= 8 || end > len(b) {
			break
		}
		v := int64(word.Before(b, end)<<unused(length)) >> unused(length)
		if !fit.Has(v) {
			break
		}
		words[i], at = uint64(v), end
	}
	return words[:i], at
}
