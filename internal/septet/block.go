package septet

import (
	"encoding/binary"
	"math/bits"
)

// The functions here serve lists of varints, lowest group first. They have no
// branch that depends on a length, since lengths vary at random.

// A shape is what all varints with one number of significant bits share.
type shape struct {
	continued uint64 // the continuation bits of the first eight bytes
	size      int
}

var shapes = func() (byBits [65]shape) {
	for n := range byBits {
		size := max(1, (n+6)/7)
		byBits[n] = shape{HighBits & (1<<(8*size-8) - 1), size}
	}
	return byBits
}()

// Spell writes v as a varint at the start of b, and returns its length. It may
// leave anything in the rest of b.
func Spell(b *[10]byte, v uint64) int {
	shape := &shapes[bits.Len64(v)]
	binary.LittleEndian.PutUint64(b[:], Spread(v)|shape.continued)
	// The top bit of v is also the continuation bit of the ninth byte.
	b[8], b[9] = byte(v>>56), 1
	return shape.size
}

// BlockSize is how many bytes Stops looks at.
const BlockSize = 64

// Stops returns a bit for each byte of block that ends a varint. Finding them all
// first keeps the load of each varint from waiting for the one before.
func Stops(block *[BlockSize]byte) (stops uint64) {
	// The product has the high bit of each byte of a word in its top byte.
	const collect = 0x0002040810204081
	for i := 0; i < BlockSize; i += 8 {
		stops = stops>>8 | (^binary.LittleEndian.Uint64(block[i:])&HighBits*collect)&(0xff<<56)
	}
	return stops
}

// lowBytes has, for the index of a varint's last byte, a mask of it in each of two words.
var lowBytes = func() (masks [BlockSize][2]uint64) {
	for last := range masks {
		masks[last] = [2]uint64{1<<(8*last+8) - 1, 1<<(8*max(last-7, 0)) - 1}
	}
	return masks
}()

// Words returns the bytes b[:last+1] of a varint as two words, for Join.
func Words(b *[16]byte, last uint64) (low, high uint64) {
	mask := &lowBytes[last%BlockSize]
	return binary.LittleEndian.Uint64(b[:]) & mask[0], binary.LittleEndian.Uint64(b[8:]) & mask[1]
}

// Join returns the value of a varint, unless it is TooLong.
func Join(low, high uint64) uint64 { return Gather(low) | high<<57>>1 | high>>8<<63 }

// TooLong reports whether a varint has more than 64 bits, given its high word or
// the union of several: a tenth byte must be 0 or 1.
func TooLong(high uint64) bool { return high>>9 != 0 }
