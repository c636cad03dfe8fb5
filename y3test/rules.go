package y3test

import (
	"fmt"
	"maps"
	"net/url"
	"slices"
	"strconv"

	"github.com/y3/y3/internal/schema"
)

// A family is the codecs that share a tag key, and most of their rules.
type family uint8

const (
	y3Family family = iota + 1
	dsonFamily
	packableFamily
	elasticFamily
	tierFamily
)

var families = map[string]family{
	"y3": y3Family, "yomo": y3Family, "dson": dsonFamily, "dsondoc": dsonFamily,
	"packable": packableFamily, "elastic": elasticFamily, "tier": tierFamily, "tierlua": tierFamily,
}

func (f family) hasClasses() bool { return f == dsonFamily || f == tierFamily }

var packableCodings = []string{"enum", "compact", "zigzag"}

// A place is where a value stands. Formats spell some types differently in each.
type place struct {
	top     bool // it is the value that is passed to Marshal
	element bool // it is directly in a list or map
	key     bool // it is a map's key, or a part of one
	exact   bool // nothing about it may change but names
}

// A change is one field's options before and after. Its methods compare the field's forms.
// Each returns what would happen to old data, or "" if it would be read unchanged. They
// accept only what is known to be safe, and the tests hold each rule against the codecs.
type change struct {
	*comparison
	before, after options
}

func (c change) field(old, current *form, at place) string {
	switch {
	case c.after.has(unsettable) && !c.before.has(unsettable):
		return "Old data would be refused, because a decoder cannot fill an embedded pointer to an unexported struct."
	case c.exact && !maps.Equal(c.before.without(notInBytes...), c.after.without(notInBytes...)):
		return misread
	case c.before.has(keepsEmpty) && !c.after.has(keepsEmpty):
		return "Empty values, which JSONFallback marks in old data, would come back as nil or be refused."
	case c.family == packableFamily && !c.before.agree(c.after, packableCodings...):
		return "The bytes do not show the options enum, compact and zigzag, so old data would be misread or refused."
	case c.family == tierFamily && c.after.has("opaque") && !c.before.agree(c.after, "opaque", "embedded"):
		return misread
	case c.after.has("notnil") && !c.before.has("notnil") && old.contains(func(f *form) bool { return f.kind == schema.Pointer }):
		return "A nil in old data would be read as a pointer to a zero value."
	case c.family == tierFamily && c.leadsToUnion(current) && !c.before.agree(c.after, "omitempty", "omitzero", "notnil"):
		return unionMistaken
	}
	return c.form(old, current, at)
}

// notInBytes are the options that change nothing in the bytes of a field that is there.
var notInBytes = []string{added, optional, unsettable, "required"}

const unionMistaken = "The mark for nil or omitted and the choice of the union would be taken for each other."

// leadsToUnion reports whether TIER may start a value inside f with a union struct's selector.
func (c change) leadsToUnion(f *form) bool {
	return f.contains(func(f *form) bool {
		e := c.entries[f.name]
		return f.kind == schema.Struct && e != nil && (e.options.has("union") || e.options.has("unwrap"))
	})
}

func (c change) form(old, current *form, at place) string {
	old, oldPointers := old.direct()
	current, pointers := current.direct()
	switch {
	case pointers < oldPointers:
		return "A nil in old data could no longer be told from a zero value, or would be misread."
	case pointers > oldPointers && !c.canAddPointer(current, pointers, at):
		return "The codec writes a pointer differently in this place, so old data would be misread or refused."
	case old.kind == schema.Struct && current.kind == schema.Struct:
		return c.structs(old, current, at)
	case old.kind == schema.Converted && current.kind == schema.Converted && old.name == current.name:
		if old.elem.kind != current.elem.kind && current.elem.kind == schema.Pointer {
			return misread
		}
		return c.form(old.elem, current.elem, at)
	case old.kind == schema.Converted && old.name == "", current.kind == schema.Converted && current.name == "":
		return "JSONFallback wraps each nested slice or map in a struct, so old data would be misread or refused."
	case old.kind == schema.Converted || current.kind == schema.Converted:
		return "Old data would go through other Convert functions than wrote it, and could be misread or refused."
	case old.kind == schema.Special || current.kind == schema.Special:
		return special(old, current)
	case old.kind == schema.Interface && current.kind == schema.Interface:
		return c.interfaces(old, current)
	case isNumber(old.kind) && isNumber(current.kind):
		return c.numbers(old.kind, current.kind, at)
	case old.kind == schema.Map && current.kind == schema.Map:
		if c.before.has("pairs") && current.key.namesOnly {
			return "The keys of old pairs would be handed to an unmarshaler that did not write them."
		}
		inner := place{element: true, key: true, exact: at.exact}
		if effect := c.forKeys().form(old.key, current.key, inner); effect != "" {
			return effect
		}
		inner.key = at.key
		return c.forValues().form(old.elem, current.elem, inner)
	case isList(old.kind) && isList(current.kind):
		return c.lists(old, current, at)
	case old.kind == current.kind, c.textAndBytes(old.kind, current.kind, at):
		return ""
	}
	return misread
}

func (c change) canAddPointer(to *form, pointers int, at place) bool {
	isMessage := to.kind == schema.Time || to.kind == schema.Struct && c.entries[to.name] != nil && c.entries[to.name].described != nil
	switch {
	case at.exact || at.key:
		return false
	case c.family == tierFamily:
		return !c.leadsToUnion(to)
	case c.family == packableFamily && at.element:
		return pointers == 1 && (isMessage || to.kind == schema.String || to.writtenBy == byText || to.writtenBy == byJSON)
	case c.family == elasticFamily && at.element:
		return pointers == 1 && (isMessage || to.kind == schema.Duration)
	}
	return true
}

