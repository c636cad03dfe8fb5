package packable

import layout "github.com/y3/y3/wire/packable"

// This file names the bits that the compiled loops read and write without wire/packable.

const (
	wideKey       = 0x80 // marks the first of two key bytes
	maxShortIndex = 0x0f // the highest index that a key of one byte has room for
	typeShift     = 4    // the type lies above the index

	// maxShortString is the longest string element whose length is one byte.
	maxShortString = 0x7f
	// maxShortPayload is the longest payload whose length is one byte.
	maxShortPayload = 0xff
)

// shortKey returns the one byte that is the key for a low index.
func shortKey(typ layout.Type, index int) int { return int(typ)<<typeShift | index }

// typeOfKey returns the type in the first byte of a key.
func typeOfKey(first byte) layout.Type { return layout.Type(first >> typeShift & 7) }

// hasLength reports whether the first byte of a key announces a length rather than a number.
func hasLength(first byte) bool { return first&^wideKey >= byte(layout.Var8)<<typeShift }

// boxedHeaderSize is the size of what boxedHeader returns.
const boxedHeaderSize = 4

// boxedHeader returns, little-endian, what precedes a short payload in an element that is
// a box: the object's length, the key, and the payload's length.
func boxedHeader(size int) uint32 {
	return uint32(size+2) | uint32(shortKey(layout.Var8, boxIndex))<<16 | uint32(size)<<24
}
