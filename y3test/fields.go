package y3test

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/y3/y3/internal/schema"
)

// reader returns the current field into which the codec would read the key, or nil.
func (p pair) reader(key string) *field {
	if f := p.current.field(key); f != nil {
		return f
	}
	// Only DsonDoc's keys have letters, and it ignores case if nothing matches exactly.
	return first(p.current.fields, func(f *field) bool { return strings.EqualFold(f.key, key) })
}

// namesake returns the current field that has the Go name of an old one, or nil.
func (p pair) namesake(old, reader *field) *field {
	if f := first(p.current.fields, func(f *field) bool { return f.name == old.name }); f != nil {
		return f
	}
	// A name gains or loses its embedded structs when another field starts or stops sharing it.
	fits := func(f *field) bool {
		return f.goName() == old.goName() && !slices.ContainsFunc(p.old.fields, func(o *field) bool { return o.name == f.name })
	}
	if reader != nil && fits(reader) {
		return reader
	}
	return first(p.current.fields, fits)
}

// follow finds out what becomes of the data of an old field.
func (p pair) follow(old *field, sources map[*field]*field) {
	reader := p.reader(old.key)
	namesake := p.namesake(old, reader)
	switch {
	case namesake != nil && namesake != reader:
		effect := "Its old values would be lost."
		if reader != nil {
			effect = fmt.Sprintf("Its old values would be read into %s, or refused.", reader.name)
		}
		sources[namesake] = cmp.Or(sources[namesake], old)
		p.report(old, fmt.Sprintf("moved from %s to %s", p.describeKey(old.key), p.describeKey(namesake.key)), effect, p.howToStay(old))
	case reader == nil:
		p.remove(old)
	case sources[reader] != nil && reader.key != old.key:
		p.reportFolded(old, reader)
	default:
		sources[reader] = old
		p.keep(old, reader)
	}
}

func (p pair) reportFolded(old, reader *field) {
	p.report(old, fmt.Sprintf("had the key %s, which now finds %s", old.key, reader.name),
		fmt.Sprintf("Its old values would be read into %s, because DsonDoc ignores case when no key matches exactly.", reader.name),
		"Keep the old field, and use keys that differ in more than case.")
}

// keep compares a field with every version of it that old data may have.
func (p pair) keep(old, current *field) {
	if old.options.has(added) {
		current.options[added] = ""
	}
	current.comments = joinComments(current.comments, old.comments)
	if p.isPlaceholder(current) && old.form.kind != schema.Interface && (old.name != current.name || readsAsAny(old.form)) {
		return
	}
	for _, version := range old.versions() {
		if reader := p.reader(version.key); reader != current {
			p.reportFolded(version, reader)
			return
		}
		at := p.place
		at.top = at.top && old.key == valueKey
		at.exact = p.exact || old.key == valueKey && !at.top
		if effect := (change{p.comparison, version.options, current.options}).field(version.form, current.form, at); effect != "" {
			what := fmt.Sprintf("changed from %s to %s", version.form.String()+version.options.without(added).String(),
				current.form.String()+current.options.without(added).String())
			p.report(version, what, effect, p.howToChange(version, current))
			return
		}
	}
	for _, version := range old.versions() {
		if version == old {
			version = old.past() // Its comments stay with the field.
		}
		current.remember(version)
	}
	if current.options.has("required") && !old.options.has("required") && !p.isAlwaysWritten(old) {
		p.report(old, "became required", "Old data that lacks it would be refused.", checkAfterDecoding)
	}
}

const checkAfterDecoding = "Leave out the option required, and check for the value after decoding."

// isPlaceholder reports whether f can hold the position of a field that TIER has retired.
func (p pair) isPlaceholder(f *field) bool {
	return p.family == tierFamily && !p.exact && !p.place.key && f.key != valueKey &&
		f.form.kind == schema.Interface && !f.form.hasMethods && !f.options.has("required")
}

// readsAsAny reports whether an any holds the same value as the form did.
func readsAsAny(f *form) bool { return schema.Bool <= f.kind && f.kind <= schema.Bytes }

// isAlwaysWritten reports whether all old data is sure to have the field.
func (p pair) isAlwaysWritten(f *field) bool {
	return !f.options.has(added) && f.key != headerKey && !slices.ContainsFunc(f.versions(), func(v *field) bool {
		kind := v.form.kind
		isValue := kind <= schema.String || kind == schema.Time || kind == schema.Duration || kind == schema.Struct && p.family != tierFamily
		return !isValue || !v.options.agree(nil, "omitempty", "omitzero", optional)
	})
}

func (p pair) remove(old *field) {
	switch reason := p.whyLeftOut(old); {
	case p.exact:
		p.report(old, "was removed", misread, onlyRenaming)
	case p.current.options.has("union"):
		p.report(old, "was removed from a union", "Old data that chose it would be refused.", "Keep the field.")
	case p.place.key:
		p.report(old, "was removed from a map's key", "Old entries that differ only in it would replace each other.", "Keep the field.")
	case reason != "":
		p.report(old, "is still in the struct, but "+reason, "Its old values would be lost.",
			fmt.Sprintf("To keep them, undo that. To drop them, delete the field or tag it `%s:\"-\"`.", p.config.Format.Syntax().Key))
	default:
		retired := old.past()
		retired.comments = old.comments
		p.keepRetired(retired)
	}
}

// whyLeftOut explains a field that the codec has stopped carrying as the side effect of
// something else. It returns "" if the field was dropped on purpose.
func (p pair) whyLeftOut(old *field) string {
	if p.current.described == nil {
		return ""
	}
	hiddenByJSON := "\x00" // the path of the latest member that is tagged json:"-"
	for _, m := range membersOf(p.current.described, p.config.Format.Syntax().Key) {
		if m.Tag.Get("json") == "-" {
			hiddenByJSON = m.path + "."
		}
		if m.carried != nil || m.skipped || !m.IsExported() || m.Anonymous || m.Name != old.name && m.path != old.name {
			continue
		}
		if !strings.HasPrefix(m.path+".", hiddenByJSON) {
			return "the codec no longer carries it, as happens when two fields have one key"
		}
		if p.codec != "dsondoc" { // There the json tag is the usual way to drop a field.
			return `the tag json:"-" hides it from this codec too`
		}
	}
	return ""
}

func (p pair) keepRetired(old *field) {
	reader := p.reader(old.key)
	switch {
	case reader == nil:
		if p.config.DisallowUnknownFields && !p.keepsUnknown() && old.key != headerKey {
			p.report(old, "is no longer in the struct", "Old data that has it would be refused under DisallowUnknownFields.",
				"Keep the field, or decode without that option.")
		}
		if withKey(p.current.retired, old.key) == nil {
			p.current.retired = append(p.current.retired, old)
		}
	case !p.isPlaceholder(reader):
		p.report(&field{name: reader.name, line: old.line}, fmt.Sprintf("has %s, which was retired with the field %s", p.describeKey(old.key), old.name),
			fmt.Sprintf("Old values of %s would be read into %s, or refused.", old.name, reader.name),
			fmt.Sprintf("%s If it is the same field coming back, delete the word \"retired\" from that line.", p.howToAvoid(old)))
	}
}

func (p pair) keepsUnknown() bool {
	return p.current.described != nil && len(p.current.described.Unknown) > 0
}

func (p pair) add(f *field) {
	switch {
	case f.key == valueKey:
		return
	case p.exact:
		p.report(f, "was added", misread, onlyRenaming)
	case f.options.has("required"):
		p.report(f, "is new and required", "All old data lacks it, and would be refused.", checkAfterDecoding)
	}
	f.options[added] = ""
}
