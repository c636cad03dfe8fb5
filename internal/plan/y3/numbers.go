package y3

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// putNumbers is putElements for integers and floats.
func putNumbers(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s layout.Spelling) int {
	switch {
	case elem.Kind == schema.Float64:
		values := unsafe.Slice((*float64)(first), count)
		for i := count - 1; i >= 0; i-- {
			n += layout.PutFloat64(e.Window(n), 0, values[i])
		}
	case elem.Kind == schema.Float32:
		values := unsafe.Slice((*float32)(first), count)
		for i := count - 1; i >= 0; i-- {
			n += layout.PutFloat32(e.Window(n), 0, values[i])
		}
	case elem.Kind.IsSigned():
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

// gatherNumbers reads packets from b[at:] into scratch space, as the bits of elems,
// so that a list need not be walked twice. It stops when that is full or at
// anything unusual, and returns where.
func gatherNumbers(d *plan.Decoder, b []byte, at int, elem *plan.Type, s layout.Spelling) ([]uint64, int) {
	words := d.Scratch()
	if elem.Kind.IsUnsigned() {
		s = unsignedSpelling(d.Config, s)
	}
	unused := (64 - 8*elem.Size) & 63
	for i := range words {
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok || tag > layout.MaxSeq {
			return words[:i], at
		}
		switch value := b[:end]; {
		case elem.Kind.IsSigned():
			v, err := layout.Int(value, start, s)
			words[i], ok = uint64(v), err == nil && v<<unused>>unused == v
		case elem.Kind == schema.Float64:
			v, err := layout.Float64(value, start)
			words[i], ok = math.Float64bits(v), err == nil
		case elem.Kind == schema.Float32:
			v, err := layout.Float32(value, start)
			words[i], ok = uint64(math.Float32bits(v)), err == nil
		default:
			v, err := readUint(value, start, elem, s)
			words[i], ok = v, err == nil && v<<unused>>unused == v
		}
		if !ok {
			return words[:i], at
		}
		at = end
	}
	return words[:], at
}
