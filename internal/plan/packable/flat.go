package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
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
	var buf plan.FlatBuffer
	page := plan.PageOf(c, &buf)
	n, declined := putSimple(page, 0, m.last, p)
	if declined != nil {
		return nil, false
	}
	return plan.AppendResult(dst, buf[len(buf)-n:]), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(_ *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	return readSimple(plan.SlabOf(text), data, 0, m, p) == len(data)
}
