package packable

import (
	"unsafe"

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
