package schema

import (
	"reflect"
	"slices"
	"strings"
	"unicode"
)

// A JSONTag is what a field's json tag says.
type JSONTag struct {
	Name                              string // It is empty if the tag has none that encoding/json would take.
	Skip, OmitEmpty, OmitZero, Quoted bool
}

// ParseJSONTag reads the json tag of a field.
func ParseJSONTag(tag reflect.StructTag) JSONTag {
	text := tag.Get("json")
	if text == "-" {
		return JSONTag{Skip: true}
	}
	parts := strings.Split(text, ",")
	has := func(option string) bool { return slices.Contains(parts[1:], option) }
	parsed := JSONTag{OmitEmpty: has("omitempty"), OmitZero: has("omitzero"), Quoted: has("string")}
	if !strings.ContainsFunc(parts[0], notInJSONNames) {
		parsed.Name = parts[0]
	}
	return parsed
}

func notInJSONNames(r rune) bool {
	if r > unicode.MaxASCII {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r)
	}
	return unicode.IsControl(r) || strings.ContainsRune("\"'`\\", r)
}

// A JSONRule says what encoding/json does with a type that it does not take by its kind.
// Such a type has the kind Text, unless it is time.Time. Only dropin/json has these rules.
type JSONRule uint8

// The rules.
const (
	ByKind        JSONRule = iota
	ByJSONMethod           // MarshalJSON or UnmarshalJSON is called.
	ByTextMethod           // MarshalText or UnmarshalText is called.
	AsNumber               // The type is json.Number.
	AsQuoted               // The field has the option string.
	AsUnsupported          // A value of the type is an error.
)
