package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/elastic"
)

// putList writes the count values of type elem at first as the records of a field.
func putList(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count, number int, s style) (_ int, err error) {
	if count == 0 {
		return n, nil
	}
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch {
	case s&packed != 0 && isNumeric(elem.Carrier()):
		start := n
		if n, err = putPacked(e, n, elem, first, count, s); err == nil {
			n = putLen(e, n, number, n-start)
		}
	case s.wireType(elem) == layout.Varint:
		n = putVarints(e, n, elem, first, count, layout.MakeTag(number, layout.Varint), s)
	default:
		for i := count - 1; i >= 0; i-- {
			if n, err = putElement(e, n, elem, elem.At(first, i), number, s); err != nil {
				return 0, plan.InElement(err, elem, i, 0)
			}
		}
	}
	e.Leave()
	return n, err
}

// A list is a slice or array that is being filled.
type list struct {
	t   *plan.Type
	p   unsafe.Pointer
	len int
}

// extend adds n zero elements, and returns the first. n is at least 1.
func (l *list) extend(d *plan.Decoder, n int) (unsafe.Pointer, error) {
	old := l.len
	switch l.len += n; {
	case l.t.Kind == schema.Array && l.len > l.t.Len:
		return nil, plan.WrongLength(l.len, l.t)
	case l.t.Kind == schema.Array:
		return l.t.Elem.At(l.p, old), nil
	case old == 0:
		return d.MakeSlice(l.t, l.p, n)
	}
	return d.Extend(l.t, l.p, n)
}

// shorten gives back the elements from n on, which are still zero.
func (l *list) shorten(n int) {
	if l.len = n; l.t.Kind == schema.Slice {
		slice := (*reflectx.Slice)(l.p)
		*slice = (*slice)[:n]
	}
}

// readSlice is list.read for the slice at p.
func readSlice(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer, s style, h history) (int, error) {
	slice := (*reflectx.Slice)(p)
	if h == fresh {
		*slice = (*slice)[:0]
	}
	l := list{t: t, p: p, len: len(*slice)}
	return l.read(d, b, at, tag, s)
}

// readArray fills the array at p from first and all later records of its field.
func readArray(d *plan.Decoder, b []byte, first record, t *plan.Type, p unsafe.Pointer, s style) error {
	t.Clear(p)
	l := list{t: t, p: p}
	return eachOfField(d, b, first.at, first.tag.Field(), func(r record) (int, error) { return l.read(d, b, r.at, r.tag, s) })
}

// read appends the good record at b[at:], which has this Tag, and those like it that
// follow directly. It returns where it stopped.
//
// Writers put a field's records in one run, so counting that sizes the slice
// exactly. Looking no further keeps interleaved records linear.
func (l *list) read(d *plan.Decoder, b []byte, at int, tag layout.Tag, s style) (next int, err error) {
	if !d.Enter() {
		return 0, d.TooDeep()
	}
	switch elem, wireType := l.t.Elem, tag.Type(); {
	case wireType == layout.Len && isNumeric(elem.Carrier()):
		next, err = l.readPacked(d, b, at, s)
	case wireType != s.wireType(elem.Carrier()):
		err = plan.InElement(wrongElement(wireType, elem.Carrier()), elem, l.len, at)
	default:
		next, err = l.readRun(d, b, at, tag, s)
	}
	d.Leave()
	return next, err
}

func wrongElement(found layout.Type, elem *plan.Type) error {
	if elem.Kind == schema.Interface {
		return plan.EmptyInterface(elem)
	}
	return mismatch(found, elem)
}

func (l *list) readRun(d *plan.Decoder, b []byte, at int, tag layout.Tag, s style) (int, error) {
	elem, index := l.t.Elem, l.len
	if isNumeric(elem) {
		var err error
		if at, err = l.readUnpacked(d, b, at, tag, s); err != nil {
			return 0, err
		}
		index = l.len // The rest of the run, if any, goes one at a time.
	}
	count := countRun(b, at, tag)
	if count == 0 {
		return at, nil
	}
	first, err := l.extend(d, count)
	if err != nil {
		return 0, err
	}
	for i := range count {
		r := record{tag: tag, at: at}
		r.start, r.end = payloadOf(b, at)
		if err = readElement(d, b, r, elem, elem.At(first, i), s, fresh); err != nil {
			return 0, plan.InElement(err, elem, index+i, at)
		}
		at = r.end
	}
	return at, nil
}
