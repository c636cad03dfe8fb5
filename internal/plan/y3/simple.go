package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// The two loops here take runs of simple fields in their usual spellings. They cannot
// fail and hardly call, so their state stays in registers. At anything else they
// stop, and the general code takes that one field.

// shortString is the longest string whose Length is one byte.
const shortString = 63

// putSimple writes fields from the last one back, and returns how many are left.
func putSimple(config *plan.Config, c output.Cursor, fields []field, base unsafe.Pointer) (_, left int) {
	for left = len(fields); left > 0; left-- {
		f := &fields[left-1]
		p := unsafe.Add(base, f.offset)
		if f.op >= opStruct {
			// Only a container that writes nothing is simple.
			if f.op != opStruct && *(*unsafe.Pointer)(p) == nil || f.op == opSlice && f.omit && len(*(*reflectx.Slice)(p)) == 0 {
				continue
			}
			break
		}
		if c.Left < shortString {
			break
		}
		var v int64
		switch f.op {
		case opString:
			s := *(*string)(p)
			if len(s) > shortString || config.ValidateUTF8 {
				return c.Count(), left
			}
			if s != "" {
				c.PutString(s)
			} else if f.omit {
				continue
			}
			c.Left -= len(s)
			c.Left -= layout.PutHeader(c.Window(), f.tag, len(s))
			continue
		case opBool:
			if v := *(*bool)(p); !f.omit || v {
				c.Left -= layout.PutBool(c.Window(), f.tag, v)
			}
			continue
		case opFloat32:
			if !f.omit || *(*uint32)(p) != 0 {
				c.Left -= layout.PutFloat32(c.Window(), f.tag, *(*float32)(p))
			}
			continue
		case opFloat64:
			if !f.omit || *(*uint64)(p) != 0 {
				c.Left -= layout.PutFloat64(c.Window(), f.tag, *(*float64)(p))
			}
			continue
		case opInt32:
			v = int64(*(*int32)(p))
		case opInt64:
			v = *(*int64)(p)
		case opSmallInt:
			if v = f.typ.LoadInt(p); f.typ.Kind.IsUnsigned() {
				if v = int64(f.typ.LoadUint(p)); config.Unsigned {
					return c.Count(), left
				}
			}
		case opUint32: // without its top bit, an unsigned number is spelled as a signed one
			if v = int64(*(*int32)(p)); v < 0 || config.Unsigned {
				return c.Count(), left
			}
		case opUint64:
			if v = *(*int64)(p); v < 0 || config.Unsigned {
				return c.Count(), left
			}
		default:
			return c.Count(), left
		}
		switch {
		case uint64(v) < 64:
			if !f.omit || v != 0 {
				c.Left -= layout.PutWord(c.Window(), f.tag, uint64(v), 1)
			}
		case f.spelling&layout.Nvarint != 0:
			c.Left -= layout.PutWord(c.Window(), f.tag, uint64(v), layout.IntLen(v, layout.Nvarint))
		default:
			length := layout.IntLen(v, layout.Pvarint)
			if length > 8 {
				return c.Count(), left
			}
			c.Left -= layout.PutWord(c.Window(), f.tag, septet.Spread(uint64(v))|septet.Continued, length)
		}
	}
	return c.Count(), left
}

// readSimple reads packets from b[at:] into the struct at base, and returns where it stopped.
func readSimple(slab *plan.Slab, b []byte, at int, m *message, base unsafe.Pointer) int {
	if cap(b) < 8 {
		return at
	}
	for at+1 < len(b) {
		tag, length := word.TwoBytes(b, at)
		end := at + 2 + length
		if tag|length > layout.MaxSeq || end > len(b) { // so: a primitive, with a short Length
			break
		}
		f := &m.primitives[tag&layout.MaxSeq]
		p := unsafe.Add(base, f.offset)
		if f.op == opString {
			if !slab.CutTo(p, at+2, end) {
				break
			}
			at = end
			continue
		}
		if uint(length-1) >= 8 {
			break
		}
		loaded := word.Before(b, end)
		switch f.op {
		case opBool:
			if length != 1 || uint8(loaded) > 1 {
				return at
			}
			*(*bool)(p) = uint8(loaded) == 1
		case opFloat32:
			if length > 4 {
				return at
			}
			*(*uint32)(p) = uint32(loaded << unused(length) >> 32)
		case opFloat64:
			*(*uint64)(p) = loaded << unused(length)
		case opInt64:
			var v int64
			switch {
			case length == 1 && uint8(loaded) < 64:
				v = int64(uint8(loaded))
			case m.spelling == layout.Nvarint:
				v = int64(loaded<<unused(length)) >> unused(length)
			default:
				if loaded = septet.Tail(loaded, length); loaded&septet.HighBits != 0 {
					return at
				}
				v = septet.Signed(loaded, length)
			}
			switch {
			case !f.fit.Has(v):
				return at
			case f.size == 8:
				*(*int64)(p) = v
			case f.size == 4:
				*(*int32)(p) = int32(v)
			case f.size == 2:
				*(*int16)(p) = int16(v)
			default:
				*(*int8)(p) = int8(v)
			}
		default:
			return at
		}
		at = end
	}
	return at
}

// unused returns how many bits of a word a Value of 1 to 8 bytes leaves over.
func unused(length int) uint { return uint(-8*length) & 63 }
