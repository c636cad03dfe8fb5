package idl

import (
	"cmp"
	"strconv"
	"strings"
	"unicode"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// maxName bounds a name, in bytes. The output repeats names, so without a bound it
// could be quadratic in the schema.
const maxName = 1000

type lexemeKind uint8

const (
	endKind lexemeKind = iota
	nameKind
	numberKind
	symbolKind
)

type lexeme struct {
	textfile.Position
	kind lexemeKind
	text string
	doc  []string // These are the comment lines right above it, and after it on its line.
}

// String returns the lexeme as an error message quotes it.
func (l lexeme) String() string {
	if l.kind == endKind {
		return "the end of the input"
	}
	return strconv.Quote(l.text)
}

type comment struct {
	firstLine, lastLine int
	lines               []string
}

// A lexer splits a schema as far as the parser asks. An error ends its input.
type lexer struct {
	*textfile.Scanner
	lexemes  []lexeme  // These have been read, but the parser has not taken them.
	comments []comment // These came after the last lexeme.
	header   []string  // These comments come first in the file, and belong to no lexeme.
	err      error
}

// peek returns the lexeme with the given index among those not yet taken. It reads one
// more, because only the next lexeme decides which of the two a comment belongs to.
func (l *lexer) peek(index int) lexeme {
	for n := len(l.lexemes); n < index+2 && (n == 0 || l.lexemes[n-1].kind != endKind); n = len(l.lexemes) {
		switch c := l.Peek(); {
		case l.err != nil || c == textfile.EOF:
			l.err = cmp.Or(l.err, l.Err())
			l.add(lexeme{Position: l.Position()})
		case unicode.IsSpace(c) || c == textfile.ByteOrderMark:
			l.Next()
		case c == '/':
			l.err = l.comment()
		case isNamePart(c):
			l.err = l.word()
		default:
			l.err = l.symbol()
		}
	}
	return l.lexemes[min(index, len(l.lexemes)-1)]
}

func isNamePart(c rune) bool { return c == '_' || unicode.IsLetter(c) || unicode.IsDigit(c) }

func (l *lexer) word() error {
	word := lexeme{Position: l.Position(), kind: nameKind}
	if unicode.IsDigit(l.Peek()) {
		word.kind = numberKind
	}
	var text strings.Builder
	for isNamePart(l.Peek()) {
		if text.WriteRune(l.Next()); text.Len() > maxName {
			return word.Errorf("a name or number of more than %d bytes", maxName)
		}
	}
	if l.Peek() == textfile.Invalid {
		return l.Unexpected("the rest of the name")
	}
	word.text = text.String()
	l.add(word)
	return nil
}

func (l *lexer) symbol() error {
	at, c := l.Position(), l.Peek()
	if c == textfile.Invalid || !strings.ContainsRune("{}<>[]=,;.-:：", c) {
		return l.Unexpected("a name, a number or one of { } < > [[ ]] = , ; . - :")
	}
	text := string(l.Next())
	switch c {
	case '：':
		text = ":"
	case '[', ']':
		if !l.Accept(c) {
			return at.Errorf("a single %q; properties go in double brackets, as in [[optional]]", c)
		}
		text += text
	}
	l.add(lexeme{Position: at, kind: symbolKind, text: text})
	return nil
}

func (l *lexer) comment() error {
	at := l.Position()
	l.Next()
	var text strings.Builder // It writes U+FFFD for an invalid character.
	switch {
	case l.Accept('/'):
		for l.Accept('/') {
		}
		for l.Peek() != '\n' && l.Peek() != textfile.EOF {
			text.WriteRune(l.Next())
		}
		l.comments = append(l.comments, comment{firstLine: at.Line, lastLine: at.Line, lines: []string{text.String()}})
	case l.Accept('*'):
		for c := l.Next(); c != '*' || !l.Accept('/'); c = l.Next() {
			if c == textfile.EOF && l.Err() != nil {
				return l.Err()
			}
			if c == textfile.EOF {
				return at.Errorf("this comment is never closed with */")
			}
			text.WriteRune(c)
		}
		l.comments = append(l.comments, comment{firstLine: at.Line, lastLine: l.Position().Line, lines: blockLines(text.String())})
	default:
		return l.Unexpected("// or /* to start a comment")
	}
	return nil
}

// blockLines returns the lines of a /* */ comment without their margin of stars.
func blockLines(text string) (lines []string) {
	for line := range strings.SplitSeq(strings.TrimSpace(strings.Trim(text, "*")), "\n") {
		lines = append(lines, strings.TrimPrefix(strings.TrimSpace(line), "*"))
	}
	return lines
}

// add appends next. Each comment before it goes to the previous lexeme, to next, or to
// the header, or is dropped.
func (l *lexer) add(next lexeme) {
	comments := l.comments
	l.comments = nil
	isEnd := next.kind == endKind
	if len(l.lexemes) > 0 {
		last := &l.lexemes[len(l.lexemes)-1]
		for len(comments) > 0 && comments[0].firstLine == last.Line && (comments[0].lastLine < next.Line || isEnd) {
			last.doc, comments = append(last.doc, comments[0].lines...), comments[1:]
		}
	}
	firstOfNext := len(comments)
	for line := next.Line; !isEnd && firstOfNext > 0 && comments[firstOfNext-1].lastLine >= line-1; line = comments[firstOfNext].firstLine {
		firstOfNext--
	}
	for i, c := range comments {
		switch {
		case i >= firstOfNext:
			next.doc = append(next.doc, c.lines...)
		case len(l.lexemes) > 0:
		case i > 0 && c.firstLine > comments[i-1].lastLine+1:
			l.header = append(append(l.header, ""), c.lines...)
		default:
			l.header = append(l.header, c.lines...)
		}
	}
	l.lexemes = append(l.lexemes, next)
}
