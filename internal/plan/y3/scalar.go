package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/y3"
)

// putUint writes an unsigned integer of type t.
func putUint(w *wire.Window, tag layout.Tag, v uint64, t *plan.Type, s layout.Spelling) int {
	if s != layout.Nvarint {
		return layout.PutUint(w, tag, v, s)
	}
	// YoMo casts to the signed type of the same width.
	if t.Kind == schema.Uint32 {
		v = uint64(int32(v))
	}
	return layout.PutInt(w, tag, int64(v), s)
}

// readUint reads the Value b[start:] as an unsigned integer for type t.
func readUint(b []byte, start int, t *plan.Type, s layout.Spelling) (uint64, error) {
	if t.Kind == schema.Uint8 || t.Kind == schema.Uint16 {
		s |= layout.NoSignBit
	}
	return layout.Uint(b, start, s, t.Bits())
}

// readPrimitive reads the Value b[start:] into any type that is written as a primitive.
func readPrimitive(d *plan.Decoder, b []byte, start int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	switch t.Kind {
	case schema.Bool:
		return plan.Store(layout.Bool(b, start)).At(p)
	case schema.Int8, schema.Int16, schema.Int32, schema.Int64, schema.Int, schema.Duration:
		v, err := layout.Int(b, start, s)
		if err != nil {
			return err
		}
		return t.StoreInt(p, v)
	case schema.Uint8, schema.Uint16, schema.Uint32, schema.Uint64, schema.Uint:
		v, err := readUint(b, start, t, unsignedSpelling(d.Config, s))
		if err != nil {
			return err
		}
		return t.StoreUint(p, v)
	case schema.Float32:
		return plan.Store(layout.Float32(b, start)).At(p)
	case schema.Float64:
		return plan.Store(layout.Float64(b, start)).At(p)
	case schema.Blob:
		content, err := d.Bytes(start, len(b))
		if err != nil {
			return err
		}
		*(*plan.Blob)(p) = plan.BlobOf(content)
		return d.Charge(1, plan.BlobReaderSize)
	default:
		return d.StorePayload(t, p, start, len(b))
	}
}
