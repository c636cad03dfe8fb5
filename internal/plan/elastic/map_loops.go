package elastic

import (
	"errors"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/elastic"
)

// The functions here are the compiled loops over the map at p, whose row is f. They work
// as those over lists do.

func putStringMap(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	if e.DepthLeft() < 1 || e.ValidateUTF8 {
		return putMap(e, n, f, p)
	}
	pairs := e.StringPairs(*(*map[string]string)(p))
	for i := len(pairs) - 1; i >= 0; i-- {
		if f.checksUTF8 && (!isUTF8(pairs[i].Key) || !isUTF8(pairs[i].Value)) {
			return 0, errDeclined
		}
		c := putText(e, e.Cursor(n), textTag, pairs[i].Value)
		n = f.putHeader(e, n, putText(e, c, textKeyTag, pairs[i].Key).Count())
	}
	return n, nil
}

func putMap(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	t := f.value
	if t.MapLen(p) == 0 {
		return n, nil
	}
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	entries, err := e.Entries(t, p, nil)
	if err != nil {
		return 0, err
	}
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		if f.holdsNaN32(value) {
			return 0, errDeclined
		}
		start := n
		if n, err = putFields(e, e.Cursor(n), f.table, value); err == nil {
			n, err = putFields(e, e.Cursor(n), f.keys, key)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, key, 0)
		}
		n = f.putHeader(e, start, n)
	}
	entries.Release()
	e.Leave()
	return n, nil
}

// splitEntry returns the end of the key's record, if the entry b[at:] is as Marshal writes
// it: that record, and then the value's.
func (f *field) splitEntry(b []byte, at int) (middle int, ok bool) {
	middle, ok = endOfRecord(b, at, f.keys.fields[0].tag)
	if !ok {
		return 0, false
	}
	end, ok := endOfRecord(b, middle, f.table.fields[0].tag)
	return middle, ok && end == len(b)
}

// endOfRecord returns the end of the record at b[at:], if that is good and has this Tag.
func endOfRecord(b []byte, at int, tag layout.Tag) (end int, ok bool) {
	if _, end, ok = layout.ShortLen(b, at, tag); ok && tag.Type() == layout.Len {
		return end, true
	}
	found, _, end, err := layout.Record(b, at)
	return end, err == nil && found == tag
}

func readStringMap(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer) (int, error) {
	if d.DepthLeft() < 1 {
		return at, nil
	}
	count := countRun(b, at, f.tag)
	if err := d.MakeMap(f.value, p, count); err != nil {
		return 0, err
	}
	for i := range count {
		start, end, ok := shortPayloadOf(b, at)
		if !ok {
			start, end = payloadOf(b, at)
		}
		// The header between the two strings is ASCII, so they can be checked as one.
		keyStart, keyEnd, keyOK := layout.ShortLen(b, start, layout.MakeTag(fieldKey, layout.Len))
		valueStart, valueEnd, ok := layout.ShortLen(b, keyEnd, layout.MakeTag(fieldValue, layout.Len))
		if !keyOK || !ok || valueEnd != end || f.checksUTF8 && !isUTF8(asString(b[keyStart:end])) {
			return readRestOfMap(d, b, at, f, p, count-i)
		}
		key, err := d.String(keyStart, keyEnd)
		if err != nil {
			return 0, plan.InKey(err, f.value, start)
		}
		value, err := d.String(valueStart, valueEnd)
		if err != nil {
			return 0, plan.InEntry(err, f.value, unsafe.Pointer(new(key)), keyEnd)
		}
		(*(*map[string]string)(p))[key] = value
		at = end
	}
	return at, nil
}

// readRestOfMap reads count entries for which MakeMap has already been called.
func readRestOfMap(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, count int) (int, error) {
	entries, err := d.OpenMap(f.value, p, 0)
	if err != nil {
		return 0, err
	}
	f.enter(d)
	for range count {
		start, end, ok := shortPayloadOf(b, at)
		if !ok {
			start, end = payloadOf(b, at)
		}
		if err = readPending(d, b[:end], start, f, entries); err == nil {
			err = entries.Insert(p)
		}
		if err != nil {
			if errors.Is(err, errDeclined) {
				break
			}
			return 0, fault.At(err, at)
		}
		at = end
	}
	entries.Release()
	f.leave(d)
	return at, nil
}

// readPending reads the entry b[at:] into the pending key and value.
func readPending(d *plan.Decoder, b []byte, at int, f *field, entries *plan.Entries) error {
	key, value := entries.Pending()
	middle, ok := f.splitEntry(b, at)
	if !ok && f.generated {
		return readPartialEntry(d, b, at, f, entries)
	}
	if !ok {
		return readEntry(d, b, at, entry{typ: f.value, key: key, value: value, style: f.style})
	}
	if err := readFields(d, b[:middle], at, f.keys, key, fresh); err != nil {
		return plan.InKey(err, f.value, at)
	}
	if err := readFields(d, b, middle, f.table, value, fresh); err != nil {
		return plan.InEntry(err, f.value, key, middle)
	}
	if f.holdsNaN32(value) {
		return errDeclined
	}
	return nil
}

func readMap(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer) (int, error) {
	if d.DepthLeft() < 1 {
		return at, nil
	}
	count := countRun(b, at, f.tag)
	if err := d.MakeMap(f.value, p, count); err != nil {
		return 0, err
	}
	return readRestOfMap(d, b, at, f, p, count)
}

// enter counts the level of a map, for which the caller has checked that there is room.
func (f *field) enter(d *plan.Decoder) {
	if f.isLevel {
		d.Enter()
	}
}

func (f *field) leave(d *plan.Decoder) {
	if f.isLevel {
		d.Leave()
	}
}
