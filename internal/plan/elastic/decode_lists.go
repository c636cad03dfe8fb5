package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/elastic"
)

// The read functions here take the record at b[at:], and those with its Tag that follow
// directly, into the list at p, whose row is f. They return where they stopped. One that
// returns at has changed nothing, and leaves the record to the general code.

// shortPacked is the size up to which packed varints are read in one pass.
const shortPacked = 48

// canRead reports whether the list is a slice, and MaxDepth allows so many more levels.
func (f *field) canRead(d *plan.Decoder, levels int) bool {
	return f.value.Kind == schema.Slice && d.DepthLeft() >= levels
}

func cutSlice(p unsafe.Pointer, n int) { *(*reflectx.Slice)(p) = (*(*reflectx.Slice)(p))[:n] }

// addElements adds count zero elements to the slice at p, and returns the first of them
// and its index. A fresh record first cuts the slice. count is at least 1.
func (f *field) addElements(d *plan.Decoder, p unsafe.Pointer, count int, h history) (first unsafe.Pointer, index int, err error) {
	slice, elem := (*reflectx.Slice)(p), f.value.Elem
	if cap(*slice) == 0 {
		if !f.plain {
			first = d.TakeBatched(elem, count)
		} else if uintptr(count)|elem.Size < 1<<15 { // The product cannot overflow.
			first = d.Take(uintptr(count) * elem.Size)
		}
		if first != nil {
			*slice = reflectx.SliceOf(first, count)
			return first, 0, nil
		}
	}
	if h == fresh && !f.generated {
		*slice = (*slice)[:0]
	}
	index = len(*slice)
	first, err = d.Extend(f.value, p, count)
	return first, index, err
}

func readNumbers(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, h history) (end int, err error) {
	if d.DepthLeft() < 1 {
		return at, nil
	}
	t, isPacked := f.value, f.tag.Type() == layout.Len
	var words []uint64
	if !isPacked {
		words, end = gatherRun(d.Scratch()[:], b, at, f.tag, f.spelled)
	} else if start, stop, ok := shortPayloadOf(b, at); ok && stop-start <= shortPacked && f.inner.tag.Type() == layout.Varint {
		words, end = gatherPacked(d.Scratch()[:], b[:stop], start), stop
	}
	first, isGood := p, len(words) > 0 && len(words) < plan.ScratchWords && fitWords(t.Elem, words, f.style)
	switch {
	case t.Kind == schema.Array:
		// An array takes all of its field's records at once, so none may come before or after.
		if !isGood || len(words) != t.Len || end != len(b) || h&repeated != 0 {
			return at, nil
		}
	case !isGood && f.generated:
		return readGeneratedNumbers(d, b, at, f, p)
	case !isGood && isPacked:
		return readSlice(d, b, at, f.tag, t, p, f.style, h)
	case !isGood:
		return at, nil
	default:
		if first, _, err = f.addElements(d, p, len(words), h); err != nil {
			return 0, err
		}
	}
	t.Elem.StoreRow(first, words)
	return end, nil
}

func readStrings(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, h history) (int, error) {
	if !f.canRead(d, 1) {
		return at, nil
	}
	count := countRun(b, at, f.tag)
	first, index, err := f.addElements(d, p, count, h)
	if err != nil {
		return 0, err
	}
	texts := unsafe.Slice((*string)(first), count)
	for i := range texts {
		start, end, ok := shortPayloadOf(b, at)
		if !ok {
			start, end = payloadOf(b, at)
		}
		if f.checksUTF8 && !isUTF8(asString(b[start:end])) {
			cutSlice(p, index+i)
			return at, nil
		}
		if !d.CutTo(unsafe.Pointer(&texts[i]), start, end) {
			if texts[i], err = d.String(start, end); err != nil {
				return 0, plan.InElement(err, f.value.Elem, index+i, at)
			}
		}
		at = end
	}
	return at, nil
}

// A structList is a list of structs, or of pointers to them, that is being read.
type structList struct {
	first     unsafe.Pointer
	table     *message
	pointee   *plan.Type // It is nil unless the elements are pointers.
	stride    uintptr
	generated bool
	count     int

	// These are about the current element, whose record lies from at to end.
	index, at, end int
}

