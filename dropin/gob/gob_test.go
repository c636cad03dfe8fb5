package gob

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

// container returns an OBJECT or ARRAY without a key.
func container(isObject bool, members []byte) []byte {
	tag := byte(0xf0)
	if isObject {
		tag = 0xf8
	}
	return append(binary.LittleEndian.AppendUint32([]byte{tag}, uint32(len(members))), members...)
}

// spelled returns the bytes of words that are hexadecimal, or a text in quotes that gets its length in front.
func spelled(t *testing.T, words string) (b []byte) {
	t.Helper()
	for i, part := range strings.Split(words, "'") {
		if i%2 == 1 {
			b = append(append(b, byte(len(part))), part...)
			continue
		}
		raw, err := hex.DecodeString(strings.Join(strings.Fields(part), ""))
		require.NoError(t, err)
		b = append(b, raw...)
	}
	return b
}

func mustMarshal(t *testing.T, v any) []byte {
	t.Helper()
	b, err := ours.marshal(v)
	require.NoError(t, err)
	return b
}

func TestGoldenBytes(t *testing.T) {
	type point struct{ X, Y int }
	cases := []struct {
		value any
		bytes string
	}{
		{5, "f0 05000000 e8 0000 10 05"},
		{uint16(5), "f0 05000000 e8 0000 09 05"},
		{"hi", "f0 07000000 e8 0000 30 'hi'"},
		{[]byte{1}, "f0 06000000 e8 0000 40 0101"},
		{point{X: 1}, "f8 16000000 e8 0f00 30 'gob' '{X:i,Y:i}' 10 'X' 01"},
		{[]bool{true}, "f0 0c000000 e8 0800 30 'gob' '[b' 29"},
		{[2]byte{1, 2}, "f0 10000000 e8 0900 30 'gob' '<2>' 40 020102"},
		{[1][]uint{}, "f0 13000000 e8 0b00 30 'gob' '(1)[u' f0 00000000"},
		{map[string]float32{"a": 1}, "f8 11000000 e8 0900 30 'gob' '%sf' 1a 'a' 803f"},
		{map[int8]float64{1: 1}, "f0 11000000 e8 0900 30 'gob' '%id' 08 01 26 f03f"},
		{1 + 0i, "f0 10000000 e8 0700 30 'gob' 'z' 26 f03f 26 0000"},
		{complex64(1), "f0 10000000 e8 0700 30 'gob' 'c' 1a 803f 1a 0000"},
		{lists{nil}, "f0 11000000 e8 0900 30 'gob' '[#0' f0 00000000"},
		{viaGob{"a"}, "f0 0d000000 e8 0700 30 'gob' 'g' 40 'a'"},
		{viaBin(7), "f0 0d000000 e8 0700 30 'gob' 'm' 40 '7'"},
		{time.Unix(1, 2).UTC(), "f0 0d000000 e8 0700 30 'gob' 't' 70 01 02"},
		{time.Unix(1, 2).In(time.FixedZone("", 60)), "f0 0e000000 e8 0700 30 'gob' 't' 6f 3d 02 78"},
		{time.Time{}.In(time.FixedZone("", 1)), "f0 1c000000 e8 0700 30 'gob' 't' 40 10 02 0000000000000000 00000000 0000 01"},
		{[]any{nil, true, "a", 1, 1.0}, "f0 15000000 e8 0800 30 'gob' '[a' 38 29 30 'a' 10 01 26 f03f"},
		{[]any{label("x")}, `f0 36000000 e8 1700 30 'gob' '[a' 30 'gob:a label' 's'
			f0 17000000 e8 1100 30 'clsName' 'a label' 30 'x'`},
		{[]shape{&circle{A: 1}}, `f0 48000000 e8 2300 30 'gob' '[a' 30 'gob:*gob.circle' '{A:d,B:d}'
			f8 1d000000 e8 1500 30 'clsName' '*gob.circle' 26 'A' f03f`},
	}
	for _, c := range cases {
		want := spelled(t, c.bytes)
		assert.Equal(t, hex.EncodeToString(want), hex.EncodeToString(mustMarshal(t, c.value)), "%T", c.value)
		tr, _ := write(t, reflect.ValueOf(c.value))
		tr.have = want
		tr.readIntoType(t, reflect.TypeOf(c.value), 0, new(tally))
	}

	t.Run("a type's second value", func(t *testing.T) {
		var b bytes.Buffer
		enc := NewEncoder(&b)
		require.NoError(t, enc.Encode(point{}))
		b.Reset()
		require.NoError(t, enc.Encode(point{Y: 2}))
		assert.Equal(t, hex.EncodeToString(spelled(t, "f8 14000000 e8 0d00 13 'gob' e0f89d90f1e997b8 10 'Y' 02")), hex.EncodeToString(b.Bytes()))
	})
}

