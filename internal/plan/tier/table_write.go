package tier

import (
	"encoding/binary"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
)

const (
	shortText = 126 // Its count takes one byte in both dialects.
	// rowRoom is the most that a step writes without asking for room.
	rowRoom = 1 + shortText + 1
)

// putByTable writes count values that lie in a row at base, at least one. If it fails,
// s.failedAt says at which. On the flat path s is nil, and all rows are flat.
func (s *encoder) putByTable(b []byte, t *table, base unsafe.Pointer, count int) ([]byte, error) {
	longestText := shortText
	if s != nil {
		if t.isLevel && !s.Enter() {
			s.failedAt = 0
			return nil, s.TooDeep()
		}
		if s.ValidateUTF8 {
			longestText = -1
		}
	}
	r, index := t.first, 0
	for p := unsafe.Add(base, r.offset); ; {
		if cap(b)-len(b) < rowRoom {
			if s == nil {
				return nil, errNotFlat
			}
			b = slices.Grow(b, max(len(b), 4*rowRoom))
		}
		at := len(b)
		room := (*[rowRoom]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at)) // This has just been checked.
		var err error
		switch r.step {
		case stepEnd:
			if index++; index == count {
				if t.isLevel && s != nil {
					s.Leave()
				}
				return b, nil
			}
			r, base = t.first, unsafe.Add(base, t.stride)
			p = unsafe.Add(base, r.offset)
			continue
		case stepHidden:
			if s != nil { // The flat path has a check of its own.
				err = s.CheckHidden(r.node.typ, p)
			}
		case stepSpan:
			if s != nil {
				s.Span(at, r.size)
			}
			r = r.next
			continue
		case stepBlock:
			word.MoveBlock(unsafe.Pointer(room), p, r.size)
			b = b[:at+r.size]
		case stepPromoted:
			r, p = r.next, r.member.address(base)
			continue
		case stepOmit:
			if b, room[0] = b[:at+1], r.selector; !isZero(unsafe.Add(p, r.testOffset), r.size) {
				room[0], r = r.selector+1, r.next
				continue
			}
		case stepOmitTested:
			if b, room[0] = b[:at+1], r.selector; !r.omits(p) {
				room[0], r = r.selector+1, r.next
				continue
			}
		case stepLeafPointer, stepPointer:
			if p = *(*unsafe.Pointer)(p); p == nil {
				if b, room[0] = b[:at+1], r.selector; !r.optional {
					err = errNotNil
				}
				break
			}
			if r.optional {
				b, room[0] = b[:at+1], r.selector+1
			}
			if r.shared {
				if distance := s.objects.distance(p, r.inner, s.position(b)); distance != 0 {
					b = appendLongVarint(b, distance)
					break
				}
				b = append(b, 0)
			}
			if r.step == stepLeafPointer {
				r = r.next
				continue
			}
			b, err = s.putByTable(b, &r.inner.table, p, 1)
		case stepBool, step8:
			b, room[0] = b[:at+1], *(*byte)(p)
		case step16:
			binary.LittleEndian.PutUint16(room[:], *(*uint16)(p))
			b = b[:at+2]
		case step32:
			binary.LittleEndian.PutUint32(room[:], *(*uint32)(p))
			b = b[:at+4]
		case step64:
			binary.LittleEndian.PutUint64(room[:], *(*uint64)(p))
			b = b[:at+8]
		case stepVarint, stepZigzag:
			v := r.node.typ.LoadUint(p)
			if unused := uint(64-8*r.size) & 63; r.step == stepZigzag {
				v = wire.Zigzag(int64(v) << unused >> unused)
			}
			if v < 0x80 {
				b, room[0] = b[:at+1], byte(v)
			} else {
				b = b[:at+varints.Put((*[wire.MaxVarintLen]byte)(room[:]), v)]
			}
		case stepTime:
			b, err = putTime(b, p)
		case stepString:
			text := *(*string)(p)
			if len(text) > longestText {
				if s == nil {
					return nil, errNotFlat
				}
				b, err = s.putString(b, text)
				break
			}
			room[0], room[1+len(text)] = byte(len(text))+r.terminators, 0
			b = b[:at+1+len(text)+int(r.terminators)]
			switch size, dst := len(text), unsafe.Pointer(&room[1]); {
			case 4 <= size && size <= 16:
				word.MoveQuarters[[4]byte](dst, text)
			case 16 < size && size <= 64:
				word.MoveQuarters[[16]byte](dst, text)
			case size > 64:
				copy(room[1:], text)
			case size > 0:
				word.MoveQuarters[[1]byte](dst, text)
			}
		case stepBytes:
			data := *(*[]byte)(p)
			b = s.putBytes(appendVarint(b, uint64(len(data))), data)
		case stepMarshaler:
			var data []byte
			if data, err = s.Marshaled(r.node.typ, p); err == nil {
				if b = append(appendVarint(b, uint64(len(data))+uint64(r.terminators)), data...); r.terminators > 0 {
					b = append(b, 0)
				}
			}
		case stepImage:
			if r.levels > 0 && r.levels > s.DepthLeft() {
				b, err = s.put(b, r.node, p, r.wrapping)
			} else {
				b = append(b, unsafe.Slice((*byte)(p), r.size)...)
			}
		case stepImageSlice, stepSlice:
			switch elements := *(*reflectx.Slice)(p); {
			case len(elements) == 0 && s.DepthLeft() > 0:
				b, room[0] = b[:at+1], 0
			case r.step == stepImageSlice && s.DepthLeft() > r.levels:
				memory := unsafe.Slice((*byte)(elements.Data()), uintptr(len(elements))*r.inner.table.stride)
				b = s.putBytes(appendVarint(b, uint64(len(elements))), memory)
			default:
				b, err = s.putElements(appendVarint(b, uint64(len(elements))), r.inner, elements.Data(), len(elements))
			}
		case stepArray:
			b, err = s.putElements(b, r.inner, p, r.node.typ.Len)
		case stepStruct:
			b, err = s.putByTable(b, &r.node.table, p, 1)
		case stepMap:
			b, err = s.putMap(b, r.node, p)
		case stepDynamic:
			b, err = s.putDynamic(b, r.node, p, r.wrapping)
		case stepGeneral:
			b, err = s.put(b, r.node, p, r.wrapping)
		}
		if err != nil {
			if s != nil {
				s.failedAt = index
			}
			return nil, r.locate(err, 0)
		}
		r = r.after
		p = unsafe.Add(base, r.offset)
	}
}

// isZero reports whether the size bytes at p, which are 1, 2, 4 or 8, are all zero.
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
