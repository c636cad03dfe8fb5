package elastic_test

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
)

func packedRecord(field int, payload []byte) []byte {
	return append(binary.AppendUvarint([]byte{byte(field<<3 | 2)}, uint64(len(payload))), payload...)
}

// checkLists holds the word-at-a-time loops against encoding/binary.
func checkLists[T plan.Integer](t *testing.T) {
	type lists struct {
		Packed   []T `elastic:"num=1,packed"`
		Unpacked []T `elastic:"num=2"`
		Far      []T `elastic:"num=300000000"`
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, n := range []int{1, 7, 8, 63, 64, 80, 81, 128, 129, plan.ScratchWords, 2*plan.ScratchWords + 1} {
		list := make([]T, n)
		var payloads, near, far []byte
		for i := range list {
			list[i] = T(r.Int64() << 1 >> r.IntN(64))
			payloads = binary.AppendUvarint(payloads, uint64(list[i]))
			near = binary.AppendUvarint(append(near, 2<<3), uint64(list[i]))
			far = binary.AppendUvarint(binary.AppendUvarint(far, 300000000<<3), uint64(list[i]))
		}
		want := lists{list, list, list}
		data, err := c.Marshal(&want)
		require.NoError(t, err)
		require.Equal(t, bytes.Join([][]byte{packedRecord(1, payloads), near, far}, nil), data)
		var got lists
		require.NoError(t, c.Unmarshal(data, &got))
		require.Equal(t, want, got)
	}
}

func TestVarintLists(t *testing.T) {
	for _, check := range []func(*testing.T){
		checkLists[int8], checkLists[int16], checkLists[int32], checkLists[int64], checkLists[int],
		checkLists[uint16], checkLists[uint32], checkLists[uint64], checkLists[uint],
	} {
		check(t)
	}
}

func TestZigzagList(t *testing.T) {
	var want, got struct {
		V []int64 `elastic:"zigzag,packed"`
	}
	var payloads []byte
	for shift := range 64 {
		want.V = append(want.V, 1<<shift, -1<<shift)
	}
	for _, v := range want.V {
		payloads = wire.AppendVarint(payloads, wire.Zigzag(v))
	}
	data, err := c.Marshal(&want)
	require.NoError(t, err)
	require.Equal(t, packedRecord(1, payloads), data)
	require.NoError(t, c.Unmarshal(data, &got))
	require.Equal(t, want, got)
}

func TestBadVarintAnywhereInAList(t *testing.T) {
	for _, bad := range []struct {
		varint []byte
		cause  error
	}{
		{golden.Hex("80 80 80 80 10"), y3.ErrOverflow},
		{golden.Hex("80 80 80 80 80 80 80 80 80 02"), y3.ErrMalformed},
		{golden.Hex("80 80 80 80 80 80 80 80 80 80 00"), y3.ErrMalformed},
		{append(bytes.Repeat([]byte{0x80}, 70), 0), y3.ErrMalformed},
	} {
		for _, before := range []int{0, 1, 55, 63, 64, 130, plan.ScratchWords + 5} {
			for _, after := range []int{0, 100} {
				packed := packedRecord(1, bytes.Join([][]byte{make([]byte, before), bad.varint, make([]byte, after)}, nil))
				unpacked := bytes.Join([][]byte{bytes.Repeat([]byte{8, 0}, before), {8}, bad.varint, bytes.Repeat([]byte{8, 0}, after)}, nil)
				for _, data := range [][]byte{packed, unpacked} {
					var failure *y3.Error
					require.ErrorAs(t, c.Unmarshal(data, new([]uint32)), &failure)
					require.ErrorIs(t, failure, bad.cause)
					if bytes.Equal(data, packed) {
						require.Equal(t, fmt.Sprintf("[%d]", before), failure.Path)
					}
				}
			}
		}
	}
}
