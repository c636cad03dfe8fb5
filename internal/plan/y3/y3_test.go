package y3_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	goldeny3 "github.com/y3/y3/internal/golden/y3"
)

func TestGolden(t *testing.T) { golden.Run(t, goldeny3.Groups) }

type reading struct {
	N int32 `y3:"0x10"`
}

type frame struct {
	_ struct{} `y3:"root=0x3F"`
	N int32
}

func TestEveryValueOnAStreamIsOnePacket(t *testing.T) {
	var stream bytes.Buffer
	enc := y3.NewEncoder(&stream)
	for _, v := range []any{reading{7}, frame{N: 7}, 7, nil, y3.RawMessage{0x10, 1, 8}} {
		require.NoError(t, enc.Encode(v))
	}
	require.Equal(t, golden.Hex("8103 100107  BF03 010107  000107  4000  8103 100108"), stream.Bytes())

	dec := y3.NewDecoder(&stream)
	var raw y3.RawMessage
	require.NoError(t, dec.Decode(&raw))
	require.Equal(t, y3.RawMessage{0x10, 1, 7}, raw)
	golden.RequireCause(t, dec.Decode(new(reading)), y3.ErrMismatch)
	golden.RequireCause(t, dec.Decode(new(frame)), y3.ErrMismatch)
	nulled := frame{N: 1}
	require.NoError(t, dec.Decode(&nulled))
	require.Zero(t, nulled)
}

func TestMixUpsNameTheOtherCall(t *testing.T) {
	err := y3.Unmarshal(golden.Hex("8103 100107"), new(reading))
	require.ErrorContains(t, err, "root=1")
	require.ErrorContains(t, err, "Decoder")
	require.ErrorContains(t, y3.NewDecoder(bytes.NewReader(golden.Hex("100107"))).Decode(new(reading)), "Unmarshal")
}

func TestGet(t *testing.T) {
	// 1: 5, 2: {3: 6, 3: 7}, 4: [8, 9], 5: null, 6: a node that holds nonsense
	data := golden.Hex("010105  8206 030106 030107  C406 000108 000109  4500  8601FF")
	for _, test := range []struct {
		path  []any
		want  int
		cause error
	}{
		{[]any{1}, 5, nil},
		{[]any{uint8(2), int64(3)}, 7, nil},
		{[]any{4, 1}, 9, nil},
		{[]any{5}, 0, nil},
		{[]any{4, 2}, -1, y3.ErrNotFound},
		{[]any{4, -1}, -1, y3.ErrNotFound},
		{[]any{65}, -1, y3.ErrNotFound},
		{[]any{5, 0}, -1, y3.ErrNotFound},
		{[]any{1, 0}, -1, y3.ErrMismatch},
		{[]any{2}, -1, y3.ErrMismatch},
		{[]any{6, 0}, -1, y3.ErrMalformed},
		{[]any{"N"}, -1, y3.ErrUnsupported},
	} {
		got := -1
		golden.RequireCause(t, y3.Get(data, &got, test.path...), test.cause)
		require.Equal(t, test.want, got, "path %v", test.path)
	}
}

func TestErrorsPointAtThePacket(t *testing.T) {
	type order struct {
		ID    int
		Items []struct{ Qty int8 }
	}
	err := y3.Unmarshal(golden.Hex("010105  C20B 8003010101 8004 01028100"), new(order))
	require.EqualError(t, err, "y3 Items[1].Qty (int8) at offset 12: number out of range: 128 does not fit int8")
}

func TestNumberListsLongerThanTheScratchSpace(t *testing.T) {
	want := make([]int16, 5000)
	data := []byte{0xC0, 0x80, 0xF5, 0x17} // 14,999 bytes
	for i := range want {
		if i == 3000 {
			data = append(data, 0x40, 0)
			continue
		}
		want[i] = int16(i % 64)
		data = append(data, 0, 1, byte(i%64))
	}
	var got []int16
	require.NoError(t, y3.Unmarshal(data, &got))
	require.Equal(t, want, got)
}
