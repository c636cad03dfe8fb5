package dump

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/y3/y3/cmd/y3/internal/spell"
)

const (
	// bytesPerRow is how many bytes are shown in hex on one line.
	bytesPerRow = 16
	// textSample is how much of a value decides whether it is text. Looking at all of
	// it would take quadratic time in nested values.
	textSample = 256
	// layoutCharacters are the control characters that ordinary text has, including the escape for colours.
	layoutCharacters = "\t\n\r\x1b"
)

// A guess is a way to read a payload as values of its own.
type guess struct {
	name string // The dump prints it, as in "message:".
	// fits reports whether members will find no fault other than the end of the input. To
	// keep the time linear, it does not look into nested payloads, which get guesses of their own.
	fits    func(span) bool
	members func(span) error
}

// payload prints bytes whose meaning the format does not record: as text, by the
// first guess that fits, or else in hex and with what readings makes of them.
func (p *printer) payload(at int, head string, s span, readings func([]byte) []string, guesses ...guess) error {
	if p.out == nil { // A guess that does not fit is no fault.
		return s.checkComplete(at, nil)
	}
	b, cut := p.bytes(s), s.missing > 0
	head = fmt.Sprint(head, " ", s)
	text := isText(b, cut)
	if len(b) > 0 && p.depth < maxDepth-1 && (!text || !p.isShowingText && !cut) {
		if i := slices.IndexFunc(guesses, func(g guess) bool { return g.fits(s) }); i >= 0 {
			return p.guessed(at, head, s, guesses[i], text)
		}
	}
	switch {
	case text && len(b) == 1 && readings != nil && !cut: // A single byte is often not text.
		p.line(at, "%s %q%s", head, b, strings.Replace(joinReadings(readings(b)), " =", ", or", 1))
	case isText(bytes.TrimLeft(b, layoutCharacters), cut):
		p.line(at, "%s %q", head, b)
	case readings != nil && len(b) > 0 && !cut:
		p.hex(at, head, s, readings(b))
	default:
		p.hex(at, head, s, nil)
	}
	return s.checkComplete(at, nil)
}

// guessed prints a payload as members, and as text too if it is that.
func (p *printer) guessed(at int, head string, s span, g guess, text bool) error {
	switch b := p.bytes(s); {
	case text:
		p.line(at, "%s %q, or %s:", head, b, g.name)
		p.isShowingText = true
		defer func() { p.isShowingText = false }()
	case len(b) <= bytesPerRow:
		p.line(at, "%s % x = %s:", head, b, g.name)
	default:
		p.line(at, "%s %s:", head, g.name)
	}
	err := p.indented(at, func() error { return g.members(s) })
	if s.missing > 0 && !errors.Is(err, io.ErrUnexpectedEOF) {
		err = nil // The guess was wrong, so the only fault is that the input ends early.
	}
	return s.checkComplete(at, err)
}

// hex prints a few bytes on the line of their value, and more in rows below it.
func (p *printer) hex(at int, head string, s span, readings []string) {
	if s.end-s.start <= bytesPerRow {
		p.line(at, "%s%s", strings.TrimSpace(fmt.Sprintf("%s % x", head, p.bytes(s))), joinReadings(readings))
		return
	}
	p.line(at, "%s", head)
	for start := s.start; start < s.end; start += bytesPerRow {
		row := p.in[start:min(start+bytesPerRow, s.end)]
		p.line(start, "  %-*s |%s|", 3*bytesPerRow, fmt.Sprintf("% x", row), printableASCII(row))
	}
	for _, reading := range readings {
		p.line(noOffset, "  = %s", reading)
	}
}

func joinReadings(readings []string) string {
	if len(readings) == 0 {
		return ""
	}
	return " = " + strings.Join(readings, ", or ")
}

func printableASCII(b []byte) []byte {
	shown := make([]byte, len(b))
	for i, c := range b {
		if shown[i] = c; c < ' ' || c > '~' {
			shown[i] = '.'
		}
	}
	return shown
}

// isText reports whether b starts as text would: it is UTF-8, and its only control
// characters are layoutCharacters. The first byte may not be one, as that is more often a key.
// With cut, b may end inside a character.
func isText(b []byte, cut bool) bool {
	for i := 0; i < min(len(b), textSample) && (!cut || i == 0 || utf8.FullRune(b[i:])); {
		r, size := utf8.DecodeRune(b[i:])
		if r == utf8.RuneError && size == 1 || unicode.IsControl(r) && (i == 0 || !strings.ContainsRune(layoutCharacters, r)) {
			return false
		}
		i += size
	}
	return len(b) > 0
}

// isLikelyFloat reports whether f is a number that a program might hold, rather than the
// bits of something else.
func isLikelyFloat(f float64) bool {
	return f == 0 || math.IsInf(f, 0) || 1e-9 <= math.Abs(f) && math.Abs(f) < 1e15
}

// fixedReadings says what the bits of a number of size bytes may mean.
func fixedReadings(v uint64, size int) string {
	readings := []string{strconv.FormatUint(v, 10)}
	if unused := 64 - 8*size; int64(v<<unused) < 0 {
		readings = append(readings, fmt.Sprint("signed ", int64(v<<unused)>>unused))
	}
	if f := fixedFloat(v, size); size >= 4 && v != 0 && (isLikelyFloat(f) || isStandardNaN(v, size)) {
		readings = append(readings, fmt.Sprintf("float%d %s", 8*size, spell.Float(f, 8*size)))
	}
	return strings.Join(readings, ", or ")
}

func fixedFloat(v uint64, size int) float64 {
	if size == 4 {
		return float64(math.Float32frombits(uint32(v)))
	}
	return math.Float64frombits(v)
}

// isStandardNaN tells the NaNs that programs make from small negative integers.
func isStandardNaN(v uint64, size int) bool {
	return size == 4 && v == 0x7fc00000 || size == 8 && v>>1 == 0x7ff8<<47
}

// fixedLists reads b as a list of little-endian numbers: floats if all are likely
// ones, and integers if all leave their top byte to the sign.
func fixedLists(b []byte) (readings []string) {
	for _, size := range []int{8, 4} {
		if len(b)%size != 0 {
			continue
		}
		var floats, ints []string
		for at := 0; at < len(b) && max(len(floats), len(ints)) == at/size; at += size {
			var word [8]byte
			copy(word[:], b[at:at+size])
			v := binary.LittleEndian.Uint64(word[:])
			if f := fixedFloat(v, size); isLikelyFloat(f) {
				floats = append(floats, spell.Float(f, 8*size))
			}
			if n := int64(v<<(64-8*size)) >> (64 - 8*size); n>>(8*size-8) == n>>63 {
				ints = append(ints, strconv.FormatInt(n, 10))
			}
		}
		if len(ints) == len(b)/size {
			readings = append(readings, fmt.Sprintf("int%d %v", 8*size, ints))
		} else if len(floats) == len(b)/size {
			readings = append(readings, fmt.Sprintf("float%d %v", 8*size, floats))
		}
	}
	return readings
}
