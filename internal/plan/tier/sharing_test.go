package tier_test

import (
	"math"
	"math/bits"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type (
	nest   []nest
	branch struct{ L, R *branch }
	pair   struct{ L, R any }
)

// withReferences appends count references to the object at data[object].
func withReferences(data []byte, object, count int) []byte {
	for range count {
		data = append(data, varint(len(data)-object)...)
	}
	return data
}

// doubled returns the data of so many nested objects, each of which holds the next one
// twice. The bytes of first and second go before the two uses.
func doubled(levels int, first, second, innermost []byte) []byte {
	if levels == 0 {
		return append([]byte{0}, innermost...)
	}
	data := slices.Concat([]byte{0}, first, doubled(levels-1, first, second, innermost), second)
	return withReferences(data, 1+len(first), 1)
}

func TestSharingIsChargedAsUnfolded(t *testing.T) {
	type copied struct {
		Kids []*copied `tier:"copy,notnil"`
	}
	text := append(varint(20_000), make([]byte, 20_000)...)
	texts := message("0e00 12 29", withReferences(slices.Concat(varint(6001), []byte{0}, text), 2, 6000))
	lists := message("12 0e00 0703", doubled(25, []byte{2}, nil, []byte{0}))
	// The text is first skipped, and then read through a reference inside the shared list.
	late := withReferences(slices.Concat([]byte{0}, text, varint(6001), []byte{0, 1}), 0, 1)
	late = withReferences(late, len(text)+3, 6000)
	for name, row := range map[string]struct {
		data   []byte
		target any
	}{
		"strings":      {texts, new([]string)},
		"bytes":        {texts, new([][]byte)},
		"slices":       {lists, new(nest)},
		"maps":         {message("12 1000 1c 0704", doubled(25, []byte{2, 0}, []byte{1}, []byte{0})), new(index)},
		"copy option":  {message("12 0c01 0e00 0705", doubled(25, []byte{2}, nil, []byte{0})), new(copied)},
		"empty values": {message("0e00 12 0e0000", withReferences(slices.Concat(varint(6001), []byte{0}, varint(60_000)), 2, 6000)), new([][]int8)},
		"read late":    {message("0c02 0c01 1229 0e00 12 0e00 0707", late), new(lateReader)},
	} {
		t.Run(name, func(t *testing.T) {
			for _, c := range []*y3.Codec{y3.TIER, server} {
				err := c.Unmarshal(row.data, row.target)
				golden.RequireCause(t, err, y3.ErrLimit)
				require.ErrorContains(t, err, "shared values unfold")
				reset(row.target)
			}
			require.NoError(t, y3.TIER.With(y3.MaxMemory(math.MaxInt)).Unmarshal(row.data, row.target))
		})
	}
	golden.RequireCause(t, server.Unmarshal(lists, new(any)), y3.ErrLimit)
	require.NoError(t, y3.TIER.Unmarshal(lists, new(any)))
}

type index map[uint8]index

type lateReader struct {
	Skipped struct{}
	Lists   [][]string
}

func reset(target any) { reflect.ValueOf(target).Elem().SetZero() }

func TestAFieldThatComesAgainDoesNotGrowWhatIsShared(t *testing.T) {
	// A is an object, B refers to it, and then A comes again with another key.
	data := message("1000 29 12 1000 1c 1c", golden.Hex("03 0141 00 01 0101  0142 06  0141 00 01 0202"))
	var got struct{ A, B map[int]int }
	require.NoError(t, y3.TIER.Unmarshal(data, &got))
	require.Equal(t, map[int]int{2: 2}, got.A)
	require.Equal(t, map[int]int{1: 1}, got.B)
}

func TestSharedPointersAreNotCharged(t *testing.T) {
	var root *branch
	for range 90 {
		root = &branch{root, root}
	}
	got := convert[branch](t, server, root)
	require.Same(t, got.L, got.R)
	require.Len(t, *convert[[]any](t, y3.TIER, root), 2)
}

func TestSharedKeysAreNotHashed(t *testing.T) {
	// The key is OBJECT SEMANTIC "p" TUPLE 2 of two optional keys.
	data := message("1000 12 140170 0c02 0d000201070a 0d0002010710 00", varint(1), doubled(60, []byte{1}, []byte{1}, []byte{0, 0}))
	for _, c := range []*y3.Codec{y3.TIER, server, y3.TIER.With(y3.MaxMemory(512 << 20))} {
		c = c.With(y3.Register("p", pair{}))
		require.NoError(t, c.Unmarshal(data, new(justID)))
		for _, target := range []any{new(any), new(map[any]bool), new(map[pair]bool), new(map[[2]any]bool)} {
			golden.RequireCause(t, c.Unmarshal(data, target), y3.ErrLimit)
		}
	}
}

// collidingKeys returns keys that Go hashes alike, whatever the seed.
func collidingKeys(count int) (keys []any) {
	for i := range count {
		var key any = true
		for bit := range 10 {
			if i>>bit&1 == 1 {
				key = pair{L: key}
			} else {
				key = pair{R: key}
			}
		}
		keys = append(keys, key)
	}
	return keys
}

// keysAsMap returns a MAP 0 DYNAMIC VOID of the keys.
func keysAsMap(t *testing.T, c *y3.Codec, keys []any) []byte {
	list := marshal(t, c, keys)
	return message("1000 08 00", list[1+list[0]:])
}

func TestCollidingKeysAreRefused(t *testing.T) {
	c := y3.TIER.With(y3.Register("p", pair{}), y3.MaxMemory(256<<20))
	keys := collidingKeys(600)
	for _, target := range []any{new(any), new(map[any]int), new(map[pair]int)} {
		err := c.Unmarshal(keysAsMap(t, c, keys), target)
		golden.RequireCause(t, err, y3.ErrLimit)
		require.ErrorContains(t, err, "Go's hash ignores")
	}

	// Keys count however they got into the map, and a key that comes again counts once.
	var got map[any]int
	require.NoError(t, c.Unmarshal(keysAsMap(t, c, slices.Repeat(keys[:300], 2)), &got))
	require.Len(t, got, 300)
	golden.RequireCause(t, c.Unmarshal(keysAsMap(t, c, keys[300:]), &got), y3.ErrLimit)

	// Comparing with the others is charged to MaxMemory.
	require.ErrorContains(t, c.With(y3.MaxMemory(4<<20)).Unmarshal(keysAsMap(t, c, keys[:300]), new(any)), "MaxMemory")
}

func TestCollidingKeysAreRefusedInDsonToo(t *testing.T) {
	var flat []any
	for i := uint(0); len(flat) < 2*600; i++ {
		if bits.OnesCount(i) != 6 {
			continue
		}
		var key [13]any // Go's hash does not tell which six are nil.
		for bit := range key {
			key[bit] = int64(1)
			if i>>bit&1 == 1 {
				key[bit] = nil
			}
		}
		flat = append(flat, key, true)
	}
	dson := y3.Dson.With(y3.MaxMemory(256 << 20))
	var target struct {
		M map[[13]any]bool `dson:",pairs"`
	}
	err := dson.Unmarshal(marshal(t, dson, struct{ M []any }{flat}), &target)
	golden.RequireCause(t, err, y3.ErrLimit)
	require.ErrorContains(t, err, "Go's hash ignores")
}

func TestOrdinaryCompositeKeysOpen(t *testing.T) {
	sent := map[pair]int{}
	for i := range int64(2000) {
		sent[pair{L: i, R: "x"}], sent[pair{L: i}], sent[pair{R: i}] = 1, 2, 3
	}
	require.Equal(t, sent, *convert[map[pair]int](t, server, sent))
}

// Each key is sorted by its own bytes, which include all that it points to.
func TestKeysThatShareALargeValueAreSortedInBoundedMemory(t *testing.T) {
	type key struct {
		ID     int
		Shared *[]byte
	}
	large, in := make([]byte, 1<<20), map[key]bool{}
	for i := range 500 {
		in[key{i, &large}] = true
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	data, err := y3.TIER.Marshal(in)
	runtime.ReadMemStats(&after)
	require.NoError(t, err)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(100<<20))

	var out map[key]bool
	require.NoError(t, y3.TIER.Unmarshal(data, &out))
	require.Len(t, out, len(in))
}
