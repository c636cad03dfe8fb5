package releases

// Package random keeps to what every codec gives back exactly. Two versions must agree
// on more than that, so this file adds marshalers, wide structs, zones and boundaries.

import (
	"fmt"
	"math"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"strings"
	"time"

	"github.com/y3/y3/internal/random"
)

// An id goes by binary methods, and a word by text methods.
type (
	id   [4]byte
	word struct{ Text string }
)

func (v id) MarshalBinary() ([]byte, error)  { return v[:], nil }
func (v *id) UnmarshalBinary(b []byte) error { copy(v[:], b); return nil }
func (v word) MarshalText() ([]byte, error)  { return []byte(v.Text), nil }
func (v *word) UnmarshalText(b []byte) error { v.Text = string(b); return nil }

func pick[T any](r *rand.Rand, from ...T) T { return from[r.IntN(len(from))] }

func randomStruct(r *rand.Rand, depth int) reflect.Type {
	fields := make([]reflect.StructField, 1+r.IntN(pick(r, 3, 6, 6, 24)))
	for i := range fields {
		tag := pick[reflect.StructTag](r, "", "", `json:",omitempty"`, `json:",omitzero"`)
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: randomField(r, depth), Tag: tag}
	}
	return reflect.StructOf(fields)
}

func randomField(r *rand.Rand, depth int) reflect.Type {
	var t reflect.Type
	switch choice := r.IntN(10); {
	case choice < 3:
		t = reflect.TypeOf(pick[any](r, id{}, word{}, [16]byte{}, time.Time{}, ""))
	case choice == 3 && depth > 0:
		t = randomStruct(r, depth-1)
	default:
		t = random.Type(r, r.IntN(depth+1))
	}
	return pick(r, t, t, t, t, t, reflect.PointerTo(t), reflect.SliceOf(t), reflect.MapOf(reflect.TypeFor[string](), t))
}

// randomValue returns a pointer to a new value of type t.
func randomValue(r *rand.Rand, t reflect.Type) reflect.Value {
	p := reflect.ValueOf(random.Value(r, t))
	addEdgeCases(r, p.Elem())
	return p
}

// addEdgeCases replaces about half of the scalars in v, and empties a few slices and maps.
func addEdgeCases(r *rand.Rand, v reflect.Value) {
	switch p := v.Addr().Interface().(type) {
	case *time.Time:
		*p = p.In(pick(r, time.UTC, time.FixedZone("", 3600), time.FixedZone("", -12600)))
		return
	case *netip.Addr:
		return
	}
	switch v.Kind() {
	case reflect.Pointer:
		if !v.IsNil() {
			addEdgeCases(r, v.Elem())
		}
	case reflect.Struct:
		for _, field := range v.Fields() {
			addEdgeCases(r, field)
		}
	case reflect.Slice, reflect.Array:
		if v.Kind() == reflect.Slice && r.IntN(8) == 0 {
			v.SetLen(0)
		}
		for _, element := range v.Seq2() {
			addEdgeCases(r, element)
		}
	case reflect.Map:
		if r.IntN(8) == 0 {
			v.Clear()
		}
		// Each entry has a generator of its own with the same seed, because their order is random.
		seed := r.IntN(math.MaxInt32)
		for key, element := range v.Seq2() {
			settable := reflect.New(element.Type()).Elem()
			settable.Set(element)
			addEdgeCases(random.Seeded(seed), settable)
			v.SetMapIndex(key, settable)
		}
	default:
		if r.IntN(2) == 0 {
			setBoundary(r, v)
		}
	}
}

// setBoundary gives a scalar a value next to one at which some format changes its spelling.
func setBoundary(r *rand.Rand, v reflect.Value) {
	bits := uint64(1)<<r.IntN(64) + uint64(r.IntN(3)) - 1
	bits = pick(r, bits, ^bits)
	switch {
	case v.CanInt():
		v.SetInt(int64(bits))
	case v.CanUint():
		v.SetUint(bits)
	case v.CanFloat():
		v.SetFloat(pick(r, 0.5, math.Inf(-1), 1e-40, 3))
	case v.Kind() == reflect.String:
		v.SetString(strings.Repeat(pick(r, "a", "é"), pick(r, 0, 21, 63, 64, 127, 128, 300, 1100)))
	}
}

// same is reflect.DeepEqual, but it compares floats by their bits, and times by instant and zone.
func same(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() {
		return a.IsValid() == b.IsValid()
	}
	switch x := a.Interface().(type) {
	case time.Time:
		y := b.Interface().(time.Time)
		return x.String() == y.String() && (x.Location() == time.UTC) == (y.Location() == time.UTC)
	case netip.Addr:
		return a.Equal(b)
	}
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return math.Float64bits(a.Float()) == math.Float64bits(b.Float())
	case reflect.Pointer:
		return same(a.Elem(), b.Elem())
	case reflect.Struct:
		return sameParts(a.NumField(), a.Field, b.Field)
	case reflect.Array:
		return sameParts(a.Len(), a.Index, b.Index)
	case reflect.Slice:
		return a.IsNil() == b.IsNil() && a.Len() == b.Len() && sameParts(a.Len(), a.Index, b.Index)
	case reflect.Map:
		for key, element := range a.Seq2() {
			if !same(element, b.MapIndex(key)) {
				return false
			}
		}
		return a.IsNil() == b.IsNil() && a.Len() == b.Len()
	}
	return a.Equal(b)
}

func sameParts(n int, a, b func(int) reflect.Value) bool {
	for i := range n {
		if !same(a(i), b(i)) {
			return false
		}
	}
	return true
}
