package publictypes

import (
	"encoding"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
)

// A filler makes seeded values of types that it knows nothing about.
type filler struct {
	*rand.Rand
	empties bool // whether some slices and maps are empty rather than nil
}

// spellings are offered to a type that reads JSON or text, as only it can set its hidden fields.
var spellings = []string{
	`"500m"`, `"3Gi"`, `"2024-03-09T12:00:05Z"`, `"2024-03-09T12:00:05.000250Z"`, `"2024-03-09"`, `"90s"`, `"-12.50"`,
	`"6ba7b810-9dad-11d1-80b4-00c04fd430c8"`, `"192.0.2.1"`, `"192.0.2.0/24"`, `"192.0.2.1:80"`, `"(1.5,2)"`, `"2/3"`, `"WARN"`,
	`8080`, `0`, `-2.5`, `123456789012345678901234567890`, `true`, `false`, `""`, `{"f:spec":{}}`, `[1,"a"]`,
}

var documents = []any{
	"text", 1.5, 3.0, true, []any{"a", nil, 2.0}, map[string]any{"outer": map[string]any{"k": "v"}, "none": nil},
	[]any{}, map[string]any{},
}

// value returns a pointer to a value of type t that survives encoding/json, or nil.
func (f filler) value(t reflect.Type, depth int) any {
	p := reflect.New(t)
	f.fill(p.Elem(), depth)
	// The first trip drops what JSON does not carry, and the second shows that the rest survives.
	first := throughJSON(p.Interface())
	if first == nil || !reflect.DeepEqual(first, throughJSON(first)) {
		return nil
	}
	return first
}

func throughJSON(p any) any {
	back := reflect.New(reflect.TypeOf(p).Elem()).Interface()
	if text, err := json.Marshal(p); err != nil || json.Unmarshal(text, back) != nil {
		return nil
	}
	return back
}

func (f filler) fill(v reflect.Value, depth int) {
	if f.spell(v) {
		return
	}
	switch t := v.Type(); {
	case v.Kind() == reflect.Struct:
		for _, field := range v.Fields() {
			if field.CanSet() && f.IntN(5) > 0 {
				f.fill(field, depth)
			}
		}
	case v.Kind() == reflect.Array:
		for i := range v.Len() {
			f.fill(v.Index(i), depth)
		}
	case v.Kind() == reflect.Bool:
		v.SetBool(f.IntN(3) > 0)
	case v.Kind() == reflect.String:
		v.SetString(fmt.Sprint("é<", f.IntN(1000)))
	case v.CanInt():
		v.SetInt(int64(f.Uint64()) >> f.IntN(64))
	case v.CanUint():
		v.SetUint(f.Uint64() >> f.IntN(64))
	case v.CanFloat():
		v.SetFloat(f.NormFloat64())
	case t == reflect.TypeFor[any]():
		v.Set(reflect.ValueOf(documents[f.IntN(len(documents))]))
	case depth > 0:
		f.fillReference(v, depth-1)
	}
}

func (f filler) fillReference(v reflect.Value, depth int) {
	t, n := v.Type(), 1+f.IntN(2)
	if f.empties && f.IntN(3) == 0 {
		n = 0
	}
	switch v.Kind() {
	case reflect.Pointer:
		if v.Set(reflect.New(t.Elem())); f.IntN(5) > 0 {
			f.fill(v.Elem(), depth)
		}
	case reflect.Slice:
		v.Set(reflect.MakeSlice(t, n, n))
		for i := range n {
			f.fill(v.Index(i), depth)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range n {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			f.fill(key, depth)
			f.fill(value, depth)
			v.SetMapIndex(key, value)
		}
	}
}

// spell sets v from one of the spellings, if it has an unmarshaler that takes one.
func (f filler) spell(v reflect.Value) bool {
	switch v.Addr().Interface().(type) {
	case json.Unmarshaler, encoding.TextUnmarshaler:
	default:
		return false
	}
	for _, i := range f.Perm(len(spellings)) {
		p := reflect.New(v.Type())
		if json.Unmarshal([]byte(spellings[i]), p.Interface()) == nil && !p.Elem().IsZero() && throughJSON(p.Interface()) != nil {
			v.Set(p.Elem())
			return true
		}
	}
	return false
}

// reachable returns the types of the values, and the named types that their exported fields
// lead to, apart from plain numbers and strings.
func reachable(values ...any) (types []reflect.Type) {
	seen := map[reflect.Type]bool{}
	var visit func(t reflect.Type)
	visit = func(t reflect.Type) {
		if seen[t] {
			return
		}
		seen[t] = true
		switch kind := t.Kind(); {
		case kind == reflect.Struct:
			for f := range t.Fields() {
				if f.IsExported() && f.Tag.Get("json") != "-" {
					visit(f.Type)
				}
			}
		case slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array, reflect.Map}, kind):
			visit(t.Elem())
		case !reflect.PointerTo(t).Implements(reflect.TypeFor[json.Unmarshaler]()):
			return
		}
		if t.Name() != "" {
			types = append(types, t)
		}
	}
	for _, v := range values {
		visit(reflect.TypeOf(v))
	}
	return types
}
