package dson

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// payloadType returns the Tag of a type that has a plan.Payload.
func payloadType(t *plan.Type) layout.Tag {
	if t.Kind == schema.String || t.Kind == schema.Text {
		return layout.TypeString
	}
	return layout.TypeBinary
}

func putText(e *plan.Encoder, n int, s string) (int, layout.Tag, error) {
	if e.BadText(s) {
		return 0, 0, plan.ErrInvalidUTF8
	}
	n = e.PutString(n, s)
	return n + putVarint(e.Window(n), uint64(len(s))), layout.TypeString, nil
}

// putTaggedText writes a STRING without a key, or a name, after the Tag.
func putTaggedText(e *plan.Encoder, n int, tag layout.Tag, s string) (int, error) {
	if c := e.Cursor(n); fitsStr(c, len(s), strRoom) && !e.ValidateUTF8 {
		c.Left -= putStr(c, s)
		return c.Count() + tagged(c.Window(), tag, 0), nil
	}
	if e.BadText(s) {
		return 0, plan.ErrInvalidUTF8
	}
	n = e.PutString(n, s)
	w := e.Window(n)
	return n + tagged(w, tag, putVarint(w, uint64(len(s)))), nil
}

// putCopiedStr writes the payload of a STRING or BINARY whose bytes may change afterwards.
func putCopiedStr(e *plan.Encoder, n int, b []byte) int {
	n = e.PutCopy(n, b)
	return n + putVarint(e.Window(n), uint64(len(b)))
}

// loadInteger returns the integer or Duration at p, extended as its sign asks.
func loadInteger(t *plan.Type, p unsafe.Pointer) int64 {
	if t.Kind.IsUnsigned() {
		return int64(t.LoadUint(p))
	}
	return t.LoadInt(p)
}

// readNumber reads any number into the integer, float or Duration at p.
func readNumber(b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch tag.Type() {
	case layout.TypeInt32, layout.TypeInt64:
		if !t.Kind.IsFloat() {
			return readInteger(b, at, tag, t, p)
		}
		v, end, err := layout.Int(b, at, tag)
		switch {
		case err != nil:
		case tag.Low() == layout.Uint:
			storeRounded(t, p, unsigned(v, tag))
		default:
			storeRounded(t, p, v)
		}
		return end, inContainer(err)
	case layout.TypeFloat:
		v, end, err := layout.Float(b, at, tag)
		if err == nil && t.Kind != schema.Float32 {
			return end, t.StoreFloat(p, float64(v))
		}
		return end, plan.Store(v, inContainer(err)).At(p) // A detour through float64 could change a NaN.
	case layout.TypeDouble:
		v, end, err := layout.Double(b, at, tag)
		if err != nil {
			return 0, inContainer(err)
		}
		return end, t.StoreFloat(p, v)
	}
	return 0, refuse(b, at, tag, t)
}

// readInteger reads an INT32 or INT64 into the integer or Duration at p.
func readInteger(b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	v, end, err := layout.Int(b, at, tag)
	if err != nil {
		return 0, inContainer(err)
	}
	// The wire types imply no sign, so the target decides at its own width.
	isUnsigned := tag.Low() == layout.Uint
	if tag.Type() == integerType(t.Kind) {
		isUnsigned = t.Kind.IsUnsigned()
	}
	if isUnsigned {
		return end, t.StoreUint(p, unsigned(v, tag))
	}
	return end, t.StoreInt(p, v)
}

// unsigned returns the 32 or 64 bits of an integer that layout.Int has read.
func unsigned(v int64, tag layout.Tag) uint64 {
	if tag.Type() == layout.TypeInt32 {
		return uint64(uint32(v))
	}
	return uint64(v)
}

// storeRounded sets the float at p, rounding only once.
func storeRounded[N int64 | uint64](t *plan.Type, p unsafe.Pointer, v N) {
	if t.Kind == schema.Float32 {
		*(*float32)(p) = float32(v)
	} else {
		*(*float64)(p) = float64(v)
	}
}

// storeNull zeroes a value that can be nil in Go, and converts a nil for one that is
// only carried as such. Others stay as they are.
func storeNull(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	if formatOf(d.Config).gob && t.Direct().Go.Kind() == reflect.Interface {
		return storeGobNil(d, t, p)
	}
	carrier := t
	for !canBeNil(carrier) && carrier.Kind == schema.Converted {
		carrier = carrier.Elem
	}
	switch {
	case !canBeNil(carrier):
	case carrier == t:
		t.Clear(p)
	default:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return storeNull(d, t.Elem, carrier) })
	}
	return nil
}

// canBeNil goes by the Go type, whatever its marshalers and conversions.
func canBeNil(t *plan.Type) bool {
	kind := t.Go.Kind()
	return kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface
}
