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
	return e.PutVarints(n, elem, first, count, func(room []byte, words []uint64) int {
		if s.coding() == zigzag {
			words = varints.Zigzag(e.Row[:], words)
		}
		switch {
		case tag == noTag:
			return varints.Write(room, words)
		case tag < 0x80:
			return varints.WriteTagged(room, byte(tag), words)
		}
		return writeRecords(room, words, tag)
	})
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
