package tier

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// readSimpleRows reads rows from r on, from the input at index at, and returns the first
// that it cannot do and the new index. It makes no call, so all its state stays in
// registers.
//
// Each step loads from next only as many bytes as it has found to be left.
func readSimpleRows(d *plan.Decoder, place *layout.Place, r *row, base unsafe.Pointer, at int) (*row, int) {
	in, end := unsafe.Pointer(unsafe.SliceData(place.In)), len(place.In)
	for at < end {
		p, next, left := unsafe.Add(base, r.offset), unsafe.Add(in, at), end-at
		switch r.step {
		case stepSpan:
			place.Span(at, r.size)
		case stepBlock:
			if left >= r.size {
				word.MoveBlock(p, next, r.size)
				at, r = at+r.size, r.after
				continue
			}
		case stepOmit:
			selector := *(*byte)(next) - r.selector
			if selector == 0 && (!r.node.typ.Nilable() || *(*unsafe.Pointer)(unsafe.Add(base, r.member.Offset)) == nil) {
				at, r = at+1, r.after
				continue
			}
			if selector != 1 {
				return r, at
			}
			at++
		case stepBool:
			if *(*byte)(next) > 1 {
				return r, at
			}
			fallthrough
		case step8:
			*(*byte)(p) = *(*byte)(next)
			at++
		case step16:
			if left < 2 {
				return r, at
			}
			*(*uint16)(p) = binary.LittleEndian.Uint16((*[2]byte)(next)[:])
			at += 2
		case step32:
			if left < 4 {
				return r, at
			}
			*(*uint32)(p) = binary.LittleEndian.Uint32((*[4]byte)(next)[:])
			at += 4
		case step64:
			if left < 8 {
				return r, at
			}
			*(*uint64)(p) = binary.LittleEndian.Uint64((*[8]byte)(next)[:])
			at += 8
		case stepVarint, stepZigzag:
			v, size := uint64(*(*byte)(next)), 1
			if v >= 0x80 {
				if left < 8 {
					return r, at
				}
				v = binary.LittleEndian.Uint64((*[8]byte)(next)[:])
				stops := ^v & septet.HighBits
				v, size = septet.Gather(v&(stops^(stops-1))), bits.TrailingZeros64(stops)>>3+1
			}
			if size > 8 || !r.holds(v) {
				return r, at
			}
			r.node.typ.StoreBits(p, r.integerOf(v))
			at += size
		case stepString:
			// Strings tend to come in runs.
			for ; r.step == stepString && at < end; r = r.next {
				size := int(*(*byte)(unsafe.Add(in, at)))
				last := at + size
				if size >= 0x80 || last >= end {
					return r, at
				}
				textEnd := last + 1
				if r.terminators > 0 {
					if textEnd = last; size == 0 || *(*byte)(unsafe.Add(in, last)) != 0 {
						return r, at
					}
				}
				if !d.CutTo(unsafe.Add(base, r.offset), at+1, textEnd) {
					return r, at
				}
				at = last + 1
			}
			continue
		case stepSlice:
			if *(*byte)(next) != 0 || len(*(*reflectx.Slice)(p)) > 0 || r.wrapping.flags&keepEmpty != 0 || d.DepthLeft() <= 0 {
				return r, at
			}
			at++
		default:
			return r, at
		}
		r = r.next
	}
	for r.step == stepSpan || r.step == stepBlock {
		r = r.next // the input has ended, and only the rows behind these can say so
	}
	return r, at
}

// holds reports whether the integer of a stepVarint or stepZigzag can hold a varint.
func (r *row) holds(v uint64) bool { return v>>(uint(8*r.size-1)&63) <= 1 }

// integerOf returns the integer that a varint stands for.
func (r *row) integerOf(v uint64) uint64 {
	if r.step == stepZigzag {
		return uint64(wire.Unzigzag(v))
	}
	return v
}
