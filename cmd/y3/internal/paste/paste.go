// Package paste reads bytes that were written out as text: in hex, as a hex dump, as a
// literal of a programming language, in decimal or in base64.
//
// Text that can be read in two ways gives a warning or an error, never a silent guess.
package paste

import (
	"errors"
	"strings"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// A Notation reads one way of writing bytes. A fault in the input is a
// [*textfile.Error], and so is each warning.
type Notation func(input []byte) (data []byte, warnings []*textfile.Error, err error)

// Hex reads hex digits, a hex dump, or a string with escapes such as Python's b'..'.
func Hex(input []byte) ([]byte, []*textfile.Error, error) {
	t := newText(input)
	data, err := t.anyHex()
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		if _, err := t.fresh().decimal(); err == nil {
			fault.Message += "; this looks like decimal numbers, so use -decimal in place of -hex"
		} else if t.looksLikeBase64() {
			fault.Message += "; if this is base64, use -base64 in place of -hex"
		}
	}
	return data, t.warnings, err
}

// Decimal reads a list of numbers from -128 to 255, such as [1 6 98] or [16, -56].
func Decimal(input []byte) ([]byte, []*textfile.Error, error) {
	t := newText(input)
	data, err := t.decimal()
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		if _, err := t.fresh().anyHex(); err == nil {
			fault.Message += "; if this is hex, use -hex in place of -decimal"
		} else if t.looksLikeBase64() {
			fault.Message += "; if this is base64, use -base64 in place of -decimal"
		}
	}
	return data, t.warnings, err
}

// Base64 reads base64 in the standard or the URL alphabet, with or without padding.
func Base64(input []byte) ([]byte, []*textfile.Error, error) {
	t := newText(input)
	data, err := t.base64()
	_, hexErr := t.fresh().anyHex()
	if fault, ok := errors.AsType[*textfile.Error](err); ok {
		if _, err := t.fresh().decimal(); err == nil {
			fault.Message += "; if these are decimal numbers, use -decimal in place of -base64"
		} else if hexErr == nil {
			fault.Message += "; if this is hex, use -hex in place of -base64"
		}
	} else if hexErr == nil && strings.ContainsAny(t.chars, decimalDigits) && !strings.ContainsAny(t.chars, `'"`) {
		t.warn(t.skipSpace(0), "this was read as base64, but it is also valid hex; if it is hex, use -hex")
	}
	return data, t.warnings, err
}

// anyHex tells the forms of hex apart, and reads the one that the text has.
func (t *text) anyHex() ([]byte, error) {
	if start, isBytes, ok := t.findLiteral(); ok && isBytes {
		return t.literal(start)
	} else if ok && strings.Contains(t.chars, `\`) {
		return t.literalOrDigits(start)
	}
	t.dropQuotes()
	if data, ok := t.rowsWithoutOffsets(); ok {
		return data, nil
	}
	if lines, ok := t.findDump(); ok {
		return t.dump(lines)
	}
	data, err := t.hexDigits()
	if err != nil {
		return nil, err
	}
	return data, t.checkOtherNotations(data)
}

// checkOtherNotations objects to text that gave data as hex, but may not be hex.
func (t *text) checkOtherNotations(data []byte) error {
	start := t.skipSpace(0)
	if len(data) == 0 && strings.ContainsAny(t.chars, decimalDigits) {
		t.warn(start, "the input has no bytes outside its comments")
	}
	if other, err := t.fresh().decimal(); err == nil && string(other) != string(data) {
		if minus := strings.IndexByte(t.withoutCode().chars, '-'); minus >= 0 {
			return t.errorf(minus, "hex has no negative numbers")
		}
		t.warn(start, "this was read as hex, but it is also a list of decimal numbers; if it is decimal, use -decimal")
	}
	// Most hex is also valid base64, but programs write hex in one case.
	if strings.ContainsAny(t.chars, "abcdef") && strings.ContainsAny(t.chars, "ABCDEF") && !strings.ContainsAny(t.chars, "xX-") && t.isBase64() {
		t.warn(start, "this was read as hex, but it is also valid base64; if it is base64, use -base64")
	}
	return nil
}
