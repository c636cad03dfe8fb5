package source

import (
	"io"
	"slices"

	"github.com/y3/y3/internal/fault"
)

// ErrShortBlob is the error for a Blob whose reader ends early.
var ErrShortBlob = fault.Errorf(io.ErrUnexpectedEOF, "a Blob's reader has fewer than Len bytes")

// AppendFrom appends size bytes of a Blob's reader to dst, growing it only as
// they arrive.
func AppendFrom(dst []byte, r io.Reader, size int) ([]byte, error) {
	const firstRead = 64 << 10
	for size > 0 {
		n := min(size, max(len(dst), firstRead))
		dst = slices.Grow(dst, n)
		_, err := io.ReadFull(r, dst[len(dst):len(dst)+n])
		if NoEOF(err) == io.ErrUnexpectedEOF { //nolint:errorlint // an error that wraps it is the reader's own
			return nil, ErrShortBlob
		}
		if err != nil {
			return nil, err
		}
		dst, size = dst[:len(dst)+n], size-n
	}
	return dst, nil
}
