package json_test

import (
	"bytes"
	std "encoding/json"
	"fmt"
	"math"
	"os"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/json"
	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/random"
)

func TestMain(m *testing.M) {
	time.Local = time.FixedZone("here", 3600) // A time with this offset is read into Local.
	os.Exit(m.Run())
}

// describe spells all that a caller can see of an error.
func describe(err error) string {
	switch err := err.(type) { //nolint:errorlint // The exact type is compared.
	case *std.UnmarshalTypeError:
		return fmt.Sprintf("%+v", *err)
	case *std.SyntaxError:
		return fmt.Sprintf("%#v", *err)
	}
	return fmt.Sprintf("%T: %v", err, err)
}

// same is reflect.DeepEqual, except that it compares floats by their bits.
func same(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return a.IsValid() == b.IsValid() && !a.IsValid()
	}
	equal := true
	switch a.Kind() {
	case reflect.Float32, reflect.Float64:
		return math.Float64bits(a.Float()) == math.Float64bits(b.Float())
	case reflect.Pointer, reflect.Interface:
		return same(a.Elem(), b.Elem())
	case reflect.Struct:
		for i := range a.NumField() {
			equal = equal && same(a.Field(i), b.Field(i))
		}
	case reflect.Slice, reflect.Array:
		equal = a.Len() == b.Len() && (a.Kind() == reflect.Array || a.IsNil() == b.IsNil())
		for i := range a.Len() {
			equal = equal && same(a.Index(i), b.Index(i))
		}
	case reflect.Map:
		equal = a.Len() == b.Len() && a.IsNil() == b.IsNil()
		for key, value := range a.Seq2() {
			found := same(value, b.MapIndex(key))
			for otherKey, other := range b.Seq2() { // A key may hold a pointer.
				found = found || same(key, otherKey) && same(value, other)
			}
			equal = equal && found
		}
	case reflect.Func:
	default:
		return a.Equal(b)
	}
	return equal
}

// options are those of the Encoder and the Decoder.
type options struct{ keepHTML, useNumber, strict bool }

type encoder interface {
	SetEscapeHTML(bool)
	Encode(any) error
}

type decoder interface {
	UseNumber()
	DisallowUnknownFields()
	Decode(any) error
}

func (o options) encode(enc encoder, v any) error {
	enc.SetEscapeHTML(!o.keepHTML)
	return enc.Encode(v)
}

func (o options) decode(dec decoder, v any) error {
	if o.useNumber {
		dec.UseNumber()
	}
	if o.strict {
		dec.DisallowUnknownFields()
	}
	return dec.Decode(v)
}

// encodeBoth checks that both packages refuse v alike, or that the message stands for the text.
func encodeBoth(t *testing.T, o options, v any) (text, message []byte) {
	t.Helper()
	var want, got, compact bytes.Buffer
	wantErr, err := o.encode(std.NewEncoder(&want), v), o.encode(json.NewEncoder(&got), v)
	require.Equal(t, describe(wantErr), describe(err), "%#v", v)
	if err != nil {
		return nil, nil
	}
	require.NoError(t, json.Compact(&compact, got.Bytes()))
	require.Equal(t, want.String(), compact.String()+"\n", "%#v", v)
	require.NoError(t, y3.DsonDoc.Unmarshal(got.Bytes(), new(any)))
	return compact.Bytes(), got.Bytes()
}

// decodeBoth reads the text and the message into two equal targets.
func decodeBoth(t *testing.T, o options, text, message []byte, want, got reflect.Value) {
	t.Helper()
	var wantErr, err error
	if o.useNumber || o.strict {
		wantErr = o.decode(std.NewDecoder(bytes.NewReader(text)), want.Interface())
		err = o.decode(json.NewDecoder(bytes.NewReader(message)), got.Interface())
	} else {
		wantErr, err = std.Unmarshal(text, want.Interface()), json.Unmarshal(message, got.Interface())
	}
	if describe(wantErr) != describe(err) || !same(want, got) {
		t.Fatalf("%s into %v with %+v\nwant %#v\n got %#v\nwant %s\n got %s",
			text, want.Type(), o, want.Elem(), got.Elem(), describe(wantErr), describe(err))
	}
}

