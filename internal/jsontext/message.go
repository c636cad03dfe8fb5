// Package jsontext turns the Dson of dropin/json into the JSON text that it stands for.
// That text is the meaning of a message: it is what encoding/json would have written, and
// reading the message gives what encoding/json makes of it.
//
// Most members stand for the obvious text. A BINARY is a base64 string, and a DATETIME is a
// string in RFC 3339. Two marks say what Dson has no type for, and other readers ignore both:
//
//   - A length that is padded to three bytes or more marks a STRING as JSON text, and a
//     BINARY as a list of numbers.
//   - A HEADER at the start of a message says that its text does not escape HTML.
package jsontext

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"io"
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/dson"
)

const (
	// PrefixSize is the size of the Tag and the byte count that a message starts with.
	PrefixSize = 5

	// MaxDepth is how deeply the containers of a message may nest.
	MaxDepth = 10_000

	// boxHeader starts the ARRAY around a top-level value that is no container.
	boxHeader = "\xe8\x00\x00"
	// unescapedHeader is a HEADER whose one member, escapeHTML, is false.
	unescapedHeader = "\xe8\x0c\x00\x28\x0aescapeHTML"

	// markedSize is the least size of a marked length.
	markedSize = 3
)

// ErrNotJSON is the error for well-formed Dson that has no JSON text, such as NaN.
var ErrNotJSON = fault.Errorf(fault.ErrMalformed, "a member stands for no JSON value")

var (
	errTrailing = fault.Errorf(fault.ErrMalformed, "more input after the value")
	errTooDeep  = fault.Errorf(fault.ErrLimit, "nested more than %d deep", MaxDepth)
)

// StartsMessage reports whether c starts a message. No JSON value starts with such a byte.
func StartsMessage(c byte) bool {
	return dson.Tag(c) == dson.TypeArray || dson.Tag(c) == dson.TypeObject
}

// IsSpace reports whether c is white space in JSON.
func IsSpace(c byte) bool { return c == ' ' || c == '\n' || c == '\r' || c == '\t' }

// SkipSpace returns b without the white space at its start.
func SkipSpace(b []byte) []byte {
	for len(b) > 0 && IsSpace(b[0]) {
		b = b[1:]
	}
	return b
}

// IsMessage reports whether b starts like a message, after any white space.
func IsMessage(b []byte) bool {
	b = SkipSpace(b)
	return len(b) > 0 && StartsMessage(b[0])
}

// Cut returns the message at the start of b, and what follows it.
func Cut(b []byte) (message, rest []byte, err error) {
	_, start, length, err := dson.Message(b, 0)
	if err == nil && length > len(b)-start {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return nil, nil, err
	}
	return b[:start+length], b[start+length:], nil
}

// IsWhole reports whether b is exactly one message, so that Trim would return it as it is.
func IsWhole(b []byte) bool {
	size := len(b) - PrefixSize
	return 0 <= size && size <= dson.MaxContainer && StartsMessage(b[0]) && binary.LittleEndian.Uint32(b[1:]) == uint32(size)
}

// Trim returns the one message in b, without the white space around it.
func Trim(b []byte) ([]byte, error) {
	message, rest, err := Cut(SkipSpace(b))
	if len(SkipSpace(rest)) > 0 {
		return nil, errTrailing
	}
	return message, err
}

// Open returns the Tag of the value in a message that Cut has found, and where its payload starts.
func Open(message []byte) (tag dson.Tag, at int) {
	const boxed = PrefixSize + len(boxHeader)
	if tag = dson.Tag(message[0]); tag == dson.TypeArray && len(message) > boxed && string(message[PrefixSize:boxed]) == boxHeader {
		inner := dson.Tag(message[boxed])
		if end, err := dson.Skip(message, boxed+1, inner); err == nil && end == len(message) && !inner.IsContainer() {
			return inner, boxed + 1
		}
	}
	return tag, 1
}

// EscapesHTML reports whether the text of a message escapes the characters <, > and &.
func EscapesHTML(message []byte) bool {
	return !bytes.HasPrefix(message[PrefixSize:], []byte(unescapedHeader))
}

