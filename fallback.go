package y3

import (
	"reflect"

	"github.com/y3/y3/internal/schema"
)

// This file has the rules that JSONFallback adds to the walk.

// fallback decides how a type goes under JSONFallback. It reports false if it leaves that to
// the usual rules.
func (w *walker) fallback(class *schema.Type, methods [families]methodPair) bool {
	t, binary, text := class.Go, methods[binaryFamily], methods[textFamily]
	switch {
	case w.hasTags(t):
		return false
	case methods[jsonFamily].either(), promotesSkippedJSON(t),
		text.marshal != absent && !text.both() && !binary.both(),
		t.Kind() == reflect.Interface && t.NumMethod() == 0 && !w.syntax.FillsAny:
		class.Kind, class.Methods = schema.Text, jsonMethods
	case binary.both() || text.both():
		return false
	case schema.PlainKind(t.Kind()) == 0:
		class.Kind, class.Conversion = schema.Converted, refusal(t)
	case schema.IsLock(t) && t.Kind() == reflect.Struct && (t.PkgPath() != "sync" || t.Name() == "Map"):
		// An atomic value or a sync.Map has content, but may not be read to see whether any
		// would be lost. The usual rules refuse it.
		return false
	default:
		// Like encoding/json, this passes over a MarshalBinary that nothing could read back,
		// and takes a struct without exported fields. Its content counts as hidden.
		class.Kind = w.plainKind(t)
	}
	return true
}

// promotesSkippedJSON reports whether the struct t has JSON methods from an embedded field
// that is tagged json:"-". Only those methods carry that field.
func promotesSkippedJSON(t reflect.Type) bool {
	marshaler := familyInterfaces[jsonFamily].marshal
	return t.Kind() == reflect.Struct && reflect.PointerTo(t).Implements(marshaler) && anyField(t, func(f reflect.StructField) bool {
		return f.Anonymous && schema.ParseJSONTag(f.Tag).Skip && reflect.PointerTo(indirect(f.Type)).Implements(marshaler)
	})
}

// refusal is for a type that no format carries. It fails only when it meets a value, so that
// a nil pointer or an omitted field of that type does no harm.
func refusal(t reflect.Type) *schema.Conversion {
	refuse := func(_, _ any) error { return unsupportedType(t) }
	return &schema.Conversion{Carrier: reflect.TypeFor[struct{}](), To: refuse, From: refuse}
}

// A role is where a type stands, for the rules that depend on it.
type role uint8

const (
	// anywhere adds nothing. It is the only role without JSONFallback, and in a struct with tags.
	anywhere role = iota
	// topLevel is a whole message, in a format that writes an empty message as it writes nil.
	topLevel
	// outermost is a field, an interface's value or the target of Get, in a format that writes
	// an empty slice or map like nil.
	outermost
	// nested is an element of an outermost or top-level value, or what a field points to.
	nested
	// mapKey is a key that would otherwise go by JSON methods.
	mapKey
)

// A use is a type in a role. The walker describes each use once.
type use struct {
	t    reflect.Type
	role role
}

// useOf returns the use of t in a role, which is anywhere unless the role makes a difference.
func (w *walker) useOf(t reflect.Type, r role) use {
	switch {
	case !w.jsonFallback:
	case r == mapKey && w.classify(t).Methods == jsonMethods:
		return use{t: t, role: r}
	case r != anywhere && r != mapKey && w.syntax.EmptyIsNil && w.leadsToCollection(t):
		return use{t: t, role: r}
	case r == topLevel && w.syntax.NeedsFraming && w.leadsToCollection(t):
		// A message that does not mark its own end has no bytes, whether it is nil or empty.
		return use{t: t, role: r}
	}
	return use{t: t, role: anywhere}
}

// isCollection reports whether t goes as a slice or map.
func (w *walker) isCollection(t reflect.Type) bool {
	kind := w.classify(t).Kind
	return kind == schema.Slice || kind == schema.Map || kind == schema.Bytes && t != rawType && t != elasticRawType
}

