package packable

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// The functions here take the input up to the end of a value, and the index at
// which that value starts. Only the top-level value starts at 0.

// Decode implements plan.Format.
func (Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	if t.Kind == schema.Struct {
		return readFields(d, d.In, 0, t.Layout.(*message), p)
	}
	return readMessage(d, d.In, 0, t, p)
}

// broken locates an error from the layout in the value that starts at first. If
// its bytes ran out, then either the input was cut short or a length is wrong.
func broken(d *plan.Decoder, err error, first, at int) error {
	if first == 0 && !d.Stream {
		return plan.At(err, at)
	}
	return plan.Inside(err, at)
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
			return broken(d, err, first, at)
		case index == boxIndex:
			err = readValue(d, b[:end], start, typ, t, p, plain)
		default:
			err = plan.Stray(d, t, p, index, at, end)
		}
		if err != nil {
			return plan.At(err, at)
		}
		at = end
	}
	return nil
}

// readFields reads the message b[first:] into the struct at base.
func readFields(d *plan.Decoder, b []byte, first int, m *message, base unsafe.Pointer) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	for at := first; at < len(b); {
		index, typ, start := layout.ReadKey(b, at)
		end := start + typ.Width()
		if uint(end) > uint(len(b)) {
			return broken(d, io.ErrUnexpectedEOF, first, at)
		}
		v := layout.Number(b[start:end])
		if !typ.IsNumber() {
			if v > uint64(len(b)-end) {
				return broken(d, io.ErrUnexpectedEOF, first, at)
			}
			start, end = end, end+int(v)
		}
		if index >= len(m.byIndex) || m.byIndex[index] == nil {
			if err := plan.Stray(d, m.typ, base, index, at, end); err != nil {
				return err
			}
			at = end
			continue
		}
		f := m.byIndex[index]
		p := unsafe.Add(base, f.offset)
		switch f.readOps[typ] {
		case opBool:
			if v > 1 {
				err = plan.Overflow(v, f.typ)
				break
			}
			*(*bool)(p) = v != 0
		case opInt8:
			*(*uint8)(p) = uint8(v)
		case opInt16:
			*(*uint16)(p) = uint16(v)
		case opInt32, opFloat32:
			*(*uint32)(p) = uint32(v)
		case opInt64, opFloat64:
			*(*uint64)(p) = v
		case opString:
			if s, ok := d.Cut(start, end); ok {
				*(*string)(p) = s
			} else {
				err = plan.Store(d.String(start, end)).At(p)
			}
		case opStruct:
			err = readFields(d, b[:end], start, f.message, p)
		case opStructPointer:
			if p, err = d.Pointee(f.typ, p); err == nil {
				err = readFields(d, b[:end], start, f.message, p)
			}
		case opSlice:
			err = readList(d, b[:end], start, f.list, p)
		default:
			d.Saw(m.typ, f.Field)
			if p, err = d.Field(f.Field, base); err == nil {
				err = readValue(d, b[:end], start, typ, f.typ, p, f.option)
			}
		}
		if err != nil {
			return plan.InField(err, f.Field, at)
		}
		at = end
	}
	d.Leave()
	if m.bookkeeping {
		return d.EndStruct(m.typ)
	}
	return nil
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
		return readFields(d, b, start, t.Layout.(*message), p)
	case schema.Time:
		return readTime(d, b, start, t, p)
	case schema.Slice, schema.Array:
		return readList(d, b, start, t.Layout.(*list), p)
	case schema.Map:
		return readMap(d, b, start, t, p)
	}
	return d.StorePayload(t, p, start, len(b))
}