// WithoutEscapes returns a message like the given one, whose text does not escape HTML.
// It may change its argument.
func WithoutEscapes(message []byte) ([]byte, error) {
	switch tag, at := Open(message); {
	case !bytes.ContainsAny(message[at:], "<>&"):
		return message, nil
	case !tag.IsContainer(): // The ARRAY around such a value must start with boxHeader.
		text, err := AppendValue(nil, message, at, tag, false)
		return Box(text), err
	}
	return setLength(slices.Insert(message, PrefixSize, []byte(unescapedHeader)...)), nil
}

// Box returns a message that stands for the given JSON text.
func Box(text []byte) []byte {
	message := append(make([]byte, PrefixSize), boxHeader...)
	message[0] = byte(dson.TypeArray)
	message = AppendMarkedLength(append(message, byte(dson.TypeString)), len(text))
	return setLength(append(message, text...))
}

func setLength(message []byte) []byte {
	binary.LittleEndian.PutUint32(message[1:], uint32(len(message)-PrefixSize))
	return message
}

// AppendMarkedLength appends the length of a marked STRING or BINARY.
func AppendMarkedLength(dst []byte, length int) []byte {
	const more = 0x80
	start := len(dst)
	dst = wire.AppendVarint(dst, uint64(length))
	dst[len(dst)-1] |= more
	if len(dst)-start < markedSize-1 {
		dst = append(dst, more)
	}
	return append(dst, 0)
}

// Str is dson.Str, and also reports whether the length is marked.
func Str(b []byte, at int) (start, end int, marked bool, err error) {
	if end, ok := dson.ShortStr(b, at); ok {
		return at + 1, end, false, nil
	}
	start, end, err = dson.Str(b, at)
	return start, end, err == nil && start-at >= markedSize && b[start-1] == 0, err
}

// KeysOf returns how the members of a container are keyed.
func KeysOf(container dson.Tag) dson.Keys {
	if container == dson.TypeObject {
		return dson.NameKeys
	}
	return dson.NoKeys
}

// Check returns an error unless all of a message that Cut has found is well-formed.
func Check(message []byte) error {
	tag, at := Open(message)
	_, err := CheckValue(message, at, tag, MaxDepth)
	return err
}

// CheckValue is Check for the payload at b[at:], in which depth containers may nest. It
// returns the end of the payload.
func CheckValue(b []byte, at int, tag dson.Tag, depth int) (end int, err error) {
	if err := tag.Check(); err != nil {
		return 0, err
	}
	switch tag.Type() {
	case dson.TypeString:
		start, end, marked, err := Str(b, at)
		if marked && !json.Valid(b[start:end]) {
			return 0, ErrNotJSON
		}
		return end, err
	case dson.TypeInt32, dson.TypeInt64:
		_, end, err = dson.Int(b, at, tag)
	case dson.TypeBool, dson.TypeNull:
		end = at
	case dson.TypeDateTime:
		_, end, err = dson.ReadDateTime(b, at, tag)
	case dson.TypeTimestamp:
		_, end, err = duration(b, at)
	case dson.TypeFloat, dson.TypeDouble:
		_, _, end, err = float(b, at, tag)
	case dson.TypeArray, dson.TypeObject:
		if at, end, err = dson.Contents(b, at, tag); err == nil {
			err = checkMembers(b[:end], at, tag, depth)
		}
	case dson.TypeBinary, dson.TypeHeader:
		return dson.Skip(b, at, tag)
	default:
		return 0, ErrNotJSON
	}
	return end, err
}

func checkMembers(b []byte, at int, container dson.Tag, depth int) (err error) {
	if depth <= 0 {
		return errTooDeep
	}
	for at < len(b) && err == nil {
		tag := dson.Tag(b[at])
		if at++; container == dson.TypeObject && tag != dson.TypeHeader {
			if _, at, _, err = Str(b, at); err != nil {
				break
			}
		}
		at, err = CheckValue(b, at, tag, depth-1)
	}
	if err == io.ErrUnexpectedEOF { //nolint:errorlint // Package dson returns it as it is.
		return fault.InContainer(err, fault.NoOffset)
	}
	return err
}
