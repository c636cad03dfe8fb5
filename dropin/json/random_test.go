package json_test

import (
	std "encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"strings"
	"time"
)

// A maker makes types and values from few names and numbers, so that a value of one type often
// suits a part of another.
type maker struct{ *rand.Rand }

func pick[T any](m maker, choices ...T) T { return choices[m.IntN(len(choices))] }

var (
	scalars = []any{
		false, 0, int8(0), int16(0), int32(0), int64(0), uint(0), uint8(0), uint16(0), uint32(0), uint64(0), uintptr(0),
		float32(0), 0.0, 0.0, "", "", []byte{}, [3]byte{}, time.Time{}, time.Duration(0), [][2]float64{}, map[string]string{},
	}
	keys        = []any{"", "", "", 0, int8(0), uint64(0), mixed(0), shout(""), time.Time{}, std.Number("")}
	unsupported = []any{make(chan int), func() {}, 1i, map[bool]int{}}
	anyType     = reflect.TypeFor[any]()
)

func (m maker) typ(depth int) reflect.Type {
	switch n := m.IntN(100); {
	case n == 0:
		return reflect.TypeOf(pick(m, unsupported...))
	case n < 8:
		return anyType
	case n < 24:
		return reflect.TypeOf(pick(m, declared...))
	case n < 40 || depth == 0:
		return reflect.TypeOf(pick(m, scalars...))
	case n < 52:
		return reflect.SliceOf(m.typ(depth - 1))
	case n < 57:
		return reflect.ArrayOf(m.IntN(4), m.typ(depth-1))
	case n < 66:
		return reflect.PointerTo(m.typ(depth - 1))
	case n < 76:
		return reflect.MapOf(reflect.TypeOf(pick(m, keys...)), m.typ(depth-1))
	}
	var fields []reflect.StructField
	for _, name := range []string{"A", "B", "C", "Up"}[:m.IntN(5)] {
		tag := pick(m, "", "", "", "", "", "a", "b", "A", "1", "k", "-") +
			pick(m, "", "", "", "", ",omitempty", ",omitzero", ",string", ",omitempty,omitzero,string")
		fields = append(fields, reflect.StructField{Name: name, Type: m.typ(depth - 1), Tag: reflect.StructTag(`json:"` + tag + `"`)})
	}
	return reflect.StructOf(fields)
}

// relative returns a type like t, in which some parts have other types.
func (m maker) relative(t reflect.Type) reflect.Type {
	switch kind := t.Kind(); {
	case m.IntN(6) == 0:
		return m.typ(1)
	case t.Name() != "":
	case kind == reflect.Pointer:
		return reflect.PointerTo(m.relative(t.Elem()))
	case kind == reflect.Slice || kind == reflect.Array:
		elem := m.relative(t.Elem())
		return pick(m, reflect.SliceOf(elem), reflect.SliceOf(elem), reflect.ArrayOf(2, elem))
	case kind == reflect.Map:
		return reflect.MapOf(pick(m, t.Key(), reflect.TypeOf(pick(m, keys...))), m.relative(t.Elem()))
	case kind == reflect.Struct && t.NumField() > 0 && !t.Field(0).Anonymous:
		var fields []reflect.StructField
		for f := range t.Fields() {
			fields = append(fields, reflect.StructField{Name: f.Name, Type: m.relative(f.Type), Tag: f.Tag})
		}
		return reflect.StructOf(fields)
	}
	return pick(m, t, t, t, reflect.TypeOf(pick(m, scalars...)))
}

// value returns a pointer to a random t.
func (m maker) value(t reflect.Type) reflect.Value {
	p := reflect.New(t)
	m.fill(p.Elem(), 4)
	return p
}

func (m maker) text() string {
	return pick(m, "", "A", "a", "b", "B", "up", "K", "1", "-1", "+1", "300", "007", "1.5", "true", "null", `"x"`, "AQID", "10", "2",
		"<é>&\u2028\"\\\n\x7f\x01", "\xff\xfe", "\xfe\xff", "a\xe2\x80", "2024-02-29T01:02:03Z", strings.Repeat("語<", 50))
}

