package dson

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/septet"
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
		w[15] = byte(v)
		return 1
	}
	return wire.PutVarint(w, v)
}

func putStr(e *plan.Encoder, n int, s string) int {
	n = e.PutString(n, s)
	return n + putVarint(e.Window(n), uint64(len(s)))
}

// putLength closes the ARRAY or OBJECT that began at the count start. Encode checks
// the length of the outermost one, which covers all.
func putLength(e *plan.Encoder, n, start int) int {
	return n + layout.PutLength(e.Window(n), n-start)
}

// putFields writes the keyed members of the struct at base.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	if m.bookkeeping {
		if n, err = e.PutUnknown(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	fields := m.fields
	for i := len(fields) - 1; i >= 0; i-- {
		f := &fields[i]
		p, tag := unsafe.Add(base, f.offset), f.tag
		switch f.op {
		case opBool:
			if tag = layout.TypeBool; *(*bool)(p) {
				tag++
			} else if f.omit {
				continue
			}
		case opVarint:
			var v uint64
			if f.excess == 0 {
				v = *(*uint64)(p)
			} else {
				v = (uint64(*(*uint32)(p)) ^ f.bias) - f.bias // extends a sign
			}
			switch w := e.Window(n); {
			case v >= 1<<56:
				n += wire.PutVarint(w, v)
			case v >= 0x80:
				size := septet.Count(v)
				binary.LittleEndian.PutUint64(w[8:], (septet.Spread(v)|septet.HighBits)<<(uint(64-8*size)&63)&^(1<<63))
				n += size
			case v == 0 && f.omit:
				continue
			default:
				w[15] = byte(v)
				n++
			}
		case opInteger:
			v := loadInteger(f.typ, p)
			if v == 0 && f.omit {
				continue
			}
			n += layout.PutInt(e.Window(n), tag, v)
		case opFloat32:
			if f.omit && *(*uint32)(p) == 0 {
				continue
			}
			var size int
			size, tag = layout.PutFloat(e.Window(n), *(*float32)(p))
			n += size
		case opFloat64:
			if f.omit && *(*uint64)(p) == 0 {
				continue
			}
			var size int
			size, tag = layout.PutDouble(e.Window(n), *(*float64)(p))
			n += size
		case opString:
			s := *(*string)(p)
			if f.omit && s == "" {
				continue
			}
			if e.BadText(s) {
				return 0, plan.InField(plan.ErrInvalidUTF8, f.Field, 0)
			}
			n = e.PutString(n, s)
			n += putVarint(e.Window(n), uint64(len(s)))
		case opStructPointer:
			if p = *(*unsafe.Pointer)(p); p == nil {
				if tag = layout.TypeNull; f.omit {
					continue
				}
				break
			}
			fallthrough
		case opStruct:
			start := n
			if n, err = putFields(e, n, f.message, p); err != nil {
				return 0, plan.InField(err, f.Field, 0)
			}
			n = putLength(e, n, start)
		case opSlice, opBytes:
			switch s, start := *(*reflectx.Slice)(p), n; {
			case f.omit && (s == nil || f.omitEmpty && len(s) == 0):
				continue
			case s == nil:
				tag = layout.TypeNull
			case f.op == opBytes:
				n = e.PutBytes(n, *(*[]byte)(p))
				n += putVarint(e.Window(n), uint64(len(s)))
			default:
				if n, err = putElements(e, n, f.typ.Elem, s.Data(), len(s), f.style); err != nil {
					return 0, plan.InField(err, f.Field, 0)
				}
				n = putLength(e, n, start)
			}
		case opGeneral:
			if p, err = f.toWrite(e, base); err != nil {
				return 0, plan.InField(err, f.Field, 0)
			} else if p == nil {
				continue
			}
			fallthrough
		case opValue:
			if n, tag, err = putValue(e, n, f.typ, p, f.style); err != nil {
				return 0, plan.InField(err, f.Field, 0)
			}
		}
		if size := len(f.key); size < len(f.keyWindow) {
			w := e.Window(n)
			*w = f.keyWindow
			w[(15-size)&15] = byte(tag)
			n += size + 1
		} else {
			n = putTag(e, e.PutString(n, f.key), tag)
		}
	}
	e.Leave()
	return n, nil
}

// toWrite returns the place of a field of any sort, or nil if it is left out.
func (f *field) toWrite(e *plan.Encoder, base unsafe.Pointer) (unsafe.Pointer, error) {
	switch p := f.Present(base); {
	case p == nil:
		return nil, f.Unwritten()
	case f.badName && e.ValidateUTF8:
		return nil, plan.ErrInvalidUTF8
	default:
		return p, nil
	}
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
		return putSpecial(e, n, t.Layout.(layout.Tag), p, s)
	case schema.Raw:
		return putRaw(e, n, *(*[]byte)(p))
	case schema.Struct:
		return putStruct(e, n, t.Layout.(*message), p, "")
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
		return putStruct(e, n, t.Layout.(*message), p, class)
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
