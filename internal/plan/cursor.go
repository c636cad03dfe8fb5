package plan

import (
	"unsafe"

	"github.com/y3/y3/wire"
)

// A Page is all that the loops for simple fields need of an Encoder.
type Page struct {
	*Config
	buf []byte
	// origin-n is the index in buf of the window in front of the first n bytes.
	origin int
}

// A Cursor is a place in the Output, for a loop that keeps everything in registers.
// It is valid until the Output's next call.
type Cursor struct {
	buf unsafe.Pointer
	// Left is how many more bytes may be written. Subtract what you write, and take
	// no Window once it is negative.
	Left int
}

// Cursor returns the place in front of the first n bytes.
func (p *Page) Cursor(n int) Cursor {
	return Cursor{unsafe.Pointer(unsafe.SliceData(p.buf)), p.origin - n}
}

// Reserve is Cursor, with a Left of size or more.
func (o *Output) Reserve(n, size int) Cursor {
	if n+size > o.origin {
		o.grow(n + size)
	}
	return o.Cursor(n)
}

// Count returns how many bytes have been written up to c.
func (p *Page) Count(c Cursor) int { return p.origin - c.Left }

// Window returns the bytes in front of c. They are in bounds if Left is not negative.
func (c Cursor) Window() *wire.Window { return (*wire.Window)(unsafe.Add(c.buf, c.Left)) }

// PutString writes s in front of c, and does not move c. s has 1 to Left bytes.
func (c Cursor) PutString(s string) {
	switch size, dst := len(s), c.Front(len(s)); {
	case 4 <= size && size <= 16:
		MoveQuarters[[4]byte](dst, s)
	case 16 < size && size <= 64:
		MoveQuarters[[16]byte](dst, s)
	case size < 4:
		MoveQuarters[[1]byte](dst, s)
	default:
		copy(unsafe.Slice((*byte)(dst), size), s)
	}
}

// Front returns the address of the size bytes in front of c. size is from 1 to Left.
func (c Cursor) Front(size int) unsafe.Pointer { return unsafe.Add(c.buf, c.Left+windowSize-size) }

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