func readStructs(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, h history) (int, error) {
	levels := 2 // One level is the list, and the other is each of its structs.
	if f.generated {
		levels = 1 // Protobuf does not count the list.
	}
	if !f.canRead(d, levels) {
		return at, nil
	}
	count, elem := countRun(b, at, f.tag), f.value.Elem
	first, index, err := f.addElements(d, p, count, h)
	if err != nil {
		return 0, err
	}
	var list structList
	list.first, list.table, list.stride, list.generated, list.count = first, f.table, elem.Size, f.generated, count
	if f.inner.op == opElementPointer {
		list.pointee = elem.Elem
	}
	d.EnterLevels(levels)
	for list.end = at; list.index < count; list.index++ {
		start, end, ok := shortPayloadOf(b, list.end)
		if !ok {
			start, end = payloadOf(b, list.end)
		}
		base := elem.At(first, list.index)
		list.at, list.end = list.end, end
		if list.pointee != nil {
			if !f.generated && string(b[start:end]) == layout.NilMarker {
				continue
			}
			slot := (*unsafe.Pointer)(base)
			if base = d.TakeBatched(list.pointee, 1); base == nil {
				base, err = d.New(list.pointee)
			}
			*slot = base
		}
		if err == nil {
			err = readBodies(d, b[:end], start, f.table, base, fresh, &list)
		}
		if err != nil && f.generated {
			cutSlice(p, index+list.index) // Code that uses such a list does not expect nil in it.
			return 0, err
		} else if err != nil {
			return 0, plan.InElement(err, elem, index+list.index, list.at)
		}
	}
	d.LeaveLevels(levels)
	return list.end, nil
}

func readElements(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, h history) (int, error) {
	if !f.canRead(d, 1) {
		return at, nil
	}
	count, elem := countRun(b, at, f.tag), f.value.Elem
	first, index, err := f.addElements(d, p, count, h)
	if err != nil {
		return 0, err
	}
	d.Enter()
	for i := range count {
		start, end, ok := shortPayloadOf(b, at)
		if !ok {
			start, end = payloadOf(b, at)
		}
		if box := f.inner; box.op == opBox {
			// Going straight to the box saves a call for each list in a list.
			err = readFields(d, b[:end], start, box.table, elem.At(first, i), fresh)
		} else {
			err = readFields(d, b[:end], at, f.table, elem.At(first, i), fresh)
		}
		if err != nil {
			return 0, plan.InElement(err, elem, index+i, at)
		}
		at = end
	}
	d.Leave()
	return at, nil
}

func readPoints(d *plan.Decoder, b []byte, at int, f *field, p unsafe.Pointer, h history) (int, error) {
	if !f.canRead(d, 2) {
		return at, nil
	}
	count, point := countRun(b, at, f.tag), f.value.Elem
	first, index, err := f.addElements(d, p, count, h)
	if err != nil {
		return 0, err
	}
	d.Enter()
	box := f.inner.table
	tag, length := box.fields[0].tag, point.Len
	for i := range count {
		start, end, ok := shortPayloadOf(b, at)
		if !ok {
			start, end = payloadOf(b, at)
		}
		p := point.At(first, i)
		if tag.Type() == layout.I32 {
			ok = readPoint(b[start:end], tag, unsafe.Slice((*uint32)(p), length))
		} else {
			ok = readPoint(b[start:end], tag, unsafe.Slice((*uint64)(p), length))
		}
		if !ok {
			if err = readFields(d, b[:end], start, box, p, fresh); err != nil {
				return 0, plan.InElement(err, point, index+i, at)
			}
		}
		at = end
	}
	d.Leave()
	return at, nil
}

// readPoint reads a box that has exactly one record for each coordinate, or declines.
func readPoint[T uint32 | uint64](box []byte, tag layout.Tag, point []T) bool {
	size := 1 + int(unsafe.Sizeof(T(0)))
	for i := range point {
		if len(box) < size || box[0] != byte(tag) {
			return false
		}
		point[i], box = fixedAt[T](box[1:]), box[size:]
	}
	return len(box) == 0
}
