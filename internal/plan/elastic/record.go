package elastic

import (
	"errors"
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/elastic"
)

// A record starts at the offset at, and has its payload from start to end.
type record struct {
	tag            layout.Tag
	at, start, end int
}

// readRecord reads the record or whole group at b[at:]. With an error, it still
// returns a Tag that was good.
func readRecord(d *plan.Decoder, b []byte, at int) (record, error) {
	tag, start, end, err := layout.Skip(b, at, d.DepthLeft())
	if err != nil {
		if errors.Is(err, fault.ErrLimit) {
			err = d.TooDeep()
		}
		err = fault.InContainer(err, at)
	}
	return record{tag: tag, at: at, start: start, end: end}, err
}

// atTopLevel corrects an error that is about a record of the top-level body, which
// starts at the offset at: unless a frame ends there, it was the input that ended.
func atTopLevel(d *plan.Decoder, at int, err error) error {
	failure := fault.Located(err, nil)
	for !d.Stream && at <= failure.Offset && errors.Is(err, fault.ErrMalformed) {
		_, _, end, err := layout.Skip(d.In, at, d.MaxDepth)
		if err != nil {
			if at == failure.Offset && at < len(d.In) && errors.Is(err, io.ErrUnexpectedEOF) {
				failure.Err = err
			}
			break
		}
		at = end
	}
	return failure
}

// countRun returns how many good records with this Tag stand in a row at b[at:].
func countRun(b []byte, at int, tag layout.Tag) (count int) {
	// This loop makes no call. It takes a Tag of one byte, with a length of one or two.
	for isShort := tag < oneByte && tag.Type() == layout.Len; isShort && at+1 < len(b); count++ {
		first, size := word.TwoBytes(b, at)
		if first != int(tag) {
			break
		}
		if size >= oneByte {
			if at+2 >= len(b) || b[at+2] >= oneByte {
				break
			}
			size = 1 + (size%oneByte | int(b[at+2])<<7)
		}
		if at += shortHeader + size; at > len(b) {
			return count
		}
	}
	for ; at+1 < len(b) && (int(b[at])^int(tag))%oneByte == 0; count++ {
		found, _, next, err := layout.Record(b, at)
		if found != tag || err != nil {
			break
		}
		at = next
	}
	return count
}

// shortPayloadOf is the part of payloadOf that inlines, for a Len record. If it declines,
// call payloadOf.
func shortPayloadOf(b []byte, at int) (start, end int, ok bool) {
	first, second := word.TwoBytes(b, at) // A good record has two bytes or more.
	return at + shortHeader, at + shortHeader + second, first|second < oneByte
}

// payloadOf returns the payload of a record that is known to be good.
func payloadOf(b []byte, at int) (start, end int) {
	if first, second := word.TwoBytes(b, at); layout.Tag(first).Type() == layout.Len && first < oneByte && second >= oneByte && b[at+2] < oneByte {
		return at + 3, at + 3 + (second%oneByte | int(b[at+2])<<7) // Most long records have a length of two bytes.
	}
	_, start, end, _ = layout.Record(b, at)
	return start, end
}

// eachOfField calls read for the records in b[at:] that have a field number; read
// returns where it stopped. A bad record ends the walk, and is left for the loop
// over the whole body to report.
func eachOfField(d *plan.Decoder, b []byte, at, number int, read func(record) (int, error)) error {
	for at < len(b) {
		tag, start, end, bad := layout.Skip(b, at, d.DepthLeft())
		if bad != nil {
			break
		}
		if tag.Field() == number {
			var err error
			if end, err = read(record{tag: tag, at: at, start: start, end: end}); err != nil {
				return fault.At(err, at)
			}
		}
		at = end
	}
	return nil
}

func mismatch(found layout.Type, t *plan.Type) error {
	return plan.Mismatch("a record of wire type "+found.String(), t)
}

// A history says what came before a record. A slice is cut, and a RawMessage
// replaced, only by a fresh one.
type history uint8

const (
	fresh    history = 0
	repeated history = 1 // Its field had an earlier record in the same body.
	merged   history = 2 // That body, or one around it, is a second or later record.
)

// inside returns the history that the records in a record's payload start with.
func (h history) inside() history {
	if h != fresh {
		return merged
	}
	return fresh
}

// inlineMarks is how many marks a body can keep without allocating.
const inlineMarks = 64

// marks notes which fields of one body have had a record.
type marks struct {
	inherited history
	inline    uint64
	more      *[]bool
	// entered counts the nested messages that readBodies has entered without a call. It is kept
	// here, in memory, to leave that loop a register.
	entered int
}

// historyOf returns the history of the present record of f, whose mark is one of the
// inlineMarks. The caller then adds the mark.
func (s *marks) historyOf(f *field) history {
	if s.inline&f.markBit != 0 {
		return s.inherited | repeated
	}
	return s.inherited
}

// note marks f, a field of m, and returns the history of its present record.
func (s *marks) note(d *plan.Decoder, m *message, f *field) (history, error) {
	switch {
	case f.mark < inlineMarks:
		h := s.historyOf(f)
		s.inline |= f.markBit
		return h, nil
	case s.more == nil:
		if err := d.Charge(1, uintptr(m.marks)+unsafe.Sizeof([]bool{})); err != nil {
			return 0, err
		}
		s.more = new(make([]bool, m.marks))
	}
	h := s.inherited
	if (*s.more)[f.mark] {
		h |= repeated
	}
	(*s.more)[f.mark] = true
	return h, nil
}

// searchRecord is the start of readBodies' loop for a field with a high number, or for a
// tiny input. It returns a nil row if no op takes the record at b[at:].
func (m *message) searchRecord(b []byte, at int) (f *field, v uint64, start, end int) {
	tag, start, end, err := layout.Record(b, at)
	if f = m.find(tag.Field()); f != nil && f.tag != tag {
		f = f.otherPacking
	}
	if err != nil || f == nil || f.tag != tag || !f.hasCompiledRead() {
		return nil, 0, 0, 0
	}
	if tag.Type() == layout.Varint {
		v = layout.Number(b[start:], layout.Varint)
	} else if tag.Type() != layout.Len {
		end = start + 1
	}
	return f, v, start, end
}
