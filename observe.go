package y3

import (
	"io"
	"iter"
	"reflect"
	"slices"

	"github.com/y3/y3/internal/fault"
	y3plan "github.com/y3/y3/internal/plan/y3"
)

// Observe is [Codec.Observe] on [Y3].
func Observe(r io.Reader, paths ...[]int) iter.Seq2[*Packet, error] { return Y3.Observe(r, paths...) }

// Observe reads Y3 or YoMo packets from r until it ends, and yields each one that a
// path names as soon as its Tag and Length have arrived: a program can act on a key
// while the rest of its message is still in transit. What it acts on may therefore
// belong to a message that later proves truncated. Other codecs yield [ErrUnsupported].
//
// A path has the same steps as in [Codec.Get], and a step of -1 matches every SeqID or
// index. Without paths, Observe yields each top-level packet. Packets come in the order
// of the stream, and one that occurs twice is yielded twice. A packet that lies inside a
// yielded one is not yielded. All other packets, and whatever the loop body leaves
// unread, are discarded through a small buffer.
//
// The loop stops when r ends between two top-level packets. Any failure is yielded once,
// and ends the loop. Observe never waits for bytes that it does not need yet, but it may
// buffer some that have already arrived. If r is an [io.ByteReader], it takes no byte
// from r before it needs it.
func (c *Codec) Observe(r io.Reader, paths ...[]int) iter.Seq2[*Packet, error] {
	return func(yield func(*Packet, error) bool) {
		watcher, err := c.watch(r, paths)
		if err != nil {
			yield(nil, c.failure(err, nil, 0))
			return
		}
		packet := &Packet{codec: c}
		for err = watcher.Next(); err == nil; err = watcher.Next() {
			packet.Path, packet.Len, packet.watcher = append(packet.Path[:0], watcher.Path()...), watcher.Len(), watcher
			more := yield(packet, nil)
			if packet.watcher = nil; !more {
				return
			}
		}
		if err != io.EOF { //nolint:errorlint // only the bare io.EOF is a clean end
			yield(nil, c.failure(err, nil, watcher.Offset()))
		}
	}
}

func (c *Codec) watch(r io.Reader, paths [][]int) (*y3plan.Watcher, error) {
	format, ok := c.config.Format.(*y3plan.Format)
	switch {
	case c.err != nil:
		return nil, c.err
	case !ok:
		return nil, fault.Errorf(ErrUnsupported, "only Y3 and YoMo can be observed; use a Decoder")
	case len(paths) == 0:
		paths = [][]int{{y3plan.AnyStep}}
	}
	for _, path := range paths {
		if len(path) == 0 || slices.Min(path) < y3plan.AnyStep {
			return nil, fault.Errorf(ErrUnsupported, "cannot observe the path %v: it needs steps, each -1 or more", path)
		}
	}
	return format.Watch(&c.config, r, paths), nil
}

// A Packet is what [Codec.Observe] has found. It is valid until the loop body ends.
type Packet struct {
	Path []int // Path says where it was found, as [Codec.Get] counts.
	Len  int   // Len is the number of bytes in its Value.

	codec   *Codec
	watcher *y3plan.Watcher
}

// Decode waits for the packet's Value, and decodes it into what v points to as
// [Codec.Get] does. If it fails, the loop can still go on. It is an error to call
// Decode after Read on the same packet.
func (p *Packet) Decode(v any) error {
	if p.watcher == nil {
		return p.expired()
	}
	target, err := p.codec.target(v)
	if err != nil {
		return p.codec.failure(err, reflect.TypeOf(v), p.watcher.Offset())
	}
	if err := p.watcher.Decode(target, v); err != nil {
		return p.codec.failure(err, target.Type.Go, p.watcher.Offset())
	}
	return nil
}

// Read reads the packet's raw Value as it arrives, and then returns io.EOF.
// [MaxSize] does not apply.
func (p *Packet) Read(b []byte) (int, error) {
	if p.watcher == nil {
		return 0, p.expired()
	}
	n, err := p.watcher.Read(b)
	if err != nil && err != io.EOF { //nolint:errorlint // only the bare io.EOF is a clean end
		return n, p.codec.failure(err, nil, p.watcher.Offset())
	}
	return n, err
}

func (p *Packet) expired() error {
	failure := &Error{Err: fault.Errorf(ErrUnsupported, "a Packet is valid only in the loop body that received it")}
	if p.codec != nil {
		failure.Codec = p.codec.Name()
	}
	return failure
}
