package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/reflectx"
)

// readRows reads the message b[first:] into the struct at base. A field whose key, width or
// value is not the one that its slot expects goes to readField, which also words every error
// in the input. On the flat path d is nil, and then only ops that work in place occur.
func readRows(d *plan.Decoder, slab *plan.Slab, b []byte, first int, m *message, base unsafe.Pointer) (err error) {
	for at := first; uint(at) < uint(len(b)); {
		// Runs of numbers and strings with short keys are the most common by far. This loop
		// makes no call, so its state stays in registers.
		for b[at] < wideKey && cap(b) >= 8 {
			s := &m.slots.short[b[at]]
			if s.access != inRun {
				break
			}
			v, p, end := word.From(b, at+1)&s.mask, unsafe.Add(base, s.offset), at+1+int(s.width)
			if s.op == opString {
				start := end
				if end += int(v); end > len(b) || !slab.CutTo(p, start, end) {
					break
				}
			} else if end > len(b) || !storeNumber(s.op, p, v) {
				break
			}
			if at = end; uint(at) >= uint(len(b)) {
				return nil
			}
		}

		key, s, start := b[at], &noSlot, at+1
		if key < wideKey {
			s = &m.slots.short[key]
		} else if key&maxShortIndex == 0 && uint(start) < uint(len(b)) && int(b[start]) < len(m.slots.wide) {
			s = &m.slots.wide[b[start]][typeOfKey(key)]
			start++
		}
		// The word may reach past b, but the tests of end keep such bytes from being used.
		var v uint64
		if start <= cap(b)-8 {
			v = word.At(b, start) & s.mask
		} else {
			v = word.Tail(b, start) & s.mask
		}
		end := start + int(s.width)
		if hasLength(key) {
			start, end = end, end+int(v)
		}
		op, p := s.op, unsafe.Add(base, s.offset)
		if end > len(b) {
			op = opGeneral
		} else if s.access == viaPointer || s.access == viaPlanField {
			if f := m.byIndex[s.index]; s.access == viaPointer && *(*unsafe.Pointer)(p) == nil {
				var target unsafe.Pointer
				if f.value.IsPlain() {
					target = slab.Take(f.value.Size)
				} else {
					target = d.TakeBatched(f.value, 1)
				}
				*(*unsafe.Pointer)(p), p = target, target
			} else {
				p = nil
			}
			if p == nil {
				if p, err = m.byIndex[s.index].target(d, base); err != nil {
					return m.byIndex[s.index].locate(err, at)
				}
			}
		}

		switch op {
		case opBool, opInt8, opInt16, opInt32, opInt64, opFloat32, opFloat64:
			if storeNumber(op, p, v) {
				at = end
				continue
			}
		case opTime:
			if setTime(b[:end], start, p) {
				at = end
				continue
			}
		case opString:
			if slab.CutTo(p, start, end) || d != nil && d.StringTo(p, start, end) == nil {
				at = end
				continue
			}
		case opByteArray:
			if end-start == m.byIndex[s.index].value.Len {
				word.Move(p, unsafe.Pointer(unsafe.SliceData(b[start:end])), end-start)
				at = end
				continue
			}
		case opNumbers:
			// A slice that has an array must keep it, which is for readList to see to.
			shift := m.byIndex[s.index].shift & 3
			if size := end - start; size&(1<<shift-1) == 0 && *(*unsafe.Pointer)(p) == nil && d.DepthLeft() > 0 {
				if size == 0 {
					*(*reflectx.Slice)(p), at = reflectx.Slice{}, end
					continue
				}
				if numbers := slab.Take(uintptr(size)); numbers != nil {
					copy(unsafe.Slice((*byte)(numbers), size), b[start:end])
					*(*reflectx.Slice)(p), at = reflectx.SliceOf(numbers, size>>shift), end
					continue
				}
			}
			fallthrough
		case opBytes, opMarshaler, opList, opMap, opStruct:
			switch f := m.byIndex[s.index]; {
			case op == opStruct:
				err = readFields(d, b[:end], start, f.message, p)
			case f.list != nil:
				err = readList(d, b[:end], start, f.list, p)
			case op == opMarshaler:
				err = d.Unmarshal(f.value, p, start, end)
			case op == opBytes:
				err = plan.Store(d.Bytes(start, end)).At(p)
			default:
				err = readMap(d, b[:end], start, f.value, p)
			}
			if err != nil {
				return m.byIndex[s.index].locate(err, at)
			}
			at = end
			continue
		case opGeneral:
		}

		if d == nil {
			return errNeedsState
		}
		if at, err = readField(d, b, first, at, m, base); err != nil {
			return err
		}
	}
	return nil
}

// storeNumber sets the number or bool at p to v, which is no wider than it.
func storeNumber(o op, p unsafe.Pointer, v uint64) bool {
	switch {
	case o == opInt64:
		*(*uint64)(p) = v
	case o == opInt32:
		*(*uint32)(p) = uint32(v)
	case o == opInt16:
		*(*uint16)(p) = uint16(v)
	case o == opInt8 || v <= 1:
		*(*uint8)(p) = uint8(v)
	default:
		return false
	}
	return true
}

// noSlot stands for a key that names no field.
var noSlot slot

// target returns the place of the field's value in the struct at base, and allocates the
// pointers that lead there.
func (f *field) target(d *plan.Decoder, base unsafe.Pointer) (unsafe.Pointer, error) {
	p, err := d.Field(f.plan, base)
	if err == nil && f.pointer {
		return d.Pointee(f.plan.Type, p)
	}
	return p, err
}
