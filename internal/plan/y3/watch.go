package y3

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/source"
	layout "github.com/y3/y3/wire/y3"
)

// AnyStep in a watched path matches every SeqID or index.
const AnyStep = -1

// A Watcher walks a stream and stops at the packets that its paths name.
type Watcher struct {
	format *Format
	config *plan.Config
	source *source.Source
	paths  [][]int

	open []openPacket
	path []int // It leads to the current packet, with a step for each of open and one more.

	// These describe the current packet. Its header stays in the source until Read needs it gone.
	tag        layout.Tag
	at, end    int64
	headerSize int
}

// An openPacket is a node or array that the walk is inside.
type openPacket struct {
	at, end int64
	isArray bool
	count   int // This is the number of children so far.
}

// Watch returns a Watcher of r. No path is empty.
func (f *Format) Watch(c *plan.Config, r io.Reader, paths [][]int) *Watcher {
	// A ByteReader is buffered already, and its owner may want to go on reading it.
	_, exact := r.(io.ByteReader)
	return &Watcher{format: f, config: c, source: source.New(r, exact), paths: paths}
}

// Path returns where the current packet was found. Next overwrites it.
func (w *Watcher) Path() []int { return w.path }

// Offset returns where on the stream the current packet starts.
func (w *Watcher) Offset() int64 { return w.at }

// Len returns the length of the current packet's Value.
func (w *Watcher) Len() int { return int(w.end - w.at - int64(w.headerSize)) }

// Next discards what is left of the current packet, and goes on until the header
// of a watched one has arrived. At a clean end it returns io.EOF.
func (w *Watcher) Next() error {
	for resume := w.end; ; {
		if err := w.source.Discard(resume - w.source.Offset()); err != nil {
			return err
		}
		if err := w.nextHeader(); err != nil {
			return err
		}
		named, leadsOn := w.match()
		if named {
			return nil
		}
		resume = w.end
		if kind := w.tag.Kind(w.Len()); leadsOn && kind != layout.Primitive {
			if len(w.open) >= w.config.MaxDepth {
				return w.config.TooDeep()
			}
			w.open = append(w.open, openPacket{at: w.at, end: w.end, isArray: kind == layout.Array})
			resume = w.at + int64(w.headerSize)
		}
	}
}

// nextHeader makes the packet that the source is at the current one.
func (w *Watcher) nextHeader() error {
	w.at = w.source.Offset()
	for len(w.open) > 0 && w.open[len(w.open)-1].end == w.at {
		w.open = w.open[:len(w.open)-1]
	}
	var parent *openPacket
	room := int64(unbounded)
	if len(w.open) > 0 {
		parent = &w.open[len(w.open)-1]
		room = parent.end - w.at
	}
	tag, size, length, err := awaitHeader(w.source, room)
	if err != nil {
		if parent != nil && err == io.EOF { //nolint:errorlint // readers return io.EOF itself
			w.at = parent.at // No child has begun, so it is the parent that was cut.
			return io.ErrUnexpectedEOF
		}
		return err
	}
	w.tag, w.headerSize, w.end = tag, size, w.at+int64(size)+int64(length)
	step := tag.Seq()
	if parent != nil && parent.isArray {
		step = parent.count
		parent.count++
	}
	w.path = append(w.path[:len(w.open)], step)
	return nil
}

// match reports whether a path names the current packet, or something inside it.
func (w *Watcher) match() (named, leadsOn bool) {
paths:
	for _, path := range w.paths {
		if len(path) < len(w.path) {
			continue
		}
		for i, step := range w.path {
			if path[i] != step && path[i] != AnyStep {
				continue paths
			}
		}
		if len(path) == len(w.path) {
			return true, false
		}
		leadsOn = true
	}
	return false, leadsOn
}

// Read reads the current packet's Value as it arrives.
func (w *Watcher) Read(b []byte) (int, error) {
	if w.source.Offset() == w.at {
		w.source.Consume(w.headerSize)
	}
	left := w.end - w.source.Offset()
	if left == 0 {
		return 0, io.EOF
	}
	n, err := w.source.Read(b[:min(int64(len(b)), left)])
	return n, source.NoEOF(err)
}

// Decode waits for the current packet's Value and reads it into what v points to.
// Offsets in the error count from the start of the packet.
func (w *Watcher) Decode(a *plan.Argument, v any) error {
	if w.source.Offset() != w.at {
		return fault.Errorf(fault.ErrUnsupported, "Decode after Read on one packet")
	}
	end, err := w.source.Body(w.config.MaxSize, w.headerSize, uint64(w.Len()))
	if err != nil {
		return err
	}
	d := plan.NewDecoder(w.config, w.source.Bytes()[:end])
	d.Stream = true
	err = d.Into(a, v, func(t *plan.Type, p unsafe.Pointer) error {
		return readValue(d, d.In, w.headerSize, w.tag, t, p, w.format.spelling)
	})
	d.Release()
	return err
}
