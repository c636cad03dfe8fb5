package elastic

import (
	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
	"github.com/y3/y3/wire"
)

// maxFrame is the longest frame: its count fits an int32.
const maxFrame = 1<<31 - 1

var errLongFrame = fault.Errorf(fault.ErrLimit, "an Elastic frame must be shorter than 2 GiB, whatever MaxSize is")

// putFrameHeader makes a frame of the n bytes written.
func putFrameHeader(e *plan.Encoder, n int) (int, error) {
	if n > maxFrame {
		return 0, errLongFrame
	}
	return n + wire.PutVarint(e.Window(n), uint64(n)), nil
}

// Frame implements plan.Format: a value is a varint, and a message of that many bytes.
func (Format) Frame(s *source.Source, c *plan.Config, _ *plan.Type) (start, end int, err error) {
	var size uint64
	err = s.Header(func(b []byte) (err error) {
		size, start, err = wire.ConsumeVarint(b)
		return err
	})
	if err == nil && size > maxFrame {
		err = errLongFrame
	}
	if err != nil {
		return 0, 0, err
	}
	end, err = s.Body(c.MaxSize, start, size)
	return start, end, err
}
