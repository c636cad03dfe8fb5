// Package footprint estimates how much memory a Decoder allocates for a value. An Encoder
// needs that, so as not to write Dson that the Decoder's limit on memory would refuse.
//
// Strings and byte slices are left out, because they take as much memory as they take bytes
// in the message.
package footprint

import (
	"reflect"
	"sync"

	"github.com/y3/y3/dropin/gob/internal/signature"
)

// A Type has an upper bound for all values of one Go type. For most messages that is low
// enough, and nobody needs to look at the value.
type Type struct {
	// A message of n bytes needs at most Fixed + n*PerByte, apart from registered types.
	Fixed, PerByte uint64
	// PerByteInInterface takes the place of both if an interface holds the value.
	PerByteInInterface uint64

	root *node
}

// A node says what is allocated for one type, and where more may be found within it.
type node struct {
	kind      reflect.Kind // It is Invalid if there is nothing to count.
	each      uint64       // This is the memory of one element, entry or pointed-to value.
	table     uint64       // This is the memory of an empty map.
	key, elem *node
	fields    []field // Those with nothing to count are left out.
}

type field struct {
	index int
	node  *node
}

const (
	containerBytes = 5  // A container starts with a Tag and a byte count.
	nameBytes      = 2  // A field's name has a length and at least one letter.
	classBytes     = 14 // The HEADER that names a registered type has at least so many.

	// largestRatio keeps the product with a message's size from overflowing.
	largestRatio = 1 << 31
)

var types sync.Map // It maps a Go type to its *Type.

// Of returns the bound for t.
func Of(t reflect.Type) *Type {
	if known, ok := types.Load(t); ok {
		return known.(*Type)
	}
	b := builder{nodes: map[reflect.Type]*node{}}
	bound := &Type{root: b.nodeOf(t)}
	memory, bytes := smallest(t)
	bound.Fixed, bound.PerByte = memory+sizeOf(t), b.perByte
	b.allow(bound.Fixed, bytes+classBytes)
	bound.PerByteInInterface = b.perByte
	types.Store(t, bound)
	return bound
}

type builder struct {
	nodes   map[reflect.Type]*node // A node is added before it is finished, which ends recursion.
	perByte uint64
}

// allow raises the bound for a part that may be repeated, and needs memory for so few bytes.
func (b *builder) allow(memory, bytes uint64) {
	b.perByte = max(b.perByte, min(memory/bytes+1, largestRatio))
}

func (b *builder) nodeOf(t reflect.Type) *node {
	if n := b.nodes[t]; n != nil {
		return n
	}
	n := &node{kind: kindOf(t)}
	b.nodes[t] = n
	switch n.kind {
	case reflect.Pointer:
		n.each, n.elem = sizeOf(t.Elem()), b.nodeOf(t.Elem())
	case reflect.Slice:
		n.each, n.elem = sizeOf(t.Elem()), b.nodeOf(t.Elem())
		memory, bytes := smallest(t.Elem())
		b.allow(n.each+memory, bytes)
	case reflect.Array:
		if n.elem = b.nodeOf(t.Elem()); n.elem.kind == reflect.Invalid {
			n.kind = reflect.Invalid
		}
		b.allow(smallest(t.Elem()))
	case reflect.Map:
		n.table, n.each = mapCosts(t)
		n.key, n.elem = b.nodeOf(t.Key()), b.nodeOf(t.Elem())
		keyMemory, keyBytes := smallest(t.Key())
		memory, bytes := smallest(t.Elem())
		b.allow(n.each+keyMemory+memory, keyBytes+bytes)
	case reflect.Struct:
		b.addFields(n, t)
	}
	return n
}

func (b *builder) addFields(n *node, t reflect.Type) {
	for _, f := range signature.Fields(t) {
		if inner := b.nodeOf(f.Type); inner.kind != reflect.Invalid {
			n.fields = append(n.fields, field{f.Index[0], inner})
		}
		memory, bytes := smallest(f.Type)
		b.allow(memory, bytes+1+uint64(len(f.Name)))
	}
	if n.fields == nil {
		n.kind = reflect.Invalid
	}
}

// kindOf returns the kind of t if gob looks inside such a value, and otherwise Invalid.
func kindOf(t reflect.Type) reflect.Kind {
	switch kind, _ := signature.Sending.KindOf(t); {
	case kind != 0 && t.Kind() == reflect.Pointer, kind == signature.Interface,
		kind == signature.Slice, kind == signature.Array, kind == signature.Map, kind == signature.Struct:
		return t.Kind()
	}
	return reflect.Invalid
}

// smallest returns the memory and the bytes of the smallest t that is sent. They include the
// structs and arrays within it, which gob always sends. The memory of t itself is left out.
func smallest(t reflect.Type) (memory, bytes uint64) {
	switch kindOf(t) {
	case reflect.Pointer:
		memory, bytes = smallest(t.Elem())
		return memory + sizeOf(t.Elem()), bytes
	case reflect.Interface:
		return sizeOf(reflect.TypeFor[string]()), 1 // A string is the largest that needs no name.
	case reflect.Slice:
		return 0, containerBytes
	case reflect.Map:
		table, _ := mapCosts(t)
		return table, containerBytes
	case reflect.Array:
		if t.Elem().Kind() != reflect.Pointer { // A pointer could lead back to t, and has a bound of its own.
			memory, bytes = smallest(t.Elem())
		}
		return memory * uint64(t.Len()), containerBytes + bytes*uint64(t.Len())
	case reflect.Struct:
		for _, f := range signature.Fields(t) {
			if kind, _ := signature.Sending.KindOf(f.Type); f.Type.Kind() != reflect.Pointer &&
				(kind == signature.Struct || kind == signature.Array || kind == signature.ByteArray) {
				fieldMemory, fieldBytes := smallest(f.Type)
				memory, bytes = memory+fieldMemory, bytes+nameBytes+fieldBytes
			}
		}
		return memory, containerBytes + bytes
	}
	if kind, _ := signature.Sending.KindOf(t); kind == signature.ByteArray {
		return 0, 1 + sizeOf(t)
	}
	return 0, 1
}

// mapCosts returns the memory of an empty map of type t, and that of each entry. They follow
// what plan.Decoder.OpenMap counts, where a table is partly empty and may have to grow.
func mapCosts(t reflect.Type) (table, each uint64) {
	slot := sizeOf(t.Key()) + sizeOf(t.Elem()) + 8
	return 48 + 8*min(slot, 256) + slot, 5 * slot
}

func sizeOf(t reflect.Type) uint64 { return uint64(t.Size()) }
