package dump

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/packable"
)

// Packable is the layout of Packable.
var Packable Format = func(base *printer) error {
	p := newPackablePrinter(base)
	if p.Stream {
		return eachMember(p.all(), p.frame)
	}
	return p.topLevel(p.all())
}

var errNullFrame = fmt.Errorf("%w: a null where a frame should start", wire.ErrMalformed)

type packablePrinter struct {
	*printer
	// The guesses are ordered from the strictest, because almost any bytes fit the layout
	// of a message, and so several guesses often fit.
	guesses, topLevelGuesses []guess
}

func newPackablePrinter(base *printer) *packablePrinter {
	p := &packablePrinter{printer: base}
	p.guesses = []guess{p.list("object list", objectElement), {name: "message", fits: p.isMessage, members: p.fields}, p.list("string list", stringElement)}
	p.topLevelGuesses = slices.Concat(p.guesses, []guess{p.list("number list", 4), p.list("number list", 8)})
	for _, key := range []element{stringElement, 4, 8} {
		for _, value := range []element{objectElement, stringElement, 4, 8, 1} {
			p.guesses = append(p.guesses, p.list("map", key, value))
		}
	}
	return p
}

func (p *packablePrinter) frame(parent span, at int) (next int, err error) {
	start, length, null, err := packable.ObjectLength(p.in, at)
	if null {
		err = errNullFrame
	}
	if err != nil {
		return 0, p.damaged(parent, at, err)
	}
	s, err := p.content(parent, at, start, uint64(length))
	if err != nil {
		return 0, err
	}
	return s.end, p.container(at, "frame", s, p.topLevel)
}

// topLevel prints a message, or a list with its count.
func (p *packablePrinter) topLevel(s span) error {
	for _, g := range p.topLevelGuesses {
		if s.start == s.end || !g.fits(s) {
			continue
		}
		if g.name == "message" {
			break
		}
		return p.container(s.start, g.name, s, g.members)
	}
	return p.fields(s)
}

func (p *packablePrinter) fields(s span) error { return eachMember(s, p.field) }

func (p *packablePrinter) field(parent span, at int) (next int, err error) {
	index, t, start := packable.ReadKey(p.in[:parent.end], at)
	if next = start + t.Width(); next > parent.end {
		return 0, p.damaged(parent, at, io.ErrUnexpectedEOF)
	}
	head, number := fmt.Sprint(index, ": ", t), packable.Number(p.in[start:next])
	switch {
	case t == packable.Zero:
		p.line(at, "%s", head)
	case t.IsNumber():
		p.line(at, "%s = %s", head, fixedReadings(number, t.Width()))
	default:
		s, err := p.content(parent, at, next, number)
		if err != nil {
			return 0, err
		}
		return s.end, p.payload(at, head, s, packableReadings, p.guesses...)
	}
	return next, nil
}

// isMessage reports whether s is fields as a writer makes them: with no index twice,
// and no number that should have been the type zero.
func (p *packablePrinter) isMessage(s span) bool {
	var seen [packable.MaxIndex + 1]bool
	for at := s.start; at < s.end; {
		index, t, start, end, err := packable.Field(p.in[:s.end], at)
		if err != nil {
			return s.missing > 0
		}
		if index > packable.MaxIndex || seen[index] || t != packable.Zero && t.IsNumber() && packable.Number(p.in[start:end]) == 0 {
			return false
		}
		seen[index], at = true, end
	}
	return true
}

// An element is a kind of list element. It is one of the constants below, or the width of a number.
type element int

const (
	stringElement element = -1 - iota
	objectElement
)

// read returns the content of the element at the given offset in parent. Only an object may be cut.
func (e element) read(in []byte, parent span, at int) (s span, null bool, err error) {
	b := in[:parent.end]
	switch e {
	case stringElement:
		s.start, s.end, null, err = packable.String(b, at)
	case objectElement:
		var length int
		s.start, length, null, err = packable.ObjectLength(b, at)
		s.end = s.start + min(length, len(b)-s.start)
		if s.missing = uint64(length - (s.end - s.start)); s.missing > parent.missing {
			err = io.ErrUnexpectedEOF
		}
	default:
		if s.start, s.end = at, at+int(e); s.end > len(b) {
			err = io.ErrUnexpectedEOF
		}
	}
	return s, null, err
}

