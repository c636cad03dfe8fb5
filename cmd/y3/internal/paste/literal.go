package paste

import (
	"regexp"
	"strconv"
	"strings"
)

// literalStart matches what may come before the first quote of a string. Its group is
// the string's prefix.
var literalStart = regexp.MustCompile(`^\s*(?:[A-Za-z_][\w *:\[\]]*=\s*)?(?:(?:bytearray|bytes|\[\]byte)?\(\s*)?([bB]?)['"]`)

// findLiteral returns where the text's first string starts, and whether that has
// Python's prefix b.
func (t *text) findLiteral() (start int, isBytes, ok bool) {
	match := literalStart.FindStringSubmatchIndex(t.chars)
	if match == nil {
		return 0, false, false
	}
	return match[2], match[3] > match[2], true
}

// quotedDigits matches hex in quotes whose other characters are not data: one \x before
// all digits, as PostgreSQL has it, or a separator after each byte.
var quotedDigits = regexp.MustCompile(`^['"]\\x[[:xdigit:]]+(?:[\s,;:-]+\\x[[:xdigit:]]+)*['"][\s;,)]*$`)

// literalOrDigits reads a string that has escapes and no prefix. In "\x01ab", the ab may
// be one byte in hex or two letters.
func (t *text) literalOrDigits(start int) ([]byte, error) {
	asLiteral, literalErr := t.literal(start)
	asDigits, digitsErr := t.hexDigits()
	switch {
	case digitsErr != nil:
		return asLiteral, literalErr
	case literalErr != nil || string(asLiteral) == string(asDigits):
		return asDigits, nil
	case quotedDigits.MatchString(t.chars[start:]):
		t.warn(start, "only the hex digits of this string were read; if each character outside an escape is a byte, put b before the quote")
		return asDigits, nil
	}
	t.warn(start, "each character outside an escape was read as a byte; if only the hex digits are data, remove the quotes")
	return asLiteral, nil
}

// literal reads strings that follow one another, which Python and C join.
func (t *text) literal(at int) (data []byte, err error) {
	for {
		isBytes := t.char(at)|0x20 == 'b'
		if isBytes {
			at++
		}
		if t.char(at) != '"' && t.char(at) != '\'' {
			return nil, t.unexpected(at, "a quote")
		}
		if data, at, err = t.appendString(data, at, isBytes); err != nil {
			return nil, err
		}
		if t.skip(at, " \n);,") == len(t.chars) {
			return data, nil
		}
		at = t.skip(at, " \n\\+")
	}
}

// appendString reads the string whose opening quote is at the given index.
func (t *text) appendString(data []byte, open int, isBytes bool) (_ []byte, next int, err error) {
	for at := open + 1; ; {
		switch c := t.char(at); {
		case c == '\n':
			return nil, 0, t.unexpected(at, "the quote that closes the string")
		case c == t.char(open) && (t.exact[at] == t.exact[open] || t.skip(at+1, " \n);,") == len(t.chars)):
			return data, at + 1, nil
		case c == '\\' && t.char(at+1) == '\n' && at+1 < len(t.chars): // The string goes on in the next line.
			at += 2
		case c == '\\':
			if c, at, err = t.escape(at, isBytes); err != nil {
				return nil, 0, err
			}
			data = append(data, c)
		case t.exact[at] == notASCII:
			return nil, 0, t.unexpected(at, `an ASCII character or an escape such as \xe9`)
		default:
			data, at = append(data, t.exact[at]), at+1
		}
	}
}

// These are the letters of the short escapes, and the bytes that they stand for.
const escapeLetters, escapedBytes = `abfnrtv\'"`, "\a\b\f\n\r\t\v\\'\""

// escape reads the escape whose backslash is at the given index.
func (t *text) escape(start int, isBytes bool) (c byte, next int, err error) {
	at := start + 1
	if i := strings.IndexByte(escapeLetters, t.char(at)); i >= 0 {
		return escapedBytes[i], at + 1, nil
	}
	if t.char(at) == 'x' {
		at++
		end := at
		for end < at+2 && isHex(string(t.char(end))) {
			end++
		}
		if end == at || isBytes && end < at+2 { // C allows one digit, and Python does not.
			return 0, 0, t.unexpected(end, "a hex digit")
		}
		n, _ := strconv.ParseUint(t.chars[at:end], 16, 8) // The digits were checked above.
		return byte(n), end, nil
	}
	end := at
	for end < at+3 && '0' <= t.char(end) && t.char(end) <= '7' {
		end++
	}
	if end == at {
		return 0, 0, t.unexpected(at, `x, an octal digit or one of a b f n r t v \ ' " after the backslash`)
	}
	n, err := strconv.ParseUint(t.chars[at:end], 8, 8)
	if err != nil {
		return 0, 0, t.errorf(start, `%s is not a byte, which is at most \377`, t.chars[start:end])
	}
	return byte(n), end, nil
}
