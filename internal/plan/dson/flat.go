package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/dson"
)

// IsFlat implements plan.Flat. It says no to a struct that is too large even at its smallest.
func (m *message) IsFlat() bool {
	least := prefixSize
	for i := range m.fields {
		f := &m.fields[i]
		if f.op == opOther || f.indirect || f.op == opByteArray && f.value.Len >= oneByte {
			return false
		}
		if f.omit == omitNever {
			least += f.headSize + f.value.Len
		}
	}
	return m.isPlain() && least <= output.SmallSize
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	if c.ValidateUTF8 {
		return nil, false
	}
	var buf output.Small
	n, err := putMembers(nil, buf.Cursor(0), m, p, nil)
	if err != nil {
		return nil, false
	}
	// The room of the first field has left a window free.
	n += putPrefix(buf.Cursor(n).Window(), layout.TypeObject, n)
	return buf.AppendTo(dst, n), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	into := target{message: m, base: p, in: layout.TypeObject}
	return isObject(data) && into.readMembers(plan.SlabOf(text), data, prefixSize) == nil
}

// isObject reports whether b is exactly one OBJECT.
func isObject(b []byte) bool {
	return bodyEnd(b, 1) == len(b) && len(b)-prefixSize <= layout.MaxContainer && tagAt(b, 0) == layout.TypeObject
}
