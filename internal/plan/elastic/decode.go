package elastic

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// This file has the general code for decoding, which takes any input. The read functions
// take the input up to the end of a body, and an index in it.

// Decode implements plan.Format.
func (f Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) (err error) {
	if t.Kind != schema.Struct {
		if t, p, _, err = d.Target(t, p); err != nil {
			return err
		}
	}
	b, at := d.In, 0
	switch {
	case t.Kind == schema.Struct:
		m := t.Compiled.(*message)
		if m.numbered {
			if at, err = readMessageNumber(d, m.number); err != nil {
				return err
			}
		}
		err = readStruct(d, b, at, m, p, fresh)
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return f.Decode(d, t.Elem, carrier) })
	case t.Kind == schema.Interface:
		return plan.EmptyInterface(t)
	case isRaw(t):
		return d.StorePayload(t, p, 0, len(b))
	case isMessage(t):
		err = readTime(d, b, 0, t, p)
	case isRepeated(t):
		err = readFields(d, b, 0, t.Compiled.(*message), p, fresh)
	default:
		err = readBox(d, b, 0, t, p, plain, fresh)
	}
	if err != nil {
		return atTopLevel(d, at, err)
	}
	return nil
}

// readMessageNumber checks the start of the input, and returns that of the body.
func readMessageNumber(d *plan.Decoder, want layout.MessageNumber) (int, error) {
	switch got, ok := layout.Raw(d.In).MessageNumber(); {
	case !ok && d.Stream:
		return 0, fault.Errorf(fault.ErrMismatch, "the frame is too short to start with the message number %d", want)
	case !ok:
		return 0, fault.Errorf(io.ErrUnexpectedEOF, "the input is too short to start with the message number %d", want)
	case got != want:
		return 0, fault.Errorf(fault.ErrMismatch, "found the message number %d, and want %d", got, want)
	}
	return layout.MessageNumberSize, nil
}

// readStruct reads the body b[at:] into the struct at base.
func readStruct(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	err := readFields(d, b, at, m, base, h)
	d.Leave()
	return err
}

// endStruct does the bookkeeping that comes after the fields of the struct at base.
func (m *message) endStruct(d *plan.Decoder, base unsafe.Pointer) error {
	if m.role != roleGenerated {
		return d.EndStruct(m.typ)
	}
	if m.generated.Foreign || m.lacksRequired(base) {
		d.Format.(*Reader).MayBePartial = true
	}
	return nil
}

// readGeneral reads the record at b[at:], which no op has taken, and maybe more of the same
// field. It returns where it stopped.
func (m *message) readGeneral(d *plan.Decoder, b []byte, at int, base unsafe.Pointer, seen *marks) (int, error) {
	switch {
	case d == nil:
		return 0, errNotFlat
	case m.role == roleStruct:
		return readField(d, b, at, m, base, seen)
	case m.role == roleGenerated:
		return m.readGenerated(d, b, at, base)
	case m.fields[0].generated:
		return 0, errDeclined
	}
	f := m.fields[0]
	if m.role == roleBox {
		h := seen.historyOf(f)
		next, found, err := readBoxRecord(d, b, at, target{typ: f.typ, p: base, style: f.style}, h)
		if found {
			seen.inline |= f.markBit
		}
		return next, err
	}
	r, err := readRecord(d, b, at)
	if err != nil {
		return 0, err
	}
	return r.end, readElement(d, b, r, f.typ, base, f.style, fresh)
}

// readField reads any record at b[at:] into the struct at base, and maybe more of
// the same field. It returns where it stopped.
func readField(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, seen *marks) (int, error) {
	r, err := readRecord(d, b, at)
	f := m.find(r.tag.Field())
	switch {
	case f != nil:
	case err != nil:
		return 0, err
	default:
		return r.end, plan.HandleUnknown(d, m.typ, base, r.tag.Field(), at, r.end)
	}
	var p unsafe.Pointer
	var h history
	if err == nil {
		p, err = d.Field(f.Field, base)
	}
	if err == nil {
		h, err = seen.note(d, m, f)
	}
	if err != nil {
		return 0, plan.InField(err, f.Field, at)
	}
	d.Saw(m.typ, f.Field)
	if f.oneof != nil {
		f.clearRivals(base)
		// A rival may come before the next record, so each is taken on its own.
		b, h = b[:r.end], h.inside()
	}
	next, err := readValue(d, b, r, f.typ, p, f.style, h)
	if err != nil {
		return 0, plan.InField(err, f.Field, at)
	}
	return next, nil
}

// clearRivals sets the other members of f's oneof to nil.
func (f *field) clearRivals(base unsafe.Pointer) {
	for _, rival := range f.oneof {
		if p := rival.Address(base); rival != f && p != nil && !rival.typ.IsNil(p) {
			rival.typ.Clear(p)
		}
	}
}
