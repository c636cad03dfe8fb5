package tier_test

import (
	"bytes"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/tier"
	"github.com/y3/y3/wire"
)

// The bounds on work that docs/formats/tier.md promises.
const freeVisits, visitsPerByte = 65536, 24

// server has the limits that docs/untrusted-input.md recommends.
var server = y3.TIER.With(y3.MaxSize(1<<20), y3.MaxMemory(16<<20), y3.MaxDepth(100))

func varint(n int) []byte { return wire.AppendVarint(nil, uint64(n)) }

// message returns a value of the specification's dialect.
func message(descriptionInHex string, data ...[]byte) []byte {
	description := golden.Hex(descriptionInHex)
	return slices.Concat(varint(len(description)), description, slices.Concat(data...))
}

// A cost is what decoding one value took.
type cost struct {
	visits, allocated int
	err               error
}

func measure(t testing.TB, c *y3.Codec, data []byte, target any) (took cost) {
	t.Helper()
	typ, err := bridge.Plan(c, reflect.TypeOf(target).Elem())
	require.NoError(t, err)
	d := plan.NewDecoder(bridge.Config(c), data)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	took.err = d.Format.Decode(d, typ, reflect.ValueOf(target).UnsafePointer())
	runtime.ReadMemStats(&after)
	took.visits, took.allocated = tier.Visits(d), int(after.TotalAlloc-before.TotalAlloc)
	d.Release()
	return took
}

type justID struct{ ID int }

func TestNeitherLimitsNorPaddingBuyWork(t *testing.T) {
	const size = 200_000
	padding := make([]byte, size)
	// Each of these describes millions of values that take no input.
	bombs := map[string]struct {
		description string
		data        []byte
	}{
		"entries":  {"1000 00 00", varint(4_000_000)},
		"doubling": {"0c1a 0b0100 0c0207050707" + strings.Repeat("0c020708070a", 24), nil},
		"members":  {"0c01 0e00 0c65 15" + strings.Repeat("00", 100), append(varint(80_000), make([]byte, 10_000)...)},
	}
	for name, bomb := range bombs {
		inputs := map[string][]byte{
			"alone":         message(bomb.description, bomb.data),
			"before zeros":  message(bomb.description, bomb.data, padding),
			"after a blob":  message("0c02 28"+bomb.description, varint(size), padding, bomb.data),
			"after a table": message("0c02 0e00 1d"+bomb.description, varint(size/2), padding, bomb.data),
		}
		for place, data := range inputs {
			for _, c := range []*y3.Codec{y3.TIER, server, y3.TIER.With(y3.MaxMemory(512 << 20))} {
				took := measure(t, c, data, new(struct{}))
				require.ErrorIs(t, took.err, y3.ErrLimit)
				require.Less(t, took.visits, freeVisits+2000, "%s %s", name, place)
			}
		}
	}
}

func TestValuesThatWereReadPayForNoLaterWork(t *testing.T) {
	const count = 50_000
	data := message("0c02 0e0002 1000 00 00", varint(count), make([]byte, count), varint(count*4))
	took := measure(t, y3.TIER, data, new(struct{}))
	require.ErrorIs(t, took.err, y3.ErrLimit)
	require.Less(t, took.visits, count+freeVisits+100)
}

func TestKeysThatNameNoFieldAreNotBuilt(t *testing.T) {
	const count = 100_000
	for _, data := range [][]byte{
		message("1000 0e0000 00", varint(1), varint(8_000_000)),
		message("1000 0e0015 00", varint(1), varint(8*count), make([]byte, count)),
		message("1000 12 0e0029 00", varint(1), []byte{0}, varint(count), make([]byte, count)),
		message("1000 29 00", varint(count), bytes.Repeat([]byte("\x01x"), count)),
	} {
		took := measure(t, y3.TIER, data, new(justID))
		require.NoError(t, took.err)
		require.Less(t, took.allocated, 10_000)
	}
}

func TestFieldNamesInWrappers(t *testing.T) {
	for _, data := range [][]byte{
		message("1000 08 1c", golden.Hex("01 28 02 6964 07")),
		message("1000 2a 1c", golden.Hex("01 02 49004400 07")),
		message("1000 13 29 1c", golden.Hex("01 03 02 4944 07")),
		message("1000 12 29 1c", golden.Hex("02 00 02 4944 01  05 07")),
	} {
		var got justID
		require.NoError(t, y3.TIER.Unmarshal(data, &got))
		require.Equal(t, justID{7}, got)
	}
	// The key is an object that holds only a reference to itself.
	golden.RequireCause(t, server.Unmarshal(message("1000 12 0701 1c", golden.Hex("01 00 01 07")), new(justID)), y3.ErrLimit)
}

func TestDenseAndEmptyValuesOpen(t *testing.T) {
	type flag struct {
		On bool `tier:"bits=1"`
	}
	type marked struct {
		Flag       flag
		A, B, C, D struct{}
	}
	type hidden struct {
		N int `tier:"-"`
	}
	const count = 70_000
	set := map[uint16]struct{}{}
	for i := range 20_000 {
		set[uint16(i)] = struct{}{}
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		for _, v := range []any{
			make([]struct{}, 10_000_000), make([][3]struct{}, count), make([]hidden, count), make([]marked, count/4), set,
		} {
			data := marshal(t, c, v)
			got := reflect.New(reflect.TypeOf(v))
			require.NoError(t, c.With(y3.MaxMemory(16<<20)).Unmarshal(data, got.Interface()), "%T", v)
			require.Equal(t, reflect.ValueOf(v).Len(), got.Elem().Len())
			require.NoError(t, c.NewDecoder(bytes.NewReader(data)).Decode(got.Interface()), "%T", v)
		}
		require.Len(t, *convert[[]struct{}](t, c.With(y3.MaxMemory(200_000)), make([]struct{}, 200_000)), 200_000)

		// These are read by a program that has another type.
		require.Len(t, *convert[[]struct{ A, B flag }](t, c, make([]struct{ A flag }, count)), count)
		columns := struct {
			Marks []struct{}
			Names []string
		}{make([]struct{}, count), make([]string, count)}
		require.Len(t, (*convert[[]any](t, c, columns))[0], count)
	})
}

func TestNestedObjectsAreReadAgainInLinearTime(t *testing.T) {
	type link struct{ Next *link }
	var sent struct {
		Head struct{ Dropped *link }
		Each []*link
	}
	const count = 2000
	for range count {
		sent.Head.Dropped = &link{sent.Head.Dropped}
		sent.Each = append(sent.Each, sent.Head.Dropped)
	}
	var kept struct {
		Head struct{}
		Each []*link
	}
	took := measure(t, y3.TIER, marshal(t, y3.TIER, sent), &kept)
	require.NoError(t, took.err)
	require.Less(t, took.visits, 20*count)
	require.Same(t, kept.Each[count-2], kept.Each[count-1].Next)
}
