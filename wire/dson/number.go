package dson

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/y3/y3/wire"
)

var errWide = fmt.Errorf("%w: a 32-bit number has more than 32 bits", wire.ErrOverflow)

func varint(b []byte, at int) (v uint64, next int, err error) {
	if at < len(b) && b[at] < 0x80 {
		return uint64(b[at]), at + 1, nil
	}
	v, size, err := wire.ConsumeVarint(b[at:])
	return v, at + size, err
}

// PutInt writes the payload of an INT32 or INT64 in the wire type that tag has,
// and returns its size. Of an INT32, only the low 32 bits of v count.
func PutInt(w *wire.Window, tag Tag, v int64) int {
	narrow := tag.Type() == TypeInt32
	if narrow {
		v = int64(int32(v))
	}
	switch tag.Low() {
	case Uint:
		if narrow {
			v = int64(uint32(v))
		}
	case Sint:
		v = int64(wire.Zigzag(v))
	case Fixed:
		if narrow {
			binary.LittleEndian.PutUint32(w[12:], uint32(v))
			return 4
		}
		binary.LittleEndian.PutUint64(w[8:], uint64(v))
		return 8
	}
	return wire.PutVarint(w, uint64(v))
}

// Int reads the payload of an INT32 or INT64 at b[at:]. The 32 bits of an INT32
// come back sign-extended, whatever the wire type.
func Int(b []byte, at int, tag Tag) (v int64, next int, err error) {
	if tag.Low() == Fixed {
		switch rest := b[at:]; {
		case tag.Type() == TypeInt32 && len(rest) >= 4:
			return int64(int32(binary.LittleEndian.Uint32(rest))), at + 4, nil
		case len(rest) >= 8:
			return int64(binary.LittleEndian.Uint64(rest)), at + 8, nil
		}
		return 0, 0, io.ErrUnexpectedEOF
	}
	u, next, err := varint(b, at)
	if v = int64(u); tag.Low() == Sint {
		v = wire.Unzigzag(u)
	}
	switch {
	case tag.Type() != TypeInt32:
		return v, next, err
	case u > math.MaxUint32 && (tag.Low() == Sint || v > 0 || v < math.MinInt32):
		return 0, 0, errWide
	}
	return int64(int32(v)), next, err
}

// PutFloat writes the payload of a FLOAT, and returns its size and its Tag.
func PutFloat(w *wire.Window, v float32) (int, Tag) {
	word := math.Float32bits(v)
	binary.LittleEndian.PutUint32(w[12:], word)
	dropped := bits.TrailingZeros32(word|1<<16) >> 3
	return 4 - dropped, TypeFloat | Tag(dropped)
}

// PutDouble writes the payload of a DOUBLE, and returns its size and its Tag.
func PutDouble(w *wire.Window, v float64) (int, Tag) {
	word := math.Float64bits(v)
	binary.LittleEndian.PutUint64(w[8:], word)
	dropped := bits.TrailingZeros64(word|1<<48) >> 3
	return 8 - dropped, TypeDouble | Tag(dropped)
}

// Float reads the payload of a FLOAT at b[at:].
func Float(b []byte, at int, tag Tag) (v float32, next int, err error) {
	word, next, err := highBytes(b, at, 4-int(tag.Low()))
	return math.Float32frombits(uint32(word >> 32)), next, err
}

// Double reads the payload of a DOUBLE at b[at:].
func Double(b []byte, at int, tag Tag) (v float64, next int, err error) {
	word, next, err := highBytes(b, at, 8-int(tag.Low()))
	return math.Float64frombits(word), next, err
}

// ShortFloat is a form of [Float] that the compiler can inline. It may be given any Tag.
// If ok is false, the Tag is not that of a FLOAT or the payload needs Float, so check
// the Tag and call that.
func ShortFloat(b []byte, at int, tag Tag) (v float32, next int, ok bool) {
	dropped := tag - TypeFloat
	if next = at + 4 - int(dropped); dropped > 2 || next < 4 || next > len(b) {
		return 0, 0, false
	}
	return math.Float32frombits(binary.LittleEndian.Uint32(b[next-4:next]) & (math.MaxUint32 << (8 * dropped & 31))), next, true
}

// ShortDouble is a form of [Double] that the compiler can inline. It is used like [ShortFloat].
func ShortDouble(b []byte, at int, tag Tag) (v float64, next int, ok bool) {
	dropped := tag - TypeDouble
	if next = at + 8 - int(dropped); dropped > 6 || next < 8 || next > len(b) {
		return 0, 0, false
	}
	return math.Float64frombits(binary.LittleEndian.Uint64(b[next-8:next]) & (math.MaxUint64 << (8 * dropped & 63))), next, true
}

// highBytes returns the word that has the size bytes at b[at:] at its top.
func highBytes(b []byte, at, size int) (word uint64, next int, err error) {
	if size > len(b)-at {
		return 0, 0, io.ErrUnexpectedEOF
	}
	if next = at + size; next >= 8 {
		dropped := uint(64-8*size) & 63
		return binary.LittleEndian.Uint64(b[next-8:]) >> dropped << dropped, next, nil
	}
	for _, c := range b[at:next] {
		word = word>>8 | uint64(c)<<56
	}
	return word, next, nil
}
