package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// noTag has putVarints write payloads only.
const noTag layout.Tag = 0

// putVarints writes the count bools or integers at first, each after the Tag.
func putVarints(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, tag layout.Tag, s style) int {
	const (
		chunk     = 128
		maxRecord = 16 // a Tag and a varint, and all that writing them touches
	)
	var buffer [chunk]uint64
	// A wide store spills forwards, so each chunk is written front to back, and then
	// moved up to what follows it.
	for count > 0 {
		length := min(count, chunk)
		count -= length
		words := loadRow(buffer[:length], elem, elem.At(first, count), s)
		room := e.Room(n, length*maxRecord)
		var size int
		if tag == noTag {
			size = varints.Write(room, words)
		} else {
			size = writeRecords(room, words, tag)
		}
		copy(room[len(room)-size:], room[:size])
		n += size
	}
	return n
}

// writeRecords is varints.Write with a Tag before each.
func writeRecords(room []byte, words []uint64, tag layout.Tag) (size int) {
	var spelled [wire.MaxVarintLen]byte
	tagSize := varints.Put(&spelled, uint64(tag))
	for _, v := range words {
		*(*[8]byte)(room[size:]) = [8]byte(spelled[:])
		size += tagSize
		size += varints.Put((*[wire.MaxVarintLen]byte)(room[size:]), v)
	}
	return size
}

// loadRow is loadNumber for as many values at first as buffer has words. The result
// is buffer, or the row itself.
func loadRow(buffer []uint64, t *plan.Type, first unsafe.Pointer, s style) []uint64 {
	switch size, signed := t.Size, t.Kind.IsSigned(); {
	case size == 8 && s.coding() == plain:
		return unsafe.Slice((*uint64)(first), len(buffer))
	case size == 8:
		widen[int64](buffer, first)
	case size == 4 && signed:
		widen[int32](buffer, first)
	case size == 4:
		widen[uint32](buffer, first)
	case size == 2 && signed:
		widen[int16](buffer, first)
	case size == 2:
		widen[uint16](buffer, first)
	case signed:
		widen[int8](buffer, first)
	default:
		widen[uint8](buffer, first)
	}
	if s.coding() == zigzag {
		for i, v := range buffer {
			buffer[i] = wire.Zigzag(int64(v))
		}
	}
	return buffer
}

func widen[T plan.Integer](words []uint64, first unsafe.Pointer) {
	for i, v := range unsafe.Slice((*T)(first), len(words)) {
		words[i] = uint64(v)
	}
}

// storeVarints fills the row at first from data, which has count varints. It
// reports whether all were good and fitted.
func storeVarints(d *plan.Decoder, data []byte, elem *plan.Type, first unsafe.Pointer, count int, s style) bool {
	if elem.Size == 8 {
		words := unsafe.Slice((*uint64)(first), count)
		_, err := varints.Read(words, data)
		return err == nil && fitWords(elem, words, s)
	}
	for i := 0; i < count; i += plan.ScratchWords {
		words := d.Scratch()[:min(count-i, plan.ScratchWords)]
		size, err := varints.Read(words, data)
		if err != nil || !fitWords(elem, words, s) {
			return false
		}
		elem.StoreRow(elem.At(first, i), words)
		data = data[size:]
	}
	return true
}
