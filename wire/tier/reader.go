package tier

import (
	"errors"
	"fmt"
	"io"

	"github.com/y3/y3/wire"
)

var (
	errOverrun = malformed("a value runs past the end of the one that contains it")
	errTooDeep = fmt.Errorf("%w: nested too deeply; MaxDepth sets this limit", wire.ErrLimit)
)

// A Reader walks one top-level value. Set its options, then call [Reader.Reset].
// It keeps a bounded cache of descriptions from one value to the next.
//
// Since a few bytes can describe any amount of empty data, a Reader counts the
// descriptions that it visits. Each byte that it reads pays for 24 visits, but only the
// first 8 bytes of a string or other long value do, and what is not used is not saved up.
// It fails with [wire.ErrLimit] when the visits are 65536 ahead of the bytes. A visit to a
// description that was built by hand, rather than parsed, counts a third.
type Reader struct {
	Place
	Dialect Dialect

	// MaxDepth bounds nesting in descriptions, and chains of wrappers in the data.
	MaxDepth int
	// MinWork raises the bound on visits to at least this.
	MinWork uint64
	// MinEmpty raises to at least this how many elements without data the containers of a
	// value may claim in all. That is otherwise 65536 plus 64 for each byte of the input.
	// Skip passes a list of such elements in one step.
	MinEmpty uint64
	// More, if set, waits until the input has n bytes, and returns all of it.
	More func(n uint64) ([]byte, error)
	// Allocate, if set, may refuse the memory that a description is about to take.
	Allocate func(size uint64) error
	// Skipped, if set, hears of each object that Skip passes: where its 0 lies, and
	// what describes the data after that.
	Skipped func(start int, d *Description) error

	meter
	size     int // of the whole input
	chain    int // wrappers in a row
	spelling Type
	cache    cache
}

// A Place is where a Reader stands. Assign an earlier one to go back.
type Place struct {
	In  []byte // the input, up to the end of the innermost EMBEDDED
	Pos int    // of the next whole byte

	origin   int64 // the position of In[0], for ALIGN
	enclosed bool  // whether In ends before the input does
	partial
}

// A partial is a byte that bit fields have filled in part. It is open for as long
// as the position stays at until, so whatever takes bytes closes it at no cost.
type partial struct {
	index, until int
	free         uint // bits
}

// At returns the place at index pos of the same stream, on a fresh byte.
func (p Place) At(pos int) Place {
	p.Pos, p.free = pos, 0
	return p
}

// Inside returns the start of the content of the EMBEDDED that h was just read from.
func (p Place) Inside(h Head) Place {
	return Place{In: p.In[:p.Pos], Pos: h.Start, origin: -int64(h.Start), enclosed: true}
}

// End checks that nothing is left of the input, or of the content of an EMBEDDED.
func (p *Place) End() error {
	switch {
	case p.Pos == len(p.In):
		return nil
	case p.enclosed:
		return malformed("the content of an EMBEDDED is not used up")
	}
	return malformed("more input after the value; read several with a Decoder")
}

// Span keeps the partly filled byte open past the next size bytes, as the [Lua]
// dialect does for BOOLEAN to QUAD. It is for a caller that takes those from In itself.
func (p *partial) Span(pos, size int) {
	if p.until == pos {
		p.until += size
	}
}

// Reset starts on the value at in[0], which lies at the given position of its stream.
func (r *Reader) Reset(in []byte, position int64) {
	if r.Dialect == Lua {
		position = 0
	}
	r.In, r.Pos, r.origin, r.enclosed, r.free = in, 0, position, false, 0
	r.meter, r.size, r.chain = meter{}, len(in), 0
	if r.cache.maxDepth > max(r.MaxDepth, descriptionLevels) {
		r.cache = cache{}
	}
}

// Release lets go of the input.
func (r *Reader) Release() { r.In, r.spelling = nil, nil }

// need makes sure that n more bytes are there.
func (r *Reader) need(n uint64) error {
	if n <= uint64(len(r.In)-r.Pos) {
		return nil
	}
	return r.wait(n)
}

func (r *Reader) wait(n uint64) error {
	switch {
	case r.enclosed:
		return errOverrun
	case r.More == nil:
		return io.ErrUnexpectedEOF
	}
	in, err := r.More(uint64(r.Pos) + min(n, manyBits))
	if err == nil {
		r.In = in
	}
	return err
}

// needBits makes sure that n more bits are there.
func (r *Reader) needBits(n uint64) error {
	if r.until == r.Pos {
		n -= min(n, uint64(r.free))
	}
	return r.need(n/8 + (n%8+7)/8)
}

// take passes n bytes, and returns where they start.
func (r *Reader) take(n uint64) (start int, err error) {
	if err := r.need(n); err != nil {
		return 0, err
	}
	r.Pos += int(n)
	return r.Pos - int(n), nil
}

// units is take for count values of a tag that has a Size.
func (r *Reader) units(tag Tag, count uint64) (start int, err error) {
	start, err = r.take(times(count, uint64(tag.Size())))
	if r.Dialect == Lua && tag >= Boolean && err == nil {
		r.Span(start, r.Pos-start)
	}
	return start, err
}

func (r *Reader) varint() (uint64, error) {
	if r.Pos < len(r.In) && r.In[r.Pos] < 0x80 {
		r.Pos++
		return uint64(r.In[r.Pos-1]), nil
	}
	for {
		v, n, err := wire.ConsumeVarint(r.In[r.Pos:])
		if err == nil || !errors.Is(err, io.ErrUnexpectedEOF) {
			r.Pos += n
			return v, err
		}
		if err := r.wait(uint64(len(r.In)-r.Pos) + 1); err != nil {
			return 0, err
		}
	}
}

// bits reads a field of at most 64 bits.
func (r *Reader) bits(width uint) (v uint64, err error) {
	if r.until != r.Pos {
		r.free = 0
	}
	have := r.free
	if have > 0 {
		v = uint64(r.In[r.index] >> (8 - have))
	}
	if width > have {
		start, err := r.take(uint64(width-have+7) / 8)
		if err != nil {
			return 0, err
		}
		for _, b := range r.In[start:r.Pos] {
			v |= uint64(b) << have
			have += 8
		}
		r.index, r.until = r.Pos-1, r.Pos
	}
	r.free = have - width
	return v & (1<<width - 1), nil
}

func (r *Reader) count(width uint64) (uint64, error) {
	if width == 0 {
		return r.varint()
	}
	return r.bits(uint(width))
}

// Offset returns the index of the byte in which the data of d begins.
func (r *Reader) Offset(d *Description) int {
	if r.free == 0 || r.until != r.Pos {
		return r.Pos
	}
	switch d.Tag {
	case Uint, Sint, Flag, Sign:
		return r.index
	case Union, List, Set, Map:
		if d.N > 0 {
			return r.index
		}
	}
	return r.Pos
}
