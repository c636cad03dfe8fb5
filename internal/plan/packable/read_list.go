package packable

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// readList reads the payload b[start:] into the slice or array at p.
func readList(d *plan.Decoder, b []byte, start int, l *list, p unsafe.Pointer) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	switch {
	case start == len(b) && l.container.Shape == plan.ShapeSlice:
		_, err = d.MakeSlice(l.container, p, 0)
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
			return layoutError(d, err, 0, 0)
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
		return layoutError(d, err, first, fault.NoOffset)
	}
	takesItsSize := l.arraySize > 0 && (len(b)-at)/(l.arraySize+boxedHeaderSize) >= count
	if l.typ.Kind != schema.String && tooCostlyToTrust(count, l.typ.Size) && !takesItsSize {
		if err := checkCount(d, b, first, at, l, count); err != nil {
			return err
		}
	}
	row, err := d.MakeList(l.container, p, count)
	if err != nil {
		return err
	}
	switch {
	case l.typ.Shape == plan.ShapeString:
		at, err = readStrings(d, b, first, at, l, unsafe.Slice((*string)(row), count))
	case l.holdsArrays(d.DepthLeft()) && copyArrays(b[at:], l.arraySize, row, count):
		return nil
	case l.holdsMessages(d.DepthLeft()):
		at, err = readMessages(d, b, first, at, l, row, count)
	default:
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

// readStrings is readElements for a list of strings.
func readStrings(d *plan.Decoder, b []byte, first, at int, l *list, texts []string) (_ int, err error) {
	for i := range texts {
		p := unsafe.Pointer(&texts[i])
		start, end, ok := layout.ShortString(b, at)
		if !ok {
			end, err = l.read(d, b, first, at, p)
		} else if !d.CutTo(p, start, end) {
			err = d.StringTo(p, start, end)
		}
		if err != nil {
			return 0, plan.InElement(err, l.typ, i, at)
		}
		at = end
	}
	return at, nil
}

// copyArrays undoes putArrays. It declines any other spelling, and leaves the row zero then.
func copyArrays(b []byte, size int, row unsafe.Pointer, count int) bool {
	stride, header := size+boxedHeaderSize, boxedHeader(size)
	if uint64(len(b)) != uint64(count)*uint64(stride) {
		return false
	}
	for i := range count {
		element := b[i*stride:][:stride]
		if binary.LittleEndian.Uint32(element) != header {
			clear(unsafe.Slice((*byte)(row), i*size)) // The arrays hold no pointers.
			return false
		}
		word.Move(unsafe.Add(row, i*size), unsafe.Pointer(&element[boxedHeaderSize]), size)
	}
	return true
}

// readMessages is readElements for a list that holdsMessages.
func readMessages(d *plan.Decoder, b []byte, first, at int, l *list, row unsafe.Pointer, count int) (int, error) {
	if !l.message.isBox {
		d.Enter()
	}
	for i := range count {
		start, end, ok := layout.ShortObject(b, at)
		if !ok {
			var null bool
			var err error
			if start, end, null, err = layout.Object(b, at); err != nil {
				return 0, plan.InElement(layoutError(d, err, first, at), l.typ, i, at)
			}
			if null {
				at = end
				continue
			}
		}
		p := l.typ.At(row, i)
		if l.typ.Kind == schema.Pointer {
			target := d.TakeBatched(l.typ.Elem, 1)
			if target == nil {
				var err error
				if target, err = d.New(l.typ.Elem); err != nil {
					return 0, plan.InElement(err, l.typ, i, at)
				}
			}
			*(*unsafe.Pointer)(p), p = target, target
		}
		if err := readRows(d, &d.Slab, b[:end], start, l.message, p); err != nil {
			return 0, plan.InElement(err, l.typ, i, at)
		}
		at = end
	}
	if !l.message.isBox {
		d.Leave()
	}
	return at, nil
}

// checkCount hops over the count elements that b[at:] is said to hold.
func checkCount(d *plan.Decoder, b []byte, first, at int, l *list, count int) (err error) {
	for i := range count {
		_, end, ok := layout.ShortObject(b, at)
		if !ok || l.form != formObject {
			if _, end, _, err = l.find(b, at); err != nil {
				return plan.InElement(layoutError(d, err, first, at), l.typ, i, at)
			}
		}
		at = end
	}
	return nil
}
