package packable

import (
	"fmt"
	"math"
	"math/bits"

	"github.com/y3/y3/wire"
)

var (
	errBoolHeader = fmt.Errorf("%w: the first byte of a bool list is no count", wire.ErrMalformed)
	errEnumHeader = fmt.Errorf("%w: the first byte of an enum list does not match its values", wire.ErrMalformed)
	errUnusedBits = fmt.Errorf("%w: the unused bits of a packed list are not 0", wire.ErrMalformed)
	errTooMany    = fmt.Errorf("%w: a packed list has more values than this machine's int can count", wire.ErrLimit)
)

// Packed is a view of values of 1, 2, 4 or 8 bits that fill bytes from bit 0 up:
// a bool list, an enum list, or the codes of a compact list.
type Packed struct {
	data  []byte
	count int
	shift uint8 // a value has 1<<shift bits
}

// Len returns the number of values.
func (p *Packed) Len() int { return p.count }

// At returns value i.
func (p *Packed) At(i int) uint8 {
	bit := uint64(i) << (p.shift & 3)
	return p.data[bit/8] >> (bit % 8) & "\x01\x03\x0f\xff"[p.shift&3]
}

// Set changes value i from 0 to v, which must fit.
func (p *Packed) Set(i int, v uint8) {
	bit := uint64(i) << (p.shift & 3)
	p.data[bit/8] |= v << (bit % 8)
}

// packedSize returns how many bytes count values take.
func packedSize(count int, shift uint8) int { return int((uint64(count)<<shift + 7) / 8) }

// readPacked views data, of whose last byte only lastBits count; or all, for 0.
func readPacked(data []byte, lastBits, shift uint8) (Packed, error) {
	total := 8 * uint64(len(data))
	if lastBits != 0 {
		if data[len(data)-1]>>lastBits != 0 {
			return Packed{}, errUnusedBits
		}
		total -= uint64(8 - lastBits)
	}
	if total>>shift > math.MaxInt {
		return Packed{}, errTooMany
	}
	return Packed{data, int(total >> shift), shift}, nil
}

// maxShortBools is how many bools share one byte with their count, which is above them.
const maxShortBools = 5

// SizeBools returns the length of the payload for count bools.
func SizeBools(count int) int {
	if count <= maxShortBools {
		return min(count, 1)
	}
	return 1 + packedSize(count, 0)
}

// MakeBools lays out count false values in payload, which has [SizeBools] bytes.
func MakeBools(payload []byte, count int) Packed {
	if count > maxShortBools {
		return MakeEnums(payload, count, 1)
	}
	if count > 0 {
		payload[0] = byte(count) << maxShortBools
	}
	return Packed{payload, count, 0}
}

// Bools reads a bool list.
func Bools(payload []byte) (Packed, error) {
	if len(payload) != 1 {
		if len(payload) > 0 && payload[0] > 7 {
			return Packed{}, errBoolHeader
		}
		return Enums(payload) // the long form is an enum list of 1-bit values
	}
	switch count := payload[0] >> maxShortBools; {
	case count > maxShortBools:
		return Packed{}, errBoolHeader
	case payload[0]&(1<<maxShortBools-1)>>count != 0:
		return Packed{}, errUnusedBits
	default:
		return Packed{payload, int(count), 0}, nil
	}
}

// enumShift returns the shift of the narrowest values that can hold largest.
func enumShift(largest uint8) uint8 { return uint8(bits.Len(uint(bits.Len8(largest|1) - 1))) }

// SizeEnums returns the length of the payload for count values up to largest.
func SizeEnums(count int, largest uint8) int {
	return min(count, 1) + packedSize(count, enumShift(largest))
}

// MakeEnums lays out count zeros in payload, which has [SizeEnums] bytes.
func MakeEnums(payload []byte, count int, largest uint8) Packed {
	if count == 0 {
		return Packed{}
	}
	clear(payload)
	shift := enumShift(largest)
	payload[0] = shift<<3 | byte(count)<<shift%8
	return Packed{payload[1:], count, shift}
}

// Enums reads an enum list.
func Enums(payload []byte) (Packed, error) {
	if len(payload) == 0 {
		return Packed{}, nil
	}
	shift, lastBits := payload[0]>>3, payload[0]%8
	if shift > 3 || lastBits%(1<<shift) != 0 || lastBits != 0 && len(payload) == 1 {
		return Packed{}, errEnumHeader
	}
	return readPacked(payload[1:], lastBits, shift)
}
