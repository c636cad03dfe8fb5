package main

import (
	"encoding/hex"
	"io"
	"strings"
	"unicode"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// hexSeparators may stand between bytes, as may white space.
const hexSeparators = ",，;:-[]{}()\"'\uFEFF"

// readHex reads hex as people paste it.
func readHex(r io.Reader) (data []byte, err error) {
	for in := textfile.NewScanner(r); err == nil; {
		switch c := in.Peek(); {
		case c == textfile.EOF:
			return data, in.Err()
		case unicode.IsSpace(c) || strings.ContainsRune(hexSeparators, c):
			in.Next()
		default:
			data, err = appendHexGroup(data, in)
		}
	}
	return data, err
}

// appendHexGroup reads a run of digits, or the word in []byte{0x1}, as Go's %#v prints
// it. After 0x or \x, a single digit is a byte. Any other odd number of them would
// have to be guessed at.
func appendHexGroup(data []byte, in *textfile.Scanner) ([]byte, error) {
	at := in.Position()
	prefixed := in.Accept('\\')
	if prefixed && !in.Accept('x') {
		return data, in.Unexpected(`x after \`)
	}
	var digits []byte
	for {
		for unicode.Is(unicode.ASCII_Hex_Digit, in.Peek()) {
			digits = append(digits, byte(in.Next()))
		}
		if string(digits) == "b" && !prefixed && in.Accept('y') {
			return data, skipRest(in, "te", "[]byte")
		}
		digitsBefore, endsInZero := strings.CutSuffix(string(digits), "0")
		another := endsInZero && unicode.ToLower(in.Peek()) == 'x'
		if another {
			digits = []byte(digitsBefore)
		}
		switch c := in.Peek(); {
		case len(digits) == 0 && (prefixed || !another), !another && (c == textfile.Invalid || unicode.IsLetter(c)):
			return data, in.Unexpected("a hex digit")
		case len(digits) > 2 && c == ':':
			return data, at.Errorf("this looks like an offset; paste only the bytes, as xxd -p prints them")
		case len(digits) == 1 && prefixed:
			digits = []byte{'0', digits[0]}
		case len(digits)%2 == 1:
			return data, at.Errorf("an odd number of hex digits; a byte takes two")
		}
		data, _ = hex.AppendDecode(data, digits) // they were checked above
		if !another {
			return data, nil
		}
		in.Next()
		digits, prefixed = digits[:0], true
	}
}

// skipRest moves past the rest of a word that has begun.
func skipRest(in *textfile.Scanner, rest, word string) error {
	for _, c := range rest {
		if !in.Accept(c) {
			return in.Unexpected("the rest of " + word)
		}
	}
	return nil
}
