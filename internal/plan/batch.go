package plan

import (
	"math/bits"
	"reflect"
	"unsafe"

	"github.com/y3/y3/reflectx"
)

// batchSize bounds the size of a batch. With its header, a batch fills the runtime's size class
// of 3456 bytes. A span of that class holds seven objects, where one of 4096 bytes holds only
// two, so the runtime has to fetch a new span less often.
const batchSize = 3456 - 8

// A batch is an array from which one call cuts small slices and pointed-to values.
type batch struct {
	allocator *allocator
	array     reflectx.Slice
	next      int // the first element not handed out
	spent     int // how many elements this call took from earlier arrays
	estimate  estimate
}

// New returns a zero t for a pointer in the result.
func (d *Decoder) New(t *Type) (unsafe.Pointer, error) { return d.allocate(t.allocator, 1) }

// NewRow returns n zero t's in a row. n is at least 1.
func (d *Decoder) NewRow(t *Type, n int) (unsafe.Pointer, error) { return d.allocate(t.allocator, n) }

// IsPlain reports whether new values of type t may come from Take and NewPlain. They
// have no pointers, and no unmarshaler needs them to have an allocation of their own.
func (t *Type) IsPlain() bool { return t.allocator.source == fromPlain }

// TakeBatched is the part of NewRow that inlines, for a type that is not plain. It
// returns nil if the type's batch has no room for n values. n is at least 1.
func (d *Decoder) TakeBatched(t *Type, n int) unsafe.Pointer { return d.takeBatched(t.allocator, n) }

func (d *Decoder) takeBatched(a *allocator, n int) unsafe.Pointer {
	b := &d.batches[a.slot]
	if b.allocator != a || n > len(b.array)-b.next {
		return nil
	}
	b.next += n
	return unsafe.Add(b.array.Data(), uintptr(b.next-n)*a.size)
}

func (d *Decoder) allocate(a *allocator, n int) (unsafe.Pointer, error) {
	if a.source == fromPlain {
		high, size := bits.Mul(uint(n), uint(a.size))
		if high != 0 {
			return nil, d.outOfMemory()
		}
		if p := d.Take(uintptr(size)); p != nil {
			return p, nil
		}
		return d.nextPlain(uintptr(size))
	}
	if p := d.takeBatched(a, n); p != nil {
		return p, nil
	}
	return d.nextBatch(a, n)
}

func (d *Decoder) nextBatch(a *allocator, n int) (unsafe.Pointer, error) {
	if a.size == 0 {
		return a.memory.New(), nil
	}
	if err := d.Charge(n, a.size); err != nil {
		return nil, err
	}
	size := n * int(a.size)
	if a.source == fromItself || d.NoBatching || size > batchSize/4 {
		a.makeArray(&d.newArray, n)
		first := d.newArray.Data()
		d.newArray = nil
		return first, nil
	}
	b := &d.batches[a.slot]
	if b.array == nil {
		d.filled = append(d.filled, a.slot)
	}
	if b.allocator != a {
		*b = batch{allocator: a}
	}
	b.spent += b.next
	want := b.estimate.forInput(len(d.In)) - b.spent
	if want < n || len(d.path) > 0 {
		want = b.estimate.growth(b.spent)
	}
	extra := 0
	if want > n {
		extra = min(want-n, min(batchSize-size, d.spare())/int(a.size))
	}
	d.memory -= extra * int(a.size)
	a.makeArray(&b.array, n+extra)
	b.next = n
	return b.array.Data(), nil
}

func (d *Decoder) releaseBatches() {
	for _, slot := range d.filled {
		b := &d.batches[slot]
		b.estimate.learn(b.spent+b.next, len(d.In))
		b.array, b.spent, b.next = nil, 0, 0
	}
	d.filled = d.filled[:0]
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
	if t.goKind == reflect.Slice {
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
