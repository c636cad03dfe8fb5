package y3_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// A foldedName is written in lower case. So is a foldedID, which cannot be sorted by value.
type (
	foldedName string
	foldedID   struct{ text string }
	parity     int
)

func (n foldedName) MarshalText() ([]byte, error)  { return []byte(strings.ToLower(string(n))), nil }
func (n *foldedName) UnmarshalText(b []byte) error { *n = foldedName(b); return nil }
func (n foldedID) MarshalText() ([]byte, error)    { return []byte(strings.ToLower(n.text)), nil }
func (n *foldedID) UnmarshalText(b []byte) error   { n.text = string(b); return nil }
func (n parity) MarshalText() ([]byte, error)      { return fmt.Append(nil, int(n%2)), nil }
func (n *parity) UnmarshalText(b []byte) error     { *n = parity(b[0] - '0'); return nil }

// requireKeptOrRefused requires that a map keeps all its entries, or is refused.
func requireKeptOrRefused[K comparable](t *testing.T, c codec, m map[K]int) {
	t.Helper()
	if _, err := c.Marshal(m); err != nil {
		refuses(t, c, m, y3.ErrUnsupported, "written alike")
		return
	}
	require.Len(t, convert[map[K]int](t, c, m), len(m))
}

func TestKeysThatAreWrittenAlikeAreRefused(t *testing.T) {
	type partlyHidden struct{ Shown, hidden int }
	noon := time.Date(2024, 3, 9, 12, 0, 0, 0, time.UTC)
	eachCodec(t, func(t *testing.T, c codec) {
		for _, c := range []codec{c, c.with(y3.UnsortedMaps())} {
			refuses(t, c, map[foldedID]int{{"Ab"}: 1, {"aB"}: 2, {"c"}: 3}, y3.ErrUnsupported, "written alike")
			refuses(t, c, map[parity]int{1: 1, 2: 2, 3: 3}, y3.ErrUnsupported, "written alike")
			refuses(t, c, map[partlyHidden]int{{1, 1}: 1, {1, 2}: 2}, y3.ErrUnsupported, "written alike")
			// Some codecs keep the zone, and DsonDoc writes a string key as it is.
			requireKeptOrRefused(t, c, map[time.Time]int{noon: 1, noon.In(time.FixedZone("", 3600)): 2})
			requireKeptOrRefused(t, c, map[foldedName]int{"Ab": 1, "aB": 2})
			roundTrip(t, c, map[foldedName]int{"a": 1, "b": 2}, map[parity]int{0: 1, 1: 2})
		}
	})
}

func TestKeysThatDifferOnlyInTheirPointersAreKept(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		m := map[box[*int]]int{{new(1)}: 1, {new(1)}: 2}
		require.Len(t, convert[map[box[*int]]int](t, c, m), 2)
	})
}

func TestANaNKeyIsRefusedOnDecoding(t *testing.T) {
	const key = 1.2345678901234567
	eachCodec(t, func(t *testing.T, c codec) {
		values := []any{&box[map[float64]int]{map[float64]int{key: 1}}, &map[box[float64]]int{{key}: 1}}
		if c.describesItself() {
			values = append(values, &map[any]int{key: 1}, &box[any]{map[float64]int{key: 1}}, &[]any{map[any]any{key: 1}})
		}
		for _, v := range values {
			data := marshal(t, c, v)
			for _, order := range []binary.AppendByteOrder{binary.LittleEndian, binary.BigEndian} {
				data = bytes.Replace(data, order.AppendUint64(nil, math.Float64bits(key)), order.AppendUint64(nil, math.Float64bits(math.NaN())), 1)
			}
			err := c.Unmarshal(data, newLike(v))
			golden.RequireCause(t, err, y3.ErrUnsupported)
			require.ErrorContains(t, err, "NaN")
		}
	})
}

// Maps of strings reuse the order of an earlier map with the same keys. A named key type with
// marshalers does not, so it gives the bytes to compare with.
func TestMapsThatRepeatTheirKeysStaySorted(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var plain []map[string]string
	var named []map[foldedName]string
	for range 300 {
		p, n := map[string]string{}, map[foldedName]string{}
		for range 1 + r.IntN(7) {
			key, value := fmt.Sprint("key", r.IntN(6)), fmt.Sprint(r.IntN(100))
			p[key], n[foldedName(key)] = value, value
		}
		plain, named = append(plain, p), append(named, n)
	}
	eachCodec(t, func(t *testing.T, c codec) { sameBytes(t, c, named, plain) })
}

func TestNumberKeysThatAreReadAlikeAreRefused(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		if !c.describesItself() {
			return // The other codecs cannot decode these keys at all.
		}
		alike := [][2]any{{int32(1), int64(1)}, {int8(-1), -1}, {uint8(1), uint64(1)}}
		apart := [][2]any{{int64(1), 1.0}, {int64(-1), uint64(math.MaxUint64)}, {nil, int64(0)}, {"1", int64(1)}}
		if acrossKinds := [][2]any{{uint64(1), int64(1)}, {float32(1), 1.0}}; c.isTIER() {
			apart = append(apart, acrossKinds...)
		} else {
			alike = append(alike, acrossKinds...)
		}
		for _, keys := range alike {
			refuses(t, c, map[any]int{keys[0]: 1, keys[1]: 2}, y3.ErrUnsupported, "one entry would be lost")
			refuses(t, c, []any{map[any]any{keys[0]: 1, keys[1]: 2}}, y3.ErrUnsupported, "one entry would be lost")
			refuses(t, c, map[box[[2]any]]int{{[2]any{"a", keys[0]}}: 1, {[2]any{"a", keys[1]}}: 2}, y3.ErrUnsupported, "one entry would be lost")
		}
		for _, keys := range apart {
			roundTrip(t, c, map[any]int{keys[0]: 1, keys[1]: 2}, map[box[[2]any]]int{{keys}: 1, {[2]any{keys[1], keys[0]}}: 2})
		}
	})
}
