package tier_test

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire"
)

// A reference takes three bytes, and would have Go hash a megabyte.
func TestKeysByReferenceCountAsWork(t *testing.T) {
	const entries, size = 20_000, 1 << 20
	data := wire.AppendVarint(golden.Hex("05 1000 1229 00"), entries)
	object := len(data)
	data = append(wire.AppendVarint(append(data, 0), size), make([]byte, size)...)
	for range entries - 1 {
		data = wire.AppendVarint(data, uint64(len(data)-object))
	}
	for _, target := range []any{new(any), new(map[string]int), new(struct{ A int })} {
		golden.RequireCause(t, y3.TIER.Unmarshal(data, target), y3.ErrLimit)
	}
}

func TestALongDescriptionIsPaidForByEveryElement(t *testing.T) {
	// Each element is one bit and 100 VOIDs.
	data := golden.Hex("69 0e00 0c65 15" + strings.Repeat("00", 100) + "a01f" + strings.Repeat("00", 500))
	for _, target := range []any{new([]struct{ On bool }), new([]struct{})} {
		golden.RequireCause(t, y3.TIER.Unmarshal(data, target), y3.ErrLimit)
		require.NoError(t, y3.TIER.With(y3.MaxMemory(1<<30)).Unmarshal(data, target))
	}
}

func TestLargeElementsAreAllocatedAsTheyTurnUp(t *testing.T) {
	type large struct {
		N       uint8
		Padding [4096]byte
	}
	sent := slices.Repeat([]struct{ N uint8 }{{7}}, 1000)
	got := *convert[[]large](t, y3.TIER, sent)
	require.Equal(t, slices.Repeat([]large{{N: 7}}, 1000), got)

	// The third element has a bad selector.
	err := y3.TIER.Unmarshal(golden.Hex("06 0e00 0d0001 00  e807 0000"+strings.Repeat("01", 998)), new([]large))
	golden.RequireCause(t, err, y3.ErrMalformed)
}

func TestChainsOfPointersAreBounded(t *testing.T) {
	var chain any = 1
	for range 20 {
		chain = new(chain)
	}
	v, limited := []any{chain}, y3.TIER.With(y3.MaxDepth(10))
	_, err := limited.Marshal(v)
	golden.RequireCause(t, err, y3.ErrLimit)
	golden.RequireCause(t, limited.Unmarshal(marshal(t, y3.TIER, v), new(any)), y3.ErrLimit)
}

func TestDocumentsHeedConversions(t *testing.T) {
	c := y3.TIER.With(y3.Convert(
		func(f float64) (int8, error) { return int8(f), nil },
		func(n int8) (float64, error) { return float64(n), nil },
	))
	require.Equal(t, golden.Hex("03 0e0008 01 26 0000000000000040"), marshal(t, y3.TIER, []any{2.0}))
	require.Equal(t, golden.Hex("03 0e0008 01 20 02"), marshal(t, c, []any{2.0}))
}

// The interpreter takes the most stack, and most of all with a wrapper at every level.
func TestTheDeepestNestingFitsTheStack(t *testing.T) {
	if os.Getenv("Y3_SCALE") != "1" {
		t.Skip("a test of scale; set Y3_SCALE=1")
	}
	type link struct {
		Next *link `tier:"embedded"`
	}
	type tree struct{ Kids map[bool]*tree }
	c := y3.TIER.With(y3.MaxDepth(math.MaxInt), y3.MaxMemory(1<<30))
	const levels = 300_000
	tuples := golden.Hex("05 12 0c01 0703" + strings.Repeat("00", levels))
	maps := golden.Hex("08 12 0c01 10001b 0706" + strings.Repeat("000100", levels))
	for _, target := range []any{new(link), new(any)} {
		golden.RequireCause(t, c.Unmarshal(tuples, target), y3.ErrLimit)
	}
	for _, target := range []any{new(tree), new(any)} {
		golden.RequireCause(t, c.Unmarshal(maps, target), y3.ErrLimit)
	}
	// Every third map is an object, so that levels and wrappers both go deep.
	type index map[bool]index
	mixed := golden.Hex("0c 12 100015 100015 100015 070a" + strings.Repeat("00 0100 0100 0100", levels/3))
	golden.RequireCause(t, c.Unmarshal(mixed, new(index)), y3.ErrLimit)
	var list *link
	for range levels {
		list = &link{list}
	}
	_, err := c.Marshal(list)
	golden.RequireCause(t, err, y3.ErrLimit)
}
