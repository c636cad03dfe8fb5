package elastic

import (
	"errors"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/elastic"
)

// errNotFlat is what the compiled loops return when they need the Encoder or Decoder that
// the flat path does not have.
var errNotFlat = errors.New("the value needs the general code")

// IsFlat implements plan.Flat.
func (m *message) IsFlat() bool {
	isExtendable := m.generated != nil && m.generated.Extensions != 0
	return !isExtendable && !slices.ContainsFunc(m.fields, func(f *field) bool { return !f.op.isFlat() })
}

// AppendFlat implements plan.Flat.
func (m *message) AppendFlat(config *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	if config.ValidateUTF8 {
		return nil, false
	}
	var buf output.Small
	n, err := putFields(nil, buf.Cursor(0), m, p)
	if err != nil || buf.Cursor(n).Left < 0 {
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
	if text != "" {
		data = unsafe.Slice(unsafe.StringData(text), len(text)) // It is only read.
	}
	return readFields(nil, data, start, m, p, fresh) == nil
}
