package y3test

import (
	"cmp"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// A root is a type that was passed to Lock, as it is today.
type root struct {
	codec, name string
	config      *plan.Config
	entries     map[string]*entry // its own, and those of the types that it reaches

	withOptions string // the codec's name with its options, such as y3(Unsigned)
	recordedAs  string // the first word of its entries, which is codec or withOptions
}

// A describer turns the schema of a root into entries.
type describer struct {
	*root
	source  *y3.Codec
	family  family
	syntax  *schema.Syntax
	taken   names
	named   map[*schema.Type]string
	classes map[string]*field
	err     error
}

func describe(codec *y3.Codec, t reflect.Type, name string) (*root, error) {
	p, err := bridge.MessagePlan(codec, t)
	if err != nil {
		return nil, fmt.Errorf("%v cannot be locked: %w", t, err)
	}
	config := bridge.Config(codec)
	d := describer{
		root:   &root{codec: codec.Name(), name: name, config: config, entries: map[string]*entry{}},
		source: codec, family: families[codec.Name()], syntax: config.Format.Syntax(),
		taken: names{name: true}, named: map[*schema.Type]string{}, classes: map[string]*field{},
	}
	d.withOptions, d.recordedAs = nameWithOptions(codec), d.codec
	own := d.entry(p.Schema, name)
	own.classes = slices.Collect(maps.Values(d.classes))
	if config.NoMetadata && d.family == tierFamily {
		own.options[noMetadata] = ""
	}
	return d.root, d.err
}

func (d *describer) entry(t *schema.Type, name string) *entry {
	e := &entry{codec: d.codec, root: d.name, name: name, options: optionsOf(t.Options, d.syntax.StructOptions)}
	d.entries[name] = e
	if isStruct(t) || isOwnElement(t) {
		d.named[t] = name
	}
	if !isStruct(t) {
		value := &field{key: valueKey, form: d.spelledOut(t, site{name: "struct"}), options: options{}}
		d.applyUnsigned(value)
		e.fields = []*field{value}
		return e
	}
	e.described = t
	paths, uses := map[*schema.Field]string{}, map[string]int{}
	for _, m := range membersOf(t, d.syntax.Key) {
		if m.carried != nil {
			paths[m.carried] = m.path
			uses[m.Name]++
		}
	}
	for i := range t.Fields {
		if isEmptyMark(t, i) {
			e.fields[len(e.fields)-1].options[keepsEmpty] = ""
			continue
		}
		f := d.field(e, &t.Fields[i], i)
		if uses[f.name] > 1 {
			f.name = cmp.Or(paths[&t.Fields[i]], f.name)
		}
		e.fields = append(e.fields, f)
	}
	return e
}

func isStruct(t *schema.Type) bool { return t.Kind == schema.Struct && t.Go.Kind() == reflect.Struct }

// isBox reports whether t is a slice or map that JSONFallback wraps in a struct of one field.
func isBox(t *schema.Type) bool { return t.Kind == schema.Struct && !isStruct(t) }

// isEmptyMark reports whether field i of t is the second one that JSONFallback gives to a
// slice or map, to tell empty from nil.
func isEmptyMark(t *schema.Type, i int) bool {
	if i == 0 {
		return false
	}
	f, before := &t.Fields[i], &t.Fields[i-1]
	return f.Type.Kind == schema.Converted && f.Type.Go.Size() > 0 &&
		f.GoName == before.GoName && f.Offset == before.Offset && slices.Equal(f.Via, before.Via)
}

// isOwnElement reports whether t is like `type Tree map[string]Tree`, which needs an entry
// because it cannot be spelled out.
func isOwnElement(t *schema.Type) bool {
	seen := map[*schema.Type]bool{}
	var reaches func(*schema.Type) bool
	reaches = func(part *schema.Type) bool {
		if part == nil || seen[part] {
			return false
		}
		seen[part] = true
		return part == t || reaches(part.Key) || reaches(part.Elem) || isBox(part) && reaches(part.Fields[0].Type)
	}
	return (t.Go.Name() != "" || t.Kind == schema.Converted) && (reaches(t.Key) || reaches(t.Elem))
}

func (d *describer) field(owner *entry, carried *schema.Field, position int) *field {
	// The key says what these options do.
	f := &field{name: carried.GoName, options: optionsOf(carried.Options, d.syntax.FieldOptions).without("name", "idep", headerKey, itemsKey)}
	switch {
	case carried.Options.Has(headerKey):
		f.key = headerKey
	case carried.Options.Has(itemsKey):
		f.key = itemsKey
	case d.syntax.Positional:
		f.key = numberKey(position, 0)
	case d.syntax.NumberOption == "":
		f.key = strconv.Quote(carried.Name)
	default:
		f.key = numberKey(carried.Number, carried.Level)
	}
	for option, applies := range map[string]bool{
		"omitempty": carried.OmitEmpty, "omitzero": carried.OmitZero, optional: len(carried.Via) > 0,
		unsettable: slices.ContainsFunc(carried.Via, func(hop schema.Hop) bool { return hop.Unexported }),
	} {
		if applies {
			f.options[option] = ""
		}
	}
	f.form = d.form(carried.Type, site{
		name:   owner.name + "." + carried.GoName,
		byKind: d.family == packableFamily && !f.options.agree(nil, packableCodings...),
		pairs:  f.options.has("pairs"),
	})
	d.applyUnsigned(f)
	return f
}

func optionsOf(tag schema.Options, specs map[string]schema.OptionSpec) options {
	o := options{}
	for name, option := range tag {
		if o[name] = url.PathEscape(option.Text); specs[name].Argument == schema.NumberArgument {
			o[name] = strconv.FormatUint(option.Number, 10)
		}
	}
	return o
}

// applyUnsigned records the codec's option Unsigned as the tag option that does the same.
func (d *describer) applyUnsigned(f *field) {
	affected := func(f *form) bool { return f.kind.IsUnsigned() || f.kind == schema.Interface }
	if d.config.Unsigned && d.family == y3Family && f.form.contains(affected) {
		f.options["unsigned"] = ""
	}
}
