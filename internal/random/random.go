// Package random makes Go types and values for tests. Every codec gives such a value
// back exactly: it has no empty slice or map, no pointer to nil, and no time zone,
// which some formats do not keep.
package random

import (
	"math"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"strconv"
	"time"
)

// Seeded returns a generator that depends only on seed.
func Seeded(seed int) *rand.Rand { return rand.New(rand.NewPCG(uint64(seed), 0)) }

// FromBytes returns a generator that makes each choice by the next byte of data, so
// that a fuzzer's small changes make small changes to a type. After the last byte it
// goes on as a Seeded one.
func FromBytes(data []byte) *rand.Rand { return rand.New(&byteSource{data, Seeded(len(data))}) }

type byteSource struct {
	data []byte
	rest *rand.Rand
}

func (s *byteSource) Uint64() uint64 {
	if len(s.data) == 0 {
		return s.rest.Uint64()
	}
	b := s.data[0]
	s.data = s.data[1:]
	return uint64(b) * 0x0101010101010101
}

type (
	namedByte   uint8
	namedString string
)

var (
	timeType = reflect.TypeFor[time.Time]()
	addrType = reflect.TypeFor[netip.Addr]()

	keyTypes = typesOf(
		"", namedString(""), false, 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0),
		uintptr(0), namedByte(0), float32(0), 0.0, time.Duration(0), netip.Addr{}, [2]byte{}, struct{ A, B int8 }{},
	)
	leafTypes = append(typesOf([]byte{}, time.Time{}, struct{}{}), keyTypes...)
)

func typesOf(values ...any) (types []reflect.Type) {
	for _, v := range values {
		types = append(types, reflect.TypeOf(v))
	}
	return types
}

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

// Type returns a type that nests at most depth deep.
func Type(r *rand.Rand, depth int) reflect.Type {
	if depth == 0 {
		return pick(r, leafTypes...)
	}
	switch r.IntN(10) {
	case 0, 1:
		return reflect.SliceOf(Type(r, depth-1))
	case 2:
		return reflect.ArrayOf(1+r.IntN(3), Type(r, depth-1))
	case 3:
		return reflect.MapOf(pick(r, keyTypes...), Type(r, depth-1))
	case 4:
		return reflect.PointerTo(Type(r, depth-1))
	case 5, 6:
		return Struct(r, depth)
	}
	return pick(r, leafTypes...)
}

// Struct returns a struct type that nests at most depth deep, which is at least 1.
func Struct(r *rand.Rand, depth int) reflect.Type {
	fields := make([]reflect.StructField, 1+r.IntN(7))
	for i := range fields {
		tag := pick[reflect.StructTag](r, "", "", "", `json:",omitempty"`, `json:",omitzero"`)
		fields[i] = reflect.StructField{Name: "F" + strconv.Itoa(i), Type: Type(r, depth-1), Tag: tag}
	}
	return reflect.StructOf(fields)
}

// Value returns a pointer to a new value of type t, which is not nil itself. t is
// from Type or Struct, or is made of the same kinds without recursion.
func Value(r *rand.Rand, t reflect.Type) any {
	p := reflect.New(t)
	fill(r, p.Elem())
	return p.Interface()
}

// fillOrZero may leave v zero, unless that makes a nil []byte an element, which not
// every format keeps.
func fillOrZero(r *rand.Rand, v reflect.Value, isField bool) {
	if r.IntN(5) != 0 || hasBytesElement(v.Type(), isField) {
		fill(r, v)
	}
}

func hasBytesElement(t reflect.Type, isField bool) bool {
	switch t.Kind() {
	case reflect.Slice:
		return !isField && t.Elem().Kind() == reflect.Uint8
	case reflect.Array:
		return hasBytesElement(t.Elem(), false)
	case reflect.Struct:
		for f := range t.Fields() {
			if hasBytesElement(f.Type, true) {
				return true
			}
		}
	}
	return false
}

func fill(r *rand.Rand, v reflect.Value) {
	switch t := v.Type(); {
	case t == timeType:
		v.Set(reflect.ValueOf(time.Unix(r.Int64N(1<<36)-1<<35, pick(r, 0, r.Int64N(1e9))).UTC()))
	case t == addrType:
		v.Set(reflect.ValueOf(netip.AddrFrom4([4]byte{192, 0, 2, byte(r.Uint32())})))
	case v.Kind() == reflect.Bool:
		v.SetBool(r.IntN(2) == 1)
	case v.CanInt():
		v.SetInt(int64(r.Uint64()) >> (64 - 1 - r.IntN(t.Bits())))
	case v.CanUint():
		v.SetUint(r.Uint64() >> (64 - 1 - r.IntN(t.Bits())))
	case v.CanFloat():
		v.SetFloat(pick(r, r.NormFloat64(), float64(r.IntN(1000)), math.Copysign(0, -1), math.Inf(1), math.SmallestNonzeroFloat32))
	case v.Kind() == reflect.String:
		text := make([]rune, length(r))
		for i := range text {
			text[i] = pick(r, 'a', 'b', 'Z', ' ', 0, 'é', '世', '😀')
		}
		v.SetString(string(text))
	default:
		fillParts(r, v)
	}
}

// length is mostly small, and sometimes past where a format's lengths grow.
func length(r *rand.Rand) int { return 1 + r.IntN(pick(r, 3, 3, 3, 12, 12, 12, 80, 700)) }

func fillParts(r *rand.Rand, v reflect.Value) {
	switch t := v.Type(); v.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		fill(r, v.Elem())
	case reflect.Struct:
		for _, field := range v.Fields() {
			fillOrZero(r, field, true)
		}
	case reflect.Slice:
		n := 1 + r.IntN(3)
		if t.Elem().Kind() <= reflect.Float64 {
			n = length(r)
		}
		v.Set(reflect.MakeSlice(t, n, n))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			fillOrZero(r, v.Index(i), false)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range 1 + r.IntN(4) {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			fillOrZero(r, key, false)
			fillOrZero(r, value, false)
			v.SetMapIndex(key, value)
		}
	}
}
