package tier

import (
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
)

// putByTable writes count values that lie in a row, at least one. If it fails, s.failedAt says
// at which.
func (s *encoder) putByTable(b []byte, t *table, first unsafe.Pointer, count int) (_ []byte, err error) {
	if t.isLevel && !s.Enter() {
		s.failedAt = 0
		return nil, s.TooDeep()
	}
	for i := range count {
		base := unsafe.Add(first, uintptr(i)*t.stride)
		if t.hiding != nil {
			if err = s.CheckHidden(t.hiding, base); err != nil {
				s.failedAt = i
				return nil, err
			}
		}
		r, size := putSimpleRows(s.Encoder, &s.Writer, t.first, base, unsafe.SliceData(b), len(b), cap(b)-simpleRoom)
		if b = b[:size]; r.step == stepEnd {
			continue
		}
		if b, err = s.putRemainingRows(b, r, base); err != nil {
			s.failedAt = i
			return nil, err
		}
	}
	if t.isLevel {
		s.Leave()
	}
	return b, nil
}

// putRemainingRows writes the rows of a value from one at which putSimpleRows has stopped.
func (s *encoder) putRemainingRows(b []byte, r *row, base unsafe.Pointer) (_ []byte, err error) {
	for r.step != stepEnd {
		if r.step.isSimple() && cap(b)-len(b) < simpleRoom {
			b = slices.Grow(b, max(len(b), 4*simpleRoom))
		} else {
			switch p := unsafe.Add(base, r.offset); r.step {
			case stepByteArray:
				b = append(b, unsafe.Slice((*byte)(p), r.size)...)
			case stepString:
				b, err = s.putText(b, r.node, p)
			case stepBytes:
				data := *(*[]byte)(p)
				b = s.putBytes(appendVarint(b, uint64(len(data))), data)
			case stepTime:
				b, err = putTime(b, p)
			case stepStruct:
				b, err = s.putByTable(b, &r.node.table, p, 1)
			case stepPointer:
				b, err = s.putPointersByTable(b, r, unsafe.Slice((*unsafe.Pointer)(p), 1))
			case stepSlice:
				elements := *(*reflectx.Slice)(p)
				b, err = s.putElements(appendVarint(b, uint64(len(elements))), r.node.next, elements.Data(), len(elements))
			case stepMap:
				b, err = s.putMap(b, r.node, p)
			case stepDynamic:
				b, err = s.putDynamic(b, r.node, p, r.wrapping)
			default:
				if r.member != nil {
					p = r.member.address(base)
				}
				b, err = s.put(b, r.node, p, r.wrapping)
			}
			if err != nil {
				return nil, r.locate(err, 0)
			}
			r = r.next
		}
		if r.step.isSimple() {
			var size int
			r, size = putSimpleRows(s.Encoder, &s.Writer, r, base, unsafe.SliceData(b), len(b), cap(b)-simpleRoom)
			b = b[:size]
		}
	}
	return b, nil
}

// putPointersByTable writes pointers as a stepPointer says. If it fails, s.failedAt says at which.
func (s *encoder) putPointersByTable(b []byte, r *row, pointers []unsafe.Pointer) (_ []byte, err error) {
	t := &r.inner.table
	fits := !t.isLevel || s.Enter()
	for i, p := range pointers {
		if p == nil && r.optional {
			b = append(b, r.selector)
			continue
		}
		if p == nil {
			s.failedAt = i
			return nil, errNotNil
		}
		if r.optional {
			b = append(b, r.selector+1)
		}
		if r.shared {
			if distance := s.objects.distance(p, r.inner, s.position(b)); distance != 0 {
				b = appendVarint(b, distance)
				continue
			}
			b = append(b, 0)
		}
		if !fits {
			s.failedAt = i
			return nil, s.TooDeep()
		}
		if t.hiding != nil {
			if err = s.CheckHidden(t.hiding, p); err != nil {
				s.failedAt = i
				return nil, err
			}
		}
		rest, size := putSimpleRows(s.Encoder, &s.Writer, t.first, p, unsafe.SliceData(b), len(b), cap(b)-simpleRoom)
		if b = b[:size]; rest.step == stepEnd {
			continue
		}
		if b, err = s.putRemainingRows(b, rest, p); err != nil {
			s.failedAt = i
			return nil, err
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
	return plan.InField(err, r.member.Field, offset)
}
