package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// The put functions write in front of the n bytes written so far, and return the
// new count. Those that return a Tag have written only a payload, and leave the key
// and the Tag to the container.

func putTag(e *plan.Encoder, n int, tag layout.Tag) int {
	e.Window(n)[15] = byte(tag)
	return n + 1
}

// putVarint is wire.PutVarint with the case of one byte inline.
func putVarint(w *wire.Window, v uint64) int {
	if v < 0x80 {
		return putByte(w, v)
	}
	return wire.PutVarint(w, v)
}

// putLength closes the ARRAY or OBJECT that began at the count start. Encode checks
// the length of the outermost one, which covers all.
func putLength(e *plan.Encoder, n, start int) int {
	return n + layout.PutLength(e.Window(n), n-start)
}

// putFields writes the keyed members of the struct at base.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if m.bookkeeping {
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	n, left := putSimple(e.Config, e.Cursor(n), m.fields, base)
	if left == 0 && e.DepthLeft() > 0 {
		return n, nil
	}
	return putRest(e, n, m.fields[:left], base)
}

// putRest writes fields, the last of which putSimple has declined.
func putRest(e *plan.Encoder, n int, fields []field, base unsafe.Pointer) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	for left := len(fields); left > 0; n, left = putSimple(e.Config, e.Cursor(n), fields[:left-1], base) {
		f := &fields[left-1]
		p, tag, start := unsafe.Add(base, f.offset), f.tag, n
		switch {
		case f.op == opSlice && len(*(*reflectx.Slice)(p)) > 0:
			s := *(*reflectx.Slice)(p)
			n, err = putElements(e, n, f.typ.Elem, s.Data(), len(s), f.style)
		case f.op == opStruct:
			n, err = putFields(e, n, f.message, p)
		case f.op == opStructPointer && *(*unsafe.Pointer)(p) != nil:
			n, err = putFields(e, n, f.message, *(*unsafe.Pointer)(p))
		default:
			if n, err = putField(e, n, f, base); err == nil {
				continue
			}
		}
		if err != nil {
			return 0, plan.InField(err, f.Field, 0)
		}
		n += layout.PutLength(e.Window(n), n-start)
		n = f.putKey(e, n, tag)
	}
	e.Leave()
	return n, nil
}

// putKey writes the key and the Tag of a field.
func (f *field) putKey(e *plan.Encoder, n int, tag layout.Tag) int {
	if len(f.key) >= len(f.keyWindow) {
		return putTag(e, e.PutString(n, f.key), tag)
	}
	w := e.Window(n)
	*w = f.keyWindow
	return n + tagged(w, tag, len(f.key))
}

// putField writes a field of any sort, unless it is left out.
func putField(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (int, error) {
	p := f.Present(base)
	switch {
	case p == nil:
		return n, f.CheckAbsent()
	case f.badName && e.ValidateUTF8:
		return 0, plan.ErrInvalidUTF8
	}
	n, tag, err := putValue(e, n, f.typ, p, f.style)
	if err != nil {
		return 0, err
	}
	return f.putKey(e, n, tag), nil
}

// putValue writes the payload of a value of any type.
func putValue(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (_ int, tag layout.Tag, err error) {
	if t.IsNil(p) {
		return n, layout.TypeNull, nil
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
		return putTime(e, n, p, s)
	case schema.Special:
		return putSpecial(e, n, t.Compiled.(layout.Tag), p, s)
	case schema.Raw:
		return putRaw(e, n, *(*[]byte)(p))
	case schema.Struct:
		return putStruct(e, n, t.Compiled.(*message), p, "")
	case schema.Slice, schema.Array:
		first, count := t.Elements(p)
		tag = layout.TypeArray
		n, err = putElements(e, n, t.Elem, first, count, s)
	case schema.Map:
		n, tag, err = putEntries(e, n, t, p, s)
	case schema.Interface:
		return putInterface(e, n, t, p)
	case schema.Pointer, schema.Converted:
		return putIndirect(e, n, t, p, s)
	case schema.Duration:
		if s&wireGiven == 0 {
			return putDuration(e, n, p)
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

func putIndirect(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (int, layout.Tag, error) {
	t, p, class, err := resolve(e, t, p, &s)
	switch {
	case err != nil:
		return 0, 0, err
	case p == nil:
		return n, layout.TypeNull, nil
	case class != "":
		return putStruct(e, n, t.Compiled.(*message), p, class)
	}
	return putValue(e, n, t, p, s)
}

// resolve is Encoder.Resolve, but also returns the class name of a struct that an
// interface held. An interface ends the style.
func resolve(e *plan.Encoder, t *plan.Type, p unsafe.Pointer, s *style) (_ *plan.Type, _ unsafe.Pointer, class string, err error) {
	for steps := 0; t.Kind.IsIndirect(); steps++ {
		if steps > e.MaxDepth {
			return nil, nil, "", e.TooDeep()
		}
		held := t.Kind == schema.Interface
		if t, p, err = e.Follow(t, p); p == nil || err != nil {
			return t, nil, "", err
		}
		if held {
			if *s, class = 0, e.ClassName(t); class != "" && t.Direct().Kind != schema.Struct {
				return nil, nil, "", notAClass(t, class)
			}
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
