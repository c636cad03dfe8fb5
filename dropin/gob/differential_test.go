package gob

import (
	"bytes"
	"encoding/gob"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

type (
	encoder interface {
		Encode(v any) error
		EncodeValue(v reflect.Value) error
	}
	decoder interface {
		Decode(v any) error
		DecodeValue(v reflect.Value) error
	}
	// An implementation is this package or encoding/gob.
	implementation struct {
		newEncoder func(io.Writer) encoder
		newDecoder func(io.Reader) decoder
	}
)

var (
	ours     = implementation{func(w io.Writer) encoder { return NewEncoder(w) }, func(r io.Reader) decoder { return NewDecoder(r) }}
	original = implementation{func(w io.Writer) encoder { return gob.NewEncoder(w) }, func(r io.Reader) decoder { return gob.NewDecoder(r) }}
)

func (i implementation) marshal(v any) ([]byte, error) {
	var b bytes.Buffer
	err := i.newEncoder(&b).Encode(v)
	return b.Bytes(), err
}

func (i implementation) unmarshal(b []byte, v any) error {
	return i.newDecoder(bytes.NewReader(b)).Decode(v)
}

func isDson(b []byte) bool { return b[0] == 0xf0 || b[0] == 0xf8 }

var errPanic = errors.New("panic")

func guarded(call func() error) (err error) {
	defer func() {
		if problem := recover(); problem != nil {
			err = fmt.Errorf("%w: %v", errPanic, problem)
		}
	}()
	return call()
}

// A trial is one value, written by both implementations.
type trial struct {
	value      reflect.Value
	want, have []byte
}

// write encodes v with both, and reports false if both refuse it.
func write(t *testing.T, v reflect.Value) (_ trial, ok bool) {
	t.Helper()
	tr := trial{value: v}
	wantErr := guarded(func() (err error) { tr.want, err = original.marshal(v.Interface()); return err })
	haveErr := guarded(func() (err error) { tr.have, err = ours.marshal(v.Interface()); return err })
	// The original crashes on a pointer to a pointer to a marshaler.
	crashed := errors.Is(wantErr, errPanic) && v.Kind() == reflect.Pointer && v.Elem().Kind() == reflect.Pointer
	if (wantErr == nil) != (haveErr == nil) && !crashed {
		require.Failf(t, "only one encodes", "%v %s\noriginal: %v\nours: %v", v.Type(), spell(v), wantErr, haveErr)
	}
	return tr, wantErr == nil
}

// A tally counts what the trials have covered.
type tally struct{ planned, translated, refused, leftToOriginal int }

// readInto decodes the value with both, into what target returns.
func (tr trial) readInto(t *testing.T, target func() reflect.Value, count *tally) {
	t.Helper()
	tr.readFrom(t, NewDecoder(bytes.NewReader(tr.have)), target, count)
}

// readFrom is readInto for a Decoder whose next value is the trial's.
func (tr trial) readFrom(t *testing.T, dec *Decoder, target func() reflect.Value, count *tally) {
	t.Helper()
	want, have := target(), target()
	wantErr := guarded(func() error { return original.unmarshal(tr.want, want.Interface()) })
	haveErr := guarded(func() error { return dec.DecodeValue(have) })
	if (wantErr == nil) != (haveErr == nil) || wantErr == nil && spell(want) != spell(have) {
		require.Failf(t, "the results differ", "from %v %s\ninto %v %s\noriginal: %v %s\nours: %v %s",
			tr.value.Type(), spell(tr.value), want.Type(), spell(target()), wantErr, spell(want), haveErr, spell(have))
	}
	switch {
	case wantErr != nil:
		count.refused++
	case dec.types.translator != nil:
		count.translated++
	default:
		count.planned++
	}
}

// readIntoType tries an empty target of type typ, and a filled one.
func (tr trial) readIntoType(t *testing.T, typ reflect.Type, seed int, count *tally) {
	t.Helper()
	tr.readInto(t, func() reflect.Value { return reflect.New(typ) }, count)
	tr.readInto(t, func() reflect.Value { return generator{Rand: random.Seeded(seed)}.value(typ) }, count)
}

func rounds(n int) int {
	switch {
	case os.Getenv("Y3_SCALE") == "1":
		return 4 * n // The original takes quadratic time in the number of types.
	case testing.Short():
		return n / 10
	}
	return n
}

// checkRelatives sends a random value to its own type, and to types that resemble that.
func checkRelatives(t *testing.T, g generator, count *tally) {
	t.Helper()
	g.skippable = g.IntN(3) > 0
	typ := g.typ(3)
	v := g.value(typ)
	if typ.Kind() != reflect.Interface && g.IntN(4) == 0 {
		v = v.Elem()
	}
	tr, ok := write(t, v)
	if !ok {
		return
	}
	if isDson(tr.have) {
		require.NoError(t, y3.DsonDoc.Unmarshal(tr.have, new(any)), "%x", tr.have)
	} else {
		count.leftToOriginal++
	}
	tr.readIntoType(t, typ, g.Int(), count)
	for i := 0; i < 3 && g.skippable; i++ {
		tr.readIntoType(t, g.relative(typ), g.Int(), count)
	}
}

func TestRandomValuesIntoRelatedTypes(t *testing.T) {
	var count tally
	n := rounds(300)
	for seed := range n {
		checkRelatives(t, generator{Rand: random.Seeded(seed)}, &count)
	}
	t.Logf("%+v", count)
	assert.Greater(t, count.planned, 2*n)
	assert.Greater(t, count.translated, n/20)
	assert.Greater(t, count.refused, n/4)
	assert.Less(t, count.leftToOriginal, n/10)
}

func TestRandomValuesOnOneStream(t *testing.T) {
	var stream bytes.Buffer
	enc, dec := NewEncoder(&stream), NewDecoder(&stream)
	for seed := range rounds(150) {
		g := generator{Rand: random.Seeded(seed), skippable: true}
		typ := g.typ(2)
		for _, into := range []reflect.Type{g.relative(typ), typ, g.relative(typ)} {
			// The original loses its place in a stream at some of the values that are left to it.
			if tr, ok := write(t, g.value(typ)); ok && isDson(tr.have) {
				require.NoError(t, enc.EncodeValue(tr.value))
				tr.readFrom(t, dec, func() reflect.Value { return reflect.New(into) }, new(tally))
			}
		}
	}
	assert.Equal(t, io.EOF, dec.Decode(nil))
}

func TestNilsAndZerosBehindPointers(t *testing.T) {
	type pointers struct {
		A *any
		B *[]int
		C *map[int]int
		D *float64
		E *time.Time
		F **viaGob
	}
	zeros := pointers{new(any), new([]int), new(map[int]int), new(math.Copysign(0, -1)), new(time.Time), new(new(viaGob))}
	for _, v := range []any{zeros, []*any{zeros.A}, []*[]int{zeros.B}, []*map[int]int{zeros.C}, map[int]*[]byte{0: new([]byte)}, &zeros.A} {
		tr, ok := write(t, reflect.ValueOf(v))
		require.True(t, ok)
		tr.readIntoType(t, reflect.TypeOf(v), 0, new(tally))
	}
}

func TestEveryValueIntoEveryOthersType(t *testing.T) {
	g := generator{Rand: random.Seeded(1), skippable: true}
	types := slices.Concat(slices.Concat(families...), oddTypes)
	wrappers := []func(reflect.Type) reflect.Type{
		func(t reflect.Type) reflect.Type { return t },
		func(t reflect.Type) reflect.Type {
			return reflect.StructOf([]reflect.StructField{{Name: "A", Type: t}})
		},
		reflect.SliceOf,
	}
	var count tally
	for _, wrap := range wrappers[:min(len(wrappers), max(1, rounds(2)))] {
		for _, from := range types {
			values := []reflect.Value{g.value(wrap(from)), reflect.New(wrap(from))}
			for _, v := range values[:min(len(values), max(1, rounds(1)))] {
				if tr, ok := write(t, v); ok {
					for _, into := range types {
						tr.readInto(t, func() reflect.Value { return reflect.New(wrap(into)) }, &count)
					}
				}
			}
		}
	}
	assert.Greater(t, count.planned, 2*len(types))
	assert.Greater(t, count.refused, len(types)*len(types)/2)
}

// The translation must be right for every value, although most are read by a plan.
func TestTranslationOfRandomValues(t *testing.T) {
	for seed := range rounds(150) {
		g := generator{Rand: random.Seeded(seed)}
		typ := g.typ(3)
		tr, ok := write(t, g.value(typ))
		if !ok || !isDson(tr.have) {
			continue
		}
		var types receivedTypes
		require.NoError(t, types.parse(tr.have, &types.carried))
		want, have := reflect.New(typ), reflect.New(typ)
		if original.unmarshal(tr.want, want.Interface()) != nil {
			continue
		}
		require.NoError(t, types.translateMessage(have), typ)
		require.Equal(t, spell(want), spell(have), typ)
	}
}

func FuzzAgainstOriginal(f *testing.F) {
	for seed := range 8 {
		f.Add([]byte{byte(31 * seed), byte(57 * seed)})
	}
	f.Fuzz(func(t *testing.T, choices []byte) {
		checkRelatives(t, generator{Rand: random.FromBytes(choices)}, new(tally))
	})
}

// FuzzDecode checks that no Dson message makes a Decoder panic, or lose its place in the stream.
func FuzzDecode(f *testing.F) {
	type record struct {
		A int8
		B []string
		C map[any]any
		D *tree
		E shape
		F [2]complex64
	}
	targets := append(typesOf(record{}, embeds{}, embedsTo{}, []any{}, map[string][]byte{}, ""), anyType, timeType)
	for seed := range 30 {
		if b, err := ours.marshal(generator{Rand: random.Seeded(seed)}.value(targets[seed%len(targets)]).Interface()); err == nil && isDson(b) {
			f.Add(b[0] == 0xf8, b[prefixSize:])
		}
	}
	next, err := ours.marshal("next")
	require.NoError(f, err)
	f.Fuzz(func(t *testing.T, isObject bool, members []byte) {
		for _, target := range targets {
			dec := NewDecoder(bytes.NewReader(append(container(isObject, members), next...)))
			if err := dec.DecodeValue(reflect.New(target)); err != nil {
				require.NotEqual(t, io.EOF, err)
			}
			var s string
			require.NoError(t, dec.Decode(&s))
			require.Equal(t, "next", s)
		}
	})
}