// leadsToCollection reports whether t is a slice or map, or pointers and arrays lead to one.
func (w *walker) leadsToCollection(t reflect.Type) bool {
	for seen := map[reflect.Type]bool{}; !seen[t]; t = t.Elem() {
		seen[t] = true
		if kind := w.classify(t).Kind; kind != schema.Pointer && kind != schema.Array {
			return w.isCollection(t)
		}
	}
	return false
}

// ofElement returns the role of what a value of some kind holds or points to.
func (r role) ofElement(kind schema.Kind) role {
	if (r == outermost || r == topLevel) && kind != schema.Pointer {
		return nested
	}
	return r
}

// classifyKey decides how a map key with JSON methods goes. As in encoding/json, those
// methods do not apply to keys.
func (w *walker) classifyKey(t reflect.Type) schema.Type {
	class := w.classify(t)
	if kind := schema.PlainKind(t.Kind()); w.methodsOf(t)[textFamily].both() {
		class.Methods = class.TextMethods
	} else if kind == schema.String || kind.IsInteger() {
		class.Kind, class.Methods, class.TextMethods = kind, nil, nil
	}
	return class
}

// describeBox describes a slice or map as a struct whose one field it is, because only
// a field can tell empty from nil. The two have the same layout in memory.
func (w *walker) describeBox(box *schema.Type) error {
	box.Kind = schema.Struct
	if w.syntax.Positional {
		box.Options = schema.Options{"unwrap": {}}
	}
	return w.addFallbackField(box, schema.Field{Name: "V", Number: w.syntax.FirstNumber}, box.Go)
}

// emptyMarkOffset is added to a field's number to give that of its mark. The sum lies beyond
// the numbers that protobuf reserves.
const emptyMarkOffset = 20000

// addFallbackField adds f, of type t, to a struct without tags, so that nil and empty stay apart.
func (w *walker) addFallbackField(owner *schema.Type, f schema.Field, t reflect.Type) (err error) {
	r := outermost
	if t.Kind() == reflect.Pointer {
		r = nested
	}
	if f.Type, err = w.describe(t, r); err != nil {
		return err
	}
	// Under omitempty, encoding/json does not tell them apart either.
	keepApart := w.syntax.EmptyIsNil && w.isCollection(t) && !f.OmitEmpty
	switch {
	case t.Kind() == reflect.Interface && f.Type.Kind == schema.Text:
		f.OmitZero = true // A nil interface stays absent, as it is without the option.
	case keepApart && w.syntax.Positional:
		_, hasIsZero := reflect.New(t).Interface().(interface{ IsZero() bool })
		f.OmitZero = f.OmitZero || !hasIsZero
	case keepApart && f.Type.Kind != schema.Bytes:
		mark := schema.Field{GoName: f.GoName, Name: f.Name, Number: f.Number + emptyMarkOffset, Offset: f.Offset, Via: f.Via}
		mark.Type = &schema.Type{Kind: schema.Converted, Go: t, Conversion: emptyMark}
		mark.Type.Elem, err = w.describe(emptyMark.Carrier, anywhere)
		owner.Fields = append(owner.Fields, f, mark)
		return err
	}
	owner.Fields = append(owner.Fields, f)
	return nil
}

// emptyMark is a second field on the same slice or map, which is there only if that is
// empty and not nil.
var emptyMark = &schema.Conversion{
	Carrier: reflect.TypeFor[*bool](),
	To: func(collection, mark any) error {
		if v := reflect.ValueOf(collection).Elem(); !v.IsNil() && v.Len() == 0 {
			*mark.(**bool) = new(true)
		}
		return nil
	},
	From: func(collection, _ any) error {
		switch v := reflect.ValueOf(collection).Elem(); {
		case v.Kind() == reflect.Slice:
			v.Set(reflect.MakeSlice(v.Type(), 0, 0))
		case v.IsNil():
			v.Set(reflect.MakeMap(v.Type()))
		}
		return nil
	},
}
