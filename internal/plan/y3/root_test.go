package y3_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type (
	first struct {
		_ struct{} `y3:"root=1"`
		N int32
	}
	ack struct {
		_ struct{} `y3:"root=0x29"`
	}
	anyFrame struct {
		First *first `y3:"seq=1"`
		Ack   *ack   `y3:"seq=0x29"`
		Data  *frame `y3:"seq=0x3F"`
	}
	holder[T any] struct {
		Field   T
		Pointer *T
		List    []T
		Map     map[string]T
	}
)

func holding[T any](v T) holder[T] {
	return holder[T]{Field: v, Pointer: &v, List: []T{v}, Map: map[string]T{"k": v}}
}

func requireRawReads[T any](t *testing.T, want T) {
	t.Helper()
	raw := y3.RawMessage(marshal(t, y3.Y3, want))
	data := marshal(t, y3.Y3, holding(raw))
	var typed holder[T]
	require.NoError(t, y3.Unmarshal(data, &typed))
	require.Equal(t, holding(want), typed)
	var untouched holder[y3.RawMessage]
	require.NoError(t, y3.Unmarshal(data, &untouched))
	require.Equal(t, holding(raw), untouched)

	var stream bytes.Buffer
	var found, streamed T
	require.NoError(t, y3.Get(data, &found, 3, 0))
	require.NoError(t, y3.NewEncoder(&stream).Encode(raw))
	require.NoError(t, y3.NewDecoder(&stream).Decode(&streamed))
	require.Equal(t, []T{want, want}, []T{found, streamed})
}

func TestRawMessageMayHoldTheRoot(t *testing.T) {
	requireRawReads(t, frame{N: 7})
	requireRawReads(t, first{N: 7})
}

func TestAFieldMayHaveTheSeqIDOfTheRoot(t *testing.T) {
	type nested struct {
		_     struct{} `y3:"root=1"`
		Inner *nested
	}
	want := holding(nested{Inner: &nested{}})
	var got holder[nested]
	require.NoError(t, y3.Unmarshal(marshal(t, y3.Y3, want), &got))
	require.Equal(t, want, got)
}

func TestDecoderReadsWhicheverFrameComes(t *testing.T) {
	for input, want := range map[string]anyFrame{
		"A900":             {Ack: &ack{}},
		"BF03 010107":      {Data: &frame{N: 7}},
		"8103 010107":      {First: &first{N: 7}},
		"B900":             {}, // This frame is unknown.
		"8100":             {}, // An Encoder wrote these from an anyFrame.
		"8102 A900":        {Ack: &ack{}},
		"8105 8103 010107": {First: &first{N: 7}},
	} {
		var got anyFrame
		require.NoError(t, y3.YoMo.NewDecoder(bytes.NewReader(golden.Hex(input))).Decode(&got), input)
		require.Equal(t, want, got, input)
	}
	strict := y3.YoMo.With(y3.DisallowUnknownFields()).NewDecoder(bytes.NewReader(golden.Hex("B900 290101")))
	golden.RequireCause(t, strict.Decode(new(anyFrame)), y3.ErrUnknownField)
	golden.RequireCause(t, strict.Decode(new(anyFrame)), y3.ErrMismatch)
	small := y3.YoMo.With(y3.MaxSize(4)).NewDecoder(bytes.NewReader(golden.Hex("BF03 010107")))
	golden.RequireCause(t, small.Decode(new(anyFrame)), y3.ErrLimit)
}

func TestAMessageOfTheGolangCodecIsReadWithGet(t *testing.T) {
	var point struct {
		X int32 `y3:"0x11"`
	}
	data := golden.Hex("81059003110101")
	err := y3.Unmarshal(data, &point)
	golden.RequireCause(t, err, y3.ErrMismatch)
	require.ErrorContains(t, err, "Get(data, &v, 1, 0x10)")
	require.NotContains(t, err.Error(), "Decoder")
	require.NoError(t, y3.Get(data, &point, 1, 0x10))
	require.EqualValues(t, 1, point.X)
}
