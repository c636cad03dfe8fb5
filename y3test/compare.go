package y3test

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/y3/y3/internal/schema"
)

// A harm is one reason why old data would not survive.
type harm struct {
	entry   *entry // the old one
	line    int
	subject string // the type or field
	change  string
	effect  string // on old data
	cure    string
}

func (h harm) format(path string) string {
	return fmt.Sprintf("%s:%d: %s %s (entry %q).\n\t%s\n\t%s", path, h.line, h.subject, h.change, h.entry.title(), h.effect, h.cure)
}

// A comparison holds a root against its entries in the file. On its way it copies their
// history, such as the retired numbers, into the root's own entries.
type comparison struct {
	*root
	family   family
	recorded map[string]*entry // the old entries, by name
	oldRoot  *entry            // nil if it has been deleted
	exact    bool              // under NoMetadata, the data says nothing about its own layout
	done     map[pairing]bool
	harms    []harm
}

type pairing struct {
	old, current *entry
	place        place
}

func compare(old map[string]*entry, oldName string, r *root) []harm {
	current := r.entries[r.name]
	c := comparison{
		root: r, family: families[r.codec], recorded: old, oldRoot: old[oldName],
		exact: current.options.has(noMetadata), done: map[pairing]bool{},
	}
	if c.oldRoot != nil {
		c.entry(c.oldRoot, current, place{top: true})
	}
	// An entry whose parent has been deleted cannot be found by its place, so it is matched by name.
	for _, name := range slices.Sorted(maps.Keys(old)) {
		if name != oldName && r.entries[name] != nil && !isReferredTo(old, name) {
			c.entry(old[name], r.entries[name], place{})
		}
	}
	return c.harms
}

func isReferredTo(entries map[string]*entry, name string) bool {
	refers := func(f *field) bool {
		return f.form.contains(func(f *form) bool { return f.kind == schema.Struct && f.name == name })
	}
	for _, e := range entries {
		if e.name != name && (slices.ContainsFunc(e.fields, refers) || slices.ContainsFunc(e.classes, refers)) {
			return true
		}
	}
	return false
}

// A pair is an old entry, and the one that would read its data.
type pair struct {
	*comparison
	pairing
}

// report records a harm to a field, or to the whole type if f is nil.
func (p pair) report(f *field, change, effect, cure string) {
	h := harm{entry: p.old, line: p.old.line, subject: p.current.name, change: change, effect: effect, cure: cure}
	if f != nil {
		h.line, h.subject = cmp.Or(f.line, h.line), strings.TrimSuffix(h.subject+"."+f.name, ".")
	}
	if !slices.Contains(p.harms, h) {
		p.harms = append(p.harms, h)
	}
}

func (c *comparison) entry(old, current *entry, at place) {
	at.element = false // A struct's fields are fields, wherever it stands.
	p := pair{c, pairing{old, current, at}}
	if c.done[p.pairing] {
		return
	}
	c.done[p.pairing] = true
	current.comments = joinComments(current.comments, old.comments)
	if !p.keepsLayout() {
		return
	}
	sources := map[*field]*field{} // for each current field, the old one that it reads
	// Fields that stay are paired first, so that the blame falls on those that do not.
	for _, stays := range []bool{true, false} {
		for _, f := range old.fields {
			if (current.field(f.key) != nil) == stays {
				p.follow(f, sources)
			}
		}
	}
	for _, f := range old.retired {
		p.keepRetired(f)
	}
	for _, f := range current.fields {
		if sources[f] == nil {
			p.add(f)
		}
	}
	p.checkOneofs(sources)
	p.checkLoneNode()
	p.checkWideNode()
	p.checkRenamedKeys(sources)
	p.checkNesting(sources)
}

// keepsLayout compares what concerns a type as a whole.
func (p pair) keepsLayout() bool {
	old, current := p.old, p.current
	significant := []string{"union", "unwrap"}
	if p.place.top {
		significant = append(significant, "root", "message", headerKey)
	}
	if p.exact {
		significant = slices.AppendSeq(slices.Collect(maps.Keys(old.options)), maps.Keys(current.options))
	}
	isList := func(e *entry) bool { return e.field(itemsKey) != nil }
	switch {
	case old == p.oldRoot && current.name == p.name && !old.options.agree(current.options, noMetadata):
		p.report(nil, "gained or lost the codec's option NoMetadata", misread,
			"Keep the option as it was."+lockBoth)
	case !old.options.without(noMetadata).agree(current.options.without(noMetadata), significant...):
		p.report(nil, fmt.Sprintf("changed its options from %s to %s", listed(old.options), listed(current.options)), misread,
			"Keep the options on its blank field as they were, and declare a new type for the new layout.")
	case (old.field(valueKey) == nil) != (current.field(valueKey) == nil):
		p.report(nil, "is written field by field in one version, and not in the other", misread,
			"Undo the change of its kind, marshalers or Convert option. A tag for this codec keeps a struct going field by field.")
	case isList(old) != isList(current):
		p.report(cmp.Or(old.field(itemsKey), current.field(itemsKey)), "was added or removed as the struct's items",
			"Old data would be refused, because only a struct with items is an ARRAY.", "Keep the struct as it was, and declare a new type for the new layout.")
	default:
		return true
	}
	return false
}

func listed(o options) string { return cmp.Or(strings.TrimSpace(o.String()), "none") }
