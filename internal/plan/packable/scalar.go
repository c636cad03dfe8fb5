package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// loadFixed returns the bits of the number or bool at p, at its width on the wire.
func loadFixed(t *plan.Type, p unsafe.Pointer) uint64 {
	if t.Kind == schema.Int {
		return uint64(*(*int)(p))
	}
	return t.LoadUint(p)
}

// storeFixed sets the number or bool at p, which may be Converted, from the width
// bytes that were read as v. The caller has checked the width of a float.
func storeFixed(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, v uint64, width int) error {
	switch {
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return storeFixed(d, t.Elem, carrier, v, width) })
	case t.Kind == schema.Bool && v > 1:
		return plan.Overflow(v, t)
	case !isInteger(t) || width == int(t.Size) && 8*width == t.Bits():
		t.StoreBits(p, v)
		return nil
	case isSigned(t):
		return t.StoreInt(p, int64(v))
	}
	return t.StoreUint(p, v)
}

// readNumber reads the value of a field into a number or bool.
func readNumber(d *plan.Decoder, value []byte, typ layout.Type, t *plan.Type, p unsafe.Pointer) error {
	if !typ.IsNumber() || t.Kind.IsFloat() && typ != layout.Zero && len(value) != int(t.Size) {
		return mismatch(typ, t)
	}
	return storeFixed(d, t, p, layout.Number(value), len(value))
}

// The indexes inside a time.
const indexSeconds, indexNanos, indexOffset = 0, 1, 2

var secondsKey, nanosKey, offsetKey = layout.NewKey(indexSeconds), layout.NewKey(indexNanos), layout.NewKey(indexOffset)

// checkZone refuses an offset of a day or more.
func checkZone(offset int64, cause error) error {
	const day = 24 * 60 * 60
	if offset <= -day || offset >= day {
		return fault.Errorf(cause, "a time's zone is %d seconds from UTC, which is a day or more", offset)
	}
	return nil
}

func putTime(e *plan.Encoder, n int, p unsafe.Pointer) (int, error) {
	seconds, nanos, offset := plan.LoadTime(p)
	n += layout.PutNumber32(e.Window(n), offsetKey, uint32(offset))
	n += layout.PutNumber32(e.Window(n), nanosKey, uint32(nanos))
	n += layout.PutNumber(e.Window(n), secondsKey, uint64(seconds))
	return n, checkZone(int64(offset), fault.ErrOverflow)
}

func readTime(d *plan.Decoder, b []byte, first int, t *plan.Type, p unsafe.Pointer) error {
	var parts [indexOffset + 1]int64
	for at := first; at < len(b); {
		index, typ, start, end, err := layout.Field(b, at)
		switch {
		case err != nil:
			return broken(d, err, first, at)
		case index >= len(parts):
			err = plan.HandleUnknown(d, t, p, index, at, end)
		case !typ.IsNumber():
			err = mismatch(typ, t)
		default:
			v := int64(layout.Number(b[start:end]))
			if index != indexSeconds && v != int64(int32(v)) {
				if typ == layout.Num64 {
					err = plan.Overflow(v, t)
				}
				v = int64(int32(v))
			}
			parts[index] = v
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = end
	}
	if err := checkZone(parts[indexOffset], fault.ErrMalformed); err != nil {
		return err
	}
	return d.StoreTime(p, parts[indexSeconds], parts[indexNanos], int(parts[indexOffset]))
}
