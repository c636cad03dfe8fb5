// Package source buffers the input of a stream.
package source

import (
	"errors"
	"io"

	"github.com/y3/y3/internal/fault"
)

// A Source buffers a stream. It waits only for bytes that were asked for, and its
// buffer grows only as they arrive.
type Source struct {
	r      io.Reader
	buf    []byte
	start  int   // The unread part of buf starts here.
	offset int64 // It is the position of buf[start] on the stream.
	exact  bool  // If it is set, the Source never reads ahead.
	err    error // It comes from r, and is reported once buf runs out.
}

const (
	sourceSize = 4096
	// keptSourceSize is the size up to which a buffer outlives the value it grew for.
	keptSourceSize = 1 << 20
	maxEmptyReads  = 100
)

// New returns a Source that reads from r. If exact, it takes no byte from r
// that was not asked for.
func New(r io.Reader, exact bool) *Source { return &Source{r: r, exact: exact} }

// FromBytes returns a Source whose whole stream is data. It never writes to data.
func FromBytes(data []byte) *Source { return &Source{buf: data, err: io.EOF} }

// Bytes returns what has arrived and is unread. It is valid until the next call
// of another method.
func (s *Source) Bytes() []byte { return s.buf[s.start:] }

// Offset returns the position on the stream of Bytes()[0].
func (s *Source) Offset() int64 { return s.offset }

// Fill waits until Bytes has n bytes or more. If the stream ends first, it returns
// io.EOF if Bytes is empty, and otherwise io.ErrUnexpectedEOF.
func (s *Source) Fill(n int) error {
	if len(s.buf)-s.start >= n {
		return nil
	}
	return s.fill(n)
}

func (s *Source) fill(n int) error {
	s.forgetEOF()
	for len(s.Bytes()) < n {
		if s.err != nil {
			if s.err == io.EOF && len(s.Bytes()) > 0 { //nolint:errorlint // readers return io.EOF itself
				return io.ErrUnexpectedEOF
			}
			return s.err
		}
		if len(s.buf) == cap(s.buf) {
			s.makeRoom()
		}
		room := s.buf[len(s.buf):cap(s.buf)]
		if s.exact {
			room = room[:min(len(room), n-len(s.Bytes()))]
		}
		s.buf = s.buf[:len(s.buf)+s.read(room)]
	}
	return nil
}

// forgetEOF lets the reader be asked again after io.EOF, as a queue or a growing file may
// have more by then.
func (s *Source) forgetEOF() {
	if s.err == io.EOF && s.r != nil { //nolint:errorlint // readers return io.EOF itself
		s.err = nil
	}
}

// read returns at least one byte, or sets s.err.
func (s *Source) read(b []byte) (n int) {
	for range maxEmptyReads {
		if n, s.err = s.r.Read(b); n < 0 || n > len(b) {
			n, s.err = 0, errors.New("the reader returned an impossible count")
		}
		if n > 0 || s.err != nil {
			return n
		}
	}
	s.err = io.ErrNoProgress
	return 0
}

// makeRoom frees at least half of the buffer, so that copying stays linear.
func (s *Source) makeRoom() {
	unread := s.Bytes()
	if size := max(2*len(unread), sourceSize); size > cap(s.buf) {
		s.buf = make([]byte, 0, size)
	}
	s.buf, s.start = append(s.buf[:0], unread...), 0
}

// Consume drops the first n of Bytes.
func (s *Source) Consume(n int) {
	s.start += n
	s.offset += int64(n)
	switch unread := s.Bytes(); {
	case s.r == nil: // The buffer belongs to the caller of FromBytes.
	case cap(s.buf) > keptSourceSize && len(unread) < cap(s.buf)/4:
		s.buf, s.start = append(make([]byte, 0, len(unread)+sourceSize), unread...), 0
	case len(unread) == 0:
		s.buf, s.start = s.buf[:0], 0
	}
}

// Discard drops the next n bytes as they arrive, without growing the buffer.
func (s *Source) Discard(n int64) error {
	for n > 0 {
		step := int(min(n, int64(max(len(s.Bytes()), sourceSize))))
		if err := s.Fill(step); err != nil {
			return NoEOF(err)
		}
		s.Consume(step)
		n -= int64(step)
	}
	return nil
}

// Read takes what has arrived, and waits only if nothing has.
func (s *Source) Read(b []byte) (int, error) {
	n := copy(b, s.Bytes())
	if n > 0 || len(b) == 0 {
		s.Consume(n)
		return n, nil
	}
	if s.forgetEOF(); s.err == nil {
		n = s.read(b)
		s.offset += int64(n)
	}
	if n > 0 {
		return n, nil
	}
	return 0, s.err
}

// Header waits for the bytes that parse needs, one at a time. parse reports that
// it needs more with io.ErrUnexpectedEOF, as the wire packages do.
func (s *Source) Header(parse func([]byte) error) error {
	for {
		if err := parse(s.Bytes()); !errors.Is(err, io.ErrUnexpectedEOF) {
			return err
		}
		if err := s.Fill(len(s.Bytes()) + 1); err != nil {
			return err
		}
	}
}

// Body waits for the size bytes that follow a header, if maxSize allows them,
// and returns where they end.
func (s *Source) Body(maxSize, header int, size uint64) (end int, err error) {
	if size > uint64(maxSize) {
		return 0, fault.TooLarge(size, maxSize)
	}
	if end = header + int(size); end < 0 {
		return 0, fault.Errorf(fault.ErrLimit, "a value of %d bytes is too large for this machine's int", size)
	}
	return end, s.Fill(end)
}

// NoEOF turns io.EOF into io.ErrUnexpectedEOF, for a stream that ends inside a value.
func NoEOF(err error) error {
	if err == io.EOF { //nolint:errorlint // readers return io.EOF itself
		return io.ErrUnexpectedEOF
	}
	return err
}
