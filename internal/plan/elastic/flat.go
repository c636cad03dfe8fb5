package elastic

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/elastic"
)

// IsFlat implements plan.Flat.
func (m *message) IsFlat() bool {
	return !slices.ContainsFunc(m.fields, func(f field) bool { return f.op == opGeneral })
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	var buf output.Small
	n, declined := putSimple(c, buf.Cursor(0), m.last, p)
	if declined != nil || buf.Cursor(n).Left < 0 {
		return nil, false
	}
	if m.numbered {
		n += layout.PutMessageNumber(buf.Cursor(n).Window(), m.number)
	}
	return buf.AppendTo(dst, n), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	start := 0
	if m.numbered {
		if number, ok := layout.Raw(data).MessageNumber(); !ok || number != m.number {
			return false
		}
		start = layout.MessageNumberSize
	}
	return readSimple(plan.SlabOf(text), data, start, m, p) == len(data)
}
