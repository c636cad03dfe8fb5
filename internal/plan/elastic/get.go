package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/elastic"
)

// Get implements plan.Format.
func (Format) Get(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, path []any) (err error) {
	if err := checkPath(path); err != nil {
		return err
	}
	s, body := search{path: path, t: t, p: p}, 0
	if number, ok := path[0].(layout.MessageNumber); ok {
		if body, err = readMessageNumber(d, number); err != nil {
			return err
		}
		s.matched++
	}
	if err := s.walk(d, d.In, body, s.matched, fresh); err != nil {
		return atTopLevel(d, body, err)
	}
	if s.matched < len(path) {
		return fault.At(plan.NotFound(path, s.matched), s.matchedAt)
	}
	return nil
}

func checkPath(path []any) error {
	for i, step := range path {
		if _, ok := step.(layout.MessageNumber); ok && (i > 0 || len(path) == 1) {
			return fault.Errorf(fault.ErrUnsupported, "a message number must come first in a path, and field numbers after it")
		}
		if _, err := plan.IntStep(step); err != nil {
			return err
		}
	}
	return nil
}

// A search reads every record at a path into one target, as nested structs of one
// field each would.
type search struct {
	path               []any
	t                  *plan.Type
	p                  unsafe.Pointer
	matched, matchedAt int // the most steps that have found a record, and its offset
}

// walk follows the path from a step on, in the body b[at:].
func (s *search) walk(d *plan.Decoder, b []byte, at, step int, h history) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	number, _ := plan.IntStep(s.path[step]) // checkPath has accepted it
	for h = h.inside(); at < len(b); {
		r, err := readRecord(d, b, at)
		if err != nil {
			return err
		}
		if at = r.end; r.tag.Field() != number {
			continue
		}
		if step >= s.matched {
			s.matched, s.matchedAt = step+1, r.at
		}
		switch {
		case step == len(s.path)-1:
			at, err = readValue(d, b, r, s.t, s.p, plain, h)
		case r.tag.Type() == layout.Len:
			err = s.walk(d, b[:r.end], r.start, step+1, h)
		default:
			err = fault.Errorf(fault.ErrMismatch, "step %d of the path leads into a record of wire type %v", step+2, r.tag.Type())
		}
		if err != nil {
			return fault.At(err, r.at)
		}
		h |= repeated
	}
	d.Leave()
	return nil
}
