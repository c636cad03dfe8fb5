package json

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
)

// A Decoder reads values from a stream, in which Dson and JSON text may follow each other in
// any order.
type Decoder struct {
	config *plan.Config
	feed   feed
	// text reads what is not a whole message: JSON text, and the tokens of a message. It is
	// nil until it is needed, and again after each whole message.
	text  *json.Decoder
	depth int   // It counts the arrays and objects that Token has opened.
	err   error // It is set if the stream cannot be read on.
}

// NewDecoder returns a Decoder that reads from r. It may read beyond the values that it is
// asked for.
func NewDecoder(r io.Reader) *Decoder {
	return &Decoder{config: &readConfig, feed: feed{source: source.New(r, false)}}
}

// UseNumber makes the Decoder store a number in an interface as a [Number], not as a float64.
func (dec *Decoder) UseNumber() { dec.configure(func(c *plan.Config) { c.UseNumber = true }) }

// DisallowUnknownFields makes it an error if a struct has no field for a key.
func (dec *Decoder) DisallowUnknownFields() {
	dec.configure(func(c *plan.Config) { c.DisallowUnknownFields = true })
}

func (dec *Decoder) configure(change func(*plan.Config)) {
	dec.config = new(*dec.config)
	change(dec.config)
}

// original returns the decoder of text, with the options that are set.
func (dec *Decoder) original() *json.Decoder {
	if dec.text == nil {
		dec.text = json.NewDecoder(&dec.feed)
	}
	if dec.config.UseNumber {
		dec.text.UseNumber()
	}
	if dec.config.DisallowUnknownFields {
		dec.text.DisallowUnknownFields()
	}
	return dec.text
}

// Decode reads the next value into what v points to, as [Unmarshal] does.
func (dec *Decoder) Decode(v any) error {
	if dec.err != nil {
		return dec.err
	}
	if !dec.atMessage() {
		return dec.original().Decode(v)
	}
	message, err := dec.message()
	if err != nil {
		return err
	}
	readable, err := unmarshalDson(dec.config, message, v)
	if readable || errors.Is(err, y3.ErrLimit) {
		dec.feed.source.Consume(len(message))
	} else {
		dec.err = err
	}
	return err
}

// Token returns the next token, as [json.Decoder.Token] does. Dson has the tokens of the
// JSON text that it stands for.
func (dec *Decoder) Token() (Token, error) {
	if dec.err != nil {
		return nil, dec.err
	}
	if dec.atMessage() {
		message, err := dec.message()
		if err != nil {
			return nil, err
		}
		if err := dec.feed.expand(message); err != nil {
			dec.err = inputError(message, nil, err)
			return nil, dec.err
		}
	}
	token, err := dec.original().Token()
	switch token {
	case Delim('['), Delim('{'):
		dec.depth++
	case Delim(']'), Delim('}'):
		dec.depth--
	}
	return token, err
}

// More reports whether the current array or object, or else the stream, has another value.
func (dec *Decoder) More() bool { return dec.atMessage() || dec.original().More() }

// Buffered returns what the Decoder has taken from its reader and not used. If [Decoder.Token]
// has read a part of a Dson value, the rest of that value is JSON text.
func (dec *Decoder) Buffered() io.Reader {
	var text []byte
	if dec.text != nil {
		text, _ = io.ReadAll(dec.text.Buffered()) // It reads from memory.
	}
	return bytes.NewReader(dec.feed.unused(text))
}

// InputOffset returns the position in the stream of the end of the last value or token.
// Within a Dson value, it is an estimate that lies between the value's start and its end.
func (dec *Decoder) InputOffset() int64 { return dec.feed.position(dec.textOffset()) }

func (dec *Decoder) textOffset() int64 {
	if dec.text == nil {
		return 0
	}
	return dec.text.InputOffset()
}

// atMessage reports whether a whole message comes next, and then skips the white space before it.
func (dec *Decoder) atMessage() bool {
	if dec.depth > 0 || !dec.feed.isUsedUp(dec.textOffset()) {
		return false
	}
	spaces, isMessage := dec.feed.peek()
	if isMessage {
		dec.feed.source.Consume(spaces)
		dec.text, dec.feed = nil, feed{source: dec.feed.source}
	}
	return isMessage
}

// message waits for the message that atMessage has found.
func (dec *Decoder) message() ([]byte, error) {
	message, err := dec.feed.message()
	isLimit := errors.Is(err, y3.ErrLimit)
	switch input := dec.feed.source.Bytes(); {
	case (isLimit || errors.Is(err, io.ErrUnexpectedEOF)) && jsontext.IsText(input):
		dec.err = jsontext.SyntaxError(input, err)
	case isLimit || errors.Is(err, y3.ErrMalformed):
		dec.err = inputError(input, nil, err)
	case err != nil:
		dec.err = err
	}
	return message, dec.err
}
