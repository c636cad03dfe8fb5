package y3_test

import (
	"math"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	y3plan "github.com/y3/y3/internal/plan/y3"
)

func init() { y3plan.Codecs = []any{y3.Y3, y3.YoMo} }

type (
	// compiled takes the op of a T, and general takes the general code. They have the same bytes.
	compiled[T any] struct {
		Padding string
		V       T
	}
	general[T any] struct {
		Padding string
		V       **T
	}
)

// requireOpAgrees holds the op of a T against the general code. If damage is set, it also does
// so for copies of the bytes with one of them changed.
func requireOpAgrees[T any](t *testing.T, damage bool, values ...T) {
	t.Helper()
	const padding = "123456" // Input of less than a word is never read by an op.
	for _, c := range spellings {
		for _, v := range values {
			p := &v
			data := marshal(t, c, compiled[T]{padding, v})
			require.Equal(t, marshal(t, c, general[T]{padding, &p}), data, "%v", v)
			var got compiled[T]
			require.NoError(t, c.Unmarshal(data, &got))
			golden.RequireSame(t, v, got.V)
			for i := 2 + len(padding); damage && i < len(data); i++ {
				for _, flip := range []byte{0x01, 0x40, 0x80} {
					damaged := slices.Clone(data)
					damaged[i] ^= flip
					requireReadAlike[T](t, c, damaged)
				}
			}
		}
	}
}

func requireReadAlike[T any](t *testing.T, c *y3.Codec, data []byte) {
	var got compiled[T]
	var want general[T]
	err, wantErr := c.Unmarshal(data, &got), c.Unmarshal(data, &want)
	if (err == nil) != (wantErr == nil) || err == nil && want.V != nil && !golden.Same(**want.V, got.V) {
		require.Failf(t, "the op and the general code disagree", "%s, %v, % x: %v and %v", c.Name(), reflect.TypeFor[T](), data, err, wantErr)
	}
}

// edges returns the numbers at which a pvarint or an nvarint gains a byte, cut to a T.
func edges[T int8 | int16 | int32 | int64 | uint8 | uint16 | uint32 | uint64 | uint]() (values []T) {
	for bit := range reflect.TypeFor[T]().Bits() {
		if edge := T(1) << bit; bit%7 == 6 || bit%8 == 7 {
			values = append(values, edge-1, edge, -edge, -edge-1)
		}
	}
	return append(values, 0, ^T(0))
}

func TestIntegersAtTheirEdges(t *testing.T) {
	requireOpAgrees(t, true, edges[int8]()...)
	requireOpAgrees(t, true, edges[int16]()...)
	requireOpAgrees(t, true, edges[int32]()...)
	requireOpAgrees(t, true, edges[int64]()...)
	requireOpAgrees(t, true, edges[uint8]()...)
	requireOpAgrees(t, true, edges[uint16]()...)
	requireOpAgrees(t, true, edges[uint32]()...)
	requireOpAgrees(t, true, edges[uint64]()...)
	requireOpAgrees(t, false, edges[uint]()...)
}

func TestTimesAtTheirEdges(t *testing.T) {
	var times []time.Time
	for i, seconds := range []int64{0, -1, 1<<27 - 1, 1 << 27, 1<<34 - 1, 1 << 34, 1<<55 - 1, 1 << 55, -1 << 55, -1<<55 - 1} {
		nanos := []int64{0, 63, 1 << 27, 999_999_999}[i%4]
		zone := []*time.Location{time.UTC, time.FixedZone("", -5*3600), time.FixedZone("", 1)}[i%3]
		times = append(times, time.Unix(seconds, nanos).In(zone))
	}
	requireOpAgrees(t, true, times...)
}

func TestPayloadsAtTheirEdges(t *testing.T) {
	for _, size := range []int{0, 1, 3, 4, 16, 17, 63, 64, 250, 290, 300, 1023, 1024, 8191, 8192, 1<<14 - 1, 1 << 14} {
		text := strings.Repeat("0123456789", size/10+1)[:size]
		requireOpAgrees(t, false, text)
		requireOpAgrees(t, false, []byte(text))
		requireOpAgrees(t, false, netip.MustParseAddr("fe80::1").WithZone(text))
		var got map[string]string
		want := map[string]string{text: "value", "key": text}
		require.NoError(t, y3.Unmarshal(marshal(t, y3.Y3, want), &got))
		require.Equal(t, want, got)
	}
	requireOpAgrees(t, true, [1]byte{1})
	requireOpAgrees(t, true, [16]byte{1, 15: 2})
	requireOpAgrees(t, false, [64]byte{1, 63: 2})
	requireOpAgrees(t, false, [1024]byte{1, 1023: 2})
}

func TestShortAndLongLists(t *testing.T) {
	requireOpAgrees(t, true, [2]float64{0.1, 2}, [2]float64{math.Copysign(0, -1), math.Inf(1)})
	requireOpAgrees(t, false, [0]float64{})
	requireOpAgrees(t, false, [8]float64{0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1, 0.1})
	for _, n := range []int{0, 1, 8, 9, 21, 22, 32, 33} {
		requireOpAgrees(t, n < 9, edges[int64]()[:n])
		requireOpAgrees(t, false, slices.Repeat([]uint32{5}, n))
		requireOpAgrees(t, false, slices.Repeat([][]string{{"a"}, nil, {}}, n))
		requireOpAgrees(t, false, slices.Repeat([]*reading{{7}, nil}, n))
	}
}

func TestEveryOpCountsItsDepth(t *testing.T) {
	for _, v := range []any{
		&compiled[[2]float64]{}, &compiled[[2]int]{}, &compiled[[]int]{V: []int{}}, &compiled[[]int]{V: []int{1}},
		&compiled[reading]{}, &compiled[frame]{}, &compiled[map[string]string]{V: map[string]string{"a": "b"}},
	} {
		reflect.ValueOf(v).Elem().Field(0).SetString("123456")
		one, two := y3.Y3.With(y3.MaxDepth(1)), y3.Y3.With(y3.MaxDepth(2))
		data := marshal(t, two, v)
		_, err := one.Marshal(v)
		golden.RequireCause(t, err, y3.ErrLimit)
		golden.RequireCause(t, one.Unmarshal(data, reflect.New(reflect.TypeOf(v).Elem()).Interface()), y3.ErrLimit)
		require.NoError(t, two.Unmarshal(data, v))
	}
}
