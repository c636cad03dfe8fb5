package plan

import "unsafe"

// Front returns the address of the size bytes in front of c. size is from 1 to Left.
func (c Cursor) Front(size int) unsafe.Pointer { return unsafe.Add(c.buf, c.Left+windowSize-size) }

// MoveQuarters copies s, which is one to four Chunks long, to dst. It inlines and
// has no branch, as its four moves overlap as far as they must. A loop that picks
// the Chunk itself saves the call of Cursor.PutString.
func MoveQuarters[Chunk [4]byte | [16]byte](dst unsafe.Pointer, s string) {
	src, size := unsafe.Pointer(unsafe.StringData(s)), unsafe.Sizeof(*new(Chunk))
	second, last := uintptr(len(s))/2&^(size-1), uintptr(len(s))-size
	*(*Chunk)(dst) = *(*Chunk)(src)
	*(*Chunk)(unsafe.Add(dst, second)) = *(*Chunk)(unsafe.Add(src, second))
	*(*Chunk)(unsafe.Add(dst, last-second)) = *(*Chunk)(unsafe.Add(src, last-second))
	*(*Chunk)(unsafe.Add(dst, last)) = *(*Chunk)(unsafe.Add(src, last))
}
