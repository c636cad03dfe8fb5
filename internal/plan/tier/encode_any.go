package tier

import (
	"encoding/binary"
	"math"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// putDynamic writes the interface at p.
func (s *encoder) putDynamic(b []byte, n *node, p unsafe.Pointer, w wrapping) ([]byte, error) {
	if w == (wrapping{}) && n.typ.IsAny() && s.commonTypesArePlain() {
		return s.putAny(b, n, (*any)(p))
	}
	return s.putHeld(b, n, p, w)
}

// putHeld is putDynamic by way of the plan of what the interface holds.
func (s *encoder) putHeld(b []byte, n *node, p unsafe.Pointer, w wrapping) ([]byte, error) {
	t, p, err := s.Follow(n.typ, p)
	switch {
	case err != nil:
		return nil, err
	case p == nil || t.Kind == schema.Pointer && *(*unsafe.Pointer)(p) == nil:
		return append(b, byte(layout.Null)), w.refuseNull()
	}
	name := s.ClassName(t)
	held := s.format.dynamic(t, name)
	b = append(b, held.header...)
	switch w.wrappers++; {
	case int(w.wrappers) > layout.MaxChain(s.MaxDepth):
		return nil, s.TooDeep()
	case name != "":
		if w = w.without(required); s.BadText(name) {
			return nil, plan.ErrInvalidUTF8
		}
	case w.flags&required != 0 && held.node.chainOps&opVoid != 0:
		return nil, errRequired // it would read as nil
	}
	switch {
	case held.node.op == opMap:
		return s.putMap(b, held.node, p)
	case held.node.table.compiled && w.flags == 0:
		return s.putByTable(b, &held.node.table, p, 1)
	}
	if s.nesting--; s.nesting < 0 {
		return nil, s.TooDeep()
	}
	b, err = s.put(b, held.node, p, w)
	s.nesting++
	return b, err
}

// commonTypes is what an encoder knows of the types that documents are made of.
type commonTypes struct {
	config *plan.Config // the codec for which the rest was worked out
	plain  bool         // whether that codec neither converts nor names any of them
	object *node        // the node of map[string]any
}

// commonTypesArePlain reports whether putAny may be used.
func (s *encoder) commonTypesArePlain() bool {
	if s.common.config != s.Config {
		s.checkCommonTypes()
	}
	return s.common.plain
}

func (s *encoder) checkCommonTypes() {
	s.common = commonTypes{config: s.Config}
	for _, v := range [...]any{"", 0.0, false, 0, int64(0), uint64(0), []any(nil), map[string]any(nil)} {
		t, err := s.Types.Dynamic(v)
		if err != nil || t.Kind == schema.Converted || t.Elem != nil && (!t.Elem.IsAny() || t.Elem.Kind != schema.Interface || s.ClassName(t) != "") {
			return
		}
		s.common.object = nodeOf(t)
	}
	s.common.plain = s.common.object.entries == mapOfAny
}

// putAny writes the data of a DYNAMIC. It needs no look at the plans of the common types.
func (s *encoder) putAny(b []byte, n *node, p *any) ([]byte, error) {
	switch v := (*p).(type) {
	case nil:
		return append(b, byte(layout.Null)), nil
	case string:
		return s.putString(append(b, byte(layout.String)), v)
	case float64:
		return appendWord(b, layout.Double, math.Float64bits(v)), nil
	case int64:
		return appendWord(b, layout.Sint64, uint64(v)), nil
	case uint64:
		return appendWord(b, layout.Uint64, v), nil
	case int:
		return appendVarint(append(b, byte(layout.VarintZZ)), wire.Zigzag(int64(v))), nil
	case bool:
		return append(b, byte(layout.Boolean), either[byte](v, 1, 0)), nil
	case []any:
		return s.putAnyList(b, v)
	case map[string]any:
		return s.putAnyMap(b, v)
	}
	return s.putHeld(b, n, unsafe.Pointer(p), wrapping{})
}

func (s *encoder) putAnyList(b []byte, list []any) (_ []byte, err error) {
	if s.SuspectCycle(len(b), isShared); !s.Enter() {
		return nil, s.TooDeep()
	}
	b = appendVarint(append(b, s.format.listHead...), uint64(len(list)))
	elem := s.common.object.next
	for i := range list {
		if v, ok := list[i].(float64); ok {
			b = appendWord(b, layout.Double, math.Float64bits(v))
		} else if b, err = s.putAny(b, elem, &list[i]); err != nil {
			return nil, plan.InElement(err, elem.typ, i, 0)
		}
	}
	s.Leave()
	return b, nil
}

func (s *encoder) putAnyMap(b []byte, m map[string]any) (_ []byte, err error) {
	if s.SuspectCycle(len(b), isShared); !s.Enter() {
		return nil, s.TooDeep()
	}
	b = appendVarint(append(b, s.format.mapHead...), uint64(len(m)))
	b, err = s.putAnyEntries(b, s.common.object, m)
	s.Leave()
	return b, err
}

func appendWord(b []byte, tag layout.Tag, v uint64) []byte {
	return binary.LittleEndian.AppendUint64(append(b, byte(tag)), v)
}
