package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// A target is the memory that the packets of a table are being read into. For a list, it has
// room for all of them. The loop gets it by pointer, so that what it seldom needs takes no register.
type target struct {
	*table
	d    *plan.Decoder // It is nil for a flat struct.
	base unsafe.Pointer

	// A struct may be an element of a list. The loop then goes on to as many following
	// elements, which are nodes that countAlike has counted.
	following int
	element   int // This is where the current element starts in the input.
}

// readTable reads the packets of b[at:] by table t into the memory at base.
func readTable(d *plan.Decoder, b []byte, at int, t *table, base unsafe.Pointer) error {
	into := target{table: t, d: d, base: base}
	return into.readRows(&d.Slab, b, at)
}

// readRows is the loop of readTable. A packet that is damaged, or is not spelled as we write it,
// goes to readGeneral, which knows every rule and every error.
//
// slab is that of the Decoder. A flat struct has no Decoder, and the slab has a copy of the whole
// input. The loop then gives up with errNotFlat where it would need one.
//
// The loop is made of jumps, because the cases of a for statement meet before it repeats.
// The compiler would reload there, for every case, what only the calling ones have lost.
func (t *target) readRows(slab *plan.Slab, b []byte, at int) (err error) {
	if cap(b) < 8 { // The cases load whole words.
		return readTiny(t.d, b, at, t.table, t.base)
	}
	var inner target // Declared in the loop, it would move to the heap.
	i := -1
next:
	i++
	var (
		tag, length, end int
		r                *row
		p                unsafe.Pointer
	)
	start := at + 2
	if start > len(b) {
		if at < len(b) {
			goto general
		}
		if t.following == 0 {
			return nil
		}
		t.following, t.element, t.base = t.following-1, at, unsafe.Add(t.base, t.typ.Size)
		at, end = checkedValue(b, at)
		b = b[:end]
		goto next
	}
	if tag, length = word.TwoBytes(b, at); length >= continued {
		if start == len(b) || b[start] >= continued {
			goto general // Beside a Value this long, the detour costs nothing.
		}
		length, start = twoByteLength(length, b[start]), start+1
	}
	end = start + length
	if r = t.rowAt(layout.Tag(tag)); r == nil || r.tag != layout.Tag(tag) || uint(end) > uint(len(b)) {
		goto general
	}
	p = unsafe.Add(t.base, r.offset+uintptr(i)*t.stride)
dispatch:
	if r.pointer {
		slot := (*unsafe.Pointer)(p)
		if p = *slot; p == nil {
			if r.plain {
				p = slab.Take(r.size)
			} else {
				p = t.d.TakeBatched(r.value, 1)
			}
			if p == nil {
				if p, err = t.d.New(r.value); err != nil {
					goto returned
				}
			}
			*slot = p
		}
	}
	switch r.op {
	case opIndirect:
		if p = r.field.Address(t.base); p == nil {
			if p, err = t.d.Field(r.field, t.base); err != nil {
				goto returned
			}
		}
		r = r.inner
		goto dispatch
	case opBool:
		if length != 1 || b[start] > 1 {
			goto general
		}
		*(*bool)(p), at = b[start] == 1, end
		goto next
	case opInt8, opInt16, opInt32, opInt64, opUint8, opUint16, opUint32, opUint64:
		var v int64
		switch {
		case uint(length-1) >= 8:
			if uint(length-9) >= 2 || r.size != 8 || r.spelling&layout.Nvarint != 0 {
				goto general
			}
			var ok bool
			if v, ok = longPvarint(b[:end], length, r.topBit); !ok {
				goto general
			}
		case r.spelling&layout.Nvarint != 0:
			// A Value as wide as the integer has its bits, whether or not it has a sign.
			if v = nvarint(word.Before(b, end), length); uintptr(length) != r.size && !r.fit.Has(v) {
				goto general
			}
		default:
			tail := septet.Tail(word.Before(b, end), length)
			if tail&septet.HighBits != 0 {
				goto general
			}
			if v = septet.Signed(tail, length); r.op == opInt64 {
				*(*int64)(p), at = v, end
				goto next
			}
			if !r.fit.Has(v) {
				goto general
			}
		}
		r.value.StoreBits(p, uint64(v))
		at = end
		goto next
	case opFloat32:
		if uint(length-1) >= 4 {
			goto general
		}
		*(*uint32)(p), at = uint32(word.Before(b, end)<<unused(length)>>32), end
		goto next
	case opFloat64:
		if uint(length-1) >= 8 {
			goto general
		}
		*(*uint64)(p), at = word.Before(b, end)<<unused(length), end
		goto next
	case opString:
		if slab.CutTo(p, start, end) {
			at = end
			goto next
		}
		err = t.d.StringTo(p, start, end)
	case opBytes:
		err = plan.Store(t.d.Bytes(start, end)).At(p)
	case opByteArray:
		if length != r.count {
			goto general
		}
		word.Move(p, unsafe.Pointer(&b[start]), length)
		at = end
		goto next
	case opTime:
		if !setTime(b[:end], start, p, r.spelling) {
			goto general
		}
		at = end
		goto next
	case opMarshaler:
		err = t.d.Unmarshal(r.value, p, start, end)
	case opStruct:
		if t.d.DepthLeft() <= 0 {
			goto general
		}
		t.d.Enter()
		inner = target{table: r.table, d: t.d, base: p}
		err = inner.readRows(slab, b[:end], start)
		t.d.Leave()
	case opSpecialStruct:
		err = readNested(t.d, b[:end], start, r.value, p)
	case opSlice:
		if s := (*reflectx.Slice)(p); length == 0 && *s == nil && t.d.DepthLeft() > 0 {
			*s, at = reflectx.Slice{}, end
			goto next
		}
		err = readElements(t.d, b[:end], start, r.table, p)
	case opArray:
		err = readElements(t.d, b[:end], start, r.table, p)
	case opFloat64Array:
		if t.d.DepthLeft() <= 0 || !setFloat64Arrays(b[:end], at, p, r.count) {
			goto general
		}
		at = end
		goto next
	case opMap:
		err = readEntries(t.d, b[:end], start, r.value, p, r.spelling)
	case opGeneral:
		fallthrough
	default:
		goto general
	}

returned:
	if err != nil {
		return t.locate(err, r, i, at)
	}
	at = end
	goto next

general:
	if t.d == nil {
		return errNotFlat
	}
	if at, err = readGeneral(t.d, b, at, t.table, t.base, i); err != nil {
		return err
	}
	goto next
}

// readTiny is readRows for an input of less than a word.
func readTiny(d *plan.Decoder, b []byte, at int, t *table, base unsafe.Pointer) (err error) {
	if d == nil {
		return errNotFlat
	}
	for i := 0; at < len(b) && err == nil; i++ {
		at, err = readGeneral(d, b, at, t, base, i)
	}
	return err
}
