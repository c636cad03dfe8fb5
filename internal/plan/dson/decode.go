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

// inContainer is for an error, or nil, that the layout gave for a part of a container.
// The member's own offset is added further up.
func inContainer(err error) error {
	if err == nil {
		return nil
	}
	return fault.InContainer(err, fault.NoOffset)
}

// mismatch is the error for a member that cannot be read into a t.
func mismatch(tag layout.Tag, t *plan.Type) error { return plan.Mismatch(tag.String(), t) }

func skip(b []byte, at int, tag layout.Tag) (int, error) {
	end, err := layout.Skip(b, at, tag)
	return end, inContainer(err)
}

// readValue reads a payload into a value of any type.
func readValue(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if err := tag.Check(); err != nil {
		return 0, err
	}
	if d.AsJSON {
		return readJSON(d, b, at, tag, t, p)
	}
	if tag == layout.TypeNull {
		return at, storeNull(d, t, p)
	}
	switch t.Kind {
	case schema.Bool:
		if tag.Type() == layout.TypeBool {
			*(*bool)(p) = tag != layout.TypeBool
			return at, nil
		}
	case schema.String, schema.Bytes, schema.ByteArray, schema.Binary, schema.Text:
		if tag == payloadType(t) {
			start, end, err := layout.Str(b, at)
			if err != nil {
				return 0, inContainer(err)
			}
			return end, d.StorePayload(t, p, start, end)
		}
	case schema.Time:
		return readTime(d, b, at, tag, t, p)
	case schema.Duration:
		return readDuration(b, at, tag, t, p)
	case schema.Special:
		if value, ok := t.Compiled.(gobValue); ok {
			return value.read(d, b, at, tag, t, p)
		}
		if tag.Type() == t.Compiled.(layout.Tag) {
			return readSpecial(d, b, at, tag, p)
		}
	case schema.Struct, schema.Slice, schema.Array, schema.Map, schema.Raw:
		if tag.IsContainer() {
			start, end, err := layout.Contents(b, at, tag)
			if err != nil {
				return 0, inContainer(err)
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
		if into := (target{message: t.Compiled.(*message), d: d, base: p, in: tag}); into.items == nil && !isArray {
			return into.readFields(b, at)
		} else if into.items != nil && isArray {
			return into.readItems(b, at)
		}
	case schema.Map:
		if t.Compiled.(keyForm).reads(tag) {
			return readEntries(d, b, at, t, p, tag)
		}
	case schema.Raw:
		return readRaw(d, b, at, tag, (*[]byte)(p))
	default:
		if isArray {
			return readElements(d, b, at, t.Compiled.(*list), p)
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
			held, pointee, err := d.Held(t, p)
			switch {
			case err != nil:
				return 0, err
			case pointee != nil:
				t, p = held, pointee
			case t.IsAny():
				v, end, err := readAny(d, b, at, tag, t)
				return end, plan.Store(v, err).At(p)
			default:
				return 0, fault.EmptyInterface(
					"the bytes name no registered class to put in %v; use Register", t.Go)
			}
		}
	}
	return readValue(d, b, at, tag, t, p)
}
