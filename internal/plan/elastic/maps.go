package elastic

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// putEntries writes the map at p as the records of a field.
func putEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, number int, s style) (int, error) {
	if t.MapLen(p) == 0 {
		return n, nil
	}
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) {
			return appendKeyPayload(e, n, dst, t.Key, key, s.ofKeys())
		}
	}
	entries, err := e.Entries(t, p, keyBytes)
	if err != nil {
		return 0, err
	}
	allText := holdsText(t) && !e.ValidateUTF8
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		start := n
		if allText {
			if n = putShortEntry(e, n, *(*string)(key), *(*string)(value), number); n > start {
				continue
			}
		}
		if n, err = putPart(e, n, t.Elem, value, fieldValue, s.ofValues()); err == nil {
			n, err = putPart(e, n, t.Key, key, fieldKey, s.ofKeys())
		}
		if err != nil {
			return 0, plan.InEntry(err, t, key, 0)
		}
		n = putLen(e, n, number, n-start)
	}
	entries.Release()
	e.Leave()
	return n, nil
}

func holdsText(t *plan.Type) bool { return t.Key.Kind == schema.String && t.Elem.Kind == schema.String }

// putShortEntry writes an entry whose three headers take two bytes each, or else nothing.
func putShortEntry(e *plan.Encoder, n int, key, value string, number int) int {
	const header = 2
	c, tag, size := e.Cursor(n), layout.MakeTag(number, layout.Len), header+len(key)+header+len(value)
	if key == "" || value == "" || uint(size)|uint(tag) >= 0x80 || c.Left < size {
		return n
	}
	c.PutString(value)
	c.Left -= len(value)
	layout.PutShortHeader(c.Window(), layout.MakeTag(fieldValue, layout.Len), uint64(len(value)))
	c.Left -= header
	c.PutString(key)
	c.Left -= len(key)
	layout.PutShortHeader(c.Window(), layout.MakeTag(fieldKey, layout.Len), uint64(len(key)))
	c.Left -= header
	layout.PutShortHeader(c.Window(), tag, uint64(size))
	return n + size + header
}

// putPart is putElement with short cuts for what maps are full of.
func putPart(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, number int, s style) (int, error) {
	switch {
	case t.Kind == schema.String && !e.ValidateUTF8:
		text := *(*string)(p)
		n = e.PutString(n, text)
		return n + layout.PutHeader(e.Window(n), layout.MakeTag(number, layout.Len), uint64(len(text))), nil
	case isNumeric(t):
		return putNumber(e, n, t, p, number, s)
	}
	return putElement(e, n, t, p, number, s)
}

// appendKeyPayload appends the payload of a key's record, using the output as scratch.
func appendKeyPayload(e *plan.Encoder, n int, dst []byte, t *plan.Type, key unsafe.Pointer, s style) ([]byte, error) {
	end, err := putElement(e, n, t, key, fieldKey, s)
	if err != nil {
		return nil, err
	}
	at := len(dst)
	if dst, err = e.Rewind(dst, n, end); err != nil {
		return nil, err
	}
	_, start, _, err := layout.Record(dst, at)
	return slices.Delete(dst, at, start), err
}

// readEntries adds r, and the entries that follow it directly, to the map at p.
// It returns where it stopped.
func readEntries(d *plan.Decoder, b []byte, r record, t *plan.Type, p unsafe.Pointer, s style) (int, error) {
	if r.tag.Type() != layout.Len {
		return 0, mismatch(r.tag.Type(), t)
	}
	if !d.Enter() {
		return 0, d.TooDeep()
	}
	at, count := r.at, countRun(b, r.at, r.tag)
	entries, err := d.OpenMap(t, p, count)
	if err != nil {
		return 0, err
	}
	allText := holdsText(t)
	for range count {
		key, value := entries.Pending()
		start, end, ok := layout.ShortLen(b, at, r.tag)
		if !ok {
			start, end = payloadOf(b, at)
		}
		if !allText || !cutEntry(d, b[:end], start, (*string)(key), (*string)(value)) {
			err = readEntry(d, b[:end], start, t, key, value, s)
		}
		if err == nil {
			err = entries.Insert(p)
		}
		if err != nil {
			return 0, fault.At(err, at)
		}
		at = end
	}
	entries.Release()
	d.Leave()
	return at, nil
}

// cutEntry reads an entry of two short strings in the usual order, or declines.
func cutEntry(d *plan.Decoder, b []byte, at int, key, value *string) bool {
	keyStart, keyEnd, keyOK := layout.ShortLen(b, at, layout.MakeTag(fieldKey, layout.Len))
	start, end, ok := layout.ShortLen(b, keyEnd, layout.MakeTag(fieldValue, layout.Len))
	if !keyOK || !ok || end != len(b) {
		return false
	}
	both, ok := d.Cut(keyStart, end)
	if ok {
		*key, *value = both[:keyEnd-keyStart], both[start-keyStart:]
	}
	return ok
}

// readEntry reads the body b[at:] into a zero key and value of map type t.
func readEntry(d *plan.Decoder, b []byte, at int, t *plan.Type, key, value unsafe.Pointer, s style) error {
	keyHistory, valueHistory := fresh, fresh
	for at < len(b) {
		r, err := readRecord(d, b, at)
		switch r.tag.Field() {
		case fieldKey:
			if err == nil {
				err = readElement(d, b, r, t.Key, key, s.ofKeys(), keyHistory)
			}
			if keyHistory = again; err != nil {
				return plan.InKey(err, t, at)
			}
		case fieldValue:
			if err == nil {
				err = readElement(d, b, r, t.Elem, value, s.ofValues(), valueHistory)
			}
			if valueHistory = again; err != nil {
				return inValue(d, err, b, r, t, key, s)
			}
		default:
			if err == nil {
				err = plan.HandleUnknown(d, t, nil, r.tag.Field(), at, r.end)
			}
			if err != nil {
				return err
			}
		}
		at = r.end
	}
	if keyHistory == fresh {
		if err := readMissing(d, b, t.Key, key); err != nil {
			return plan.InKey(err, t, fault.NoOffset)
		}
	}
	if valueHistory == fresh {
		if err := readMissing(d, b, t.Elem, value); err != nil {
			return plan.InEntry(err, t, key, fault.NoOffset)
		}
	}
	return nil
}

// inValue locates an error in r, the value of an entry, whose key may be still to come.
func inValue(d *plan.Decoder, err error, b []byte, r record, t *plan.Type, key unsafe.Pointer, s style) error {
	keyErr := eachOfField(d, b, r.at, fieldKey, func(r record) (int, error) {
		return r.end, readElement(d, b, r, t.Key, key, s.ofKeys(), again)
	})
	if keyErr != nil {
		return fault.InStep(err, "[?]", t.Elem.Go, r.at)
	}
	return plan.InEntry(err, t, key, r.at)
}

// readMissing reads a record that holds 0 or no bytes into the zero value at p.
func readMissing(d *plan.Decoder, b []byte, t *plan.Type, p unsafe.Pointer) error {
	switch {
	case isNumeric(t):
		return nil
	case t.Kind == schema.Converted:
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return readMissing(d, b, t.Elem, carrier) })
	}
	return readElement(d, b, record{layout.MakeTag(fieldValue, layout.Len), len(b), len(b), len(b)}, t, p, plain, fresh)
}
