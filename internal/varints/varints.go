// Package varints reads and writes lists of base-128 varints, lowest group first.
// Lengths vary at random, so no branch here depends on one.
//
// Each inner loop has a twin in amd64 assembly, which the build tag purego leaves out.
package varints

import (
	"encoding/binary"
	"math/bits"

	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

// Write puts words at the start of b, and returns their size. b must have
// [wire.MaxVarintLen] bytes for each, and any of those may be overwritten.
func Write(b []byte, words []uint64) int {
	return write(b[:len(words)*wire.MaxVarintLen:len(b)], words)
}

func writePortable(b []byte, words []uint64) (size int) {
	for _, v := range words {
		size += Put((*[wire.MaxVarintLen]byte)(b[size:size+wire.MaxVarintLen]), v)
	}
	return size
}

// Put is Write for one word.
func Put(b *[wire.MaxVarintLen]byte, v uint64) int {
	shape := &shapes[bits.Len64(v|1)-1]
	binary.LittleEndian.PutUint64(b[:], septet.Spread(v)|shape.continued)
	// The top bit of v is also the continuation bit of the ninth byte.
	b[8], b[9] = byte(v>>56), 1
	return shape.size
}

// A shape is what all varints with the same highest bit share.
type shape struct {
	continued uint64 // the continuation bits of the first eight bytes
	size      int
}

var shapes = func() (byHighestBit [64]shape) {
	for bit := range byHighestBit {
		byHighestBit[bit] = shape{septet.HighBits & (1<<(bit/7*8) - 1), bit/7 + 1}
	}
	return byHighestBit
}()

// Zigzag returns the signed words in zigzag form, in dst, which may be words itself.
func Zigzag(dst, words []uint64) []uint64 {
	dst = dst[:len(words)]
	for i, v := range words {
		dst[i] = wire.Zigzag(int64(v))
	}
	return dst
}

// Count returns how many varints end in b.
func Count(b []byte) int {
	const ones, stride = septet.HighBits >> 7, 32
	count := len(b)
	for ; len(b) >= stride; b = b[stride:] {
		continued := binary.LittleEndian.Uint64(b)>>7&ones + binary.LittleEndian.Uint64(b[8:])>>7&ones +
			binary.LittleEndian.Uint64(b[16:])>>7&ones + binary.LittleEndian.Uint64(b[24:])>>7&ones
		count -= int(continued * ones >> 56) // the sum of its bytes
	}
	for _, c := range b {
		count -= int(c >> 7)
	}
	return count
}

// Read fills words from the start of b, and returns how many bytes that took.
func Read(words []uint64, b []byte) (int, error) {
	var count, size int
	for len(words)-count > maxPerCall {
		n, taken := readBlocks(words[count:], b[size:])
		if count, size = count+n, size+taken; n == 0 {
			break
		}
	}
	n, taken := readBlocks(words[count:], b[size:])
	count, size = count+n, size+taken
	for i := count; i < len(words); i++ {
		v, n, err := wire.ConsumeVarint(b[size:])
		if err != nil {
			return 0, err
		}
		words[i], size = v, size+n
	}
	return size, nil
}

// maxPerCall bounds how many varints one call of assembly reads. Assembly cannot be
// preempted, so a long call would hold up every goroutine when the collector stops the world.
// Writers are given rows that are shorter still.
const maxPerCall = 1 << 13

const (
	blockSize  = 64
	blockReach = blockSize + 16 // with the two words that are loaded for its last varint
)

// readBlocksPortable takes the varints that end in the next blockSize bytes, for as
// long as they are good, words has room for them and b reaches far enough. It
// returns their count and size. Finding all the ends first keeps each load from
// waiting for the one before.
func readBlocksPortable(words []uint64, b []byte) (count, size int) {
	for len(b)-size >= blockReach {
		block := (*[blockReach]byte)(b[size:])
		ends := endsIn(block)
		n := bits.OnesCount64(ends)
		if n == 0 || n > len(words)-count {
			break
		}
		row := words[count : count+n]
		var start, excess uint64
		for i := range row {
			last := uint64(bits.TrailingZeros64(ends))
			ends &= ends - 1
			mask, varint := &masks[(last-start)%blockSize], block[start%blockSize:]
			low, high := binary.LittleEndian.Uint64(varint)&mask[0], binary.LittleEndian.Uint64(varint[8:])&mask[1]
			row[i] = septet.Gather(low) | high<<56 | high>>8<<63
			start, excess = last+1, excess|high
		}
		if excess>>9 != 0 { // a tenth byte above 1
			break
		}
		count, size = count+n, size+int(start)
	}
	return count, size
}

// endsIn returns a bit for each byte of a block that ends a varint.
func endsIn(block *[blockReach]byte) (ends uint64) {
	// The product has the high bit of each byte of a word in its top byte.
	const collect = 0x0002040810204081
	for i := 0; i < blockSize; i += 8 {
		ends = ends>>8 | (^binary.LittleEndian.Uint64(block[i:])&septet.HighBits*collect)&(0xff<<56)
	}
	return ends
}

// masks selects, from two words, the 7-bit groups of a varint and all of its tenth byte.
var masks = func() (byLastByte [blockSize][2]uint64) {
	for last := range byLastByte {
		low, high := uint64(1)<<(8*last+8)-1, uint64(1)<<(8*max(last-7, 0))-1
		byLastByte[last] = [2]uint64{low &^ septet.HighBits, high & 0xff7f}
	}
	return byLastByte
}()
