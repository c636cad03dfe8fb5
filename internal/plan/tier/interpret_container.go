package tier

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/tier"
)

// A sequence is the values that follow the head of a container.
type sequence struct {
	of    *layout.Description
	each  *layout.Description // nil in a tuple
	count int
}

func sequenceOf(d *layout.Description, h layout.Head) sequence {
	if d.Tag == layout.Tuple {
		return sequence{of: d, count: int(h.Value)}
	}
	return sequence{of: d, each: d.Parts[0], count: int(h.Value)}
}

func (q sequence) part(i int) *layout.Description {
	if q.each != nil {
		return q.each
	}
	return q.of.Parts[i]
}

func (s *decoder) readSequence(q sequence, n *node, p unsafe.Pointer, w wrapping) (err error) {
	t := n.typ
	if n.op == opTime && q.each == nil && q.count == 3 {
		return s.readTime(q.of, p)
	}
	if !s.Enter() {
		return s.TooDeep()
	}
	switch {
	case n.op&(opTuple|opVoid) != 0 && q.each == nil:
		err = s.readTuple(q.of, n, p)
	case n.op == opMap && (q.count == 0 || isSet(t) || t.Elem.Kind == schema.Bool && q.of.Tag == layout.Set):
		err = s.readEntries(q, nil, n, p, w)
	case n.holdsElements():
		err = s.readList(q, n, p, w)
	default:
		err = mismatch(q.of, t)
	}
	s.Leave()
	return err
}

func (s *decoder) readTuple(d *layout.Description, n *node, p unsafe.Pointer) error {
	for i, part := range d.Parts {
		var err error
		if i < len(n.members) {
			err = s.readMember(part, &n.members[i], p, wrapping{})
		} else {
			err = s.skipUnknown(part, s.r.Offset(part), func() error { return plan.UnknownField(n.typ, i) })
		}
		if err != nil {
			return err
		}
	}
	for i := len(d.Parts); i < len(n.members); i++ {
		if m := &n.members[i]; m.Required {
			return plan.InField(fault.Errorf(fault.ErrRequired, "the input does not have it"), m.Field, fault.NoOffset)
		}
	}
	return nil
}

// skipUnknown passes a member that starts at offset, and that the target lacks.
func (s *decoder) skipUnknown(d *layout.Description, offset int, refusal func() error) error {
	if s.DisallowUnknownFields {
		return fault.At(refusal(), offset)
	}
	if err := s.skip(d); err != nil {
		return fault.At(err, offset)
	}
	return nil
}

func (s *decoder) readList(q sequence, n *node, p unsafe.Pointer, w wrapping) (err error) {
	t, elem := n.typ, n.next
	if q.count == 0 && t.IsNil(p) && w.flags&keepEmpty == 0 {
		return nil
	}
	// Elements that hold nothing are limited by the Reader alone, so that long lists of
	// empty structs open.
	holdsNothing := elem.typ.Size == 0 || elem.op == opVoid
	if !holdsNothing && t.Nilable() {
		if err := s.claimBlank(q.each, q.count); err != nil {
			return err
		}
	}
	s.noteElements(q.count, elem.typ.Size)
	// Few bytes can claim many large elements. Those are allocated as they turn up,
	// unless MaxMemory refuses them at once.
	room, size := q.count, float64(q.count)*float64(elem.typ.Size)
	if t.Nilable() && size > maxGrowth*float64(len(s.r.In)-s.r.Pos+maxGrowth) && size <= float64(s.MemoryFor(len(s.In))) {
		room = 0
	}
	allAlike := q.count > 0 && q.each != nil && q.each.MinBits() == 0 && (holdsNothing || isNull(q.each) && elem.nullIsZero())
	if allAlike {
		room = q.count
	}
	first, err := s.MakeList(t, p, room)
	if err != nil {
		return err
	}
	if room > 0 && q.each != nil && !allAlike && s.hasTable(q.each, elem, wrapping{}) {
		s.r.Pos, err = s.result(s.readElementsByTable(elem, s.r.Pos, first, room))
		return err
	}
	for i := range q.count {
		if i == room {
			more := min(max(room, 1), q.count-room)
			if _, err := s.Extend(t, p, more); err != nil {
				return err
			}
			first, room = (*reflectx.Slice)(p).Data(), room+more
		}
		start := s.r.Offset(q.part(i))
		if err := s.read(q.part(i), elem, elem.typ.At(first, i), wrapping{}); err != nil {
			return plan.InElement(err, elem.typ, i, start)
		}
		if allAlike && s.r.Pos == start {
			break // The element took no input and stayed zero, and so would all the others.
		}
	}
	return nil
}

