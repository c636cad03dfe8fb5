package y3

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/y3"
)

// putEntries writes the map at p as a run of nodes.
func putEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) (int, error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	var keyBytes plan.KeyBytes
	if !t.PlainKeys() {
		keyBytes = func(dst []byte, key unsafe.Pointer) ([]byte, error) { return appendKeyValue(e, n, dst, t.Key, key, s) }
	}
	entries, err := e.Entries(t, p, keyBytes)
	if err != nil {
		return 0, err
	}
	allStrings := t.Key.Kind == schema.String && t.Elem.Kind == schema.String && !e.ValidateUTF8
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		start := n
		if allStrings {
			if k, v := *(*string)(key), *(*string)(value); len(k) <= shortString && len(v) <= shortString {
				c := e.Reserve(n, 2*(shortString+2))
				c = putShortString(putShortString(c, seqValue, v), seqKey, k)
				n = c.Count()
				n += layout.PutHeader(c.Window(), layout.Node, n-start)
				continue
			}
		}
		if n, err = putItem(e, n, t.Elem, value, seqValue, s); err == nil {
			n, err = putItem(e, n, t.Key, key, seqKey, s)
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

func putShortString(c output.Cursor, tag layout.Tag, s string) output.Cursor {
	if s != "" {
		c.PutString(s)
	}
	c.Left -= len(s)
	c.Left -= layout.PutHeader(c.Window(), tag, len(s))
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
	entries, err := d.OpenMap(t, p, count)
	if err != nil {
		return err
	}
	allStrings := t.Key.Kind == schema.String && t.Elem.Kind == schema.String
	for at < len(b) {
		key, value := entries.Pending()
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok {
			tag, start, end = counted(b, at)
		}
		if kind := tag.Kind(end - start); kind != layout.Node && kind != layout.Null {
			err = mismatch(kind, t)
		} else if !allStrings || !cutEntry(d, b[:end], start, key, value) {
			err = readEntry(d, b[:end], start, t, key, value, s)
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

// cutEntry reads an entry of two short strings in the usual order, or declines.
func cutEntry(d *plan.Decoder, b []byte, at int, key, value unsafe.Pointer) bool {
	keyTag, keyStart, keyEnd, keyOK := layout.ShortPacket(b, at)
	tag, start, end, ok := layout.ShortPacket(b, keyEnd)
	return keyOK && ok && keyTag == seqKey && tag == seqValue && end == len(b) &&
		d.CutTo(key, keyStart, keyEnd) && d.CutTo(value, start, end)
}

func readEntry(d *plan.Decoder, b []byte, at int, t *plan.Type, key, value unsafe.Pointer, s layout.Spelling) (err error) {
	for hasKey := false; at < len(b); {
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok {
			if tag, start, end, err = layout.Packet(b, at); err != nil {
				return fault.InContainer(err, at)
			}
		}
		switch tag.Seq() {
		case seqKey:
			hasKey = true
			if err = readItem(d, b[:end], start, tag, t.Key, key, s); err != nil {
				return plan.InKey(err, t, at)
			}
		case seqValue:
			switch err = readItem(d, b[:end], start, tag, t.Elem, value, s); {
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
