package dump

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/tier"
)

// These are the two dialects of TIER.
var (
	TIER    Format = func(p *printer) error { return printTIER(p, tier.Spec) }
	TIERLua Format = func(p *printer) error { return printTIER(p, tier.Lua) }
)

type tierPrinter struct {
	*printer
	r       tier.Reader
	base    int   // It is the offset of the top-level value, from which r counts.
	objects []int // These are the offsets of the objects that a reference may name.
}

func printTIER(base *printer, dialect tier.Dialect) error {
	p := tierPrinter{printer: base, r: tier.Reader{Dialect: dialect, MaxDepth: maxDepth}}
	if p.Stream {
		// With More set, the work allowed for a value follows its own size, not the stream's.
		p.r.More = func(uint64) ([]byte, error) { return nil, io.ErrUnexpectedEOF }
		return eachMember(p.all(), func(_ span, at int) (int, error) { return p.topLevel(at) })
	}
	return p.checkEnd(p.topLevel(0))
}

func (p *tierPrinter) topLevel(at int) (next int, err error) {
	p.base, p.objects = at, p.objects[:0]
	p.r.Reset(p.in[at:], int64(at))
	d, err := p.r.Header()
	if err != nil {
		return 0, p.damaged(p.all(), at, err)
	}
	p.line(at, "description %s %v", span{end: p.r.Pos}, p.r.Spelling())
	err = p.value("", d)
	return at + p.r.Pos, err
}

// value prints the data of d. The wrappers around a value share its line.
func (p *tierPrinter) value(key string, d *tier.Description) error {
	at := p.base + p.r.Offset(d)
	words := strings.Fields(key)
	for {
		start := p.base + p.r.Offset(d)
		h, err := p.r.Read(d)
		isContainer := d.Unit() == nil && slices.Contains(tierContainers, d.Tag)
		// If the count is there but not all the elements are, show those that are.
		if err != nil && (!isContainer || h.Value == 0 || !errors.Is(err, io.ErrUnexpectedEOF)) {
			return p.damaged(p.all(), start, err)
		}
		words = append(words, p.name(d, h))
		switch {
		case isContainer:
			return p.members(at, strings.Join(words, " "), d, h.Value)
		case d.Unit() != nil:
			p.r.Unchain()
			return p.stringOrBytes(at, strings.Join(words, " "), d.Unit().Tag, h)
		case d.Tag == tier.Embedded:
			return p.embedded(at, strings.Join(words, " "), h)
		case d.Tag == tier.Object && h.Inner != nil:
			p.objects = append(p.objects, h.Start)
		case d.Tag == tier.Object:
			if _, found := slices.BinarySearch(p.objects, h.Start); !found {
				return p.damaged(p.all(), start, fmt.Errorf("%w: a reference to no earlier object", wire.ErrMalformed))
			}
		}
		if h.Inner == nil || d.Tag == tier.TypeTag {
			p.line(at, "%s%s", strings.Join(words, " "), p.scalar(d.Tag, h))
			return nil
		}
		d = h.Inner
	}
}

var tierContainers = []tier.Tag{tier.Tuple, tier.Array, tier.List, tier.Set, tier.Map}

// name returns the tag of d, with what tells it from others of that tag.
func (p *tierPrinter) name(d *tier.Description, h tier.Head) string {
	switch {
	case d.Tag == tier.Uint || d.Tag == tier.Sint || d.Tag == tier.Align || d.Tag == tier.Extension:
		return fmt.Sprint(d.Tag, " ", d.N)
	case d.Tag == tier.Semantic:
		return fmt.Sprintf("%v %.40q", d.Tag, d.Name) // The description's line has the whole name.
	case d.Tag == tier.Union:
		return fmt.Sprintf("%v[%d]", d.Tag, h.Value)
	case d.Tag == tier.Object && h.Inner != nil:
		return fmt.Sprintf("%v@%d", d.Tag, p.base+h.Start)
	case d.Tag == tier.Dynamic && len(p.r.Spelling()) > 1:
		return fmt.Sprintf("%v <%v>", d.Tag, p.r.Spelling())
	}
	return d.Tag.String()
}

