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

func (s *encoder) putDynamic(b []byte, n *node, p unsafe.Pointer, w wrapping) ([]byte, error) {
	if n.typ.IsAny() && s.scalarsArePlain() {
		if longer := s.putCommonScalar(b, *(*any)(p)); longer != nil {
			return longer, nil
		}
	}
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

// scalarsArePlain reports whether the codec converts none of the types that putCommonScalar knows.
func (s *encoder) scalarsArePlain() bool {
	if s.plainScalarsFor != s.Config {
		s.checkScalars()
	}
	return s.plainScalars
}

func (s *encoder) checkScalars() {
	s.plainScalarsFor, s.plainScalars = s.Config, true
	for _, v := range [...]any{"", 0.0, false, 0, int64(0), uint64(0)} {
		t, err := s.Types.Dynamic(v)
		s.plainScalars = s.plainScalars && err == nil && t.Kind != schema.Converted
	}
}

// putCommonScalar writes the data of a DYNAMIC for the scalars that documents are made of,
// without a look at their plans. For any other value it returns nil.
func (s *encoder) putCommonScalar(b []byte, v any) []byte {
	switch v := v.(type) {
	case string:
		terminators := s.Dialect.Terminators()
		if len(v) >= spliceSize || s.BadText(v) {
			return nil
		}
		b = appendVarint(append(b, byte(layout.String)), uint64(len(v)+terminators))
		if b = append(b, v...); terminators > 0 {
			b = append(b, 0)
		}
		return b
	case float64:
		return appendWord(b, layout.Double, math.Float64bits(v))
	case int64:
		return appendWord(b, layout.Sint64, uint64(v))
	case uint64:
		return appendWord(b, layout.Uint64, v)
	case int:
		return appendVarint(append(b, byte(layout.VarintZZ)), wire.Zigzag(int64(v)))
	case bool:
		return append(b, byte(layout.Boolean), either[byte](v, 1, 0))
	}
	return nil
}

func appendWord(b []byte, tag layout.Tag, v uint64) []byte {
	return binary.LittleEndian.AppendUint64(append(b, byte(tag)), v)
}
