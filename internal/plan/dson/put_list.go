package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// putElements writes the count elements of a list at first, as members without keys.
func putElements(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int, s style) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch {
	case l.numbers:
		n = putNumbers(e, n, l, first, count, s)
	case l.doubleArrays && e.DepthLeft() > 0:
		n = putDoubleArrays(e, n, l.value, first, count)
	default:
		for i := count - 1; i >= 0; i-- {
			p, start, tag := unsafe.Add(first, uintptr(i)*l.size), n, l.tag
			if l.pointer {
				if p = *(*unsafe.Pointer)(p); p == nil {
					n = putTag(e, n, layout.TypeNull)
					continue
				}
			}
			switch {
			case l.op == opStruct && e.DepthLeft() > 0:
				e.Enter()
				n, err = putMembers(e, e.Cursor(n), l.message.fields, p)
				e.Leave()
				if err == nil {
					n += putPrefix(e.Window(n), tag, n-start)
				}
			case l.op == opString:
				n, err = putTaggedText(e, n, tag, *(*string)(p))
			case l.op == opSlice && *(*reflectx.Slice)(p) != nil:
				inner := *(*reflectx.Slice)(p)
				if n, err = putElements(e, n, l.list, inner.Data(), len(inner), s); err == nil {
					n += putPrefix(e.Window(n), tag, n-start)
				}
			default:
				if n, tag, err = putValue(e, n, l.value, p, s); err == nil {
					n = putTag(e, n, tag)
				}
			}
			if err != nil {
				return 0, plan.InElement(err, l.typ.Elem, i, 0)
			}
		}
	}
	e.Leave()
	return n, nil
}

// putElement writes a member without a key.
func putElement(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	n, tag, err := putValue(e, n, t, p, defaultStyle)
	if err != nil {
		return 0, err
	}
	return putTag(e, n, tag), nil
}

// putItems writes the elements of a struct that is an ARRAY.
func putItems(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (_ int, err error) {
	var first unsafe.Pointer
	count := 0
	if p := f.Address(base); p != nil {
		first, count = f.typ.Elements(p)
	}
	if n, err = putElements(e, n, f.typ.Compiled.(*list), first, count, f.style); err != nil {
		return 0, plan.InField(err, f.Field, 0)
	}
	return n, nil
}
