package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// readRows reads the packets of b[at:] by table t into the memory at base, which for a list
// has room for all of them. A packet that is damaged, or is not spelled as we write it, goes
// to readGeneral, which knows every rule and every error.
//
// slab is that of d. For a flat struct, d is nil and the slab has a copy of the whole input.
// The loop then gives up with errNotFlat where it would need d.
func readRows(d *plan.Decoder, slab *plan.Slab, b []byte, at int, t *table, base unsafe.Pointer) error {
	if cap(b) < 8 { // The cases load whole words.
		return readTiny(d, b, at, t, base)
	}
	for i := -1; at < len(b); {
		i++
		var (
			tag, length, end int
			r                *row
			p                unsafe.Pointer
			err              error
		)
		start := at + 2
		if start > len(b) {
			goto general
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
		p = unsafe.Add(base, r.offset+uintptr(i)*t.stride)
	dispatch:
		if r.pointer {
			slot := (*unsafe.Pointer)(p)
			if p = *slot; p == nil {
				if r.plain {
					p = slab.Take(r.size)
				} else {
					p = d.TakeBatched(r.value, 1)
				}
				if p == nil {
					if p, _ = d.New(r.value); p == nil {
						goto general // It meets the same error.
					}
				}
				*slot = p
			}
		}
		switch r.op {
		case opIndirect:
			if p = r.field.Address(base); p == nil {
				if p, _ = d.Field(r.field, base); p == nil {
					goto general // It meets the same error.
				}
			}
			r = r.inner
			goto dispatch
		case opBool:
			if length != 1 || b[start] > 1 {
				goto general
			}
			*(*bool)(p) = b[start] == 1
			at = end
			continue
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
				if v = septet.Signed(tail, length); tail&septet.HighBits != 0 || !r.fit.Has(v) {
					goto general
				}
			}
			switch r.size {
			case 8:
				*(*int64)(p) = v
			case 4:
				*(*int32)(p) = int32(v)
			case 2:
				*(*int16)(p) = int16(v)
			default:
				*(*int8)(p) = int8(v)
			}
			at = end
			continue
		case opFloat32:
			if uint(length-1) >= 4 {
				goto general
			}
			*(*uint32)(p) = uint32(word.Before(b, end) << unused(length) >> 32)
			at = end
			continue
		case opFloat64:
			if uint(length-1) >= 8 {
				goto general
			}
			*(*uint64)(p) = word.Before(b, end) << unused(length)
			at = end
			continue
		case opString:
			if slab.CutTo(p, start, end) {
				at = end
				continue
			}
			err = plan.Store(d.String(start, end)).At(p)
		case opBytes:
			err = plan.Store(d.Bytes(start, end)).At(p)
		case opByteArray:
			if length != r.count {
				goto general
			}
			word.Move(p, unsafe.Pointer(&b[start]), length)
		case opTime:
			if !setTime(b[:end], start, p, r.spelling) {
				goto general
			}
		case opMarshaler:
			err = d.Unmarshal(r.value, p, start, end)
		case opStruct:
			if d.Enter() {
				err = readRows(d, slab, b[:end], start, r.table, p)
				d.Leave()
			} else {
				err = d.TooDeep()
			}
		case opSpecialStruct:
			err = readNested(d, b[:end], start, r.value, p)
		case opSlice:
			if s := (*reflectx.Slice)(p); length == 0 && *s == nil && d.DepthLeft() > 0 {
				*s, at = reflectx.Slice{}, end
				continue
			}
			err = readElements(d, b[:end], start, r.table, p)
		case opArray:
			err = readElements(d, b[:end], start, r.table, p)
		case opFloat64Array:
			if d.DepthLeft() <= 0 || !setFloat64s(b[:end], start, unsafe.Slice((*uint64)(p), r.count)) {
				goto general
			}
		case opMap:
			err = readEntries(d, b[:end], start, r.value, p, r.spelling)
		case opGeneral:
			goto general
		}
		if err != nil {
			return t.locate(err, r, i, at)
		}
		at = end
		continue

	general:
		if d == nil {
			return errNotFlat
		}
		if at, err = readGeneral(d, b, at, t, base, i); err != nil {
			return err
		}
	}
	return nil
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
