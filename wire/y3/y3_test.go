package y3_test

import (
	"bytes"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/y3"
)

// spell is the slow, obvious way to write an integer Value.
func spell(v *big.Int, s y3.Spelling) []byte {
	group := uint(7)
	if s&y3.Nvarint != 0 {
		group = 8
	}
	width := uint(v.BitLen())
	if v.Sign() < 0 {
		width = uint(new(big.Int).Not(v).BitLen())
	}
	if s&y3.NoSignBit == 0 {
		width++
	}
	value := make([]byte, max(1, (width+group-1)/group))
	for i := range value {
		part := new(big.Int).Rsh(v, group*uint(len(value)-1-i))
		value[i] = byte(part.And(part, big.NewInt(1<<group-1)).Int64())
		if group == 7 && i < len(value)-1 {
			value[i] |= 0x80
		}
	}
	return append([]byte{9, byte(len(value))}, value...)
}

func TestIntegersOfEveryWidth(t *testing.T) {
	for _, s := range []y3.Spelling{y3.Pvarint, y3.Nvarint} {
		for shift := range 64 {
			for _, u := range []uint64{1 << shift, 1<<shift - 1, -(1 << shift), ^(1 << shift), 0xdeadbeefcafef00d >> shift} {
				for _, before := range [][]byte{nil, bytes.Repeat([]byte{0xff}, 8), make([]byte, 8)} {
					var w wire.Window
					packet := w[len(w)-y3.PutInt(&w, 9, int64(u), s):]
					require.Equal(t, spell(big.NewInt(int64(u)), s), packet)
					signed, err := y3.Int(append(before, packet...), len(before)+2, s)
					require.NoError(t, err)
					require.Equal(t, int64(u), signed)

					for _, s := range []y3.Spelling{s, s | y3.NoSignBit} {
						packet = w[len(w)-y3.PutUint(&w, 9, u, s):]
						require.Equal(t, spell(new(big.Int).SetUint64(u), s), packet)
						unsigned, err := y3.Uint(append(before, packet...), len(before)+2, s, 64)
						require.NoError(t, err)
						require.Equal(t, u, unsigned)
					}
				}
			}
		}
	}
}

func TestHeadersOfEveryWidth(t *testing.T) {
	for length, size := range map[int]int{0: 2, 63: 2, 64: 3, 8191: 3, 8192: 4, 1<<20 - 1: 4, 1 << 20: 5, 1<<27 - 1: 5, 1 << 27: 6, math.MaxInt32: 6} {
		var w wire.Window
		require.Equal(t, size, y3.PutHeader(&w, y3.Node|5, length))
		tag, start, got, err := y3.Header(w[:], len(w)-size)
		require.NoError(t, err)
		require.Equal(t, []int{int(y3.Node | 5), len(w), length}, []int{int(tag), start, got})
	}
}

// FuzzPacket skips through any bytes, and holds the fast paths against the slow ones.
func FuzzPacket(f *testing.F) {
	f.Add([]byte{0x01, 0x02, 0x83, 0x7f, 0x82, 0x80, 0x01, 0x00, 0x09, 0x87, 0xff, 0xff, 0xff, 0x7f})
	f.Fuzz(func(t *testing.T, b []byte) {
		for at := 0; at < len(b); {
			tag, start, end, err := y3.Packet(b, at)
			if shortTag, shortStart, shortEnd, ok := y3.ShortPacket(b, at); ok {
				require.Equal(t, []any{tag, start, end, err}, []any{shortTag, shortStart, shortEnd, nil})
			}
			if err != nil {
				return
			}
			require.True(t, at+2 <= start && start <= end && end <= len(b))
			for _, s := range []y3.Spelling{y3.Pvarint, y3.Nvarint} {
				want, wantErr := y3.Int(b[start:end], 0, s)
				got, err := y3.Int(b[:end], start, s)
				require.Equal(t, []any{want, wantErr}, []any{got, err})
			}
			at = end
		}
	})
}
