//go:build !purego

package unicheck

import "strconv"

// The method is that of Keiser and Lemire, "Validating UTF-8 In Less Than One Instruction Per
// Byte". Nearly every fault shows in three nibbles: both of one byte, and the high one of the
// next. Each sort of fault has a bit, and a table for each nibble says which faults it allows.

// faults lists the values of the three nibbles for each sort of fault.
var faults = [8][3]string{
	{"cdef", anyNibble, "01234567cdef"}, // A first byte has no continuation.
	{"01234567", anyNibble, "89ab"},     // A continuation follows ASCII.
	{"c", "01", "89ab"},                 // Two bytes spell what one could.
	{"e", "0", "89"},                    // Three bytes spell what two could.
	{"e", "d", "ab"},                    // The rune is a surrogate.
	{"f", "456789abcdef", "9ab"},        // The rune is too large.
	{"f", "056789abcdef", "8"},          // Four bytes spell what three could, or the rune is too large.
	// Two continuations are a fault unless the second is the third or fourth byte of a rune,
	// and then their absence is one. The assembly tests that in this top bit.
	{"89ab", anyNibble, "89ab"},
}

const anyNibble = "0123456789abcdef"

// The assembly reads a tableSet by its offsets.
type tableSet struct {
	// Each table has its 16 entries twice, because a shuffle works within each half of a block.
	nibbles [3][blockSize]byte
	// These have the same value in every byte. Subtracting third or fourth leaves the top bit
	// set only in the first byte of a rune that has so many bytes.
	lowNibble, third, fourth, topBit [blockSize]byte
	// keep has the mask for the first n bytes of a block at blockSize-n.
	keep [2 * blockSize]byte
}

var tables = func() (t tableSet) {
	for bit, nibbles := range faults {
		for i, digits := range nibbles {
			for _, digit := range digits {
				value, _ := strconv.ParseUint(string(digit), 16, 4)
				t.nibbles[i][value] |= 1 << bit
				t.nibbles[i][value+blockSize/2] |= 1 << bit
			}
		}
	}
	for i := range blockSize {
		t.lowNibble[i], t.third[i], t.fourth[i], t.topBit[i], t.keep[i] = 0x0f, 0xe0-0x80, 0xf0-0x80, 0x80, 0xff
	}
	return t
}()

var hasBlocks = hasAVX2()

// hasAVX2 asks both the processor and the operating system.
func hasAVX2() bool

// validBlocks needs blockSize bytes of spare capacity.
func validBlocks(b []byte) bool { return validAVX2(&tables, b) }

//go:noescape
func validAVX2(t *tableSet, b []byte) bool
