package dson

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// The two loops here take runs of simple fields in their usual spellings. They cannot
// fail and hardly call, so their state stays in registers. At anything else they
// stop, and the general code takes that one field.

// putSimple writes fields from the last one back, and returns how many are left.
func putSimple(config *plan.Config, c output.Cursor, fields []field, base unsafe.Pointer) (_, left int) {
loop:
	for left = len(fields); left > 0; left-- {
		f := &fields[left-1]
		if c.Left < f.room {
			break
		}
		p, tag := unsafe.Add(base, f.offset), f.tag
		switch f.op {
		case opString:
			s := *(*string)(p)
			switch {
			case len(s) > min(0x7f, c.Left-f.room) || config.ValidateUTF8:
				break loop
			case s != "":
				c.PutString(s)
			case f.omit:
				continue
			}
			c.Left -= len(s)
			c.Left -= putByte(c.Window(), uint64(len(s)))
		case opVarint32:
			v := f.fit.Extend(uint64(*(*uint32)(p)))
			switch {
			case v == 0 && f.omit:
				continue
			case v < 0x80:
				c.Left -= putByte(c.Window(), v)
			case v < 1<<56:
				c.Left -= putWord(c.Window(), v)
			default:
				c.Left -= wire.PutVarint(c.Window(), v)
			}
		case opVarint64:
			switch v := *(*uint64)(p); {
			case v == 0 && f.omit:
				continue
			case v < 0x80:
				c.Left -= putByte(c.Window(), v)
			case v < 1<<56:
				c.Left -= putWord(c.Window(), v)
			default:
				c.Left -= wire.PutVarint(c.Window(), v)
			}
		case opBool:
			if *(*bool)(p) {
				tag++
			} else if f.omit {
				continue
			}
		case opFloat32:
			if f.omit && *(*uint32)(p) == 0 {
				continue
			}
			size, spelled := layout.PutFloat(c.Window(), *(*float32)(p))
			c.Left, tag = c.Left-size, spelled
		case opFloat64:
			if f.omit && *(*uint64)(p) == 0 {
				continue
			}
			size, spelled := layout.PutDouble(c.Window(), *(*float64)(p))
			c.Left, tag = c.Left-size, spelled
		case opSlice:
			switch s := *(*reflectx.Slice)(p); {
			case len(s) > 0 || s != nil && !f.omitEmpty:
				break loop
			case f.omit:
				continue
			}
			tag = layout.TypeNull
		case opStructPointer, opNilable:
			// Each starts with a word that is nil exactly when it is.
			if *(*unsafe.Pointer)(p) != nil {
				break loop
			} else if f.omit {
				continue
			}
			tag = layout.TypeNull
		case opInteger:
			v := loadInteger(f.typ, p)
			if f.omit && v == 0 {
				continue
			}
			c.Left -= layout.PutInt(c.Window(), tag, v)
		default:
			break loop
		}
		if w := c.Window(); len(f.key) < len(w) {
			*w = f.keyWindow
			c.Left -= tagged(w, tag, len(f.key))
		} else {
			c.PutString(f.key)
			c.Left -= len(f.key)
			c.Left -= tagged(c.Window(), tag, 0)
		}
	}
	return c.Count(), left
}

// putByte and putWord are wire.PutVarint for numbers below 2^7 and 2^56, and inline.

func putByte(w *wire.Window, v uint64) int {
	w[15] = byte(v)
	return 1
}

func putWord(w *wire.Window, v uint64) int {
	size := septet.Count(v)
	binary.LittleEndian.PutUint64(w[8:], septet.Spread(v)<<(uint(-8*size)&63)|septet.HighBits>>8)
	return size
}

// readSimple reads members from b[at:] into the struct at base. It returns where it
// stopped, and the field to expect there.
func readSimple(slab *plan.Slab, b []byte, at int, m *message, base unsafe.Pointer, expected *field) (int, *field) {
	if cap(b) < 8 {
		return at, expected
	}
	for at+1 < len(b) {
		first, second := word.TwoBytes(b, at)
		tag, f, start := layout.Tag(first), m.byByte[second], at+2
		if f == nil {
			if f = expected; !f.hasKeyAt(b, at+1) {
				break
			}
			start = at + 1 + len(f.key)
		}
		p := unsafe.Add(base, f.offset)
		switch f.op {
		case opString:
			end, ok := layout.ShortStr(b, start)
			if !ok || tag != layout.TypeString {
				return at, f
			}
			s, ok := slab.Cut(start+1, end)
			if !ok {
				return at, f
			}
			*(*string)(p), at = s, end
		case opVarint32, opVarint64, opInteger:
			loaded := word.From(b, start)
			v, end := loaded&0x7f, start+1
			if loaded&0x80 != 0 {
				stops := ^loaded & septet.HighBits
				if stops == 0 {
					return at, f
				}
				v, end = septet.Gather(loaded&(stops^(stops-1))), end+bits.TrailingZeros64(stops)>>3
			}
			if tag|layout.Uint != f.plainTag {
				if tag != f.plainTag.Type()|layout.Sint || f.fit.Low == 0 { // The field is unsigned.
					return at, f
				}
				v = uint64(wire.Unzigzag(v))
			}
			if end > len(b) || !f.fit.Has(int64(v)) {
				return at, f
			}
			if at = end; f.op == opVarint64 {
				*(*uint64)(p) = v
			} else if f.op == opVarint32 {
				*(*uint32)(p) = uint32(v)
			} else {
				f.typ.StoreBits(p, v)
			}
		case opBool:
			if tag|1 != layout.TypeBool|1 {
				return at, f
			}
			*(*bool)(p), at = tag&1 != 0, start
		case opFloat32:
			v, end, ok := layout.ShortFloat(b, start, tag)
			if !ok {
				return at, f
			}
			*(*float32)(p), at = v, end
		case opFloat64:
			v, end, ok := layout.ShortDouble(b, start, tag)
			if !ok {
				return at, f
			}
			*(*float64)(p), at = v, end
		case opStructPointer, opSlice, opNilable:
			if tag != layout.TypeNull || *(*unsafe.Pointer)(p) != nil {
				return at, f
			}
			at = start
		default:
			return at, f
		}
		expected = f.next
	}
	return at, expected
}
