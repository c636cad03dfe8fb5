package output

import (
	"bytes"
	"io"
	"slices"
	"sync"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/source"
)

// Finish ends the writing of a value of size bytes.
func (o *Buffer) Finish(size int) error {
	if o.huge {
		return fault.Errorf(fault.ErrLimit, "the value is too large for this machine's int")
	}
	o.size = size
	return nil
}

// whole returns the value, if it has no splices.
func (o *Buffer) whole() []byte {
	if o.ready != nil {
		return o.ready
	}
	return o.buf[len(o.buf)-o.size:]
}

// each calls yield for every run of the value, in order, until one fails.
func (o *Buffer) each(yield func(splice) error) error {
	start := len(o.buf) - (o.size - o.spliced())
	for _, s := range slices.Backward(o.splices) {
		end := len(o.buf) - s.behind
		if err := yield(splice{size: end - start, data: o.buf[start:end]}); err != nil {
			return err
		}
		if err := yield(s); err != nil {
			return err
		}
		start = end
	}
	return yield(splice{size: len(o.buf) - start, data: o.buf[start:]})
}

func (o *Buffer) hasReader() bool {
	return slices.ContainsFunc(o.splices, func(s splice) bool { return s.reader != nil })
}

// AppendTo appends the value to dst. A nil dst gives a new slice.
func (o *Buffer) AppendTo(dst []byte) ([]byte, error) {
	if len(o.splices) == 0 {
		return AppendResult(dst, o.whole()), nil
	}
	return o.appendSpliced(dst)
}

// InOnePiece returns the value without a copy, if no long run of bytes interrupts it. The
// result lasts until Reset.
func (o *Buffer) InOnePiece() (_ []byte, ok bool) {
	if len(o.splices) > 0 {
		return nil, false
	}
	return o.whole(), true
}

// AppendResult appends b to dst. A nil dst gives a new slice with no room to spare.
func AppendResult(dst, b []byte) []byte {
	if dst != nil {
		return append(dst, b...)
	}
	result := make([]byte, len(b))
	copy(result, b)
	return result
}

// join returns a value that has no Blob, in memory that is not zeroed first.
func (o *Buffer) join() ([]byte, error) {
	err := o.each(func(s splice) error {
		o.parts = append(o.parts, s.data)
		return nil
	})
	b := bytes.Join(o.parts, nil)
	o.parts = Recycled(o.parts)
	return b, err
}

func (o *Buffer) appendSpliced(dst []byte) ([]byte, error) {
	switch {
	case o.hasReader():
	case dst == nil:
		return o.join()
	default:
		dst = slices.Grow(dst, o.size)
	}
	err := o.each(func(s splice) (err error) {
		if s.reader != nil {
			dst, err = source.AppendFrom(dst, s.reader, s.size)
			return err
		}
		dst = append(dst, s.data...)
		return nil
	})
	return dst, err
}

const gatherSize = 64 << 10

// gatherBuffers serve WriteTo, to join short runs and to copy Blobs.
var gatherBuffers = sync.Pool{New: func() any { return new([gatherSize]byte) }}

// WriteTo writes the value to w. Only a Blob or a long run of bytes makes that
// more than one Write.
func (o *Buffer) WriteTo(w io.Writer) (int64, error) {
	if len(o.splices) == 0 {
		return write(w, o.whole())
	}
	buf := gatherBuffers.Get().(*[gatherSize]byte)
	defer gatherBuffers.Put(buf)
	var total int64
	pending := buf[:0]
	emit := func(b []byte) error {
		n, err := write(w, b)
		total += n
		return err
	}
	err := o.each(func(s splice) error {
		if s.reader == nil && len(pending)+s.size <= gatherSize {
			pending = append(pending, s.data...)
			return nil
		}
		if err := emit(pending); err != nil {
			return err
		}
		if pending = pending[:0]; s.reader == nil {
			return emit(s.data)
		}
		// io.CopyN would drop an error that comes with the last byte.
		n, err := io.CopyBuffer(w, io.LimitReader(s.reader, int64(s.size)), buf[:])
		if total += n; err == nil && n < int64(s.size) {
			return source.ErrShortBlob
		}
		return err
	})
	if err == nil {
		err = emit(pending)
	}
	return total, err
}

func write(w io.Writer, b []byte) (int64, error) {
	if len(b) == 0 {
		return 0, nil
	}
	n, err := w.Write(b)
	if err == nil && n < len(b) {
		err = io.ErrShortWrite
	}
	return int64(n), err
}
