package json_test

import (
	"bytes"
	std "encoding/json"
	"io"
	"math"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/json"
	"github.com/y3/y3/internal/plan"
)

// holding returns values that have f in each place for which the loops have a short cut.
func holding[F float32 | float64](f F) []any {
	long := append(slices.Repeat([]F{1.1}, 20), f, 1, 2, 3, 4, 5, 6, 7, 8)
	return []any{
		f, []F{f}, long, [2]F{1, f}, [][2]F{{1, 2}, {3, f}}, [][]F{{f}}, []*F{&f}, []any{f}, map[string]F{"a": f},
		struct{ A F }{f}, struct{ A *F }{&f}, struct{ A any }{f}, []struct{ A F }{{1}, {f}},
	}
}

func TestFloatsThatJSONCannotSpell(t *testing.T) {
	for _, f := range []float64{math.NaN(), math.Inf(1), math.Inf(-1)} {
		for _, v := range append(holding(f), holding(float32(f))...) {
			_, err := json.Marshal(v)
			requireError[*json.UnsupportedValueError](t, err, "%#v", v)

			foreign, err := y3.DsonDoc.Marshal(v)
			require.NoError(t, err)
			assert.False(t, json.Valid(foreign))
			for _, target := range []reflect.Type{reflect.TypeOf(v), anyType, reflect.TypeFor[struct{}](), reflect.TypeFor[json.RawMessage]()} {
				got := reflect.New(target)
				requireError[*json.SyntaxError](t, json.Unmarshal(foreign, got.Interface()), "%#v into %v", v, target)
				assert.True(t, got.Elem().IsZero(), "%#v into %v", v, target)
			}
			_, err = json.Marshal(json.RawMessage(foreign))
			requireError[*json.MarshalerError](t, err, "%#v", v)
		}
	}
}

func TestFloatsWhoseSumOverflows(t *testing.T) {
	want := slices.Repeat([]float64{math.MaxFloat64}, 20)
	var got []float64
	require.NoError(t, json.Unmarshal(marshal(t, want), &got))
	assert.Equal(t, want, got)
}

func TestRepairAtEveryPosition(t *testing.T) {
	type record struct {
		Field string
		List  []string
		Map   map[string]string
		Rest  []int
	}
	for size := 1; size <= 70; size++ {
		for at := range size {
			s := strings.Repeat("a", at) + "\x80" + strings.Repeat("a", size-at-1)
			text, message := encodeBoth(t, options{}, record{s, []string{s}, map[string]string{s: s}, make([]int, at)})
			decodeBoth(t, options{}, text, message, reflect.ValueOf(new(record)), reflect.ValueOf(new(record)))
		}
	}
}

// TestTextThatStartsLikeAMessage uses the fact that an emoji has the first byte of an ARRAY.
func TestTextThatStartsLikeAMessage(t *testing.T) {
	for _, input := range []string{"😀", "😀x", "😀\n", " 😀 hello", "😀😀", "😀 " + strings.Repeat("€", 5000)} {
		want := std.Unmarshal([]byte(input), new(any))
		for _, err := range []error{json.Unmarshal([]byte(input), new(any)), json.NewDecoder(strings.NewReader(input)).Decode(new(any))} {
			requireError[*json.SyntaxError](t, err, "%.20q", input)
			assert.EqualError(t, err, want.Error())
		}
	}
	cut := marshal(t, "abc")[:5] // These bytes are not UTF-8.
	assert.Equal(t, io.ErrUnexpectedEOF, json.NewDecoder(bytes.NewReader(cut)).Decode(new(any)))
}

func TestByteArrayIntoLargeElements(t *testing.T) {
	require.ErrorIs(t, json.Unmarshal(marshal(t, new([100_000]byte)), new([][1 << 16]byte)), y3.ErrLimit)
}

type sameKey float64

func (sameKey) MarshalText() ([]byte, error) { return []byte("k"), nil }

func TestKeysThatAreSpelledAlike(t *testing.T) {
	inner := json.RawMessage(marshal(t, 1))
	v := map[sameKey]json.RawMessage{1: inner, 2: inner, sameKey(math.NaN()): inner}
	assert.Equal(t, `{"k":1,"k":1,"k":1}`, textOf(t, marshal(t, v)))
}

func TestValueLargerThanAMessage(t *testing.T) {
	if os.Getenv("Y3_SCALE") != "1" {
		t.Skip("it needs Y3_SCALE=1")
	}
	var got string
	require.NoError(t, json.Unmarshal(marshal(t, strings.Repeat("a", plan.DefaultMaxSize)), &got))
	assert.Equal(t, plan.DefaultMaxSize, strings.Count(got, "a"))
}

func TestMalformedInputLeavesALargeTarget(t *testing.T) {
	message := array(append(marshal(t, 1)[8:], 0x00))
	for _, at := range []int{1, 127, 128, 255, 299} {
		var want [300]int64
		want[at] = 7
		got := want
		requireError[*json.SyntaxError](t, json.Unmarshal(message, &got))
		assert.Equal(t, want, got)
	}
}

func (k *sameKey) UnmarshalText([]byte) error {
	*k = sameKey(math.NaN())
	return nil
}

func TestKeyThatIsReadAsNaN(t *testing.T) {
	var got map[sameKey]int
	require.NoError(t, json.Unmarshal(marshal(t, map[string]int{"a": 1, "b": 2}), &got))
	assert.Len(t, got, 2)
}
