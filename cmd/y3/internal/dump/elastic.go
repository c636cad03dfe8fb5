package dump

import (
	"errors"
	"fmt"
	"io"

	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/elastic"
)

// Elastic is the layout of Elastic, and so of Protocol Buffers.
var Elastic Format = func(p *printer) error {
	if p.Stream {
		return eachMember(p.all(), elasticPrinter{p}.frame)
	}
	return elasticPrinter{p}.message(p.all())
}

type elasticPrinter struct{ *printer }

func (p elasticPrinter) frame(parent span, at int) (next int, err error) {
	s, err := p.lengthPrefixed(parent, at, at)
	if err != nil {
		return 0, err
	}
	return s.end, p.container(at, "frame", s, p.message)
}

// lengthPrefixed returns the content of the value at the given offset, whose length is at countAt.
func (p elasticPrinter) lengthPrefixed(parent span, at, countAt int) (span, error) {
	length, size, err := wire.ConsumeVarint(p.in[countAt:parent.end])
	if err != nil {
		return span{}, p.damaged(parent, at, err)
	}
	return p.content(parent, at, countAt+size, length)
}

func (p elasticPrinter) message(s span) error {
	if p.Message {
		n, ok := elastic.Raw(p.bytes(s)).MessageNumber()
		if !ok {
			return p.damaged(s, s.start, io.ErrUnexpectedEOF)
		}
		p.line(s.start, "message number %d", n)
		s.start += elastic.MessageNumberSize
	}
	return p.body(s)
}

func (p elasticPrinter) body(s span) error { return eachMember(s, p.record) }

func (p elasticPrinter) record(parent span, at int) (next int, err error) {
	tag, start, end, err := elastic.Record(p.in[:parent.end], at)
	head := fmt.Sprint(tag.Field(), ": ", tag.Type())
	switch {
	case tag.Type() == elastic.Len:
		_, tagSize, _ := wire.ConsumeVarint(p.in[at:]) // Record has accepted the tag.
		s, err := p.lengthPrefixed(parent, at, at+tagSize)
		if err != nil {
			return 0, err
		}
		return s.end, p.payload(at, head, s, packedReadings, guess{name: "message", fits: p.fits, members: p.body})
	case tag.Type() == elastic.EndGroup:
		_, _, _, err = elastic.Skip(p.in[:parent.end], at, 0)
	case err != nil:
	case tag.Type() == elastic.StartGroup:
		p.line(at, "%s", head)
		return p.group(parent, at, end, tag.Field())
	case tag.Type() == elastic.Varint:
		p.line(at, "%s = %s", head, varintReadings(elastic.Number(p.in[start:end], tag.Type())))
	default:
		p.line(at, "%s = %s", head, fixedReadings(elastic.Number(p.in[start:end], tag.Type()), end-start))
	}
	if err != nil {
		return 0, p.damaged(parent, at, err)
	}
	return end, nil
}

// group prints the records from start up to the end of the group that opens at the given offset.
func (p elasticPrinter) group(parent span, at, start, field int) (next int, err error) {
	err = p.indented(at, func() (err error) {
		for err == nil {
			if start == parent.end {
				return p.damaged(parent, at, io.ErrUnexpectedEOF)
			}
			var tag elastic.Tag
			if tag, _, next, _ = elastic.Record(p.in[:parent.end], start); tag == elastic.MakeTag(field, elastic.EndGroup) {
				break
			}
			start, err = p.record(parent, start)
		}
		return err
	})
	if err == nil {
		p.line(start, "%d: %v", field, elastic.EndGroup)
	}
	return next, err
}

func (p elasticPrinter) fits(s span) bool {
	for at := s.start; at < s.end; {
		_, _, end, err := elastic.Skip(p.in[:s.end], at, maxDepth-p.depth-1)
		if err != nil {
			return s.missing > 0 && errors.Is(err, io.ErrUnexpectedEOF)
		}
		at = end
	}
	return true
}

func varintReadings(v uint64) string {
	switch {
	case v == 0:
		return "0"
	case int64(v) < 0:
		return fmt.Sprintf("%d, or unsigned %d, or zigzag %d", int64(v), v, wire.Unzigzag(v))
	}
	return fmt.Sprintf("%d, or zigzag %d", v, wire.Unzigzag(v))
}

func packedReadings(b []byte) []string {
	var varints []int64
	for rest := b; len(rest) > 0; {
		v, size, err := wire.ConsumeVarint(rest)
		if err != nil || size != wire.SizeVarint(v) { // No writer pads a varint.
			return fixedLists(b)
		}
		varints, rest = append(varints, int64(v)), rest[size:]
	}
	return append([]string{fmt.Sprint("varints ", varints)}, fixedLists(b)...)
}
