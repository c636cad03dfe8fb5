package tier_test

import (
	"bytes"
	"math"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/tier"
)

// Extra is embedded by pointer, so it has to be exported.
type Extra struct {
	Note  string `json:",omitempty"`
	Count *int16
	Size  [2]uint32
}

type point struct{ X, Y float32 }

type everyday struct {
	*Extra
	Small    int8
	Negative int
	Hash     uint64
	Took     time.Duration
	Text     string
	Blob     []byte
	Key      [16]byte
	At       time.Time
	Edited   time.Time  `json:",omitzero"`
	Origin   point      `json:",omitzero"`
	Addr     netip.Addr `json:",omitzero"`
	Age      *int32
	Rate     *float64
	On       *bool
	Nick     *string
	Deleted  *time.Time
	Peer     *netip.Addr
	Centre   *point
	Ranks    []int
	Names    []string `json:",omitempty"`
	Times    []time.Time
	Limits   []*int64
	Rings    [][][2]float64
	Corners  [2]point
	Pair     [2]string
	Labels   map[string]string `json:",omitempty"`
	Places   map[int]point
	Details  map[string]any
}

// everydayWith returns a value whose strings and lists have about the given length.
func everydayWith(n int) *everyday {
	text, addr := strings.Repeat("x", n), netip.MustParseAddr("2001:db8::1")
	at := time.Unix(int64(n)<<25, int64(n)*7919).In(time.FixedZone("", n%50*900+900))
	return &everyday{
		Extra: &Extra{Note: text, Count: new(int16(-n)), Size: [2]uint32{1, math.MaxUint32}},
		Small: -3, Negative: math.MinInt >> (n % 32), Hash: math.MaxUint64, Took: time.Hour, Text: text, Blob: []byte(text + "y"),
		Key: [16]byte{15: 1}, At: at, Edited: at.UTC(), Origin: point{1, 2}, Addr: addr,
		Age: new(int32(-n)), Rate: new(0.5), On: new(true), Nick: &text, Deleted: &at, Peer: &addr, Centre: &point{3, 4},
		Ranks: slices.Repeat([]int{-n << 9}, n%40+1), Names: []string{text, ""}, Times: []time.Time{at, {}},
		Limits: []*int64{new(int64(n)), nil}, Rings: [][][2]float64{slices.Repeat([][2]float64{{1, 2}}, n%70+1)},
		Corners: [2]point{{5, 6}, {7, 8}}, Pair: [2]string{text, "b"}, Labels: map[string]string{text: "v", "k": text},
		Places:  map[int]point{n: {9, 10}},
		Details: map[string]any{text: []any{nil, true, 1.5, int64(n), text, uint64(1), map[string]any{"f": float32(2)}}},
	}
}

func planOf[T any](t *testing.T, c *y3.Codec) *plan.Type {
	typ, err := bridge.Plan(c, reflect.TypeFor[T]())
	require.NoError(t, err)
	return typ
}

func TestEverydayKindsHaveSteps(t *testing.T) {
	type unusual struct {
		Plain int
		Bits  []int `tier:"bits=9"`
		Chain **int
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		require.Empty(t, tier.GeneralFields(planOf[everyday](t, c)))
		require.Equal(t, []string{"Bits", "Chain"}, tier.GeneralFields(planOf[unusual](t, c)))
	})
}

func TestStepsAgreeWithTheInterpreterAtEveryLength(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		for _, n := range []int{0, 1, 3, 4, 10, 11, 16, 17, 64, 65, 124, 125, 126, 127, 128, 600, 1023, 1024} {
			want := everydayWith(n)
			data := marshal(t, c, want)
			disguised, _ := disguise(t, c, data)
			for _, c := range []*y3.Codec{c, c.With(y3.ValidateUTF8()), c.With(y3.NoBatching()), c.With(y3.ZeroCopy())} {
				require.Equal(t, data, marshal(t, c, want))
				for _, input := range [][]byte{data, disguised} {
					got := new(everyday)
					require.NoError(t, c.Unmarshal(input, got))
					golden.RequireSame(t, want, got)
				}
			}
			typ, config := planOf[everyday](t, c), bridge.Config(c)
			require.Negative(t, tier.OwnEnd(config, typ, data), "an interface is left to the Reader")
			want.Details = nil
			data = marshal(t, c, want)
			require.Equal(t, len(data), tier.OwnEnd(config, typ, append(data, 1, 2, 3)))
		}
	})
}

