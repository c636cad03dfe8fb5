// Package textfile reads text as people save it: in UTF-8, UTF-16 or UTF-32, with
// or without a byte order mark, and with any system's line ends.
package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Invalid stands for bytes that are no character in the file's encoding.
const Invalid rune = -1

// EOF stands for the end of the text.
const EOF rune = -2

// A Position is a place in a text. Both numbers count from 1, and Column counts characters.
type Position struct{ Line, Column int }

// An Error is a fault in a text.
type Error struct {
	Position
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("%d:%d: %s", e.Line, e.Column, e.Message) }

// Errorf returns an [*Error] at p.
func (p Position) Errorf(format string, args ...any) *Error {
	return &Error{Position: p, Message: fmt.Sprintf(format, args...)}
}

// A Scanner yields the characters of a text, with "\n" for every kind of line end.
// It waits for no byte beyond the character it is asked for, except at the start,
// where it takes two to tell the encoding.
type Scanner struct {
	in       *bufio.Reader
	encoding *encoding // It is nil until the first character is read.
	position Position
	peeked   bool
	next     rune
	afterCR  bool
	err      error
}

type encoding struct {
	name  string
	width int // It is the number of bytes in a code unit.
	order binary.ByteOrder
}

var (
	utf8Text = &encoding{name: "UTF-8", width: 1}
	utf16LE  = &encoding{name: "UTF-16", width: 2, order: binary.LittleEndian}
	utf16BE  = &encoding{name: "UTF-16", width: 2, order: binary.BigEndian}
	utf32LE  = &encoding{name: "UTF-32", width: 4, order: binary.LittleEndian}
	utf32BE  = &encoding{name: "UTF-32", width: 4, order: binary.BigEndian}
)

// ByteOrderMark is dropped from the start of a text. Files that were joined have
// one further in.
const ByteOrderMark = '\uFEFF'

// NewScanner returns a Scanner that reads from r.
func NewScanner(r io.Reader) *Scanner {
	return &Scanner{in: bufio.NewReader(r), position: Position{Line: 1, Column: 1}}
}

// Position returns the place of the character that Peek returns.
func (s *Scanner) Position() Position { return s.position }

// Err returns the reader's error, if that is what ended the text.
func (s *Scanner) Err() error {
	if errors.Is(s.err, io.EOF) {
		return nil
	}
	return s.err
}

// Peek returns the next character, [Invalid] or [EOF].
func (s *Scanner) Peek() rune {
	if !s.peeked {
		s.next, s.peeked = s.read(), true
	}
	return s.next
}

// Next is like Peek, and moves past the character.
func (s *Scanner) Next() rune {
	r := s.Peek()
	switch r {
	case EOF:
		return r
	case '\n':
		s.position = Position{Line: s.position.Line + 1, Column: 1}
	default:
		s.position.Column++
	}
	s.peeked = false
	return r
}

// Accept moves past the next character if it is r.
func (s *Scanner) Accept(r rune) bool { return s.Peek() == r && s.Next() == r }

// Unexpected returns the error for the next character, where want should be. If
// the cause is the reader or the encoding, it says that instead.
func (s *Scanner) Unexpected(want string) error {
	switch r := s.Peek(); {
	case r == EOF && s.Err() != nil:
		return s.Err()
	case r == EOF:
		return s.position.Errorf("expected %s, found the end of the input", want)
	case s.encoding != utf8Text && r == Invalid:
		return s.position.Errorf("the encoding is not valid %s; if this is text, save the file as UTF-8", s.encoding.name)
	case r == Invalid || r >= utf8.RuneSelf && s.restOfLineIsInvalid():
		return s.position.Errorf("the encoding is not UTF-8, but perhaps a legacy code page such as GBK or Windows-1252; save the file as UTF-8")
	default:
		return s.position.Errorf("expected %s, found %q", want, r)
	}
}

// restOfLineIsInvalid reports whether the rest of the line shows that a character is
// valid UTF-8 only by chance, as many of a double-byte code page are.
func (s *Scanner) restOfLineIsInvalid() bool {
	buffered, _ := s.in.Peek(s.in.Buffered())
	line, _, _ := bytes.Cut(buffered, []byte("\n"))
	for s.encoding == utf8Text && utf8.FullRune(line) {
		r, size := utf8.DecodeRune(line)
		if r == utf8.RuneError && size == 1 {
			return true
		}
		line = line[size:]
	}
	return false
}

func (s *Scanner) read() rune {
	first := s.encoding == nil
	if first {
		s.encoding = s.detect()
	}
	r := s.decode()
	if first && r == ByteOrderMark || s.afterCR && r == '\n' {
		r = s.decode()
	}
	if s.afterCR = r == '\r'; s.afterCR {
		return '\n'
	}
	return r
}

// detect tells the encoding by the byte order mark, or else by the zero bytes of a first
// character that is ASCII, as it is in every syntax read here.
func (s *Scanner) detect() *encoding {
	head := s.peek(2)
	switch {
	case len(head) < 2:
		return utf8Text
	case head[0] == 0 && head[1] == 0:
		return utf32BE
	case head[0] == 0 || head[0] == 0xfe && head[1] == 0xff:
		return utf16BE
	case head[1] != 0 && (head[0] != 0xff || head[1] != 0xfe):
		return utf8Text
	}
	if head = s.peek(4); len(head) == 4 && head[2] == 0 && head[3] == 0 {
		return utf32LE
	}
	return utf16LE
}

// peek returns up to n bytes, and never reads again after an error.
func (s *Scanner) peek(n int) (b []byte) {
	if s.err != nil {
		b, _ = s.in.Peek(min(n, s.in.Buffered()))
		return b
	}
	b, s.err = s.in.Peek(n)
	return b
}

func (s *Scanner) decode() rune {
	for need := 1; ; need++ {
		b := s.peek(need)
		r, size := s.encoding.decode(b)
		switch {
		case size > 0:
			_, _ = s.in.Discard(size) // It cannot fail, because the bytes are buffered.
			return r
		case len(b) == need:
		case len(b) == 0 || s.Err() != nil:
			return EOF
		default:
			_, _ = s.in.Discard(len(b))
			return Invalid
		}
	}
}

// decode returns the first character of b, or a size of 0 if b holds only part of it.
func (e *encoding) decode(b []byte) (r rune, size int) {
	switch {
	case len(b) < e.width || e.width == 1 && !utf8.FullRune(b):
		return 0, 0
	case e.width == 1:
		if r, size = utf8.DecodeRune(b); r == utf8.RuneError && size == 1 {
			r = Invalid
		}
		return r, size
	case e.width == 4:
		r = rune(e.order.Uint32(b))
	default:
		r = rune(e.order.Uint16(b))
		if utf16.IsSurrogate(r) && len(b) < 4 {
			return 0, 0
		}
		if utf16.IsSurrogate(r) {
			if pair := utf16.DecodeRune(r, rune(e.order.Uint16(b[2:]))); pair != utf8.RuneError {
				return pair, 4
			}
		}
	}
	if !utf8.ValidRune(r) {
		r = Invalid
	}
	return r, e.width
}

// StartsAsText reports whether the first characters of b are valid, and none is a control
// character other than white space.
func StartsAsText(b []byte) bool {
	const sample = 256
	in := NewScanner(bytes.NewReader(b))
	for range sample {
		if r := in.Next(); r == Invalid || unicode.IsControl(r) && !unicode.IsSpace(r) {
			return false
		}
	}
	return true
}
