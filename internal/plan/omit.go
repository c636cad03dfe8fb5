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

var isZeroerType = reflect.TypeFor[isZeroer]()

func hasIsZero(t reflect.Type) bool { return implements(t, isZeroerType) }

// zeroTest asks the IsZero method, if there is one and no nil lies on the way to its
// receiver. Otherwise it tests for the zero value.
func zeroTest(t reflect.Type) predicate {
	isZeroValue := zeroValueTest(t)
	if !hasIsZero(t) {
		return isZeroValue
	}
	memory, receiver := memoryOf(t), receiverOf(t, isZeroerType)
	switch {
	case t.Kind() == reflect.Pointer:
		return func(p unsafe.Pointer) bool { return isZeroThrough(memory.Value(p), receiver) }
	case t.Kind() == reflect.Interface:
		return func(p unsafe.Pointer) bool {
			v := memory.Value(p).Elem()
			return !v.IsValid() || isZeroThrough(v, receiverOf(v.Type(), isZeroerType))
		}
	}
	return func(p unsafe.Pointer) bool {
		if len(receiver) > 0 && !reaches(memory.Value(p), receiver) {
			return isZeroValue(p)
		}
		return memory.Pointer(p).(isZeroer).IsZero()
	}
}

// isZeroThrough is zeroTest for a pointer, or for what an interface holds.
func isZeroThrough(v reflect.Value, receiver []int) bool {
	return isNil(v) || reaches(reflect.Indirect(v), receiver) && v.Interface().(isZeroer).IsZero()
}

// reaches reports whether the embedded field of v at index is there, and is not nil.
func reaches(v reflect.Value, index []int) bool {
	if len(index) == 0 {
		return true
	}
	field, err := v.FieldByIndexErr(index)
	return err == nil && !isNil(field)
}

func isNil(v reflect.Value) bool {
	if v.Kind() == reflect.Interface {
		v = v.Elem()
	}
	return !v.IsValid() || v.Kind() == reflect.Pointer && v.IsNil()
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
