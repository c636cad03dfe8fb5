package wire_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
)

func TestVarintsOfEveryWidth(t *testing.T) {
	for shift := range 64 {
		for _, v := range []uint64{1 << shift, 1<<shift - 1, math.MaxUint64 >> shift, 0xdeadbeefcafef00d >> shift} {
			want := binary.AppendUvarint(nil, v)
			var w wire.Window
			require.Equal(t, want, w[len(w)-wire.PutVarint(&w, v):])
			require.Equal(t, want, wire.AppendVarint(nil, v))
			require.Len(t, want, wire.SizeVarint(v))
			require.Equal(t, v, wire.Zigzag(wire.Unzigzag(v)))
		}
	}
	require.Equal(t, []uint64{0, 1, 2, math.MaxUint64}, []uint64{wire.Zigzag(0), wire.Zigzag(-1), wire.Zigzag(1), wire.Zigzag(math.MinInt64)})
}

func FuzzConsumeVarint(f *testing.F) {
	for n := range 12 {
		for _, tail := range []string{"", "\x00", "\x01", "\x02", "\x7f padding"} {
			f.Add(append(bytes.Repeat([]byte{0xd5}, n), tail...))
		}
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		got, n, err := wire.ConsumeVarint(b)
		switch want, size := binary.Uvarint(b); {
		case size > 0:
			require.NoError(t, err)
			require.Equal(t, []uint64{want, uint64(size)}, []uint64{got, uint64(n)})
		case len(b) < wire.MaxVarintLen:
			require.ErrorIs(t, err, io.ErrUnexpectedEOF)
		default:
			require.ErrorIs(t, err, wire.ErrMalformed)
		}
	})
}
