package tier

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// read reads the data that d describes into the value at p, which n describes. It
// chooses between the table decoder and the interpreter.
func (s *decoder) read(d *layout.Description, n *node, p unsafe.Pointer, w wrapping) (err error) {
	if !s.hasTable(d, n, w) {
		return s.interpret(d, n, p, w)
	}
	s.r.Unchain()
	s.r.Pos, err = s.readByTable(&n.table, s.r.Pos, p)
	return err
}

// hasTable reports whether n's table can read the data that d describes.
func (s *decoder) hasTable(d *layout.Description, n *node, w wrapping) bool {
	return n.table.compiled && n.isDescribedBy(d) && w.flags&^inPlace == 0 && !s.rereading
}

func (n *node) isDescribedBy(d *layout.Description) bool {
	return d == n.desc || d.Tag == n.desc.Tag && d.N == n.desc.N && len(n.desc.Parts) == 0
}

var errMissing = fault.Errorf(fault.ErrRequired, "the input has NULL or VOID for it")

// interpret reads a value by following the sender's description. The input and the target
// each have wrappers of their own. It takes them off one at a time, and pairs those that
// belong together, until both are at a value.
func (s *decoder) interpret(d *layout.Description, n *node, p unsafe.Pointer, w wrapping) (err error) {
	for first := true; ; first = false {
		if !first && s.hasTable(d, n, w) {
			return s.read(d, n, p, w)
		}
		if n.op == opDynamic {
			switch held, target, err := s.held(d, n, p); {
			case err != nil:
				return err
			case held != nil:
				if w.wrappers++; int(w.wrappers) > s.MaxDepth {
					return s.TooDeep()
				}
				n, p, w = held, target, w.with(inPlace)
				continue
			case n.typ.IsAny() && target == nil:
				return s.readIntoAny(d, (*any)(p), w)
			case d.Tag == layout.Semantic && target == nil:
				if found, err := s.readClass(d, n, p); found || err != nil {
					return err
				}
			}
		}
		if n.op&opWrappers != 0 && s.targetFirst(d, n) {
			switch {
			case n.op&(opConverted|opUnwrap) != 0:
				return s.readNested(d, n, p, w)
			case n.op == opOmit:
				w = w.with(either(n.omit.OmitZero, keepEmpty, 0))
			case n.op&opPointer != 0:
				if w.wrappers++; int(w.wrappers) > s.MaxDepth {
					return s.TooDeep()
				}
				if p, err = s.Pointee(n.typ, p); err != nil {
					return err
				}
			}
			n = n.next
			continue
		}
		h, err := s.r.Read(d)
		if err != nil {
			return err
		}
		switch d.Tag {
		case layout.Semantic:
			if s.BadText(d.Name) {
				return plan.ErrInvalidUTF8
			}
		case layout.Align, layout.Extension, layout.Dynamic:
		case layout.Union:
			optional := isOptional(d)
			if optional && h.Value == 1 {
				w = w.without(required)
			}
			if n.op == opUnion {
				return s.readUnion(h, n, p, w)
			}
			if optional && h.Value == 1 && n.op&(opOmit|opOptional) != 0 {
				n, w = n.next, w.with(either(n.op == opOmit && n.omit.OmitZero, keepEmpty, 0))
			}
		case layout.Object:
			return s.readObject(h, n, p, w)
		case layout.Embedded:
			if n.op != opOpaque && (d.Unit() == nil || n.op == opEmbedded) {
				return s.readEmbedded(h, either(n.op == opEmbedded, n.next, n), p, w)
			}
			s.r.Unchain()
			if h.Value == 0 && n.op&(opVoid|opTuple) != 0 {
				// This is a struct that had no members, rather than opaque bytes.
				return s.readValue(h.Inner, layout.Head{}, n, p, w)
			}
			return s.readUnits(d, h, n, p, w)
		default:
			return s.readValue(d, h, n, p, w)
		}
		d = h.Inner
	}
}

// targetFirst reports whether the wrapper n has to come off before d is read.
func (s *decoder) targetFirst(d *layout.Description, n *node) bool {
	switch d.Tag {
	case layout.Align, layout.Extension:
		return false
	case layout.Semantic:
		return n.chainOps&opDynamic != 0 && (d.Name == timeName || s.isClass(d.Name))
	case layout.Dynamic:
		// The OBJECT that may follow is that of a pointer in the interface, not of this one.
		return n.op&opPointer != 0 && n.chainOps&opDynamic != 0
	case layout.Embedded:
		// Only where the innermost description is VOID does a target's own EMBEDDED count.
		if n.chainOps&opEmbedded != 0 && n.chainOps&(opOpaque|opVoid) != 0 {
			return n.op != opEmbedded
		}
		return n.chainOps&opOpaque != 0 || d.Unit() != nil
	case layout.Union:
		if isOptional(d) {
			return n.op&(opOmit|opOptional) == 0 && n.chainOps&opChoice != 0
		}
		return n.chainOps&opUnion != 0
	case layout.Object:
		return n.op&(opPointer|opSelf) == 0
	case layout.Null, layout.Void:
		return n.op&(opOmit|opOptional) == 0 &&
			(n.op != opConverted || n.chainOps&(opOptional|opDynamic|opVoid) != 0)
	}
	return true
}

