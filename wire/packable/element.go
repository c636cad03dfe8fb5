package packable

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"

	"github.com/y3/y3/wire"
)

// The elements of lists and maps have no keys. Each is a number at its full width,
// a string behind a varint, or an object: a message behind a 2- or 4-byte length.

// The null elements.
const (
	NullString = "\xff\xff\xff\xff\x0f"
	NullObject = "\xff\xff"
)

const (
	maxVarintLen = 5
	longObject   = 0x8000 // marks the first of two words of an object's length
)

var errVarint = fmt.Errorf("%w: a varint of more than 5 bytes or 32 bits", wire.ErrMalformed)

// PutFixed writes the low width bytes of v. width is at most 8.
func PutFixed(w *wire.Window, v uint64, width int) int {
	binary.LittleEndian.PutUint64(w[8:], v<<(-8*width&63))
	return width
}

// PutVarint writes a count, or the length of a string element.
func PutVarint(w *wire.Window, v uint32) int {
	if v < 0x80 {
		w[15] = byte(v)
		return 1
	}
	return wire.PutVarint(w, uint64(v))
}

// PutObjectLength writes the length of an object, or of a frame on a stream. It is
// at most [MaxLength].
func PutObjectLength(w *wire.Window, length int) int {
	binary.LittleEndian.PutUint16(w[14:], uint16(length))
	if length < longObject {
		return 2
	}
	binary.LittleEndian.PutUint16(w[12:], longObject|uint16(length>>16))
	return 4
}

// Varint reads the varint at b[at:], and returns where it ends. Padding is accepted.
func Varint(b []byte, at int) (v uint32, end int, err error) {
	for i, c := range b[at:] {
		if i == maxVarintLen-1 && c > 0x0f {
			return 0, 0, errVarint
		}
		if v |= uint32(c&0x7f) << (7 * uint(i) & 31); c < 0x80 {
			return v, at + i + 1, nil
		}
	}
	return 0, 0, io.ErrUnexpectedEOF
}

// Count reads the count at the start of the payload b[at:], and returns where the
// first element starts. An empty payload has the count 0. The rest must have room
// for so many elements of at least minSize bytes, which is not 0.
func Count(b []byte, at, minSize int) (count, start int, err error) {
	if at == len(b) {
		return 0, at, nil
	}
	claimed, start, err := Varint(b, at)
	if err == nil && uint64(claimed)*uint64(minSize) > uint64(len(b)-start) {
		return 0, 0, io.ErrUnexpectedEOF
	}
	return int(claimed), start, err
}

// String reads the string element at b[at:]. Its bytes are b[start:end], and the
// next element starts at end.
func String(b []byte, at int) (start, end int, null bool, err error) {
	length, start, err := Varint(b, at)
	switch {
	case err != nil:
		return 0, 0, false, err
	case length == math.MaxUint32:
		return start, start, true, nil
	case uint64(length) > uint64(len(b)-start):
		return 0, 0, false, io.ErrUnexpectedEOF
	}
	return start, start + int(length), false, nil
}

// ShortString is the part of [String] that inlines: it reads a string of up to 127
// bytes. If it declines, call String.
func ShortString(b []byte, at int) (start, end int, ok bool) {
	if uint(at) < uint(len(b)) {
		end = at + 1 + int(b[at])
		return at + 1, end, b[at] < 0x80 && uint(end) <= uint(len(b))
	}
	return 0, 0, false
}

// ObjectLength reads the length of the object or frame at b[at:]. Its message
// starts at start, and need not be in b.
func ObjectLength(b []byte, at int) (start, length int, null bool, err error) {
	if len(b)-at < 2 {
		return 0, 0, false, io.ErrUnexpectedEOF
	}
	switch high := int(binary.LittleEndian.Uint16(b[at:])); {
	case high < longObject:
		return at + 2, high, false, nil
	case high == math.MaxUint16:
		return at + 2, 0, true, nil
	case len(b)-at >= 4:
		return at + 4, (high-longObject)<<16 | int(binary.LittleEndian.Uint16(b[at+2:])), false, nil
	}
	return 0, 0, false, io.ErrUnexpectedEOF
}

// Object reads the object element at b[at:]. Its message is b[start:end], and the
// next element starts at end.
func Object(b []byte, at int) (start, end int, null bool, err error) {
	start, length, null, err := ObjectLength(b, at)
	if length > len(b)-start {
		return 0, 0, false, io.ErrUnexpectedEOF
	}
	return start, start + length, null, err
}

// ShortObject is the part of [Object] that inlines: it reads an object whose length
// is two bytes. If it declines, call Object.
func ShortObject(b []byte, at int) (start, end int, ok bool) {
	if uint(at) < uint(len(b)) && uint(at+1) < uint(len(b)) {
		length := int(b[at]) | int(b[at+1])<<8
		end = at + 2 + length
		return at + 2, end, length < longObject && uint(end) <= uint(len(b))
	}
	return 0, 0, false
}
