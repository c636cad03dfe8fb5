package y3test

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"slices"
	"time"

	"github.com/y3/y3"
)

// This file finds out, without any of Lock's rules, whether a type reads another's data.

// A stored value is some bytes, and what the type that wrote them reads from them.
type stored struct {
	data  []byte
	value reflect.Value
}

// store writes zero, the extremes and some random values of t. It leaves out those that
// t's own options do not allow.
func store(codec *y3.Codec, t reflect.Type, r *rand.Rand) (values []stored) {
	for _, bits := range []func() uint64{
		nil,
		func() uint64 { return 0 },
		func() uint64 { return 1 << 63 },
		func() uint64 { return 1<<63 - 1 },
		func() uint64 { return math.MaxUint64 },
		func() uint64 { return 100 << 56 },
		r.Uint64, r.Uint64, r.Uint64,
	} {
		for _, small := range []bool{false, true} {
			v, back := reflect.New(t), reflect.New(t)
			if bits != nil {
				filler{r, bits, small}.fill(v.Elem())
			}
			data, err := codec.Marshal(v.Interface())
			known := slices.ContainsFunc(values, func(s stored) bool { return slices.Equal(s.data, data) })
			if err == nil && !known && codec.Unmarshal(data, back.Interface()) == nil {
				values = append(values, stored{data, back.Elem()})
			}
		}
	}
	return values
}

// A filler makes numbers from the highest of some bits.
type filler struct {
	*rand.Rand
	bits  func() uint64
	small bool // numbers have 8 bits, and some parts stay zero
}

func (f filler) fill(v reflect.Value) {
	switch t := v.Type(); {
	case t == timeType:
		v.Set(reflect.ValueOf(time.Unix(int64(f.bits())>>32, 5).UTC()))
	case t == reflect.TypeFor[netip.Addr]():
		v.Set(reflect.ValueOf(netip.AddrFrom4([4]byte{192, 0, 2, byte(f.bits())})))
	case v.CanInt():
		v.SetInt(int64(f.bits()) >> f.shift(t))
	case v.CanUint():
		v.SetUint(f.bits() >> f.shift(t))
	case v.CanFloat():
		v.SetFloat(float64(int64(f.bits())>>40) / 3)
	case v.Kind() == reflect.Bool:
		v.SetBool(f.bits() != 0)
	case v.Kind() == reflect.String:
		v.SetString([]string{"", "12", "é世", "\xff\x00"}[f.bits()>>62])
	case v.Kind() == reflect.Interface:
		v.Set(reflect.ValueOf([]any{"a", 1.5, true}[f.IntN(3)]))
	default:
		f.fillParts(v)
	}
}

func (f filler) shift(t reflect.Type) int {
	if f.small {
		return 56
	}
	return 64 - t.Bits()
}

func (f filler) part(v reflect.Value) reflect.Value {
	if !f.small || f.IntN(2) == 0 {
		f.fill(v)
	}
	return v
}

func (f filler) fillParts(v reflect.Value) {
	switch t := v.Type(); v.Kind() {
	case reflect.Pointer:
		v.Set(f.part(reflect.New(t.Elem()).Elem()).Addr())
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				f.part(value)
			}
		}
	case reflect.Slice:
		n := f.IntN(4)
		v.Set(reflect.MakeSlice(t, n, n))
		fallthrough
	case reflect.Array:
		for i := range v.Len() {
			f.part(v.Index(i))
		}
	case reflect.Map:
		v.Set(reflect.MakeMap(t))
		for range f.IntN(4) {
			v.SetMapIndex(f.part(reflect.New(t.Key()).Elem()), f.part(reflect.New(t.Elem()).Elem()))
		}
	}
}

// readsUnchanged returns an error unless t reads every stored value as it was.
func readsUnchanged(codec *y3.Codec, values []stored, t reflect.Type) error {
	for _, s := range values {
		got := reflect.New(t)
		if err := codec.Unmarshal(s.data, got.Interface()); err != nil {
			return fmt.Errorf("% x: %w", s.data, err)
		}
		if !unchanged(s.value, got.Elem()) {
			return fmt.Errorf("% x: %+v became %+v", s.data, s.value, got.Elem())
		}
	}
	return nil
}

// unchanged reports whether two values of different types mean the same. A value that
// was left out as empty may become a nil pointer, but a nil pointer must stay one.
func unchanged(old, got reflect.Value) bool {
	isIndirect := func(v reflect.Value) bool { return v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface }
	switch {
	case isIndirect(old) && old.IsNil():
		return isIndirect(got) && (got.IsNil() || unchanged(old, got.Elem()))
	case isIndirect(got) && got.IsNil():
		return isEmpty(old)
	case isIndirect(old) && isIndirect(got):
		return unchanged(old.Elem(), got.Elem())
	case isIndirect(got):
		return unchanged(old, got.Elem())
	case isIndirect(old):
		return unchanged(old.Elem(), got)
	case old.Type() == timeType && got.Type() == timeType:
		return old.Interface().(time.Time).Equal(got.Interface().(time.Time))
	case numberOf(old) != nil && numberOf(got) != nil:
		return numberOf(old).Cmp(numberOf(got)) == 0
	case isSequence(old) && isSequence(got):
		return slices.EqualFunc(elementsOf(old), elementsOf(got), unchanged)
	case old.Kind() != got.Kind():
		return false
	case old.Kind() == reflect.Map:
		return sameEntries(old, got)
	case old.Kind() == reflect.Struct && old.Type() != reflect.TypeFor[netip.Addr]():
		return sameFields(old, got)
	}
	return old.Equal(got)
}

func isEmpty(v reflect.Value) bool {
	return v.IsZero() || (v.Kind() == reflect.Slice || v.Kind() == reflect.Map) && v.Len() == 0
}

func numberOf(v reflect.Value) *big.Float {
	switch {
	case v.CanInt():
		return new(big.Float).SetInt64(v.Int())
	case v.CanUint():
		return new(big.Float).SetUint64(v.Uint())
	case v.CanFloat() && !math.IsNaN(v.Float()):
		return big.NewFloat(v.Float())
	}
	return nil
}

func isSequence(v reflect.Value) bool {
	return v.Kind() == reflect.Slice || v.Kind() == reflect.Array || v.Kind() == reflect.String
}

func elementsOf(v reflect.Value) (elements []reflect.Value) {
	for i := range v.Len() {
		elements = append(elements, v.Index(i))
	}
	return elements
}

func sameEntries(old, got reflect.Value) bool {
	for key, value := range old.Seq2() {
		if !slices.ContainsFunc(got.MapKeys(), func(k reflect.Value) bool { return unchanged(key, k) && unchanged(value, got.MapIndex(k)) }) {
			return false
		}
	}
	return old.Len() == got.Len()
}

// sameFields matches fields by their id tags, else by name. A new field must stay empty.
func sameFields(old, got reflect.Value) bool {
	identity := func(f reflect.StructField) string { return cmp.Or(f.Tag.Get("id"), f.Name) }
	before := map[string]reflect.Value{}
	for f, v := range old.Fields() {
		before[identity(f)] = v
	}
	for f, v := range got.Fields() {
		was, existed := before[identity(f)]
		switch {
		case f.Name == "_" || f.Tag.Get("id") == "dropped":
		case existed && f.Tag.Get("id") != "" && f.Type != was.Type() && isEmpty(was) && isEmpty(v):
			// The field may have changed its type while a json tag hid it.
		case existed && !unchanged(was, v), !existed && !isEmpty(v):
			return false
		}
	}
	return true
}
