package y3

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// putNumbers is putElements for a long list of integers or floats. It reserves room for a batch at
// a time, so that the loops need no check for it.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) int {
	if elem.Kind.IsUnsigned() {
		s = unsignedSpelling(e.Config, s)
	}
	for count > 0 {
		size := min(count, plan.RowWords)
		count -= size
		c, p := e.Reserve(n, size*longestNumber), elem.At(first, count)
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

func putFloat64s(c output.Cursor, values []float64) output.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		// Most floats drop no byte, and this branch spares each from waiting for the size of the one before.
		if w, bits := c.Window(), math.Float64bits(values[i]); uint8(bits) != 0 {
			c.Left -= layout.PutWord(w, 0, bits, 8)
		} else {
			c.Left -= layout.PutFloat64(w, 0, values[i])
		}
	}
	return c
}

// putFloat64Arrays is putElements for count arrays of length floats each, where length is from 1 to shortList.
func putFloat64Arrays(e *plan.Encoder, n int, first unsafe.Pointer, count, length int) int {
	const arraysAtOnce = 32
	values := unsafe.Slice((*float64)(first), count*length) // The arrays lie end to end.
	for ; count > 0; count -= arraysAtOnce {
		c := e.Reserve(n, min(count, arraysAtOnce)*(length*wholeFloat64Size+longestNumber))
		n += putArrayBatch(c, values[max(0, count-arraysAtOnce)*length:count*length], length)
	}
	return n
}

// putArrayBatch writes values as arrays of length floats each, in front of c, which has room
// for them. It returns their size.
func putArrayBatch(c output.Cursor, values []float64, length int) int {
	end, arrayEnd, missing := c.Left, c.Left, length
	for i := len(values) - 1; i >= 0; i-- {
		if w, bits := c.Window(), math.Float64bits(values[i]); uint8(bits) != 0 {
			c.Left -= layout.PutWord(w, 0, bits, 8)
		} else {
			c.Left -= layout.PutFloat64(w, 0, values[i])
		}
		if missing--; missing == 0 {
			c.Left -= layout.PutHeader(c.Window(), layout.Array, arrayEnd-c.Left)
			arrayEnd, missing = c.Left, length
		}
	}
	return end - c.Left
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

// gatherWholeFloats takes the float64 elements of eight bytes that b starts with.
func gatherWholeFloats(words []uint64, b []byte) (count int) {
	words = words[:min(len(words), len(b)/wholeFloat64Size)]
	for i := range words {
		// This is in bounds, because b has room for that many packets.
		packet := (*[wholeFloat64Size]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), i*wholeFloat64Size))
		if [2]byte(packet[:]) != wholeFloat64Header() {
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
		v := nvarint(word.Before(b, end), length)
		if !fit.Has(v) {
			break
		}
		words[i], at = uint64(v), end
	}
	return words[:i], at
}

// readNumbers is readElements for a long list of integers or floats.
func readNumbers(d *plan.Decoder, b []byte, at int, t *table, p unsafe.Pointer) error {
	elem, s := t.typ.Elem, t.rows[0].spelling
	gathered, at := gatherNumbers(d, b, at, elem, s)
	if at == len(b) && d.CloneWords(t.typ, p, gathered) {
		return nil
	}
	rest, err := countPackets(b, at)
	if err != nil {
		return err
	}
	first, err := d.MakeList(t.typ, p, len(gathered)+rest)
	for i := 0; err == nil; i++ {
		if len(gathered) > 0 {
			elem.StoreRow(elem.At(first, i), gathered)
			i += len(gathered)
		}
		if at == len(b) {
			break
		}
		if at, err = readGeneral(d, b, at, t, first, i); err == nil {
			gathered, at = gatherNumbers(d, b, at, elem, s)
		}
	}
	return err
}

// setFloat64Arrays fills the arrays of length floats at first from the packets of b[at:], whose
// headers are as countAlike needs them. It declines unless each has exactly one float for each element.
// cap(b) is 8 or more.
func setFloat64Arrays(b []byte, at int, first unsafe.Pointer, length int) bool {
	for offset := 0; at < len(b); {
		var end int
		at, end = checkedValue(b, at)
		for last := offset + 8*length; offset < last; offset += 8 {
			if at+1 >= end {
				return false
			}
			value := (*uint64)(unsafe.Add(first, offset))
			switch tag, size := word.TwoBytes(b, at); {
			case tag == 0 && size == 8 && at+wholeFloat64Size <= end: // A size that is foreseen spares the next float a wait.
				*value, at = bits.ReverseBytes64(word.At(b, at+2)), at+wholeFloat64Size
			case tag == 0 && uint(size-1) < 8 && at+2+size <= end:
				at += 2 + size
				*value = word.Before(b, at) << unused(size)
			default:
				return false
			}
		}
		if at != end {
			return false
		}
	}
	return true
}
