package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// JSON has no NaN and no infinities, so dropin/json neither writes nor reads them. The loops
// for fields leave such a float to the general code, and a list is checked as a whole.

// isFinite relies on this: NaN or an infinity, minus itself, is NaN.
func isFinite[F float32 | float64](v F) bool { return v-v == 0 } //nolint:gocritic // See above.

// isNonFinite reports whether the float of type t at p is NaN or an infinity.
func isNonFinite(t *plan.Type, p unsafe.Pointer) bool {
	if t.Kind == schema.Float32 {
		return !isFinite(*(*float32)(p))
	}
	return !isFinite(*(*float64)(p))
}

// hasFloats reports whether the elements of the list are floats.
func (l *list) hasFloats() bool { return l.numbers && (l.op == opFloat64 || l.op == opFloat32) }

// readJSONFloats is readNumbers under AsJSON, for a list that hasFloats.
func (l *list) readJSONFloats(d *plan.Decoder, b []byte, at int, p unsafe.Pointer) error {
	err := readNumbers(d, b, at, l, p)
	if err == nil && l.hasNonFinite(l.typ.Elements(p)) {
		return jsontext.ErrNotJSON
	}
	return err
}

// hasNonFinite reports whether the count elements at first are floats, or short arrays of
// floats, and one of those floats is not finite.
func (l *list) hasNonFinite(first unsafe.Pointer, count int) bool {
	switch {
	case l.doubleArrays:
		return hasNonFinite(unsafe.Slice((*float64)(first), count*l.value.Len)) // The arrays lie end to end.
	case l.numbers && l.op == opFloat64:
		return hasNonFinite(unsafe.Slice((*float64)(first), count))
	case l.numbers && l.op == opFloat32:
		return hasNonFinite(unsafe.Slice((*float32)(first), count))
	}
	return false
}

func hasNonFinite[F float32 | float64](values []F) bool {
	// A sum is finite only if all of its terms are, so one test serves for eight values.
	for ; len(values) >= 8; values = values[8:] {
		if v := (*[8]F)(values); !isFinite((v[0] + v[1] + v[2] + v[3]) + (v[4] + v[5] + v[6] + v[7])) {
			break // The sum may also have overflowed.
		}
	}
	for _, v := range values {
		if !isFinite(v) {
			return true
		}
	}
	return false
}
