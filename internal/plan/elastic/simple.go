package elastic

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
	layout "github.com/y3/y3/wire/elastic"
)

// The two loops here take runs of scalar fields. They cannot fail and hardly call,
// so their state stays in registers. At anything else, bad input included, they
// stop, and leave that one field to the general code.

// shortString is the longest string that putSimple copies.
const shortString = 127

// putSimple writes f and the fields before it. It returns the one that it declines, or nil.
func putSimple(config *plan.Config, c output.Cursor, f *field, base unsafe.Pointer) (int, *field) {
	for ; f != nil && c.Left >= shortString; f = f.previous {
		p := unsafe.Add(base, f.offset)
		var v uint64 // the varint after the Tag: a number, or a byte count
		switch f.op {
		case opBool, opUint8:
			v = uint64(*(*uint8)(p))
		case opInt32:
			v = uint64(*(*int32)(p))
		case opUint16:
			v = uint64(*(*uint16)(p))
		case opUint32:
			v = uint64(*(*uint32)(p))
		case opVarint64:
			v = *(*uint64)(p)
		case opZigzag32:
			v = wire.Zigzag(int64(*(*int32)(p)))
		case opZigzag64:
			v = wire.Zigzag(*(*int64)(p))
		case opFixed32:
			if loaded := *(*uint32)(p); !f.omit || loaded != 0 {
				c.Left -= layout.PutI32(c.Window(), f.tag, loaded)
			}
			continue
		case opFixed64:
			if loaded := *(*uint64)(p); !f.omit || loaded != 0 {
				c.Left -= layout.PutI64(c.Window(), f.tag, loaded)
			}
			continue
		case opString:
			s := *(*string)(p)
			if len(s) > shortString || config.ValidateUTF8 {
				return c.Count(), f
			}
			if v = uint64(len(s)); v != 0 {
				c.PutString(s)
				c.Left -= len(s)
			}
		case opBytes, opStructPointer, opMap:
			if *(*unsafe.Pointer)(p) != nil {
				return c.Count(), f
			}
			continue
		case opSlice:
			if len(*(*reflectx.Slice)(p)) > 0 {
				return c.Count(), f
			}
			continue
		default:
			return c.Count(), f
		}
		switch w := c.Window(); {
		case v == 0 && f.omit:
		case layout.PutShortHeader(w, f.tag, v):
			c.Left -= 2
		case uint64(f.tag)>>7|v>>49 == 0:
			// Both fit one word. Moving it to the end of the window drops the unused groups.
			size, loaded := septet.Count(v)+1, (septet.Spread(v)|septet.HighBits)<<8|uint64(f.tag)
			binary.LittleEndian.PutUint64(w[8:], loaded<<(uint(-8*size)&63)&^(1<<63))
			c.Left -= size
		default:
			c.Left -= layout.PutHeader(w, f.tag, v)
		}
	}
	return c.Count(), f
}

// readSimple reads records from b[at:] into the struct at base, and returns where it stopped.
func readSimple(slab *plan.Slab, b []byte, at int, m *message, base unsafe.Pointer) int {
	for at+1 < len(b) {
		tag, second := word.TwoBytes(b, at)
		v, next := uint64(second), at+2 // the varint after the Tag, if there is one, and its end
		var f *slot
		if tag < 0x80 {
			f = &m.byTag[tag]
		} else {
			if tag = tag&0x7f | second<<7; second >= 0x80 || uint(tag) >= uint(len(m.byLongTag)) || uint(next) >= uint(len(b)) {
				break
			}
			f, v, next = &m.byLongTag[tag], uint64(b[next]), next+1
		}
		p := unsafe.Add(base, f.offset)
		if v >= 0x80 && tag&1 == 0 { // I32 and I64 are the odd wire types
			if next+7 > cap(b) {
				break
			}
			loaded := binary.LittleEndian.Uint64(b[next-1 : next+7])
			ends := ^loaded & septet.HighBits
			v, next = septet.Gather(loaded&(ends^(ends-1))), next+bits.TrailingZeros64(ends)>>3
			if ends == 0 || next > len(b) {
				break
			}
		}
		switch f.op {
		case opBool:
			*(*bool)(p) = v != 0
		case opUint8:
			if v != uint64(uint8(v)) {
				return at
			}
			*(*uint8)(p) = uint8(v)
		case opUint16:
			if v != uint64(uint16(v)) {
				return at
			}
			*(*uint16)(p) = uint16(v)
		case opUint32:
			if v != uint64(uint32(v)) {
				return at
			}
			*(*uint32)(p) = uint32(v)
		case opZigzag32:
			v = uint64(wire.Unzigzag(v))
			fallthrough
		case opInt32:
			if v != uint64(int32(v)) {
				return at
			}
			*(*uint32)(p) = uint32(v)
		case opVarint64:
			*(*uint64)(p) = v
		case opZigzag64:
			*(*int64)(p) = wire.Unzigzag(v)
		case opFixed32:
			if next += 3; next > len(b) {
				return at
			}
			*(*uint32)(p) = binary.LittleEndian.Uint32(b[next-4 : next])
		case opFixed64:
			if next += 7; next > len(b) {
				return at
			}
			*(*uint64)(p) = binary.LittleEndian.Uint64(b[next-8 : next])
		case opString:
			if v > uint64(len(b)-next) {
				return at
			}
			s, ok := slab.Cut(next, next+int(v))
			if !ok {
				return at
			}
			*(*string)(p) = s
			next += int(v)
		default:
			return at
		}
		at = next
	}
	return at
}
