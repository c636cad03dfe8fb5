package y3test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/y3/y3/internal/schema"
)

// This file has the rules that concern several fields of a struct at once.

// checkOneofs refuses to put two fields in one group if old data may have both.
func (p pair) checkOneofs(sources map[*field]*field) {
	firsts := map[string]*field{}
	for _, f := range p.current.fields {
		old, group := sources[f], f.options["oneof"]
		if old == nil || group == "" {
			continue
		}
		other := firsts[group]
		if other == nil {
			firsts[group] = old
		} else if !old.options.has("oneof") || !old.options.agree(other.options, "oneof") {
			p.report(old, "joined a oneof with "+other.name, "Old data that has both would lose one of them.",
				"Keep them apart, or make the oneof of new fields with new numbers.")
		}
	}
}

// checkLoneNode refuses to remove field 1 if old data may consist of that node alone. If the
// struct has no field 1, Y3 refuses such data, because it looks like a value with a root.
func (p pair) checkLoneNode() {
	old := withKey(p.current.retired, "1")
	if old == nil || p.family != y3Family || !p.place.top || p.current.options.has("root") || p.keepsUnknown() {
		return
	}
	direct, _ := old.form.direct()
	isNode := direct.kind == schema.Struct || direct.kind == schema.Time || direct.kind == schema.Interface ||
		direct.kind == schema.Converted || direct.writtenBy == builtIn
	if isNode && !slices.ContainsFunc(p.current.fields, p.isAlwaysWritten) {
		p.report(old, "is no longer in the struct", "Old data that has no other field would be taken for a value with a root, and refused.",
			"Keep the field, or give the struct a field of type y3.Unknown.")
	}
}

// checkWideNode keeps number 0 apart from field 64, because Y3 puts the untagged fields from
// the 64th on in a node with number 0.
func (p pair) checkWideNode() {
	if p.family != y3Family {
		return
	}
	for oldKey, key := range map[string]string{"64": "0", "0": "64"} {
		old, current := cmp.Or(p.old.field(oldKey), withKey(p.old.retired, oldKey)), p.current.field(key)
		if old != nil && current != nil {
			p.report(old, "would be taken for "+current.name+", because the fields from the 64th on lie in a node with number 0", misread,
				"Do not use number 0 in a struct that has, or once had, more than 63 fields.")
		}
	}
}

// checkRenamedKeys finds a field that DsonDoc has lost by renaming. That looks the same as
// removing one field and adding another, so those must be done in two updates.
func (p pair) checkRenamedKeys(sources map[*field]*field) {
	if p.codec != "dsondoc" {
		return
	}
	for _, old := range p.old.fields {
		if withKey(p.current.retired, old.key) == nil {
			continue
		}
		if f := first(p.current.fields, func(f *field) bool { return sources[f] == nil && areAlike(old.form, f.form) }); f != nil {
			p.report(old, fmt.Sprintf("seems to have been renamed to %s, which changes its key from %s to %s", f.name, old.key, f.key),
				"Its old values would be lost.",
				fmt.Sprintf("Keep its key with the tag `dson:\"name=%s\"`. If %s is another field, remove %s and update the lock before you add it.",
					strings.Trim(old.key, `"`), f.name, old.name))
		}
	}
}

// checkNesting finds a field that has moved into a new nested struct, or out of one that has
// gone. A tag on an embedded struct is enough to do that.
func (p pair) checkNesting(sources map[*field]*field) {
	const cure = "Keep it where it was. If the new field is another one, remove the old one and update the lock before you add it."
	for _, old := range p.old.fields {
		if withKey(p.current.retired, old.key) == nil {
			continue
		}
		for _, f := range p.current.fields {
			switch {
			case sources[f] != nil:
			case hasFieldLike(p.entries, f, old):
				p.report(old, "moved into "+f.name, "Its old values would be lost.", cure)
			case hasFieldLike(p.recorded, old, f):
				p.report(old, "was removed, and its field "+f.name+" moved out of it", "Its old values would be lost.", cure)
			}
		}
	}
}

// hasFieldLike reports whether holder is a struct with a field of the name and type of f.
func hasFieldLike(entries map[string]*entry, holder, f *field) bool {
	direct, _ := holder.form.direct()
	e := entries[direct.name]
	return direct.kind == schema.Struct && e != nil &&
		slices.ContainsFunc(e.fields, func(inner *field) bool { return inner.goName() == f.goName() && areAlike(inner.form, f.form) })
}

// areAlike reports whether two forms differ at most in pointers, names of structs and widths.
func areAlike(a, b *form) bool {
	if a == nil || b == nil {
		return a == b
	}
	a, _ = a.direct()
	b, _ = b.direct()
	return (a.kind == b.kind || a.kind.IsNumber() && b.kind.IsNumber()) && areAlike(a.key, b.key) && areAlike(a.elem, b.elem)
}
