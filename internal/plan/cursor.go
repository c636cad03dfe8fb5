package plan

import (
	"unsafe"

	"github.com/y3/y3/wire"
)

// A Cursor is a place in the Output, for a loop that keeps everything in registers.
// It is valid until the Output's next call.
type Cursor struct {
	buf unsafe.Pointer
	// Left is how many more bytes may be written. Subtract what you write, and take
	// no Window once it is negative.
	Left int
}

// Cursor returns the place in front of the first n bytes.
func (o *Output) Cursor(n int) Cursor {
	return Cursor{unsafe.Pointer(unsafe.SliceData(o.buf)), o.origin - n}
}

// Reserve is Cursor, with a Left of size or more.
func (o *Output) Reserve(n, size int) Cursor {
	if n+size > o.origin {
		o.grow(n + size)
	}
	return o.Cursor(n)
}

// Count returns how many bytes have been written up to c.
func (o *Output) Count(c Cursor) int { return o.origin - c.Left }

// Window returns the bytes in front of c. They are in bounds if Left is not negative.
func (c Cursor) Window() *wire.Window { return (*wire.Window)(unsafe.Add(c.buf, c.Left)) }

// PutString writes s in front of c, and does not move c. s has 1 to Left bytes.
func (c Cursor) PutString(s string) {
	// Four overlapping moves cover a wide range of sizes, so that strings of varying
	// length mispredict fewer branches than they do in memmove.
	size := len(s)
	dst, src := unsafe.Add(c.buf, c.Left+windowSize-size), unsafe.Pointer(unsafe.StringData(s))
	switch {
	case uint(size-4) <= 16-4:
		second := size >> 3 << 2
		move4(dst, src, 0)
		move4(dst, src, second)
		move4(dst, src, size-4-second)
		move4(dst, src, size-4)
	case uint(size-16) <= 64-16:
		second := size >> 5 << 4
		move16(dst, src, 0)
		move16(dst, src, second)
		move16(dst, src, size-16-second)
		move16(dst, src, size-16)
	case size < 4:
		move1(dst, src, 0)
		move1(dst, src, size>>1)
		move1(dst, src, size-1)
	default:
		copy(unsafe.Slice((*byte)(dst), size), s)
	}
}

func move1(dst, src unsafe.Pointer, at int) {
	*(*byte)(unsafe.Add(dst, at)) = *(*byte)(unsafe.Add(src, at))
}

func move4(dst, src unsafe.Pointer, at int) {
	*(*[4]byte)(unsafe.Add(dst, at)) = *(*[4]byte)(unsafe.Add(src, at))
}

func move16(dst, src unsafe.Pointer, at int) {
	*(*[16]byte)(unsafe.Add(dst, at)) = *(*[16]byte)(unsafe.Add(src, at))
}
