package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// The functions here take the input up to the end of a value, and the index at
// which that value starts. Only the top-level value starts at 0.

// Decode implements plan.Format.
func (Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	if t.Kind == schema.Struct {
		return readFields(d, d.In, 0, t.Compiled.(*message), p)
	}
	return readMessage(d, d.In, 0, t, p)
}

// layoutError locates an error from the layout in the value that starts at first. If
// its bytes ran out, then either the input was cut short or a length is wrong.
func layoutError(d *plan.Decoder, err error, first, at int) error {
	if first == 0 && !d.Stream {
		return fault.At(err, at)
	}
	return fault.InContainer(err, at)
}

func mismatch(typ layout.Type, t *plan.Type) error {
	return plan.Mismatch("a field of type "+typ.String(), t)
}

// readMessage reads an object or the top-level value into a value of any type.
func readMessage(d *plan.Decoder, b []byte, start int, t *plan.Type, p unsafe.Pointer) error {
	topLevel := start == 0
	direct := t.Direct()
	if !isMessage(direct) && direct.Kind != schema.Interface && (!topLevel || bareList(direct) == nil) {
		return readBox(d, b, start, t, p)
	}
	t, p, _, err := d.Target(t, p)
	switch {
	case err != nil:
		return err
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return readMessage(d, b, start, t.Elem, carrier) })
	case t.Kind == schema.Interface && len(b) == 0:
		t.Clear(p) // no input at all is how nil is written
		return nil
	case t.Kind == schema.Interface:
		return plan.EmptyInterface(t)
	case direct.Kind == schema.Interface:
		return readMessage(d, b, start, t, p)
	}
	return readPayload(d, b, start, t, p)
}

func readBox(d *plan.Decoder, b []byte, first int, t *plan.Type, p unsafe.Pointer) error {
	for at := first; at < len(b); {
		index, typ, start, end, err := layout.Field(b, at)
		switch {
		case err != nil:
			return layoutError(d, err, first, at)
		case index == boxIndex:
			err = readValue(d, b[:end], start, typ, t, p, plain)
		default:
			err = plan.HandleUnknown(d, t, p, index, at, end)
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = end
	}
	return nil
}

// readFields reads the message b[first:] into the struct at base.
func readFields(d *plan.Decoder, b []byte, first int, m *message, base unsafe.Pointer) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	if err := readRows(d, &d.Slab, b, first, m, base); err != nil {
		return err
	}
	d.Leave()
	if m.bookkeeping {
		return d.EndStruct(m.typ)
	}
	return nil
}

// readField reads the field at b[at:], of any sort, and returns where it ends. Its message
// starts at first.
func readField(d *plan.Decoder, b []byte, first, at int, m *message, base unsafe.Pointer) (int, error) {
	index, typ, start, end, err := layout.Field(b, at)
	if err != nil {
		return 0, m.inFieldAt(layoutError(d, err, first, at), b, at)
	}
	f := m.field(index)
	if f == nil {
		return end, plan.HandleUnknown(d, m.typ, base, index, at, end)
	}
	d.Saw(m.typ, f.plan)
	p, err := d.Field(f.plan, base)
	if err == nil {
		err = readValue(d, b[:end], start, typ, f.plan.Type, p, f.option)
	}
	if err != nil {
		return 0, f.locate(err, at)
	}
	return end, nil
}

// locate adds the field, which starts at offset, to the path of err. The field of a box has
// no name, and adds no step.
func (f *field) locate(err error, offset int) error {
	if f.plan.GoName == "" {
		return fault.At(err, offset)
	}
	return plan.InField(err, f.plan, offset)
}

// field returns the field with the index, or nil.
func (m *message) field(index int) *field {
	if uint(index) < uint(len(m.byIndex)) {
		return m.byIndex[index]
	}
	return nil
}

// inFieldAt adds to err the field that the key at b[at] names, if any.
func (m *message) inFieldAt(err error, b []byte, at int) error {
	if index, _, end := layout.ReadKey(b, at); end <= len(b) && m.field(index) != nil {
		return m.field(index).locate(err, at)
	}
	return err
}

// readValue reads the number or payload of a field into a value of any type.
func readValue(d *plan.Decoder, b []byte, start int, typ layout.Type, t *plan.Type, p unsafe.Pointer, o option) (err error) {
	if t.Kind.IsIndirect() {
		if t, p, _, err = d.Target(t, p); err != nil {
			return err
		}
	}
	switch {
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return readValue(d, b, start, typ, t.Elem, carrier, o) })
	case t.Kind == schema.Interface:
		return plan.EmptyInterface(t)
	case o != plain:
		return o.read(d, b, start, typ, t, p)
	case isFixed(t):
		return readNumber(d, b[start:], typ, t, p)
	case !typ.IsPayload():
		return mismatch(typ, t)
	}
	return readPayload(d, b, start, t, p)
}

// readPayload undoes putPayload.
func readPayload(d *plan.Decoder, b []byte, start int, t *plan.Type, p unsafe.Pointer) error {
	switch t.Kind {
	case schema.Struct:
		return readFields(d, b, start, t.Compiled.(*message), p)
	case schema.Time:
		return readTime(d, b, start, t, p)
	case schema.Slice, schema.Array:
		return readList(d, b, start, t.Compiled.(*list), p)
	case schema.Map:
		return readMap(d, b, start, t, p)
	}
	return d.StorePayload(t, p, start, len(b))
}
