package dson

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// This file has the raw bytes that the loops spell themselves, because the functions of
// wire/dson would cost them a call.

const (
	// lengthSize is the size of the byte count of an ARRAY or OBJECT.
	lengthSize = 4
	// prefixSize is the size of the Tag and byte count of an ARRAY or OBJECT without a key.
	prefixSize = 1 + lengthSize
	// wholeDouble is the size of an element that is a DOUBLE with no byte dropped.
	wholeDouble = 1 + 8
	// maxDropped is how many low bytes a DOUBLE may drop.
	maxDropped = 6
	// maxInteger is the size of the longest element that is an integer.
	maxInteger = 1 + wire.MaxVarintLen
	// maxFixedParts bounds the payload of a time, Ext or pointer, apart from its strings.
	maxFixedParts = 32
	// oneByte is the first number whose varint has more than one byte.
	oneByte = 1 << 7
	// oneWord is the first number whose varint has more than eight bytes.
	oneWord = 1 << 56

	// fullDateTime is the Tag of a time.Time: a DATETIME with all three flags.
	fullDateTime = layout.TypeDateTime | 7

	// boxHeader is the empty HEADER that starts a box.
	boxHeader = "\xe8\x00\x00"
)

func boolTag(v bool) layout.Tag {
	if v {
		return layout.TypeBool | 1
	}
	return layout.TypeBool
}

func isBool(tag layout.Tag) bool { return tag|1 == layout.TypeBool|1 }

// isVarintOf reports whether tag is the given integer type as a VARINT or a UINT.
func isVarintOf(tag, integer layout.Tag) bool { return tag|layout.Uint == integer|layout.Uint }

// putTag writes a Tag in front of the first n bytes, and returns the new count.
func putTag(e *plan.Encoder, n int, tag layout.Tag) int {
	e.Window(n)[15] = byte(tag)
	return n + 1
}

// tagged puts a Tag in front of the last size bytes of w, and returns their new count.
func tagged(w *wire.Window, tag layout.Tag, size int) int {
	w[(len(w)-1-size)&(len(w)-1)] = byte(tag)
	return size + 1
}

// putPrefix writes the byte count and the Tag of a container without a key.
func putPrefix(w *wire.Window, tag layout.Tag, length int) int {
	return tagged(w, tag, layout.PutLength(w, length))
}

// putLength closes the ARRAY or OBJECT that began at the count start. Encode checks
// the length of the outermost one, which covers all.
func putLength(e *plan.Encoder, n, start int) int {
	return n + layout.PutLength(e.Window(n), n-start)
}

// putVarint is wire.PutVarint with the case of one byte inline.
func putVarint(w *wire.Window, v uint64) int {
	if v < oneByte {
		return putByte(w, v)
	}
	return wire.PutVarint(w, v)
}

// putByte writes the varint of a number below oneByte.
func putByte(w *wire.Window, v uint64) int {
	w[len(w)-1] = byte(v)
	return 1
}

// putWord writes the varint of a number below oneWord.
func putWord(w *wire.Window, v uint64) int {
	size := septet.Count(v)
	binary.LittleEndian.PutUint64(w[8:], septet.Spread(v)<<(uint(-8*size)&63)|septet.HighBits>>8)
	return size
}

// The Unix seconds of every time from 1978 to 3058 have a varint of five bytes. A branch
// for that size is foreseen, so what follows need not wait for the size to be worked out.
const (
	fiveBytes     = 5
	fiveBytesMask = 1<<(8*fiveBytes) - 1
	fiveBytesBits = septet.HighBits & (fiveBytesMask >> 8)
)

func needsFiveBytes(v uint64) bool { return 1<<28 <= v && v < 1<<35 }

// putFiveBytes writes the varint of a number that needsFiveBytes.
func putFiveBytes(w *wire.Window, v uint64) int {
	binary.LittleEndian.PutUint64(w[8:], (septet.Spread(v)|fiveBytesBits)<<(64-8*fiveBytes))
	return fiveBytes
}

// startsWithFiveBytes reports whether the varint that loaded starts with has five bytes.
func startsWithFiveBytes(loaded uint64) bool {
	return loaded&fiveBytesMask&septet.HighBits == fiveBytesBits
}

// putLong writes the varint of a number from oneWord up. It does not branch between nine
// and ten bytes, for which a hash is a toss of a coin.
func putLong(w *wire.Window, v uint64) int {
	tenth := v >> 63
	w[15] = 1
	w[15-tenth] = byte(v >> 56)
	binary.LittleEndian.PutUint64(w[7-tenth:], septet.Spread(v)|septet.HighBits)
	return 9 + int(tenth)
}

// putWholeDouble writes an element that is a DOUBLE with these bits, and drops no byte.
func putWholeDouble(w *wire.Window, bits uint64) int {
	w[len(w)-wholeDouble] = byte(layout.TypeDouble)
	binary.LittleEndian.PutUint64(w[8:], bits)
	return wholeDouble
}

