package dson

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/dson"
)

// IsFlat implements plan.Flat.
func (m *message) IsFlat() bool {
	return !m.fileHeader && !slices.ContainsFunc(m.fields, func(f field) bool { return f.op == opGeneral })
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	var buf output.Small
	n, left := putSimple(c, buf.Cursor(0), m.fields, p)
	if left > 0 || buf.Cursor(n).Left < 0 {
		return nil, false
	}
	w := buf.Cursor(n).Window()
	n += tagged(w, layout.TypeObject, layout.PutLength(w, n))
	return buf.AppendTo(dst, n), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	if end, ok := layout.Body(data, 1); !ok || end != len(data) || layout.Tag(data[0]) != layout.TypeObject {
		return false
	}
	end, _ := readSimple(plan.SlabOf(text), data, 1+4, m, p, m.first)
	return end == len(data)
}
