package y3

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/y3"
)

// IsFlat implements plan.Flat.
func (m *message) IsFlat() bool {
	return m.parts == nil && !slices.ContainsFunc(m.fields, func(f field) bool { return f.op == opGeneral })
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	var buf output.Small
	n, left := putSimple(c, buf.Cursor(0), m.fields, p)
	if left > 0 || buf.Cursor(n).Left < 0 {
		return nil, false
	}
	if m.root != 0 {
		n += layout.PutHeader(buf.Cursor(n).Window(), m.root, n)
	}
	return buf.AppendTo(dst, n), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	start := 0
	if m.root != 0 {
		tag, first, end, ok := layout.ShortPacket(data, 0)
		if !ok || tag != m.root || end != len(data) {
			return false
		}
		start = first
	}
	return readSimple(plan.SlabOf(text), data, start, m, p) == len(data)
}
