package elastic

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// The loops here take lists of varints with no branch that depends on a length,
// since lengths vary at random.

// noTag has putVarints write payloads only.
const noTag layout.Tag = 0

// putVarints writes the count bools or integers at first, each after the Tag.
func putVarints(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, tag layout.Tag, s style) int {
	switch size, signed := elem.Size, elem.Kind.IsSigned(); {
	case size == 8:
		return putRow(e, n, unsafe.Slice((*int64)(first), count), tag, s)
	case size == 4 && signed:
		return putRow(e, n, unsafe.Slice((*int32)(first), count), tag, s)
	case size == 4:
		return putRow(e, n, unsafe.Slice((*uint32)(first), count), tag, s)
	case size == 2 && signed:
		return putRow(e, n, unsafe.Slice((*int16)(first), count), tag, s)
	case size == 2:
		return putRow(e, n, unsafe.Slice((*uint16)(first), count), tag, s)
	case signed:
		return putRow(e, n, unsafe.Slice((*int8)(first), count), tag, s)
	}
	return putRow(e, n, unsafe.Slice((*uint8)(first), count), tag, s)
}

func putRow[T plan.Integer](e *plan.Encoder, n int, row []T, tag layout.Tag, s style) int {
	const (
		chunk     = 128
		maxRecord = 16 // a Tag and a varint, and all that writing them touches
	)
	// A wide store spills forwards, so each chunk is written front to back, and then
	// moved up to what follows it.
	for len(row) > 0 {
		part := row[max(0, len(row)-chunk):]
		row = row[:len(row)-len(part)]
		room := e.Room(n, len(part)*maxRecord)
		var size int
		if tag == noTag && s.coding() == plain {
			size = spellPlain(room, part)
		} else {
			size = spell(room, part, tag, s.coding() == zigzag)
		}
		copy(room[len(room)-size:], room[:size])
		n += size
	}
	return n
}

// spellPlain is spell for the commonest case: no Tag and no zigzag.
func spellPlain[T plan.Integer](room []byte, row []T) (size int) {
	for _, x := range row {
		size += spellVarint((*[wire.MaxVarintLen]byte)(room[size:size+wire.MaxVarintLen]), uint64(x))
	}
	return size
}

// spell writes row at the start of room, and returns the size.
func spell[T plan.Integer](room []byte, row []T, tag layout.Tag, zigzagged bool) (size int) {
	var spelled [wire.MaxVarintLen]byte
	var tagSize int
	if tag != noTag {
		tagSize = spellVarint(&spelled, uint64(tag))
	}
	for _, x := range row {
		v := uint64(x)
		if zigzagged {
			v = wire.Zigzag(int64(x))
		}
		*(*[8]byte)(room[size:]) = [8]byte(spelled[:])
		size += tagSize
		size += spellVarint((*[wire.MaxVarintLen]byte)(room[size:]), v)
	}
	return size
}

// A shape is what all varints with one number of significant bits share.
type shape struct {
	continued uint64 // the continuation bits of the first eight bytes
	size      int
}

var shapes = func() (byBits [65]shape) {
	for n := range byBits {
		size := max(1, (n+6)/7)
		byBits[n] = shape{septet.HighBits & (1<<(8*size-8) - 1), size}
	}
	return byBits
}()

// spellVarint writes v at the start of b, and returns its length.
func spellVarint(b *[wire.MaxVarintLen]byte, v uint64) int {
	shape := &shapes[bits.Len64(v)]
	binary.LittleEndian.PutUint64(b[:], septet.Spread(v)|shape.continued)
	// The top bit of v is also the continuation bit of the ninth byte.
	b[8], b[9] = byte(v>>56), 1
	return shape.size
}

// countVarints returns how many varints end in b.
func countVarints(b []byte) (count int) {
	for ; len(b) >= blockSize; b = b[blockSize:] {
		count += bits.OnesCount64(stopsOf((*[blockSize]byte)(b)))
	}
	for _, c := range b {
		count += int(^c >> 7)
	}
	return count
}

const blockSize = 64

// stopsOf returns a bit for each byte of block that ends a varint.
func stopsOf(block *[blockSize]byte) (stops uint64) {
	// The product has the high bit of each byte of a word in its top byte.
	const collect = 0x0002040810204081
	for i := 0; i < blockSize; i += 8 {
		stops = stops>>8 | (^binary.LittleEndian.Uint64(block[i:])&septet.HighBits*collect)&(0xff<<56)
	}
	return stops
}

// lowBytes has, for the index of a varint's last byte, a mask of it in each of two words.
var lowBytes = func() (masks [blockSize][2]uint64) {
	for last := range masks {
		masks[last] = [2]uint64{1<<(8*last+8) - 1, 1<<(8*max(last-7, 0)) - 1}
	}
	return masks
}()

// readVarints fills words from the start of b, and returns how many bytes that
// took, and whether all were good.
func readVarints(words []uint64, b []byte) (size int, ok bool) {
	// Finding all the ends in a block first keeps each load from waiting for the one before.
	const reach = blockSize + 16
	for len(b)-size >= reach && len(words) > 0 {
		block := (*[reach]byte)(b[size:])
		stops := stopsOf((*[blockSize]byte)(block[:]))
		count := min(bits.OnesCount64(stops), len(words))
		var start, excess uint64
		for i := range words[:count] {
			stop := uint64(bits.TrailingZeros64(stops))
			stops &= stops - 1
			mask, varint := &lowBytes[(stop-start)%blockSize], block[start%blockSize:]
			low, high := binary.LittleEndian.Uint64(varint)&mask[0], binary.LittleEndian.Uint64(varint[8:])&mask[1]
			words[i] = septet.Gather(low) | high<<57>>1 | high>>8<<63
			start, excess = stop+1, excess|high
		}
		// A tenth byte is 0 or 1.
		if count == 0 || excess>>9 != 0 {
			return 0, false
		}
		words, size = words[count:], size+int(start)
	}
	for i := range words {
		v, n, err := wire.ConsumeVarint(b[size:])
		if err != nil {
			return 0, false
		}
		words[i], size = v, size+n
	}
	return size, true
}
