// Package jsonl converts between JSON Lines and the Go values that the
// self-describing codecs put in an interface.
//
// It does not read with encoding/json, which silently replaces invalid text, drops
// the first of two equal keys and rounds integers.
package jsonl

import (
	"encoding/json"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// maxDepth is the codecs' default limit on nesting.
const maxDepth = 10_000

// A Reader reads JSON values that follow one another, on one line each or on many.
type Reader struct {
	in    *textfile.Scanner
	start textfile.Position
}

// NewReader returns a Reader that reads from r.
func NewReader(r io.Reader) *Reader { return &Reader{in: textfile.NewScanner(r)} }

// Position returns where the last value started.
func (r *Reader) Position() textfile.Position { return r.start }

// Read returns the next value, or io.EOF. A value is nil, or a bool, int64, uint64,
// float64, string, []any or map[string]any. A fault in the text is a *textfile.Error.
func (r *Reader) Read() (any, error) {
	for r.skipSpace() == textfile.ByteOrderMark {
		r.in.Next()
	}
	if r.in.Peek() == textfile.EOF && r.in.Err() == nil {
		return nil, io.EOF
	}
	if r.in.Peek() == ',' && r.start.Line > 0 {
		return nil, r.in.Position().Errorf("JSON allows no trailing comma after a value; remove it, or put [ and ] around all the values")
	}
	r.start = r.in.Position()
	return r.value(0)
}

// skipSpace returns the character after the white space.
func (r *Reader) skipSpace() rune {
	for r.in.Accept(' ') || r.in.Accept('\n') || r.in.Accept('\t') {
	}
	return r.in.Peek()
}

func (r *Reader) accept(c rune) bool { return r.skipSpace() == c && r.in.Accept(c) }

func (r *Reader) value(depth int) (any, error) {
	switch c := r.skipSpace(); {
	case (c == '[' || c == '{') && depth == maxDepth:
		return nil, r.in.Position().Errorf("arrays and objects are nested more than %d deep", maxDepth)
	case c == '[':
		return r.array(depth + 1)
	case c == '{':
		return r.object(depth + 1)
	case c == '"':
		return r.text()
	case isWordPart(c):
		return r.word()
	default:
		return nil, r.unexpected("a JSON value")
	}
}

// members calls member for each one of an array or object that ends with closer.
func (r *Reader) members(closer rune, member func() error) error {
	if r.in.Next(); r.accept(closer) {
		return nil
	}
	for {
		if err := member(); err != nil || r.accept(closer) {
			return err
		}
		comma := r.in.Position()
		if !r.accept(',') {
			return r.unexpected("',' or " + strconv.QuoteRune(closer))
		}
		if r.skipSpace() == closer {
			return comma.Errorf("JSON allows no trailing comma before %q; remove it", closer)
		}
	}
}

// unexpected returns the error for the next character, and names a comment or a code fence as such.
func (r *Reader) unexpected(want string) error {
	at, err := r.in.Position(), r.in.Unexpected(want)
	if r.in.Accept('#') || r.in.Accept('/') && (r.in.Accept('/') || r.in.Accept('*')) {
		return at.Errorf("JSON allows no comments; remove this comment")
	}
	if r.in.Accept('`') && r.in.Peek() == '`' {
		return at.Errorf("this is a Markdown code fence, which is no part of JSON; remove it")
	}
	return err
}

func (r *Reader) array(depth int) (any, error) {
	array := []any{}
	err := r.members(']', func() error {
		v, err := r.value(depth)
		array = append(array, v)
		return err
	})
	return array, err
}

func (r *Reader) object(depth int) (any, error) {
	object := map[string]any{}
	err := r.members('}', func() error {
		if r.skipSpace() != '"' {
			return r.unexpected("a key in double quotes")
		}
		at := r.in.Position()
		key, err := r.text()
		if err != nil {
			return err
		}
		if _, ok := object[key]; ok {
			return at.Errorf("the key %s is in this object twice, so one value would be lost", quoteBriefly(key))
		}
		if !r.accept(':') {
			return r.unexpected("':'")
		}
		object[key], err = r.value(depth)
		return err
	})
	return object, err
}

func (r *Reader) text() (string, error) {
	var text strings.Builder
	for r.in.Next(); !r.in.Accept('"'); {
		if r.in.Peek() < ' ' {
			return "", r.in.Unexpected(`'"' to close the string`)
		}
		at, c := r.in.Position(), r.in.Next()
		if c == '\\' {
			var err error
			if c, err = r.escape(at); err != nil {
				return "", err
			}
		}
		text.WriteRune(c)
	}
	return text.String(), nil
}

// escape reads what follows the backslash at the given position.
func (r *Reader) escape(at textfile.Position) (rune, error) {
	if i := strings.IndexRune(escapes+"/", r.in.Peek()); i >= 0 {
		r.in.Next()
		return rune((escaped + "/")[i]), nil
	}
	first, err := r.codeUnit()
	if err != nil || !utf16.IsSurrogate(first) {
		return first, err
	}
	if r.in.Accept('\\') && r.in.Peek() == 'u' {
		second, err := r.codeUnit()
		if c := utf16.DecodeRune(first, second); err != nil || c != unicode.ReplacementChar {
			return c, err
		}
	}
	return 0, at.Errorf(`\u%04x is half of a surrogate pair, which UTF-8 cannot spell`, first)
}

func (r *Reader) codeUnit() (unit rune, err error) {
	if !r.in.Accept('u') {
		return 0, r.in.Unexpected(`one of " \ / b f n r t u after the backslash`)
	}
	for range 4 {
		digit := strings.IndexRune("0123456789abcdef", unicode.ToLower(r.in.Peek()))
		if digit < 0 {
			return 0, r.in.Unexpected(`four hex digits after \u`)
		}
		r.in.Next()
		unit = unit<<4 | rune(digit)
	}
	return unit, nil
}

func isWordPart(c rune) bool {
	return '0' <= c && c <= '9' || 'a' <= c && c <= 'z' || 'A' <= c && c <= 'Z' || c == '-' || c == '+' || c == '.'
}

// word reads a literal or a number whole, so that 01 or 1-2 is not taken for two values.
func (r *Reader) word() (any, error) {
	at := r.in.Position()
	var word []byte
	for isWordPart(r.in.Peek()) {
		word = append(word, byte(r.in.Next()))
	}
	if r.in.Peek() == textfile.EOF && r.in.Err() != nil {
		return nil, r.in.Err()
	}
	switch string(word) {
	case "null":
		return nil, nil
	case "true":
		return true, nil
	case "false":
		return false, nil
	}
	if word[0] > '9' || !json.Valid(word) {
		return nil, at.Errorf("expected a JSON value, found %s", quoteBriefly(string(word)))
	}
	return number(string(word), at)
}

// number keeps integers and floats apart. -0 is a float, as no integer has its sign.
func number(text string, at textfile.Position) (any, error) {
	if !strings.ContainsAny(text, ".eE") && text != "-0" {
		if v, err := strconv.ParseInt(text, 10, 64); err == nil {
			return v, nil
		}
		if v, err := strconv.ParseUint(text, 10, 64); err == nil {
			return v, nil
		}
		return nil, at.Errorf("the integer %s does not fit 64 bits; quote it to keep it exact, or add .0 to round it", quoteBriefly(text))
	}
	v, _ := strconv.ParseFloat(text, 64) // The syntax is right, and the range is checked below.
	digits, _, _ := strings.Cut(strings.ToLower(text), "e")
	if math.IsInf(v, 0) || v == 0 && strings.ContainsAny(digits, "123456789") {
		return nil, at.Errorf("the number %s is beyond the range of a float64; quote it to keep it", quoteBriefly(text))
	}
	return v, nil
}

// quoteBriefly quotes the start of s for an error message.
func quoteBriefly(s string) string {
	const limit = 60
	if len(s) > limit {
		return strconv.Quote(strings.ToValidUTF8(s[:limit], "")) + "..."
	}
	return strconv.Quote(s)
}
