package y3

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"

	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

// A Spelling says how an integer Value is written. It is Pvarint or Nvarint, to
// which NoSignBit may be added, as in Nvarint|NoSignBit.
type Spelling uint8

// These are the spellings.
const (
	Pvarint   Spelling = 0 // The specification uses groups of 7 bits, highest first.
	Nvarint   Spelling = 1 // YoMo uses whole big-endian bytes.
	NoSignBit Spelling = 2 // The first bit of an unsigned number is data, not a sign.
)

var (
	errInteger    = fmt.Errorf("%w: an integer that is empty, too long, or does not end with its Value", wire.ErrMalformed)
	errIntegerFit = fmt.Errorf("%w: an integer is too large for its type", wire.ErrOverflow)
	errFloat      = fmt.Errorf("%w: a float that is empty or wider than its type", wire.ErrMalformed)
	errBool       = fmt.Errorf("%w: a bool other than 00 or 01", wire.ErrMalformed)
)

// IntLen returns the Length of the Value that holds v.
func IntLen(v int64, s Spelling) int {
	withSign := uint64(v ^ v<<1)
	if s&Nvarint != 0 {
		return (bits.Len64(withSign|1) + 7) >> 3
	}
	return septet.Count(withSign)
}

// PutWord writes a packet whose Value is the last length bytes of the big-endian
// word, and returns its size. length is from 1 to 8.
func PutWord(w *wire.Window, tag Tag, word uint64, length int) int {
	binary.BigEndian.PutUint64(w[8:], word)
	unused := -length & 7
	w[6+unused], w[7+unused] = byte(tag), byte(length)
	return length + 2
}

// PutInt writes a packet that holds v, and returns its size.
func PutInt(w *wire.Window, tag Tag, v int64, s Spelling) int {
	if s&Nvarint != 0 {
		return PutWord(w, tag, uint64(v), IntLen(v, s))
	}
	w[6], w[7] = byte(v>>63)|0x80, byte(v>>56)|0x80
	return putLongWord(w, tag, septet.Spread(uint64(v))|septet.Continued, IntLen(v, s))
}

// PutUint writes a packet that holds v, and returns its size. Unless s has NoSignBit,
// the Value starts with a sign bit of 0, so a signed reader does not take it for negative.
func PutUint(w *wire.Window, tag Tag, v uint64, s Spelling) int {
	width := bits.Len64(v) + 1
	if s&NoSignBit != 0 {
		width = bits.Len64(v | 1)
	}
	if s&Nvarint != 0 {
		w[7] = 0
		return putLongWord(w, tag, v, (width+7)>>3)
	}
	w[6], w[7] = byte(v>>63)|0x80, byte(v>>56)|0x80
	return putLongWord(w, tag, septet.Spread(v)|septet.Continued, int(uint(width+6)/7))
}

// PutFloat64 writes a packet that holds v, and returns its size.
func PutFloat64(w *wire.Window, tag Tag, v float64) int {
	return putFloat(w, tag, math.Float64bits(v))
}

// PutFloat32 writes a packet that holds v, and returns its size.
func PutFloat32(w *wire.Window, tag Tag, v float32) int {
	return putFloat(w, tag, uint64(math.Float32bits(v))<<32)
}

func putFloat(w *wire.Window, tag Tag, v uint64) int {
	dropped := bits.TrailingZeros64(v|1<<56) & 56
	binary.BigEndian.PutUint64(w[8:], v>>dropped)
	dropped >>= 3
	w[6+dropped], w[7+dropped] = byte(tag), byte(8-dropped)
	return 10 - dropped
}

// PutBool writes a packet that holds v, and returns its size.
func PutBool(w *wire.Window, tag Tag, v bool) int {
	var value byte
	if v {
		value = 1
	}
	w[13], w[14], w[15] = byte(tag), 1, value
	return 3
}

// putLongWord is PutWord for up to 10 bytes, the first of which are in place.
func putLongWord(w *wire.Window, tag Tag, word uint64, length int) int {
	binary.BigEndian.PutUint64(w[8:], word)
	w[(14-length)&15], w[(15-length)&15] = byte(tag), byte(length)
	return length + 2
}

