package dson

import (
	"errors"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/jsontext"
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
		if s := (*reflectx.Slice)(p); l.keepsElements && count <= cap(*s) {
			*s = (*s)[:count]
			return s.Data(), nil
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
	if d.AsJSON {
		if l.hasElements(p) {
			return l.mergeElements(d, b, at, p)
		} else if l.hasFloats() {
			return l.readJSONFloats(d, b, at, p)
		}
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
	uniform := reached == len(b) // Every element has the Tag that the list is written with.
	if !uniform {
		rest, reached, err := countMembers(b, reached, layout.NoKeys)
		if count += rest; err != nil {
			return l.failed(err, count, reached)
		}
	}
	first, err := l.prepare(d, p, count)
	if err != nil {
		return err
	}
	d.Enter()
	switch {
	case uniform && l.op == opString && !l.pointer:
		err = l.readStrings(d, b, at, unsafe.Slice((*string)(first), count))
	case l.op == opStruct && d.DepthLeft() > 0:
		row := first
		if l.pointer && uniform {
			row = d.TakePointees(l.value, first, count)
		}
		if uniform && count > 0 && row != nil {
			err = l.readStructRow(d, b, at, row, count)
		} else {
			err = l.readStructs(d, b, at, first)
		}
	case uniform && l.list != nil && !l.pointer && d.DepthLeft() > 0:
		if err = l.readLists(d, b, at, first); err == nil && d.AsJSON && l.hasNonFinite(first, count) {
			err = jsontext.ErrNotJSON
		}
	default:
		err = l.readOthers(d, b, at, first)
	}
	d.Leave()
	if err != nil && errors.Is(err, errStopped) {
		l.endAtFailure(d, b, at, p)
	}
	return err
}

// The functions below fill the elements at first from b[at:], whose members have been
// counted. That has checked their Tags and bounds.

func (l *list) readStrings(d *plan.Decoder, b []byte, at int, texts []string) error {
	for i := range texts {
		start, end := strAt(b, at+1)
		if p := unsafe.Pointer(&texts[i]); !d.CutTo(p, start, end) {
			if err := d.StringTo(p, start, end); err != nil {
				return l.failed(err, i, at)
			}
		}
		at = end
	}
	return nil
}

// readStructRow reads count OBJECTs, which is at least one, into structs that lie in a row. It
// needs MaxDepth to have room for them.
func (l *list) readStructRow(d *plan.Decoder, b []byte, at int, row unsafe.Pointer, count int) error {
	into := target{message: l.message, d: d, base: row, in: layout.TypeObject, following: count - 1, element: at}
	d.Enter()
	if err := into.readMembers(&d.Slab, b[:checkedEnd(b, at+1)], at+prefixSize); err != nil {
		return l.failed(err, count-1-into.following, into.element)
	}
	d.Leave()
	return nil
}

// readStructs needs MaxDepth to have room for the structs.
func (l *list) readStructs(d *plan.Decoder, b []byte, at int, first unsafe.Pointer) error {
	into := target{message: l.message, d: d, in: layout.TypeObject}
	d.Enter()
	for i := 0; uint(at) < uint(len(b)); i++ {
		if tagAt(b, at) == layout.TypeHeader {
			at, i = skipHeader(b, at), i-1
			continue
		}
		p := unsafe.Add(first, uintptr(i)*l.size)
		if tagAt(b, at) != layout.TypeObject {
			// Only NULL can be read, and that opens no level.
			end, err := readValue(d, b, at+1, tagAt(b, at), l.typ.Elem, p)
			if err != nil {
				return l.failed(err, i, at)
			}
			at = end
			continue
		}
		if l.pointer {
			var err error
			if p, err = d.Pointee(l.typ.Elem, p); err != nil {
				return l.failed(err, i, at)
			}
		}
		end := checkedEnd(b, at+1)
		into.base = p
		if err := into.readMembers(&d.Slab, b[:end], at+prefixSize); err != nil {
			return l.failed(err, i, at)
		}
		at = end
	}
	d.Leave()
	return nil
}

// readLists needs every member to be an ARRAY, and MaxDepth to have room for them.
func (l *list) readLists(d *plan.Decoder, b []byte, at int, first unsafe.Pointer) error {
	for i := 0; at < len(b); i++ {
		if l.doubleArrays {
			if i, at = fillDoubleArrays(l.value, first, i, b, at); at == len(b) {
				break
			}
		}
		end := checkedEnd(b, at+1)
		if err := readElements(d, b[:end], at+prefixSize, l.list, unsafe.Add(first, uintptr(i)*l.size)); err != nil {
			return l.failed(err, i, at)
		}
		at = end
	}
	return nil
}

func (l *list) readOthers(d *plan.Decoder, b []byte, at int, first unsafe.Pointer) error {
	for i := 0; ; i++ {
		if at < len(b) && tagAt(b, at) == layout.TypeHeader {
			at = skipHeaders(b, at)
		}
		if at == len(b) {
			return nil
		}
		end, err := l.readOther(d, b, at+1, tagAt(b, at), unsafe.Add(first, uintptr(i)*l.size))
		if err != nil {
			return l.failed(err, i, at)
		}
		at = end
	}
}

// readOther reads one payload into the element at p.
func (l *list) readOther(d *plan.Decoder, b []byte, at int, tag layout.Tag, p unsafe.Pointer) (_ int, err error) {
	if tag.Type() != l.tag.Type() || d.AsJSON {
		return readElement(d, b, at, tag, l.typ.Elem, p)
	}
	if l.pointer {
		if p, err = d.Pointee(l.typ.Elem, p); err != nil {
			return 0, err
		}
	}
	switch l.op {
	case opTime:
		return readTime(d, b, at, tag, l.value, p)
	case opString, opBytes, opByteArray, opMarshaler:
		if start, end := strAt(b, at); end <= len(b) {
			return end, d.StorePayload(l.value, p, start, end)
		}
	case opOther, opBool, opVarint32, opVarint64, opInteger, opFloat32, opFloat64, opDuration,
		opStruct, opSlice, opArray, opMap, opAny, opGobValue, opJSONString, opJSONText, opJSONTime:
	}
	return readValue(d, b, at, tag, l.value, p)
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
func (t *target) readItems(b []byte, at int) error {
	d := t.d
	d.BeginStruct(t.typ, t.base)
	if t.header != nil {
		if err := t.readHeaders(b, at); err != nil {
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
