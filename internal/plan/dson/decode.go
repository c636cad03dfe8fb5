package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// The read functions take the input up to the end of a container, and an index in
// it. Those that take a Tag start at its payload, and return where that ends. The
// others read all the members from the index on.

// inside is for an error, or nil, that the layout gave for a part of a container.
// The member's own offset is added further up.
func inside(err error) error {
	if err == nil {
		return nil
	}
	return fault.InContainer(err, fault.NoOffset)
}

// mismatch is the error for a member that cannot be read into a t.
func mismatch(tag layout.Tag, t *plan.Type) error { return plan.Mismatch(tag.String(), t) }

// readFields reads members into the struct at base. in is the container's Tag.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, in layout.Tag) error {
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	if d.DepthLeft() <= 0 {
		return d.TooDeep()
	}
	if at, expected := readSimple(&d.Slab, b, at, m, base, m.first); at < len(b) {
		if err := readRest(d, b, at, m, base, expected, in); err != nil {
			return err
		}
	}
	if m.bookkeeping {
		return d.EndStruct(m.typ)
	}
	return nil
}

// readRest reads members, the first of which readSimple has declined. MaxDepth must
// have room for the struct.
func readRest(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, expected *field, in layout.Tag) (err error) {
	d.Enter()
	for at < len(b) {
		tag, f, start := layout.Tag(b[at]), expected, at+1+len(expected.key)
		if tag == layout.TypeHeader || !f.hasKeyAt(b, at+1) {
			if f, start, err = m.find(d, b, at, expected, base, in); err != nil {
				return err
			} else if f == nil {
				at, expected = readSimple(&d.Slab, b, start, m, base, expected)
				continue
			}
		}
		p := unsafe.Add(base, f.offset)
		end, isBody := layout.Body(b, start)
		switch usual := tag == f.tag; {
		case usual && isBody && f.op == opSlice:
			err = readElements(d, b[:end], start+4, f.typ, p)
		case usual && isBody && f.op == opStruct:
			err = readFields(d, b[:end], start+4, f.message, p, tag)
		case usual && isBody && f.op == opStructPointer:
			if p, err = d.Pointee(f.typ, p); err == nil {
				err = readFields(d, b[:end], start+4, f.message, p, tag)
			}
		case usual && f.op == opString:
			var s string
			s, end, err = readText(d, b, start)
			err = plan.Store(s, err).At(p)
		case in == layout.TypeHeader && !m.fileHeader && isClassName(d, b, at) && !takesText(f.typ):
			d.Saw(m.typ, f.Field)
			end, err = skip(b, start, tag)
		default:
			end, err = m.readField(d, b, start, tag, f, base)
		}
		if err != nil {
			return plan.InField(err, f.Field, at)
		}
		if at = end; at < len(b) {
			at, expected = readSimple(&d.Slab, b, at, m, base, f.next)
		}
	}
	d.Leave()
	return nil
}

// readField reads a field of any sort.
func (m *message) readField(d *plan.Decoder, b []byte, at int, tag layout.Tag, f *field, base unsafe.Pointer) (int, error) {
	if f.badName && d.ValidateUTF8 {
		return 0, plan.ErrInvalidUTF8
	}
	d.Saw(m.typ, f.Field)
	p, err := d.Field(f.Field, base)
	if err != nil {
		return 0, err
	}
	return readValue(d, b, at, tag, f.typ, p)
}

func skip(b []byte, at int, tag layout.Tag) (int, error) {
	end, err := layout.Skip(b, at, tag)
	return end, inside(err)
}

// readValue reads a payload into a value of any type.
func readValue(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if err := tag.Check(); err != nil {
		return 0, err
	}
	if tag == layout.TypeNull {
		return at, storeNull(d, t, p)
	}
	switch t.Kind {
	case schema.Bool:
		if tag.Type() == layout.TypeBool {
			*(*bool)(p) = tag.Low() != 0
			return at, nil
		}
	case schema.String, schema.Bytes, schema.ByteArray, schema.Binary, schema.Text:
		if tag == payloadType(t) {
			start, end, err := layout.Str(b, at)
			if err != nil {
				return 0, inside(err)
			}
			return end, d.StorePayload(t, p, start, end)
		}
	case schema.Time:
		return readTime(d, b, at, tag, t, p)
	case schema.Duration:
		return readDuration(b, at, tag, t, p)
	case schema.Special:
		if tag.Type() == t.Compiled.(layout.Tag) {
			return readSpecial(d, b, at, tag, p)
		}
	case schema.Struct, schema.Slice, schema.Array, schema.Map, schema.Raw:
		if tag.IsContainer() {
			start, end, err := layout.Contents(b, at, tag)
			if err != nil {
				return 0, inside(err)
			}
			return end, readContainer(d, b[:end], start, tag, t, p)
		}
	case schema.Pointer, schema.Interface, schema.Converted:
		return readIndirect(d, b, at, tag, t, p)
	default:
		return readNumber(b, at, tag, t, p)
	}
	return 0, refuse(b, at, tag, t)
}

// refuse is the error for a payload that cannot be read into a t. One that could not
// be read into anything is malformed rather than a mismatch.
func refuse(b []byte, at int, tag layout.Tag, t *plan.Type) error {
	if _, err := skip(b, at, tag); err != nil {
		return err
	}
	return mismatch(tag, t)
}

// readContainer reads the members of a container with the given Tag.
func readContainer(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) error {
	isArray := tag == layout.TypeArray
	switch t.Kind {
	case schema.Struct:
		if m := t.Compiled.(*message); m.items == nil && !isArray {
			return readFields(d, b, at, m, p, tag)
		} else if m.items != nil && isArray {
			return readItems(d, b, at, m, p)
		}
	case schema.Map:
		if t.Compiled.(keyForm).reads(tag) {
			return readEntries(d, b, at, t, p, tag)
		}
	case schema.Raw:
		return readRaw(d, b, at, tag, (*[]byte)(p))
	default:
		if isArray {
			return readElements(d, b, at, t, p)
		}
	}
	return mismatch(tag, t)
}

// readIndirect reads a payload that is not NULL through pointers, interfaces and
// conversions.
func readIndirect(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (end int, err error) {
	for steps := 0; t.Kind.IsIndirect(); steps++ {
		if steps > d.MaxDepth {
			return 0, d.TooDeep()
		}
		switch t.Kind {
		case schema.Converted:
			err = d.Convert(t, p, func(carrier unsafe.Pointer) (err error) {
				end, err = readValue(d, b, at, tag, t.Elem, carrier)
				return err
			})
			return end, err
		case schema.Pointer:
			if p, err = d.Pointee(t, p); err != nil {
				return 0, err
			}
			t = t.Elem
		default:
			if end, done, err := readClass(d, b, at, tag, t, p); done || err != nil {
				return end, err
			}
			held, target, err := d.Held(t, p)
			switch {
			case err != nil:
				return 0, err
			case target != nil:
				t, p = held, target
			case t.IsAny():
				return readAny(d, b, at, tag, t, (*any)(p))
			default:
				return 0, fault.EmptyInterface(
					"the bytes name no registered class to put in %v; use Register", t.Go)
			}
		}
	}
	return readValue(d, b, at, tag, t, p)
}
