package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/y3"
)

// IsFlat implements plan.Flat. Package plan has checked that the fields are scalars, strings,
// times and byte arrays, whose ops need no pooled state.
func (m *message) IsFlat() bool {
	arrayBytes := 0
	for i := range m.rows {
		if m.rows[i].op == opGeneral {
			return false
		}
		arrayBytes += min(m.rows[i].count, output.SmallSize+1)
	}
	return m.parts == nil && arrayBytes <= output.SmallSize
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	var buf output.Small
	n, err := putRows(nil, c, buf.Cursor(0), &m.table, p, len(m.rows), nil)
	if err != nil || buf.Cursor(n).Left < 0 {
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
		tag, first, ok := onlyPacket(data, 0)
		if !ok || tag != m.root {
			return false
		}
		start = first
	}
	into := target{table: &m.table, base: p}
	return into.readRows(plan.SlabOf(text), data, start) == nil
}
