package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
)

// IsFlat implements plan.Flat.
func (m *message) IsFlat() bool {
	for f := m.last; f != nil; f = f.before {
		if f.op == opGeneral {
			return false
		}
	}
	return true
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	var buf output.Small
	n, err := putRows(nil, c, buf.Cursor(0), m.last, p)
	if err != nil {
		return nil, false
	}
	return buf.AppendTo(dst, n), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	return readRows(nil, plan.SlabOf(text), data, 0, m, p) == nil
}
