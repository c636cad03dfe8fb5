package packable

import (
	"fmt"
	"io"
	"math"
	"math/bits"

	"github.com/y3/y3/wire"
)

var errCompactTail = fmt.Errorf("%w: bytes are left after the last value of a compact list", wire.ErrMalformed)

// A Compact is a kind of compact list: a count, a 2-bit code for each value, and
// then as many bytes of each value as its code says.
type Compact uint8

// The kinds of compact list.
const (
	Compact32      Compact = iota // 32-bit integers
	Compact64                     // 64-bit integers
	CompactFloat64                // the bits of float64s
)

const codeShift = 1

// Width returns how many bytes a value with this code takes.
func (c Compact) Width(code uint8) int {
	return int(("\x00\x01\x02\x04" + "\x00\x01\x02\x08" + "\x00\x02\x04\x08")[4*uint8(c)+code])
}

// Code returns the lowest code that loses nothing of v.
func (c Compact) Code(v uint64) uint8 {
	if c == CompactFloat64 {
		return "\x03\x03\x02\x01\x00"[bits.TrailingZeros64(v)/16]
	}
	return "\x00\x01\x02\x03\x03\x03\x03\x03\x03"[(bits.Len64(v)+7)/8]
}

// Put writes the bytes that v has under its code.
func (c Compact) Put(w *wire.Window, v uint64, code uint8) int {
	if c == CompactFloat64 {
		PutFixed(w, v, 8) // the top bytes come last
		return c.Width(code)
	}
	return PutFixed(w, v, c.Width(code))
}

// Value returns the value whose bytes are all of b.
func (c Compact) Value(b []byte) uint64 {
	if c == CompactFloat64 {
		return Number(b) << (-8 * len(b) & 63)
	}
	return Number(b)
}

// SizeCodes returns the length of the codes for count values.
func SizeCodes(count int) int { return packedSize(count, codeShift) }

// MakeCodes lays out count codes of 0 in b, which has [SizeCodes] bytes.
func MakeCodes(b []byte, count int) Packed {
	clear(b)
	return Packed{b, count, codeShift}
}

// Read checks a whole compact list, and returns its codes and its values' bytes.
func (c Compact) Read(payload []byte) (codes Packed, values []byte, err error) {
	if len(payload) == 0 {
		return Packed{}, nil, nil
	}
	count, start, err := Varint(payload, 0)
	switch {
	case err != nil:
		return Packed{}, nil, err
	case uint64(count) > 4*uint64(len(payload)-start):
		return Packed{}, nil, io.ErrUnexpectedEOF
	case uint64(count) > math.MaxInt:
		return Packed{}, nil, errTooMany
	}
	end := start + SizeCodes(int(count))
	if codes, err = readPacked(payload[start:end], uint8(count%4)<<codeShift, codeShift); err != nil {
		return Packed{}, nil, err
	}
	left := int64(len(payload) - end)
	for _, four := range codes.data {
		left -= int64(c.Width(four&3) + c.Width(four>>2&3) + c.Width(four>>4&3) + c.Width(four>>6))
	}
	switch {
	case left < 0:
		return Packed{}, nil, io.ErrUnexpectedEOF
	case left > 0:
		return Packed{}, nil, errCompactTail
	}
	return codes, payload[end:], nil
}
