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

// A writing is the state of putByTable that few steps need. The compiler keeps a struct of this
// size in memory, which leaves the registers to the rest.
type writing struct {
	s            *encoder
	table        *table
	base         unsafe.Pointer // the value that is being written
	index, count int
	longestText  int // A longer string is left to putString.
}

// putByTable writes count values that lie in a row at base, at least one. If it fails,
// s.failedAt says at which.
func (s *encoder) putByTable(b []byte, t *table, base unsafe.Pointer, count int) ([]byte, error) {
	run := writing{s: s, table: t, base: base, count: count, longestText: either(s.ValidateUTF8, -1, shortText)}
	if t.isLevel && !s.Enter() {
		s.failedAt = 0
		return nil, s.TooDeep()
	}
	r := t.first
	for p := unsafe.Add(run.base, r.offset); ; {
		if cap(b)-len(b) < rowRoom {
			b = grown(b)
		}
		at := len(b)
		room := (*[rowRoom]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at)) // This has just been checked.
		var err error
		switch r.step {
		case stepEnd:
			if run.index++; run.index == run.count {
				if run.table.isLevel {
					run.s.Leave()
				}
				return b, nil
			}
			r, run.base = run.table.first, unsafe.Add(run.base, run.table.stride)
			p = unsafe.Add(run.base, r.offset)
			continue
		case stepHidden:
			err = run.s.CheckHidden(r.node.typ, p)
		case stepSpan:
			run.s.Span(at, r.size)
			r = r.next
			continue
		case stepBlock:
			word.MoveBlock(unsafe.Pointer(room), p, r.size)
			b = b[:at+r.size]
		case stepPromoted:
			r, p = r.next, r.member.address(run.base)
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
		case stepNumberPointer:
			if p = *(*unsafe.Pointer)(p); p == nil {
				b, room[0] = b[:at+1], r.selector
				break
			}
			room[0], room[1] = r.selector+1, 0
			if distance := run.s.objects.distance(p, r.inner, run.s.position(b)+1); distance != 0 {
				b = appendLongVarint(b[:at+1], distance)
				break
			}
			binary.LittleEndian.PutUint64(room[2:], r.inner.typ.LoadUint(p))
			b = b[:at+2+int(r.inner.table.stride)]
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
				if distance := run.s.objects.distance(p, r.inner, run.s.position(b)); distance != 0 {
					b = appendLongVarint(b, distance)
					break
				}
				b = append(b, 0)
			}
			if r.step == stepLeafPointer {
				r = r.next
				continue
			}
			b, err = run.s.putByTable(b, &r.inner.table, p, 1)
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
			v := r.varintOf(r.node.typ.LoadUint(p))
			if v < 0x80 {
				b, room[0] = b[:at+1], byte(v)
			} else {
				b = b[:at+varints.Put((*[wire.MaxVarintLen]byte)(room[:]), v)]
			}
		case stepTime:
			if size := spellTime(room, p); size > 0 {
				b = b[:at+size]
			} else {
				b, err = putTime(b, p)
			}
		case stepString:
			switch text := *(*string)(p); {
			case len(text) > run.longestText:
				b, err = run.s.putString(b, text)
			case 4 <= len(text) && len(text) <= 16:
				room[0], room[1+len(text)] = byte(len(text))+r.terminators, 0
				word.MoveQuarters[[4]byte](unsafe.Pointer(&room[1]), text)
				b = b[:at+1+len(text)+int(r.terminators)]
			default:
				b = b[:at+spellText(room, text, r.terminators)]
			}
		case stepBytes:
			if data := *(*[]byte)(p); len(data) <= shortText {
				b = b[:at+spellText(room, viewOf(data), 0)]
			} else {
				b = run.s.putBytes(appendVarint(b, uint64(len(data))), data)
			}
		case stepMarshaler:
			var data []byte
			switch data, err = run.s.Marshaled(r.node.typ, p); {
			case err != nil:
			case len(data) <= shortText:
				b = b[:at+spellText(room, viewOf(data), r.terminators)]
			default:
				b = append(appendVarint(b, uint64(len(data))+uint64(r.terminators)), data...)
				b = append(b, make([]byte, r.terminators)...)
			}
		case stepImage:
			if r.levels > 0 && r.levels > run.s.DepthLeft() {
				b, err = run.s.put(b, r.node, p, r.wrapping)
			} else {
				b = append(b, unsafe.Slice((*byte)(p), r.size)...)
			}
		case stepImageSlice, stepSlice:
			switch elements := *(*reflectx.Slice)(p); {
			case len(elements) == 0 && run.s.DepthLeft() > 0:
				b, room[0] = b[:at+1], 0
			case r.step == stepImageSlice && run.s.DepthLeft() > r.levels:
				memory := unsafe.Slice((*byte)(elements.Data()), uintptr(len(elements))*r.inner.table.stride)
				b = run.s.putBytes(appendVarint(b, uint64(len(elements))), memory)
			default:
				b, err = run.s.putElements(appendVarint(b, uint64(len(elements))), r.inner, elements.Data(), len(elements))
			}
		case stepArray:
			b, err = run.s.putElements(b, r.inner, p, r.node.typ.Len)
		case stepStruct:
			b, err = run.s.putByTable(b, &r.node.table, p, 1)
		case stepMap:
			b, err = run.s.putMap(b, r.node, p)
		case stepDynamic:
			b, err = run.s.putDynamic(b, r.node, p, r.wrapping)
		case stepGeneral:
			b, err = run.s.put(b, r.node, p, r.wrapping)
		}
		if err != nil {
			run.s.failedAt = run.index
			return nil, r.locate(err, 0)
		}
		r = r.after
		p = unsafe.Add(run.base, r.offset)
	}
}

// grown returns b with rowRoom bytes to spare. Inlining it would cost the loop a register.
//
//go:noinline
func grown(b []byte) []byte { return slices.Grow(b, max(len(b), 4*rowRoom)) }

// viewOf returns data as a string, for a function that only copies it.
func viewOf(data []byte) string { return unsafe.String(unsafe.SliceData(data), len(data)) }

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
