package output

import (
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
)

// A Cursor is a place in the Buffer, for a loop that keeps everything in registers.
// It is valid until the Buffer's next call.
type Cursor struct {
	buf    unsafe.Pointer
	origin int // as in Buffer
	// Left is how many more bytes may be written. Subtract what you write, and take
	// no Window once it is negative.
	Left int
}

// Cursor returns the place in front of the first n bytes.
func (o *Buffer) Cursor(n int) Cursor {
	return Cursor{buf: unsafe.Pointer(unsafe.SliceData(o.buf)), origin: o.origin, Left: o.origin - n}
}

// Reserve is Cursor, with a Left of size or more.
func (o *Buffer) Reserve(n, size int) Cursor {
	if n+size > o.origin {
		o.grow(n + size)
	}
	return o.Cursor(n)
}

// Count returns how many bytes have been written up to c.
func (c Cursor) Count() int { return c.origin - c.Left }

// Window returns the bytes in front of c. They are in bounds if Left is not negative.
func (c Cursor) Window() *wire.Window { return (*wire.Window)(unsafe.Add(c.buf, c.Left)) }

// PutString writes s in front of c, and does not move c. s has 1 to Left bytes.
func (c Cursor) PutString(s string) {
	switch size, dst := len(s), c.Front(len(s)); {
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](dst, s)
	case 16 < size && size <= 64:
		word.MoveQuarters[[16]byte](dst, s)
	case size < 4:
		word.MoveQuarters[[1]byte](dst, s)
	default:
		copy(unsafe.Slice((*byte)(dst), size), s)
	}
}

// Front returns the address of the size bytes in front of c. size is from 1 to Left.
func (c Cursor) Front(size int) unsafe.Pointer { return unsafe.Add(c.buf, c.Left+WindowSize-size) }

// Small is room on the stack for a small value, and for what the loops want to spare.
type Small [SmallSize + 128]byte

// SmallSize is the size of a value that always fits a Small.
const SmallSize = 192

// Cursor returns the place in front of the first n bytes.
func (s *Small) Cursor(n int) Cursor {
	return Cursor{buf: unsafe.Pointer(s), origin: len(s) - WindowSize, Left: len(s) - WindowSize - n}
}

// AppendTo is AppendResult for the n bytes that have been written.
func (s *Small) AppendTo(dst []byte, n int) []byte { return AppendResult(dst, s[len(s)-n:]) }