func (p *tierPrinter) members(at int, head string, d *tier.Description, n uint64) error {
	noun, roles := "element", []string{""}
	switch d.Tag {
	case tier.Tuple:
		noun = "member"
	case tier.Map:
		noun, roles = "entry", []string{"key", "value"}
	}
	p.line(at, "%s (%s)", head, count(n, noun))
	return p.indented(at, func() error {
		for i := range n {
			parts := d.Parts
			if d.Tag == tier.Tuple {
				parts = parts[i : i+1]
			}
			for j, part := range parts {
				if err := p.value(fmt.Sprintf("[%d] %s", i, roles[j]), part); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// stringOrBytes prints a list of characters or bytes as one value.
func (p *tierPrinter) stringOrBytes(at int, head string, unit tier.Tag, h tier.Head) error {
	s := span{start: p.base + h.Start, end: p.base + h.Start + int(h.Value)*unit.Size()}
	if unit == tier.Uint8 {
		return p.payload(at, head, s, nil)
	}
	if unit == tier.Char {
		p.line(at, "%s %v %q", head, s, p.bytes(s))
		return nil
	}
	units := make([]uint16, h.Value)
	for i := range units {
		units[i] = binary.LittleEndian.Uint16(p.in[s.start+2*i:])
	}
	if text := utf16.Decode(units); slices.Equal(utf16.Encode(text), units) {
		p.line(at, "%s %v %q", head, s, string(text))
	} else {
		p.hex(at, fmt.Sprint(head, " ", s), s, []string{strconv.Quote(string(text))})
	}
	return nil
}

func (p *tierPrinter) embedded(at int, head string, h tier.Head) error {
	p.line(at, "%s %v", head, span{end: int(h.Value)})
	after, objects := p.r.Place, len(p.objects)
	p.r.Place = after.Inside(h)
	if err := p.indented(at, func() error { return p.value("", h.Inner) }); err != nil {
		return err
	}
	if err := p.r.End(); err != nil {
		return p.damaged(p.all(), p.base+p.r.Pos, err)
	}
	p.r.Place, p.objects = after, p.objects[:objects]
	return nil
}

// scalar returns what follows the tag of a value that has no members.
func (p *tierPrinter) scalar(tag tier.Tag, h tier.Head) string {
	switch tag {
	case tier.Void, tier.Null:
		return ""
	case tier.Object:
		return fmt.Sprintf(" -> @%d", p.base+h.Start)
	}
	return " = " + p.reading(tag, h)
}

func (p *tierPrinter) reading(tag tier.Tag, h tier.Head) string {
	switch tag {
	case tier.TypeTag:
		return fmt.Sprintf("<%v>", p.r.Spelling())
	case tier.Boolean, tier.Flag:
		return strconv.FormatBool(h.Value != 0)
	case tier.Char:
		return fmt.Sprintf("%d, or %q", h.Value, []byte{byte(h.Value)})
	case tier.WChar:
		return fmt.Sprintf("%d, or %q", h.Value, string(rune(h.Value)))
	case tier.Half:
		f, _ := tier.QuadOfHalf(uint16(h.Value)).Float32()
		return spell.Float(float64(f), 32)
	case tier.Float:
		return spell.Float(float64(math.Float32frombits(uint32(h.Value))), 32)
	case tier.Double:
		return spell.Float(math.Float64frombits(h.Value), 64)
	case tier.QuadTag:
		return spell.Quad(tier.Quad{Hi: h.High, Lo: h.Value})
	}
	if v, ok := h.Int(); ok {
		return strconv.FormatInt(v, 10)
	}
	if h.High == 0 {
		return strconv.FormatUint(h.Value, 10)
	}
	return fmt.Sprintf("beyond 64 bits, of which the lowest are %#016x", h.Value)
}
