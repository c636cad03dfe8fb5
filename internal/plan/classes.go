package plan

import (
	"iter"
	"maps"
	"reflect"
)

// Classes are the struct types that y3.Register has named. The zero value has none.
type Classes struct {
	types map[string]reflect.Type // T or *T, as registered
	names map[reflect.Type]string // by T
}

// With returns c plus the name for t, a struct or a pointer to one. A type keeps
// its first name, and a name its last type.
func (c Classes) With(name string, t reflect.Type) Classes {
	added := Classes{map[string]reflect.Type{}, map[reflect.Type]string{}}
	maps.Copy(added.types, c.types)
	maps.Copy(added.names, c.names)
	added.types[name] = t
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	if _, named := added.names[t]; !named {
		added.names[t] = name
	}
	return added
}

// Empty reports whether no type is registered.
func (c Classes) Empty() bool { return c.types == nil }

// ClassName returns the name to write for a T or *T in an interface, or "".
func (c *Config) ClassName(dynamic *Type) string {
	if c.Classes.Empty() {
		return ""
	}
	t := dynamic.Go
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return c.Classes.names[t]
}

// Class returns the T or *T that is registered under name, or nil.
func (c *Config) Class(name []byte) (*Type, error) {
	t, ok := c.Classes.types[string(name)]
	if !ok {
		return nil, nil
	}
	return c.Types.Static(t)
}

// All yields each registered name with its T or *T, in no particular order.
func (c Classes) All() iter.Seq2[string, reflect.Type] { return maps.All(c.types) }
