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
	var keyBytes plan.KeyBytes
	if t.Key.Kind != schema.String && !isFixed(t.Key) {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return appendSortKey(e, n, dst, t.Key, key) }
	}
	entries, err := e.EntriesByBytes(t, p, keyBytes)
	if err != nil {
		return 0, err
	}
	m, count := t.Compiled.(*table), entries.Len()
	allStrings := t.Key.Kind == schema.String && t.Elem.Kind == schema.String && !e.ValidateUTF8
	for i := count - 1; i >= 0; i-- {
		key, value := entries.At(i)
		if allStrings {
			if k, v := *(*string)(key), *(*string)(value); len(k) <= shortString && len(v) <= shortString {
				n = putShortString(putShortString(e.Reserve(n, 2*(shortString+1)), v), k).Count()
				continue
			}
		}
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
	entries, err := d.OpenMap(t, p, count)
	if err != nil {
		return err
	}
	for range count {
		key, value := entries.Pending()
		valueAt, err := m.key.read(d, b, first, at, key)
		if err != nil {
			return plan.InKey(err, t, at)
		}
		if at, err = m.value.read(d, b, first, valueAt, value); err != nil {
			return plan.InEntry(err, t, key, valueAt)
		}
		if err := entries.Insert(p); err != nil {
			return err
		}
	}
	if at < len(b) {
		return fault.At(errLeftOver, at)
	}
	entries.Release()
	d.Leave()
	return nil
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
