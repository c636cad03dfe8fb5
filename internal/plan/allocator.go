package plan

import (
	"math/bits"
	"reflect"
	"slices"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// An allocator says where a decoder gets new values of a type from.
type allocator struct {
	memory *reflectx.Type
	size   uintptr
	kind   reflect.Kind
	source memorySource
	slot   uint8 // in Decoder.batches; types that share one merely batch less well
}

type memorySource uint8

const (
	fromBatch  memorySource = iota // a typed array that the call's values share
	fromPlain                      // the Slab's plain block
	fromItself                     // an allocation for each value or slice
)

type allocatorKey struct {
	t     reflect.Type
	alone bool
}

var (
	allocators sync.Map // allocatorKey to *allocator
	lastSlot   atomic.Uint32
	memories   sync.Map // reflect.Type to *reflectx.Type
)

func memoryOf(t reflect.Type) *reflectx.Type {
	m, ok := memories.Load(t)
	if !ok {
		m, _ = memories.LoadOrStore(t, reflectx.TypeOf(t))
	}
	return m.(*reflectx.Type)
}

// allocatorOf returns the allocator for t. If alone is set, its values get no neighbours.
func allocatorOf(t reflect.Type, alone bool) *allocator {
	key := allocatorKey{t: t, alone: alone}
	if !alone {
		key.t = standIn(t)
	}
	if known, ok := allocators.Load(key); ok {
		return known.(*allocator)
	}
	a := &allocator{memory: memoryOf(key.t), size: t.Size(), kind: key.t.Kind()}
	switch {
	case alone || a.size == 0:
		a.source = fromItself
	case !holds(t, pointerKinds...):
		a.source = fromPlain
	case bits.UintSize == 32 && a.size > 8 && a.size%8 != 0:
		// sync/atomic promises that an allocated struct starts on 8 bytes, and in an array
		// of these every second one would not.
		a.source = fromItself
	default:
		a.slot = uint8(lastSlot.Add(1))
	}
	known, _ := allocators.LoadOrStore(key, a)
	return known.(*allocator)
}

var pointerKinds = []reflect.Kind{
	reflect.Pointer, reflect.UnsafePointer, reflect.String, reflect.Slice, reflect.Map,
	reflect.Interface, reflect.Chan, reflect.Func,
}

// standIn returns one type for all that have t's layout, so that they share a batch. That
// is sound because the collector asks only where an allocation has pointers.
func standIn(t reflect.Type) reflect.Type {
	switch t.Kind() {
	case reflect.String:
		return reflect.TypeFor[string]()
	case reflect.Pointer, reflect.Map:
		return reflect.TypeFor[unsafe.Pointer]()
	case reflect.Slice:
		return reflect.TypeFor[[]byte]()
	case reflect.Interface:
		return reflect.TypeFor[any]()
	}
	return t
}

// makeArray stores a new slice of n zero elements in *s, which is on the heap.
func (a *allocator) makeArray(s *reflectx.Slice, n int) {
	// The stand-ins skip the detour through reflect.
	switch {
	case a.kind == reflect.String:
		*s = arrayOf[string](n)
	case a.kind == reflect.UnsafePointer:
		*s = arrayOf[unsafe.Pointer](n)
	case a.kind == reflect.Slice:
		*s = arrayOf[[]byte](n)
	case a.kind == reflect.Interface:
		*s = arrayOf[any](n)
	case n == 1:
		*s = reflectx.SliceOf(a.memory.New(), 1)
	default:
		*s = nil
		a.memory.Grow(unsafe.Pointer(s), n)
		*s = (*s)[:n]
	}
}

func arrayOf[T any](n int) reflectx.Slice {
	return reflectx.SliceOf(unsafe.Pointer(&make([]T, n)[0]), n)
}

// startsWithUnmarshaler reports whether an unmarshaler runs on the very address of an s.
// It may set a finalizer there, which the runtime allows only at the start of an allocation.
func startsWithUnmarshaler(s *schema.Type) bool {
	switch s.Kind {
	case schema.Binary, schema.Text:
		return true
	case schema.Array:
		return startsWithUnmarshaler(s.Elem)
	}
	return slices.ContainsFunc(s.Fields, func(f schema.Field) bool {
		return f.Offset == 0 && len(f.Via) == 0 && startsWithUnmarshaler(f.Type)
	})
}

// hopAllocators returns the allocators of the embedded pointers on the way to f, a field of owner.
func hopAllocators(owner *schema.Type, f *schema.Field) (all []*allocator) {
	for _, hop := range f.Via {
		alone := slices.ContainsFunc(owner.Fields, func(other schema.Field) bool {
			last := len(other.Via) - 1
			return last >= 0 && other.Via[last].Elem == hop.Elem && other.Via[last].Offset == 0 && startsWithUnmarshaler(other.Type)
		})
		all = append(all, allocatorOf(hop.Elem, alone))
	}
	return all
}
