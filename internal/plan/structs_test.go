package plan_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// eachWalkingCodec runs a test for each codec whose loops go from one struct of a list to the next.
// It does so twice, because the second call of a type finds batches that are sized for it.
func eachWalkingCodec(t *testing.T, test func(*testing.T, *y3.Codec)) {
	for _, c := range []*y3.Codec{y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc} {
		t.Run(c.Name(), func(t *testing.T) {
			for _, c := range []*y3.Codec{c, c, c.With(y3.NoBatching())} {
				test(t, c)
			}
		})
	}
}

func requireRoundTrip[T any](t *testing.T, c *y3.Codec, want T) {
	t.Helper()
	data, err := c.Marshal(&want)
	require.NoError(t, err)
	var got T
	require.NoError(t, c.Unmarshal(data, &got))
	require.Equal(t, want, got)
}

type seat struct {
	Row  int    `json:",omitempty"`
	Note string `json:",omitempty"`
}

func TestListsOfStructs(t *testing.T) {
	type hall struct {
		Values   []seat
		Pointers [][]*seat
		Empty    []struct{}
		After    int
	}
	eachWalkingCodec(t, func(t *testing.T, c *y3.Codec) {
		// Y3's Length gains a byte at 64 and at 8192, and a run of 1024 bytes is not copied at once.
		for _, size := range []int{0, 58, 59, 60, 1024, 8186, 8192} {
			a, b := seat{Row: 1, Note: strings.Repeat("x", size)}, seat{Row: -2}
			requireRoundTrip(t, c, hall{
				Values:   []seat{{}, a, b, {}, a},
				Pointers: [][]*seat{{&a}, {&a, &b}, {&b, &a, &b}, {nil, &a, nil, nil, &b, &a, nil}, {nil}, {}},
				Empty:    make([]struct{}, 3),
				After:    7,
			})
		}
	})
}

func TestErrorNamesTheStructOfAList(t *testing.T) {
	type (
		wide   struct{ N int64 }
		narrow struct{ N int8 }
		holder struct{ V any }
	)
	eachWalkingCodec(t, func(t *testing.T, c *y3.Codec) {
		for bad := range 3 {
			numbers := []wide{{1}, {2}, {3}}
			numbers[bad].N = 1000
			data, err := c.Marshal(struct{ L []wide }{numbers})
			require.NoError(t, err)
			// A pointer to a pointer has no short cut, so it gives the error of the general code.
			var want, got *y3.Error
			require.ErrorAs(t, c.Unmarshal(data, new(struct{ L []**narrow })), &want)
			for _, target := range []any{new(struct{ L []narrow }), new(struct{ L []*narrow })} {
				require.ErrorAs(t, c.Unmarshal(data, target), &got)
				require.ErrorIs(t, got, y3.ErrOverflow)
				require.Contains(t, got.Path, fmt.Sprintf("L[%d].N", bad))
				require.Equal(t, want.Offset, got.Offset)
			}

			holders := []holder{{1}, {2}, {3}}
			holders[bad].V = func() {}
			_, err = c.Marshal(struct{ L []holder }{holders})
			require.ErrorAs(t, err, &got)
			require.Contains(t, got.Path, fmt.Sprintf("L[%d].V", bad))
		}
	})
}

func TestListsOfPoints(t *testing.T) {
	eachWalkingCodec(t, func(t *testing.T, c *y3.Codec) {
		for _, count := range []int{1, 2, 31, 32, 33, 65} {
			var shape struct {
				Flat [][2]float64
				Wide [][8]float64
			}
			for i := range count {
				x := float64(i)
				shape.Flat = append(shape.Flat, [2]float64{x, x * math.Pi})
				shape.Wide = append(shape.Wide, [8]float64{math.E, math.Pi, math.Phi, math.Ln2, math.Ln10, math.Sqrt2, x / 7, x / 9})
			}
			requireRoundTrip(t, c, shape)
		}
	})
}

func TestStringsOfAnInputWithFewOfThem(t *testing.T) {
	type sample struct {
		Numbers []float64
		Texts   []string
	}
	const longest = 80
	letters := strings.Repeat("abcdefghijklmnopqrstuvwxyz", 5)
	want := sample{Numbers: make([]float64, 5000)}
	for size := range longest {
		want.Texts = append(want.Texts, letters[size%26:][:size])
	}
	eachWalkingCodec(t, func(t *testing.T, c *y3.Codec) {
		data, err := c.Marshal(&want)
		require.NoError(t, err)
		var got sample
		require.NoError(t, c.Unmarshal(data, &got))
		clear(data)
		require.Equal(t, want.Texts, got.Texts)
	})
}