// list returns the guess that a payload is a count of items, each of them one
// element or a key and a value.
func (p *packablePrinter) list(name string, item ...element) guess {
	roles := []string{""}
	if len(item) == 2 {
		roles = []string{" key", " value"}
	}
	members := func(s span) error {
		n, at, _ := packable.Varint(p.in[:s.end], s.start) // isList has accepted the count.
		for i := range n {
			for j, kind := range item {
				value, null, err := kind.read(p.in, s, at)
				if err != nil {
					return p.damaged(s, at, err)
				}
				if err := p.element(at, fmt.Sprintf("[%d]%s", i, roles[j]), kind, value, null); err != nil {
					return err
				}
				at = value.end
			}
		}
		return nil
	}
	return guess{name: name, fits: func(s span) bool { return p.isList(s, item) }, members: members}
}

func (p *packablePrinter) isList(s span, item []element) bool {
	n, at, err := packable.Varint(p.in[:s.end], s.start)
	if err != nil || n == 0 {
		return false
	}
	for i := range n {
		for _, kind := range item {
			value, _, err := kind.read(p.in, s, at)
			switch {
			case err != nil:
				return s.missing > 0 && i > 0 && (item[0] < 0 || kind < 0)
			case kind == objectElement && !p.isMessage(value),
				kind == stringElement && value.length() > 0 && !isText(p.bytes(value), false):
				return false
			}
			at = value.end
		}
	}
	return at == s.end
}

func (p *packablePrinter) element(at int, key string, kind element, s span, null bool) error {
	switch {
	case null:
		p.line(at, "%s null", key)
	case kind == objectElement:
		return p.container(at, key+" object", s, p.fields)
	case kind == stringElement:
		p.line(at, "%s string %v %q", key, s, p.bytes(s))
	default:
		p.line(at, "%s num%d = %s", key, 8*kind, fixedReadings(packable.Number(p.bytes(s)), int(kind)))
	}
	return nil
}

// packableReadings reads b as the kinds of list that are shown on one line.
func packableReadings(b []byte) []string {
	readings := fixedLists(b)
	for _, kind := range []packable.Compact{packable.Compact32, packable.Compact64, packable.CompactFloat64} {
		if reading, ok := compactReading(kind, b); ok && !slices.Contains(readings, reading) {
			readings = append(readings, reading)
		}
	}
	// Only their first byte marks lists of bools and enums, so any other reading is likelier.
	if len(readings) > 0 {
		return readings
	}
	name := "bools"
	packed, err := packable.Bools(b)
	if err != nil {
		name = "enums"
		packed, err = packable.Enums(b)
	}
	if err != nil || packed.Len() == 0 {
		return nil
	}
	values := make([]uint8, packed.Len())
	for i := range values {
		values[i] = packed.At(i)
	}
	return []string{fmt.Sprintf("%s %d", name, values)}
}

func compactReading(kind packable.Compact, b []byte) (reading string, ok bool) {
	codes, rest, err := kind.Read(b)
	if err != nil || codes.Len() == 0 {
		return "", false
	}
	values := make([]string, codes.Len())
	for i := range values {
		width := kind.Width(codes.At(i))
		v := kind.Value(rest[:width])
		switch rest = rest[width:]; kind {
		case packable.Compact32:
			values[i] = strconv.Itoa(int(int32(v)))
		case packable.Compact64:
			values[i] = strconv.FormatInt(int64(v), 10)
		default:
			if !isLikelyFloat(math.Float64frombits(v)) {
				return "", false
			}
			values[i] = spell.Float(math.Float64frombits(v), 64)
		}
	}
	return fmt.Sprint("compact ", values), true
}
