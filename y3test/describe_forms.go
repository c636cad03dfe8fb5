package y3test

import (
	"encoding"
	"encoding/json"
	"fmt"
	"maps"
	"net/url"
	"reflect"
	"slices"
	"strconv"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire/dson"
)

// This file turns the schema of a field's type into a form.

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
	return &form{kind: schema.Special, writtenBy: builtIn, name: typeName(t)}
}

// isWriteOnly reports whether t lacks the method to read what its marshaler writes.
func isWriteOnly(writtenBy string, t reflect.Type) bool {
	switch p := reflect.PointerTo(t); {
	case writtenBy == byBinary:
		return !p.Implements(reflect.TypeFor[encoding.BinaryUnmarshaler]())
	case writtenBy == byJSON && p.Implements(reflect.TypeFor[json.Unmarshaler]()):
		return false
	case writtenBy == byJSON && !p.Implements(reflect.TypeFor[json.Marshaler]()) && !p.Implements(reflect.TypeFor[encoding.TextMarshaler]()):
		return false // Package json goes by its kind in both directions.
	default:
		return !p.Implements(reflect.TypeFor[encoding.TextUnmarshaler]())
	}
}

func methodsForm(writtenBy string, t reflect.Type) *form {
	writeOnly := isWriteOnly(writtenBy, t)
	if t.Kind() == reflect.Interface {
		return &form{kind: schema.Special, writtenBy: writtenBy, name: "any"}
	}
	if t.Name() == "" && t.Kind() == reflect.Struct && t.NumField() == 1 {
		t = t.Field(0).Type // The methods are those of the embedded type.
	}
	return &form{kind: schema.Special, writtenBy: writtenBy, name: typeName(t), writeOnly: writeOnly}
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
