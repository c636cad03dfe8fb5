package y3

import (
	"io"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
)

// A RawMessage is a struct left encoded, to be decoded later or passed on: what
// Marshal gives for it, without root or message number. It stands wherever that
// struct could, at the top level too, and nil stands for a nil pointer to it.
//
// Encoding checks only what keeps the enclosing message well formed. TIER, whose
// data depends on its surroundings, carries a RawMessage as a []byte.
type RawMessage []byte

// Unknown lets a program pass on the fields that it does not know. A struct field
// of this type, embedded or not, takes no number; each decode starts it afresh with
// the fields that the struct lacks, and encoding writes them back, last. Assign the
// zero Unknown to drop them.
//
// Writing them with a codec of another [Codec.Name] is an [ErrMismatch]. TIER has
// no field numbers, so there the field must be tagged `tier:"-"`.
type Unknown struct {
	kept plan.Unknown //nolint:unused // plans reach it by address
}

// A Blob is a binary field too large to hold in memory: the next Len bytes of R.
//
// In Y3 and YoMo an [Encoder] copies them from R straight to its writer, and
// [Packet.Read] receives them as they arrive. Other formats carry a Blob as a
// []byte, and read the Blobs of a value in any order, so give each its own R. A nil R
// is nil, and a short one is an [io.ErrUnexpectedEOF]. Decoding into a Blob gives a
// reader over a copy or, under [ZeroCopy], over the input.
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
