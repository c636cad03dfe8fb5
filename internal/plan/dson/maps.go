package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// putEntries writes the members of the map at p, and returns the container's Tag.
func putEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (int, layout.Tag, error) {
	if !e.Enter() {
		return 0, 0, e.TooDeep()
	}
	form := t.Compiled.(keyForm).under(s)
	entries, spelled, err := sortedEntries(e, n, t, p, form)
	if err != nil {
		return 0, 0, err
	}
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		var tag layout.Tag
		switch t.Elem.Kind {
		case schema.String:
			n, tag, err = putText(e, n, *(*string)(value))
		case schema.Interface:
			n, tag, err = putInterface(e, n, t.Elem, value)
		default:
			n, tag, err = putValue(e, n, t.Elem, value, s)
		}
		switch {
		case err != nil:
		case form == stringKeys:
			n, err = putTaggedText(e, n, tag, *(*string)(key))
		case form == pairedKeys && t.Key.Kind == schema.String:
			e.Window(n)[15] = byte(tag)
			n, err = putTaggedText(e, n+1, layout.TypeString, *(*string)(key))
		case form == pairedKeys && spelled != nil:
			n = e.PutCopy(putTag(e, n, tag), spelled[key])
		case form == pairedKeys:
			n, err = putElement(e, putTag(e, n, tag), t.Key, key, 0)
		case form == numberKeys:
			n, err = putNumberKey(e, n, tag, *(*layout.FieldNumber)(key))
		default:
			n, err = putNameKey(e, n, tag, t.Key, key, spelled)
		}
		if err != nil {
			return 0, 0, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	e.Leave()
	if form == pairedKeys {
		return n, layout.TypeArray, nil
	}
	return n, layout.TypeObject, nil
}

// sortedEntries copies out a map. If it had to spell the keys to sort them, it also
// returns those bytes, by the key's address, so that no key is encoded twice.
func sortedEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, form keyForm) (_ *plan.Entries, spelled map[unsafe.Pointer][]byte, _ error) {
	var keyBytes plan.KeyBytes
	switch {
	case t.PlainKeys():
	case form == numberKeys:
		keyBytes = appendNumberRank
	default:
		keyBytes = func(dst []byte, key unsafe.Pointer) (_ []byte, err error) {
			start := len(dst)
			if form == pairedKeys {
				dst, err = appendElement(e, n, dst, t.Key, key)
			} else {
				dst, err = appendName(e, dst, t.Key, key)
			}
			if err != nil {
				return nil, err
			}
			if spelled == nil {
				spelled = map[unsafe.Pointer][]byte{}
			}
			spelled[key] = dst[start:]
			return dst, nil
		}
	}
	entries, err := e.Entries(t, p, keyBytes)
	return entries, spelled, err
}

// appendElement appends a member without a key, using the output as scratch.
func appendElement(e *plan.Encoder, n int, dst []byte, t *plan.Type, p unsafe.Pointer) ([]byte, error) {
	end, err := putElement(e, n, t, p, 0)
	if err != nil {
		return nil, err
	}
	return e.Rewind(dst, n, end)
}

var errOddPairs = fault.Errorf(fault.ErrMismatch, "an ARRAY read into a map must hold keys and values in turn, but its count is odd")

// readEntries adds the members of a container to the map at p. in is its Tag.
func readEntries(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer, in layout.Tag) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	form, keys := t.Compiled.(keyForm), formatOf(d.Config).keys
	if in == layout.TypeArray {
		form, keys = pairedKeys, layout.NoKeys
	}
	// The entries in front of a malformed member are read, as the last may be its key.
	count, reached, malformed := countMembers(b, at, keys)
	if form == pairedKeys {
		if count%2 != 0 && malformed == nil {
			return errOddPairs
		}
		count /= 2
	}
	entries, err := d.OpenMap(t, p, count)
	if err != nil {
		return err
	}
	for at < reached {
		key, value := entries.Pending()
		tag, start := layout.Tag(b[at]), 0
		switch {
		case tag == layout.TypeHeader && in == layout.TypeHeader:
			return fault.At(errNestedHeader, at)
		case tag == layout.TypeHeader:
			at = skipHeader(b, at)
			continue
		case in == layout.TypeHeader && isClassName(d, b, at) && !takesClassName(t):
			member, _ := layout.Next(b, at, keys) // countMembers has checked it
			at = member.End
			continue
		case form == pairedKeys:
			start, err = readElement(d, b, at+1, tag, t.Key, key)
		default:
			start, err = readKey(d, b, at+1, form, t.Key, key)
		}
		if err != nil {
			return plan.InKey(err, t, at)
		}
		entry := at
		if form == pairedKeys {
			for at = start; at < reached && layout.Tag(b[at]) == layout.TypeHeader; {
				at = skipHeader(b, at)
			}
			if at == reached { // which an even count rules out
				return plan.InEntry(malformed, t, key, at)
			}
			tag, start = layout.Tag(b[at]), at+1
		}
		if start, err = readElement(d, b, start, tag, t.Elem, value); err != nil {
			return plan.InEntry(err, t, key, at)
		}
		if err = entries.Insert(p); err != nil {
			return plan.InKey(err, t, entry)
		}
		at = start
	}
	if malformed != nil {
		if key, _ := entries.Pending(); hasKey(b, at, keys) {
			if _, err := readKey(d, b, at+1, form, t.Key, key); err == nil {
				return plan.InEntry(malformed, t, key, at)
			}
		}
		return fault.At(malformed, at)
	}
	entries.Release()
	d.Leave()
	return nil
}

// hasKey reports whether the member at b[at:] has a key, as far as its Tag tells.
func hasKey(b []byte, at int, keys layout.Keys) bool {
	tag := layout.Tag(b[at])
	return keys != layout.NoKeys && tag != layout.TypeHeader && tag.Check() == nil
}
