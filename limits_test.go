package y3_test

import (
	"bytes"
	"io"
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// readers are the ways in which a value can be read into a target.
var readers = map[string]func(t *testing.T, writer, reader codec, v, target any) error{
	"Unmarshal": func(t *testing.T, writer, reader codec, v, target any) error {
		return reader.Unmarshal(marshal(t, writer, v), target)
	},
	"Decoder": func(t *testing.T, writer, reader codec, v, target any) error {
		return reader.NewDecoder(bytes.NewReader(encode(t, writer, v))).Decode(target)
	},
	"Get": func(t *testing.T, writer, reader codec, v, target any) error {
		return reader.Get(marshal(t, writer, writer.tagged(v, "")), target, reader.step(0, "V"))
	},
}

// requireLimitOnEveryPath reads the value at p into its own type and, if it can, into any.
func requireLimitOnEveryPath(t *testing.T, writer, reader codec, p any, option string) {
	t.Helper()
	for name, read := range readers {
		t.Log(name, reflect.TypeOf(p))
		requireLimit(t, read(t, writer, reader, p, newLike(p)), option)
		if reader.describesItself() {
			requireLimit(t, read(t, writer, reader, p, new(any)), option)
		}
	}
}

func nested(depth int) []any {
	lists, trees := list{}, tree{}
	for range depth - 1 {
		lists, trees = list{lists}, tree{"k": trees}
	}
	return []any{chain(depth), &lists, &trees}
}

func TestMaxDepth(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		limited := c.with(y3.MaxDepth(50))
		for _, p := range nested(50) {
			require.NoError(t, limited.Unmarshal(marshal(t, limited, p), newLike(p)))
		}
		for _, p := range nested(52) {
			refuses(t, limited, p, y3.ErrLimit, "MaxDepth")
			requireLimitOnEveryPath(t, c, limited, p, "MaxDepth")
		}
		path := slices.Repeat([]any{c.step(0, "Next")}, 60)
		requireLimit(t, limited.Get(marshal(t, c, chain(62)), new(link), path...), "MaxDepth")
	})
}

func TestNoMaxDepthOverflowsTheStack(t *testing.T) {
	skipUnlessAtScale(t)
	slice, table, dynamic := list{nil}, tree{}, []any{nil}
	slice[0], table["self"], dynamic[0] = slice, table, box[any]{dynamic}
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.with(y3.MaxDepth(math.MaxInt))
		for _, v := range []any{slice, table, dynamic} {
			refuses(t, c, v, y3.ErrLimit)
		}
		for _, p := range nested(99_000) {
			require.NoError(t, c.Unmarshal(marshal(t, c, p), newLike(p)))
		}
	})
}

func TestMaxSize(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, p := range []any{sampleOrder(), new(strings.Repeat("x", 300))} {
			size := len(marshal(t, c, p))
			for _, name := range []string{"Unmarshal", "Decoder"} {
				require.NoError(t, readers[name](t, c, c.with(y3.MaxSize(size)), p, newLike(p)), name)
				requireLimit(t, readers[name](t, c, c.with(y3.MaxSize(size-1)), p, newLike(p)), "MaxSize")
			}
			requireLimitOnEveryPath(t, c, c.with(y3.MaxSize(size/2)), p, "MaxSize")
		}

		// The limit is for each value, and needs no more than the start of one.
		stream := encode(t, c, 1, 2, make([]byte, 1000))
		dec := c.With(y3.MaxSize(100)).NewDecoder(thenSilence(t, stream[:len(stream)-800]))
		requireNext(t, dec, new(1))
		requireNext(t, dec, new(2))
		requireLimit(t, dec.Decode(new([]byte)), "MaxSize")
		requireLimit(t, dec.Decode(new([]byte)), "MaxSize")
	})
}

func TestMaxMemory(t *testing.T) {
	const limit = 100_000
	table, small := map[int32]int32{}, make([]map[string]bool, limit/50)
	for i := range int32(limit / 4) {
		table[i] = i
	}
	for i := range small {
		small[i] = map[string]bool{"k": true}
	}
	pointers := make([]*item, limit/16)
	for i := range pointers {
		pointers[i] = &item{}
	}
	eachCodec(t, func(t *testing.T, c codec) {
		limited := c.with(y3.MaxMemory(limit))
		roundTrip(t, c.with(y3.MaxMemory(4000)), sampleOrder())
		for _, p := range []any{
			new(make([]byte, 2*limit)), new(strings.Repeat("x", 2*limit)), new(make([]int64, limit/4)), new(make([]string, limit/4)),
			new(slices.Repeat([]string{strings.Repeat("x", 100)}, limit/50)), &pointers, &table, &small,
		} {
			requireLimitOnEveryPath(t, c, limited, p, "MaxMemory")
			data := marshal(t, c, p)
			require.Less(t, allocated(func() { _ = limited.Unmarshal(data, newLike(p)) }), uint64(limit+memorySlack(limit)), "%T", p)
		}
		if !c.isTIER() {
			requireLimit(t, limited.Unmarshal(marshal(t, c, order{Payload: make([]byte, 2*limit)}), new(oldOrder)), "MaxMemory")
			requireLimit(t, limited.Unmarshal(marshal(t, c, order{Payload: make([]byte, 2*limit)}), new(y3.RawMessage)), "MaxMemory")
		}
	})
}

// memorySlack allows for the allocator's rounding, pooled state and the error itself.
func memorySlack(limit int) int { return limit/8 + 64<<10 }

func TestEmptyElementsIntoHugeStructs(t *testing.T) {
	type huge struct{ Data [64 << 10]byte }
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, make([]struct{}, 100_000))
		var err error
		require.Less(t, allocated(func() { err = c.Unmarshal(data, new([]huge)) }), uint64(200<<20))
		requireLimit(t, err, "MaxMemory")
	})
}

func TestALengthIsNotBelieved(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, p := range []any{new(make([]byte, scaled(20<<20))), new(make([]string, scaled(2_000_000)))} {
			data, stream := marshal(t, c, p)[:21], encode(t, c, p)[:21]
			require.Less(t, allocated(func() {
				golden.RequireCause(t, c.Unmarshal(data, newLike(p)), io.ErrUnexpectedEOF)
				golden.RequireCause(t, c.NewDecoder(bytes.NewReader(stream)).Decode(newLike(p)), io.ErrUnexpectedEOF)
			}), uint64(100<<10))
		}
	})
}

func TestOrdinaryLargeDataPassesWithTheDefaults(t *testing.T) {
	skipUnlessAtScale(t)
	records, payload, table := make([]item, 1_000_000), make([]byte, 100_000_000), map[int]int{}
	for i := range records {
		records[i].Qty, table[i], payload[i] = int32(i%100), i, byte(i)
	}
	eachCodec(t, func(t *testing.T, c codec) {
		require.True(t, slices.Equal(records, convert[[]item](t, c, records)))
		require.True(t, bytes.Equal(payload, convert[[]byte](t, c, payload)))
		require.True(t, maps.Equal(table, convert[map[int]int](t, c, table)))
	})
}
