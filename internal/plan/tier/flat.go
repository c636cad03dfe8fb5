package tier

import (
	"bytes"
	"errors"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
)

// IsFlat implements plan.Flat.
func (f *compiledType) IsFlat() bool {
	r := f.plain.table.first
	for r.isFlat() {
		r = r.next
	}
	return f.plain.op == opTuple && r.step == stepEnd && f.plain.desc.MinBits() <= 8*output.SmallSize
}

// errNotFlat is how putByTable leaves the flat path. No caller of Marshal sees it.
var errNotFlat = errors.New("the value needs an encoder")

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
	if !ok || len(header) > output.SmallSize || c.ValidateUTF8 {
		return nil, false
	}
	var buf output.Small
	b, err := (*encoder)(nil).putByTable(buf[:copy(buf[:], header)], &f.plain.table, p, 1)
	if err != nil {
		return nil, false
	}
	return output.AppendResult(dst, b), true
}

// ReadFlat implements plan.Flat.
func (f *compiledType) ReadFlat(c *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	header, ok := f.header(c)
	return ok && bytes.HasPrefix(data, header) &&
		(*decoder)(nil).readRows(plan.SlabOf(text), data, len(header), &f.plain.table, p, 1) == len(data)
}
