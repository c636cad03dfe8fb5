package golden

import (
	"math"
	"reflect"
	"time"
)

// Same is reflect.DeepEqual, except that floats compare by their bits (but any NaN
// is the same as any other), and times by their instant and zone offset.
func Same(a, b any) bool { return visits{}.same(reflect.ValueOf(a), reflect.ValueOf(b)) }

// visits holds the pairs of references met so far, which ends cycles.
type visits map[visit]bool

type visit struct {
	a, b uintptr
	size int
	t    reflect.Type
}

func (seen visits) metBefore(a, b reflect.Value, size int) bool {
	v := visit{a.Pointer(), b.Pointer(), size, a.Type()}
	defer func() { seen[v] = true }()
	return seen[v]
}

func (seen visits) same(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		x, y := a.Float(), b.Float()
		return math.Float64bits(x) == math.Float64bits(y) || math.IsNaN(x) && math.IsNaN(y)
	case reflect.Pointer:
		return seen.metBefore(a, b, 0) || seen.same(a.Elem(), b.Elem())
	case reflect.Func:
		return a.IsNil() && b.IsNil()
	case reflect.Interface:
		return seen.same(a.Elem(), b.Elem())
	case reflect.Struct:
		return seen.sameFields(a, b)
	case reflect.Array:
		return seen.sameElements(a, b)
	case reflect.Slice:
		return a.IsNil() == b.IsNil() && a.Len() == b.Len() && (seen.metBefore(a, b, a.Len()) || seen.sameElements(a, b))
	case reflect.Map:
		return a.IsNil() == b.IsNil() && a.Len() == b.Len() && (seen.metBefore(a, b, 0) || seen.sameEntries(a, b))
	default:
		return a.Equal(b)
	}
}

func (seen visits) sameFields(a, b reflect.Value) bool {
	if a.Type() == reflect.TypeFor[time.Time]() && a.CanInterface() {
		x, y := a.Interface().(time.Time), b.Interface().(time.Time)
		_, xOffset := x.Zone()
		_, yOffset := y.Zone()
		return x.Equal(y) && xOffset == yOffset
	}
	for i := range a.NumField() {
		if !seen.same(a.Field(i), b.Field(i)) {
			return false
		}
	}
	return true
}

func (seen visits) sameElements(a, b reflect.Value) bool {
	for i := range a.Len() {
		if !seen.same(a.Index(i), b.Index(i)) {
			return false
		}
	}
	return true
}

func (seen visits) sameEntries(a, b reflect.Value) bool {
	for key, value := range a.Seq2() {
		if !seen.same(value, b.MapIndex(key)) && !seen.hasEntry(b, key, value) {
			return false
		}
	}
	return true
}

// hasEntry finds an entry whose key is Same without being ==: a NaN, a time or a pointer.
func (visits) hasEntry(m, key, value reflect.Value) bool {
	for k, v := range m.Seq2() {
		if (visits{}).same(key, k) && (visits{}).same(value, v) {
			return true
		}
	}
	return false
}