// nullIsZero reports whether reading NULL or VOID leaves a zero value of n as it is.
func (n *node) nullIsZero() bool {
	return n.op == opOptional || n.chainOps&(opConverted|opPointer) == 0
}

func (s *decoder) readMap(d *layout.Description, count int, n *node, p unsafe.Pointer, w wrapping) (err error) {
	if !s.Enter() {
		return s.TooDeep()
	}
	isList, err := s.isLuaList(d, count, n)
	switch {
	case err != nil:
	case isList:
		err = s.readLuaList(d, count, n, p, w)
	case n.op == opMap:
		err = s.readEntries(sequence{of: d, each: d.Parts[0], count: count}, d.Parts[1], n, p, w)
	case n.op&(opTuple|opVoid) != 0:
		err = s.readFieldsByName(d, count, n, p)
	case n.typ.Kind == schema.Slice:
		err = s.readPairs(d, count, n, p, w)
	default:
		err = mismatch(d, n.typ)
	}
	s.Leave()
	return err
}

// readPairs reads each entry of a MAP into an element of a slice, as a tuple of two.
func (s *decoder) readPairs(d *layout.Description, count int, n *node, p unsafe.Pointer, w wrapping) error {
	if err := s.Charge(1, unsafe.Sizeof(*d)); err != nil {
		return err
	}
	pair := &layout.Description{Tag: layout.Tuple, Parts: d.Parts}
	// The parts have been measured, so this neither fails nor writes to them.
	if err := layout.Measure([]*layout.Description{pair}); err != nil {
		return err
	}
	return s.readList(sequence{of: d, each: pair, count: count}, n, p, w)
}

// readEntries adds keys to the map at p, each followed by a value unless that is nil.
func (s *decoder) readEntries(keys sequence, values *layout.Description, n *node, p unsafe.Pointer, w wrapping) error {
	t := n.typ
	if keys.count == 0 && w.flags&keepEmpty == 0 {
		return nil
	}
	if err := s.claimEntries(keys.each, keys.count); err != nil {
		return err
	}
	s.noteElements(keys.count, t.Key.Size+t.Elem.Size)
	entries, err := s.OpenMap(t, p, keys.count)
	if err != nil {
		return err
	}
	for i := range keys.count {
		key, value := entries.Pending()
		start := s.r.Offset(keys.part(i))
		if err := s.readKey(keys.part(i), n.key, key); err != nil {
			return plan.InKey(err, t, start)
		}
		if values != nil {
			start := s.r.Offset(values)
			if err := s.read(values, n.next, value, wrapping{}); err != nil {
				return plan.InEntry(err, t, key, start)
			}
		} else if t.Elem.Kind == schema.Bool {
			*(*bool)(value) = true
		}
		if err := entries.Insert(p); err != nil {
			return plan.InKey(err, t, start)
		}
	}
	entries.Release()
	return nil
}

// readKey reads the key of a Go map, and accounts for hashing it.
func (s *decoder) readKey(d *layout.Description, n *node, key unsafe.Pointer) error {
	before := s.repeated
	if err := s.read(d, n, key, wrapping{}); err != nil {
		return err
	}
	kind := n.typ.Go.Kind()
	if kind == reflect.Interface {
		kind = reflect.ValueOf(n.typ.LoadInterface(key)).Kind()
	}
	if err := s.spendOnKey(kind, s.repeated-before); err != nil || !n.typ.IsAny() {
		return err
	}
	return s.makeHashable((*any)(key))
}
