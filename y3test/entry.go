package y3test

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/y3/y3/internal/schema"
)

// An entry is one paragraph of the lock file: how a codec writes one type.
//
// Each type that is passed to Lock, a root, has its own entries for the types that it
// reaches. So what one test records never changes what another test is compared with.
type entry struct {
	codec, root, name string
	options           options
	fields            []*field
	retired           []*field
	classes           []*field // of a root: the registered types that its interfaces can hold

	comments []string
	line     int // in the file, if it was read from one

	// described is the struct that the entry was made from, unless it was read from a file.
	described *schema.Type
}

// A field is one line of an entry.
type field struct {
	// key is what finds the field in the data: a number, a number@level, a quoted name, a
	// position, or one of the constants below.
	key     string
	name    string // in Go; with the embedded structs that lead to it, if it is not unique
	form    *form
	options options
	former  []*field // the other ways in which old data may have it

	comments []string
	line     int
}

// The keys that are neither numbers nor names.
const (
	valueKey  = "value" // of the only line of a type that is no struct
	headerKey = "header"
	itemsKey  = "items"
)

// options are those of a tag, and the ones below. Their values are escaped.
type options map[string]string

// The options that come from no tag.
const (
	added      = "added"      // the oldest data lacks the field
	optional   = "optional"   // it is promoted through an embedded pointer, which may be nil
	unsettable = "unsettable" // that pointer is unexported, so a decoder cannot allocate it
	keepsEmpty = "keepsempty" // JSONFallback marks it when it is empty and not nil
	noMetadata = "NoMetadata" // on a root: the codec has this option
)

func (o options) has(name string) bool {
	_, ok := o[name]
	return ok
}

// agree reports whether both have the same of the named options.
func (o options) agree(other options, names ...string) bool {
	return !slices.ContainsFunc(names, func(name string) bool {
		return o.has(name) != other.has(name) || o[name] != other[name]
	})
}

func (o options) without(names ...string) options {
	rest := options{}
	for name, value := range o {
		if !slices.Contains(names, name) {
			rest[name] = value
		}
	}
	return rest
}

// String returns the options in order, each after a space.
func (o options) String() string {
	var b strings.Builder
	for _, name := range slices.Sorted(maps.Keys(o)) {
		b.WriteString(" " + name)
		if o[name] != "" {
			b.WriteString("=" + o[name])
		}
	}
	return b.String()
}

// title returns the entry's first line without its options.
func (e *entry) title() string {
	if e.name == e.root {
		return e.codec + " " + e.root
	}
	return e.codec + " " + e.root + " > " + e.name
}

func (e *entry) field(key string) *field { return withKey(e.fields, key) }

func withKey(fields []*field, key string) *field {
	return first(fields, func(f *field) bool { return f.key == key })
}

// first returns the first item that passes the test, or nil.
func first[T any](items []*T, test func(*T) bool) *T {
	if i := slices.IndexFunc(items, test); i >= 0 {
		return items[i]
	}
	return nil
}

// lines returns the entry as the file has it.
func (e *entry) lines() []string {
	lines := append(slices.Clone(e.comments), e.title()+e.options.String())
	add := func(prefix string, f *field) {
		for _, comment := range f.comments {
			lines = append(lines, "\t"+comment)
		}
		lines = append(lines, prefix+f.String())
	}
	for _, f := range byKey(e.fields) {
		add("\t", f)
		for _, former := range f.former {
			add("\t\twas ", former)
		}
	}
	for _, f := range byKey(e.retired) {
		add("\tretired ", f)
	}
	for _, f := range byKey(e.classes) {
		add("\tclass ", f)
	}
	return lines
}

// byKey sorts by level, then by number, then by name. The order of declaration is left
// out of the file, because it matters only where it decides the keys.
func byKey(fields []*field) []*field {
	return slices.SortedFunc(slices.Values(fields), func(a, b *field) int {
		aNumber, aLevel, _ := parseNumber(a.key)
		bNumber, bLevel, _ := parseNumber(b.key)
		return cmp.Or(cmp.Compare(aLevel, bLevel), cmp.Compare(aNumber, bNumber), cmp.Compare(a.key, b.key))
	})
}

func numberKey(number, level int) string {
	if level == 0 {
		return strconv.Itoa(number)
	}
	return strconv.Itoa(number) + "@" + strconv.Itoa(level)
}

func parseNumber(key string) (number, level int, ok bool) {
	numberText, levelText, _ := strings.Cut(key, "@")
	number, numberErr := strconv.Atoi(numberText)
	level, levelErr := strconv.Atoi(cmp.Or(levelText, "0"))
	return number, level, numberErr == nil && levelErr == nil && number >= 0 && level >= 0
}

// String does not align columns, so that a change to one field changes one line.
func (f *field) String() string {
	if f.name == "" {
		return f.key + " " + f.spelling()
	}
	return f.key + " " + f.name + " " + f.spelling()
}

func (f *field) spelling() string { return f.form.String() + f.options.String() }

// past returns f as a line of history.
func (f *field) past() *field {
	return &field{key: f.key, name: f.name, form: f.form.past(), options: f.options.without(added), line: f.line}
}

// versions returns every way in which old data may have the field, the latest first.
func (f *field) versions() []*field { return append([]*field{f}, f.former...) }

// remember adds an earlier version of f to its history, unless that says nothing new.
func (f *field) remember(version *field) {
	past := version.past()
	known := func(v *field) bool { return v.key == past.key && v.past().spelling() == past.spelling() }
	if !slices.ContainsFunc(f.versions(), known) {
		past.comments = version.comments
		f.former = append(f.former, past)
	} else {
		f.comments = joinComments(f.comments, version.comments)
	}
}

// joinComments adds the comments that are not there yet.
func joinComments(comments, more []string) []string {
	known := slices.Clone(comments)
	for _, comment := range more {
		if !slices.Contains(known, comment) {
			comments = append(comments, comment)
		}
	}
	return comments
}

// goName returns the field's own name, without the embedded structs that lead to it.
func (f *field) goName() string { return f.name[strings.LastIndex(f.name, ".")+1:] }
