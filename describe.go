package y3

import (
	"reflect"
	"slices"
	"time"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire/elastic"
)

// A walker turns Go types into the graph that a format compiles. It describes each type once.
type walker struct {
	syntax *schema.Syntax
	rules
	classified map[reflect.Type]schema.Type
	seen       map[use]*schema.Type // A type is added before it is finished, which ends recursion.
	added      []use                // The current walk has added these to seen.
}

func newWalker(syntax *schema.Syntax, r rules) *walker {
	return &walker{
		syntax: syntax, rules: r,
		classified: map[reflect.Type]schema.Type{}, seen: map[use]*schema.Type{},
	}
}

// walk describes t and all that it reaches. If that fails, it forgets the types that it
// added, for any of them may be unfinished or lead to one that is.
func (w *walker) walk(t reflect.Type, r role) (*schema.Type, error) {
	described, err := w.describe(t, r)
	if err != nil {
		for _, u := range w.added {
			delete(w.seen, u)
		}
	}
	w.added = nil
	return described, err
}

var (
	unknownType    = reflect.TypeFor[Unknown]()
	blobType       = reflect.TypeFor[Blob]()
	rawType        = reflect.TypeFor[RawMessage]()
	elasticRawType = reflect.TypeFor[elastic.Raw]()
)

var libraryKinds = map[reflect.Type]schema.Kind{
	reflect.TypeFor[time.Time]():     schema.Time,
	reflect.TypeFor[time.Duration](): schema.Duration,
	rawType:                          schema.Raw,
	blobType:                         schema.Blob,
}

// classify decides how t is carried, without looking into its parts. The Kind is 0 for a
// type that no format can carry.
func (w *walker) classify(t reflect.Type) schema.Type {
	class, ok := w.classified[t]
	if !ok {
		class = w.decideKind(t)
		w.classified[t] = class
	}
	return class
}

func (w *walker) decideKind(t reflect.Type) schema.Type {
	class := schema.Type{Go: t, Kind: libraryKinds[t]}
	if class.Conversion = w.conversion(t); class.Conversion != nil {
		class.Kind = schema.Converted
		return class
	}
	methods := w.methodsOf(t)
	class.TextMethods = methods[textFamily].bind(t)
	switch {
	case t == rawType && w.syntax.Positional:
		class.Kind = schema.Bytes
	case class.Kind != 0 || t == unknownType:
	case slices.Contains(w.syntax.Special, t):
		class.Kind = schema.Special
	default:
		if w.jsonFallback && w.fallback(&class, methods) {
			break
		}
		if class.Kind, class.Methods = w.marshaler(t, methods); class.Methods == nil && !w.isOpaque(t) {
			class.Kind = w.plainKind(t)
		}
	}
	return class
}

func (w *walker) conversion(t reflect.Type) *schema.Conversion {
	if w.conversions[t] == nil && t == blobType && !w.syntax.StreamsBlobs {
		return blobAsBytes
	}
	return w.conversions[t]
}

func (w *walker) plainKind(t reflect.Type) schema.Kind {
	kind := schema.PlainKind(t.Kind())
	if (kind == schema.Slice || kind == schema.Array) && t.Elem().Kind() == reflect.Uint8 && w.classify(t.Elem()).Kind == schema.Uint8 {
		if kind == schema.Slice {
			return schema.Bytes
		}
		return schema.ByteArray
	}
	return kind
}

func (w *walker) describe(t reflect.Type, r role) (*schema.Type, error) {
	u := w.useOf(t, r)
	if described := w.seen[u]; described != nil {
		return described, nil
	}
	described := new(w.classify(t))
	w.seen[u], w.added = described, append(w.added, u)
	switch {
	case u.role == mapKey:
		*described = w.classifyKey(t)
	case (u.role == nested || u.role == topLevel) && w.isCollection(t):
		return described, w.describeBox(described)
	}
	return described, w.describeParts(described, u.role)
}

func (w *walker) describeParts(described *schema.Type, r role) (err error) {
	switch t := described.Go; described.Kind {
	case 0:
		return fault.Located(unsupportedType(t), t)
	case schema.Struct:
		return w.describeStruct(described)
	case schema.Converted:
		if w.convertsToItself(t) {
			return fault.Located(fault.Errorf(ErrUnsupported, "Convert leads from %v back to itself", t), t)
		}
		described.Elem, err = w.describe(described.Conversion.Carrier, anywhere)
	case schema.Binary, schema.Text:
		if isScalar(t) || (t.Kind() == reflect.Slice || t.Kind() == reflect.Array) && isScalar(t.Elem()) {
			described.Plain = &schema.Type{Kind: w.plainKind(t), Go: t}
			err = w.describeParts(described.Plain, anywhere)
		}
	case schema.Map:
		if described.Key, err = w.describe(t.Key(), mapKey); err == nil {
			described.Elem, err = w.describe(t.Elem(), r.ofElement(described.Kind))
		}
	case schema.Bytes, schema.ByteArray, schema.Slice, schema.Array, schema.Pointer:
		described.Elem, err = w.describe(t.Elem(), r.ofElement(described.Kind))
	}
	return err
}

func isScalar(t reflect.Type) bool { return t.Kind() <= reflect.Float64 || t.Kind() == reflect.String }

// convertsToItself reports whether conversions and pointers alone lead back to start.
func (w *walker) convertsToItself(start reflect.Type) bool {
	seen := map[reflect.Type]bool{}
	t := start
	for !seen[t] {
		seen[t] = true
		switch conversion := w.conversion(t); {
		case conversion != nil:
			t = conversion.Carrier
		case t.Kind() == reflect.Pointer:
			t = t.Elem()
		default:
			return false
		}
	}
	return t == start
}

func unsupportedType(t reflect.Type) error {
	switch {
	case t == unknownType:
		return fault.Errorf(ErrUnsupported, "y3.Unknown can only be the type of a struct field")
	case t.Kind() == reflect.Struct:
		return fault.Errorf(ErrUnsupported, "%v has only unexported fields, which would be lost; give it marshalers, or use Convert", t)
	}
	return fault.Errorf(ErrUnsupported, `no format carries %v; tag the field "-", or use Convert`, t)
}

// indirect returns what t points to, or t if it is no pointer.
func indirect(t reflect.Type) reflect.Type {
	if t.Kind() == reflect.Pointer {
		return t.Elem()
	}
	return t
}