func (c change) structs(old, current *form, at place) string {
	oldEntry, currentEntry := c.recorded[old.name], c.entries[current.name]
	switch {
	case (old.name == setMember) != (current.name == setMember):
		return "TIER writes a map of empty structs as a set, so old data would be misread or refused."
	case currentEntry != nil && currentEntry.described == nil && !c.before.agree(c.after, "unsigned", "wire", "zigzag", "fixed32", "fixed64", "key"):
		return misread // These options reach into a type that is its own element.
	case oldEntry != nil && currentEntry != nil:
		c.entry(oldEntry, currentEntry, place{top: at.top, key: at.key})
	}
	return ""
}

func special(old, current *form) string {
	switch {
	case old.writtenBy == builtIn || current.writtenBy == builtIn:
		if old.String() != current.String() {
			return misread
		}
	case old.writtenBy == "":
		return "Old data would be handed to an unmarshaler that did not write it, and be misread or refused."
	case old.writtenBy != current.writtenBy || old.name != current.name:
		return fmt.Sprintf("Old data holds what the %s marshaler of %s wrote, and would be misread or refused.", old.writtenBy, old.name)
	case current.writeOnly && !old.writeOnly:
		return "Old data would be refused, because the type has no unmarshaler."
	}
	return ""
}

// interfaces compares the registered types that old data may hold.
func (c change) interfaces(old, current *form) string {
	switch {
	case current.hasMethods && !old.hasMethods:
		return "Old values that lack the interface's methods would be refused."
	case !c.before.agree(c.after, "unsigned"):
		return signBit
	case c.oldRoot == nil:
		return ""
	}
	own := pair{c.comparison, pairing{old: c.oldRoot, current: c.entries[c.name]}}
	for _, class := range c.oldRoot.classes {
		name, _ := strconv.Unquote(class.key)
		if name = url.PathEscape(name); old.hasMethods && !slices.Contains(old.classes, name) {
			continue
		}
		if !slices.Contains(current.classes, name) {
			own.report(&field{line: class.line}, "may hold the class "+class.key+", which is no longer registered or no longer fits its interface",
				"Old values of that class would be refused, or come back as maps or lists.",
				"Keep it registered under that name. A type can have several names, of which the first is written.")
			continue
		}
		own.class(class, withKey(own.current.classes, class.key))
	}
	return ""
}

func (p pair) class(old, current *field) {
	current.comments = joinComments(current.comments, old.comments)
	was, is := old.form.String(), current.form.String()
	moved := was != is && slices.ContainsFunc(p.current.classes, func(f *field) bool { return f.form.String() == was })
	if moved || old.form.kind != current.form.kind || (change{comparison: p.comparison}).form(old.form, current.form, place{}) != "" {
		p.report(&field{line: old.line}, fmt.Sprintf("may hold the class %s, which changed from %s to %s", old.key, was, is),
			"Old values of that class would come back as another type.", "Register the name as it was, and give the other type a new name.")
	}
}

// forKeys returns the options as they apply to the keys of a map.
func (c change) forKeys() change {
	switch c.family {
	case elasticFamily:
		c.before, c.after = options{c.before["key"]: ""}, options{c.after["key"]: ""}
	case dsonFamily:
		// The option wire does not reach keys.
		c.before, c.after = nil, nil
	}
	return c
}

// forValues returns the options as they apply to the values of a map.
func (c change) forValues() change {
	c.before, c.after = c.before.without("key"), c.after.without("key")
	return c
}

func isList(k schema.Kind) bool { return schema.Bytes <= k && k <= schema.Array }

func (c change) lists(old, current *form, at place) string {
	isArray := func(f *form) bool { return f.kind == schema.Array || f.kind == schema.ByteArray }
	switch {
	case isArray(current) && (!isArray(old) || old.length != current.length):
		return "Old data of another length would be refused, or padded with zeros."
	case isArray(old) && !isArray(current) && at.exact:
		return misread
	case isArray(old) && !isArray(current) && c.before.has("omitzero"):
		return "An array of zeros was left out of old data, and would come back as an empty slice."
	case old.elem == nil && current.elem == nil:
		return ""
	case old.elem == nil && c.family == tierFamily && !at.exact && !c.before.has("opaque") && current.elem.kind.IsInteger():
		return c.numbers(schema.Uint8, current.elem.kind, at)
	case old.elem == nil || current.elem == nil:
		return "Bytes are not written as a list of numbers is, so old data would be misread or refused."
	}
	return c.form(old.elem, current.elem, place{element: true, key: at.key, exact: at.exact})
}

// textAndBytes reports whether a string becomes a []byte, or the reverse, where both have
// one spelling.
func (c change) textAndBytes(old, current schema.Kind, at place) bool {
	toBytes, toText := old == schema.String && current == schema.Bytes, old == schema.Bytes && current == schema.String
	if at.exact || !toBytes && (!toText || c.config.ValidateUTF8) {
		return false
	}
	switch c.family {
	case y3Family, elasticFamily:
		return true
	case packableFamily:
		return !at.element
	case tierFamily:
		spellings := []string{"bits", "varint", "char", "wide", "opaque"}
		return c.before.agree(nil, spellings...) && c.after.agree(nil, spellings...)
	}
	return false
}
