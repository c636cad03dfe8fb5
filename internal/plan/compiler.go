package plan

import (
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
)

// A Compiler makes the plans of one format. It builds each schema type once, so plans
// share the types that they have in common. It is not safe for concurrent use, but the
// plans that it has returned may run while it builds more.
type Compiler struct {
	format Format
	linked map[*schema.Type]*Type
}

// NewCompiler returns a Compiler that has built nothing yet.
func NewCompiler(f Format) *Compiler { return &Compiler{format: f, linked: map[*schema.Type]*Type{}} }

// Compile returns the plan for s, from a Compiler of its own.
func Compile(f Format, s *schema.Type) (*Type, error) { return NewCompiler(f).Compile(s) }

// Compile links the graph under s, and has the format compile each type that is new.
func (c *Compiler) Compile(s *schema.Type) (*Type, error) {
	l := linker{linked: c.linked}
	root := l.link(s, origin{})
	for _, t := range l.types {
		t.callsMethods = callsMethods(t)
		for i := range t.Fields {
			t.Fields[i].classify()
		}
	}
	for i, t := range l.types {
		if err := c.format.Compile(t); err != nil {
			// The format may have left half-built notes on older types too. The plans that
			// exist never read those, and later plans start afresh.
			c.linked = map[*schema.Type]*Type{}
			return nil, l.locate(err, i)
		}
	}
	return root, nil
}

// A linker makes the Types that are new in one graph.
type linker struct {
	linked  map[*schema.Type]*Type
	types   []*Type
	origins []origin // parallel to types
}

// An origin is the struct field through which a type was first reached.
type origin struct {
	owner int // index in linker.types
	field string
}

func (l *linker) link(s *schema.Type, from origin) *Type {
	if s == nil {
		return nil
	}
	if t := l.linked[s]; t != nil {
		return t
	}
	t := &Type{Kind: s.Kind, Shape: shapeOf(s), Size: s.Go.Size(), Go: s.Go, Schema: s, Memory: memoryOf(s.Go)}
	t.goKind, t.guessSlot = s.Go.Kind(), uint8(len(l.linked))
	t.direct = directMethodsOf(t)
	t.allocator = allocatorOf(s.Go, startsWithUnmarshaler(s))
	l.linked[s] = t
	index := len(l.types)
	l.types, l.origins = append(l.types, t), append(l.origins, from)

	t.Elem, t.Key, t.Plain = l.link(s.Elem, from), l.link(s.Key, from), l.link(s.Plain, from)
	switch s.Kind {
	case schema.Array, schema.ByteArray:
		t.Len = s.Go.Len()
	case schema.Map:
		t.maps = newMapAccess(s)
	case schema.Interface:
		t.isAny = s.Go.NumMethod() == 0
	}
	for i := range s.Fields {
		f := newField(s, &s.Fields[i], l.link(s.Fields[i].Type, origin{owner: index, field: s.Fields[i].GoName}))
		if f.Required {
			f.requiredIndex = t.Required
			t.Required++
		}
		t.Fields = append(t.Fields, f)
	}
	for i := range s.Unknown {
		t.unknown = append(t.unknown, newField(s, &s.Unknown[i], nil))
	}
	t.linkHidden()
	return t
}

func callsMethods(t *Type) bool {
	switch t.Kind {
	case schema.Binary, schema.Text:
		return true
	case schema.Array:
		return callsMethods(t.Elem)
	}
	return slices.ContainsFunc(t.Fields, func(f Field) bool {
		return len(f.Via) == 0 && (f.OmitZero && hasIsZero(f.Type.Go) || callsMethods(f.Type))
	})
}

// locate gives err the path by which the type at index was reached.
func (l *linker) locate(err error, index int) error {
	err = fault.Located(err, l.types[index].Go)
	for from := l.origins[index]; from.field != ""; from = l.origins[from.owner] {
		err = fault.InStep(err, "."+from.field, nil, 0)
	}
	return err
}
