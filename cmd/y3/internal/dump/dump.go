// Package dump prints encoded bytes as a tree, without a Go type. The layouts come
// from the wire packages; each format's file only decides what to say about them.
//
// Time and output are linear in the input, however it is nested.
package dump

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/y3/y3/wire"
)

// Options says how the bytes were written.
type Options struct {
	Stream  bool // An Encoder wrote the bytes.
	Message bool // Each message starts with a number, which only Elastic has.
}

// A Format prints the bytes of one codec.
type Format func(*printer) error

// An Error says where the input is damaged.
type Error struct {
	Offset int
	Err    error
}

func (e *Error) Error() string { return fmt.Sprintf("offset %d: %v", e.Offset, e.Err) }
func (e *Error) Unwrap() error { return e.Err }

// Print writes data to w as far as it can be read, and then returns an [*Error] if
// that is not all of it. The errors of w are left for its Flush.
func (f Format) Print(w *bufio.Writer, data []byte, opts Options) error {
	return f(&printer{Options: opts, out: w, in: data, offsetWidth: len(strconv.Itoa(len(data)))})
}

// Check returns the error that Print would, in much less time.
func (f Format) Check(data []byte, opts Options) error {
	return f(&printer{Options: opts, in: data})
}

const (
	// maxDepth has room for the 10,000 levels that the codecs write by default. A map
	// takes two levels here, and a frame takes one more.
	maxDepth = 20_010
	// maxIndent is the depth from which a number stands in for more indentation.
	maxIndent = 40
)

var errDepth = fmt.Errorf("%w: values are nested more than %d deep", wire.ErrLimit, maxDepth)

type printer struct {
	Options
	out         *bufio.Writer // It is nil if the input is only checked.
	in          []byte
	offsetWidth int
	depth       int
	// isShowingText is set while bytes that were shown as text are also shown as a message.
	isShowingText bool
}

// noOffset marks a line that continues the one above it.
const noOffset = -1

func (p *printer) line(at int, format string, args ...any) {
	if p.out == nil {
		return
	}
	offset := ""
	if at != noOffset {
		offset = strconv.Itoa(at)
	}
	fmt.Fprintf(p.out, "%*s  %*s", p.offsetWidth, offset, 2*min(p.depth, maxIndent), "")
	if p.depth > maxIndent {
		fmt.Fprintf(p.out, "[depth %d] ", p.depth)
	}
	fmt.Fprintf(p.out, format, args...)
	fmt.Fprintln(p.out)
}

// indented prints the members of the value at the given offset.
func (p *printer) indented(at int, members func() error) error {
	if p.depth >= maxDepth {
		return &Error{Offset: at, Err: errDepth}
	}
	p.depth++
	err := members()
	p.depth--
	return err
}

// A span is the content of a value, p.in[start:end].
type span struct {
	start, end int
	// missing counts the bytes that the value claims beyond the end of the input.
	missing uint64
	// isWholeInput marks the whole input, in which a value may claim any length.
	isWholeInput bool
}

func (p *printer) all() span           { return span{end: len(p.in), isWholeInput: true} }
func (p *printer) bytes(s span) []byte { return p.in[s.start:s.end] }

// content returns the span of the value at the given offset in parent. If the input
// ends inside it, the span is what there is, so that it can still be shown.
func (p *printer) content(parent span, at, start int, length uint64) (span, error) {
	switch left := uint64(parent.end - start); {
	case length <= left:
		return span{start: start, end: start + int(length)}, nil
	case parent.isWholeInput || length-left <= parent.missing:
		return span{start: start, end: parent.end, missing: length - left}, nil
	default:
		return span{}, p.damaged(parent, at, fmt.Errorf("%w: a value of %s runs past the end of its parent", wire.ErrMalformed, count(length, "byte")))
	}
}

func (s span) length() uint64 { return uint64(s.end-s.start) + s.missing }

// String returns the length that the value claims.
func (s span) String() string {
	if s.missing > 0 {
		return fmt.Sprintf("(%s, %d missing)", count(s.length(), "byte"), s.missing)
	}
	return "(" + count(s.length(), "byte") + ")"
}

// checkComplete returns the error for a value that is cut short, unless one of its members
// has a more exact one.
func (s span) checkComplete(at int, ofMembers error) error {
	if ofMembers != nil || s.missing == 0 {
		return ofMembers
	}
	return &Error{Offset: at, Err: fmt.Errorf("%w: the input ends after %d of this value's %s", io.ErrUnexpectedEOF, s.end-s.start, count(s.length(), "byte"))}
}

// damaged shows the first bytes of the value at an offset in parent, and returns the
// error for what a wire package found in it.
func (p *printer) damaged(parent span, at int, err error) error {
	if rest := p.in[at:]; len(rest) > 0 {
		rest = rest[:min(len(rest), bytesPerRow)]
		p.line(at, "unreadable: % x |%s|", rest, printableASCII(rest))
	}
	switch {
	case !errors.Is(err, io.ErrUnexpectedEOF):
	case parent.isWholeInput || parent.missing > 0:
		err = fmt.Errorf("%w: the input ends inside this value", io.ErrUnexpectedEOF)
	default:
		err = fmt.Errorf("%w: a value runs past the end of its parent", wire.ErrMalformed)
	}
	return &Error{Offset: at, Err: err}
}

// checkEnd checks that the only value, which ends at end, is all of the input.
func (p *printer) checkEnd(end int, err error) error {
	if err != nil || end == len(p.in) {
		return err
	}
	return p.damaged(p.all(), end, fmt.Errorf("%w: more input after the value", wire.ErrMalformed))
}

// eachMember calls member for each value in s. That returns the offset of the next value.
func eachMember(s span, member func(parent span, at int) (next int, err error)) (err error) {
	for at := s.start; at < s.end && err == nil; {
		at, err = member(s, at)
	}
	return err
}

// container prints a line for a value, and its members below it.
func (p *printer) container(at int, head string, s span, members func(span) error) error {
	p.line(at, "%s %v", head, s)
	return s.checkComplete(at, p.indented(at, func() error { return members(s) }))
}

func count[N int | uint64](n N, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	if stem, ok := strings.CutSuffix(noun, "y"); ok {
		noun = stem + "ie"
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
