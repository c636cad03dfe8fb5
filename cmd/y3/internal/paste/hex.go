package paste

import (
	"encoding/hex"
	"strings"
)

const (
	hexDigits = decimalDigits + "abcdefABCDEF"
	// hexSeparators may stand between bytes.
	hexSeparators = " \n,;:-[]{}()\"'`"
)

func isHex(s string) bool { return strings.Trim(s, hexDigits) == "" }

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }

// hexDigits reads text in which every hex digit, outside of code, is data.
func (t *text) hexDigits() (data []byte, err error) {
	l := t.withoutCode()
	for at := l.skip(0, hexSeparators); at < len(l.chars); at = l.skip(at, hexSeparators) {
		switch {
		case l.char(at) == '\\' && l.char(l.skip(at+1, " ")) == '\n': // The line goes on in the next.
			at++
		case l.char(at) == '*' && l.char(l.skip(at+1, " ")) == '\n':
			return nil, t.errorf(at, "a * stands for repeated lines, and without offsets their number is unknown; dump the bytes again with -v")
		default:
			if data, at, err = l.appendHexGroup(data, at); err != nil {
				return nil, err
			}
		}
	}
	return data, t.checkLength(l, len(data))
}

// appendHexGroup reads one run of digits. After 0x or \x, a single digit is a byte. Any
// other odd number of digits would have to be guessed at.
func (t *text) appendHexGroup(data []byte, start int) (_ []byte, next int, err error) {
	at := start
	if t.char(at) == '\\' && t.char(at+1) != 'x' {
		return nil, 0, t.unexpected(at+1, `x after \`)
	}
	hasPrefix := t.char(at) == '\\' || t.hasHexPrefix(at)
	if hasPrefix {
		at += 2
	}
	end := t.skip(at, hexDigits)
	if end > at && t.hasHexPrefix(end-1) { // The last 0 belongs to the next group, as in 0x010x02.
		end--
	}
	digits := t.chars[at:end]
	switch c := t.char(end); {
	case digits == "" || isLetter(c) || c == notASCII:
		return nil, 0, t.unexpected(end, "a hex digit")
	case len(digits) > 2 && c == ':':
		return nil, 0, t.errorf(start, "this looks like an offset, but the text is not a dump with an offset at the start of each line")
	case len(digits) == 1 && hasPrefix:
		digits = "0" + digits
	case len(digits)%2 == 1:
		return nil, 0, t.errorf(start, "an odd number of hex digits; a byte takes two")
	}
	return appendHex(data, digits), end, nil
}

func (t *text) hasHexPrefix(at int) bool { return t.char(at) == '0' && t.char(at+1)|0x20 == 'x' }

// appendHex decodes digits that the caller has checked.
func appendHex(data []byte, digits string) []byte {
	data, _ = hex.AppendDecode(data, []byte(digits))
	return data
}
