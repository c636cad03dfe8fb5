package gob

import (
	"bufio"
	"encoding/binary"
	"io"
	"slices"
	"sync"

	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/dson"
)

// Buffers are borrowed for one call, so that an Encoder or Decoder which serves a single value
// allocates none.
var (
	buffers = sync.Pool{New: func() any { return new(make([]byte, 0, 4<<10)) }}
	readers = sync.Pool{New: func() any { return bufio.NewReader(nil) }}
)

func release(buffer *[]byte) {
	const largestKept = 16 << 20
	if cap(*buffer) <= largestKept {
		buffers.Put(buffer)
	}
}

// An input is the stream of a Decoder. Like encoding/gob, it never calls the ReadByte method
// of its reader, which some readers have only to turn reading ahead off.
type input struct {
	r        io.Reader
	exact    bool          // It forbids reading ahead.
	buffered *bufio.Reader // Between calls it is nil, unless it holds bytes.

	first  [1]byte // This is the first byte of the current value.
	unread bool    // It says that Read has yet to return first.
}

// start waits for the next value, and reports whether it is Dson. A gob message starts with
// its size, which is never so large that its first byte is the Tag of a container.
func (in *input) start() (isDson bool, _ error) {
	if !in.exact && in.buffered == nil {
		in.buffered = readers.Get().(*bufio.Reader)
		in.buffered.Reset(in.r)
	}
	_, err := io.ReadFull(in.reader(), in.first[:])
	tag := layout.Tag(in.first[0])
	isDson = tag == layout.TypeArray || tag == layout.TypeObject
	in.unread = err == nil && !isDson
	return isDson, err
}

// finish gives the borrowed buffer back, unless it holds bytes of later values.
func (in *input) finish() {
	if in.buffered != nil && in.buffered.Buffered() == 0 {
		in.buffered.Reset(nil)
		readers.Put(in.buffered)
		in.buffered = nil
	}
}

func (in *input) reader() io.Reader {
	if in.exact {
		return in.r
	}
	return in.buffered
}

// readMessage replaces the contents of buffer with the Dson message that start has found. The
// buffer grows only as bytes arrive.
func (in *input) readMessage(buffer *[]byte) error {
	r, b := in.reader(), (*buffer)[:prefixSize]
	b[0] = in.first[0]
	if _, err := io.ReadFull(r, b[1:]); err != nil {
		return source.NoEOF(err)
	}
	size := prefixSize + uint64(binary.LittleEndian.Uint32(b[1:]))
	if err := config.CheckSize(size); err != nil {
		return reported(err)
	}
	for missing := int(size) - len(b); missing > 0; missing = int(size) - len(b) {
		b = slices.Grow(b, min(missing, len(b)))
		n, err := io.ReadFull(r, b[len(b):min(cap(b), int(size))])
		if err != nil {
			return source.NoEOF(err)
		}
		b = b[:len(b)+n]
	}
	*buffer = b
	return nil
}

// Read serves encoding/gob, from the start of the current value on.
func (in *input) Read(b []byte) (int, error) {
	if in.unread && len(b) > 0 {
		b[0], in.unread = in.first[0], false
		return 1, nil
	}
	return in.reader().Read(b)
}

// ReadByte keeps encoding/gob from reading ahead.
func (in *input) ReadByte() (byte, error) {
	var b [1]byte
	_, err := io.ReadFull(in, b[:])
	return b[0], err
}
