package dump

import (
	"errors"
	"fmt"
	"io"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire/y3"
)

// These are the two codecs of the Y3 layout. A stream is a list of packets, just as a message is.
var (
	Y3   Format = func(p *printer) error { return y3Printer{printer: p, spelling: y3.Pvarint}.packets(p.all()) }
	YoMo Format = func(p *printer) error { return y3Printer{printer: p, spelling: y3.Nvarint}.packets(p.all()) }
)

// longestY3Number is the most bytes that a number's Value has.
const longestY3Number = 10

type y3Printer struct {
	*printer
	spelling y3.Spelling
}

func (p y3Printer) packets(s span) error { return p.members(s, y3.Node) }

// members labels the members of a node by SeqID, and those of an array by index.
func (p y3Printer) members(s span, of y3.Tag) error {
	index := -1
	return eachMember(s, func(parent span, at int) (int, error) {
		tag, start, length, err := y3.Header(p.in[:parent.end], at)
		if err != nil {
			return 0, p.damaged(parent, at, err)
		}
		value, err := p.content(parent, at, start, uint64(length))
		if err != nil {
			return 0, err
		}
		key := fmt.Sprintf("%d:", tag.Seq())
		if index++; of == y3.Array && tag.Seq() == 0 {
			key = fmt.Sprintf("[%d]", index)
		}
		return value.end, p.packet(at, key, tag.Kind(length), value)
	})
}

func (p y3Printer) packet(at int, key string, kind y3.Tag, value span) error {
	switch {
	case kind == y3.Null:
		p.line(at, "%s null", key)
		return nil
	case kind == y3.Node:
		return p.container(at, key+" node", value, p.packets)
	case kind == y3.Array:
		return p.container(at, key+" array", value, func(s span) error { return p.members(s, y3.Array) })
	case value.length() > longestY3Number || value.missing > 0:
		fits := func(s span) bool { return p.fits(s, p.depth+1) }
		return p.payload(at, key+" primitive", value, nil, guess{name: "message", fits: fits, members: p.packets})
	}
	p.hex(at, fmt.Sprint(key, " primitive ", value), value, p.readings(p.bytes(value)))
	return nil
}

// fits reports whether s is well-formed packets.
func (p y3Printer) fits(s span, depth int) bool {
	for at := s.start; at < s.end; {
		tag, start, end, err := y3.Packet(p.in[:s.end], at)
		if err != nil {
			return s.missing > 0 && at > s.start && errors.Is(err, io.ErrUnexpectedEOF)
		}
		if tag.Kind(end-start) != y3.Primitive && (depth >= maxDepth || !p.fits(span{start: start, end: end}, depth+1)) {
			return false
		}
		at = end
	}
	return true
}

func (p y3Printer) readings(value []byte) (readings []string) {
	text := isText(value, false)
	if text {
		readings = append(readings, fmt.Sprintf("%q", value))
	}
	signed, err := y3.Int(value, 0, p.spelling)
	if err == nil {
		readings = append(readings, fmt.Sprint("int ", signed))
	}
	if signed < 0 || err != nil {
		if v, err := y3.Uint(value, 0, p.spelling|y3.NoSignBit, 64); err == nil {
			readings = append(readings, fmt.Sprint("unsigned ", v))
		}
	}
	// No writer ends a float with a zero byte, and long text is seldom one by chance.
	if len(value) == 0 || value[len(value)-1] == 0 || text && len(value) > 4 && len(value) != 8 {
		return readings
	}
	if f, err := y3.Float32(value, 0); err == nil && isLikelyFloat(float64(f)) {
		readings = append(readings, "float32 "+spell.Float(float64(f), 32))
	}
	if f, err := y3.Float64(value, 0); err == nil && (isLikelyFloat(f) || len(readings) == 0) {
		readings = append(readings, "float64 "+spell.Float(f, 64))
	}
	return readings
}
