package elastic

import (
	"encoding/binary"
	"io"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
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
		m := t.Layout.(*message)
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
		return outermost(d, at, err)
	}
	return nil
}

// readMessageNumber checks the start of the input, and returns that of the body.
func readMessageNumber(d *plan.Decoder, want layout.MessageNumber) (int, error) {
	switch got, ok := layout.Raw(d.In).MessageNumber(); {
	case !ok && d.Stream:
		return 0, plan.Errorf(plan.ErrMismatch, "the frame is too short to start with the message number %d", want)
	case !ok:
		return 0, plan.Errorf(io.ErrUnexpectedEOF, "the input is too short to start with the message number %d", want)
	case got != want:
		return 0, plan.Errorf(plan.ErrMismatch, "found the message number %d, and want %d", got, want)
	}
	return layout.MessageNumberSize, nil
}

// readFields reads the body b[at:] into the struct at base. Its loop takes the
// records that an op expects, and leaves all others, bad ones too, to readField.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	seen := marks{inherited: h.inside()}
	for uint(at) < uint(len(b)) {
		var f *field
		next := at + 1
		if first := b[at]; first < 0x80 {
			f = m.byTag[first]
		} else {
			f, next = m.expecting(b, at)
		}
		if f == nil || uint(next) >= uint(len(b)) {
			goto general
		}
		{
			// Every payload that an op expects is a varint or starts with one, or else is a word.
			v, p, start := uint64(b[next]), unsafe.Add(base, f.offset), next+1
			if v >= 0x80 && f.tag&1 == 0 {
				var size int
				if v, size, err = wire.ConsumeVarint(b[next:]); err != nil {
					goto general
				}
				start = next + size
			}
			switch f.op {
			case opBool:
				*(*bool)(p) = v != 0
			case opZigzag32:
				v = uint64(wire.Unzigzag(v))
				fallthrough
			case opInt32:
				if v != uint64(int32(v)) {
					goto general
				}
				*(*uint32)(p) = uint32(v)
			case opUint32:
				if v != uint64(uint32(v)) {
					goto general
				}
				*(*uint32)(p) = uint32(v)
			case opVarint64:
				*(*uint64)(p) = v
			case opZigzag64:
				*(*int64)(p) = wire.Unzigzag(v)
			case opNumber:
				if storeNumber(f.typ, p, v, f.style) != nil {
					goto general
				}
			case opFixed32:
				if start = next + 4; start > len(b) {
					goto general
				}
				*(*uint32)(p) = binary.LittleEndian.Uint32(b[next:start])
			case opFixed64:
				if start = next + 8; start > len(b) {
					goto general
				}
				*(*uint64)(p) = binary.LittleEndian.Uint64(b[next:start])
			case opString:
				if v > uint64(len(b)-start) {
					goto general
				}
				s, ok := d.Cut(start, start+int(v))
				if !ok {
					if s, err = d.String(start, start+int(v)); err != nil {
						return plan.InField(err, f.Field, at)
					}
				}
				*(*string)(p) = s
				start += int(v)
			case opBytes:
				if v > uint64(len(b)-start) {
					goto general
				}
				if err = plan.Store(d.Bytes(start, start+int(v))).At(p); err != nil {
					return plan.InField(err, f.Field, at)
				}
				start += int(v)
			case opStruct, opStructPointer:
				if v > uint64(len(b)-start) {
					goto general
				}
				if f.op == opStructPointer {
					if p, err = d.Pointee(f.typ, p); err != nil {
						return plan.InField(err, f.Field, at)
					}
				}
				end := start + int(v)
				if err = readFields(d, b[:end], start, f.message, p, seen.noteInline(f)); err != nil {
					return plan.InField(err, f.Field, at)
				}
				start = end
			default:
				if start, err = readSlice(d, b, at, f.tag, f.typ, p, f.style, seen.noteInline(f)); err != nil {
					return plan.InField(err, f.Field, at)
				}
			}
			at = start
			continue
		}
	general:
		if at, err = readField(d, b, at, m, base, &seen); err != nil {
			return err
		}
	}
	d.Leave()
	if m.bookkeeping {
		return d.EndStruct(m.typ)
	}
	return nil
}

// expecting is m.byTag for a longer Tag at b[at:]. It also returns where that ends.
func (m *message) expecting(b []byte, at int) (*field, int) {
	tag, size, _ := wire.ConsumeVarint(b[at:])
	if f := m.find(layout.Tag(tag).Field()); f != nil && uint64(f.tag) == tag && f.op != opGeneral {
		return f, at + size
	}
	return nil, 0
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
		return r.end, plan.Stray(d, m.typ, base, r.tag.Field(), at, r.end)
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
