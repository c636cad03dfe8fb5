package plan

import (
	"math/bits"
	"unsafe"
)

// Lists of small structs are common, and a call for each element would cost as much as its
// fields do. With what this file has, a loop over fields goes on from one element to the next.

// A StructWalk goes through the structs of a list from the last to the first, for an encoder.
type StructWalk struct {
	First    unsafe.Pointer // This is the address of the list's first element.
	Stride   uintptr        // This is the size of an element.
	Pointers bool           // The elements are pointers to the structs.
	Index    int            // This is the current element. It starts as the length of the list.
	Start    int            // This is how many bytes had been written before the current element.
}

// Step moves to the element before the current one, and returns its struct. If there is no
// such element or it is nil, Step stays where it is and returns nil.
func (w *StructWalk) Step() unsafe.Pointer {
	if w.Index == 0 {
		return nil
	}
	p := unsafe.Add(w.First, uintptr(w.Index-1)*w.Stride)
	if w.Pointers {
		if p = *(*unsafe.Pointer)(p); p == nil {
			return nil
		}
	}
	w.Index--
	return p
}

// TakePointees makes the n pointers at first point to new values of type t that lie in a row, and
// returns the first value. It returns nil if a pointer is set already, or no batch has the room.
func (d *Decoder) TakePointees(t *Type, first unsafe.Pointer, n int) (row unsafe.Pointer) {
	if n == 0 || n > batchSize || t.Size > batchSize { // This keeps their product from overflowing.
		return nil
	}
	if bits.UintSize == 32 && t.Size%8 != 0 { // sync/atomic promises that an allocated struct starts on 8 bytes.
		return nil
	}
	pointers := unsafe.Slice((*unsafe.Pointer)(first), n)
	for _, p := range pointers {
		if p != nil {
			return nil
		}
	}
	if t.IsPlain() {
		row = d.Take(uintptr(n) * t.Size)
	} else {
		row = d.TakeBatched(t, n)
	}
	if row == nil {
		return nil
	}
	for i := range pointers {
		pointers[i] = t.At(row, i)
	}
	return row
}
