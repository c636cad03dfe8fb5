package tier

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
)

// run writes count values that lie in a row. If it fails, s.failedAt says at which.
func (s *encoder) run(b []byte, t *table, base unsafe.Pointer, count int) (_ []byte, err error) {
	if t.isLevel && !s.Enter() {
		s.failedAt = 0
		return nil, s.TooDeep()
	}
	for index := 0; ; base = unsafe.Add(base, t.stride) {
		for i := 0; i < len(t.rows); i++ {
			r := &t.rows[i]
			p := unsafe.Add(base, r.offset)
			switch r.step {
			case stepSpan:
				s.Span(len(b), r.size)
				continue
			case stepOmit:
				selector := byte(s.Dialect.FirstSelector())
				if isZero(p, r.size) {
					i++
				} else {
					selector++
				}
				b = append(b, selector)
				continue
			case stepBool, step8:
				b = append(b, *(*byte)(p))
				continue
			case step16:
				b = binary.LittleEndian.AppendUint16(b, *(*uint16)(p))
				continue
			case step32:
				b = binary.LittleEndian.AppendUint32(b, *(*uint32)(p))
				continue
			case step64:
				b = binary.LittleEndian.AppendUint64(b, *(*uint64)(p))
				continue
			case stepByteArray:
				b = append(b, unsafe.Slice((*byte)(p), r.size)...)
				continue
			case stepVarint:
				b = appendVarint(b, r.node.typ.LoadUint(p))
				continue
			case stepZigzag:
				b = appendVarint(b, wire.Zigzag(r.node.typ.LoadInt(p)))
				continue
			case stepString:
				if text := *(*string)(p); len(text) <= shortText && cap(b)-len(b) >= shortTextRoom && !s.ValidateUTF8 {
					b = appendShortText(b, text, s.Dialect.Terminators())
					continue
				}
				b, err = s.putText(b, r.node, p)
			case stepBytes:
				data := *(*[]byte)(p)
				b = s.putBytes(appendVarint(b, uint64(len(data))), data)
				continue
			case stepTime:
				b, err = putTime(b, p)
			case stepStruct:
				b, err = s.run(b, &r.node.table, p, 1)
			case stepPointer:
				target := *(*unsafe.Pointer)(p)
				if target == nil {
					if r.optional {
						b = append(b, byte(s.Dialect.FirstSelector()))
						continue
					}
					err = errNotNil
					break
				}
				if r.optional {
					b = append(b, byte(s.Dialect.FirstSelector()+1))
				}
				if r.shared {
					if distance := s.objects.distance(target, r.inner, s.position(b)); distance != 0 {
						b = appendVarint(b, distance)
						continue
					}
					b = append(b, 0)
				}
				b, err = s.run(b, &r.inner.table, target, 1)
			case stepSlice:
				elements := *(*reflectx.Slice)(p)
				if b = appendVarint(b, uint64(len(elements))); len(elements) == 0 && s.DepthLeft() > 0 {
					continue
				}
				b, err = s.putElements(b, r.node.next, elements.Data(), len(elements))
			case stepMap:
				b, err = s.putMap(b, r.node, p)
			case stepDynamic:
				b, err = s.putDynamic(b, r.node, p, r.way)
			default:
				if r.member != nil {
					p = r.member.address(base)
				}
				b, err = s.put(b, r.node, p, r.way)
			}
			if err != nil {
				s.failedAt = index
				return nil, r.locate(err, int(r.lead))
			}
		}
		// Stepping past the last value would make a pointer to some other object.
		if index++; index == count {
			break
		}
	}
	if t.isLevel {
		s.Leave()
	}
	return b, nil
}

// locate adds the row's member to the path of an error in the data at offset.
func (r *row) locate(err error, offset int) error {
	if r.member == nil {
		return err
	}
	return plan.InField(err, r.member.Field, offset-int(r.lead))
}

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
	shortText     = 126 // so that the count is one byte, in both dialects
	shortTextRoom = 1 + shortText + 1
)

// appendShortText appends a STRING to a b that has shortTextRoom to spare.
func appendShortText(b []byte, text string, terminators int) []byte {
	room := (*[shortTextRoom]byte)(b[len(b):cap(b)])
	room[0] = byte(len(text) + terminators)
	room[1+len(text)] = 0
	copy(room[1:], text)
	return b[:len(b)+1+len(text)+terminators]
}
