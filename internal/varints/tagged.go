package varints

import (
	"encoding/binary"
	"math/bits"

	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

// MaxTaggedLen is the most bytes that a varint and its tag take.
const MaxTaggedLen = 1 + wire.MaxVarintLen

// WriteTagged is Write with the byte tag before each varint. b must have MaxTaggedLen
// bytes for each.
func WriteTagged(b []byte, tag byte, words []uint64) int {
	b = b[: len(words)*MaxTaggedLen : len(b)]
	return writeTagged(b, tag, words)
}

func writeTaggedPortable(b []byte, tag byte, words []uint64) (size int) {
	for _, v := range words {
		b[size] = tag
		size += 1 + Put((*[wire.MaxVarintLen]byte)(b[size+1:size+MaxTaggedLen]), v)
	}
	return size
}

// ReadTagged undoes WriteTagged, for a tag below 0x80, and returns the count and the
// size of what it took. It goes by whole blocks, so it stops some way before the end
// of b or of words, and before anything that is not such a varint.
func ReadTagged(words []uint64, b []byte, tag byte) (count, size int) {
	return readTagged(words, b, tag)
}

func readTaggedPortable(words []uint64, b []byte, tag byte) (count, size int) {
	for len(b)-size >= blockReach {
		block := (*[blockReach]byte)(b[size:])
		ends := endsIn(block) // a tag looks like a varint too, so each member has two
		n := bits.OnesCount64(ends) / 2
		if n == 0 || n > len(words)-count {
			break
		}
		row := words[count : count+n]
		var start, excess uint64
		for i := range row {
			ends &= ends - 1
			last := uint64(bits.TrailingZeros64(ends))
			ends &= ends - 1
			mask, member := &masks[(last-start-1)%blockSize], block[start%blockSize:]
			low, high := binary.LittleEndian.Uint64(member[1:])&mask[0], binary.LittleEndian.Uint64(member[9:])&mask[1]
			row[i] = septet.Gather(low) | high<<56 | high>>8<<63
			start, excess = last+1, excess|high>>9|uint64(member[0]^tag)
		}
		if excess != 0 {
			break
		}
		count, size = count+n, size+int(start)
	}
	return count, size
}
