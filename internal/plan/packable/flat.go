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
	e := plan.FlatEncoder(c, &buf)
	n, declined := putSimple(e, 0, m.last, p)
	if declined != nil {
		return nil, false
	}
	return plan.AppendResult(dst, buf[len(buf)-n:]), true
}

// ReadFlat implements plan.Flat.
func (m *message) ReadFlat(c *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	d := plan.FlatDecoder(c, text)
	return readSimple(d, data, 0, m, p) == len(data)
}
