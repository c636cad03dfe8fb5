package y3

import (
	"reflect"

	"github.com/y3/y3/internal/schema"
)

// embeddedStruct returns the struct that f embeds, by value or by pointer, or nil.
func embeddedStruct(f reflect.StructField) reflect.Type {
	if t := indirect(f.Type); f.Anonymous && t.Kind() == reflect.Struct {
		return t
	}
	return nil
}

// anyField reports whether a field of the struct t, or of one that it embeds however
// deeply, passes the test.
func anyField(t reflect.Type, test func(reflect.StructField) bool) bool {
	seen := map[reflect.Type]bool{t: true}
	for queue := []reflect.Type{t}; len(queue) > 0; queue = queue[1:] {
		for f := range queue[0].Fields() {
			if test(f) {
				return true
			}
			if inner := embeddedStruct(f); inner != nil && !seen[inner] {
				seen[inner] = true
				queue = append(queue, inner)
			}
		}
	}
	return false
}

// hasTags reports whether t is a struct with tags for this codec.
func (w *walker) hasTags(t reflect.Type) bool {
	return t.Kind() == reflect.Struct && anyField(t, func(f reflect.StructField) bool {
		_, tagged, err := lookup(f.Tag, w.syntax.Key)
		return tagged || err != nil // A bad tag counts, so that its error is reported.
	})
}

// isOpaque reports whether t is a struct whose content is all unexported.
func (w *walker) isOpaque(t reflect.Type) bool {
	if t.Kind() != reflect.Struct || w.hasTags(t) {
		return false
	}
	hidden, visible := w.content(t)
	return hidden && !visible
}

// content reports which sorts of field the struct t has after flattening.
func (w *walker) content(t reflect.Type) (hidden, visible bool) {
	for f := range t.Fields() {
		switch inner := embeddedStruct(f); {
		case f.Name == "_":
		case inner != nil && w.isBase(t, f):
			innerHidden, innerVisible := w.content(inner)
			// Embedding a sync.Mutex adds nothing, but a struct that merely wraps a
			// private one has its content.
			hidden, visible = hidden || innerHidden && !f.IsExported(), visible || innerVisible
		case w.isVisible(f):
			visible = true
		default:
			hidden = true
		}
	}
	return hidden, visible
}

// isVisible reports whether a field that is not flattened is one to carry.
func (w *walker) isVisible(f reflect.StructField) bool {
	switch {
	case f.IsExported() || f.Type == unknownType || embeddedStruct(f) != nil:
		return true
	case f.Anonymous:
		return w.classify(indirect(f.Type)).Methods != nil
	}
	return false
}

// isBase reports whether the types alone let field f of the struct owner be
// flattened: it embeds a struct that goes field by field, and does not lead back.
func (w *walker) isBase(owner reflect.Type, f reflect.StructField) bool {
	inner := embeddedStruct(f)
	if inner == nil || inner == unknownType || w.conversion(f.Type) != nil {
		return false
	}
	if anyField(inner, func(f reflect.StructField) bool { return embeddedStruct(f) == owner }) {
		return false
	}
	kind := w.classify(inner).Kind
	return kind == schema.Struct || kind == 0
}

// flattens reports whether the tags of a base leave it to be flattened.
func (c *collector) flattens(f *member) bool {
	if f.tag.number != noNumber || f.tag.noNumber || c.keepPointers && f.Type.Kind() == reflect.Pointer && !c.isOpaque(f.Type.Elem()) {
		return false
	}
	switch c.syntax.Embedding {
	case schema.HideByName:
		return !f.named
	case schema.FlattenUntagged:
		options, err := c.structOptions(embeddedStruct(f.StructField))
		return !f.tag.given && !f.named && len(options) == 0 && err == nil
	}
	return true
}

// hideByName drops the members that encoding/json would: of those with one name the
// shallowest stays, if it is the only one or the only one named by a tag.
func hideByName(members []member) (kept []member) {
	rank := func(m *member) int {
		if m.named {
			return 2 * m.depth
		}
		return 2*m.depth + 1
	}
	type claim struct{ rank, count int }
	best := map[string]claim{}
	for i := range members {
		m := &members[i]
		if c, ok := best[m.name]; m.tag.noNumber || ok && c.rank < rank(m) {
			continue
		} else if ok && c.rank == rank(m) {
			best[m.name] = claim{rank: c.rank, count: c.count + 1}
		} else {
			best[m.name] = claim{rank: rank(m), count: 1}
		}
	}
	for i := range members {
		if m := &members[i]; m.tag.noNumber || best[m.name] == (claim{rank: rank(m), count: 1}) {
			kept = append(kept, *m)
		}
	}
	return kept
}
