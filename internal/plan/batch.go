package plan

import (
	"math/bits"
	"reflect"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/y3/y3/reflectx"
)

const (
	batchSlots = 64
	// batchSize bounds the memory that one kept value pins. With its header, a batch
	// fills a size class of which the runtime gets seven at a time; of 4096, just two.
	batchSize = 3456 - 8
)

// An allocator allocates values of one Go type.
type allocator struct {
	memory *reflectx.Type
	kind   reflect.Kind
	size   uintptr
	slot   uint8 // in Decoder.batches; types that share one merely batch less well
}

var (
	allocators     sync.Map // reflect.Type to *allocator
	allocatorCount atomic.Uint32
)

func allocatorOf(t reflect.Type) *allocator {
	h, ok := allocators.Load(t)
	if !ok {
		h, _ = allocators.LoadOrStore(t, &allocator{reflectx.TypeOf(t), t.Kind(), t.Size(), uint8(allocatorCount.Add(1) % batchSlots)})
	}
	return h.(*allocator)
}

// A batch is an array from which one call cuts small slices and pointed-to values.
type batch struct {
	allocator *allocator
	array     reflectx.Slice
	next      int // the first element not handed out
	// spent is how many elements this call took from earlier arrays. With next, it
	// becomes the next call's guess: messages tend to resemble the one before.
	spent, guess int
}

// New returns a zero t for a pointer in the result.
func (d *Decoder) New(t *Type) (unsafe.Pointer, error) { return d.allocate(t.allocator, 1) }

// NewRow returns n zero t's in a row. n is at least 1.
func (d *Decoder) NewRow(t *Type, n int) (unsafe.Pointer, error) { return d.allocate(t.allocator, n) }

func (d *Decoder) allocate(h *allocator, n int) (unsafe.Pointer, error) {
	b := &d.batches[h.slot%batchSlots]
	if b.allocator != h || n > len(b.array)-b.next {
		return d.refill(b, h, n)
	}
	p := unsafe.Add(b.array.Data(), uintptr(b.next)*h.size)
	b.next += n
	return p, nil
}

func (d *Decoder) refill(b *batch, h *allocator, n int) (unsafe.Pointer, error) {
	if h.size == 0 {
		return h.memory.New(), nil
	}
	if err := d.Charge(n, h.size); err != nil {
		return nil, err
	}
	d.used |= 1 << (h.slot % batchSlots)
	if b.allocator != h {
		*b = batch{allocator: h}
	}
	size := n * int(h.size)
	if size > batchSize/4 {
		current := b.array
		h.makeArray(&b.array, n)
		own := b.array.Data()
		b.array = current
		return own, nil
	}
	b.spent += b.next
	want := b.guess - b.spent
	if want < n {
		want = b.spent
	}
	extra := max(0, min(want-n, min(batchSize-size, d.spare())/int(h.size)))
	d.memory -= extra * int(h.size)
	h.makeArray(&b.array, n+extra)
	b.next = n
	return b.array.Data(), nil
}

// makeArray stores a new slice of n zero elements in *s, which is on the heap.
func (h *allocator) makeArray(s *reflectx.Slice, n int) {
	// The collector asks only where the pointers are, so these stand in for
	// every type of their shape, and skip the detour through reflect.
	switch {
	case h.kind == reflect.String:
		*s = reflectx.SliceOf(unsafe.Pointer(&make([]string, n)[0]), n)
	case h.kind == reflect.Pointer:
		*s = reflectx.SliceOf(unsafe.Pointer(&make([]unsafe.Pointer, n)[0]), n)
	case h.kind <= reflect.Float64:
		*s = reflectx.SliceOf(unsafe.Pointer(&make([]uint64, (uintptr(n)*h.size+7)/8)[0]), n)
	case n == 1:
		*s = reflectx.SliceOf(h.memory.New(), 1)
	default:
		*s = nil
		h.memory.Grow(unsafe.Pointer(s), n)
		*s = (*s)[:n]
	}
}

func (d *Decoder) releaseBatches() {
	for ; d.used != 0; d.used &= d.used - 1 {
		b := &d.batches[bits.TrailingZeros64(d.used)%batchSlots]
		b.array, b.guess, b.spent, b.next = nil, b.spent+b.next, 0, 0
	}
}

// MakeSlice makes the slice at p, of type t, hold n zero elements, and returns
// the first. It reuses the slice's array if that is large enough, and never
// leaves the slice nil. The input must be known to have room for n elements.
func (d *Decoder) MakeSlice(t *Type, p unsafe.Pointer, n int) (unsafe.Pointer, error) {
	s := (*reflectx.Slice)(p)
	switch {
	case n > cap(*s):
		first, err := d.allocate(t.Elem.allocator, n)
		if err != nil {
			return nil, err
		}
		*s = reflectx.SliceOf(first, n)
		return first, nil
	case *s == nil:
		*s = reflectx.Slice{}
	default:
		*s = (*s)[:n]
		t.Elem.Memory.Clear(s.Data(), n)
	}
	return s.Data(), nil
}

// MakeList is MakeSlice for a slice. An array must have exactly n elements, and
// is zeroed.
func (d *Decoder) MakeList(t *Type, p unsafe.Pointer, n int) (unsafe.Pointer, error) {
	if t.allocator.kind == reflect.Slice {
		return d.MakeSlice(t, p, n)
	}
	if n != t.Len {
		return nil, WrongLength(n, t)
	}
	t.Clear(p)
	return p, nil
}

// Extend appends n zero elements to the slice at p, of type t, and returns the
// first of them. n is at least 1. Repeated calls take amortized linear time, and
// may move the earlier elements.
func (d *Decoder) Extend(t *Type, p unsafe.Pointer, n int) (unsafe.Pointer, error) {
	s := (*reflectx.Slice)(p)
	old := len(*s)
	if old == 0 {
		return d.MakeSlice(t, p, n)
	}
	if n > cap(*s)-old {
		more := max(n, old)
		// Grow rounds up, by a quarter at most.
		if err := d.Charge(old+more, t.Elem.Size+t.Elem.Size/4); err != nil {
			return nil, err
		}
		t.Elem.Memory.Grow(p, more)
	}
	*s = (*s)[:old+n]
	first := t.Elem.At(s.Data(), old)
	t.Elem.Memory.Clear(first, n)
	return first, nil
}
