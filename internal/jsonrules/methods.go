package jsonrules

import (
	"encoding"
	"encoding/json"
	"reflect"

	"github.com/y3/y3/internal/schema"
)

// methodsOf returns the calls that a rule makes. Only that of the Describer's direction may be used.
func methodsOf(t reflect.Type, rule schema.JSONRule) *schema.Methods {
	receiver := func(p any) any { return p }
	if t.Kind() == reflect.Interface {
		receiver = func(p any) any { return reflect.ValueOf(p).Elem().Interface() }
	}
	if rule == schema.ByTextMethod {
		return &schema.Methods{
			Marshal:   func(p any, _ []byte) ([]byte, error) { return receiver(p).(encoding.TextMarshaler).MarshalText() },
			Unmarshal: unmarshalText,
			Standard:  t.Kind() != reflect.Interface,
		}
	}
	return &schema.Methods{
		Marshal: func(p any, _ []byte) ([]byte, error) { return receiver(p).(json.Marshaler).MarshalJSON() },
	}
}

func unmarshalText(p any, text []byte) error { return p.(encoding.TextUnmarshaler).UnmarshalText(text) }

// marshalKey spells the map key that p points to.
func marshalKey(p any, _ []byte) ([]byte, error) {
	key := reflect.ValueOf(p).Elem()
	if key.Kind() == reflect.Pointer && key.IsNil() {
		return nil, nil
	}
	return key.Interface().(encoding.TextMarshaler).MarshalText()
}
