// Package reflectx gives typed access to memory through unsafe pointers: the
// few things that a codec needs from reflection, without a [reflect.Value] for
// each field.
//
// Nothing here checks its arguments. Every pointer must address a live value of
// the type that the function or method speaks of; given that, every write goes
// through typed code, so the garbage collector sees it.
package reflectx

import (
	"reflect"
	"unsafe"

	"github.com/modern-go/reflect2"
)

// TypeID returns a number that identifies the dynamic type of v for the life of
// the process, or 0 if v is nil.
func TypeID(v any) uintptr { return reflect2.RTypeOf(v) }

// DataOf returns the data word of v: the value itself if its type is
// [Type.PointerShaped], and otherwise the address of a copy that must not be
// written to.
func DataOf(v any) unsafe.Pointer { return reflect2.PtrOf(v) }

// WithData undoes [DataOf]: it returns an interface with the type of v and the data word p.
// That is sound because an empty interface is those two words, in that order.
func WithData(v any, p unsafe.Pointer) any {
	(*[2]unsafe.Pointer)(unsafe.Pointer(&v))[1] = p
	return v
}

// A Type reads, writes and allocates values of one Go type.
type Type struct {
	one, slice    reflect2.Type
	nilPointer    any // a *T
	size          uintptr
	pointerShaped bool
	hasPointers   bool
}

// TypeOf returns the accessors for t. It is slow; keep the result.
func TypeOf(t reflect.Type) *Type {
	return &Type{
		one:        reflect2.Type2(t),
		slice:      reflect2.Type2(reflect.SliceOf(t)),
		nilPointer: reflect.Zero(reflect.PointerTo(t)).Interface(),
		size:       t.Size(),
		// Asking the runtime is the only test that every Go release agrees with.
		pointerShaped: t.Kind() != reflect.Interface && t.Size() == unsafe.Sizeof(uintptr(0)) &&
			DataOf(reflect.Zero(t).Interface()) == nil,
		hasPointers: hasPointers(t),
	}
}

func hasPointers(t reflect.Type) bool {
	switch t.Kind() {
	case reflect.Array:
		return t.Len() > 0 && hasPointers(t.Elem())
	case reflect.Struct:
		for f := range t.Fields() {
			if hasPointers(f.Type) {
				return true
			}
		}
		return false
	default:
		return t.Kind() > reflect.Complex128
	}
}

// PointerShaped reports whether an interface holds a value of this type in its
// data word, rather than behind it.
func (t *Type) PointerShaped() bool { return t.pointerShaped }

// New allocates a zero value.
func (t *Type) New() unsafe.Pointer { return t.one.UnsafeNew() }

// Pointer returns p as a *T.
func (t *Type) Pointer(p unsafe.Pointer) any { return WithData(t.nilPointer, p) }

// Value returns the settable value at p.
func (t *Type) Value(p unsafe.Pointer) reflect.Value { return reflect.ValueOf(t.Pointer(p)).Elem() }

// Copy assigns the value at src to the one at dst.
func (t *Type) Copy(dst, src unsafe.Pointer) { t.one.UnsafeSet(dst, src) }

// Clear zeroes n values in a row, starting at p.
func (t *Type) Clear(p unsafe.Pointer, n int) {
	if !t.hasPointers {
		// Memory without pointers needs no write barrier.
		clear(unsafe.Slice((*byte)(p), uintptr(n)*t.size))
		return
	}
	// A type with pointers is a whole number of aligned words. Clearing them all
	// as pointers runs the barrier, which takes the layout from the allocation.
	clear(unsafe.Slice((*unsafe.Pointer)(p), uintptr(n)*t.size/unsafe.Sizeof(p)))
}

// Grow makes room for n more elements in the []T at slice, as [slices.Grow] does.
func (t *Type) Grow(slice unsafe.Pointer, n int) {
	reflect.ValueOf(t.slice.PackEFace(slice)).Elem().Grow(n)
}
