package packable

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/packable"
)

// The two loops here take runs of numbers and short strings. They cannot fail and
// hardly call, so their state stays in registers. At anything else they stop, and
// the general code takes that one field.

// putSimple writes f and the fields before it, and returns the one that it stopped at, or nil.
func putSimple(config *plan.Config, c output.Cursor, f *field, base unsafe.Pointer) (int, *field) {
	for ; f != nil && c.Left >= 0; f = f.before {
		p := unsafe.Add(base, f.offset)
		var v uint32
		switch f.op {
		case opString:
			s := *(*string)(p)
			if s == "" {
				break
			}
			if len(s) > math.MaxUint8 || len(s) > c.Left || config.ValidateUTF8 {
				return c.Count(), f
			}
			switch size := len(s); {
			case 4 <= size && size <= 16:
				word.MoveQuarters[[4]byte](c.Front(size), s)
			case 16 < size && size <= 64:
				word.MoveQuarters[[16]byte](c.Front(size), s)
			default:
				c.PutString(s)
			}
			c.Left -= len(s)
			c.Left -= layout.PutShortHeader(c.Window(), &f.key, uint8(len(s)))
			continue
		case opBool, opInt8:
			v = uint32(*(*uint8)(p))
		case opInt16:
			v = uint32(*(*uint16)(p))
		case opInt32:
			v = *(*uint32)(p)
		case opInt64:
			if v = uint32(*(*uint64)(p)); *(*uint64)(p) <= math.MaxUint32 {
				break
			}
			fallthrough // to a spelling with all eight bytes
		case opFloat64:
			if bits := *(*uint64)(p); bits != 0 {
				c.Left -= layout.PutFloat64(c.Window(), &f.key, bits)
				continue
			}
		case opFloat32:
			if bits := *(*uint32)(p); bits != 0 {
				c.Left -= layout.PutFloat32(c.Window(), &f.key, bits)
				continue
			}
		case opStructPointer:
			if *(*unsafe.Pointer)(p) == nil {
				continue
			}
			return c.Count(), f
		case opSlice:
			if s := *(*reflectx.Slice)(p); s == nil || f.omit && len(s) == 0 {
				continue
			}
			return c.Count(), f
		default:
			return c.Count(), f
		}
		// All zero values are spelled as the number 0 is.
		if !f.omit || v != 0 {
			c.Left -= layout.PutNumber32(c.Window(), &f.key, v)
		}
	}
	return c.Count(), f
}

// A slot says what readSimple does with one index and layout.Type.
type slot struct {
	mask   uint64 // of the number or length, in the word after the key
	offset uint32
	width  uint8 // of the number or length
	op     op    // floats are read as integers
}

// slots has a struct's slots by key: for one byte, by that byte, and for two, by
// the second and then the type.
type slots struct {
	short [128]slot
	wide  [][8]slot
}

func (s *slots) add(f *field) {
	if f.op > opString || uint64(f.offset) > math.MaxUint32 {
		return
	}
	for typ := range layout.Var32 {
		if !f.op.reads(typ) {
			continue
		}
		row := slot{1<<(8*typ.Width()) - 1, uint32(f.offset), uint8(typ.Width()), f.op}
		switch f.op {
		case opFloat32:
			row.op = opInt32
		case opFloat64:
			row.op = opInt64
		}
		if f.Number < 16 {
			s.short[int(typ)<<4|f.Number] = row
			continue
		}
		s.wide = append(s.wide, make([][8]slot, max(0, f.Number+1-len(s.wide)))...)
		s.wide[f.Number][typ] = row
	}
}

// readSimple reads fields from b[at:] into the struct at base, and returns where it stopped.
func readSimple(slab *plan.Slab, b []byte, at int, m *message, base unsafe.Pointer) int {
	if cap(b) < 8 {
		return at
	}
	for uint(at) < uint(len(b)) {
		var s *slot
		start := at + 1
		if key := b[at]; int(key) < len(m.slots.short) {
			s = &m.slots.short[key]
		} else if key&15 == 0 && uint(start) < uint(len(b)) && int(b[start]) < len(m.slots.wide) {
			s = &m.slots.wide[b[start]][key>>4&7]
			start++
		} else {
			break
		}
		end := start + int(s.width)
		if end > len(b) {
			break
		}
		v, p := word.From(b, start)&s.mask, unsafe.Add(base, s.offset)
		switch op := s.op; {
		case op == opString:
			start, end = end, end+int(v)
			if end > len(b) {
				return at
			}
			text, ok := slab.Cut(start, end)
			if !ok {
				return at
			}
			*(*string)(p) = text
		case op == opInt64:
			*(*uint64)(p) = v
		case op == opInt32:
			*(*uint32)(p) = uint32(v)
		case op == opBool && v <= 1 || op == opInt8:
			*(*uint8)(p) = uint8(v)
		case op == opInt16:
			*(*uint16)(p) = uint16(v)
		default:
			return at
		}
		at = end
	}
	return at
}
