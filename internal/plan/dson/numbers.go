package dson

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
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
		values := unsafe.Slice((*float64)(first), count)
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			size, tag := layout.PutDouble(w, values[i])
			n += tagged(w, tag, size)
		}
	case schema.Float32:
		values := unsafe.Slice((*float32)(first), count)
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			size, tag := layout.PutFloat(w, values[i])
			n += tagged(w, tag, size)
		}
	default:
		tag := s.integerTag(elem.Kind)
		switch integerOp(elem, tag) {
		case opInt32:
			return putVarints(e, n, tag, unsafe.Slice((*int32)(first), count))
		case opUint32:
			return putVarints(e, n, tag, unsafe.Slice((*uint32)(first), count))
		case opInt64, opUint64:
			return putVarints(e, n, tag, unsafe.Slice((*uint64)(first), count))
		}
		for i := count - 1; i >= 0; i-- {
			w := e.Window(n)
			n += tagged(w, tag, layout.PutInt(w, tag, loadInteger(elem, elem.At(first, i))))
		}
	}
	return n
}

func putVarints[T plan.Integer](e *plan.Encoder, n int, tag layout.Tag, values []T) int {
	for i := len(values) - 1; i >= 0; i-- {
		w := e.Window(n)
		n += tagged(w, tag, wire.PutVarint(w, uint64(values[i])))
	}
	return n
}

// gatherNumbers reads members from b[at:] into scratch space, as the bits of elems,
// so that a list need not be walked twice. It stops when that is full or at
// anything unusual, and returns where.
func gatherNumbers(d *plan.Decoder, b []byte, at int, elem *plan.Type) ([]uint64, int) {
	words, count := d.Scratch(), 0
	switch elem.Kind {
	case schema.Float64:
		for ; count < len(words) && uint(at) < uint(len(b)); count++ {
			v, end, ok := layout.ShortDouble(b, at+1, layout.Tag(b[at]))
			if !ok {
				break
			}
			words[count], at = math.Float64bits(v), end
		}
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

// gatherIntegers takes those of the type that elem is written as, bit for bit.
func gatherIntegers(words *[plan.ScratchWords]uint64, b []byte, at int, elem *plan.Type) (count, next int) {
	own := integerType(elem.Kind)
	// A number fits if it has no excess bits once the bias has made it positive.
	excess, bias := ^uint64(0)<<(8*elem.Size), uint64(0)
	if elem.Kind.IsSigned() {
		bias = 1 << (8*elem.Size - 1)
	}
	for ; count < len(words) && uint(at) < uint(len(b)); count++ {
		var v uint64
		end := math.MaxInt
		switch tag := layout.Tag(b[at]); tag {
		case own | layout.Varint, own | layout.Uint:
			v, end = peekLongVarint(b, at+1)
		case own | layout.Sint, own | layout.Fixed:
			if signed, next, err := layout.Int(b, at+1, tag); err == nil {
				v, end = uint64(signed), next
			}
		}
		if end > len(b) || (v+bias)&excess != 0 {
			break
		}
		words[count], at = v, end
	}
	return count, at
}
