package dson

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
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
		switch {
		case !isPlainVarint(elem, tag):
		case elem.Size == 8:
			return putVarints(e, n, tag, unsafe.Slice((*uint64)(first), count))
		case elem.Kind.IsSigned():
			return putVarints(e, n, tag, unsafe.Slice((*int32)(first), count))
		default:
			return putVarints(e, n, tag, unsafe.Slice((*uint32)(first), count))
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
	for i := len(values) - 1; i >= 0; i-- {
		w := e.Window(n)
		if word := math.Float64bits(values[i]); byte(word) != 0 {
			w[len(w)-wholeDouble] = byte(layout.TypeDouble)
			binary.LittleEndian.PutUint64(w[8:], word)
			n += wholeDouble
		} else {
			size, tag := layout.PutDouble(w, values[i])
			n += tagged(w, tag, size)
		}
	}
	return n
}

func putVarints[T plan.Integer](e *plan.Encoder, n int, tag layout.Tag, values []T) int {
	const chunk, maxMember = 128, 1 + wire.MaxVarintLen
	// A wide store spills forwards, so each chunk is built front to back.
	for len(values) > 0 {
		rest := max(0, len(values)-chunk)
		b, size := e.Room(n, (len(values)-rest)*maxMember), 0
		for _, v := range values[rest:] {
			member := (*[maxMember]byte)(b[size : size+maxMember])
			member[0] = byte(tag)
			size += 1 + septet.Spell((*[wire.MaxVarintLen]byte)(member[1:]), uint64(v))
		}
		n, values = e.PutCopy(n, b[:size]), values[:rest]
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
	for count = range words {
		if uint(at) >= uint(len(b)) {
			return count, at
		}
		if member := b[at:]; len(member) > wholeDouble && layout.Tag(member[0]) == layout.TypeDouble {
			words[count], at = binary.LittleEndian.Uint64(member[1:]), at+wholeDouble
		} else if v, end, ok := layout.ShortDouble(b, at+1, layout.Tag(member[0])); ok {
			words[count], at = math.Float64bits(v), end
		} else {
			return count, at
		}
	}
	return len(words), at
}

// gatherIntegers takes those of the type that elem is written as, bit for bit.
func gatherIntegers(words *[plan.ScratchWords]uint64, b []byte, at int, elem *plan.Type) (count, next int) {
	own, bounds := integerType(elem.Kind), boundsOf(elem)
	if len(b)-at >= blockReach && layout.Tag(b[at])|layout.Uint == own|layout.Uint {
		count, at = gatherBlocks(words, b, at, bounds)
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
		if end > len(b) || bounds.overflow(v) != 0 {
			break
		}
		words[count], at = v, end
	}
	return count, at
}

// blockReach is how many bytes reading the members of one block may touch.
const blockReach = septet.BlockSize + 1 + 16

// gatherBlocks takes plain varints with the Tag of the first, a block at a time. It
// stops in front of a block that has anything else.
func gatherBlocks(words *[plan.ScratchWords]uint64, b []byte, at int, bounds bounds) (count, next int) {
	for tag := b[at]; len(b)-at >= blockReach && count <= len(words)-septet.BlockSize/2; {
		block := (*[blockReach]byte)(b[at:])
		// The Tag of an integer looks like a varint too, so each member has two stops.
		stops := septet.Stops((*[septet.BlockSize]byte)(block[:]))
		row := words[count:][:bits.OnesCount64(stops)/2]
		var start, highs uint64
		var stray byte
		for i := range row {
			stops &= stops - 1
			stop := uint64(bits.TrailingZeros64(stops))
			stops &= stops - 1
			member := block[start%septet.BlockSize:]
			low, high := septet.Words((*[16]byte)(member[1:]), stop-start-1)
			row[i], start, highs, stray = septet.Join(low, high), stop+1, highs|high, stray|(member[0]^tag)
		}
		if len(row) == 0 || stray != 0 || septet.TooLong(highs) || !bounds.holdAll(row) {
			break
		}
		count, at = count+len(row), at+int(start)
	}
	return count, at
}

func (b bounds) holdAll(row []uint64) bool {
	return b.excess == 0 || !slices.ContainsFunc(row, func(v uint64) bool { return b.overflow(v) != 0 })
}
