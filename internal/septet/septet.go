// Package septet moves numbers into and out of 7-bit groups a word at a time,
// so that no varint needs a branch per byte.
package septet

import "math/bits"

// HighBits has the continuation bit of every byte set.
const HighBits = 0x8080808080808080

// Spread puts the low 56 bits of v into the low 7 bits of each byte of a word.
func Spread(v uint64) uint64 {
	v = v&0x0fffffff | v<<4&0x0fffffff_00000000
	v = v&0x00003fff_00003fff | v<<2&0x3fff0000_3fff0000
	return v&0x007f007f_007f007f | v<<1&0x7f007f00_7f007f00
}

// Gather undoes Spread. It ignores the high bit of each byte.
func Gather(w uint64) uint64 {
	w = w&0x007f007f_007f007f | w>>1&0x3f803f80_3f803f80
	w = w&0x00003fff_00003fff | w>>2&0x0fffc000_0fffc000
	return w&0x0fffffff | w>>4&0x00ffffff_f0000000
}

// Count returns how many groups v needs: at least one.
func Count(v uint64) int {
	// 9/64 is close enough to 1/7 for up to 64 bits.
	return int(uint(bits.Len64(v|1))*9+64) >> 6
}

// Continued has the continuation bits of groups that run from highest to lowest, and
// end a big-endian word.
const Continued = HighBits &^ 0xff

// IsWhole reports whether the last n bytes of w, 1 to 8, have the bits of Continued.
func IsWhole(w uint64, n int) bool { return (w&HighBits^Continued)<<(uint(-8*n)&63) == 0 }

// SignExtend takes the lowest n groups of v, 1 to 9, as a two's complement number.
func SignExtend(v uint64, n int) int64 {
	unused := uint(-7*n) & 63
	return int64(v<<unused) >> unused
}