func TestStepsFailAsTheInterpreterDoes(t *testing.T) {
	requireSameError := func(t *testing.T, c *y3.Codec, own, other []byte) error {
		ownErr, otherErr := c.Unmarshal(own, new(everyday)), c.Unmarshal(other, new(everyday))
		if otherErr == nil {
			require.NoError(t, ownErr)
			return nil
		}
		var got, want *y3.Error
		require.ErrorAs(t, ownErr, &got)
		require.ErrorAs(t, otherErr, &want)
		require.Equal(t, want.Path, got.Path)
		require.Equal(t, len(other)-int(want.Offset), len(own)-int(got.Offset), "%v; %v", ownErr, otherErr)
		return ownErr
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		v := everydayWith(2)
		v.Details = nil
		data := marshal(t, c, v)
		disguised, headerSize := disguise(t, c, data)
		for cut := 1; cut <= len(data)-headerSize; cut++ {
			short := data[:len(data)-cut]
			require.Error(t, requireSameError(t, c, short, disguised[:len(disguised)-cut]))
			require.Negative(t, tier.OwnEnd(bridge.Config(c), planOf[everyday](t, c), short))
		}
		// The deepest value is an array in two lists in the struct.
		for depth := 1; depth <= 4; depth++ {
			c := c.With(y3.MaxDepth(depth))
			readErr := requireSameError(t, c, data, disguised)
			_, writeErr := c.Marshal(v)
			if depth == 4 {
				require.NoError(t, readErr)
				require.NoError(t, writeErr)
			} else {
				require.ErrorIs(t, readErr, y3.ErrLimit)
				require.ErrorIs(t, writeErr, y3.ErrLimit)
			}
		}
	})
}

func TestPointersToLeavesKeepTheirIdentity(t *testing.T) {
	type twins struct {
		A, B *int32
		S, T *string
		U, V *time.Time
		Tail [8]byte
	}
	number, text, at := int32(-1), "text", time.Unix(1, 2).UTC()
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		for range 3 { // Later calls have memory at hand.
			got := convert[twins](t, c, twins{A: &number, B: &number, S: &text, T: &text, U: &at, V: &at})
			require.Equal(t, []any{number, text, at}, []any{*got.A, *got.S, *got.U})
			require.Same(t, got.A, got.B)
			require.Same(t, got.S, got.T)
			require.Same(t, got.U, got.V)
		}
	})
}

func TestSmallRecordsTakeTheFlatPath(t *testing.T) {
	type record struct {
		ID     int64
		Serial int32
		Name   string
		Count  int    `json:",omitempty"`
		Note   string `json:",omitempty"`
		On     bool
		Port   uint16
		At     time.Time `json:",omitzero"`
		Key    [5]byte
		Level  int8
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		want := record{ID: -1, Serial: 2, Name: "name", Count: -300, On: true, Port: 80, At: time.Unix(5, 6).UTC(), Key: [5]byte{4: 1}, Level: -1}
		data := marshal(t, c.With(y3.ValidateUTF8()), &want)
		flat, config := plan.ArgumentFor(planOf[record](t, c), nil).Flat, bridge.Config(c)
		require.NotNil(t, flat)
		room := make([]byte, 0, len(data))
		written, ok := flat.AppendFlat(config, room, unsafe.Pointer(&want))
		require.True(t, ok)
		require.Equal(t, data, written)
		require.Zero(t, testing.AllocsPerRun(5, func() { flat.AppendFlat(config, room, unsafe.Pointer(&want)) }))
		var got record
		require.True(t, flat.ReadFlat(config, data, string(data), unsafe.Pointer(&got)))
		require.Equal(t, want, got)
		for size := range data {
			require.False(t, flat.ReadFlat(config, data[:size:size], string(data[:size]), unsafe.Pointer(&got)))
		}
	})
}

func TestKeysThatRoundAlikeAreRefused(t *testing.T) {
	type single struct {
		Set map[float64]struct{} `tier:"bits=32"`
	}
	type halves struct {
		Set map[[2]float32]struct{} `tier:"bits=16"`
	}
	type key struct {
		V float64 `tier:"bits=32"`
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		for _, v := range []any{
			single{map[float64]struct{}{1: {}, 1 + 1e-12: {}}},
			single{map[float64]struct{}{1e-300: {}, -1e-300: {}}},
			halves{map[[2]float32]struct{}{{1, 2}: {}, {1, 2.0001}: {}}},
			map[key]int{{1e-300}: 1, {-1e-300}: 2},
		} {
			_, err := c.Marshal(v)
			golden.RequireCause(t, err, y3.ErrUnsupported)
			require.ErrorContains(t, err, "written alike")
		}
		apart := single{map[float64]struct{}{-1: {}, 0: {}, 1.5: {}}}
		require.Equal(t, &apart, convert[single](t, c, apart))
	})
}

func TestNestedListsCannotEachClaimTheInput(t *testing.T) {
	const count = 100_000
	list := slices.Concat(golden.Hex("0e 00 08"), varint(count))
	data := message("08", bytes.Repeat(list, 2000), bytes.Repeat([]byte{1}, count))
	took := measure(t, y3.TIER.With(y3.MaxMemory(512<<20)), data, new(any))
	require.ErrorIs(t, took.err, y3.ErrLimit)
	require.Less(t, took.allocated, 70*16*len(data))
}