// compareRandom sends a random value into its own type, into any, and into other types.
func compareRandom(t *testing.T, m maker) {
	t.Helper()
	o := options{m.IntN(5) == 0, m.IntN(5) == 0, m.IntN(5) == 0}
	source := m.typ(3)
	v := m.value(source)
	text, message := encodeBoth(t, o, pick(m, v, v.Elem()).Interface())
	if message == nil {
		return
	}
	for _, target := range []reflect.Type{source, anyType, m.relative(source), m.relative(source), m.typ(2)} {
		decodeBoth(t, o, text, message, reflect.New(target), reflect.New(target))
		seed := m.Int()
		decodeBoth(t, o, text, message, maker{random.Seeded(seed)}.value(target), maker{random.Seeded(seed)}.value(target))
	}
}

// seeds returns how many random cases to run, given the usual number.
func seeds(usual int) int {
	switch {
	case testing.Short():
		return usual / 10
	case os.Getenv("Y3_SCALE") == "1":
		return usual * 10
	}
	return usual
}

func TestRandomTypes(t *testing.T) {
	for seed := range seeds(1200) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { compareRandom(t, maker{random.Seeded(seed)}) })
	}
}

func TestEveryValueIntoEveryType(t *testing.T) {
	m := maker{random.Seeded(1)}
	var types []reflect.Type
	for _, v := range append(append([]any{}, scalars...), declared...) {
		types = append(types, reflect.TypeOf(v))
	}
	inField := func(t reflect.Type) reflect.Type {
		return reflect.StructOf([]reflect.StructField{{Name: "A", Type: t}})
	}
	for _, wrap := range []func(reflect.Type) reflect.Type{reflect.PointerTo, reflect.SliceOf, inField} {
		for _, source := range types {
			text, message := encodeBoth(t, options{}, m.value(wrap(source)).Interface())
			for _, target := range types {
				if message != nil {
					decodeBoth(t, options{}, text, message, reflect.New(wrap(target)), reflect.New(wrap(target)))
				}
			}
		}
	}
}

// compareDamaged reads any bytes that start like a message. They must do what their text does,
// or be refused with the target as it was.
func compareDamaged(t *testing.T, message []byte, target reflect.Type, seed int) {
	t.Helper()
	fresh := func() reflect.Value {
		if seed%2 == 0 {
			return reflect.New(target)
		}
		return maker{random.Seeded(seed)}.value(target)
	}
	var text bytes.Buffer
	if json.Compact(&text, message) == nil {
		require.True(t, json.Valid(message))
		// Damage can put white space in the text that a message holds, which Marshal never does.
		if exact, _ := jsontext.AppendMessage(nil, message); len(exact) == text.Len() {
			decodeBoth(t, options{}, exact, message, fresh(), fresh())
		}
		return
	}
	require.False(t, json.Valid(message))
	got := fresh()
	err := json.Unmarshal(message, got.Interface())
	require.Error(t, err, "%x into %v", message, target)
	require.True(t, same(fresh(), got), "%x into %v", message, target)
}

func damage(t *testing.T, m maker) {
	t.Helper()
	source := m.typ(3)
	message, err := json.Marshal(m.value(source).Interface())
	if err != nil {
		return
	}
	for range 8 {
		damaged := bytes.Clone(message)
		damaged[1+m.IntN(len(damaged)-1)] ^= 1 << m.IntN(8)
		compareDamaged(t, damaged, pick(m, source, source, anyType, m.relative(source)), m.IntN(100))
	}
}

func TestDamagedMessages(t *testing.T) {
	for seed := range seeds(600) {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { damage(t, maker{random.Seeded(seed)}) })
	}
}

func FuzzAgainstOriginal(f *testing.F) {
	f.Add([]byte("any bytes choose the types and the values"))
	f.Fuzz(func(t *testing.T, choices []byte) {
		m := maker{random.FromBytes(choices)}
		compareRandom(t, m)
		damage(t, m)
	})
}
