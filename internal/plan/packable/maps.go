package packable

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// putMap writes the payload for the map at p.
func putMap(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	m := t.Compiled.(*table)
	if t.IsStringMap() {
		return m.putStringMap(e, n, t, *(*map[string]string)(p))
	}
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return appendSortKey(e, n, dst, t.Key, key) }
	}
	entries, err := e.EntriesByBytes(t, p, keyBytes)
	if err != nil {
		return 0, err
	}
	count := entries.Len()
	for i := count - 1; i >= 0; i-- {
		key, value := entries.At(i)
		if n, err = m.value.put(e, n, value); err == nil {
			n, err = m.key.put(e, n, key)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	e.Leave()
	return putCount(e, n, count)
}

// putStringMap is the rest of putMap for a map of strings.
func (m *table) putStringMap(e *plan.Encoder, n int, t *plan.Type, texts map[string]string) (_ int, err error) {
	pairs := e.StringPairs(texts)
	for i := len(pairs) - 1; i >= 0; i-- {
		pair := &pairs[i]
		if len(pair.Key)|len(pair.Value) <= maxShortString && !e.ValidateUTF8 {
			n = putShortString(putShortString(e.Reserve(n, 2*(maxShortString+1)), pair.Value), pair.Key).Count()
			continue
		}
		if n, err = m.value.put(e, n, unsafe.Pointer(&pair.Value)); err == nil {
			n, err = m.key.put(e, n, unsafe.Pointer(&pair.Key))
		}
		if err != nil {
			return 0, plan.InEntry(err, t, unsafe.Pointer(&pair.Key), 0)
		}
	}
	e.Leave()
	return putCount(e, n, len(pairs))
}

// appendSortKey appends the bytes by which a key sorts, using the output as scratch.
func appendSortKey(e *plan.Encoder, n int, dst []byte, t *plan.Type, key unsafe.Pointer) ([]byte, error) {
	t, key, _, err := e.Resolve(t, key)
	switch {
	case key == nil || err != nil:
		return dst, err
	case isFixed(t):
		return binary.BigEndian.AppendUint64(dst, rank(t, key)), nil
	case t.Kind == schema.String || t.Kind == schema.Text || t.Kind == schema.Binary:
		payload, err := e.Payload(t, key)
		return append(dst, payload...), err
	}
	end, err := putMessage(e, n, t, key)
	if err != nil {
		return nil, err
	}
	return e.Rewind(dst, n, end)
}

// rank maps a number or bool that a key was converted to, to a word that sorts as
// it does.
func rank(t *plan.Type, p unsafe.Pointer) uint64 {
	const signBit = 1 << 63
	v := loadFixed(t, p) << (64 - t.Bits())
	switch {
	case t.Kind.IsFloat() && v >= signBit:
		return ^v
	case t.Kind.IsFloat() || isSigned(t):
		return v ^ signBit
	}
	return v
}

// readMap adds the entries of the payload b[first:] to the map at p.
func readMap(d *plan.Decoder, b []byte, first int, t *plan.Type, p unsafe.Pointer) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	m := t.Compiled.(*table)
	count, at, err := layout.Count(b, first, m.key.minSize+m.value.minSize)
	if err != nil {
		return fault.InContainer(err, fault.NoOffset)
	}
	if tooCostlyToTrust(count, t.Key.Size+t.Elem.Size) {
		if err := m.checkCount(b, at, count); err != nil {
			return err
		}
	}
	if err := d.MakeMap(t, p, count); err != nil {
		return err
	}
	for t.IsStringMap() && count > 0 {
		keyStart, keyEnd, keyIsShort := layout.ShortString(b, at)
		start, end, isShort := layout.ShortString(b, keyEnd)
		key, keyIsCut := d.Cut(keyStart, keyEnd)
		value, isCut := d.Cut(start, end)
		if !keyIsShort || !isShort || !keyIsCut || !isCut {
			break
		}
		(*(*map[string]string)(p))[key], at, count = value, end, count-1
	}
	if count > 0 {
		if at, err = m.readEntries(d, b, first, at, count, p); err != nil {
			return err
		}
	}
	if at < len(b) {
		return fault.At(errLeftOver, at)
	}
	d.Leave()
	return nil
}

// readEntries adds the count entries at b[at:] to the map at p, and returns where they end.
func (m *table) readEntries(d *plan.Decoder, b []byte, first, at, count int, p unsafe.Pointer) (int, error) {
	entries, err := d.NewEntry(m.typ)
	if err != nil {
		return 0, err
	}
	for range count {
		key, value := entries.Pending()
		valueAt, err := m.key.read(d, b, first, at, key)
		if err != nil {
			return 0, plan.InKey(err, m.typ, at)
		}
		if at, err = m.value.read(d, b, first, valueAt, value); err != nil {
			return 0, plan.InEntry(err, m.typ, key, valueAt)
		}
		if err := entries.Insert(p); err != nil {
			return 0, err
		}
	}
	entries.Release()
	return at, nil
}

// checkCount hops over the count entries that b[at:] is said to hold.
func (m *table) checkCount(b []byte, at, count int) error {
	for range count {
		for _, el := range [...]*element{&m.key, &m.value} {
			_, end, _, err := el.find(b, at)
			if err != nil {
				return fault.InContainer(err, at)
			}
			at = end
		}
	}
	return nil
}
