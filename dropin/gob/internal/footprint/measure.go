package footprint

import "reflect"

// Measure returns the memory that decoding v allocates, or reports that v is cyclic.
func Measure(v reflect.Value) (memory uint64, cyclic bool) {
	var m measurement
	m.add(Of(v.Type()).root, v)
	return m.memory, m.cyclic
}

type measurement struct {
	memory uint64
	cyclic bool
	depth  int
	open   map[reference]bool // It holds what the current value lies behind.
}

// A reference identifies a pointer, slice or map.
type reference struct {
	node    *node
	address uintptr
	length  int
}

// uncheckedDepth spares ordinary values the search for a cycle.
const uncheckedDepth = 100

func (m *measurement) add(n *node, v reflect.Value) {
	switch {
	case n.kind == reflect.Invalid || m.cyclic:
	case n.kind == reflect.Struct:
		for _, f := range n.fields {
			m.add(f.node, v.Field(f.index))
		}
	case n.kind == reflect.Array:
		m.addElements(n.elem, v)
	case v.IsNil():
	case n.kind == reflect.Interface:
		held := v.Elem()
		m.memory += sizeOf(held.Type())
		m.add(Of(held.Type()).root, held)
	case m.depth < uncheckedDepth:
		m.follow(n, v)
	default:
		m.followOnce(n, v)
	}
}

// followOnce is follow, unless v lies behind itself.
func (m *measurement) followOnce(n *node, v reflect.Value) {
	r := reference{node: n, address: v.Pointer()}
	if n.kind == reflect.Slice {
		r.length = v.Len()
	}
	if m.cyclic = m.open[r]; m.cyclic {
		return
	}
	if m.open == nil {
		m.open = map[reference]bool{}
	}
	m.open[r] = true
	m.follow(n, v)
	delete(m.open, r)
}

// follow adds what a pointer, slice or map leads to.
func (m *measurement) follow(n *node, v reflect.Value) {
	m.depth++
	switch n.kind {
	case reflect.Pointer:
		m.memory += n.each
		m.add(n.elem, v.Elem())
	case reflect.Slice:
		m.memory += n.each * uint64(v.Len())
		m.addElements(n.elem, v)
	default:
		m.memory += n.table + n.each*uint64(v.Len())
		m.addEntries(n, v)
	}
	m.depth--
}

func (m *measurement) addElements(elem *node, v reflect.Value) {
	if elem.kind != reflect.Invalid {
		for i := range v.Len() {
			m.add(elem, v.Index(i))
		}
	}
}

// addEntries copies out only the keys and values that have something to count.
func (m *measurement) addEntries(n *node, v reflect.Value) {
	keys, values := n.key.kind != reflect.Invalid, n.elem.kind != reflect.Invalid
	for entry := v.MapRange(); (keys || values) && entry.Next(); {
		if keys {
			m.add(n.key, entry.Key())
		}
		if values {
			m.add(n.elem, entry.Value())
		}
	}
}
