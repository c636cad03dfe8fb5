package wire

import (
	"encoding/binary"
	"fmt"
	"io"
	"math/bits"

	"github.com/y3/y3/internal/septet"
)

// MaxVarintLen is the most bytes that a varint takes.
const MaxVarintLen = 10

var errLongVarint = fmt.Errorf("%w: varint of more than 64 bits", ErrMalformed)

// A Window is the 16 bytes in front of what has been written so far, for
// encoders that work back to front. A Put function fills the end of the window,
// returns how many bytes that took, and may leave anything in the others.
type Window = [16]byte

// SizeVarint returns the length of v as a varint.
func SizeVarint(v uint64) int { return septet.Count(v) }

// AppendVarint appends v in base 128, lowest group first, as Protocol Buffers does.
func AppendVarint(b []byte, v uint64) []byte { return binary.AppendUvarint(b, v) }

// PutVarint writes v as a varint at the end of w and returns its length.
func PutVarint(w *Window, v uint64) int {
	size := septet.Count(v)
	groups := septet.Spread(v)
	if size <= 8 {
		binary.LittleEndian.PutUint64(w[8:], groups<<(uint(64-8*size)&63)|septet.HighBits>>8)
		return size
	}
	binary.LittleEndian.PutUint64(w[(16-size)&7:], groups|septet.HighBits)
	w[15] = byte(v >> 56)
	if size == MaxVarintLen {
		w[14], w[15] = byte(v>>56), 1
	}
	return size
}

// ConsumeVarint reads the varint at the start of b and returns it with its
// length. Redundant zero groups are accepted, up to [MaxVarintLen] bytes in all.
func ConsumeVarint(b []byte) (v uint64, n int, err error) {
	if len(b) >= 8 {
		word := binary.LittleEndian.Uint64(b)
		if stops := ^word & septet.HighBits; stops != 0 {
			return septet.Gather(word & (stops ^ (stops - 1))), bits.TrailingZeros64(stops)>>3 + 1, nil
		}
		v, n = septet.Gather(word), 8
	}
	for ; n < len(b); n++ {
		c := b[n]
		if n == MaxVarintLen-1 && c > 1 {
			return 0, 0, errLongVarint
		}
		v |= uint64(c&0x7f) << (uint(7*n) & 63)
		if c < 0x80 {
			return v, n + 1, nil
		}
	}
	return 0, 0, io.ErrUnexpectedEOF
}

// Zigzag maps 0, -1, 1, -2, ... to 0, 1, 2, 3, ..., so that small negative
// numbers make short varints.
func Zigzag(v int64) uint64 { return uint64(v<<1 ^ v>>63) }

// Unzigzag undoes [Zigzag].
func Unzigzag(v uint64) int64 { return int64(v>>1) ^ -int64(v&1) }
