// Package output is the buffer that a value is encoded into, back to front.
package output

import (
	"io"
	"math"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/wire"
)

// A Buffer collects one encoded value back to front, so that a length is known by
// the time it is written. The writer keeps the count n of bytes written so far,
// in a register, and passes it to each method; n never shrinks, except by Rewind.
//
// Long runs of bytes are only noted, and copied once, straight to the result.
type Buffer struct {
	buf []byte
	// origin-n is the index in buf of the window in front of the first n bytes.
	origin int

	splices []splice       // last in the value first
	size    int            // of the finished value
	ready   []byte         // the finished value, if the format wrote it elsewhere
	huge    bool           // the splices add up to more than an int can count
	strikes int            // calls in a row that left a large buf mostly empty
	growing func(size int) // is called before buf grows
	parts   [][]byte
}

// A splice is a run of the value that is not in the buffer.
type splice struct {
	behind int // how many buffered bytes follow it
	size   int
	data   []byte
	reader io.Reader // a Blob's, in place of data
}

const (
	// WindowSize is the length of a wire.Window.
	WindowSize  = len(wire.Window{})
	initialSize = 1024
	// SpliceSize is where noting a run gets cheaper than copying it twice.
	SpliceSize = 1024
)

// New returns an empty Buffer, which calls growing with the new size before it grows.
func New(growing func(size int)) Buffer {
	return Buffer{buf: make([]byte, initialSize), origin: initialSize - WindowSize, growing: growing}
}

// Window returns the bytes in front of the first n. It is valid until the next call.
func (o *Buffer) Window(n int) *wire.Window {
	if n > o.origin {
		o.grow(n)
	}
	// In bounds: origin-n is not negative here, and is at most len(buf)-WindowSize
	// since n counts every splice that origin does.
	return (*wire.Window)(unsafe.Add(*(*unsafe.Pointer)(unsafe.Pointer(&o.buf)), o.origin-n))
}

// Room returns the size bytes in front of the first n, preceded by a window's
// worth of scratch, for a loop that fills them from the end.
func (o *Buffer) Room(n, size int) []byte {
	if n+size > o.origin {
		o.grow(n + size)
	}
	end := o.origin + WindowSize - n
	return o.buf[end-size-WindowSize : end]
}

// grow makes room for a window in front of n bytes.
//
//go:noinline
func (o *Buffer) grow(n int) {
	size := max(2*len(o.buf), len(o.buf)+n-o.origin)
	o.growing(size)
	buf := make([]byte, size)
	added := len(buf) - len(o.buf)
	copy(buf[added:], o.buf)
	o.buf, o.origin = buf, o.origin+added
}

// PutCopy writes b in front of the first n bytes, and returns the new count.
func (o *Buffer) PutCopy(n int, b []byte) int {
	copy(o.Room(n, len(b))[WindowSize:], b)
	return n + len(b)
}

// PutBytes is PutCopy for bytes that will not change before the call ends.
func (o *Buffer) PutBytes(n int, b []byte) int {
	return o.PutString(n, unsafe.String(unsafe.SliceData(b), len(b))) // only read, and not kept past the call
}

// PutString writes s in front of the first n bytes, and returns the new count.
func (o *Buffer) PutString(n int, s string) int {
	c := o.Cursor(n)
	if len(s) >= SpliceSize || len(s) > c.Left {
		return o.putLong(n, s)
	}
	if s != "" {
		c.PutString(s)
	}
	return n + len(s)
}

func (o *Buffer) putLong(n int, s string) int {
	b := unsafe.Slice(unsafe.StringData(s), len(s)) // only read
	if len(b) < SpliceSize {
		return o.PutCopy(n, b)
	}
	return o.splice(n, splice{size: len(b), data: b})
}

// PutReader notes that size bytes of r come in front of the first n, and returns
// the new count. They are read when the value is delivered.
func (o *Buffer) PutReader(n int, r io.Reader, size int) int {
	return o.splice(n, splice{size: size, reader: r})
}

func (o *Buffer) splice(n int, s splice) int {
	// The margin leaves room for the buffer, so that no count overflows.
	if s.size > math.MaxInt-math.MaxInt/4-max(n, o.origin) {
		o.huge = true
		return n
	}
	s.behind = n - o.spliced()
	o.splices = append(o.splices, s)
	o.origin += s.size
	return n + s.size
}

func (o *Buffer) spliced() int { return o.origin + WindowSize - len(o.buf) }

// SetReady makes b the whole value, for a format that writes front to back in a
// buffer of its own. b must stay as it is until the Encoder is released.
func (o *Buffer) SetReady(b []byte) { o.ready = b }

// Rewind takes back what was written between the counts from and to, and appends
// it to dst. The writer goes on from the count from.
func (o *Buffer) Rewind(dst []byte, from, to int) ([]byte, error) {
	start := o.origin + WindowSize - to
	for len(o.splices) > 0 {
		s := o.splices[len(o.splices)-1]
		if s.behind+o.spliced() <= from {
			break
		}
		if s.reader != nil {
			return nil, fault.Errorf(fault.ErrUnsupported, "a Blob cannot be part of a map key")
		}
		end := len(o.buf) - s.behind
		dst = append(append(dst, o.buf[start:end]...), s.data...)
		o.splices[len(o.splices)-1] = splice{}
		o.splices, o.origin, start = o.splices[:len(o.splices)-1], o.origin-s.size, end
	}
	return append(dst, o.buf[start:o.origin+WindowSize-from]...), nil
}

// Reset empties the buffer for the next value.
func (o *Buffer) Reset() {
	if len(o.buf) > KeptSize && !WorthKeeping(len(o.buf), o.size-o.spliced(), &o.strikes) {
		o.buf = make([]byte, initialSize)
	}
	if len(o.splices) > 0 {
		o.splices = Recycled(o.splices)
	}
	if o.ready != nil {
		o.ready = nil
	}
	o.origin, o.size, o.huge = len(o.buf)-WindowSize, 0, false
}
