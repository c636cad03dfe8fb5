// Package jsonrules describes Go types as encoding/json sees them, for dropin/json.
//
// That package does not read a type by the rules that it writes it by: a type may have one
// method of a pair, and a method of *T writes only a T that is addressable. So a type has
// one description for writing and one for reading. No type is refused, because
// encoding/json fails only when it meets a value.
package jsonrules

import (
	"encoding"
	"encoding/json"
	"reflect"
	"time"

	"github.com/y3/y3/internal/schema"
)

// A Describer describes types for one direction. It is not safe for concurrent use.
type Describer struct {
	reads      bool
	json, text reflect.Type // These are the interfaces of the direction's methods.
	seen       map[use]*schema.Type
}

// ForWriting returns a Describer that follows json.Marshal.
func ForWriting() *Describer {
	return &Describer{
		json: reflect.TypeFor[json.Marshaler](), text: reflect.TypeFor[encoding.TextMarshaler](),
		seen: map[use]*schema.Type{},
	}
}

// ForReading returns a Describer that follows json.Unmarshal.
func ForReading() *Describer {
	return &Describer{
		json: reflect.TypeFor[json.Unmarshaler](), text: reflect.TypeFor[encoding.TextUnmarshaler](),
		seen: map[use]*schema.Type{}, reads: true,
	}
}

// A place is where a value stands, which decides what methods are found on it.
type place uint8

const (
	copied      place = iota // It is not addressable.
	addressable              // It is an element of a slice, or a part of an addressable value.
	pointee                  // An unnamed pointer type leads to it.
	hidden                   // A named pointer type leads to it, and such a type has no methods.
)

// A use is a type in a place. A Describer describes each use once.
type use struct {
	reflect.Type
	place  place
	quoted bool
}

var (
	timeType   = reflect.TypeFor[time.Time]()
	numberType = reflect.TypeFor[json.Number]()
)

// Describe describes a t that is passed in an interface, and all that it reaches.
func (d *Describer) Describe(t reflect.Type) *schema.Type { return d.describe(use{Type: t}) }

func (d *Describer) describe(u use) *schema.Type {
	if rule := d.ruleOf(u); rule != schema.ByKind {
		return d.describeByRule(u, rule)
	}
	u.place = d.placeOfParts(u)
	described := d.seen[u]
	if described == nil {
		described = &schema.Type{Go: u.Type, Kind: schema.PlainKind(u.Kind())}
		d.seen[u] = described // It is added before it is finished, which ends recursion.
		d.describeParts(described, u)
	}
	return described
}

func (d *Describer) describeByRule(u use, rule schema.JSONRule) *schema.Type {
	t := u.Type
	described := &schema.Type{Go: t, Kind: schema.Text, JSON: rule, Methods: methodsOf(t, rule), Receiver: t}
	if u.place == pointee {
		described.Receiver = reflect.PointerTo(t)
	}
	if t == timeType {
		described.Kind = schema.Time
	}
	if rule == schema.AsQuoted && d.reads {
		described.Wrapper = reflect.StructOf([]reflect.StructField{
			{Name: "V", Type: t, Tag: `json:",string"`}, {Name: "Done", Type: reflect.TypeFor[bool]()},
		})
		if plain := d.describe(use{Type: t}); plain.Kind.IsInteger() {
			described.Plain = plain
		}
	}
	return described
}

// placeOfParts returns the place of a value's fields or elements, if they lie within it.
func (d *Describer) placeOfParts(u use) place {
	if !d.reads && u.place != copied && (u.Kind() == reflect.Struct || u.Kind() == reflect.Array) {
		return addressable
	}
	return copied
}

func (d *Describer) ruleOf(u use) schema.JSONRule {
	receiver := d.receiverOf(u)
	switch kind := u.Kind(); {
	case u.quoted && d.reads:
		return schema.AsQuoted
	case kind == reflect.Pointer:
		return schema.ByKind
	case receiver != nil && receiver.Implements(d.json):
		return schema.ByJSONMethod
	case receiver != nil && receiver.Implements(d.text):
		return schema.ByTextMethod
	case u.quoted:
		return schema.AsQuoted
	case u.Type == numberType:
		return schema.AsNumber
	case schema.PlainKind(kind) == 0, kind == reflect.Map && !d.isKey(u.Key()):
		return schema.AsUnsupported
	}
	return schema.ByKind
}

// receiverOf returns the type on which encoding/json looks for a value's methods, or nil.
func (d *Describer) receiverOf(u use) reflect.Type {
	switch {
	case !d.reads && (u.place == copied || u.Kind() == reflect.Interface):
		return u.Type
	case d.reads && (u.place == hidden || u.place != pointee && u.Name() == ""):
		return nil
	}
	return reflect.PointerTo(u.Type)
}

func (d *Describer) describeParts(described *schema.Type, u use) {
	switch t := u.Type; t.Kind() {
	case reflect.Struct:
		d.describeFields(described, u.place)
	case reflect.Pointer:
		inner := use{Type: t.Elem(), place: pointee, quoted: u.quoted}
		if t.Name() != "" {
			inner.place = hidden
		}
		described.Elem = d.describe(inner)
	case reflect.Slice:
		if described.Elem = d.describe(use{Type: t.Elem(), place: addressable}); described.Elem.Kind == schema.Uint8 {
			described.Kind = schema.Bytes
		}
	case reflect.Array:
		if described.Elem = d.describe(use{Type: t.Elem(), place: u.place}); described.Elem.Kind == schema.Uint8 {
			described.Kind = schema.ByteArray
		}
	case reflect.Map:
		described.Key, described.Elem = d.describeKey(t.Key()), d.describe(use{Type: t.Elem()})
	}
}

func (d *Describer) isKey(t reflect.Type) bool {
	return d.isTextKey(t) || t.Kind() == reflect.String || schema.PlainKind(t.Kind()).IsInteger()
}

func (d *Describer) isTextKey(t reflect.Type) bool {
	if d.reads {
		return reflect.PointerTo(t).Implements(d.text)
	}
	return t.Kind() != reflect.String && t.Implements(d.text)
}

func (d *Describer) describeKey(t reflect.Type) *schema.Type {
	if !d.isTextKey(t) {
		return &schema.Type{Go: t, Kind: schema.PlainKind(t.Kind())}
	}
	methods := &schema.Methods{Marshal: marshalKey, Unmarshal: unmarshalText}
	key := &schema.Type{Go: t, Kind: schema.Text, JSON: schema.ByTextMethod, Methods: methods, TextMethods: methods}
	if d.reads && reflect.PointerTo(t).Implements(d.json) {
		key.JSON = schema.ByJSONMethod
	}
	return key
}
