package jsontext

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// This file spells strings and numbers as encoding/json does. An UnmarshalJSON method can
// see the difference between two spellings, so the tests compare them byte for byte.

// AppendFloat appends a finite float of 32 or 64 bits.
func AppendFloat(dst []byte, v float64, bits int) []byte {
	low, high := 1e-6, 1e21
	if bits == 32 {
		low, high = float64(float32(low)), float64(float32(high))
	}
	if size := math.Abs(v); size == 0 || low <= size && size < high {
		return strconv.AppendFloat(dst, v, 'f', -1, bits)
	}
	dst = strconv.AppendFloat(dst, v, 'e', -1, bits)
	if last := len(dst) - 1; last >= 3 && string(dst[last-3:last]) == "e-0" {
		return append(dst[:last-1], dst[last])
	}
	return dst
}

// IsNumber reports whether text is one JSON number, with no white space.
func IsNumber(text []byte) bool {
	isDigit := func(c byte) bool { return '0' <= c && c <= '9' }
	return len(text) > 0 && (text[0] == '-' || isDigit(text[0])) && isDigit(text[len(text)-1]) && json.Valid(text)
}

// escapes has the spelling of each ASCII character that may need one.
var escapes = func() (table [utf8.RuneSelf]string) {
	for c := range table {
		if quoted, _ := json.Marshal(string(rune(c))); len(quoted) > len(`"c"`) {
			table[c] = string(quoted[1 : len(quoted)-1])
		}
	}
	return table
}()

// AppendString appends s in quotes.
func AppendString(dst, s []byte, escapeHTML bool) []byte {
	dst = append(dst, '"')
	copied := 0
	for at := 0; at < len(s); {
		escape, size := "", 1
		switch c := s[at]; {
		case c >= utf8.RuneSelf:
			escape, size = escapeRune(s[at:])
		case escapeHTML || c != '<' && c != '>' && c != '&':
			escape = escapes[c]
		}
		if escape != "" {
			dst, copied = append(append(dst, s[copied:at]...), escape...), at+size
		}
		at += size
	}
	return append(append(dst, s[copied:]...), '"')
}

func escapeRune(s []byte) (escape string, size int) {
	switch r, size := utf8.DecodeRune(s); {
	case size == 1:
		return `\ufffd`, size
	case r == '\u2028':
		return `\u2028`, size
	case r == '\u2029':
		return `\u2029`, size
	default:
		return "", size
	}
}

// Repair returns s with U+FFFD in place of each byte that is not part of valid UTF-8.
func Repair(s []byte) string {
	if utf8.Valid(s) {
		return string(s)
	}
	var repaired strings.Builder
	for _, r := range string(s) {
		repaired.WriteRune(r)
	}
	return repaired.String()
}
