package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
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
	return plan.Inside(err, plan.NoOffset)
}

// mismatch is the error for a member that cannot be read into a t.
func mismatch(tag layout.Tag, t *plan.Type) error { return plan.Mismatch(tag.String(), t) }

// readFields reads members into the struct at base. in is the container's Tag.
//
// Each op takes the spellings that are usual for its field, and leaves all others,
// with every error, to readField.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, in layout.Tag) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	if m.bookkeeping {
		d.BeginStruct(m.typ, base)
	}
	for expected := m.first; uint(at) < uint(len(b)); {
		tag, start := layout.Tag(b[at]), at+2
		var f *field
		if tag != layout.TypeHeader && uint(at+1) < uint(len(b)) {
			if f = m.byByte[b[at+1]]; f == nil && expected.hasKeyAt(b, at+1) {
				f, start = expected, at+1+len(expected.key)
			}
		}
		if f == nil {
			if f, start, err = m.find(d, b, at, expected, base, in); err != nil {
				return err
			} else if f == nil {
				at = start
				continue
			}
		}
		expected = f.next
		p := unsafe.Add(base, f.offset)
		switch f.op {
		case opBool:
			if tag|1 == layout.TypeBool|1 {
				*(*bool)(p), at = tag&1 != 0, start
				continue
			}
		case opVarint:
			var v uint64
			var end int
			if uint(start) < uint(len(b)) && b[start] < 0x80 {
				v, end = uint64(b[start]), start+1
			} else if word, size := varintWord(b, start); size <= 8 {
				v, end = septet.Gather(word), start+size
			} else {
				v, end = peekVarint(b, start)
			}
			if tag == f.tag && end <= len(b) && f.overflow(v) == 0 {
				if at = end; f.excess == 0 {
					*(*uint64)(p) = v
				} else {
					*(*uint32)(p) = uint32(v)
				}
				continue
			}
		case opInteger:
			if tag == f.tag {
				if end, err := readInteger(b, start, tag, f.typ, p); err == nil {
					at = end
					continue
				}
			}
		case opFloat32:
			if v, end, ok := layout.ShortFloat(b, start, tag); ok {
				*(*float32)(p), at = v, end
				continue
			}
		case opFloat64:
			if v, end, ok := layout.ShortDouble(b, start, tag); ok {
				*(*float64)(p), at = v, end
				continue
			}
		case opString:
			if end, ok := layout.ShortStr(b, start); ok && tag == layout.TypeString {
				s, ok := d.Cut(start+1, end)
				if !ok {
					if s, err = d.String(start+1, end); err != nil {
						return plan.InField(err, f.Field, at)
					}
				}
				*(*string)(p), at = s, end
				continue
			}
		case opStruct, opStructPointer:
			if end, ok := layout.Body(b, start); ok && tag == layout.TypeObject {
				if f.op == opStructPointer {
					if p, err = d.Pointee(f.typ, p); err != nil {
						return plan.InField(err, f.Field, at)
					}
				}
				if err = readFields(d, b[:end], start+4, f.message, p, layout.TypeObject); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
			if tag == layout.TypeNull && f.op == opStructPointer {
				*(*unsafe.Pointer)(p), at = nil, start
				continue
			}
		case opSlice:
			if end, ok := layout.Body(b, start); ok && tag == layout.TypeArray {
				if err = readElements(d, b[:end], start+4, f.typ, p); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
			if tag == layout.TypeNull {
				*(*reflectx.Slice)(p), at = nil, start
				continue
			}
		}
		if in == layout.TypeHeader && !m.fileHeader && isClassName(d, b, at) && !takesText(f.typ) {
			d.Saw(m.typ, f.Field)
			start, err = skip(b, start, tag)
		} else {
			start, err = m.readField(d, b, start, tag, f, base)
		}
		if err != nil {
			return plan.InField(err, f.Field, at)
		}
		at = start
	}
	d.Leave()
	if m.bookkeeping {
		return d.EndStruct(m.typ)
	}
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
		storeNull(t, p)
		return at, nil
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
		if tag.Type() == t.Layout.(layout.Tag) {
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
		if m := t.Layout.(*message); m.items == nil && !isArray {
			return readFields(d, b, at, m, p, tag)
		} else if m.items != nil && isArray {
			return readItems(d, b, at, m, p)
		}
	case schema.Map:
		if t.Layout.(keyForm).reads(tag) {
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
				return 0, plan.Errorf(plan.ErrMismatch,
					"the bytes name no registered class to put in %v; use Register, or store a pointer in it first", t.Go)
			}
		}
	}
	return readValue(d, b, at, tag, t, p)
}