func TestLongSignatures(t *testing.T) {
	// The last is too long for a HEADER.
	for _, count := range []int{20, 200, 700} {
		fields := make([]reflect.StructField, count)
		for i := range fields {
			fields[i] = reflect.StructField{Name: fmt.Sprintf("F%099d", i), Type: reflect.TypeFor[string]()}
		}
		typ := reflect.StructOf(fields)
		tr, ok := write(t, generator{Rand: random.Seeded(count)}.value(typ))
		require.True(t, ok)
		assert.Equal(t, count < 700, tr.have[0] == 0xf8)
		tr.readIntoType(t, typ, 0, new(tally))
	}
}

func TestExchangeWithDsonDoc(t *testing.T) {
	type record struct {
		Name  string
		Tags  map[string][]int
		At    time.Time
		Shape shape
	}
	sent := record{Name: "a", Tags: map[string][]int{"b": {1}}, At: time.Unix(5, 0).UTC(), Shape: &circle{A: 1}}
	var got record
	require.NoError(t, y3.DsonDoc.With(y3.Register("*gob.circle", &circle{})).Unmarshal(mustMarshal(t, sent), &got))
	assert.Equal(t, sent, got)

	// DsonDoc does not tell UTC from other zones without an offset.
	sent.Shape, sent.At, got = nil, sent.At.In(time.FixedZone("", 7*60)), record{}
	b, err := y3.DsonDoc.Marshal(sent)
	require.NoError(t, err)
	require.NoError(t, ours.unmarshal(b, &got))
	assert.Equal(t, sent, got)
}

// same checks that a call ends alike with both implementations, down to the text of its error or panic.
func same(t *testing.T, call func(implementation) error) {
	t.Helper()
	want := guarded(func() error { return call(original) })
	require.Error(t, want)
	assert.EqualError(t, guarded(func() error { return call(ours) }), want.Error())
}

func TestRefusedValues(t *testing.T) {
	type loop *loop
	for _, v := range []any{
		nil, (*Base)(nil), private{}, make(chan int), []*int{nil}, []*Base{nil}, map[int]*int{1: nil}, holder{stranger{}},
		holder{(*circle)(nil)}, viaPtr{}, map[int]viaPtr{1: {}}, new(loop), time.Time{}.In(time.FixedZone("", -60)),
	} {
		same(t, func(i implementation) error { _, err := i.marshal(v); return err })
	}
}

func TestRefusedTargets(t *testing.T) {
	for _, c := range []struct{ value, target any }{
		{1, 1}, {1, (*int)(nil)}, {1, new(uint)}, {"", new([]byte)}, {300, new(int8)}, {Base{A: 300}, new(struct{ A int8 })},
		{1e300, new(float32)}, {Base{}, new(struct{ C int })}, {1, new(Base)}, {1, new(any)}, {holder{1}, new(struct{ A shape })},
	} {
		same(t, func(i implementation) error {
			b, err := i.marshal(c.value)
			require.NoError(t, err)
			return i.unmarshal(b, c.target)
		})
	}
}

type failing struct{ InEncode bool }

func (f failing) GobEncode() ([]byte, error) {
	if f.InEncode {
		return nil, y3.ErrLimit
	}
	return nil, nil
}
func (*failing) GobDecode([]byte) error { return y3.ErrOverflow }

