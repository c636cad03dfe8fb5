package plan

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/reflectx"
)

// littleEndian says whether numbers lie in memory as the formats write them.
var littleEndian = binary.NativeEndian.Uint16([]byte{1, 0}) == 1

// sameOnTheWire reports whether numbers of type t lie in memory as little-endian
// numbers of width bytes.
func (t *Type) sameOnTheWire(width int) bool {
	return t.Size == uintptr(width) && (littleEndian || width == 1)
}

// MemoryMatchesWire reports whether the memory of a number of type t is what AppendFixed
// writes for it in its own width.
func (t *Type) MemoryMatchesWire() bool { return t.sameOnTheWire(int(t.Size)) }

// AppendFixed appends the n numbers of type t at first as little-endian numbers
// of width bytes each, which they must fit.
func (t *Type) AppendFixed(b []byte, first unsafe.Pointer, n, width int) []byte {
	if t.sameOnTheWire(width) {
		return append(b, unsafe.Slice((*byte)(first), n*width)...)
	}
	b = slices.Grow(b, n*width)
	for i := range n {
		v := t.LoadUint(t.At(first, i))
		if t.Kind.IsSigned() {
			v = uint64(t.LoadInt(t.At(first, i)))
		}
		var word [8]byte
		binary.LittleEndian.PutUint64(word[:], v)
		b = append(b, word[:width]...)
	}
	return b
}

// PutFixed is AppendFixed in front of the first count bytes of the output. It
// returns the new count.
func (e *Encoder) PutFixed(count int, t *Type, first unsafe.Pointer, n, width int) int {
	if t.sameOnTheWire(width) {
		return e.PutBytes(count, unsafe.Slice((*byte)(first), n*width))
	}
	t.AppendFixed(e.Room(count, n*width)[output.WindowSize:output.WindowSize], first, n, width)
	return count + n*width
}

// StoreFixed undoes AppendFixed: it fills the row of t's at first from data,
// whose length is a multiple of width. The numbers have t's sign, and must fit.
func (t *Type) StoreFixed(first unsafe.Pointer, data []byte, width int) error {
	if t.sameOnTheWire(width) {
		copy(unsafe.Slice((*byte)(first), len(data)), data)
		return nil
	}
	for i := range len(data) / width {
		var word [8]byte
		copy(word[:width], data[i*width:])
		v, p := binary.LittleEndian.Uint64(word[:]), t.At(first, i)
		var err error
		switch unused := 64 - 8*width; {
		case t.Size == uintptr(width):
			t.StoreBits(p, v)
		case t.Kind.IsUnsigned():
			err = t.StoreUint(p, v)
		default:
			err = t.StoreInt(p, int64(v)<<unused>>unused)
		}
		if err != nil {
			return InElement(err, t, i, fault.NoOffset)
		}
	}
	return nil
}

// FixedList is MakeList and then StoreFixed, for the slice or array of numbers at
// p. A long new slice is not zeroed first.
func (d *Decoder) FixedList(t *Type, p unsafe.Pointer, data []byte, width int) error {
	n := len(data) / width
	if t.Elem.sameOnTheWire(width) {
		return d.CopyList(t, p, data)
	}
	first, err := d.MakeList(t, p, n)
	if err != nil {
		return err
	}
	return t.Elem.StoreFixed(first, data, width)
}

// CopyList fills the slice or array at p from data, which is the memory of its elements. They
// hold no pointers, and are not empty.
func (d *Decoder) CopyList(t *Type, p unsafe.Pointer, data []byte) error {
	n := len(data) / int(t.Elem.Size)
	if d.cloneList(t, p, data, n) {
		return nil
	}
	first, err := d.MakeList(t, p, n)
	if err == nil {
		copy(unsafe.Slice((*byte)(first), len(data)), data)
	}
	return err
}

// CloneWords makes the list of numbers at p a copy of words, if that is faster than
// MakeList and StoreRow, and reports whether it did.
func (d *Decoder) CloneWords(t *Type, p unsafe.Pointer, words []uint64) bool {
	memory := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(words))), 8*len(words)) // the same bytes
	return t.Elem.Size == 8 && d.cloneList(t, p, memory, len(words))
}

// cloneList makes a long new slice of n numbers from their memory, without zeroing it
// first. It declines any other list, and one that MaxMemory refuses.
func (d *Decoder) cloneList(t *Type, p unsafe.Pointer, memory []byte, n int) bool {
	if len(memory) <= batchSize/4 || len(memory) > d.memory || !t.Nilable() || n <= cap(*(*reflectx.Slice)(p)) {
		return false
	}
	d.memory -= len(memory)
	// An allocation of this size is aligned for any number.
	copied := make([]byte, len(memory))
	copy(copied, memory)
	*(*reflectx.Slice)(p) = reflectx.SliceOf(unsafe.Pointer(&copied[0]), n)
	return true
}
