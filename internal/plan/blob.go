package plan

import (
	"bytes"
	"io"
	"math"
	"slices"
)

// Blob has the layout of y3.Blob, which the root package checks at compile time.
type Blob struct {
	Len int
	R   io.Reader
}

var errShortBlob = Errorf(io.ErrUnexpectedEOF, "a Blob's reader has fewer than Len bytes")

// AppendFrom appends size bytes of a Blob's reader to dst, growing it only as
// they arrive.
func AppendFrom(dst []byte, r io.Reader, size int) ([]byte, error) {
	const firstRead = 64 << 10
	for size > 0 {
		n := min(size, max(len(dst), firstRead))
		dst = slices.Grow(dst, n)
		_, err := io.ReadFull(r, dst[len(dst):len(dst)+n])
		if NoEOF(err) == io.ErrUnexpectedEOF { //nolint:errorlint // an error that wraps it is the reader's own
			return nil, errShortBlob
		}
		if err != nil {
			return nil, err
		}
		dst, size = dst[:len(dst)+n], size-n
	}
	return dst, nil
}

// Check refuses a Len that no format can spell.
func (b *Blob) Check() error {
	if b.Len < 0 || b.Len > math.MaxInt32 {
		return Errorf(ErrLimit, "a Blob's Len is %d, and must be from 0 to 2^31-1", b.Len)
	}
	return nil
}

// BlobOf returns a Blob that reads content.
func BlobOf(content []byte) Blob { return Blob{len(content), bytes.NewReader(content)} }

// BlobReaderSize is about what BlobOf allocates.
const BlobReaderSize = 48