// held returns the node and the address of what the interface at p points to, if the
// data that d describes is to go there. If that cannot be decided until more wrappers are
// off d, it returns the address with a nil node.
func (s *decoder) held(d *layout.Description, n *node, p unsafe.Pointer) (*node, unsafe.Pointer, error) {
	t, target, err := s.Held(n.typ, p)
	if target == nil || err != nil {
		return nil, nil, err
	}
	switch held := nodeOf(t); {
	case isNull(d) || isTransparent(d) || d.Tag == layout.Dynamic:
	case d.Tag == layout.Union && held.chainOps&opChoice == 0:
	default:
		return held, target, nil
	}
	return nil, target, nil
}

// readNested takes off a wrapper of the target that has work left after its content.
func (s *decoder) readNested(d *layout.Description, n *node, p unsafe.Pointer, w wrapping) (err error) {
	if s.nesting--; s.nesting < 0 {
		return s.TooDeep()
	}
	if n.op == opConverted {
		err = s.Convert(n.typ, p, func(carrier unsafe.Pointer) error { return s.read(d, n.next, carrier, w.toCarrier(n.typ)) })
	} else {
		err = s.readMember(d, &n.members[0], p, w)
	}
	s.nesting++
	return err
}

var blobType = reflect.TypeFor[plan.Blob]()

// toCarrier returns the wrapping for what the Converted type t is carried as. An empty
// Blob, which is written as a nil one is, gets a reader all the same.
func (w wrapping) toCarrier(t *plan.Type) wrapping {
	if t.Elem.Kind == schema.Bytes && t.Go.Kind() == reflect.Struct && t.Go.ConvertibleTo(blobType) {
		return w.with(keepEmpty)
	}
	return w
}

func (s *decoder) readMember(d *layout.Description, m *member, base unsafe.Pointer, w wrapping) error {
	start := s.r.Offset(d)
	p, err := s.Field(m.Field, base)
	if err == nil {
		err = s.read(d, m.node, p, w.with(m.wrapping().flags))
	}
	if err != nil {
		return plan.InField(err, m.Field, start)
	}
	return nil
}

func (s *decoder) readUnion(h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	if h.Value >= uint64(len(n.members)) {
		return fault.Errorf(fault.ErrMismatch, "the input chose alternative %d, counting from 0, and %v has %d", h.Value, n.typ.Go, len(n.members))
	}
	for i := range n.members {
		if m := &n.members[i]; uint64(i) != h.Value && m.Address(p) != nil {
			setNull(m.Type, m.Address(p))
		}
	}
	if s.nesting--; s.nesting < 0 {
		return s.TooDeep()
	}
	err := s.readMember(h.Inner, &n.members[h.Value], p, w.without(inPlace))
	s.nesting++
	return err
}

// readValue reads what follows h into a target that is rid of its wrappers, unless d
// is NULL or VOID.
func (s *decoder) readValue(d *layout.Description, h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	switch {
	case isNull(d):
		if w.flags&required != 0 {
			return errMissing
		}
		setNull(n.typ, p)
		return nil
	case d.Unit() != nil:
		return s.readUnits(d, h, n, p, w)
	}
	switch d.Tag {
	case layout.Tuple, layout.Array, layout.List, layout.Set:
		return s.readSequence(sequenceOf(d, h), n, p, w)
	case layout.Map:
		return s.readMap(d, int(h.Value), n, p, w)
	case layout.TypeTag:
		if n.op == opType {
			return plan.Store(s.readType()).At(p)
		}
	default:
		return s.storeScalar(d, h, n.typ, p)
	}
	return mismatch(d, n.typ)
}

// setNull makes the value at p nil if Go allows that, and otherwise leaves it.
func setNull(t *plan.Type, p unsafe.Pointer) {
	if canBeNil(t) {
		t.Clear(p)
	}
}

// canBeNil reports whether Go has a nil t. Its first word is then nil.
func canBeNil(t *plan.Type) bool {
	kind := t.Go.Kind()
	return kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map || kind == reflect.Interface
}

func mismatch(d *layout.Description, t *plan.Type) error {
	if t.Kind == schema.Interface {
		return fault.EmptyInterface("%v names no type to put in %v; Register one", d.Tag, t.Go)
	}
	return plan.Mismatch(d.Tag.String(), t)
}
