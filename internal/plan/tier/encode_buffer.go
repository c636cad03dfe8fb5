package tier

import (
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/wire"
)

// A buffer is the pooled buffer of an encoder, and the pieces that belong in it but are
// only noted: long runs, which are then copied just once, and the long lengths of
// EMBEDDED, which are known too late and would otherwise shift their content.
type buffer struct {
	buf     []byte
	splices []splice // in order
	spliced int      // their total size
	lengths []byte   // the bytes of the splices that are lengths
	origin  int64    // what ALIGN adds to a position
	strikes int      // see output.WorthKeeping
}

type splice struct {
	before int // the index in the buffer
	data   []byte
}

const (
	// spliceSize is where noting a run gets cheaper than copying it twice.
	spliceSize = 1024
	// keptItems bounds the side tables that an idle encoder holds.
	keptItems = 4096
)

// position returns how many bytes have been written.
func (o *buffer) position(b []byte) int { return len(b) + o.spliced }

// putBytes writes data, which will not change before the call ends.
func (o *buffer) putBytes(b, data []byte) []byte {
	if len(data) < spliceSize {
		return append(b, data...)
	}
	o.splices, o.spliced = append(o.splices, splice{before: len(b), data: data}), o.spliced+len(data)
	return b
}

// A pendingLength is a varint of which only the first byte is in the buffer.
type pendingLength struct{ splice, position int }

func (o *buffer) openLength(b []byte) ([]byte, pendingLength) {
	b = append(b, 0)
	o.splices = append(o.splices, splice{before: len(b)})
	return b, pendingLength{splice: len(o.splices) - 1, position: o.position(b)}
}

// closeLength sets the length to what has been written since openLength.
func (o *buffer) closeLength(b []byte, l pendingLength) {
	rest, start := &o.splices[l.splice], len(o.lengths)
	o.lengths = wire.AppendVarint(o.lengths, uint64(o.position(b)-l.position))
	b[rest.before-1], rest.data = o.lengths[start], o.lengths[start+1:]
	if o.spliced += len(rest.data); len(rest.data) == 0 {
		// The length fits one byte, so the content is too short to have splices of its own.
		o.splices, o.lengths = o.splices[:l.splice], o.lengths[:start]
	}
}

// deliver hands the finished value to e, and returns its size.
func (o *buffer) deliver(e *plan.Encoder, b []byte) (n int) {
	if len(o.splices) == 0 {
		e.SetReady(b)
		return len(b)
	}
	for _, s := range slices.Backward(o.splices) {
		n, b = e.PutBytes(e.PutBytes(n, b[s.before:]), s.data), b[:s.before]
	}
	return e.PutBytes(n, b)
}

// appendTo appends the finished value to dst.
func (o *buffer) appendTo(dst, b []byte) []byte {
	start := 0
	for _, s := range o.splices {
		dst, start = append(append(dst, b[start:s.before]...), s.data...), s.before
	}
	return append(dst, b[start:]...)
}

// recycle keeps b, if it is worth it, without touching the bytes that were delivered.
func (o *buffer) recycle(b []byte) {
	if cap(b) > cap(o.buf) {
		o.buf = b
	} else if !output.WorthKeeping(cap(o.buf), len(b), &o.strikes) {
		o.buf = nil
	}
	if len(o.splices) > 0 {
		clear(o.splices)
		o.splices, o.lengths, o.spliced = o.splices[:0], o.lengths[:0], 0
	}
	if cap(o.splices) > keptItems {
		o.splices, o.lengths = nil, nil
	}
}
