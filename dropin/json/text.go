package json

import (
	"bytes"
	"encoding/json"

	"github.com/y3/y3/internal/jsontext"
)

// Valid reports whether data is one value, as Dson or as JSON text.
func Valid(data []byte) bool {
	if json.Valid(data) {
		return true
	}
	text, found := jsontext.Expand(data)
	return found && json.Valid(text)
}

// Compact is [json.Compact]. It takes Dson too, and always appends JSON text.
func Compact(dst *bytes.Buffer, src []byte) error {
	text, _ := jsontext.Expand(src)
	return json.Compact(dst, text)
}

// Indent is [json.Indent]. It takes Dson too, and always appends JSON text.
func Indent(dst *bytes.Buffer, src []byte, prefix, indent string) error {
	text, _ := jsontext.Expand(src)
	return json.Indent(dst, text, prefix, indent)
}

// HTMLEscape is [json.HTMLEscape]. It takes Dson too, and appends JSON text for it.
func HTMLEscape(dst *bytes.Buffer, src []byte) {
	text, _ := jsontext.Expand(src)
	json.HTMLEscape(dst, text)
}
