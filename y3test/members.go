package y3test

import (
	"reflect"
	"slices"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/schema"
)

// A member is a field that a struct declares or embeds, whether or not the codec carries it.
type member struct {
	reflect.StructField
	owner   reflect.Type  // the struct that declares it
	path    string        // such as Base.ID
	carried *schema.Field // nil if the codec flattens it, or leaves it out
	skipped bool          // the codec's own tag says "-", here or on a struct that leads here
}

// membersOf returns the members of a struct in order, each embedded struct before its own.
func membersOf(t *schema.Type, tagKey string) (members []member) {
	// A schema.Field is known by its offsets: one for each embedded pointer, and one more.
	var collect func(parent member, owner reflect.Type, offsets []uintptr, open []reflect.Type)
	collect = func(parent member, owner reflect.Type, offsets []uintptr, open []reflect.Type) {
		for f := range owner.Fields() {
			at := slices.Clone(offsets)
			at[len(at)-1] += f.Offset
			m := member{StructField: f, owner: owner, path: strings.TrimPrefix(parent.path+"."+f.Name, ".")}
			m.carried, m.skipped = fieldAt(t, f, at), parent.skipped || f.Tag.Get(tagKey) == "-"
			members = append(members, m)
			inner := pointedTo(f.Type)
			if m.carried != nil || !f.Anonymous || inner.Kind() != reflect.Struct || slices.Contains(open, inner) {
				continue
			}
			if inner != f.Type {
				at = append(at, 0)
			}
			collect(m, inner, at, append(open, inner))
		}
	}
	if t.Go.Kind() == reflect.Struct {
		collect(member{}, t.Go, []uintptr{0}, []reflect.Type{t.Go})
	}
	return members
}

func fieldAt(t *schema.Type, f reflect.StructField, offsets []uintptr) *schema.Field {
	for i := range t.Fields {
		carried := &t.Fields[i]
		if carried.GoName == f.Name && carried.Type.Go == f.Type && carried.Offset == offsets[0] &&
			slices.EqualFunc(carried.Via, offsets[1:], func(hop schema.Hop, offset uintptr) bool { return hop.Offset == offset }) {
			return carried
		}
	}
	return nil
}

// pointedTo returns the type behind t's pointers.
func pointedTo(t reflect.Type) reflect.Type {
	for seen := map[reflect.Type]bool{}; t.Kind() == reflect.Pointer && !seen[t]; t = t.Elem() {
		seen[t] = true
	}
	return t
}

// elementOf returns what the codec writes inside t's pointers, lists and maps, or else t.
func elementOf(codec *y3.Codec, t reflect.Type) reflect.Type {
	containers := []schema.Kind{schema.Pointer, schema.Slice, schema.Array, schema.Map}
	p, err := bridge.Plan(codec, t)
	if err != nil {
		return t
	}
	inner := p.Schema
	for seen := map[*schema.Type]bool{}; slices.Contains(containers, inner.Kind) && !seen[inner]; inner = inner.Elem {
		seen[inner] = true
	}
	return inner.Go
}

func isRegistered(codec *y3.Codec, t reflect.Type) bool {
	for _, class := range bridge.Config(codec).Classes.All() {
		if pointedTo(class) == t {
			return families[codec.Name()].hasClasses()
		}
	}
	return false
}

// A reference identifies what a pointer, slice or map leads to, so that a walk ends on cycles.
type reference struct {
	address uintptr
	length  int
	t       reflect.Type
}

func referenceOf(v reflect.Value) reference {
	if v.Kind() == reflect.Slice {
		return reference{v.Pointer(), v.Len(), v.Type()}
	}
	return reference{v.Pointer(), 0, v.Type()}
}

// heldTypes returns the types of what the interfaces in v hold, without their pointers and
// sorted by name. It looks only where the codec does.
func heldTypes(codec *y3.Codec, v any) []reflect.Type {
	s := typeSearch{codec: codec, seen: map[reference]bool{}}
	s.visit(reflect.ValueOf(v))
	slices.SortStableFunc(s.found, func(a, b reflect.Type) int { return strings.Compare(a.String(), b.String()) })
	return s.found
}

type typeSearch struct {
	codec *y3.Codec
	seen  map[reference]bool
	found []reflect.Type
}

func (s *typeSearch) visit(v reflect.Value) {
	if !v.IsValid() {
		return
	}
	p, err := bridge.Plan(s.codec, v.Type())
	if err != nil {
		return // The codec reports this itself.
	}
	if kind := v.Kind(); kind == reflect.Pointer || kind == reflect.Slice || kind == reflect.Map {
		if s.seen[referenceOf(v)] {
			return
		}
		s.seen[referenceOf(v)] = true
	}
	switch t := p.Schema; t.Kind {
	case schema.Interface:
		if !v.IsNil() && !slices.Contains(s.found, pointedTo(v.Elem().Type())) {
			s.found = append(s.found, pointedTo(v.Elem().Type()))
		}
		s.visit(v.Elem())
	case schema.Pointer:
		s.visit(v.Elem())
	case schema.Slice, schema.Array, schema.Map:
		for _, elem := range v.Seq2() {
			s.visit(elem)
		}
	case schema.Struct:
		for _, m := range membersOf(t, "") {
			if m.carried != nil {
				s.visit(valueAt(v, m.path))
			}
		}
	}
}

// valueAt returns the member of v with that path, or no value if a nil pointer is in the way.
func valueAt(v reflect.Value, path string) reflect.Value {
	for name := range strings.SplitSeq(path, ".") {
		if v = reflect.Indirect(v); !v.IsValid() {
			break
		}
		v = v.FieldByName(name)
	}
	return v
}
