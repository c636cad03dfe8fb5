package tier

import (
	"bytes"
	"math"
	"sync"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/tier"
)

// A framer finds the end of a value by walking it, as its bytes arrive.
type framer struct {
	r      layout.Reader
	source *source.Source
	config *plan.Config
	// allocated is what the value's descriptions have taken.
	allocated uint64
}

var framers = sync.Pool{New: func() any {
	s := new(framer)
	s.r.More, s.r.Allocate = s.more, s.allocate
	return s
}}

func (s *framer) more(n uint64) ([]byte, error) {
	if err := s.config.CheckSize(n); err != nil {
		return nil, err
	}
	err := s.source.Fill(int(n))
	return s.source.Bytes(), err
}

func (s *framer) allocate(size uint64) error {
	limit := s.config.MemoryFor(s.r.Pos)
	if s.allocated += min(size, math.MaxInt); s.allocated > uint64(limit) {
		return fault.Errorf(fault.ErrLimit, "the descriptions need more than %d bytes of memory; MaxMemory sets this limit", limit)
	}
	return nil
}

// header reads the description of a value. If it is the one that t would write, it
// returns t's own, which the Reader allows more work, as it does in Decode.
func (s *framer) header(f *Format, t *plan.Type) (*layout.Description, error) {
	d, err := s.r.Header()
	if err == nil && t != nil {
		if top := f.top(t.Direct()); bytes.Equal(s.r.In[:s.r.Pos], top.header) {
			return top.node.desc, nil
		}
	}
	return d, err
}

// Frame implements plan.Format.
func (f *Format) Frame(source *source.Source, c *plan.Config, t *plan.Type) (start, end int, err error) {
	var d *layout.Description
	if c.NoMetadata {
		if t = t.Direct(); t.Kind == schema.Interface {
			return 0, 0, needsMetadata("reading into an interface")
		}
		if err := checkStreamable(f.top(t)); err != nil {
			return 0, 0, err
		}
		d = f.top(t).node.desc
	}
	if err := source.Fill(1); err != nil {
		return 0, 0, err
	}
	if end := f.ownEnd(source.Bytes(), c, t); end > 0 {
		return 0, end, c.CheckSize(uint64(end))
	}
	s := framers.Get().(*framer)
	s.source, s.config, s.allocated = source, c, 0
	f.configure(&s.r, c)
	s.r.Reset(source.Bytes(), source.Offset())
	if d == nil {
		d, err = s.header(f, t)
	}
	if err == nil {
		err = s.r.Skip(d, c.MaxDepth)
	}
	if end = s.r.Pos; err == nil {
		err = c.CheckSize(uint64(end))
	}
	s.r.Release()
	s.source, s.config = nil, nil
	framers.Put(s)
	return 0, end, err
}
