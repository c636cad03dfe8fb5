// Package packable is the byte layout of Packable: enough to write, read or skip
// a message by hand.
//
// A message is fields back to back. A field is a key, which holds an index and a
// [Type], and then a number, or a length and that many bytes of payload. The bytes
// do not say what a payload is: a string, a message, a list or a map.
//
// The Put functions write at the end of a [wire.Window], and return how many bytes
// that took. The functions that read take the input and an index, so that every
// position stays an offset into it; to read inside a payload, pass b[:end].
package packable

import (
	"encoding/binary"
	"io"
	"math/bits"

	"github.com/y3/y3/wire"
)

// A Type says what follows a key.
type Type byte

// The types.
const (
	Zero  Type = iota // nothing: the number 0, or an empty payload
	Num8              // a number of 1 byte
	Num16             // a number of 2 bytes
	Num32             // a number of 4 bytes
	Num64             // a number of 8 bytes
	Var8              // a length of 1 byte, and a payload
	Var16             // a length of 2 bytes, and a payload
	Var32             // a length of 4 bytes, and a payload
)

// The limits of what may be written.
const (
	MaxIndex  = 255
	MaxLength = 0x7ffeffff // of a payload or an object
)

// String returns the type's name in lower case, such as "num8".
func (t Type) String() string {
	return [...]string{"zero", "num8", "num16", "num32", "num64", "var8", "var16", "var32"}[t&7]
}

// Width returns the size of the number or length that follows the key.
func (t Type) Width() int { return int("\x00\x01\x02\x04\x08\x01\x02\x04"[t&7]) }

// IsNumber reports whether a field of this type can be read as a number.
func (t Type) IsNumber() bool { return t <= Num64 }

// IsPayload reports whether a field of this type can be read as a payload. Zero
// is both.
func (t Type) IsPayload() bool { return t == Zero || t >= Var8 }

// wideKey marks the first of two key bytes.
const wideKey = 0x80

// A Key is a field's index, made ready to write with any type.
type Key struct {
	// words has the eight bytes that end with the key and a number or length of 0.
	// For Num64, which leaves no room, they end with the key.
	words [8]uint64
	sizes [8]uint8 // of the key and the number or length
}

// NewKey returns the key for an index.
func NewKey(index uint8) *Key {
	var k Key
	for t := range Type(len(k.words)) {
		size, word := 1, uint64(byte(t)<<4|index)<<56
		if index > 15 {
			size, word = 2, uint64(wideKey|t<<4)<<48|uint64(index)<<56
		}
		k.words[t], k.sizes[t] = word>>(8*t.Width()%64), uint8(size+t.Width())
	}
	return &k
}

// put writes the key and a number or length, which is at the top of v.
func (k *Key) put(w *wire.Window, t Type, v uint64) int {
	binary.LittleEndian.PutUint64(w[8:], v|k.words[t])
	return int(k.sizes[t])
}

func (k *Key) put64(w *wire.Window, v uint64) int {
	binary.LittleEndian.PutUint64(w[:], k.words[Num64])
	binary.LittleEndian.PutUint64(w[8:], v)
	return int(k.sizes[Num64])
}

// narrowest has the type for a number of so many bits, up to 32.
const narrowest = "\x00" + "\x01\x01\x01\x01\x01\x01\x01\x01" + "\x02\x02\x02\x02\x02\x02\x02\x02" +
	"\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03\x03"

// toTop has the factor that moves a number of each type to the top of a word.
var toTop = [4]uint64{Num8: 1 << 56, Num16: 1 << 48, Num32: 1 << 32}

// PutNumber writes a field with the narrowest type that holds v. For a negative
// integer, v is its two's complement at the width of its own type.
func PutNumber(w *wire.Window, k *Key, v uint64) int {
	if v>>32 != 0 {
		return k.put64(w, v)
	}
	return PutNumber32(w, k, uint32(v))
}

// PutNumber32 is the part of [PutNumber] that inlines.
func PutNumber32(w *wire.Window, k *Key, v uint32) int {
	t := Type(narrowest[bits.Len32(v)] & 3)
	return k.put(w, t, uint64(v)*toTop[t])
}

// PutFloat32 writes a field for the float32 with these bits.
func PutFloat32(w *wire.Window, k *Key, v uint32) int {
	if v == 0 {
		return k.put(w, Zero, 0)
	}
	return k.put(w, Num32, uint64(v)<<32)
}

// PutFloat64 writes a field for the float64 with these bits.
func PutFloat64(w *wire.Window, k *Key, v uint64) int {
	if v == 0 {
		return k.put(w, Zero, 0)
	}
	return k.put64(w, v)
}

// PutCompactFloat64 is [PutFloat64] with the halves swapped, so that a float whose
// low half is 0 takes four bytes.
func PutCompactFloat64(w *wire.Window, k *Key, v uint64) int {
	if v = SwapHalves(v); v>>32 == 0 {
		return PutFloat32(w, k, uint32(v))
	}
	return PutFloat64(w, k, v)
}

// SwapHalves turns the number in a compact float64 field into the float's bits.
func SwapHalves(v uint64) uint64 { return bits.RotateLeft64(v, 32) }

// PutHeader writes the key and the narrowest length for a payload of at most
// [MaxLength] bytes.
func PutHeader(w *wire.Window, k *Key, length int) int {
	switch {
	case length == 0:
		return k.put(w, Zero, 0)
	case length < 1<<8:
		return PutShortHeader(w, k, uint8(length))
	case length < 1<<16:
		return k.put(w, Var16, uint64(length)<<48)
	}
	return k.put(w, Var32, uint64(length)<<32)
}

// PutShortHeader is the part of [PutHeader] that inlines, for lengths from 1 to 255.
func PutShortHeader(w *wire.Window, k *Key, length uint8) int {
	return k.put(w, Var8, uint64(length)<<56)
}

// ReadKey reads the key at b[at], which must exist, and returns where it ends. That
// is past len(b) if the key is cut short. An index above [MaxIndex] is reserved:
// skip its field.
func ReadKey(b []byte, at int) (index int, t Type, end int) {
	first := b[at]
	index, end = int(first&15), at+1
	if first >= wideKey {
		if end < len(b) {
			index = index<<8 | int(b[end])
		}
		end++
	}
	return index, Type(first >> 4 & 7), end
}

// Field reads the field at b[at:]. Its number or payload is b[start:end], and the
// next field starts at end.
func Field(b []byte, at int) (index int, t Type, start, end int, err error) {
	if at >= len(b) {
		return 0, 0, 0, 0, io.ErrUnexpectedEOF
	}
	index, t, start = ReadKey(b, at)
	if t.Width() <= len(b)-start {
		end = start + t.Width()
		if t.IsNumber() {
			return index, t, start, end, nil
		}
		if length := Number(b[start:end]); length <= uint64(len(b)-end) {
			return index, t, end, end + int(length), nil
		}
	}
	return 0, 0, 0, 0, io.ErrUnexpectedEOF
}

// Number returns the little-endian number that is all of b, extended with zeros.
// b has 0, 1, 2, 4 or 8 bytes.
func Number(b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(binary.LittleEndian.Uint16(b))
	case 4:
		return uint64(binary.LittleEndian.Uint32(b))
	case 8:
		return binary.LittleEndian.Uint64(b)
	}
	return 0
}
