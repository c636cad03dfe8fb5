package json

import (
	"encoding/json"
	"reflect"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
)

// Unmarshal reads Dson or JSON text into what v points to. It follows the rules of
// [json.Unmarshal], and has its errors. Dson that exceeds the library's default limits gives
// an error that wraps y3.ErrLimit.
func Unmarshal(data []byte, v any) error {
	message, err := data, error(nil)
	if !jsontext.IsWhole(data) {
		if !jsontext.IsMessage(data) {
			return unmarshalText(data, v)
		}
		if message, err = jsontext.Trim(data); err != nil {
			return inputError(data, v, err)
		}
	}
	_, err = unmarshalDson(&readConfig, message, v)
	return err
}

func unmarshalText(text []byte, v any) error {
	err := json.Unmarshal(text, v)
	if _, malformed := err.(*SyntaxError); malformed { //nolint:errorlint // It is never wrapped.
		// If the text itself is malformed, the target has not been touched.
		if expanded, found := jsontext.Expand(text); found {
			return json.Unmarshal(expanded, v)
		}
	}
	return err
}

// unmarshalDson reads a message that jsontext.Cut has found. It also reports whether the
// message could be read, even if it did not suit v.
func unmarshalDson(c *plan.Config, message []byte, v any) (readable bool, err error) {
	if target := reflect.ValueOf(v); target.Kind() != reflect.Pointer || target.IsNil() {
		if err = jsontext.Check(message); err == nil {
			return true, &InvalidUnmarshalError{Type: reflect.TypeOf(v)}
		}
	} else if readable, err = dson.DecodeJSON(c, readPlans.Argument(v), message, v); readable || err == nil {
		return true, err
	}
	return false, inputError(message, v, err)
}