// strRoom is the room that putStr needs beside the bytes, with a Tag in front.
const strRoom = 3

// fitsStr reports whether putStr may write size bytes at c, and leave spare bytes of room.
func fitsStr(c output.Cursor, size, spare int) bool {
	return size < output.SpliceSize && size <= c.Left-spare
}

// putStr writes a name, or the payload of a STRING or BINARY, and returns its size.
// fitsStr must have allowed it.
func putStr(c output.Cursor, s string) int {
	size := len(s)
	// These moves stay within s, and within the size bytes in front of c.
	switch {
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](c.Front(size), s)
	case 16 < size && size <= 64:
		word.MoveQuarters[[16]byte](c.Front(size), s)
	case size > 64:
		copy(unsafe.Slice((*byte)(c.Front(size)), size), s)
	case size > 0:
		word.MoveQuarters[[1]byte](c.Front(size), s)
	}
	c.Left -= size
	return size + putShortLength(c.Window(), size)
}

// putShortLength writes the varint of a length that fitsStr has allowed, in one or two bytes.
func putShortLength(w *wire.Window, length int) int {
	if length < oneByte {
		return putByte(w, uint64(length))
	}
	w[14], w[15] = byte(length)|oneByte, byte(length>>7)
	return 2
}

// asString views b as a string, which is sound as long as that is only read at once.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// tagAt returns the Tag at b[at], which must exist.
func tagAt(b []byte, at int) layout.Tag { return layout.Tag(b[at]) }

// bodyEnd is layout.Body without its bounds checks. If there is no ARRAY or OBJECT payload
// at b[at:], the end that it returns lies beyond b. It need not test for layout.MaxContainer,
// because b ends with a container that has passed that test.
func bodyEnd(b []byte, at int) int {
	if at > len(b)-lengthSize || bits.UintSize == 32 && uint(word.HalfAt(b, at)) > uint(len(b)-at-lengthSize) {
		return math.MaxInt
	}
	return checkedEnd(b, at)
}

// checkedEnd is bodyEnd for a payload that it has accepted before, maybe in a longer b.
func checkedEnd(b []byte, at int) int { return at + lengthSize + int(word.HalfAt(b, at)) }

// strAt is layout.Str for a length of one or two bytes. If it declines, the end lies beyond b.
func strAt(b []byte, at int) (start, end int) {
	if uint(at) < uint(len(b)) {
		low := int(b[at])
		if low < oneByte {
			return at + 1, at + 1 + low
		}
		if at++; uint(at) < uint(len(b)) && b[at] < oneByte {
			return at + 1, at + 1 + low - oneByte + int(b[at])<<7
		}
	}
	return 0, math.MaxInt
}

// loadVarint returns the eight bytes at b[at:], where at is at most len(b). They may
// reach beyond b, since what follows a container in the input can be loaded too. In an
// input of under eight bytes it returns a word in which no varint ends.
func loadVarint(b []byte, at int) uint64 {
	if last := cap(b) - 8; at > last {
		if last < 0 {
			return septet.HighBits
		}
		return word.At(b, last) >> uint(8*(at-last))
	}
	return word.At(b, at)
}

// trimVarint returns the bytes of the varint that loaded starts with, and their count.
// That is 9 if the varint goes on.
func trimVarint(loaded uint64) (groups uint64, size int) {
	stops := varintStops(loaded)
	return loaded & (stops ^ (stops - 1)), varintSize(stops)
}

// varintStops returns the top bit of each byte of loaded in which a varint could end.
func varintStops(loaded uint64) uint64 { return ^loaded & septet.HighBits }

// varintSize returns the size of the varint that ends at the first of the stops.
func varintSize(stops uint64) int { return bits.TrailingZeros64(stops)>>3 + 1 }

// varintTail returns the top eight bits of a varint whose ninth byte is b[at], and its
// end. If the varint is cut short or too long, the end lies beyond b.
func varintTail(b []byte, at int) (top uint64, end int) {
	if uint(at) < uint(len(b)) {
		ninth := uint64(b[at])
		tenth := ninth >> 7
		if last := at + int(tenth); last < len(b) && uint64(b[last])*tenth == tenth {
			return ninth << 56, last + 1
		}
	}
	return 0, math.MaxInt
}

// peekVarint returns the varint at b[at:] and its end, where at is at most len(b). If it
// declines, the end lies beyond b, and the functions of wire/dson have to decide.
func peekVarint(b []byte, at int) (v uint64, end int) {
	groups, size := trimVarint(loadVarint(b, at))
	if size <= 8 {
		return septet.Gather(groups), at + size
	}
	top, end := varintTail(b, at+8)
	return septet.Gather(groups) | top, end
}
