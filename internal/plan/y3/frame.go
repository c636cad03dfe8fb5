package y3

import (
	"errors"
	"io"
	"math"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/y3"
)

// Frame implements plan.Format: a value is one packet.
func (*Format) Frame(s *source.Source, c *plan.Config, t *plan.Type) (start, end int, err error) {
	tag, header, length, err := awaitHeader(s, unbounded)
	if err != nil {
		return 0, 0, err
	}
	// MaxSize counts what Marshal would have written.
	if !mayBeWrapped(t.Direct(), tag) {
		if err := c.CheckSize(uint64(header) + uint64(length)); err != nil {
			return 0, 0, err
		}
	}
	end, err = s.Body(c.MaxSize, header, uint64(length))
	return 0, end, err
}

// mayBeWrapped reports whether a packet for a t may be the node that an Encoder adds.
func mayBeWrapped(t *plan.Type, tag layout.Tag) bool {
	if m, isStruct := t.Compiled.(*message); isStruct {
		return m.root == 0 && !m.takesFrame(tag)
	}
	return t.Kind == schema.Raw || t.Kind == schema.Interface && tag == streamRoot
}

// unbounded is the room that a top-level packet has.
const unbounded = math.MaxInt64

// awaitHeader waits for the Tag and Length of a packet that must fit room bytes.
func awaitHeader(s *source.Source, room int64) (tag layout.Tag, size, length int, err error) {
	for need := 2; int64(need) <= room; need++ {
		if err := s.Fill(need); err != nil {
			return 0, 0, 0, err
		}
		tag, size, length, err = layout.Header(s.Bytes(), 0)
		if errors.Is(err, io.ErrUnexpectedEOF) {
			continue
		}
		if int64(size)+int64(length) > room {
			break
		}
		return tag, size, length, err
	}
	return 0, 0, 0, fault.InContainer(io.ErrUnexpectedEOF, 0)
}
