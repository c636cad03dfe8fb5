package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// putEntries writes the members of the map at p, and returns the container's Tag.
func putEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (_ int, in layout.Tag, err error) {
	form := t.Compiled.(keyForm).under(s)
	// Map types whose keys and values have one layout can stand in for each other.
	switch in = form.container(); {
	case t.IsStringMap():
		n, err = putStringEntries(e, n, t, *(*map[string]string)(p), in)
	case t.Key.Shape == plan.ShapeString && t.Elem.Shape == plan.ShapeInterface && documentOf(e, t.Elem).direct:
		n, err = documentOf(e, t.Elem).putEntries(e, n, t, *(*map[string]any)(p), in)
	default:
		n, err = putOtherEntries(e, n, t, p, form, s)
	}
	if err == nil && e.InAny && form == pairedKeys {
		n = e.PutString(n, formatOf(e.Config).markFor(t))
	}
	return n, in, err
}

// putStringEntries writes m, which is of the map type t, as the members of a container
// with the Tag in.
func putStringEntries(e *plan.Encoder, n int, t *plan.Type, m map[string]string, in layout.Tag) (_ int, err error) {
	if e.DepthLeft() <= 0 {
		return 0, e.TooDeep()
	}
	pairs := e.StringPairs(m)
	for i := len(pairs) - 1; i >= 0; i-- {
		pair := &pairs[i]
		if n, err = putTaggedText(e, n, layout.TypeString, pair.Value); err == nil {
			if in == layout.TypeObject {
				n-- // The name takes the place of the value's Tag, which goes in front of it.
			}
			n, err = putTaggedText(e, n, layout.TypeString, pair.Key)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, unsafe.Pointer(&pair.Key), 0)
		}
	}
	return n, nil
}

func putOtherEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, form keyForm, s style) (int, error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	entries, spelled, err := sortedEntries(e, n, t, p, form)
	if err != nil {
		return 0, err
	}
	for i := entries.Len() - 1; i >= 0; i-- {
		key, value := entries.At(i)
		var tag layout.Tag
		n, tag, err = putValue(e, n, t.Elem, value, s)
		switch {
		case err != nil:
		case form == stringKeys:
			n, err = putTaggedText(e, n, tag, *(*string)(key))
		case form == pairedKeys && t.Key.Kind == schema.String:
			n, err = putTaggedText(e, putTag(e, n, tag), layout.TypeString, *(*string)(key))
		case form == pairedKeys && spelled != nil:
			n = e.PutCopy(putTag(e, n, tag), spelled[key])
		case form == pairedKeys:
			n, err = putElement(e, putTag(e, n, tag), t.Key, key)
		case form == numberKeys:
			n, err = putNumberKey(e, n, tag, *(*layout.FieldNumber)(key))
		default:
			n, err = putNameKey(e, n, tag, t.Key, key, spelled)
		}
		if err != nil {
			return 0, plan.InEntry(err, t, key, 0)
		}
	}
	entries.Release()
	e.Leave()
	return n, nil
}

// sortedEntries copies out a map. If it had to spell the keys to sort them, it also
// returns those bytes, by the key's address, so that no key is encoded twice.
func sortedEntries(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, form keyForm) (_ *plan.Entries, spelled map[unsafe.Pointer][]byte, _ error) {
	var keyBytes plan.KeyBytes
	switch {
	case t.PlainKeys() && (form == stringKeys || !e.AsJSON):
	case formatOf(e.Config).gob: // Gob does not sort, and allows keys that are written alike.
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
			if form == decimalKeys { // Spelling a number again costs less than keeping it.
				return dst, nil
			}
			if spelled == nil {
				spelled = map[unsafe.Pointer][]byte{}
			}
			spelled[key] = dst[start:]
			return dst, nil
		}
	}
	sorted := e.Entries
	if e.AsJSON { // It sorts integers as text.
		sorted = e.EntriesByBytes
	}
	entries, err := sorted(t, p, keyBytes)
	return entries, spelled, err
}

// appendElement appends a member without a key, using the output as scratch.
func appendElement(e *plan.Encoder, n int, dst []byte, t *plan.Type, p unsafe.Pointer) ([]byte, error) {
	end, err := putElement(e, n, t, p)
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
	if err := d.MakeMap(t, p, count); err != nil {
		return err
	}
	if malformed == nil && in != layout.TypeHeader && t.IsStringMap() {
		// Map types whose keys and values have one layout can stand in for each other.
		if at = readStringEntries(d, b, at, *(*map[string]string)(p), in); at == len(b) {
			d.Leave()
			return nil
		}
	}
	entries, err := d.NewEntry(t)
	if err != nil {
		return err
	}
	for at < reached {
		key, value := entries.Pending()
		tag, start := tagAt(b, at), 0
		switch {
		case tag == layout.TypeHeader && in == layout.TypeHeader:
			return fault.At(errNestedHeader, at)
		case tag == layout.TypeHeader:
			at = skipHeader(b, at)
			continue
		case in == layout.TypeHeader && isClassName(d, b, at) && !takesClassName(t):
			member, _ := layout.Next(b, at, keys) // countMembers has checked it.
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
			if at = skipHeaders(b[:reached], start); at == reached { // An even count rules this out.
				return plan.InEntry(malformed, t, key, at)
			}
			tag, start = tagAt(b, at), at+1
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

// readStringEntries adds entries of b[at:], which countMembers has checked, to m. It stops
// at the first that it cannot read as two strings, and returns where.
func readStringEntries(d *plan.Decoder, b []byte, at int, m map[string]string, in layout.Tag) int {
	for at < len(b) && tagAt(b, at) == layout.TypeString {
		key, end, err := readText(d, b, at+1)
		if err != nil {
			break
		}
		if in == layout.TypeArray {
			if tagAt(b, end) != layout.TypeString {
				break
			}
			end++
		}
		if _, short := strAt(b, end); short > len(b) { // Under AsJSON, a long length may be a mark.
			break
		}
		value, end, err := readText(d, b, end)
		if err != nil {
			break
		}
		m[key], at = value, end
	}
	return at
}

// hasKey reports whether the member at b[at:] has a key, as far as its Tag tells.
func hasKey(b []byte, at int, keys layout.Keys) bool {
	tag := tagAt(b, at)
	return keys != layout.NoKeys && tag != layout.TypeHeader && tag.Check() == nil
}
