package tier

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// The functions whose names start with put append to b, and return the longer slice.

// An encoder is the State of a plan.Encoder.
type encoder struct {
	*plan.Encoder
	layout.Writer
	buffer
	format  *Format
	objects identities
	// carriers keeps what conversions made alive, so that no address is seen twice.
	carriers []unsafe.Pointer
	nesting  int // what is left of maxNesting
	failedAt int // the index of the value at which putByTable failed

	common commonTypes

	checker layout.Reader // checks the tier.Type values
	keys    keySorting
}

// Encode implements plan.Format.
func (f *Format) Encode(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (int, error) {
	s, ok := e.State.(*encoder)
	if !ok {
		s = &encoder{Encoder: e}
		e.State = s
	}
	s.keys.budget = fullKeyBudget
	b, size, err := s.begin(f, e.Position), 0, error(nil)
	if top := t.Compiled.(*compiledType).top.Load(); top != nil && top.node.op == opTuple && !e.NoMetadata {
		b, err = s.putByTable(append(b, top.header...), &top.node.table, p, 1)
	} else {
		b, err = s.putTop(b, t, p, !e.NoMetadata)
	}
	if err == nil {
		size = s.deliver(e, b)
	}
	s.end(b)
	return size, err
}

func (s *encoder) begin(f *Format, position int64) []byte {
	s.format, s.Writer, s.nesting = f, layout.Writer{Dialect: f.dialect}, maxNesting(s.Config)
	s.origin = either(f.dialect == layout.Lua, 0, position)
	return s.buf[:0]
}

func (s *encoder) end(b []byte) {
	s.recycle(b)
	s.objects.reset()
	if len(s.carriers) > 0 {
		clear(s.carriers)
		s.carriers = either(cap(s.carriers) > keptItems, nil, s.carriers[:0])
	}
}

// putTop writes a top-level value.
func (s *encoder) putTop(b []byte, t *plan.Type, p unsafe.Pointer, described bool) (_ []byte, err error) {
	for followed := 0; t.Kind.IsIndirect(); followed++ {
		if followed > s.MaxDepth {
			return nil, s.TooDeep()
		}
		switch t, p, err = s.Follow(t, p); {
		case err != nil:
			return nil, err
		case p != nil:
		case described:
			return s.Dialect.AppendHeader(b, layout.Type{byte(layout.Null)}), nil
		default:
			return nil, needsMetadata("nil")
		}
		s.carriers = append(s.carriers, p)
	}
	top := s.format.top(t)
	if described {
		b = append(b, top.header...)
	} else if err := checkStreamable(top); err != nil && s.Stream {
		return nil, err
	}
	return s.put(b, top.node, p, wrapping{})
}

var (
	errNotNil   = fault.Errorf(fault.ErrUnsupported, "the pointer is nil, and notnil leaves no wrapping to say so")
	errRequired = fault.Errorf(fault.ErrRequired, "the field is nil, omitted or empty of data, so the result would not decode")
)

// put writes a value by walking its nodes, so it handles every kind.
func (s *encoder) put(b []byte, n *node, p unsafe.Pointer, w wrapping) (_ []byte, err error) {
	for ; n.op&opWrappers != 0; n = n.next {
		if n.op&(opOmit|opOptional|opShared|opEmbedded) != 0 {
			if w.wrappers++; int(w.wrappers) > layout.MaxChain(s.MaxDepth) {
				return nil, s.TooDeep()
			}
		}
		switch n.op {
		case opWrap:
			if n.desc.Tag == layout.Align {
				b = s.Align(b, s.origin+int64(s.position(b)), n.desc.N)
			}
		case opOmit, opOptional:
			if n.op == opOmit && n.omit.Present(p) == nil || n.op == opOptional && *(*unsafe.Pointer)(p) == nil {
				return append(b, byte(s.Dialect.FirstSelector())), w.refuseNull()
			}
			b, w = append(b, byte(s.Dialect.FirstSelector()+1)), w.without(required)
		case opShared, opCopied, opSelf:
			if n.op != opSelf {
				if p = *(*unsafe.Pointer)(p); p == nil {
					return nil, errNotNil
				}
			}
			if n.op == opCopied {
				continue
			}
			distance := s.distance(b, n.next, p)
			if b = appendVarint(b, distance); distance != 0 {
				return b, nil
			}
			w = w.without(required)
		case opConverted:
			if _, p, err = s.Follow(n.typ, p); err != nil {
				return nil, err
			}
			if n.next.chainOps&(opNumber|opText|opTime) == 0 || n.next.chainOps&opPointer != 0 {
				s.carriers = append(s.carriers, p)
			}
		case opEmbedded, opUnwrap:
			return s.putNested(b, n, p, w)
		case opVoid, opNumber, opText, opOpaque, opType, opTime, opList, opMap, opTuple, opUnion, opDynamic:
			// These end the loop.
		}
	}
	switch n.op {
	case opVoid:
		if err := s.CheckHidden(n.typ, p); err != nil {
			return nil, err
		}
		return b, w.refuseNull()
	case opNumber:
		return s.putNumber(b, n, p)
	case opText, opOpaque:
		return s.putText(b, n, p)
	case opType:
		return s.putType(b, *(*layout.Type)(p))
	case opTime:
		return putTime(b, p)
	case opList:
		return s.putList(b, n, p)
	case opMap:
		return s.putMap(b, n, p)
	case opTuple:
		return s.putByTable(b, &n.table, p, 1)
	case opDynamic:
		return s.putDynamic(b, n, p, w)
	case opUnion, opWrap, opEmbedded, opOmit, opOptional, opShared, opCopied, opSelf, opConverted, opUnwrap:
		// Of these, the loop has left only a union.
	}
	return s.putNested(b, n, p, w)
}

func (w wrapping) refuseNull() error {
	if w.flags&required != 0 {
		return errRequired
	}
	return nil
}

// distance returns how far back the object at p was written as n says, or 0 if it is
// about to be.
func (s *encoder) distance(b []byte, n *node, p unsafe.Pointer) uint64 {
	if n.typ.Size == 0 {
		return 0
	}
	return s.objects.distance(p, n, s.position(b))
}

// putNested writes an opEmbedded, opUnion or opUnwrap. Each has work left after its content.
func (s *encoder) putNested(b []byte, n *node, p unsafe.Pointer, w wrapping) (_ []byte, err error) {
	if s.nesting--; s.nesting < 0 {
		return nil, s.TooDeep()
	}
	switch {
	case n.op&opEmbedded != 0:
		b, err = s.putEmbedded(b, n.next, p, w)
	case n.op&opUnion != 0:
		b, err = s.putUnion(b, n, p, w)
	default:
		b, err = s.putMember(b, &n.members[0], p, w)
	}
	s.nesting++
	return b, err
}

func (s *encoder) putMember(b []byte, m *member, base unsafe.Pointer, w wrapping) ([]byte, error) {
	b, err := s.put(b, m.node, m.address(base), w.with(m.wrapping().flags))
	if err != nil {
		return nil, plan.InField(err, m.Field, 0)
	}
	return b, nil
}

func (s *encoder) putEmbedded(b []byte, n *node, p unsafe.Pointer, w wrapping) (_ []byte, err error) {
	b, length := s.openLength(b)
	origin, scope := s.origin, s.objects.openScope()
	s.origin = -int64(s.position(b))
	if b, err = s.put(b, n, p, w); err != nil {
		return nil, err
	}
	s.Close()
	s.closeLength(b, length)
	s.origin, s.objects.scope = origin, scope
	return b, nil
}

func (s *encoder) putUnion(b []byte, n *node, p unsafe.Pointer, w wrapping) ([]byte, error) {
	chosen, none := -1, -1
	for i := range n.members {
		switch m := &n.members[i]; {
		case m.Type.Kind != schema.Pointer:
			none = i
		case *(*unsafe.Pointer)(m.address(p)) == nil:
		case chosen >= 0:
			return nil, fault.Errorf(fault.ErrUnsupported, "both %s and %s of a union are set", n.members[chosen].GoName, m.GoName)
		default:
			chosen = i
		}
	}
	if chosen = either(chosen < 0, none, chosen); chosen < 0 {
		return nil, fault.Errorf(fault.ErrUnsupported, "no member of a union is set, and it has no struct{} to stand for that")
	}
	if w.wrappers++; int(w.wrappers) > layout.MaxChain(s.MaxDepth) {
		return nil, s.TooDeep()
	}
	if chosen == 1 && isOptional(n.desc) {
		w = w.without(required)
	}
	b, err := s.putCount(b, uint64(chosen)+s.Dialect.FirstSelector(), n.desc.N)
	if err != nil {
		return nil, err
	}
	return s.putMember(b, &n.members[chosen], p, w)
}

// isOptional reports whether d is a two-way UNION that starts with NULL or VOID.
func isOptional(d *layout.Description) bool {
	return d.Tag == layout.Union && len(d.Parts) == 2 && isNull(d.Parts[0])
}

func isNull(d *layout.Description) bool { return d.Tag == layout.Null || d.Tag == layout.Void }

func (s *encoder) putCount(b []byte, count, width uint64) ([]byte, error) {
	b, fits := s.Count(b, count, width)
	if !fits {
		return nil, fault.Errorf(fault.ErrOverflow, "the count or selector %d does not fit %d bits", count, width)
	}
	return b, nil
}
