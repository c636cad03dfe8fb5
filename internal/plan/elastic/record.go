package elastic

import (
	"errors"
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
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
	return record{tag, at, start, end}, err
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
	for isLen := tag.Type() == layout.Len; at < len(b) && b[at]&0x7f == byte(tag&0x7f); count++ {
		_, end, ok := layout.ShortLen(b, at, tag)
		if !ok || !isLen {
			found, _, next, err := layout.Record(b, at)
			if found != tag || err != nil {
				break
			}
			end = next
		}
		at = end
	}
	return count
}

// payloadOf returns the payload of a record that is known to be good.
func payloadOf(b []byte, at int) (start, end int) {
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
			if end, err = read(record{tag, at, start, end}); err != nil {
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
	fresh  history = 0
	again  history = 1 // its field had an earlier record in the same body
	merged history = 2 // that body, or one around it, is a second or later record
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
}

// noteInline is note for a field whose mark is one of the inlineMarks.
func (s *marks) noteInline(f *field) history {
	shift := uint(f.mark) % inlineMarks
	h := s.inherited | history(s.inline>>shift)&again
	s.inline |= 1 << shift
	return h
}

// note marks f, a field of m, and returns the history of its present record.
func (s *marks) note(d *plan.Decoder, m *message, f *field) (history, error) {
	switch {
	case f.mark < 0:
		return s.inherited, nil
	case f.mark < inlineMarks:
		return s.noteInline(f), nil
	case s.more == nil:
		if err := d.Charge(1, uintptr(m.marks)+unsafe.Sizeof([]bool{})); err != nil {
			return 0, err
		}
		s.more = new(make([]bool, m.marks))
	}
	h := s.inherited
	if (*s.more)[f.mark] {
		h |= again
	}
	(*s.more)[f.mark] = true
	return h, nil
}
