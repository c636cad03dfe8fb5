package elastic

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// putPacked writes the payloads of the count bools or numbers at first, back to back.
func putPacked(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s style) (int, error) {
	width := widthOf(s.wireType(elem.Carrier()))
	switch {
	case elem.Kind == schema.Converted:
	case elem.Kind == schema.Bool:
		return e.PutFixed(n, elem, first, count, 1), nil
	case width == 0:
		return putVarints(e, n, elem, first, count, noTag, s), nil
	case elem.Size <= uintptr(width):
		return e.PutFixed(n, elem, first, count, width), nil
	}
	for i := count - 1; i >= 0; i-- {
		t, p, _, err := e.Resolve(elem, elem.At(first, i))
		var v uint64
		if err == nil {
			v = loadNumber(t, p, s)
			err = checkWidth(t, v, s)
		}
		switch {
		case err != nil:
			return 0, plan.InElement(err, elem, i, 0)
		case width == 0:
			n += wire.PutVarint(e.Window(n), v)
		default:
			binary.LittleEndian.PutUint64(e.Window(n)[8:], v<<(64-8*width))
			n += width
		}
	}
	return n, nil
}

var errCutElement = fault.Errorf(fault.ErrMalformed, "packed data ends inside an element")

// readPacked appends the elements in the Len record at b[at:], and returns its end.
func (l *list) readPacked(d *plan.Decoder, b []byte, at int, s style) (int, error) {
	start, end := payloadOf(b, at)
	if start == end {
		return end, nil
	}
	elem, index, data := l.t.Elem, l.len, b[start:end]
	wireType := s.wireType(elem.Carrier())
	width := widthOf(wireType)
	var count int
	switch {
	case width == 0 && data[len(data)-1] < 0x80:
		count = varints.Count(data)
	case width == 0 || len(data)%width != 0:
		return 0, errCutElement
	case index == 0 && l.t.Kind == schema.Slice && isNumeric(elem) && elem.Size >= uintptr(width):
		l.len = len(data) / width
		return end, d.FixedList(l.t, l.p, data, width)
	default:
		count = len(data) / width
	}
	first, err := l.extend(d, count)
	switch {
	case err != nil:
		return 0, err
	case !isNumeric(elem):
	case width == 0 && storeVarints(d, data, elem, first, count, s):
		return end, nil
	case width != 0 && elem.Size >= uintptr(width):
		return end, elem.StoreFixed(first, data, width)
	}
	// Going one at a time serves conversions, and tells which element is bad.
	one := record{tag: layout.MakeTag(fieldBoxed, wireType), end: start}
	for i := range count {
		size := width
		if one.at, one.start = one.end, one.end; width == 0 {
			_, size, err = wire.ConsumeVarint(b[one.at:])
		}
		if one.end += size; err == nil {
			err = readElement(d, b, one, elem, elem.At(first, i), s, fresh)
		}
		if err != nil {
			return 0, plan.InElement(err, elem, index+i, one.at)
		}
	}
	return end, nil
}

// readUnpacked appends the run of numbers at b[at:] and
// returns where it stopped. That is short of anything wrong, and so may be at.
func (l *list) readUnpacked(d *plan.Decoder, b []byte, at int, tag layout.Tag, s style) (int, error) {
	elem, spelled := l.t.Elem, spell(tag)
	words, next := gatherRun(d.Scratch()[:], b, at, tag, spelled)
	if len(words) == 0 || !fitWords(elem, words, s) {
		return at, nil
	}
	index, count := l.len, len(words)
	if count == plan.ScratchWords {
		count += countRun(b, next, tag)
	}
	first, err := l.extend(d, count)
	if err != nil {
		return 0, err
	}
	for i := 0; ; {
		elem.StoreRow(elem.At(first, i), words)
		if i += len(words); i == count {
			return next, nil
		}
		at = next
		words, next = gatherRun(d.Scratch()[:min(count-i, plan.ScratchWords)], b, at, tag, spelled)
		if len(words) == 0 || !fitWords(elem, words, s) {
			l.shorten(index + i)
			return at, nil
		}
	}
}

// gatherRun reads the numbers in the records at b[at:] that have this Tag, until words is
// full. It returns those read, and where it stopped, which may be short of the run's end.
func gatherRun(words []uint64, b []byte, at int, tag layout.Tag, spelled spelledTag) ([]uint64, int) {
	if cap(b) < 8 {
		return nil, at
	}
	width := widthOf(tag.Type())
	for i := range words {
		start := at + spelled.size
		if start >= len(b) || !spelled.starts(word.From(b, at)) {
			return words[:i], at
		}
		v, end := word.From(b, start), start+width
		if ends := varintEnds(v); width == 4 {
			v = uint64(uint32(v))
		} else if width == 0 && ends != 0 {
			v, end = varintIn(v, ends)
			end += start
		} else if width == 0 {
			v, end = longVarint(b, start, v)
		}
		if end > len(b) {
			return words[:i], at
		}
		words[i], at = v, end
	}
	return words, at
}

// gatherPacked reads the varints in b[at:] into words, which has room for one a byte. It
// returns none if any is bad.
func gatherPacked(words []uint64, b []byte, at int) []uint64 {
	count := 0
	for ; at < len(b) && cap(b) >= 8; count++ {
		loaded, size := word.From(b, at), 0
		if ends := varintEnds(loaded); ends != 0 {
			words[count], size = varintIn(loaded, ends)
			at += size
		} else {
			words[count], at = longVarint(b, at, loaded)
		}
	}
	if at != len(b) {
		return nil
	}
	return words[:count]
}
