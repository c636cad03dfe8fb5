package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// The put functions write in front of the n bytes written so far, and return the
// new count. Those that return a Tag have written only a payload, and leave the key
// and the Tag to the container.

// putValue writes the payload of a value of any type.
func putValue(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (_ int, tag layout.Tag, err error) {
	if t.IsNil(p) {
		tag, err = nilTag(e, t)
		if tag.IsContainer() {
			n = putLength(e, n, n)
		}
		return n, tag, err
	}
	if e.AsJSON && needsPutJSON(t, p) {
		return putJSON(e, n, t, p)
	}
	start := n
	switch t.Kind {
	case schema.Bool:
		return n, boolTag(*(*bool)(p)), nil
	case schema.Float32:
		size, tag := layout.PutFloat(e.Window(n), *(*float32)(p))
		return n + size, tag, nil
	case schema.Float64:
		size, tag := layout.PutDouble(e.Window(n), *(*float64)(p))
		return n + size, tag, nil
	case schema.String:
		return putText(e, n, *(*string)(p))
	case schema.Bytes, schema.ByteArray, schema.Binary, schema.Text:
		if n, err = e.PutPayload(n, t, p); err != nil {
			return 0, 0, err
		}
		return n + putVarint(e.Window(n), uint64(n-start)), payloadType(t), nil
	case schema.Time:
		return putTime(e, n, p, s.timeTag())
	case schema.Special:
		if value, ok := t.Compiled.(gobValue); ok {
			return value.put(e, n, p)
		}
		return putSpecial(e, n, t.Compiled.(layout.Tag), p, s)
	case schema.Raw:
		return putRaw(e, n, *(*[]byte)(p))
	case schema.Struct:
		return putStruct(e, n, t.Compiled.(*message), p, "")
	case schema.Slice, schema.Array:
		first, count := t.Elements(p)
		tag = layout.TypeArray
		n, err = putElements(e, n, t.Compiled.(*list), first, count, s)
	case schema.Map:
		n, tag, err = putEntries(e, n, t, p, s)
	case schema.Interface:
		return putInterface(e, n, t, p)
	case schema.Pointer, schema.Converted:
		return putIndirect(e, n, t, p, s)
	case schema.Duration:
		if s&wireGiven == 0 {
			return n + putDuration(e.Reserve(n, maxFixedParts), *(*int64)(p)), layout.TypeTimestamp, nil
		}
		fallthrough
	default:
		tag = s.integerTag(t.Kind)
		return n + layout.PutInt(e.Window(n), tag, loadInteger(t, p)), tag, nil
	}
	if err != nil {
		return 0, 0, err
	}
	return putLength(e, n, start), tag, nil
}

// putIndirect writes the payload of what a pointer, interface or conversion leads to.
func putIndirect(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (_ int, tag layout.Tag, err error) {
	outer := e.InAny
	t, p, class, err := resolve(e, t, p, &s)
	switch {
	case err != nil:
	case p == nil:
		tag, err = layout.TypeNull, checkNilPointer(e)
	case class != "":
		n, tag, err = putStruct(e, n, t.Compiled.(*message), p, class)
	default:
		n, tag, err = putValue(e, n, t, p, s)
	}
	e.InAny = outer
	return n, tag, err
}

// resolve is Encoder.Resolve, but also returns the class name of a struct that an
// interface held. An interface ends the style, and decides e.InAny for what it holds.
func resolve(e *plan.Encoder, t *plan.Type, p unsafe.Pointer, s *style) (_ *plan.Type, _ unsafe.Pointer, class string, err error) {
	for steps := 0; t.Kind.IsIndirect(); steps++ {
		if steps > e.MaxDepth {
			return nil, nil, "", e.TooDeep()
		}
		held, isAny := t.Kind == schema.Interface, t.IsAny()
		if t, p, err = e.Follow(t, p); p == nil || err != nil {
			return t, nil, "", err
		}
		if held {
			if *s, class = defaultStyle, e.ClassName(t); class != "" && t.Direct().Kind != schema.Struct {
				return nil, nil, "", notAClass(t, class)
			}
			// A class is read with its type, and so is a pointer that the reader has stored first.
			e.InAny = isAny && class == "" && t.Kind != schema.Pointer
		}
	}
	return t, p, class, nil
}

// putStruct writes the payload of a struct of any sort.
func putStruct(e *plan.Encoder, start int, m *message, base unsafe.Pointer, class string) (n int, tag layout.Tag, err error) {
	if tag = layout.TypeObject; m.items == nil {
		n, err = putFields(e, start, m, base)
	} else {
		tag = layout.TypeArray
		n, err = putItems(e, start, m.items, base)
	}
	if err == nil && (m.header != nil || class != "") {
		n, err = putHeader(e, n, m.header, base, class)
	}
	if err != nil {
		return 0, 0, err
	}
	return putLength(e, n, start), tag, nil
}
