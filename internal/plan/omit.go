package plan

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/reflectx"
)

type predicate = func(unsafe.Pointer) bool

type isZeroer interface{ IsZero() bool }

// omitTest returns the test for leaving out a t, or nil if it is always written.
// It follows encoding/json, except that -0.0 is neither empty nor zero.
func omitTest(t reflect.Type, omitEmpty, omitZero bool) predicate {
	switch {
	case omitEmpty && omitZero:
		empty, zero := emptyTest(t), zeroTest(t)
		return func(p unsafe.Pointer) bool { return empty(p) || zero(p) }
	case omitEmpty:
		return emptyTest(t)
	case omitZero:
		return zeroTest(t)
	}
	return nil
}

func emptyTest(t reflect.Type) predicate {
	switch t.Kind() {
	case reflect.Struct:
		return func(unsafe.Pointer) bool { return false }
	case reflect.Array:
		empty := t.Len() == 0
		return func(unsafe.Pointer) bool { return empty }
	case reflect.Slice:
		return func(p unsafe.Pointer) bool { return len(*(*reflectx.Slice)(p)) == 0 }
	case reflect.Map:
		maps := reflectx.MapOf(t)
		return func(p unsafe.Pointer) bool { return maps.Len(p) == 0 }
	default:
		return zeroValueTest(t)
	}
}

func hasIsZero(t reflect.Type) bool {
	zeroer := reflect.TypeFor[isZeroer]()
	return t.Implements(zeroer) || reflect.PointerTo(t).Implements(zeroer)
}

func zeroTest(t reflect.Type) predicate {
	if !hasIsZero(t) {
		return zeroValueTest(t)
	}
	memory := heapOf(t).memory
	if t.Kind() != reflect.Pointer && t.Kind() != reflect.Interface {
		return func(p unsafe.Pointer) bool { return memory.Pointer(p).(isZeroer).IsZero() }
	}
	return func(p unsafe.Pointer) bool {
		v := memory.Value(p)
		if v.Kind() == reflect.Interface && !v.IsNil() {
			v = v.Elem()
		}
		isNil := (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil()
		return isNil || v.Interface().(isZeroer).IsZero()
	}
}

// zeroValueTest compares floats by their bits, which reflect.Value.IsZero does not.
func zeroValueTest(t reflect.Type) predicate {
	switch t.Kind() {
	case reflect.String:
		return func(p unsafe.Pointer) bool { return *(*string)(p) == "" }
	case reflect.Array:
		n, size, zero := uintptr(t.Len()), t.Elem().Size(), zeroValueTest(t.Elem())
		return func(p unsafe.Pointer) bool {
			for at := uintptr(0); at < n*size; at += size {
				if !zero(unsafe.Add(p, at)) {
					return false
				}
			}
			return true
		}
	case reflect.Struct:
		return zeroStructTest(t)
	default:
		// The remaining kinds have no padding, and are zero when all their bytes are.
		size := t.Size()
		return func(p unsafe.Pointer) bool {
			for _, b := range unsafe.Slice((*byte)(p), size) {
				if b != 0 {
					return false
				}
			}
			return true
		}
	}
}

func zeroStructTest(t reflect.Type) predicate {
	var offsets []uintptr
	var tests []predicate
	for f := range t.Fields() {
		if f.Name != "_" {
			offsets, tests = append(offsets, f.Offset), append(tests, zeroValueTest(f.Type))
		}
	}
	return func(p unsafe.Pointer) bool {
		for i, zero := range tests {
			if !zero(unsafe.Add(p, offsets[i])) {
				return false
			}
		}
		return true
	}
}
