package tier

import (
	"bytes"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/tier"
)

// IsFlat implements plan.Flat.
func (f *compiledType) IsFlat() bool {
	r := f.plain.table.first
	for r.step.isSimple() {
		r = r.next
	}
	return f.plain.op == opTuple && r.step == stepEnd
}

// header returns what comes before a flat struct's data. It is missing in the first call
// for a type, which therefore takes the ordinary path and spells it.
func (f *compiledType) header(c *plan.Config) (header []byte, ok bool) {
	top := f.top.Load()
	if top == nil || c.NoMetadata {
		return nil, c.NoMetadata
	}
	return top.header, true
}

// AppendFlat implements plan.Flat.
func (f *compiledType) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	header, ok := f.header(c)
	var buf output.Small
	if !ok || len(header) > len(buf) {
		return nil, false
	}
	var e plan.Encoder
	e.Config = c
	rest, size := putSimpleRows(&e, new(layout.Writer), f.plain.table.first, p, &buf[0], copy(buf[:], header), len(buf)-simpleRoom)
	if rest.step != stepEnd {
		return nil, false
	}
	return output.AppendResult(dst, buf[:size]), true
}

// ReadFlat implements plan.Flat.
func (f *compiledType) ReadFlat(c *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	header, ok := f.header(c)
	if !ok || !bytes.HasPrefix(data, header) {
		return false
	}
	var d plan.Decoder
	d.Slab = *plan.SlabOf(text)
	rest, end := readSimpleRows(&d, &layout.Place{In: data}, f.plain.table.first, p, len(header))
	return rest.step == stepEnd && end == len(data)
}
