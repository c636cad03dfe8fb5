package elastic

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// The read functions take the input up to the end of a body, and an index in it.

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
		err = readFields(d, b, at, m, p, fresh)
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return f.Decode(d, t.Elem, carrier) })
	case t.Kind == schema.Interface:
		return plan.EmptyInterface(t)
	case isRaw(t):
		return d.StorePayload(t, p, 0, len(b))
	case isMessage(t):
		err = readTime(d, b, 0, t, p)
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

// readFields reads the body b[at:] into the struct at base.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	seen := marks{inherited: h.inside()}
	for at < len(b) {
		if at = readSimple(&d.Slab, b, at, m, base); at == len(b) {
			break
		}
		f, start, end := m.usual(b, at)
		if f == nil {
			if at, err = readField(d, b, at, m, base, &seen); err != nil {
				return err
			}
			continue
		}
		switch p := unsafe.Add(base, f.offset); f.op {
		case opString:
			err = plan.Store(d.String(start, end)).At(p)
		case opBytes:
			err = plan.Store(d.Bytes(start, end)).At(p)
		case opStruct:
			err = readFields(d, b[:end], start, f.message, p, seen.noteInline(f))
		case opStructPointer:
			if p, err = d.Pointee(f.typ, p); err == nil {
				err = readFields(d, b[:end], start, f.message, p, seen.noteInline(f))
			}
		case opSlice:
			end, err = readSlice(d, b, at, f.tag, f.typ, p, f.style, seen.noteInline(f))
		case opMap:
			end, err = readEntries(d, b, record{f.tag, at, start, end}, f.typ, p, f.style)
		default:
			err = storeNumber(f.typ, p, layout.Number(b[start:], f.tag.Type()), f.style)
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

// usual returns the field and the payload of the record at b[at:], if that is good
// and is what the field's op writes.
func (m *message) usual(b []byte, at int) (f *field, start, end int) {
	tag := layout.Tag(b[at])
	start, end, ok := layout.ShortLen(b, at, tag&^7|layout.Tag(layout.Len))
	if !ok {
		var err error
		if tag, start, end, err = layout.Record(b, at); err != nil {
			return nil, 0, 0
		}
	}
	if f = m.find(tag.Field()); f == nil || f.tag != tag || f.op == opGeneral {
		return nil, 0, 0
	}
	return f, start, end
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
