package json

import (
	"bytes"
	"encoding/json"
	"errors"
	"sync/atomic"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
)

var writesOriginal atomic.Bool

// WriteOriginal makes [Marshal] and every [Encoder] of the process write what encoding/json
// writes, or Dson again. Both are always read.
//
// Turn it on for as long as some reader still imports encoding/json. It is safe for
// concurrent use, and applies from the next value on.
func WriteOriginal(on bool) { writesOriginal.Store(on) }

// Marshal returns v as Dson. It follows the rules of [json.Marshal], and has its errors.
// The result is JSON text under [WriteOriginal], and for a value whose Dson would be too large
// for [Unmarshal].
func Marshal(v any) ([]byte, error) {
	if writesOriginal.Load() {
		return marshalText(v, true)
	}
	return marshalReadable(v, true)
}

// marshalReadable returns a message, or JSON text if a reader would refuse that for its size.
func marshalReadable(v any, escapeHTML bool) ([]byte, error) {
	message, err := marshalDson(v, escapeHTML)
	if len(message) > plan.DefaultMaxSize {
		return textOf(message, escapeHTML)
	}
	return message, err
}

// MarshalIndent returns the JSON text that [json.MarshalIndent] does.
func MarshalIndent(v any, prefix, indent string) ([]byte, error) {
	text, err := marshalText(v, true)
	if err != nil {
		return nil, err
	}
	var indented bytes.Buffer
	if err := json.Indent(&indented, text, prefix, indent); err != nil {
		return nil, err
	}
	return indented.Bytes(), nil
}

func marshalDson(v any, escapeHTML bool) ([]byte, error) {
	if v == nil {
		v = (*any)(nil)
	}
	message, refused, err := dson.EncodeJSON(&writeConfig, writePlans.Argument(v), v, escapeHTML)
	switch {
	case err == nil && !escapeHTML:
		return jsontext.WithoutEscapes(message)
	case err == nil || refused:
		return message, err
	case errors.Is(err, plan.ErrEndlessCalls):
		return nil, libraryError(v, err)
	}
	// What remains is a cycle, a value that is too deep or too large, or a map key that fails.
	text, originalErr := marshalOriginal(v, escapeHTML)
	switch {
	case originalErr == nil:
		return jsontext.Box(text), nil
	case mayHaveMetDson(originalErr):
		return nil, &UnsupportedValueError{Str: libraryError(v, err).Error()}
	}
	return nil, originalErr
}

// marshalText returns the JSON text of v. Its marshalers may return Dson, which
// encoding/json would refuse, so the text is made from the value's own Dson.
func marshalText(v any, escapeHTML bool) ([]byte, error) {
	if writesOriginal.Load() {
		// Then only Dson that was made earlier can be met, and that is rare.
		if text, err := marshalOriginal(v, escapeHTML); !mayHaveMetDson(err) {
			return text, err
		}
	}
	message, err := marshalDson(v, escapeHTML)
	if err != nil {
		return nil, err
	}
	return textOf(message, escapeHTML)
}

func textOf(message []byte, escapeHTML bool) ([]byte, error) {
	tag, at := jsontext.Open(message)
	return jsontext.AppendValue(make([]byte, 0, 2*len(message)), message, at, tag, escapeHTML)
}

func marshalOriginal(v any, escapeHTML bool) ([]byte, error) {
	if escapeHTML {
		return json.Marshal(v)
	}
	var text bytes.Buffer
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	if err := encoder.Encode(v); err != nil {
		return nil, err
	}
	return bytes.TrimSuffix(text.Bytes(), []byte("\n")), nil
}

// mayHaveMetDson reports whether encoding/json has failed on the output of a MarshalJSON.
func mayHaveMetDson(err error) bool {
	failed, ok := err.(*MarshalerError) //nolint:errorlint // One from a nested call has been dealt with there.
	if ok {
		_, ok = failed.Err.(*SyntaxError) //nolint:errorlint // The same holds here.
	}
	return ok
}
