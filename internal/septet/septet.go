// Package septet moves numbers into and out of 7-bit groups a word at a time,
// so that no varint needs a branch per byte.
package septet

import "math/bits"

// HighBits has the continuation bit of every byte set.
const HighBits = 0x8080808080808080

// Spread puts the low 56 bits of v into the low 7 bits of each byte of a word.
func Spread(v uint64) uint64 {
	// Adding a part to itself, once or thrice, moves it up by one or two bits.
	v = v&0x0fffffff | v<<8>>36<<32
	v += v & 0x0fffc000_0fffc000 * 3
	return v + v&0x3f803f80_3f803f80
}

// Gather undoes Spread. It ignores the high bit of each byte.
func Gather(w uint64) uint64 { return gather(w &^ HighBits) }

func gather(w uint64) uint64 {
	w -= w & 0x7f007f00_7f007f00 >> 1
	w -= w & 0x3fff0000_3fff0000 >> 2 * 3
	return uint64(uint32(w)) | w>>32<<28
}

// Count returns how many groups v needs: at least one.
func Count(v uint64) int {
	// 9/64 is close enough to 1/7 for up to 64 bits.
	return int(uint(bits.Len64(v|1))*9+64) >> 6
}

// Continued has the continuation bits of groups that run from highest to lowest, and
// end a big-endian word.
const Continued = HighBits &^ 0xff

// tails has, for the last 1 to 8 bytes of a word, what would otherwise take three
// variable shifts. The index is the count modulo 8.
var tails = func() (t [8]struct{ mask, continued, sign, _ uint64 }) {
	for n := 1; n <= 8; n++ {
		mask := uint64(1)<<(8*n) - 1
		t[n%8].mask, t[n%8].continued, t[n%8].sign = mask, Continued&mask, 1<<(7*n-1)
	}
	return t
}()

// Tail returns the last n bytes of w, 1 to 8, with the bits of Continued flipped. So
// the groups are whole if the result has none of HighBits.
func Tail(w uint64, n int) uint64 { return w&tails[n&7].mask ^ tails[n&7].continued }

// Signed takes a whole Tail of n bytes as a two's complement number.
func Signed(tail uint64, n int) int64 {
	sign := tails[n&7].sign
	return int64(gather(tail) ^ sign - sign)
}
