package json

import (
	"bytes"
	"encoding/json"
	"io"
)

// An Encoder writes values to a stream.
type Encoder struct {
	w              io.Writer
	err            error // It comes from w, and ends the stream.
	keepHTML       bool
	prefix, indent string
}

// NewEncoder returns an Encoder that writes to w.
func NewEncoder(w io.Writer) *Encoder { return &Encoder{w: w} }

// Encode writes v in one call of Write. JSON text is followed by a newline. Dson is not,
// because it has its length in front.
func (enc *Encoder) Encode(v any) error {
	if enc.err != nil {
		return enc.err
	}
	b, err := enc.marshal(v)
	if err != nil {
		return err
	}
	_, enc.err = enc.w.Write(b)
	return enc.err
}

func (enc *Encoder) marshal(v any) ([]byte, error) {
	indents := enc.prefix != "" || enc.indent != ""
	if !indents && !writesOriginal.Load() {
		return marshalReadable(v, !enc.keepHTML)
	}
	text, err := marshalText(v, !enc.keepHTML)
	if text = append(text, '\n'); err != nil || !indents {
		return text, err
	}
	var indented bytes.Buffer
	err = json.Indent(&indented, text, enc.prefix, enc.indent)
	return indented.Bytes(), err
}

// SetIndent makes the Encoder write indented JSON text, as [json.Encoder.SetIndent] does.
// Two empty strings turn that off, and the Encoder then writes Dson.
func (enc *Encoder) SetIndent(prefix, indent string) { enc.prefix, enc.indent = prefix, indent }

// SetEscapeHTML is [json.Encoder.SetEscapeHTML]. For Dson, it decides the text that
// UnmarshalJSON and [RawMessage] get when the value is read.
func (enc *Encoder) SetEscapeHTML(on bool) { enc.keepHTML = !on }
