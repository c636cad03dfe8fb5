package paste

import (
	"bytes"
	"iter"
	"strings"
	"unicode"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// A text is the input with one byte for each character, so that an index into it is
// also a place that an error can name.
type text struct {
	input []byte
	// chars has the ASCII twin of each full-width or typographic character, a space for
	// all white space but line ends, and notASCII for any other character.
	chars string
	// exact has notASCII for every character outside ASCII.
	exact    string
	warnings []*textfile.Error
}

const (
	notASCII      = 0x80
	decimalDigits = "0123456789"
)

// asciiTwins has the punctuation that input methods and word processors put in place of ASCII.
var asciiTwins = map[rune]byte{
	'【': '[', '】': ']', '〔': '[', '〕': ']', '〖': '[', '〗': ']', '、': ',', '､': ',',
	'“': '"', '”': '"', '「': '"', '」': '"', '‘': '\'', '’': '\'', '−': '-', '–': '-', '‐': '-', '‑': '-',
	textfile.ByteOrderMark: ' ', '\u200b': ' ',
}

func newText(input []byte) *text {
	var chars, exact strings.Builder
	for in := textfile.NewScanner(bytes.NewReader(input)); in.Peek() != textfile.EOF; {
		r := in.Next()
		chars.WriteByte(asciiTwin(r))
		if r < 0 || r > unicode.MaxASCII {
			r = notASCII
		}
		exact.WriteByte(byte(r))
	}
	t := &text{input: input, chars: chars.String(), exact: exact.String()}
	t.dropCodeFences()
	return t
}

func asciiTwin(r rune) byte {
	switch {
	case r != '\n' && unicode.IsSpace(r):
		return ' '
	case 0 <= r && r <= unicode.MaxASCII:
		return byte(r)
	case '！' <= r && r <= '～':
		return byte(r - '！' + '!')
	}
	if twin, ok := asciiTwins[r]; ok {
		return twin
	}
	return notASCII
}

// dropCodeFences blanks the lines that open and close a block of Markdown.
func (t *text) dropCodeFences() {
	if !strings.Contains(t.chars, "```") {
		return
	}
	chars := []byte(t.chars)
	for l := range t.lines() {
		language, isFence := strings.CutPrefix(t.of(l), "```")
		if isFence && strings.Trim(language, "abcdefghijklmnopqrstuvwxyz") == "" && (len(language) < 2 || !isHex(language)) {
			blank(chars[l.start:l.end])
		}
	}
	t.chars = string(chars)
}

// unquoted returns the text without the quotes of a JSON or Python string around it.
func (t *text) unquoted() span {
	all := span{start: t.skipSpace(0), end: len(strings.TrimRight(t.chars, " \n"))}
	if all.len() <= 0 {
		return span{}
	}
	quote := all.start
	if t.char(quote) == 'b' {
		quote++
	}
	last := len(strings.TrimSuffix(t.chars[:all.end], ",")) - 1
	if last > quote && strings.IndexByte("\"'`", t.char(quote)) >= 0 && t.char(last) == t.char(quote) {
		return span{start: quote + 1, end: last}
	}
	return all
}

// dropQuotes blanks the quotes around the whole text, so that its first line starts as the others do.
func (t *text) dropQuotes() {
	if body := t.unquoted(); body.start > t.skipSpace(0) {
		chars := []byte(t.chars)
		blank(chars[:body.start])
		blank(chars[body.end:])
		t.chars = string(chars)
	}
}

// blank overwrites characters with spaces, which keeps the places of all others.
func blank(chars []byte) {
	for i, c := range chars {
		if c != '\n' {
			chars[i] = ' '
		}
	}
}

// fresh returns the same text without warnings, for trying another reading.
func (t *text) fresh() *text { return &text{input: t.input, chars: t.chars, exact: t.exact} }

// A span is a part of a text.
type span struct{ start, end int }

func (s span) len() int          { return s.end - s.start }
func (t *text) of(s span) string { return t.chars[s.start:s.end] }

// lines yields the lines that are not blank, without the spaces around them.
func (t *text) lines() iter.Seq[span] {
	return func(yield func(span) bool) {
		for at := t.skipSpace(0); at < len(t.chars); {
			line, _, _ := strings.Cut(t.chars[at:], "\n")
			if !yield(span{start: at, end: at + len(strings.TrimRight(line, " "))}) {
				return
			}
			at = t.skipSpace(at + len(line))
		}
	}
}

// char returns the character at an index, or a line end beyond the last one.
func (t *text) char(at int) byte {
	if at >= len(t.chars) {
		return '\n'
	}
	return t.chars[at]
}

// skip returns the first index from at whose character is not in the set.
func (t *text) skip(at int, set string) int {
	for at < len(t.chars) && strings.IndexByte(set, t.chars[at]) >= 0 {
		at++
	}
	return at
}

func (t *text) skipSpace(at int) int { return t.skip(at, " \n") }

// scannerAt returns a Scanner of the input whose next character has the given index.
func (t *text) scannerAt(at int) *textfile.Scanner {
	in := textfile.NewScanner(bytes.NewReader(t.input))
	for range at {
		in.Next()
	}
	return in
}

func (t *text) errorf(at int, format string, args ...any) error {
	return t.scannerAt(at).Position().Errorf(format, args...)
}

func (t *text) unexpected(at int, want string) error { return t.scannerAt(at).Unexpected(want) }

// warn records a warning, unless the same one was given for an earlier place.
func (t *text) warn(at int, message string) {
	for _, earlier := range t.warnings {
		if earlier.Message == message {
			return
		}
	}
	t.warnings = append(t.warnings, t.scannerAt(at).Position().Errorf("%s", message))
}
