package dson

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// tagged puts a Tag in front of the last size bytes of w, and returns their new count.
func tagged(w *wire.Window, tag layout.Tag, size int) int {
	w[(15-size)&15] = byte(tag)
	return size + 1
}

// putNumbers is putElements for integers and floats.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s style) int {
	switch elem.Kind {
	case schema.Float64:
		return putDoubles(e, n, unsafe.Slice((*float64)(first), count))
	case schema.Float32:
		values := unsafe.Slice((*float32)(first), count)
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			size, tag := layout.PutFloat(w, values[i])
			n += tagged(w, tag, size)
		}
	default:
		tag := s.integerTag(elem.Kind)
		if isPlainVarint(elem, tag) {
			return e.PutVarints(n, elem, first, count, func(room []byte, words []uint64) int {
				return varints.WriteTagged(room, byte(tag), words)
			})
		}
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			n += tagged(w, tag, layout.PutInt(w, tag, loadInteger(elem, elem.At(first, i))))
		}
	}
	return n
}

// wholeDouble is the size of a member that is a DOUBLE with no byte dropped. Most
// are, and a branch for them spares each from waiting for the size of the one before.
const wholeDouble = 9

func putDoubles(e *plan.Encoder, n int, values []float64) int {
	for end := len(values); end > 0; end -= plan.RowWords {
		row := values[max(0, end-plan.RowWords):end]
		n = putDoubleRow(e.Reserve(n, len(row)*wholeDouble), row).Count()
	}
	return n
}

func putDoubleRow(c output.Cursor, values []float64) output.Cursor {
	for i := len(values) - 1; i >= 0; i-- {
		if w, word := c.Window(), math.Float64bits(values[i]); byte(word) != 0 {
			w[len(w)-wholeDouble] = byte(layout.TypeDouble)
			binary.LittleEndian.PutUint64(w[8:], word)
			c.Left -= wholeDouble
		} else {
			size, tag := layout.PutDouble(w, values[i])
			c.Left -= tagged(w, tag, size)
		}
	}
	return c
}

// gatherNumbers reads members from b[at:] into scratch space, as the bits of elems,
// so that a list need not be walked twice. It stops when that is full or at
// anything unusual, and returns where.
func gatherNumbers(d *plan.Decoder, b []byte, at int, elem *plan.Type) ([]uint64, int) {
	words, count := d.Scratch(), 0
	switch elem.Kind {
	case schema.Float64:
		count, at = gatherDoubles(words, b, at)
	case schema.Float32:
		for ; count < len(words) && uint(at) < uint(len(b)); count++ {
			v, end, ok := layout.ShortFloat(b, at+1, layout.Tag(b[at]))
			if !ok {
				break
			}
			words[count], at = uint64(math.Float32bits(v)), end
		}
	default:
		count, at = gatherIntegers(words, b, at, elem)
	}
	return words[:count], at
}

func gatherDoubles(words *[plan.ScratchWords]uint64, b []byte, at int) (count, next int) {
	for ; ; count++ {
		n := gatherWholeDoubles(words[count:], b[at:])
		if count, at = count+n, at+n*wholeDouble; count == len(words) || at == len(b) {
			return count, at
		}
		v, end, ok := layout.ShortDouble(b, at+1, layout.Tag(b[at]))
		if !ok {
			return count, at
		}
		words[count], at = math.Float64bits(v), end
	}
}

// gatherWholeDoubles takes the run of wholeDouble members that b starts with.
func gatherWholeDoubles(words []uint64, b []byte) (count int) {
	words = words[:min(len(words), len(b)/wholeDouble)]
	for i := range words {
		// In bounds, as b has room for that many.
		member := (*[wholeDouble]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), i*wholeDouble))
		if layout.Tag(member[0]) != layout.TypeDouble {
			return i
		}
		words[i] = binary.LittleEndian.Uint64(member[1:])
	}
	return len(words)
}

// gatherIntegers takes those of the type that elem is written as, bit for bit.
func gatherIntegers(words *[plan.ScratchWords]uint64, b []byte, at int, elem *plan.Type) (count, next int) {
	own, fit := integerType(elem.Kind), elem.Range()
	if at < len(b) && layout.Tag(b[at])|layout.Uint == own|layout.Uint {
		if n, size := varints.ReadTagged(words[:], b[at:], b[at]); fit.HasAll(words[:n]) {
			count, at = n, at+size
		}
	}
	for ; count < len(words) && uint(at) < uint(len(b)); count++ {
		var v uint64
		end := math.MaxInt
		switch tag := layout.Tag(b[at]); tag {
		case own | layout.Varint, own | layout.Uint:
			if word, size := varintWord(b, at+1); size <= 8 {
				v, end = septet.Gather(word), at+1+size
			} else {
				v, end = peekVarint(b, at+1)
			}
		case own | layout.Sint, own | layout.Fixed:
			if signed, next, err := layout.Int(b, at+1, tag); err == nil {
				v, end = uint64(signed), next
			}
		}
		if end > len(b) || !fit.Has(int64(v)) {
			break
		}
		words[count], at = v, end
	}
	return count, at
}
