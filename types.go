package y3

import (
	"io"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
)

// A RawMessage holds a struct in its encoded form, so that it can be decoded later or passed
// on. The bytes are those that Marshal gives for the struct, without its root or message
// number. A RawMessage can be used wherever the struct could be, including at the top level.
// A nil RawMessage stands for a nil pointer to the struct.
//
// Encoding checks the bytes only as far as is needed to keep the enclosing message well formed.
// In TIER the bytes of a value depend on what surrounds it, so TIER carries a RawMessage as a
// plain []byte.
type RawMessage []byte

// Unknown lets a program pass on the fields that it does not know. A struct field
// of this type may be embedded or not, and takes no number. Each call that decodes the struct
// replaces its content with the fields of the input that the struct lacks. Encoding writes
// them back after the struct's own fields. To drop them, assign the zero Unknown.
//
// They can be written only by a codec with the same [Codec.Name] as the one that read them.
// Any other codec fails with [ErrMismatch]. TIER has no field numbers, so for TIER the field
// must be tagged `tier:"-"`.
type Unknown struct {
	kept plan.Unknown //nolint:unused // plans reach it by address
}

// A Blob is a binary field that is too large to hold in memory. Its content is the next Len
// bytes of R.
//
// In Y3 and YoMo an [Encoder] copies them from R straight to its writer, and
// [Packet.Read] receives them as they arrive. Other formats carry a Blob as a
// []byte. They may read the Blobs of a value in any order, so give each Blob its own R.
//
// A Blob whose R is nil is written as a nil value. If R has fewer than Len bytes, encoding
// fails with [io.ErrUnexpectedEOF]. Decoding into a Blob gives a reader over a copy of the
// bytes, or over the input itself if [ZeroCopy] is set.
type Blob struct {
	Len int // Len may be from 0 to 2^31-1.
	R   io.Reader
}

// blobAsBytes is how a format that does not stream carries a Blob.
var blobAsBytes = conversionOf(
	func(b Blob) ([]byte, error) {
		if b.R == nil {
			return nil, nil
		}
		if err := (*plan.Blob)(&b).Check(); err != nil {
			return nil, err
		}
		return source.AppendFrom([]byte{}, b.R, b.Len)
	},
	func(content []byte) (Blob, error) {
		if content == nil {
			return Blob{}, nil
		}
		return Blob(plan.BlobOf(content)), nil
	},
)
