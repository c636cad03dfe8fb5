package plan

import (
	"reflect"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// OmitAsGob makes the field left out exactly when encoding/gob does not send it. Only
// Format.Compile may call it.
func (f *Field) OmitAsGob() {
	t := f.Type
	f.omitted, f.Omit = unsentTest(t), OmitTested
	switch kind := t.Go.Kind(); {
	case f.omitted == nil:
		f.Omit = OmitNever
	case t.Kind == schema.Binary || t.Kind.IsFloat():
	case kind == reflect.Slice:
		f.Omit = OmitEmpty
	case kind == reflect.Pointer:
		if unsentBehind(t) == nil {
			f.Omit = OmitZero
		}
	case kind != reflect.Struct && kind != reflect.Array:
		f.Omit = OmitZero
	}
}

// unsentTest returns the test for a field of type t, or nil if it is always sent.
func unsentTest(t *Type) predicate {
	switch kind := t.Go.Kind(); {
	case t.Kind == schema.Binary && t.Schema.Methods.NeedsAddress:
		return nil
	case t.Kind == schema.Binary && kind == reflect.Array && t.Go.Elem().Kind() == reflect.Uint8:
		zero := string(make([]byte, t.Size)) // IDs are common, and this is much quicker than reflect.
		return func(p unsafe.Pointer) bool { return string(unsafe.Slice((*byte)(p), len(zero))) == zero }
	case t.Kind == schema.Binary || t.Schema.Complex:
		return func(p unsafe.Pointer) bool { return t.Memory.Value(p).IsZero() }
	case t.Kind == schema.Float32:
		return func(p unsafe.Pointer) bool { return *(*float32)(p) == 0 }
	case t.Kind == schema.Float64:
		return func(p unsafe.Pointer) bool { return *(*float64)(p) == 0 }
	case t.Go == reflect.TypeFor[time.Time]():
		return func(p unsafe.Pointer) bool { return *(*time.Time)(p) == time.Time{} } //nolint:staticcheck // Gob sends the zero instant if it has a zone.
	case kind == reflect.Struct || kind == reflect.Array:
		return nil
	case kind == reflect.Slice:
		return emptyTest(t.Go)
	case kind == reflect.Pointer:
		behind := unsentBehind(t)
		return func(p unsafe.Pointer) bool {
			p = *(*unsafe.Pointer)(p)
			return p == nil || behind != nil && behind(p)
		}
	}
	return zeroValueTest(t.Go)
}

// unsentBehind is unsentTest for what the pointer type t points to. A marshaler is called
// on the pointer, so a zero value behind that is sent.
func unsentBehind(t *Type) predicate {
	if t.Elem.Kind == schema.Binary || t.Elem.Go == reflect.TypeFor[time.Time]() {
		return nil
	}
	return unsentTest(t.Elem)
}

// AddressOf returns the address of an a.Type that v, which has the type that a is for,
// equals or points to. It returns nil for a nil pointer.
func (e *Encoder) AddressOf(a *Argument, v any) unsafe.Pointer {
	if a.Pointer {
		return reflectx.DataOf(v)
	}
	return e.addressOf(a.Type, v)
}

// MemoryLeft returns how many more bytes the call may allocate.
func (d *Decoder) MemoryLeft() int { return d.memory }
