package y3

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// gobEncoder is gob.GobEncoder. Importing that would link package gob into every program.
type gobEncoder interface{ GobEncode() ([]byte, error) }

// revealingMethods are the methods that may write more than a struct's carried fields hold.
var revealingMethods = []struct {
	iface reflect.Type
	schema.HiddenMethod
}{
	{iface: reflect.TypeFor[json.Marshaler](), HiddenMethod: schema.HiddenMethod{
		Name: "MarshalJSON",
		Call: func(v any) ([]byte, error) { return v.(json.Marshaler).MarshalJSON() },
		Cure: "use the option JSONFallback, or Convert",
	}},
	{iface: reflect.TypeFor[gobEncoder](), HiddenMethod: schema.HiddenMethod{
		Name: "GobEncode",
		Call: func(v any) ([]byte, error) { return v.(gobEncoder).GobEncode() },
		Cure: "use Convert, or give the type binary methods, or JSON methods and the option JSONFallback",
	}},
}

// hidden returns what the collected struct t may lose, or nil if nothing can show a loss.
func (c *collector) hidden(t reflect.Type) *schema.Hidden {
	var hidden schema.Hidden
	for _, at := range c.structs {
		hidden.Methods = append(hidden.Methods, c.revealingMethodsOf(at)...)
	}
	if len(hidden.Methods) == 0 && (!c.isOpaque(t) || schema.IsLock(t)) {
		return nil
	}
	for _, part := range c.leftOut() {
		isInReceiver := func(m schema.HiddenMethod) bool { return strings.HasPrefix(part.Name, m.Receiver.Name) }
		if len(hidden.Methods) == 0 || slices.ContainsFunc(hidden.Methods, isInReceiver) {
			hidden.Fields = append(hidden.Fields, part)
		}
	}
	if len(hidden.Fields) == 0 {
		return nil
	}
	return &hidden
}

// revealingMethodsOf returns the methods of the struct at a place. Tags say what is to be
// carried, so a struct that has them is taken at its word. A promoted method counts only if
// it comes from a field that is left out, because any other field is checked by itself.
func (c *collector) revealingMethodsOf(at place) (methods []schema.HiddenMethod) {
	for _, m := range revealingMethods {
		if !reflect.PointerTo(at.owner).Implements(m.iface) || c.hasTags(at.owner) {
			continue
		}
		counts := !plan.IsPromoted(at.owner, m.iface)
		for f := range at.owner.Fields() {
			provides := f.Anonymous && (f.Type.Implements(m.iface) || reflect.PointerTo(f.Type).Implements(m.iface))
			counts = counts || provides && !c.carries(at, f)
		}
		if m.Name == "MarshalJSON" && !reflect.PointerTo(at.owner).Implements(reflect.TypeFor[json.Unmarshaler]()) {
			m.Cure = "give the type UnmarshalJSON and " + m.Cure
		}
		if counts {
			m.Receiver = at.part(at.owner)
			methods = append(methods, m.HiddenMethod)
		}
	}
	return methods
}

// carries reports whether field f of the struct at a place is a member, or is flattened.
func (c *collector) carries(at place, f reflect.StructField) bool {
	return f.Type == unknownType ||
		slices.ContainsFunc(c.members, func(m member) bool { return m.path == at.path && m.Name == f.Name }) ||
		slices.ContainsFunc(c.structs, func(base place) bool { return base.path == at.path+f.Name+"." })
}

// leftOut returns the parts of the collected struct that are not carried.
func (c *collector) leftOut() (parts []schema.Part) {
	for _, at := range c.structs {
		for f := range at.owner.Fields() {
			if !c.carries(at, f) {
				parts = appendContent(parts, at.plus(f.Offset), f.Name, f.Type)
			}
		}
	}
	// The methods can also see into a nested struct that has none of its own.
	for _, m := range c.members {
		if m.Type.Kind() != reflect.Struct || c.classify(m.Type).Kind != schema.Struct || c.hasTags(m.Type) {
			continue
		}
		if nested, err := c.collectAll(m.into()); err == nil && len(nested.revealingMethodsOf(m.into())) == 0 {
			parts = append(parts, nested.leftOut()...)
		}
	}
	return parts
}

// appendContent appends the value of type t that lies at a place, or those of its parts
// that are not locks.
func appendContent(parts []schema.Part, at place, name string, t reflect.Type) []schema.Part {
	at.path += name
	switch {
	case name == "_" || t.Size() == 0 || schema.IsLock(t):
	case !schema.HoldsLock(t):
		parts = append(parts, at.part(t))
	case t.Kind() == reflect.Array:
		for i := range uintptr(t.Len()) {
			parts = appendContent(parts, at.plus(i*t.Elem().Size()), fmt.Sprintf("[%d]", i), t.Elem())
		}
	default:
		at.path += "."
		for f := range t.Fields() {
			parts = appendContent(parts, at.plus(f.Offset), f.Name, f.Type)
		}
	}
	return parts
}

func (p place) part(t reflect.Type) schema.Part {
	return schema.Part{Name: p.path, Go: t, Offset: p.offset, Via: p.via}
}
