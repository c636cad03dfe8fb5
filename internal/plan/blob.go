package plan

import (
	"bytes"
	"io"
	"math"

	"github.com/y3/y3/internal/fault"
)

// Blob has the layout of y3.Blob, which the root package checks at compile time.
type Blob struct {
	Len int
	R   io.Reader
}

// Check refuses a Len that no format can spell.
func (b *Blob) Check() error {
	if b.Len < 0 || b.Len > math.MaxInt32 {
		return fault.Errorf(fault.ErrLimit, "a Blob's Len is %d, and must be from 0 to 2^31-1", b.Len)
	}
	return nil
}

// BlobOf returns a Blob that reads content.
func BlobOf(content []byte) Blob { return Blob{len(content), bytes.NewReader(content)} }

// BlobReaderSize is about what BlobOf allocates.
const BlobReaderSize = 48
