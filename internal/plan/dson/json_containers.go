package dson

import (
	"encoding/json"
	"fmt"
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// readJSONContainer reads an ARRAY or an OBJECT, or declines it.
func readJSONContainer(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	start, end, err := layout.Contents(b, at, tag)
	switch isObject := tag == layout.TypeObject; {
	case err != nil:
		return 0, inContainer(err)
	case isObject && t.Kind == schema.Map && t.Key.Kind != schema.String:
		return end, readJSONEntries(d, b[:end], start, t, p)
	case isObject && (t.Kind == schema.Struct || t.Kind == schema.Map), !isObject && (t.Kind == schema.Slice || t.Kind == schema.Array):
		return end, readContainer(d, b[:end], start, tag, t, p)
	}
	return declined, nil
}

// readJSONField is readField under AsJSON.
func (t *target) readJSONField(b []byte, at int, tag layout.Tag, f *field) (int, error) {
	d, p := t.d, unsafe.Add(t.base, f.offset)
	if len(f.Via) > 0 {
		if unexported, ok := f.isUnsettable(t.base); ok {
			d.State.(*jsonCall).note(fmt.Errorf("json: cannot set embedded pointer to unexported struct: %v", unexported), at)
			_, _ = d.Field(f.Field, t.base) // It allocates the pointers in front of that one.
			return skipJSON(d, b, at, tag)
		}
		var err error
		if p, err = d.Field(f.Field, t.base); err != nil {
			return 0, err
		}
	}
	return readJSON(d, b, at, tag, f.typ, p)
}

// readJSONUnmatched is readUnmatched under AsJSON, for a member that is no HEADER.
func (t *target) readJSONUnmatched(b []byte, at int, member *layout.Member) (int, error) {
	if f := t.lookUp(member); f != nil {
		return t.readMatched(b, at, member.Payload, f)
	}
	if call := t.d.State.(*jsonCall); t.d.DisallowUnknownFields && call.err == nil {
		call.note(fmt.Errorf("json: unknown field %q", jsontext.Repair(member.Name)), member.Payload)
	}
	return skipJSON(t.d, b, member.Payload, member.Tag)
}

// skipJSON skips a payload. Like encoding/json, it refuses one that is malformed within.
func skipJSON(d *plan.Decoder, b []byte, at int, tag layout.Tag) (int, error) {
	if d.State.(*jsonCall).checked {
		return skip(b, at, tag)
	}
	end, err := jsontext.CheckValue(b, at, tag, d.DepthLeft())
	return end, inContainer(err)
}

// hasElements reports whether the slice or array at p has memory that encoding/json would merge into.
func (l *list) hasElements(p unsafe.Pointer) bool {
	return !l.isSlice || cap(*(*reflectx.Slice)(p)) > 0
}

// mergeElements is readElements under AsJSON, for a list that hasElements. It merges into the
// old elements of a slice, even those beyond its length. An array drops what it has no room for.
func (l *list) mergeElements(d *plan.Decoder, b []byte, at int, p unsafe.Pointer) (err error) {
	d.Enter()
	elem, count := l.typ.Elem, 0
	for at < len(b) {
		tag := tagAt(b, at)
		if tag == layout.TypeHeader || !l.isSlice && count == l.typ.Len {
			if at, err = skipJSON(d, b, at+1, tag); err != nil {
				return err
			}
			continue
		}
		first := p
		if l.isSlice {
			if first, err = l.reach(d, p, count); err != nil {
				return err
			}
		}
		if at, err = readJSON(d, b, at+1, tag, elem, elem.At(first, count)); err != nil {
			return err
		}
		count++
	}
	d.Leave()
	switch {
	case l.isSlice && count == 0:
		*(*reflectx.Slice)(p) = reflectx.Slice{}
	case l.isSlice:
		*(*reflectx.Slice)(p) = (*(*reflectx.Slice)(p))[:count]
	case count < l.typ.Len:
		elem.Memory.Clear(elem.At(p, count), l.typ.Len-count)
	}
	return nil
}

// reach makes the slice at p long enough to have element i, and returns the first.
func (l *list) reach(d *plan.Decoder, p unsafe.Pointer, i int) (unsafe.Pointer, error) {
	s := (*reflectx.Slice)(p)
	if i >= cap(*s) {
		if _, err := d.Extend(l.typ, p, 1); err != nil {
			return nil, err
		}
	}
	*s = (*s)[:max(len(*s), i+1)]
	return s.Data(), nil
}

// endAtFailure shortens the new slice at p, whose elements are b[at:], so that it ends with
// the one that has stopped the call.
func (l *list) endAtFailure(d *plan.Decoder, b []byte, at int, p unsafe.Pointer) {
	s, failedAt := (*reflectx.Slice)(p), d.State.(*jsonCall).errAt
	for i := range *s {
		member, err := layout.Next(b, skipHeaders(b, at), layout.NoKeys)
		if at = member.End; err != nil || failedAt <= at {
			*s = (*s)[:i+1]
			return
		}
	}
}

// readJSONEntries is readEntries for keys that are integers or have an unmarshaler. As in
// encoding/json, a value is read before its key, and a number that does not fit loses its entry.
func readJSONEntries(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	count, _, err := countMembers(b, at, layout.NameKeys)
	if err != nil {
		return err
	}
	entries, err := d.OpenMap(t, p, count)
	if err != nil {
		return err
	}
	for range count {
		member, _ := layout.Next(b, skipHeaders(b, at), layout.NameKeys) // countMembers has checked it.
		key, value := entries.Pending()
		if at, err = readJSON(d, b, member.Payload, member.Tag, t.Elem, value); err != nil {
			return err
		}
		fits, err := readJSONKey(d, &member, t.Key, key)
		if err == nil && fits {
			err = entries.Insert(p)
		} else {
			t.Elem.Clear(value)
		}
		if err != nil {
			return err
		}
	}
	entries.Release()
	d.Leave()
	return nil
}

func readJSONKey(d *plan.Decoder, member *layout.Member, t *plan.Type, key unsafe.Pointer) (fits bool, _ error) {
	at, name := member.Payload, member.Name
	switch {
	case t.Schema.JSON == schema.ByTextMethod:
		return true, callUnmarshalText(d, at, at-len(name), at, t, key)
	case t.Schema.JSON == schema.ByKind && storeDecimal(asString(name), t, key) == nil:
		return true, nil
	}
	call := d.State.(*jsonCall)
	if err := call.check(d); err != nil {
		return false, err
	}
	quoted := jsontext.AppendString(nil, name, jsontext.EscapesHTML(d.In))
	if t.Schema.JSON == schema.ByJSONMethod {
		return true, call.stopIf(t.Memory.Pointer(key).(json.Unmarshaler).UnmarshalJSON(quoted), at)
	}
	if call.err == nil {
		offset := jsontext.Offset(d.In, at) - len(quoted)
		call.note(&json.UnmarshalTypeError{Value: "number " + jsontext.Repair(name), Type: t.Go, Offset: int64(offset)}, at)
	}
	return false, nil
}