func (m maker) integer() int64 {
	return pick(m, 1, 2, 3, -1, 127, 128, 256, -129, 1<<24+1, 1<<31, 1<<32-1, 1<<53+1, math.MaxInt64, math.MinInt64, m.Int64())
}

func (m maker) float() float64 {
	if m.IntN(60) == 0 {
		return pick(m, math.NaN(), math.Inf(-1))
	}
	return pick(m, 1, -2, 0.1, math.Copysign(0, -1), 1e-6, 9e-7, 1e-10, 1e20, 1e21, 1<<62, 1<<63, 16777217, 3e38, m.NormFloat64())
}

func (m maker) time() time.Time {
	zone := pick(m, time.UTC, time.UTC, time.Local, time.FixedZone("x", pick(m, 0, 3600, -19800, 420, 7230, -30, 86400)))
	return time.Date(pick(m, 2024, 2024, 2024, 2024, 1800, 1, 0, 9999, 9999, 10000), time.Month(1+m.IntN(12)), 1, 0, 2, 3, pick(m, 0, 500_000_000, 1), zone)
}

func (m maker) fill(v reflect.Value, depth int) {
	if !v.CanSet() && v.Kind() != reflect.Struct || m.IntN(7) == 0 {
		return
	}
	if v.CanSet() && m.fillDeclared(v.Addr().Interface()) {
		return
	}
	switch kind := v.Kind(); {
	case kind == reflect.Bool:
		v.SetBool(true)
	case v.CanInt():
		v.SetInt(m.integer())
	case v.CanUint():
		v.SetUint(uint64(m.integer()))
	case v.CanFloat():
		v.SetFloat(m.float())
	case kind == reflect.String:
		v.SetString(m.text())
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			m.fill(field, depth)
		}
	case depth > 0:
		m.fillParts(v, depth-1)
	}
}

func (m maker) fillDeclared(p any) bool {
	switch p := p.(type) {
	case *time.Time:
		*p = m.time()
	case *big.Int:
		p.Lsh(big.NewInt(m.integer()), m.UintN(2)*70)
	case *std.Number:
		*p = pick[std.Number](m, "1", "-0", "1.0", "1E2", "1e999", "12345678901234567890123", "0.1", "2", "x")
	case *std.RawMessage:
		*p = []byte(pick(m, `1`, `null`, ` "a\/<" `, `{"b":"x", "A":1,"a":2.0,"A":null}`, `[1, "2", {"A":[]}]`, `true`, `"\ud800"`))
	default:
		return false
	}
	return true
}

func (m maker) fillParts(v reflect.Value, depth int) {
	switch t := v.Type(); t.Kind() {
	case reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		m.fill(v.Elem(), depth)
	case reflect.Slice:
		n := pick(m, 0, 1, 2, 3, 3, 3, 3*depth*depth)
		v.Set(reflect.MakeSlice(t, n, n))
		defer v.SetLen(pick(m, n, n, n/2)) // What lies beyond the length shows through in a reused slice.
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			m.fill(v.Index(i), depth)
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range m.IntN(4) {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			m.fill(key, 0)
			m.fill(value, depth)
			if _, isTime := key.Interface().(time.Time); isTime { // Keys with other zones could not be compared.
				key.Set(reflect.ValueOf(time.Unix(m.Int64N(9), 0).UTC()))
			}
			v.SetMapIndex(key, value)
		}
	case reflect.Interface:
		held := pick(m, m.typ(1), reflect.TypeFor[[]any](), reflect.TypeFor[map[string]any](), reflect.TypeFor[float64]())
		if t != anyType {
			held = reflect.TypeOf(pick[any](m, mixed(0), time.Time{}, &byPointer{}))
		}
		p := reflect.New(held)
		m.fill(p.Elem(), depth)
		if value := pick(m, p, p.Elem()); value.Type().Implements(t) {
			v.Set(value)
		}
	}
}