// Int reads the signed integer whose Value is b[start:]. Like the other functions
// that read a Value, it may load bytes before start, which have no effect.
func Int(b []byte, start int, s Spelling) (int64, error) {
	length, word := len(b)-start, lastWord(b)
	tail := septet.Tail(word, min(length, 8))
	switch {
	case length < 1:
	case s&Nvarint != 0:
		if unused := uint(-8*length) & 63; length <= 8 {
			return int64(word<<unused) >> unused, nil
		}
	case tail&septet.HighBits != 0:
	case length <= 8:
		return septet.Signed(tail, length), nil
	case length <= 10 && b[len(b)-9] >= 0x80:
		v := int64(uint64(b[len(b)-9]&0x7f)<<56 | septet.Gather(tail))
		switch {
		case length == 9:
			return v << 1 >> 1, nil
		case b[start] == 0x80:
			return v, nil
		case b[start] == 0xff:
			return v | math.MinInt64, nil
		}
	}
	v, negative, err := integer(b[start:], s&Nvarint)
	if err == nil && negative != (int64(v) < 0) {
		return 0, errIntegerFit
	}
	return int64(v), err
}

// Uint reads the unsigned integer whose Value is b[start:]. Unless s has
// NoSignBit, a negative number stands for the unsigned one that has the same bits in
// an integer of that width, because the implementations write large values that way.
// For example, -1 with a width of 32 is 4294967295.
func Uint(b []byte, start int, s Spelling, width int) (uint64, error) {
	if len(b)-start <= 8 && s&NoSignBit == 0 {
		if v, err := Int(b, start, s); v >= 0 {
			return uint64(v), err
		}
	}
	v, negative, err := integer(b[start:], s)
	if !negative {
		return v, err
	}
	if int64(v)>>(width-1) != -1 {
		return 0, errIntegerFit
	}
	return v & (1<<width - 1), nil
}

// integer reads any number from -2^63 to 2^64-1, and returns its low 64 bits.
func integer(value []byte, s Spelling) (v uint64, negative bool, err error) {
	group, longest := 7, 10
	if s&Nvarint != 0 {
		group, longest = 8, 9
	}
	if len(value) == 0 || len(value) > longest {
		return 0, false, errInteger
	}
	var high uint64 // the bits above v
	if negative = s&NoSignBit == 0 && value[0]>>(group-1)&1 == 1; negative {
		v, high = math.MaxUint64, math.MaxUint64
	}
	for i, c := range value {
		if group == 7 {
			if (c < 0x80) != (i == len(value)-1) {
				return 0, false, errInteger
			}
			c &= 0x7f
		}
		high, v = high<<group|v>>(64-group), v<<group|uint64(c)
	}
	if negative && (high != math.MaxUint64 || int64(v) >= 0) || !negative && high != 0 {
		return 0, false, errIntegerFit
	}
	return v, negative, nil
}

// Float64 reads the float64 whose Value is b[start:].
func Float64(b []byte, start int) (float64, error) {
	v, err := floatBits(b, start, 8)
	return math.Float64frombits(v), err
}

// Float32 reads the float32 whose Value is b[start:].
func Float32(b []byte, start int) (float32, error) {
	v, err := floatBits(b, start, 4)
	return math.Float32frombits(uint32(v >> 32)), err
}

// floatBits returns the Value padded on the right to a word.
func floatBits(b []byte, start int, size uint) (uint64, error) {
	length := uint(len(b) - start)
	if length-1 >= size {
		return 0, errFloat
	}
	return lastWord(b) << ((64 - 8*length) & 63), nil
}

// lastWord returns up to eight bytes from the end of b, big-endian.
func lastWord(b []byte) (word uint64) {
	if len(b) >= 8 {
		return binary.BigEndian.Uint64(b[len(b)-8:])
	}
	for _, c := range b {
		word = word<<8 | uint64(c)
	}
	return word
}

// Bool reads the bool whose Value is b[start:]. An empty Value is false.
func Bool(b []byte, start int) (bool, error) {
	value := b[start:]
	if len(value) == 1 && value[0] <= 1 {
		return value[0] == 1, nil
	}
	if len(value) == 0 {
		return false, nil
	}
	return false, errBool
}
