package gob

import (
	"encoding/gob"
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"net"
	"net/netip"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The types below have what reflect cannot make: names, methods, embedding and recursion.
type (
	octet    uint8
	label    string
	viaGob   struct{ Text string } // Its marshaler has a value receiver.
	viaPtr   struct{ Text string } // Its marshaler has a pointer receiver.
	viaBin   int16
	viaByte  uint8
	viaBoth  string
	viaSlice []int8
	viaArray [2]byte
	onlyOut  struct{ A int }
	onlyIn   struct{ A int }
	viaText  struct{ A int }
	// A nesting uses this package inside its marshalers.
	nesting struct{ A []string }

	Base     struct{ A, B int }
	embeds   struct{ Base }
	embedsTo struct {
		*Base
		C string
	}
	lower       struct{ A int }
	embedsLower struct {
		lower
		B int
	}
	withChan struct {
		A chan int
		B int `json:"-"`
		C func()
		d int
	}
	private struct{ a int }
	cased   struct{ Ab, AB int }
	lists   []lists
	tree    struct {
		A    int
		B, C *tree
		D    map[string]tree
	}
	namedPointer *int
	toMarshaler  *viaGob

	shape  interface{ area() int }
	square struct{ A int }
	circle struct{ A, B float64 }
	holder struct{ A any }
	// A stranger is never registered.
	stranger struct{ A int }
)

func (s square) area() int  { return s.A }
func (c *circle) area() int { return int(c.A) }

var errRefused = errors.New("refused")

func (v viaGob) GobEncode() ([]byte, error)     { return []byte(v.Text), nil }
func (v *viaGob) GobDecode(b []byte) error      { v.Text = "g" + string(b); return nil }
func (v *viaPtr) GobEncode() ([]byte, error)    { return []byte(v.Text), nil }
func (v *viaPtr) GobDecode(b []byte) error      { v.Text = "p" + string(b); return nil }
func (v viaBin) MarshalBinary() ([]byte, error) { return []byte(strconv.Itoa(int(v))), nil }
func (v *viaBin) UnmarshalBinary(b []byte) error {
	n, err := strconv.Atoi(string(b))
	*v = viaBin(n + 1)
	return err
}
func (v viaByte) MarshalBinary() ([]byte, error)   { return make([]byte, v%4), nil }
func (v *viaByte) UnmarshalBinary(b []byte) error  { *v = viaByte(len(b)); return nil }
func (v viaBoth) GobEncode() ([]byte, error)       { return []byte(v), nil }
func (v *viaBoth) GobDecode(b []byte) error        { *v = viaBoth(b) + "!"; return nil }
func (viaBoth) MarshalBinary() ([]byte, error)     { return nil, errRefused }
func (*viaBoth) UnmarshalBinary([]byte) error      { return errRefused }
func (v viaSlice) GobEncode() ([]byte, error)      { return make([]byte, len(v)), nil }
func (v *viaSlice) GobDecode(b []byte) error       { *v = make(viaSlice, len(b)+1); return nil }
func (v viaArray) MarshalBinary() ([]byte, error)  { return v[:], nil }
func (v *viaArray) UnmarshalBinary(b []byte) error { *v = viaArray{}; copy(v[:], b); return nil }
func (onlyOut) GobEncode() ([]byte, error)         { return nil, nil }
func (v *onlyIn) GobDecode(b []byte) error         { v.A = len(b); return nil }
func (viaText) MarshalText() ([]byte, error)       { return nil, errRefused }
func (*viaText) UnmarshalText([]byte) error        { return errRefused }
func (v nesting) GobEncode() ([]byte, error)       { return ours.marshal(v.A) }
func (v *nesting) GobDecode(b []byte) error        { return ours.unmarshal(b, &v.A) }

func init() {
	Register(square{})
	Register(&circle{})
	RegisterName("a label", label(""))
	Register(map[string]any{})
	Register([]any{})
	Register([2]octet{})
	Register(viaGob{})
	Register(&viaPtr{})
	// Other packages register their types with the original.
	gob.Register(holder{})
	gob.Register(time.Time{})
}

func typesOf(values ...any) (types []reflect.Type) {
	for _, v := range values {
		types = append(types, reflect.TypeOf(v))
	}
	return types
}

var (
	anyType, shapeType, timeType = reflect.TypeFor[any](), reflect.TypeFor[shape](), reflect.TypeFor[time.Time]()

	// The types of one family are likely to be read into each other.
	families = [][]reflect.Type{
		typesOf(0, int8(0), int16(0), int32(0), int64(0), time.Duration(0)),
		typesOf(uint(0), uint8(0), uint16(0), uint32(0), uint64(0), uintptr(0), octet(0)),
		typesOf(float32(0), 0.0),
		typesOf(complex64(0), 0i),
		typesOf("", label("")),
		typesOf(false),
		typesOf([]byte{}, []octet{}, []viaByte{}, net.IP{}),
		typesOf([2]byte{}, [2]octet{}, [2]uint16{}, [2]viaByte{}),
		typesOf(time.Time{}, &time.Time{}),
		typesOf(viaGob{}, viaPtr{}, &viaPtr{}, viaBoth(""), viaSlice{}, onlyOut{}, onlyIn{}, time.Time{}),
		typesOf(viaBin(0), viaByte(0), viaArray{}, netip.Addr{}),
		typesOf(Base{}, embeds{}, embedsTo{}, embedsLower{}, withChan{d: 0}, viaText{}, struct{}{}, tree{}, square{}),
		{anyType, anyType, shapeType},
	}
	oddTypes = typesOf(
		private{a: 0}, cased{}, struct{ Ab int }{}, struct{ A, AB int }{}, struct{ A, Ab int }{}, lists{}, []lists{}, nesting{}, new(big.Int),
		namedPointer(nil), struct{ A toMarshaler }{}, struct{ A GobEncoder }{}, []func(){}, [0]int{}, map[*string]int{}, map[any]any{},
	)
	heldTypes = typesOf(
		0, "", false, 0.0, int64(0), uint8(0), float32(0), 0i, []byte{}, []string{}, []complex64{}, new(int), new(string),
		label(""), square{}, &square{}, circle{}, &circle{}, [2]octet{}, viaGob{}, &viaPtr{}, time.Time{},
	)
	deepHeldTypes = append(typesOf(map[string]any{}, []any{}, holder{}, []any{}, holder{}, stranger{}, viaPtr{}), heldTypes...)
	heldKeyTypes  = typesOf(0, "", int64(0), label(""), square{}, [2]octet{})
	zones         = []*time.Location{
		time.UTC, time.UTC, time.Local, time.FixedZone("", 0), time.FixedZone("CET", 3600), time.FixedZone("", -5*3600-1800),
		time.FixedZone("", 7*60), time.FixedZone("", 3601), time.FixedZone("", -3601), time.FixedZone("", 100*3600),
	}
)

// A generator makes types and values.
type generator struct {
	*rand.Rand
	// skippable keeps to the interfaces that encoding/gob can skip. It loses its place in
	// the stream at one that is nil, or that holds further interfaces.
	skippable bool
}

func pick[T any](g generator, choices ...T) T { return choices[g.IntN(len(choices))] }

func (g generator) leaf() reflect.Type {
	if g.IntN(25) == 0 {
		return pick(g, oddTypes...)
	}
	return pick(g, pick(g, families...)...)
}

func (g generator) typ(depth int) reflect.Type {
	switch choice := g.IntN(9); {
	case depth == 0 || choice < 2:
		return g.leaf()
	case choice == 2:
		return reflect.SliceOf(g.typ(depth - 1))
	case choice == 3:
		return reflect.ArrayOf(1+g.IntN(2), g.typ(depth-1))
	case choice == 4:
		return reflect.PointerTo(g.typ(depth - 1))
	case choice == 5:
		return mapOf(pick(g, g.leaf(), reflect.TypeFor[string]()), g.typ(depth-1))
	}
	var fields []reflect.StructField
	for _, name := range g.Perm(5)[:1+g.IntN(5)] {
		fields = append(fields, reflect.StructField{Name: string(rune('A' + name)), Type: g.typ(depth - 1)})
	}
	return reflect.StructOf(fields)
}

// mapOf avoids keys that may arrive equal, for then the order of the entries would matter.
func mapOf(key, elem reflect.Type) reflect.Type {
	if !key.Comparable() || key.Kind() == reflect.Struct && key != reflect.TypeFor[Base]() || key == reflect.TypeFor[viaByte]() ||
		key == reflect.TypeFor[[2]viaByte]() {
		key = reflect.TypeFor[label]()
	}
	return reflect.MapOf(key, elem)
}

// relative returns a type that t may have become in a later version of a program.
func (g generator) relative(t reflect.Type) reflect.Type {
	switch g.IntN(30) {
	case 0:
		return g.typ(1)
	case 1, 2:
		return reflect.PointerTo(g.relative(t))
	}
	for _, family := range families {
		if slices.Contains(family, t) {
			return pick(g, t, pick(g, family...))
		}
	}
	switch {
	case t.Name() != "" || slices.Contains(oddTypes, t):
		return t
	case t.Kind() == reflect.Pointer:
		return g.relative(t.Elem())
	case t.Kind() == reflect.Slice:
		return reflect.SliceOf(g.relative(t.Elem()))
	case t.Kind() == reflect.Array:
		return reflect.ArrayOf(t.Len(), g.relative(t.Elem()))
	case t.Kind() == reflect.Map:
		return mapOf(pick(g, t.Key(), reflect.PointerTo(t.Key())), g.relative(t.Elem()))
	}
	fields := []reflect.StructField{{Name: "Z", Type: g.leaf()}}
	for _, i := range g.Perm(t.NumField()) {
		if f := t.Field(i); g.IntN(5) > 0 {
			fields = append(fields, reflect.StructField{Name: f.Name, Type: g.relative(f.Type)})
		}
	}
	return reflect.StructOf(fields)
}

// value returns a pointer to a new t.
func (g generator) value(t reflect.Type) reflect.Value {
	p := reflect.New(t)
	g.fill(p.Elem(), 6, false)
	return p
}

func (g generator) fill(v reflect.Value, depth int, isKey bool) {
	switch t := v.Type(); {
	case t == timeType:
		v.Set(reflect.ValueOf(pick(g, time.Time{}, time.Unix(g.Int64N(1<<36)-1<<35, g.Int64N(1e9))).In(pick(g, zones...))))
	case t == reflect.TypeFor[big.Int]():
		v.Addr().Interface().(*big.Int).SetInt64(g.Int64() - 1<<62)
	case v.Kind() == reflect.Bool:
		v.SetBool(g.IntN(2) == 1)
	case v.CanInt():
		v.SetInt(int64(g.Uint64()) >> pick(g, 63, 57, 57, 57, g.IntN(64)))
	case v.CanUint():
		v.SetUint(g.Uint64() >> pick(g, 64, 56, 56, 56, g.IntN(64)))
	case v.CanFloat():
		v.SetFloat(g.float())
	case v.CanComplex():
		v.SetComplex(complex(g.float(), g.float()))
	case v.Kind() == reflect.String:
		v.SetString(strings.Repeat(pick(g, "a", "é", "\xff"), pick(g, 0, 1, 2, 5, g.IntN(200))))
	case v.Kind() == reflect.Interface:
		g.fillInterface(v, depth, isKey)
	default:
		g.fillParts(v, depth, isKey)
	}
}

func (g generator) float() float64 {
	if g.IntN(30) == 0 {
		return pick(g, math.NaN(), math.Inf(-1), 1e300, math.MaxFloat32+1e25, 1e-300)
	}
	return pick(g, 0, math.Copysign(0, -1), 1.5, g.NormFloat64())
}

func (g generator) fillInterface(v reflect.Value, depth int, isKey bool) {
	t := pick(g, heldTypes...)
	switch {
	case !g.skippable && g.IntN(6) == 0:
		return
	case v.Type() == shapeType:
		t = pick(g, typesOf(square{}, &square{}, &circle{})...)
	case v.Type() != anyType:
		t = reflect.TypeFor[viaGob]()
	case isKey:
		t = pick(g, heldKeyTypes...)
	case !g.skippable:
		t = pick(g, deepHeldTypes...)
	}
	held := reflect.New(t).Elem()
	g.fill(held, depth-1, isKey)
	v.Set(held)
}

func (g generator) fillParts(v reflect.Value, depth int, isKey bool) {
	t, count := v.Type(), g.IntN(4)
	switch kind := v.Kind(); {
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			if field.CanSet() && g.IntN(5) > 0 || field.CanSet() && g.skippable && field.Kind() == reflect.Array {
				g.fill(field, depth-1, isKey)
			}
		}
	case kind == reflect.Array:
		for i := range v.Len() {
			g.fill(v.Index(i), depth-1, isKey)
		}
	case depth <= 0 || g.IntN(12) == 0:
	case kind == reflect.Pointer:
		v.Set(reflect.New(t.Elem()))
		g.fill(v.Elem(), depth-1, isKey)
	case kind == reflect.Slice:
		if t.Elem().Kind() <= reflect.Complex128 && g.IntN(8) == 0 {
			count = g.IntN(300)
		}
		// The spare elements are filled too, because gob merges into them.
		v.Set(reflect.MakeSlice(t, count+1, count+1))
		for i := range v.Len() {
			g.fill(v.Index(i), depth-1, isKey)
		}
		v.SetLen(count)
	case kind == reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range count {
			key, value := reflect.New(t.Key()).Elem(), reflect.New(t.Elem()).Elem()
			g.fill(key, depth-1, true)
			g.fill(value, depth-1, isKey)
			v.SetMapIndex(key, value)
		}
	}
}

// spell writes out all that a program could tell of v, but for addresses and capacities.
func spell(v reflect.Value) string {
	var parts []string
	switch kind := v.Kind(); {
	case v.Type() == timeType:
		t := v.Interface().(time.Time)
		return fmt.Sprint(t, t.Location() == time.Local, t.Location() == time.UTC, v.IsZero())
	case (kind == reflect.Pointer || kind == reflect.Interface || kind == reflect.Slice || kind == reflect.Map) && v.IsNil():
		return "nil"
	case kind == reflect.Pointer:
		return "&" + spell(v.Elem())
	case kind == reflect.Interface:
		return v.Elem().Type().String() + "(" + spell(v.Elem()) + ")"
	case kind == reflect.Struct:
		for _, field := range v.Fields() {
			parts = append(parts, spell(field))
		}
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			parts = append(parts, spell(v.Index(i)))
		}
	case kind == reflect.Map:
		for key, value := range v.Seq2() {
			parts = append(parts, spell(key)+":"+spell(value))
		}
		slices.Sort(parts)
	default:
		return fmt.Sprintf("%#v", v)
	}
	return "{" + strings.Join(parts, " ") + "}"
}
