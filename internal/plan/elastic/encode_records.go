package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/elastic"
)

// This file has the parts that the compiled loops for encoding share.

// margin is the room that a Cursor needs for any record of bounded size, such as a time.
const margin = 32

// withMargin returns c, after making room if it lacks the margin.
func withMargin(e *plan.Encoder, c output.Cursor) output.Cursor {
	if c.Left < margin {
		return grown(e, c)
	}
	return c
}

//go:noinline
func grown(e *plan.Encoder, c output.Cursor) output.Cursor { return e.Reserve(c.Count(), margin) }

// putLong writes s, which may need more room or a splice. The result has the margin.
func putLong(e *plan.Encoder, c output.Cursor, s string) output.Cursor {
	return e.Reserve(e.PutString(c.Count(), s), margin)
}

// putText writes a Len record that holds s.
func putText(e *plan.Encoder, c output.Cursor, tag spelledTag, s string) output.Cursor {
	switch size := len(s); {
	case size > c.Left || size >= output.SpliceSize:
		c = putLong(e, c, s)
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](c.Front(size), s)
		c.Left -= size
	case size > 0:
		c.PutString(s)
		c.Left -= size
	}
	if len(s) < oneByte {
		c.Left -= tag.putSmall(c.Window(), uint64(len(s)))
	} else {
		c.Left -= tag.putVarint(c.Window(), uint64(len(s)))
	}
	return c
}

// putNil writes an element that is a nil pointer. Protobuf takes that for an empty message.
func (f *field) putNil(e *plan.Encoder, n int) (int, error) {
	switch {
	case !f.generated:
		return f.putHeader(e, n, e.PutString(n, layout.NilMarker)), nil
	case f.typ.Elem.Schema.Generated.HasRequired:
		return 0, errDeclined
	}
	return f.putHeader(e, n, n), nil
}

// putHeader makes a Len record of what has been written since start, and returns the new count.
func (f *field) putHeader(e *plan.Encoder, start, n int) int {
	w, size := e.Window(n), uint64(n-start)
	if size < oneByte {
		return n + f.spelled.putSmall(w, size)
	}
	return n + f.spelled.putVarint(w, size)
}

func putMarshaler(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	b, err := e.Marshaled(f.value, p)
	switch {
	case err != nil:
		return 0, err
	case len(b) < output.SpliceSize:
		return putText(e, e.Cursor(n), f.spelled, unsafe.String(unsafe.SliceData(b), len(b))).Count(), nil // It is copied at once.
	}
	// The bytes last only until the next marshaler runs, so they cannot be spliced.
	return f.putHeader(e, n, e.PutCopy(n, b)), nil
}
