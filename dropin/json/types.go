package json

import "encoding/json"

// These are the types of encoding/json itself, so they can be passed to code that imports it.
type (
	// A Marshaler writes itself, as JSON text or by calling [Marshal].
	Marshaler = json.Marshaler
	// An Unmarshaler reads itself from JSON text.
	Unmarshaler = json.Unmarshaler
	// A RawMessage is read as JSON text. When it is written, it may also hold a result of [Marshal].
	RawMessage = json.RawMessage
	// A Number is a number as it is spelled.
	Number = json.Number
	// A Token is what [Decoder.Token] returns.
	Token = json.Token
	// A Delim is a Token for one of the characters [, ], { and }.
	Delim = json.Delim

	// A SyntaxError is for malformed input, be it JSON text or Dson.
	SyntaxError = json.SyntaxError
	// An UnmarshalTypeError is for a value that does not suit its target. Its Offset counts
	// in the JSON text that encoding/json would have written.
	UnmarshalTypeError = json.UnmarshalTypeError
	// An InvalidUnmarshalError is for a target that is nil or no pointer.
	InvalidUnmarshalError = json.InvalidUnmarshalError
	// An UnsupportedTypeError is for a value of a type that cannot be written.
	UnsupportedTypeError = json.UnsupportedTypeError
	// An UnsupportedValueError is for NaN, an infinity or a cycle.
	UnsupportedValueError = json.UnsupportedValueError
	// A MarshalerError is for a MarshalJSON or MarshalText that has failed.
	MarshalerError = json.MarshalerError

	// An InvalidUTF8Error is never returned.
	//
	// Deprecated: It is here because encoding/json has it.
	InvalidUTF8Error = json.InvalidUTF8Error //nolint:staticcheck // The whole API is kept.
	// An UnmarshalFieldError is never returned.
	//
	// Deprecated: It is here because encoding/json has it.
	UnmarshalFieldError = json.UnmarshalFieldError //nolint:staticcheck // The whole API is kept.
)
