package tier

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

func isZero(p unsafe.Pointer, size int) bool {
	switch size {
	case 8:
		return *(*uint64)(p) == 0
	case 4:
		return *(*uint32)(p) == 0
	case 2:
		return *(*uint16)(p) == 0
	}
	return *(*uint8)(p) == 0
}

const (
	shortText  = 126 // so that the count is one byte, in both dialects
	simpleRoom = 1 + shortText + 1
)

// putSimpleRows writes rows from r on into the buffer at buf, from index at, and returns
// the first that it cannot do and the new index. It makes no call, so all its state
// stays in registers.
//
// The buffer has simpleRoom bytes beyond limit, which is the most that a step writes.
func putSimpleRows(e *plan.Encoder, w *layout.Writer, r *row, base unsafe.Pointer, buf *byte, at, limit int) (*row, int) {
	for at <= limit {
		p, room := unsafe.Add(base, r.offset), (*[simpleRoom]byte)(unsafe.Add(unsafe.Pointer(buf), at))
		switch r.step {
		case stepSpan:
			w.Span(at, r.size)
		case stepBlock:
			word.MoveBlock(unsafe.Pointer(room), p, r.size)
			at, r = at+r.size, r.after
			continue
		case stepOmit:
			if at++; isZero(p, r.size) {
				room[0], r = r.selector, r.after
				continue
			}
			room[0] = r.selector + 1
		case stepBool, step8:
			room[0] = *(*byte)(p)
			at++
		case step16:
			binary.LittleEndian.PutUint16(room[:], *(*uint16)(p))
			at += 2
		case step32:
			binary.LittleEndian.PutUint32(room[:], *(*uint32)(p))
			at += 4
		case step64:
			binary.LittleEndian.PutUint64(room[:], *(*uint64)(p))
			at += 8
		case stepVarint, stepZigzag:
			v := r.node.typ.LoadUint(p)
			if unused := uint(64-8*r.size) & 63; r.step == stepZigzag {
				v = wire.Zigzag(int64(v) << unused >> unused)
			}
			if room[0] = byte(v); v < 0x80 {
				at++
			} else {
				at += varints.Put((*[wire.MaxVarintLen]byte)(room[:]), v)
			}
		case stepString:
			text := *(*string)(p)
			size := uintptr(len(text))
			if size > shortText || e.ValidateUTF8 {
				return r, at
			}
			room[0], room[1+size] = byte(size)+r.terminators, 0
			at += 1 + len(text) + int(r.terminators)
			// Moves that overlap copy a short string faster than a call does.
			switch dst, src := unsafe.Pointer(&room[1]), unsafe.Pointer(unsafe.StringData(text)); {
			case size >= 16:
				for done := uintptr(16); done+16 < size; done += 16 {
					*(*[16]byte)(unsafe.Add(dst, done)) = *(*[16]byte)(unsafe.Add(src, done))
				}
				word.MoveEnds[[16]byte](dst, src, size-16)
			case size >= 8:
				word.MoveEnds[[8]byte](dst, src, size-8)
			case size >= 4:
				word.MoveEnds[[4]byte](dst, src, size-4)
			case size >= 2:
				word.MoveEnds[[2]byte](dst, src, size-2)
			case size == 1:
				room[1] = text[0]
			}
		case stepSlice:
			if len(*(*reflectx.Slice)(p)) > 0 || e.DepthLeft() <= 0 {
				return r, at
			}
			room[0] = 0
			at++
		default:
			return r, at
		}
		r = r.next
	}
	return r, at
}
