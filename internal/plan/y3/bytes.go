package y3

import (
	"encoding/binary"
	"math/bits"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/y3"
)

// This file has the raw bytes that the loops spell themselves, in pieces that are small
// enough to inline. Package wire/y3 has the complete rules.

const (
	// shortLength is the largest Length that is written in one byte.
	shortLength = 63
	// maxOneByte is the largest number that is one byte, itself, in every spelling.
	maxOneByte = 63
	// continued is the bit that is set in every byte of a pvarint but the last.
	continued = 0x80
	// longestNumber is the size of the longest packet that is written for a number.
	longestNumber = 12
	// wholeFloat64Size is the size of the packet of a float64 that drops no byte.
	wholeFloat64Size = 10
)

// wholeFloat64Header returns the Tag and Length of an element of wholeFloat64Size.
func wholeFloat64Header() [2]byte { return [2]byte{byte(layout.Primitive), 8} }

// putShortHeader is layout.PutHeader for a length of up to shortLength.
func putShortHeader(w *wire.Window, tag layout.Tag, length int) int {
	w[14], w[15] = byte(tag), byte(length)
	return 2
}

// putOneByte writes a packet whose Value is the byte v, and returns its size.
func putOneByte(w *wire.Window, tag layout.Tag, v byte) int {
	w[13], w[14], w[15] = byte(tag), 1, v
	return 3
}

// twoByteLength returns the Length that is spelled as the bytes high and low.
func twoByteLength(high int, low byte) int { return high&^continued<<7 | int(low) }

// groupsOf returns the last eight bytes of the pvarint of v, as a big-endian word.
func groupsOf(v int64) uint64 { return septet.Spread(uint64(v)) | septet.Continued }

// pvarintLength returns the Length of the pvarint of v. topBit is that of v's row.
func pvarintLength(v int64, topBit uint64) int {
	return septet.Count(uint64(v^v<<1) | uint64(v)&topBit)
}

// tenthGroup returns the first byte of v as a pvarint of ten bytes. It repeats the sign, or
// holds the top bit of a uint64.
func tenthGroup(v int64, topBit uint64) byte {
	return byte(v>>63)&^byte(int64(topBit)>>63<<1) | continued
}

// putLongPvarint writes a packet that holds v in a Length of 9 or 10, and returns its size.
// groups and tenth are the results of groupsOf and tenthGroup.
func putLongPvarint(w *wire.Window, tag layout.Tag, v int64, groups uint64, tenth byte, length int) int {
	binary.BigEndian.PutUint64(w[8:], groups)
	w[6], w[7] = tenth, byte(v>>56)|continued
	w[4+length&1], w[5+length&1] = byte(tag), byte(length)
	return length + 2
}

// longPvarint reads a Value of 9 or 10 bytes that ends b and follows its header. It declines a
// number that is damaged or does not fit 64 bits. topBit is that of the row.
func longPvarint(b []byte, length int, topBit uint64) (v int64, ok bool) {
	tenth, ninth := word.TwoBytes(b, len(b)-10)
	// Hashes have either length at random, so this should compile to a move and not a jump.
	signOfNinth := int(byte(int8(ninth<<1)>>7) | continued)
	if length == 9 {
		tenth = signOfNinth
	}
	tail := bits.ReverseBytes64(word.At(b, len(b)-8)) ^ septet.Continued
	v = int64(uint64(tenth)<<63 | uint64(ninth&^continued)<<56 | septet.Gather(tail))
	return v, tail&septet.HighBits == 0 && ninth >= continued && byte(tenth) == tenthGroup(v, topBit)
}

// nvarint returns the number in the last 1 to 8 bytes of a big-endian word.
func nvarint(loaded uint64, length int) int64 { return int64(loaded<<unused(length)) >> unused(length) }

// unused returns how many bits of a word a Value of 1 to 8 bytes leaves over.
func unused(length int) uint { return uint(-8*length) & 63 }
