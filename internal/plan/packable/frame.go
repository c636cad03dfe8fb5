package packable

import (
	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/packable"
)

var errNullFrame = fault.Errorf(fault.ErrMalformed, "the null marker ff ff stands where the length of a frame should")

// Frame implements plan.Format: a value is framed as an object element.
func (Format) Frame(s *source.Source, c *plan.Config, _ *plan.Type) (start, end int, err error) {
	var length int
	err = s.Header(func(b []byte) (err error) {
		var null bool
		if start, length, null, err = layout.ObjectLength(b, 0); null {
			return errNullFrame
		}
		return err
	})
	if err != nil {
		return 0, 0, err
	}
	end, err = s.Body(c.MaxSize, start, uint64(length))
	return start, end, err
}
