package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// prepare makes the slice or array at p ready for count elements, and returns the first.
// As in encoding/json, those of an array are merged into, and only the rest is zeroed.
func (l *list) prepare(d *plan.Decoder, p unsafe.Pointer, count int) (first unsafe.Pointer, _ error) {
	t := l.typ
	switch {
	case l.isSlice:
		if s := (*reflectx.Slice)(p); cap(*s) == 0 && 0 < count && count <= maxTaken {
			if l.plainElements {
				first = d.Take(uintptr(count) * l.size)
			} else {
				first = d.TakeBatched(t.Elem, count)
			}
			if first != nil {
				*s = reflectx.SliceOf(first, count)
				return first, nil
			}
		}
		return d.MakeSlice(t, p, count)
	case count > t.Len:
		return nil, plan.WrongLength(count, t)
	case count < t.Len:
		t.Elem.Memory.Clear(t.Elem.At(p, count), t.Len-count)
	}
	return p, nil
}

// readElements reads the members of an ARRAY into the slice or array at p.
func readElements(d *plan.Decoder, b []byte, at int, l *list, p unsafe.Pointer) error {
	if d.DepthLeft() <= 0 {
		return d.TooDeep()
	}
	if l.numbers {
		return readNumbers(d, b, at, l, p)
	}
	count, reached := 0, at
	switch l.tag {
	case layout.TypeObject, layout.TypeArray:
		count, reached = countContainers(b, at, l.tag)
	case layout.TypeString:
		count, reached = countStrings(b, at)
	}
	if reached < len(b) {
		rest, reached, err := countMembers(b, reached, layout.NoKeys)
		if count += rest; err != nil {
			return plan.InElement(err, l.typ.Elem, count, reached)
		}
	}
	first, err := l.prepare(d, p, count)
	if err != nil {
		return err
	}
	d.Enter()
	for i := 0; uint(at) < uint(len(b)); i++ {
		tag := tagAt(b, at)
		if tag == layout.TypeHeader {
			if at = skipHeaders(b, at); at == len(b) {
				break
			}
			tag = tagAt(b, at)
		}
		// The counting has checked the bounds of every element.
		p, end := unsafe.Add(first, uintptr(i)*l.size), 0
		switch {
		case tag != l.tag:
		case l.op == opStruct && d.DepthLeft() > 0:
			if l.pointer {
				if p, err = d.Pointee(l.typ.Elem, p); err != nil {
					return plan.InElement(err, l.typ.Elem, i, at)
				}
			}
			end, _ = layout.Body(b, at+1)
			d.Enter()
			err = readMembers(d, &d.Slab, b[:end], at+prefixSize, target{message: l.message, base: p, in: tag})
			d.Leave()
		case l.pointer:
		case l.op == opString:
			if next, ok := layout.ShortStr(b, at+1); ok && d.CutTo(p, at+2, next) {
				end = next
			} else {
				*(*string)(p), end, err = readText(d, b, at+1)
			}
		case l.list != nil:
			end, _ = layout.Body(b, at+1)
			if !l.doubleArrays || d.DepthLeft() <= 0 || !fillDoubles(unsafe.Slice((*float64)(p), l.value.Len), b[:end], at+prefixSize) {
				err = readElements(d, b[:end], at+prefixSize, l.list, p)
			}
		}
		if end == 0 && err == nil {
			end, err = readElement(d, b, at+1, tag, l.typ.Elem, p)
		}
		if err != nil {
			return plan.InElement(err, l.typ.Elem, i, at)
		}
		at = end
	}
	d.Leave()
	return nil
}

// readElement is readValue with a short cut for an empty `any`.
func readElement(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if t.Shape == plan.ShapeInterface && t.IsAny() && *(*any)(p) == nil {
		v, end, err := readAny(d, b, at, tag, t)
		return end, plan.Store(v, err).At(p)
	}
	return readValue(d, b, at, tag, t, p)
}

// readItems reads the members of an ARRAY into a struct with an items field.
func (t target) readItems(d *plan.Decoder, b []byte, at int) error {
	d.BeginStruct(t.typ, t.base)
	if t.header != nil {
		if err := t.readHeaders(d, b, at); err != nil {
			return err
		}
	}
	d.Saw(t.typ, t.items.Field)
	p, err := d.Field(t.items.Field, t.base)
	if err == nil {
		err = readElements(d, b, at, t.items.typ.Compiled.(*list), p)
	}
	if err != nil {
		return plan.InField(err, t.items.Field, fault.NoOffset)
	}
	return d.EndStruct(t.typ)
}
