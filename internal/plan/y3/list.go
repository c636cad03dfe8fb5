package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// The loops in numbers.go cost more to start than those over rows, and less for each number.
// They take a list of more than shortList numbers, or of more than shortListSize bytes.
const (
	shortList     = 8
	shortListSize = 64
)

// putElements writes the count elements at first, with nothing around them.
func putElements(e *plan.Encoder, n int, t *table, first unsafe.Pointer, count int) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch r := &t.rows[0]; {
	case t.structs && e.DepthLeft() > 0:
		n, err = putStructs(e, n, t, first, count)
	case r.typ.Kind.IsNumber() && count > shortList:
		n = putNumbers(e, n, r.typ, first, count, r.spelling)
	case t.points && e.DepthLeft() > 0:
		n = putFloat64Arrays(e, n, first, count, r.count)
	default:
		n, err = putRows(e, e.Config, e.Cursor(n), t, first, count, nil)
	}
	e.Leave()
	return n, err
}

// putStructs is putElements for a table of structs. It needs MaxDepth to have room for them.
func putStructs(e *plan.Encoder, n int, t *table, first unsafe.Pointer, count int) (_ int, err error) {
	r := &t.rows[0]
	walk := plan.StructWalk{First: first, Stride: t.stride, Pointers: r.pointer, Index: count}
	e.Enter()
	for walk.Index > 0 {
		base := walk.Step()
		if base == nil {
			n, walk.Index = putNull(e, n), walk.Index-1
			continue
		}
		walk.Start = n
		if n, err = putRows(e, e.Config, e.Cursor(n), r.table, base, r.count, &walk); err != nil {
			return 0, t.locate(err, r, walk.Index, 0)
		}
	}
	e.Leave()
	return n, nil
}

// putFewIntegers writes the elements of a table of integers in front of c, which has room
// for them, and returns their size.
func putFewIntegers(c output.Cursor, r *row, first unsafe.Pointer, count int) int {
	end := c.Left
	for i := count - 1; i >= 0; i-- {
		var v int64
		if r.size == 8 {
			v = *(*int64)(unsafe.Add(first, 8*i))
		} else {
			v = int64(*(*int32)(unsafe.Add(first, 4*i)))
		}
		if r.spelling&layout.Nvarint != 0 {
			c.Left -= layout.PutWord(c.Window(), 0, uint64(v), layout.IntLen(v, layout.Nvarint))
		} else if length, groups := pvarintLength(v, 0), groupsOf(v); length <= 8 {
			c.Left -= layout.PutWord(c.Window(), 0, groups, length)
		} else {
			c.Left -= putLongPvarint(c.Window(), 0, v, groups, tenthGroup(v, 0), length)
		}
	}
	return end - c.Left
}

// countPackets checks that packets fill b[at:] exactly, and returns their number.
func countPackets(b []byte, at int) (count int, err error) {
	for ; at < len(b); count++ {
		_, _, end, ok := layout.ShortPacket(b, at)
		if !ok {
			if _, _, end, err = layout.Packet(b, at); err != nil {
				return 0, fault.InContainer(err, at)
			}
		}
		at = end
	}
	return count, nil
}

// countAlike is the short cut of countPackets for a run of packets that have one Tag, and a
// Length of one or two bytes. The end that it returns may lie beyond b.
func countAlike(b []byte, at int, tag layout.Tag) (count, end int) {
	for ; 0 <= at && at < len(b)-1; count++ {
		found, length := word.TwoBytes(b, at)
		if layout.Tag(found) != tag {
			break
		}
		if length >= continued {
			if at+2 == len(b) || b[at+2] >= continued {
				break
			}
			length = 1 + twoByteLength(length, b[at+2])
		}
		at += 2 + length
	}
	return count, at
}

// checkedValue returns the bounds of the Value at b[at:], which countAlike has counted, maybe
// in a longer b.
func checkedValue(b []byte, at int) (start, end int) {
	in := b[at:cap(b)]
	if in[1] < continued {
		return at + 2, at + 2 + int(in[1])
	}
	return at + 3, at + 3 + twoByteLength(int(in[1]), in[2])
}

// readElements reads the packets of b[at:] into the slice or array at p.
func readElements(d *plan.Decoder, b []byte, at int, t *table, p unsafe.Pointer) (err error) {
	if !d.Enter() {
		return d.TooDeep()
	}
	elem := t.typ.Elem
	if elem.Kind.IsNumber() && len(b)-at > shortListSize {
		err = readNumbers(d, b, at, t, p)
		d.Leave()
		return err
	}
	r := &t.rows[0]
	count, end := countAlike(b, at, r.tag)
	alike := end == len(b)
	if !alike {
		if count, err = countPackets(b, at); err != nil {
			return err
		}
	}
	var first unsafe.Pointer
	// The bounds keep the size from overflowing. Larger lists are not cut from a batch anyway.
	if t.typ.Shape == plan.ShapeSlice && *(*unsafe.Pointer)(p) == nil && uint(count-1) < 32 && t.stride < 1<<16 {
		if elem.IsPlain() {
			first = d.Take(uintptr(count) * t.stride)
		} else {
			first = d.TakeBatched(elem, count)
		}
	}
	if first != nil {
		*(*reflectx.Slice)(p) = reflectx.SliceOf(first, count)
	} else if first, err = d.MakeList(t.typ, p, count); err != nil {
		return err
	}
	switch { // A short cut that declines may have set some elements, which readTable sets again.
	case !alike || count == 0 || cap(b) < 8:
		err = readTable(d, b, at, t, first)
	case t.structs && d.DepthLeft() > 0:
		err = readStructs(d, b, at, t, first, count)
	case t.integers && setFewIntegers(b, at, r, first):
	case t.points && d.DepthLeft() > 0 && setFloat64Arrays(b, at, first, r.count):
	default:
		err = readTable(d, b, at, t, first)
	}
	d.Leave()
	return err
}

// readStructs reads count nodes, which countAlike has counted, into the elements at first. It needs
// at least one, and MaxDepth to have room for them.
func readStructs(d *plan.Decoder, b []byte, at int, t *table, first unsafe.Pointer, count int) error {
	r, structs := &t.rows[0], first
	if r.pointer {
		if structs = d.TakePointees(r.value, first, count); structs == nil {
			return readTable(d, b, at, t, first)
		}
	}
	into := target{table: r.table, d: d, base: structs, following: count - 1, element: at}
	start, end := checkedValue(b, at)
	d.Enter()
	if err := into.readRows(&d.Slab, b[:end], start); err != nil {
		return t.locate(err, r, count-1-into.following, into.element)
	}
	d.Leave()
	return nil
}

// setFewIntegers reads the elements of a table of integers from b[at:], which countAlike
// has counted. It declines unless each has up to eight bytes, and fits.
func setFewIntegers(b []byte, at int, r *row, first unsafe.Pointer) bool {
	for offset := uintptr(0); at < len(b); offset += r.size {
		_, length := word.TwoBytes(b, at)
		if at += 2 + length; uint(length-1) >= 8 || at < 8 {
			return false
		}
		var v int64
		if loaded := word.Before(b, at); r.spelling&layout.Nvarint != 0 {
			v = nvarint(loaded, length)
		} else if tail := septet.Tail(loaded, length); tail&septet.HighBits == 0 {
			v = septet.Signed(tail, length)
		} else {
			return false
		}
		switch {
		case r.size == 8:
			*(*int64)(unsafe.Add(first, offset)) = v
		case v == int64(int32(v)):
			*(*int32)(unsafe.Add(first, offset)) = int32(v)
		default:
			return false
		}
	}
	return true
}
