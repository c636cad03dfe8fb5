package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// A target is a value that is being read, and the style that its field gives it.
type target struct {
	typ   *plan.Type
	p     unsafe.Pointer
	style style
}

// readValue reads r, a record of the body b, into a field of any type. It may go
// on to the same field's next records, and returns where it stopped.
func readValue(d *plan.Decoder, b []byte, r record, t *plan.Type, p unsafe.Pointer, s style, h history) (int, error) {
	if t.Kind.IsIndirect() {
		var viaInterface bool
		var err error
		if t, p, viaInterface, err = d.Target(t, p); err != nil {
			return 0, err
		}
		s = s.past(viaInterface)
	}
	switch t.Kind {
	case schema.Slice:
		return readSlice(d, b, r.at, r.tag, t, p, s, h)
	case schema.Map:
		return readEntries(d, b, r, t, p, s)
	case schema.Array, schema.Converted:
		// These cannot be resumed, so their first record fetches all the others.
		switch {
		case h&repeated != 0:
			return r.end, nil
		case t.Kind == schema.Array:
			return r.end, readArray(d, b, r, t, p, s)
		}
		return r.end, readConverted(d, b, r, t, p, s)
	}
	return r.end, readSingle(d, b, r, t, p, s, h)
}

func readConverted(d *plan.Decoder, b []byte, first record, t *plan.Type, p unsafe.Pointer, s style) error {
	return d.Convert(t, p, func(carrier unsafe.Pointer) error {
		h := fresh
		return eachOfField(d, b, first.at, first.tag.Field(), func(r record) (int, error) {
			next, err := readValue(d, b, r, t.Elem, carrier, s, h)
			h = repeated
			return next, err
		})
	})
}

// readElement reads r into an element of a list, or a key or value of a map.
func readElement(d *plan.Decoder, b []byte, r record, t *plan.Type, p unsafe.Pointer, s style, h history) (err error) {
	switch t.Kind {
	case schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return readElement(d, b, r, t.Elem, carrier, s, fresh) })
	case schema.Pointer, schema.Interface, schema.Raw:
		if r.tag.Type() == layout.Len && string(b[r.start:r.end]) == layout.NilMarker {
			t.Clear(p)
			return nil
		}
	}
	switch {
	case t.Kind != schema.Pointer && !isRepeated(t):
		return readSingle(d, b, r, t, p, s, h)
	case r.tag.Type() != layout.Len:
		return mismatch(r.tag.Type(), t)
	case t.Kind == schema.Pointer:
		if p, err = d.Pointee(t, p); err != nil {
			return err
		}
		if t = t.Elem; isMessage(t.Carrier()) {
			return readElement(d, b, r, t, p, s, h)
		}
	}
	return readBox(d, b[:r.end], r.start, t, p, s, h)
}

// readBox reads field 1 of the body b[at:] into the value at p, which is no struct.
func readBox(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer, s style, h history) error {
	for h = h.inside(); at < len(b); {
		next, found, err := readBoxRecord(d, b, at, target{typ: t, p: p, style: s}, h)
		if err != nil {
			return err
		}
		if at = next; found {
			h |= repeated
		}
	}
	return nil
}

// readBoxRecord reads the record of a box at b[at:], and maybe more of the same field. It
// returns where it stopped, and whether the field was the box's own.
func readBoxRecord(d *plan.Decoder, b []byte, at int, to target, h history) (next int, found bool, err error) {
	r, err := readRecord(d, b, at)
	if err != nil {
		return 0, false, err
	}
	if found = r.tag.Field() == fieldBoxed; found {
		next, err = readValue(d, b, r, to.typ, to.p, to.style, h)
	} else {
		next, err = r.end, plan.HandleUnknown(d, to.typ, nil, r.tag.Field(), at, r.end)
	}
	if err != nil {
		return 0, false, fault.At(err, at)
	}
	return next, found, nil
}

// readSingle reads r into a value that takes one record, and is not a pointer.
func readSingle(d *plan.Decoder, b []byte, r record, t *plan.Type, p unsafe.Pointer, s style, h history) error {
	switch wireType := r.tag.Type(); {
	case t.Kind == schema.Interface:
		return plan.EmptyInterface(t)
	case wireType != s.wireType(t):
		return mismatch(wireType, t)
	case wireType != layout.Len:
		return storeNumber(t, p, layout.Number(b[r.start:], wireType), s)
	case t.Kind == schema.Struct:
		return readStruct(d, b[:r.end], r.start, t.Compiled.(*message), p, h)
	case t.Kind == schema.Time || t.Kind == schema.Duration:
		return readTime(d, b[:r.end], r.start, t, p)
	case t.Kind == schema.Raw && h != fresh && !t.IsNil(p):
		return mergeRaw(d, (*[]byte)(p), b[r.start:r.end])
	}
	return d.StorePayload(t, p, r.start, r.end)
}

// mergeRaw joins two bodies, which then decode as the two records would have.
func mergeRaw(d *plan.Decoder, raw *[]byte, body []byte) error {
	if size := len(*raw); len(body) > cap(*raw)-size {
		capacity := size + max(size, len(body))
		if err := d.Charge(capacity, 1); err != nil {
			return err
		}
		*raw = append(make([]byte, 0, capacity), *raw...)
	}
	*raw = append(*raw, body...)
	return nil
}
