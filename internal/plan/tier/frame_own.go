package tier

import (
	"bytes"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/tier"
)

// ownEnd is the short cut of Frame. It returns the end of the value that starts b, if all
// of that has arrived and has the description that t would write. Otherwise it declines.
func (f *Format) ownEnd(b []byte, c *plan.Config, t *plan.Type) int {
	// Wrappers count as levels here, which bounds the stack and errs on the side of declining.
	const maxLevels = 256
	if t == nil {
		return declined
	}
	top, at := f.top(t.Direct()), 0
	if !c.NoMetadata {
		if at = len(top.header); !bytes.HasPrefix(b, top.header) {
			return declined
		}
	}
	// A value that is too large is left to the Reader, so that its error does not vary.
	b = b[:min(len(b), max(c.MaxSize, at))]
	return f.passOwn([]*layout.Description{top.node.desc}, b, at, min(c.MaxDepth, maxLevels))
}

// passOwn returns where the data of the parts ends in b. It counts no work, because the
// program chose the descriptions and it takes only those lists whose elements take input.
// It declines bit fields, padding, nested descriptions and bad input.
func (f *Format) passOwn(parts []*layout.Description, b []byte, at, levels int) int {
	if levels < 0 {
		return declined
	}
	for _, d := range parts {
		switch size := d.Tag.Size(); {
		case size > 0:
			at += size
		case d.Tag == layout.Tuple || d.Tag == layout.Semantic:
			at = f.passOwn(d.Parts, b, at, levels-1)
		case d.Tag == layout.Array:
			at = f.passOwnElements(d, d.N, b, at, levels)
		case isNull(d):
		case d.N > 0:
			return declined
		case (d.Tag == layout.String || d.Tag == layout.Stream) && uint(at) < uint(len(b)) && b[at] < 0x80:
			at += 1 + int(b[at])
		case (d.Tag == layout.Varint || d.Tag == layout.VarintZZ) && len(b)-at >= 8 && varintSize(word.At(b, at)) <= 8:
			at += varintSize(word.At(b, at))
		default:
			v, next := varint(b, at)
			if next == 0 {
				return declined
			}
			at = f.passOwnAfterVarint(d, v, b, next, levels)
		}
		if uint(at) > uint(len(b)) {
			return declined
		}
	}
	return at
}

// passOwnAfterVarint passes the rest of a value that has started with the varint v.
func (f *Format) passOwnAfterVarint(d *layout.Description, v uint64, b []byte, at, levels int) int {
	switch d.Tag {
	case layout.Varint, layout.VarintZZ:
		return at
	case layout.String, layout.Stream, layout.Embedded:
		if v <= uint64(len(b)-at) {
			return at + int(v)
		}
	case layout.List, layout.Set, layout.Map:
		return f.passOwnElements(d, v, b, at, levels)
	case layout.Union:
		if v -= f.dialect.FirstSelector(); v < uint64(len(d.Parts)) {
			return f.passOwn(d.Parts[v:v+1], b, at, levels-1)
		}
	case layout.Object:
		if v != 0 {
			return at
		}
		return f.passOwn(d.Parts, b, at, levels-1)
	}
	return declined
}

func (f *Format) passOwnElements(d *layout.Description, count uint64, b []byte, at, levels int) int {
	left := uint64(len(b) - at)
	if levels <= 0 || count > left || d.Parts[0].MinBits() < 8 {
		return declined
	}
	if size := uint64(d.Parts[0].Tag.Size()); size > 0 && len(d.Parts) == 1 {
		return either(count*size <= left, at+int(count*size), declined)
	}
	for ; count > 0 && at != declined; count-- {
		at = f.passOwn(d.Parts, b, at, levels-1)
	}
	return at
}
