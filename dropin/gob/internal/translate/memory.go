package translate

import (
	"fmt"
	"reflect"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/fault"
)

// Package encoding/gob has no limit on memory, so what it will allocate for large Go types is
// counted while their few bytes are translated.

var errTooLarge = fmt.Errorf("gob: %w: the value would need too much memory for its size", fault.ErrLimit)

// costs say how many bytes are allocated for each part of a sent type, at most.
type costs struct {
	// ofParts has a cost for each field of a struct, and one for an element or entry.
	ofParts map[*signature.Type][]uintptr
	met     map[pair]bool
}

type pair struct {
	sent  *signature.Type
	local reflect.Type
}

// add notes that sent is read into local, and returns the size of what local's pointers lead to.
func (c *costs) add(sent *signature.Type, local reflect.Type) (pointee uintptr) {
	_, base := signature.Receiving.KindOf(local)
	if base != local {
		pointee = base.Size()
	}
	if c.met[pair{sent, base}] {
		return pointee
	}
	c.met[pair{sent, base}] = true
	switch kind := base.Kind(); {
	case sent.Kind == signature.Slice && kind == reflect.Slice:
		c.raise(sent, 0, base.Elem().Size()+c.add(sent.Elem, base.Elem()))
	case sent.Kind == signature.Array && kind == reflect.Array:
		c.raise(sent, 0, c.add(sent.Elem, base.Elem()))
	case sent.Kind == signature.Map && kind == reflect.Map:
		const slotsPerEntry = 3 // A table is partly empty.
		c.raise(sent, 0, slotsPerEntry*(base.Key().Size()+base.Elem().Size())+c.add(sent.Key, base.Key())+c.add(sent.Elem, base.Elem()))
	case sent.Kind == signature.Struct && kind == reflect.Struct:
		for i, f := range sent.Fields {
			if field, ok := base.FieldByName(f.Name); ok {
				c.raise(sent, i, c.add(f.Type, field.Type))
			}
		}
	}
	return pointee
}

func (c *costs) raise(sent *signature.Type, part int, cost uintptr) {
	if c.ofParts[sent] == nil {
		c.ofParts[sent] = make([]uintptr, max(1, len(sent.Fields)))
	}
	c.ofParts[sent][part] = max(c.ofParts[sent][part], cost)
}

// charge takes the cost of one part from the memory that is left. A type that is skipped has no costs.
func (t *Translator) charge(costs []uintptr, part int) error {
	switch {
	case costs == nil:
	case costs[part] > uintptr(t.memory):
		return errTooLarge
	default:
		t.memory -= int(costs[part])
	}
	return nil
}

// keep takes size from the memory that is left, for something that outlasts the current value.
func (t *Translator) keep(size int) error {
	if size > t.memory {
		return errTooLarge
	}
	t.memory, t.kept = t.memory-size, t.kept+size
	return nil
}

// partCost is about how much memory it takes to define and compile one part of a type.
const partCost = 512

// compilingCost returns the memory that encoding/gob needs to compile root, or some amount
// above limit. That package compiles the lists and maps of each field anew, so the cost of a
// short signature can be the square of its length.
func compilingCost(root *signature.Type, limit int) (cost int) {
	lastField := map[*signature.Type]int{} // It numbers the field in which each part was last met.
	fields := 1
	var visit func(typ *signature.Type, field int)
	visit = func(typ *signature.Type, field int) {
		if typ == nil || lastField[typ] == field || cost > limit {
			return
		}
		isNew := lastField[typ] == 0
		lastField[typ], cost = field, cost+partCost
		visit(typ.Key, field)
		visit(typ.Elem, field)
		for i := 0; isNew && i < len(typ.Fields); i++ { // A struct is compiled only once.
			fields, cost = fields+1, cost+len(typ.Fields[i].Name)
			visit(typ.Fields[i].Type, fields)
		}
	}
	visit(root, fields)
	return cost
}
