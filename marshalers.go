package y3

import (
	"encoding"
	"encoding/json"
	"errors"
	"reflect"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// A family is a pair of marshaling interfaces.
type family int

const (
	binaryFamily family = iota
	textFamily
	jsonFamily
	families
)

var familyInterfaces = [families]struct{ marshal, unmarshal, appender reflect.Type }{
	binaryFamily: {
		marshal:   reflect.TypeFor[encoding.BinaryMarshaler](),
		unmarshal: reflect.TypeFor[encoding.BinaryUnmarshaler](),
		appender:  reflect.TypeFor[encoding.BinaryAppender](),
	},
	textFamily: {
		marshal:   reflect.TypeFor[encoding.TextMarshaler](),
		unmarshal: reflect.TypeFor[encoding.TextUnmarshaler](),
		appender:  reflect.TypeFor[encoding.TextAppender](),
	},
	jsonFamily: {marshal: reflect.TypeFor[json.Marshaler](), unmarshal: reflect.TypeFor[json.Unmarshaler]()},
}

// An origin is where a method that counts comes from.
type origin uint8

const (
	absent origin = iota
	promoted
	declared
)

// A methodPair is what a type has of one family.
type methodPair struct {
	family             family
	marshal, unmarshal origin
	appends            bool
}

func (m methodPair) both() bool     { return m.marshal != absent && m.unmarshal != absent }
func (m methodPair) either() bool   { return m.marshal != absent || m.unmarshal != absent }
func (m methodPair) declared() bool { return m.marshal == declared || m.unmarshal == declared }

// methodsOf returns the marshalers of *T that count. A promoted method counts only
// if it comes from the one field that the struct has, and so drops nothing; and not
// through a pointer or interface, which could be nil.
func (w *walker) methodsOf(t reflect.Type) (methods [families]methodPair) {
	var inherited [families]methodPair
	if sole := soleEmbedded(t); sole != nil && !w.hasTags(sole) {
		inherited = w.methodsOf(sole)
	}
	for f, interfaces := range familyInterfaces {
		m := methodPair{family: family(f)}
		m.marshal = originOf(t, interfaces.marshal, inherited[f].marshal)
		m.unmarshal = originOf(t, interfaces.unmarshal, inherited[f].unmarshal)
		m.appends = m.marshal == declared && interfaces.appender != nil && originOf(t, interfaces.appender, absent) == declared
		methods[f] = m
	}
	return methods
}

// soleEmbedded returns the type of a struct's only field, if that is embedded.
func soleEmbedded(t reflect.Type) (sole reflect.Type) {
	if t.Kind() != reflect.Struct {
		return nil
	}
	for f := range t.Fields() {
		if f.Name == "_" {
			continue
		}
		if sole != nil || !f.Anonymous {
			return nil
		}
		sole = f.Type
	}
	return sole
}

// originOf says where *T has the one method of iface from.
func originOf(t, iface reflect.Type, inherited origin) origin {
	switch {
	case !reflect.PointerTo(t).Implements(iface):
		return absent
	case !plan.IsPromoted(t, iface):
		return declared
	case inherited != absent:
		return promoted
	}
	return absent
}

// marshaler returns the methods by which t goes, or nil if it goes by its kind.
func (w *walker) marshaler(t reflect.Type, methods [families]methodPair) (schema.Kind, *schema.Methods) {
	binary, text, json := methods[binaryFamily], methods[textFamily], methods[jsonFamily]
	if !binary.either() && !text.either() && !json.either() || w.hasTags(t) {
		return 0, nil
	}
	candidates := []struct {
		methodPair
		applies bool
	}{
		{methodPair: binary, applies: binary.both()},
		{methodPair: text, applies: text.both()},
		{methodPair: json, applies: json.either() && w.syntax.JSONMethods},
		{methodPair: binary, applies: binary.marshal != absent},
		{methodPair: text, applies: text.marshal != absent},
		{methodPair: json, applies: json.both() && w.isOpaque(t)},
	}
	// A promoted method never outranks a declared one.
	for _, mustBeDeclared := range []bool{true, false} {
		for _, c := range candidates {
			if !c.applies || mustBeDeclared && !c.declared() {
				continue
			}
			if c.family == binaryFamily {
				return schema.Binary, c.bind(t)
			}
			return schema.Text, c.bind(t)
		}
	}
	return 0, nil
}

// bind returns functions that call the pair's methods, or nil if it cannot marshal.
func (m methodPair) bind(t reflect.Type) *schema.Methods {
	var bound schema.Methods
	switch {
	case m.family == jsonFamily:
		return jsonMethods
	case m.marshal == absent:
		return nil
	case m.family == binaryFamily:
		bound = binaryMethods(m.appends)
	default:
		bound = textMethods(m.appends)
	}
	if bound.Standard = m.unmarshal != absent; !bound.Standard {
		missing := familyInterfaces[m.family].unmarshal.Method(0).Name
		bound.Unmarshal = func(any, []byte) error {
			return fault.Errorf(ErrUnsupported, "%v is written by a marshaler, and has no %s to read that back", t, missing)
		}
	}
	return &bound
}

// These two are not one generic function, because the runtime caches a type assertion only
// where the code names the interface.

func binaryMethods(appends bool) schema.Methods {
	m := schema.Methods{
		Appends: appends,
		Marshal: func(v any, _ []byte) ([]byte, error) { return v.(encoding.BinaryMarshaler).MarshalBinary() },
	}
	m.Unmarshal = func(v any, data []byte) error {
		if err := v.(encoding.BinaryUnmarshaler).UnmarshalBinary(data); err != nil {
			return forgiveEmpty(err, v, data, &m)
		}
		return nil
	}
	if appends {
		m.Marshal = func(v any, scratch []byte) ([]byte, error) { return v.(encoding.BinaryAppender).AppendBinary(scratch) }
	}
	return m
}

func textMethods(appends bool) schema.Methods {
	m := schema.Methods{
		Appends: appends,
		Marshal: func(v any, _ []byte) ([]byte, error) { return v.(encoding.TextMarshaler).MarshalText() },
	}
	m.Unmarshal = func(v any, data []byte) error {
		if err := v.(encoding.TextUnmarshaler).UnmarshalText(data); err != nil {
			return forgiveEmpty(err, v, data, &m)
		}
		return nil
	}
	if appends {
		m.Marshal = func(v any, scratch []byte) ([]byte, error) { return v.(encoding.TextAppender).AppendText(scratch) }
	}
	return m
}

// jsonMethods carry a value as the text that encoding/json writes for it.
var jsonMethods = &schema.Methods{
	JSON:      true,
	Marshal:   func(v any, _ []byte) ([]byte, error) { return json.Marshal(v) },
	Unmarshal: func(v any, data []byte) error { return json.Unmarshal(data, v) },
}

// forgiveEmpty returns err, with which an unmarshaler has refused data. But some refuse the
// empty data that their own zero value writes, and then it sets v to that value instead.
func forgiveEmpty(err error, v any, data []byte, m *schema.Methods) error {
	if len(data) > 0 || errors.Is(err, plan.ErrEndlessCalls) || !zeroWritesNothing(reflect.TypeOf(v).Elem(), m) {
		return err
	}
	reflect.ValueOf(v).Elem().SetZero()
	return nil
}

func zeroWritesNothing(t reflect.Type, m *schema.Methods) bool {
	// A marshaler need not expect a zero value, and one that panics has not written nothing.
	defer func() { _ = recover() }()
	data, err := m.Marshal(reflect.New(t).Interface(), nil)
	return err == nil && len(data) == 0
}
