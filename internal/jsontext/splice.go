package jsontext

import (
	"encoding/json"
	"errors"
	"io"
	"unicode/utf8"
)

// A program may build JSON text around what Marshal gave it. Outside of strings, such text
// has no byte that starts a message, so the messages in it can be found.

// A Finder finds the messages within JSON text, which it may be given in pieces.
type Finder struct{ inString, escaped bool }

// Text returns how many bytes at the start of b are text. If that is not all of them, a
// message follows.
func (f *Finder) Text(b []byte) int {
	for i, c := range b {
		switch {
		case f.escaped:
			f.escaped = false
		case c == '"':
			f.inString = !f.inString
		case f.inString:
			f.escaped = c == '\\'
		case StartsMessage(c):
			return i
		}
	}
	return len(b)
}

// Joins reports whether a value could run into the next one after the byte last.
func Joins(last byte) bool {
	return !IsSpace(last) && last != '[' && last != ',' && last != ':' && last != ']' && last != '}'
}

// Expand returns b with the text of each well-formed message in its place, and reports
// whether there was any.
func Expand(b []byte) (text []byte, found bool) {
	var finder Finder
	for {
		n := finder.Text(b)
		message, rest, err := Cut(b[n:])
		var value []byte
		if err == nil {
			value, err = AppendMessage(nil, message)
		}
		switch {
		case err != nil && !found:
			return b, false
		case err != nil:
			return append(text, b...), true
		}
		if text = append(text, b[:n]...); len(text) > 0 && Joins(text[len(text)-1]) {
			text = append(text, ' ')
		}
		if text = append(text, value...); len(rest) > 0 && Joins(rest[0]) {
			text = append(text, ' ')
		}
		b, found = rest, true
	}
}

// SyntaxError returns the error of encoding/json's own type for a malformed message. Only
// that package can give one a text, so it says that the input ends early, or that its first
// byte starts no value.
func SyntaxError(message []byte, cause error) error {
	input, offset := SkipSpace(message)[:1], 1
	if errors.Is(cause, io.ErrUnexpectedEOF) && !IsText(message) {
		input, offset = nil, len(message)
	}
	err := json.Unmarshal(input, new(any))
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		syntax.Offset = int64(offset)
	}
	return err
}

// IsText reports whether b, which starts like a message and is not one, is more likely text. The
// first byte of an ARRAY is also that of a rune of four bytes, such as an emoji.
func IsText(b []byte) bool {
	b = SkipSpace(b)
	for at := 0; at < len(b) && utf8.FullRune(b[at:]); {
		r, size := utf8.DecodeRune(b[at:])
		if r == utf8.RuneError && size == 1 {
			return false
		}
		at += size
	}
	return len(b) >= utf8.UTFMax
}
