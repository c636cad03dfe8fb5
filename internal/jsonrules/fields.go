package jsonrules

import (
	"reflect"
	"slices"

	"github.com/y3/y3/internal/schema"
)

// A member is a field of a struct, or of one that it embeds.
type member struct {
	reflect.StructField // Its Index leads there from the outermost struct.
	tag                 schema.JSONTag
	name                string
	rivals              int // It counts the other members that have as good a claim to the name.
}

// rank is lower for the member with the better claim to a name.
func (m *member) rank() int {
	if m.tag.Name != "" {
		return 2 * len(m.Index)
	}
	return 2*len(m.Index) + 1
}

// An embedded is a struct whose fields are promoted.
type embedded struct {
	reflect.Type
	index  []int
	rivals int // It counts the other places at the same depth that embed the type.
}

// membersOf returns the fields that encoding/json carries, in its order.
func membersOf(t reflect.Type) []member {
	best, visited := map[string]member{}, map[reflect.Type]bool{}
	for queue := []embedded{{Type: t}}; len(queue) > 0; queue = queue[1:] {
		owner := queue[0]
		if visited[owner.Type] {
			continue
		}
		visited[owner.Type] = true
		for f := range owner.Fields() {
			m := member{StructField: f, tag: schema.ParseJSONTag(f.Tag), rivals: owner.rivals}
			m.Index, m.name = slices.Concat(owner.index, f.Index), m.tag.Name
			inner := withoutPointer(f.Type)
			embedsStruct := f.Anonymous && inner.Kind() == reflect.Struct
			switch {
			case m.tag.Skip || !f.IsExported() && !embedsStruct:
			case embedsStruct && m.name == "":
				queue = enqueue(queue, embedded{Type: inner, index: m.Index})
			default:
				claim(best, m)
			}
		}
	}
	var members []member
	for _, m := range best {
		if m.rivals == 0 {
			members = append(members, m)
		}
	}
	slices.SortFunc(members, func(a, b member) int { return slices.Compare(a.Index, b.Index) })
	return members
}

func enqueue(queue []embedded, e embedded) []embedded {
	for i, other := range queue {
		if other.Type == e.Type && len(other.index) == len(e.index) {
			queue[i].rivals++
			return queue
		}
	}
	return append(queue, e)
}

func claim(best map[string]member, m member) {
	if m.name == "" {
		m.name = m.Name
	}
	switch holder, taken := best[m.name]; {
	case !taken || m.rank() < holder.rank():
		best[m.name] = m
	case m.rank() == holder.rank():
		holder.rivals++
		best[m.name] = holder
	}
}

func withoutPointer(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer && t.Name() == "" {
		return t.Elem()
	}
	return t
}

func (d *Describer) describeFields(described *schema.Type, at place) {
	for _, m := range membersOf(described.Go) {
		f := locate(described.Go, &m)
		u := use{Type: m.Type, place: at}
		if len(f.Via) > 0 {
			u.place = addressable
		}
		if kind := schema.PlainKind(withoutPointer(m.Type).Kind()); m.tag.Quoted {
			u.quoted = schema.Bool <= kind && kind <= schema.String
		}
		if f.Type = d.describe(u); !d.reads {
			setOmission(&f, m.tag)
		}
		described.Fields = append(described.Fields, f)
	}
}

// locate returns the field for a member of the struct t, without its type.
func locate(t reflect.Type, m *member) schema.Field {
	f := schema.Field{GoName: m.Name, Name: m.name, Number: -1}
	offset := &f.Offset
	for _, i := range m.Index[:len(m.Index)-1] {
		step := t.Field(i)
		*offset += step.Offset
		f.Embedders += step.Name + "."
		if t = step.Type; t.Kind() == reflect.Pointer {
			t = t.Elem()
			f.Via = append(f.Via, schema.Hop{Elem: t, Unexported: !step.IsExported()})
			offset = &f.Via[len(f.Via)-1].Offset
		}
	}
	*offset += m.Offset
	return f
}

type isZeroer interface{ IsZero() bool }

// setOmission applies omitempty and omitzero. The plans' own tests keep -0.0, which
// encoding/json leaves out, so a value that may hold a float gets a test of its own.
func setOmission(f *schema.Field, tag schema.JSONTag) {
	t := f.Type.Go
	kind := schema.PlainKind(t.Kind())
	f.OmitEmpty, f.OmitZero = tag.OmitEmpty && kind != 0, tag.OmitZero
	asksMethod := f.OmitZero && reflect.PointerTo(t).Implements(reflect.TypeFor[isZeroer]())
	switch {
	case kind.IsFloat() && f.OmitEmpty && asksMethod:
		f.OmitIf = func(v reflect.Value) bool { return v.IsZero() || v.Addr().Interface().(isZeroer).IsZero() }
	case asksMethod:
	case kind.IsFloat() && f.OmitEmpty,
		f.OmitZero && (kind.IsFloat() || kind == schema.Struct || kind == schema.Array || kind == 0):
		f.OmitIf = reflect.Value.IsZero
	}
}
