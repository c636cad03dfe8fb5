package plan

import "unsafe"

// FixedBytes returns the n numbers of type t at first as AppendFixed would write
// them in their own width, or nil if they do not lie so in memory. It is for reading only.
func (t *Type) FixedBytes(first unsafe.Pointer, n int) []byte {
	if !t.sameOnTheWire(int(t.Size)) {
		return nil
	}
	return unsafe.Slice((*byte)(first), uintptr(n)*t.Size)
}
