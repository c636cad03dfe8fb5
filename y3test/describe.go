package y3test

import (
	"cmp"
	"encoding"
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
	"github.com/y3/y3/wire/dson"
)

// A root is a type that was passed to Lock, as it is today.
type root struct {
	codec, name string
	config      *plan.Config
	entries     map[string]*entry // its own, and those of the types that it reaches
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
	p, err := bridge.Plan(codec, t)
	if err != nil {
		return nil, fmt.Errorf("%v cannot be locked: %w", t, err)
	}
	config := bridge.Config(codec)
	d := describer{
		root:   &root{codec: codec.Name(), name: name, config: config, entries: map[string]*entry{}},
		source: codec, family: families[codec.Name()], syntax: config.Format.Syntax(),
		taken: names{name: true}, named: map[*schema.Type]string{}, classes: map[string]*field{},
	}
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

// A site is what a field tells the types inside it.
type site struct {
	name   string // for an anonymous struct
	byKind bool   // an option of Packable overrides marshalers
	pairs  bool   // DsonDoc does not turn map keys into names
}

func (d *describer) form(t *schema.Type, at site) *form {
	if !isStruct(t) && !isOwnElement(t) {
		return d.spelledOut(t, at)
	}
	name, ok := d.named[t]
	if !ok {
		if name = at.name; t.Go.Name() != "" {
			name = typeName(t.Go)
		}
		name = d.taken.unique(name)
		d.entry(t, name)
	}
	return &form{kind: schema.Struct, name: name}
}

func (d *describer) spelledOut(t *schema.Type, at site) *form {
	if at.byKind && t.Plain != nil {
		t = t.Plain
	}
	f := &form{kind: t.Kind}
	switch t.Kind {
	case schema.Bytes, schema.ByteArray, schema.Slice, schema.Array:
		if t.Go.Kind() == reflect.Array {
			f.length = t.Go.Len()
		}
		// Under an option of Packable, bytes are a list like any other.
		if at.byKind && t.Kind == schema.Bytes {
			f.kind = schema.Slice
		} else if at.byKind && t.Kind == schema.ByteArray {
			f.kind = schema.Array
		}
		if f.kind == schema.Slice || f.kind == schema.Array {
			f.elem = d.form(t.Elem, at)
		}
	case schema.Pointer:
		f.elem = d.form(t.Elem, at)
	case schema.Struct:
		inner := d.form(t.Fields[0].Type, at)
		if d.family == tierFamily && !d.config.NoMetadata {
			return inner // The box adds only what omitzero would.
		}
		return &form{kind: schema.Converted, elem: inner}
	case schema.Map:
		return d.mapForm(t, at)
	case schema.Converted:
		return d.convertedForm(t, d.form(t.Elem, at))
	case schema.Interface:
		return d.interfaceForm(t.Go)
	case schema.Binary:
		return methodsForm(byBinary, t.Go)
	case schema.Text:
		if t.Methods.JSON {
			return methodsForm(byJSON, t.Go)
		}
		return methodsForm(byText, t.Go)
	case schema.Raw, schema.Blob, schema.Special:
		return builtInForm(t.Go)
	}
	return f
}

func builtInForm(t reflect.Type) *form {
	return &form{kind: schema.Special, way: builtIn, name: typeName(t)}
}

var unmarshalers = map[string]reflect.Type{
	byBinary: reflect.TypeFor[encoding.BinaryUnmarshaler](),
	byText:   reflect.TypeFor[encoding.TextUnmarshaler](),
}

func methodsForm(way string, t reflect.Type) *form {
	unmarshaler := unmarshalers[way]
	writeOnly := unmarshaler != nil && !reflect.PointerTo(t).Implements(unmarshaler)
	if t.Kind() == reflect.Interface {
		return &form{kind: schema.Special, way: way, name: "any"}
	}
	if t.Name() == "" && t.Kind() == reflect.Struct && t.NumField() == 1 {
		t = t.Field(0).Type // The methods are those of the embedded type.
	}
	return &form{kind: schema.Special, way: way, name: typeName(t), writeOnly: writeOnly}
}

func (d *describer) mapForm(t *schema.Type, at site) *form {
	if d.codec == "dson" && t.Go == reflect.TypeFor[dson.Object]() {
		return builtInForm(t.Go)
	}
	f := &form{kind: schema.Map}
	if d.codec == "dsondoc" && !at.pairs {
		f.key = d.nameForm(t.Key)
	}
	if f.key == nil {
		f.key = d.form(t.Key, at)
	} else {
		f.key.namesOnly = t.Key.Methods != nil && f.key.kind != schema.Special
	}
	if d.family == tierFamily && isStruct(t.Elem) && t.Elem.Go.Size() == 0 && t.Elem.Go.NumField() == 0 {
		f.elem = &form{kind: schema.Struct, name: setMember}
	} else {
		f.elem = d.form(t.Elem, at)
	}
	return f
}

// nameForm returns what DsonDoc makes a map's key from, or nil if it writes pairs.
func (d *describer) nameForm(key *schema.Type) *form {
	switch {
	case key.Kind == schema.Converted:
		if carrier := d.nameForm(key.Elem); carrier != nil {
			return d.convertedForm(key, carrier)
		}
	case key.Go.Kind() == reflect.String:
		return &form{kind: schema.String}
	case key.TextMethods != nil:
		return methodsForm(byText, key.Go)
	case key.Kind == schema.Duration:
		return &form{kind: schema.Int64}
	case key.Kind.IsInteger():
		return &form{kind: key.Kind}
	case key.Plain != nil && key.Plain.Kind.IsInteger():
		return &form{kind: key.Plain.Kind}
	}
	return nil
}

func (d *describer) convertedForm(t *schema.Type, carrier *form) *form {
	if t.Go == reflect.TypeFor[y3.Blob]() && carrier.kind == schema.Bytes {
		return builtInForm(t.Go)
	}
	if isCast(t) {
		return carrier
	}
	return &form{kind: schema.Converted, name: typeName(t.Go), elem: carrier}
}

// isCast reports whether a conversion only casts a number or string to another type of its
// kind. That is how a type keeps its bytes when it gains a marshaler. Functions cannot be
// looked into, so it tries some values, and ignores those that the function refuses.
func isCast(t *schema.Type) (cast bool) {
	if t.Go.Kind() != t.Elem.Go.Kind() || !t.Elem.Kind.IsNumber() && t.Elem.Kind != schema.String {
		return false
	}
	defer func() {
		if recover() != nil {
			cast = false
		}
	}()
	samples := []any{1, 2, 3, 7, 100, 12345.5, -1}
	if t.Elem.Kind == schema.String {
		samples = []any{"a", "1", " Two words/é "}
	}
	for _, sample := range samples {
		stored, read := reflect.New(t.Elem.Go), reflect.New(t.Go)
		stored.Elem().Set(reflect.ValueOf(sample).Convert(t.Elem.Go))
		if t.Conversion.From(read.Interface(), stored.Interface()) != nil {
			continue
		}
		if cast = read.Elem().Convert(t.Elem.Go).Equal(stored.Elem()); !cast {
			break
		}
	}
	return cast
}

// interfaceForm also describes the registered types that fit the interface.
func (d *describer) interfaceForm(t reflect.Type) *form {
	f := &form{kind: schema.Interface, hasMethods: t.NumMethod() > 0}
	if !d.family.hasClasses() {
		return f
	}
	registered := maps.Collect(d.config.Classes.All())
	for _, name := range slices.Sorted(maps.Keys(registered)) {
		if !registered[name].Implements(t) {
			continue
		}
		f.classes = append(f.classes, url.PathEscape(name))
		if d.classes[name] != nil {
			continue
		}
		p, err := bridge.Plan(d.source, registered[name])
		if err != nil {
			d.err = fmt.Errorf("the class %q cannot be locked: %w", name, err)
			continue
		}
		d.classes[name] = &field{key: strconv.Quote(name)}
		d.classes[name].form = d.form(p.Schema, site{name: "struct"})
	}
	return f
}
