package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// putList writes the payload for the count elements at first.
func putList(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch {
	case l.bools:
		n, err = putBools(e, n, l.typ, first, count)
	case count > layout.MaxLength:
		return 0, errTooLong
	case l.holdsSimpleStructs(e.DepthLeft()):
		n, err = putStructs(e, n, l, first, count)
	case l.form == formFixed && l.typ.Kind != schema.Converted:
		n = e.PutFixed(n, l.typ, first, count, l.minSize)
	default:
		for i := count - 1; i >= 0; i-- {
			if n, err = l.put(e, n, l.typ.At(first, i)); err != nil {
				return 0, plan.InElement(err, l.typ, i, 0)
			}
		}
	}
	e.Leave()
	if l.form == formFixed || err != nil {
		return n, err
	}
	return putCount(e, n, count)
}

// holdsSimpleStructs reports whether the elements are structs, or pointers to them,
// that can all be entered at once: they keep no books, and their level is allowed.
func (l *list) holdsSimpleStructs(depthLeft int) bool {
	return l.message != nil && !l.message.bookkeeping && depthLeft > 0
}

func putStructs(e *plan.Encoder, n int, l *list, first unsafe.Pointer, count int) (int, error) {
	e.Enter()
	for i := count - 1; i >= 0; i-- {
		p := l.typ.At(first, i)
		if l.typ.Kind == schema.Pointer {
			if p = *(*unsafe.Pointer)(p); p == nil {
				n = e.PutString(n, layout.NullObject)
				continue
			}
		}
		end, next := putSimple(e.Config, e.Cursor(n), l.message.last, p)
		if next != nil {
			var err error
			if end, err = putRest(e, end, next, p); err != nil {
				return 0, plan.InElement(err, l.typ, i, 0)
			}
		}
		if end-n > layout.MaxLength {
			return 0, plan.InElement(errTooLong, l.typ, i, 0)
		}
		n = end + layout.PutObjectLength(e.Window(end), end-n)
	}
	e.Leave()
	return n, nil
}

// readList reads the payload b[start:] into the slice or array at p.
func readList(d *plan.Decoder, b []byte, start int, l *list, p unsafe.Pointer) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	switch {
	case l.form != formFixed:
		err = readCounted(d, b, start, l, p)
	case l.bools:
		err = readBools(d, b[start:], l.container, p)
	default:
		err = readNumbers(d, b, start, l, p)
	}
	d.Leave()
	return err
}

func readNumbers(d *plan.Decoder, b []byte, at int, l *list, p unsafe.Pointer) error {
	if topLevel := at == 0; topLevel {
		count, start, err := layout.Count(b, 0, l.minSize)
		if err != nil {
			return broken(d, err, 0, 0)
		}
		if end := start + count*l.minSize; end < len(b) {
			return fault.At(errLeftOver, end)
		}
		at = start
	}
	size := len(b) - at
	if size&(l.minSize-1) != 0 {
		return fault.Errorf(fault.ErrMalformed, "%d bytes are no whole number of %d-byte elements", size, l.minSize)
	}
	if l.typ.Kind != schema.Converted {
		return d.FixedList(l.container, p, b[at:], l.minSize)
	}
	row, err := d.MakeList(l.container, p, size/l.minSize)
	if err == nil {
		_, err = readElements(d, b, at, at, l, row, size/l.minSize)
	}
	return err
}

// readCounted reads a string list or an object list.
func readCounted(d *plan.Decoder, b []byte, first int, l *list, p unsafe.Pointer) error {
	count, at, err := layout.Count(b, first, l.minSize)
	if err != nil {
		return broken(d, err, first, fault.NoOffset)
	}
	if l.typ.Kind != schema.String && tooCostlyToTrust(count, l.typ.Size) {
		if err := checkCount(d, b, first, at, l, count); err != nil {
			return err
		}
	}
	row, err := d.MakeList(l.container, p, count)
	if err != nil {
		return err
	}
	if l.holdsSimpleStructs(d.DepthLeft()) {
		at, err = readStructs(d, b, first, at, l, row, count)
	} else {
		at, err = readElements(d, b, first, at, l, row, count)
	}
	if at < len(b) && err == nil {
		return fault.At(errLeftOver, at)
	}
	return err
}

// readElements fills a row of zero values from b[at:], and returns where they end.
func readElements(d *plan.Decoder, b []byte, first, at int, l *list, row unsafe.Pointer, count int) (int, error) {
	for i := range count {
		end, err := l.read(d, b, first, at, l.typ.At(row, i))
		if err != nil {
			return 0, plan.InElement(err, l.typ, i, at)
		}
		at = end
	}
	return at, nil
}

// readStructs is readElements for a list that holdsSimpleStructs.
func readStructs(d *plan.Decoder, b []byte, first, at int, l *list, row unsafe.Pointer, count int) (int, error) {
	d.Enter()
	for i := range count {
		start, end, ok := layout.ShortObject(b, at)
		if !ok {
			var null bool
			var err error
			if start, end, null, err = layout.Object(b, at); err != nil {
				return 0, plan.InElement(broken(d, err, first, at), l.typ, i, at)
			}
			if null {
				at = end
				continue
			}
		}
		p := l.typ.At(row, i)
		if l.typ.Kind == schema.Pointer {
			target, err := d.New(l.typ.Elem)
			if err != nil {
				return 0, plan.InElement(err, l.typ, i, at)
			}
			*(*unsafe.Pointer)(p), p = target, target
		}
		if rest := readSimple(&d.Slab, b[:end], start, l.message, p); rest < end {
			if err := readRest(d, b[:end], start, rest, l.message, p); err != nil {
				return 0, plan.InElement(err, l.typ, i, at)
			}
		}
		at = end
	}
	d.Leave()
	return at, nil
}

// checkCount hops over the count elements that b[at:] is said to hold.
func checkCount(d *plan.Decoder, b []byte, first, at int, l *list, count int) (err error) {
	for i := range count {
		_, end, ok := layout.ShortObject(b, at)
		if !ok || l.form != formObject {
			if _, end, _, err = l.find(b, at); err != nil {
				return plan.InElement(broken(d, err, first, at), l.typ, i, at)
			}
		}
		at = end
	}
	return nil
}
