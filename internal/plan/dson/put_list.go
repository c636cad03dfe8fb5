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
	case e.AsJSON && l.hasNonFinite(first, count):
		n, err = l.putOthers(e, n, first, count, s)
	case l.numbers:
		n = putNumbers(e, n, l, first, count, s)
	case l.op == opStruct && e.DepthLeft() > 0:
		n, err = l.putStructs(e, n, first, count)
	case l.op == opString && !l.pointer && !e.ValidateUTF8:
		n = putStrings(e, n, unsafe.Slice((*string)(first), count))
	case l.doubleArrays && e.DepthLeft() > 0:
		const arraysAtOnce = 32
		length := l.value.Len
		values := unsafe.Slice((*float64)(first), count*length) // The arrays lie end to end.
		for end := len(values); end > 0; end -= arraysAtOnce * length {
			row := values[max(0, end-arraysAtOnce*length):end]
			n += putDoubleArrays(e.Reserve(n, len(row)*(wholeDouble+prefixSize)), row, length)
		}
	default:
		n, err = l.putOthers(e, n, first, count, s)
	}
	e.Leave()
	return n, err
}

// putStructs needs MaxDepth to have room for the structs.
func (l *list) putStructs(e *plan.Encoder, n int, first unsafe.Pointer, count int) (int, error) {
	walk := plan.StructWalk{First: first, Stride: l.size, Pointers: l.pointer, Index: count}
	e.Enter()
	for walk.Index > 0 {
		base := walk.Step()
		if base == nil {
			if err := checkNilPointer(e); err != nil {
				return 0, err
			}
			n, walk.Index = putTag(e, n, layout.TypeNull), walk.Index-1
			continue
		}
		var err error
		walk.Start = n
		if n, err = putMembers(e, e.Cursor(n), l.message, base, &walk); err != nil {
			return 0, l.failed(err, walk.Index, 0)
		}
	}
	e.Leave()
	return n, nil
}

func putStrings(e *plan.Encoder, n int, texts []string) int {
	c := e.Cursor(n)
	for i := len(texts) - 1; i >= 0; i-- {
		if s := texts[i]; fitsStr(c, len(s), strRoom) {
			c.Left -= putStr(c, s)
		} else {
			n = e.PutString(c.Count(), s)
			c = e.Reserve(n+putVarint(e.Window(n), uint64(len(s))), 0)
		}
		c.Left -= tagged(c.Window(), layout.TypeString, 0)
	}
	return c.Count()
}

func (l *list) putOthers(e *plan.Encoder, n int, first unsafe.Pointer, count int, s style) (_ int, err error) {
	for i := count - 1; i >= 0; i-- {
		p, start, tag := unsafe.Add(first, uintptr(i)*l.size), n, l.tag
		if l.pointer {
			p = *(*unsafe.Pointer)(p)
		}
		switch {
		case p == nil:
			tag, err = layout.TypeNull, checkNilPointer(e)
		case l.op == opSlice && *(*reflectx.Slice)(p) != nil:
			inner := *(*reflectx.Slice)(p)
			if n, err = putElements(e, n, l.list, inner.Data(), len(inner), s); err == nil {
				n += layout.PutLength(e.Window(n), n-start)
			}
		default:
			n, tag, err = putValue(e, n, l.value, p, s)
		}
		if err != nil {
			return 0, l.failed(err, i, 0)
		}
		n += tagged(e.Window(n), tag, 0)
	}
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
