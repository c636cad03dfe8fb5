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
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		start := n
		if n, err = putElement(e, n, t.Elem, value, fieldValue, s.ofValues()); err == nil {
			n, err = putElement(e, n, t.Key, key, fieldKey, s.ofKeys())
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
	for range count {
		key, value := entries.Pending()
		start, end := payloadOf(b, at)
		err = readEntry(d, b[:end], start, entry{typ: t, key: key, value: value, style: s})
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

// An entry is a key and a value of the map type typ that are being read.
type entry struct {
	typ        *plan.Type
	key, value unsafe.Pointer
	style      style
}

// readEntry reads the body b[at:] into a zero key and value.
func readEntry(d *plan.Decoder, b []byte, at int, to entry) error {
	t, key, value, s := to.typ, to.key, to.value, to.style
	keyHistory, valueHistory := fresh, fresh
	for at < len(b) {
		r, err := readRecord(d, b, at)
		switch r.tag.Field() {
		case fieldKey:
			if err == nil {
				err = readElement(d, b, r, t.Key, key, s.ofKeys(), keyHistory)
			}
			if keyHistory = repeated; err != nil {
				return plan.InKey(err, t, at)
			}
		case fieldValue:
			if err == nil {
				err = readElement(d, b, r, t.Elem, value, s.ofValues(), valueHistory)
			}
			if valueHistory = repeated; err != nil {
				return inValue(d, err, b, r, to)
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
func inValue(d *plan.Decoder, err error, b []byte, r record, to entry) error {
	t, key, s := to.typ, to.key, to.style
	keyErr := eachOfField(d, b, r.at, fieldKey, func(r record) (int, error) {
		return r.end, readElement(d, b, r, t.Key, key, s.ofKeys(), repeated)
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
	empty := record{tag: layout.MakeTag(fieldValue, layout.Len), at: len(b), start: len(b), end: len(b)}
	return readElement(d, b, empty, t, p, plain, fresh)
}
