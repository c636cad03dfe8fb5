package plan

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/reflectx"
)

// Putting a number, string or list in an interface allocates a copy of it. The functions
// here cut that copy from a batch instead. That is sound because the copy has the type
// that the interface names, and nothing writes to it again.

var (
	stringAllocator = allocatorOf(reflect.TypeFor[string](), false)
	sliceAllocator  = allocatorOf(reflect.TypeFor[[]any](), false)
	anyAllocator    = allocatorOf(reflect.TypeFor[any](), false)
)

// BoxNumber stores v in the interface at p.
func BoxNumber[N int64 | uint64 | float64](d *Decoder, p *any, v N) error {
	place := d.Take(8)
	if place == nil {
		var err error
		if place, err = d.nextPlain(8); err != nil {
			return err
		}
	}
	*(*N)(place) = v
	*p = reflectx.WithData(N(0), place)
	return nil
}

// BoxString stores s in the interface at p.
func (d *Decoder) BoxString(p *any, s string) error {
	if s == "" {
		*p = ""
		return nil
	}
	place, err := d.allocate(stringAllocator, 1)
	if err == nil {
		*(*string)(place) = s
		*p = reflectx.WithData("", place)
	}
	return err
}

// BoxList stores a new []any of n nil elements in the interface at p, and returns it to be
// filled. The input must be known to have room for n elements.
func (d *Decoder) BoxList(p *any, n int) ([]any, error) {
	if n == 0 {
		*p = emptyList
		return nil, nil
	}
	first, err := d.allocate(anyAllocator, n)
	if err != nil {
		return nil, err
	}
	place, err := d.allocate(sliceAllocator, 1)
	if err != nil {
		return nil, err
	}
	list := unsafe.Slice((*any)(first), n)
	*(*[]any)(place) = list
	*p = reflectx.WithData(emptyList, place)
	return list, nil
}

var emptyList any = []any{}
