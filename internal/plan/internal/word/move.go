package word

import "unsafe"

// MoveQuarters copies s, which is one to four Chunks long, to dst. It inlines and
// has no branch, as its four moves overlap as far as they must; so strings of varying
// length mispredict less than they do in memmove.
func MoveQuarters[Chunk [1]byte | [4]byte | [16]byte](dst unsafe.Pointer, s string) {
	src, size := unsafe.Pointer(unsafe.StringData(s)), unsafe.Sizeof(*new(Chunk))
	second, last := uintptr(len(s))/2&^(size-1), uintptr(len(s))-size
	*(*Chunk)(dst) = *(*Chunk)(src)
	*(*Chunk)(unsafe.Add(dst, second)) = *(*Chunk)(unsafe.Add(src, second))
	*(*Chunk)(unsafe.Add(dst, last-second)) = *(*Chunk)(unsafe.Add(src, last-second))
	*(*Chunk)(unsafe.Add(dst, last)) = *(*Chunk)(unsafe.Add(src, last))
}

// MoveBlock copies 8 to 32 bytes that hold no pointers.
func MoveBlock(dst, src unsafe.Pointer, size int) {
	if size >= 16 {
		MoveEnds[[16]byte](dst, src, uintptr(size-16))
	} else {
		MoveEnds[[8]byte](dst, src, uintptr(size-8))
	}
}

// MoveEnds copies one Chunk at the start, and one at offset last. Both dst and src
// have last bytes and a Chunk more, and hold no pointers.
func MoveEnds[Chunk [2]byte | [4]byte | [8]byte | [16]byte](dst, src unsafe.Pointer, last uintptr) {
	*(*Chunk)(dst) = *(*Chunk)(src)
	*(*Chunk)(unsafe.Add(dst, last)) = *(*Chunk)(unsafe.Add(src, last))
}

// Move copies size bytes that hold no pointers. The arrays that it is for mostly have 16 to 32
// bytes, which it copies without a call.
func Move(dst, src unsafe.Pointer, size int) {
	if uint(size-16) <= 16 {
		MoveEnds[[16]byte](dst, src, uintptr(size-16))
	} else {
		copy(unsafe.Slice((*byte)(dst), size), unsafe.Slice((*byte)(src), size))
	}
}
