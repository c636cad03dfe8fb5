package y3

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/y3"
)

// putEntries writes the map at p as a run of nodes.
func putEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) (int, error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	if t.IsStringMap() && !e.ValidateUTF8 {
		end, err := putStringPairs(e, n, t, e.StringPairs(*(*map[string]string)(p)))
		e.Leave()
		return end, err
	}
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return appendKeyValue(e, n, dst, t.Key, key, s) }
	}
	entries, err := e.Entries(t, p, keyBytes)
	if err != nil {
		return 0, err
	}
	tables := t.Compiled.(*bySign[entry]).spelled(s)
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		start := n
		if n, err = putRows(e, e.Config, e.Cursor(n), &tables.value, value, 1, nil); err == nil {
			n, err = putRows(e, e.Config, e.Cursor(n), &tables.key, key, 1, nil)
		}
		if err == nil {
			n, err = putHeader(e, n, layout.Node, n-start)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	e.Leave()
	return n, nil
}

// putStringPairs writes the entries of a map of strings.
func putStringPairs(e *plan.Encoder, n int, t *plan.Type, pairs []plan.Pair[string]) (int, error) {
	for i := len(pairs) - 1; i >= 0; i-- {
		key, value, start := pairs[i].Key, pairs[i].Value, n
		if len(key) <= shortLength && len(value) <= shortLength {
			c := e.Reserve(n, 2*(shortLength+2))
			c = putShortString(putShortString(c, seqValue, value), seqKey, key)
			n = c.Count()
			n += layout.PutHeader(c.Window(), layout.Node, n-start)
			continue
		}
		var err error
		if n, err = putHeader(e, e.PutString(n, value), seqValue, len(value)); err == nil {
			n, err = putHeader(e, e.PutString(n, key), seqKey, len(key))
		}
		if err == nil {
			n, err = putHeader(e, n, layout.Node, n-start)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, unsafe.Pointer(&pairs[i].Key), 0)
		}
	}
	return n, nil
}

func putShortString(c output.Cursor, tag layout.Tag, s string) output.Cursor {
	if s != "" {
		c.PutString(s)
	}
	c.Left -= len(s)
	c.Left -= putShortHeader(c.Window(), tag, len(s))
	return c
}

// appendKeyValue appends the Value of a key's packet, using the output as scratch.
func appendKeyValue(e *plan.Encoder, n int, dst []byte, t *plan.Type, key unsafe.Pointer, s layout.Spelling) ([]byte, error) {
	end, err := putValue(e, n, t, key, seqKey, s)
	if err != nil || end == n {
		return dst, err
	}
	packet := len(dst)
	if dst, err = e.Rewind(dst, n, end); err != nil {
		return nil, err
	}
	_, start, _, err := layout.Header(dst, packet)
	return slices.Delete(dst, packet, start), err
}

// readEntries adds the entries of b[at:] to the map at p.
func readEntries(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	count, err := countPackets(b, at)
	if err != nil {
		return err
	}
	if err := d.MakeMap(t, p, count); err != nil {
		return err
	}
	if t.IsStringMap() {
		at = readStringPairs(d, b, at, *(*map[string]string)(p))
	}
	if at == len(b) {
		d.Leave()
		return nil
	}
	entries, err := d.NewEntry(t)
	if err != nil {
		return err
	}
	tables := t.Compiled.(*bySign[entry]).spelled(s)
	for at < len(b) {
		key, value := entries.Pending()
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok {
			tag, start, end, _ = layout.Packet(b, at) // countPackets has checked it.
		}
		if kind := tag.Kind(end - start); kind != layout.Node && kind != layout.Null {
			err = mismatch(kind, t)
		} else {
			err = readEntry(d, b[:end], start, tables, key, value)
		}
		if err == nil {
			err = entries.Insert(p)
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = end
	}
	entries.Release()
	d.Leave()
	return nil
}

// readStringPairs adds entries to a map of strings for as long as each is a key and then a
// value. It returns where it stopped.
func readStringPairs(d *plan.Decoder, b []byte, at int, m map[string]string) int {
	for at < len(b) {
		tag, start, end, ok := layout.ShortPacket(b, at)
		keyTag, keyStart, keyEnd, keyOK := layout.ShortPacket(b, start)
		valueTag, valueStart, valueEnd, valueOK := layout.ShortPacket(b, keyEnd)
		if !ok || !keyOK || !valueOK || tag != layout.Node || keyTag != seqKey || valueTag != seqValue || valueEnd != end {
			break
		}
		key, keyOK := d.Cut(keyStart, keyEnd)
		value, valueOK := d.Cut(valueStart, end)
		if !keyOK || !valueOK {
			var err error
			if key, err = d.String(keyStart, keyEnd); err == nil {
				value, err = d.String(valueStart, end)
			}
			if err != nil {
				break // The general code meets the error again, and gives it a path.
			}
		}
		m[key], at = value, end
	}
	return at
}

// readEntry reads the packets of b[at:] into the key and the value of one entry.
func readEntry(d *plan.Decoder, b []byte, at int, tables *entry, key, value unsafe.Pointer) (err error) {
	t := tables.key.typ
	for hasKey := false; at < len(b); {
		tag, _, end, ok := layout.ShortPacket(b, at)
		if !ok {
			if tag, _, end, err = layout.Packet(b, at); err != nil {
				return fault.InContainer(err, at)
			}
		}
		switch tag.Seq() {
		case seqKey:
			hasKey = true
			if err = readTable(d, b[:end], at, &tables.key, key); err != nil {
				return plan.InKey(err, t, at)
			}
		case seqValue:
			switch err = readTable(d, b[:end], at, &tables.value, value); {
			case err != nil && hasKey:
				return plan.InEntry(err, t, key, at)
			case err != nil:
				return fault.InStep(err, "[?]", t.Elem.Go, at)
			}
		default:
			if err = plan.HandleUnknown(d, t, nil, tag.Seq(), at, end); err != nil {
				return err
			}
		}
		at = end
	}
	return nil
}
