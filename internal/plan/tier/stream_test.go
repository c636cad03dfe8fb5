package tier_test

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

func TestAlignmentOnAStream(t *testing.T) {
	type aligned struct {
		_ struct{} `tier:"unwrap,align=8"`
		V uint8
	}
	for c, want := range map[*y3.Codec]string{
		y3.TIER:                       "021a1c 0000000000 09  021a1c 00000000 09",
		y3.TIERLua:                    "1a011c 0000000000 09  1a011c 0000000000 09",
		y3.TIER.With(y3.NoMetadata()): "09  00000000000000 09",
	} {
		var stream bytes.Buffer
		enc := c.NewEncoder(&stream)
		require.NoError(t, enc.Encode(aligned{V: 9}))
		require.NoError(t, enc.Encode(aligned{V: 9}))
		require.Equal(t, golden.Hex(want), stream.Bytes())

		dec := c.NewDecoder(iotest.OneByteReader(&stream))
		for range 2 {
			var got aligned
			require.NoError(t, dec.Decode(&got))
			require.Equal(t, aligned{V: 9}, got)
		}
		require.Equal(t, io.EOF, dec.Decode(new(aligned)))
	}
}

// The typed stream of the specification, with a bad boolean in the middle.
func TestADecoderGoesOnAfterABadValue(t *testing.T) {
	dec := y3.TIER.NewDecoder(bytes.NewReader(golden.Hex("01 1c 20  01 1b 02  04 0c02201b 0a 01")))
	var got any
	require.NoError(t, dec.Decode(&got))
	require.Equal(t, uint64(32), got)
	golden.RequireCause(t, dec.Decode(&got), y3.ErrMalformed)
	require.NoError(t, dec.Decode(&got))
	require.Equal(t, []any{int64(10), true}, got)
}

func TestWorkIsBoundedOnAStream(t *testing.T) {
	dec := y3.TIER.NewDecoder(bytes.NewReader(golden.Hex("03 0e0000 ffffffffffffffff3f")))
	golden.RequireCause(t, dec.Decode(new(any)), y3.ErrLimit)
}

func TestWhatNoMetadataCannotDo(t *testing.T) {
	bare := y3.TIER.With(y3.NoMetadata())
	golden.RequireCause(t, bare.NewEncoder(io.Discard).Encode(struct{}{}), y3.ErrUnsupported)
	golden.RequireCause(t, bare.NewDecoder(bytes.NewReader([]byte{1})).Decode(new(struct{})), y3.ErrUnsupported)
	golden.RequireCause(t, bare.NewDecoder(bytes.NewReader([]byte{1})).Decode(new(any)), y3.ErrUnsupported)
	golden.RequireCause(t, bare.Get([]byte{1, 1}, new(int), 0), y3.ErrUnsupported)
}

func TestGet(t *testing.T) {
	type inner struct {
		Bits []uint8 `tier:"bits=3,embedded"`
		Hash [2]byte
	}
	shared := &inner{[]uint8{1, 2, 3}, [2]byte{8, 9}}
	v := struct {
		A, B  *inner
		Mixed map[any]string
		Pairs map[[2]int]int
		None  *inner
		Text  string
	}{A: shared, B: shared, Mixed: map[any]string{"k": "text", 1.0: "first", uint8(1): "other"}, Pairs: map[[2]int]int{{1, 2}: 3}}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		data := marshal(t, c, v)
		for _, row := range []struct {
			path  []any
			want  any
			cause error
		}{
			{path: []any{1, 0, 2}, want: uint64(3)},
			{path: []any{1, 1, 1}, want: uint64(9)},
			{path: []any{1}, want: []any{[]any{uint64(1), uint64(2), uint64(3)}, []byte{8, 9}}},
			{path: []any{2, "k"}, want: "text"},
			{path: []any{2, 1}, want: "first"}, // the last of two keys that read as 1
			{path: []any{3, [2]int{1, 2}}, want: int64(3)},
			{path: []any{2, "absent"}, cause: y3.ErrNotFound},
			{path: []any{6}, cause: y3.ErrNotFound},
			{path: []any{4, 0}, cause: y3.ErrNotFound},
			{path: []any{5, 0}, cause: y3.ErrMismatch},
			{path: []any{"A"}, cause: y3.ErrUnsupported},
		} {
			var got any
			golden.RequireCause(t, c.Get(data, &got, row.path...), row.cause)
			require.Equal(t, row.want, got, row.path)
		}
	})
}