func TestErrorsOfMarshalersComeBackAsTheyAre(t *testing.T) {
	_, err := ours.marshal([]failing{{InEncode: true}})
	assert.Same(t, y3.ErrLimit, err)
	assert.Same(t, y3.ErrOverflow, ours.unmarshal(mustMarshal(t, []failing{{}}), new([]failing)))
}

func TestRegisterPanics(t *testing.T) {
	assert.PanicsWithValue(t, "attempt to register empty name", func() { RegisterName("", 1) })
	assert.PanicsWithValue(t, `gob: registering duplicate types for "int": int != gob.stranger`, func() { RegisterName("int", stranger{}) })
	assert.PanicsWithValue(t, `gob: registering duplicate names for gob.label: "a label" != "x"`, func() { RegisterName("x", label("")) })
}

func TestUnknownNameFailsOnlyWhereItIsRead(t *testing.T) {
	b := bytes.ReplaceAll(mustMarshal(t, struct{ A, B any }{label("x"), 1}), []byte("a label"), []byte("unknown"))
	require.EqualError(t, ours.unmarshal(b, new(holder)), `gob: name not registered for interface: "unknown"`)
	var rest struct{ B any }
	require.NoError(t, ours.unmarshal(b, &rest))
	assert.Equal(t, 1, rest.B)
}

func TestReflectValues(t *testing.T) {
	fields := reflect.ValueOf(struct {
		Held   any
		hidden int
	}{square{2}, 3})
	var b bytes.Buffer
	enc, dec := NewEncoder(&b), NewDecoder(&b)
	for _, v := range []reflect.Value{fields.Field(0), fields.Field(1), reflect.ValueOf(&viaPtr{"a"}).Elem(), reflect.ValueOf(4)} {
		require.NoError(t, enc.EncodeValue(v))
	}
	var got struct {
		A any
		B *int
		C viaPtr
	}
	for _, field := range reflect.ValueOf(&got).Elem().Fields() {
		require.NoError(t, dec.DecodeValue(field))
	}
	assert.Equal(t, []any{square{2}, new(3), viaPtr{"pa"}}, []any{got.A, got.B, got.C})
	require.EqualError(t, dec.DecodeValue(reflect.ValueOf(1)), "gob: DecodeValue of unassignable value")
	require.NoError(t, dec.DecodeValue(reflect.Value{}))
	assert.Equal(t, io.EOF, dec.Decode(nil))
}

func TestSlicesWithRoomAreReused(t *testing.T) {
	type record struct {
		Bytes []byte
		Bases []Base
	}
	room := record{make([]byte, 4), []Base{{A: 1}, {A: 2}}}
	got := record{room.Bytes[:0], room.Bases[:0]}
	require.NoError(t, ours.unmarshal(mustMarshal(t, record{[]byte{7}, []Base{{B: 3}}}), &got))
	assert.Equal(t, record{[]byte{7, 0, 0, 0}, []Base{{A: 1, B: 3}, {A: 2}}}, room)
}

func TestTimesInALocalZone(t *testing.T) {
	defer func(local *time.Location) { time.Local = local }(time.Local)
	for _, time.Local = range []*time.Location{time.UTC, time.FixedZone("CET", 3600)} {
		for _, zone := range append([]*time.Location{time.Local}, zones...) {
			tr, ok := write(t, reflect.ValueOf([]time.Time{time.Unix(1e9, 1).In(zone), time.Unix(math.MaxInt64/2+9, 0).In(zone)}))
			require.True(t, ok)
			tr.readIntoType(t, reflect.TypeFor[[]time.Time](), 0, new(tally))
			tr.readIntoType(t, reflect.TypeFor[[]viaGob](), 0, new(tally))
		}
	}
}

func TestNaNKeys(t *testing.T) {
	nan := math.NaN()
	for _, v := range []any{map[float64]int{nan: 1, math.NaN(): 2, 0: 3}, map[any]int{nan: 1}, map[complex128]int{complex(nan, 0): 1}} {
		tr, ok := write(t, reflect.ValueOf(v))
		require.True(t, ok)
		assert.True(t, isDson(tr.have))
		tr.readIntoType(t, reflect.TypeOf(v), 0, new(tally))
	}
}
