package tier

import (
	"bytes"
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// A decoder is the State of a plan.Decoder.
type decoder struct {
	*plan.Decoder
	r      layout.Reader
	format *Format
	objects
	tally
	nesting int // what is left of maxNesting
	// rereading is set while bytes are read that have been or will be read another time.
	// What is taken from those must not come from the slab.
	rereading bool

	failure                error // why a function of the table decoder has returned failed
	failedAt, failedOffset int   // the index and the start of the value at which readRows failed

	enclosingSlots []*any    // see storeContainer
	number         int64     // room for a member of a time, or for a key
	time           time.Time // room for a time that is to go into an any
}

func (f *Format) decoder(d *plan.Decoder) *decoder {
	s, ok := d.State.(*decoder)
	if !ok {
		s = &decoder{Decoder: d}
		s.scope = &s.outermost
		s.r.Allocate = func(size uint64) error { return d.Charge(int(min(size, math.MaxInt)), 1) }
		s.r.Skipped = func(start int, d *layout.Description) error {
			_, _, err := s.locate(layout.Head{Start: start, Inner: d})
			return err
		}
		d.State = s
	}
	s.format, s.nesting, s.rereading, s.tally = f, maxNesting(d.Config), false, tally{}
	f.configure(&s.r, d.Config)
	s.r.MinEmpty = uint64(d.MemoryFor(len(d.In)))
	s.r.Reset(d.In, d.Position)
	return s
}

func (f *Format) configure(r *layout.Reader, c *plan.Config) {
	r.Dialect, r.MaxDepth, r.MinWork = f.dialect, c.MaxDepth, workFor(c)
}

// release lets go of the input and the result.
func (s *decoder) release() {
	s.r.Release()
	s.forgetObjects()
	if s.enclosingSlots != nil {
		s.enclosingSlots = nil
	}
}

// Decode implements plan.Format.
func (f *Format) Decode(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	s := f.decoder(d)
	var err error
	if top := t.Compiled.(*compiledType).top.Load(); top != nil && top.node.op == opTuple && !d.NoMetadata && bytes.HasPrefix(d.In, top.header) {
		s.r.Pos, err = s.readByTable(&top.node.table, len(top.header), p)
	} else {
		err = s.readTop(t, p, wrapping{})
	}
	if err == nil && s.r.Pos < len(d.In) {
		err = fault.At(s.r.End(), s.r.Pos)
	}
	s.release()
	return err
}

// header returns the description of the top-level value, and goes to its data. If the
// sender's description is the one that t would write, it returns t's own, so that the
// tables are used.
func (s *decoder) header(t *plan.Type) (d *layout.Description, top *described, err error) {
	top = s.format.top(t)
	switch {
	case s.NoMetadata && t.Kind == schema.Interface:
		return nil, nil, needsMetadata("reading into an interface")
	case s.NoMetadata:
		return top.node.desc, top, nil
	case bytes.HasPrefix(s.In, top.header):
		s.r.Pos = len(top.header)
		return top.node.desc, top, nil
	}
	s.r.Pos = 0
	d, err = s.r.Header()
	return d, top, err
}

func (s *decoder) readTop(t *plan.Type, p unsafe.Pointer, w wrapping) error {
	if t.Kind.IsIndirect() {
		return s.readTopIndirect(t, p)
	}
	d, top, err := s.header(t)
	if err != nil {
		return err
	}
	return s.read(d, top.node, p, w.with(inPlace))
}

// readTopIndirect follows pointers as Marshal does, unless the value is nil.
func (s *decoder) readTopIndirect(t *plan.Type, p unsafe.Pointer) error {
	d, top, err := s.header(t.Direct())
	if err != nil {
		return err
	}
	switch {
	case t.Kind == schema.Interface && t.IsNil(p):
		return s.read(d, nodeOf(t), p, wrapping{})
	case d != top.node.desc && s.startsWithNull(d, top.node):
		if err := s.skip(d); err != nil {
			return err
		}
		return s.interpret(&layout.Description{Tag: layout.Null}, nodeOf(t), p, wrapping{})
	}
	switch t, p, _, err = s.Target(t, p); {
	case err != nil:
		return err
	case t.Kind == schema.Interface:
		return s.read(d, nodeOf(t), p, wrapping{})
	case t.Kind == schema.Converted:
		if s.nesting--; s.nesting < 0 {
			return s.TooDeep()
		}
		return s.Convert(t, p, func(carrier unsafe.Pointer) error { return s.readTop(t.Elem, carrier, wrapping{}.toCarrier(t)) })
	}
	return s.readTop(t, p, wrapping{})
}

// startsWithNull reports whether the value is NULL or VOID inside the wrappers that n has
// no use for. It leaves the Reader where it was.
func (s *decoder) startsWithNull(d *layout.Description, n *node) bool {
	start := s.r.Place
	for isTransparent(d) || d.Tag == layout.Dynamic || d.Tag == layout.Union && n.chainOps&opChoice == 0 ||
		d.Tag == layout.Embedded && d.Unit() == nil && n.chainOps&opOpaque == 0 {
		h, err := s.r.Read(d)
		if err != nil {
			break // reading will report it
		}
		if d.Tag == layout.Embedded {
			s.r.Place = s.r.Inside(h)
		}
		d = h.Inner
	}
	s.r.Place = start
	s.r.Unchain()
	return isNull(d)
}

// isTransparent reports whether d is a wrapper whose data says nothing.
func isTransparent(d *layout.Description) bool {
	return d.Tag == layout.Align || d.Tag == layout.Semantic || d.Tag == layout.Extension
}

// isContainer reports whether d has members, elements or entries.
func isContainer(d *layout.Description) bool {
	switch d.Tag {
	case layout.Tuple, layout.Array, layout.List, layout.Set, layout.Map:
		return true
	}
	return false
}

func (s *decoder) skip(d *layout.Description) error { return s.r.Skip(d, s.DepthLeft()) }
