package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/septet"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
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
	if r := &t.rows[0]; r.typ.Kind.IsNumber() && count > shortList {
		n = putNumbers(e, n, r.typ, first, count, r.spelling)
	} else {
		n, err = putRows(e, e.Config, e.Cursor(n), t, first, count)
	}
	e.Leave()
	return n, err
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

// countShortPackets is the part of countPackets that inlines. It declines unless every Length
// is one byte.
func countShortPackets(b []byte, at int) (count int, ok bool) {
	for ; at+1 < len(b); count++ {
		_, length := word.TwoBytes(b, at)
		if length >= continued {
			break
		}
		at += 2 + length
	}
	return count, at == len(b)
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
	count, ok := countShortPackets(b, at)
	if !ok {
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
	if !t.integers || !ok || !setFewIntegers(b, at, &t.rows[0], first) {
		err = readRows(d, &d.Slab, b, at, t, first)
	}
	d.Leave()
	return err
}

// setFewIntegers reads the elements of a table of integers from b[at:], which countShortPackets
// has counted. It declines unless each has up to eight bytes, and fits.
func setFewIntegers(b []byte, at int, r *row, first unsafe.Pointer) bool {
	for offset := uintptr(0); at < len(b); offset += r.size {
		tag, length := word.TwoBytes(b, at)
		if at += 2 + length; tag != 0 || uint(length-1) >= 8 || at < 8 {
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
