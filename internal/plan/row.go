package plan

import "unsafe"

// The loops over lists of numbers work on 64-bit words. The functions here widen a row of
// smaller numbers to such words, and narrow it back.

// RowWords is how many numbers an encoder takes at a time.
const RowWords = 256

// LoadRow returns as many of the integers or bools at first as buffer has words,
// extended by their sign. The result is buffer or, for reading only, the row itself.
func (t *Type) LoadRow(buffer []uint64, first unsafe.Pointer) []uint64 {
	switch size, signed := t.Size, t.Kind.IsSigned(); {
	case size == 8:
		return unsafe.Slice((*uint64)(first), len(buffer))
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
	return buffer
}

// PutVarints writes the count integers or bools at first in front of the first n bytes,
// and returns the new count. write spells a row of them at the start of room, which
// has 16 bytes for each, and returns their size.
func (e *Encoder) PutVarints(n int, t *Type, first unsafe.Pointer, count int, write func(room []byte, words []uint64) int) int {
	// A wide store spills forwards, so each row is written front to back, and then
	// moved up to what follows it.
	for count > 0 {
		length := min(count, RowWords)
		count -= length
		room := e.Room(n, 16*length)
		size := write(room, t.LoadRow(e.Row[:length], t.At(first, count)))
		n += copy(room[len(room)-size:], room[:size])
	}
	return n
}

func widen[T Integer](words []uint64, first unsafe.Pointer) {
	for i, v := range unsafe.Slice((*T)(first), len(words)) {
		words[i] = uint64(v)
	}
}

// StoreRow is StoreBits for each of words, into the row of numbers at first.
func (t *Type) StoreRow(first unsafe.Pointer, words []uint64) {
	switch t.Size {
	case 8:
		copy(unsafe.Slice((*uint64)(first), len(words)), words)
	case 4:
		narrow[uint32](first, words)
	case 2:
		narrow[uint16](first, words)
	default:
		narrow[uint8](first, words)
	}
}

func narrow[T Unsigned](first unsafe.Pointer, words []uint64) {
	row := unsafe.Slice((*T)(first), len(words))
	for i, w := range words {
		row[i] = T(w)
	}
}
