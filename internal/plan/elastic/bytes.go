package elastic

import (
	"encoding/binary"
	"math/bits"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// This file has the bytes that the compiled loops spell for themselves, a word at a time.

// The field numbers inside a box, a map entry, and a time or duration.
const (
	fieldBoxed               = 1
	fieldKey, fieldValue     = 1, 2
	fieldSeconds, fieldNanos = 1, 2
)

const (
	// oneByte is the first number that a varint of one byte cannot hold.
	oneByte = 1 << 7
	// shortHeader is the size of a Tag and a varint of one byte each.
	shortHeader = 2
)

// A spelledTag is the varint of a Tag, ready to be stored. The zero value writes no Tag,
// which suits the elements of a packed list.
type spelledTag struct {
	word uint64 // It is little-endian, and the Tag takes its last bytes.
	size int
}

var (
	secondsTag = spell(layout.MakeTag(fieldSeconds, layout.Varint))
	nanosTag   = spell(layout.MakeTag(fieldNanos, layout.Varint))
	textKeyTag = spell(layout.MakeTag(fieldKey, layout.Len))
	textTag    = spell(layout.MakeTag(fieldValue, layout.Len))
)

func spell(tag layout.Tag) spelledTag {
	var w wire.Window
	size := wire.PutVarint(&w, uint64(tag))
	clear(w[:len(w)-size])
	return spelledTag{word: binary.LittleEndian.Uint64(w[8:]), size: size}
}

// putSmall is putVarint for a v below oneByte. It inlines.
func (t spelledTag) putSmall(w *wire.Window, v uint64) int {
	binary.LittleEndian.PutUint64(w[8:], t.word>>8|v<<56)
	return t.size + 1
}

// putVarint writes the Tag and the varint v, and returns their size.
func (t spelledTag) putVarint(w *wire.Window, v uint64) int {
	groups := septet.Spread(v) | septet.HighBits
	if v < 1<<56 {
		// Moving the word to the end of the window drops the unused groups.
		size := septet.Count(v)
		binary.LittleEndian.PutUint64(w[8:], groups<<(uint(-8*size)&63)&^(1<<63))
		binary.LittleEndian.PutUint64(w[-size&7:], t.word)
		return t.size + size
	}
	// The top bit of v is both the tenth byte and the continuation bit of the ninth.
	tenth := uint(v >> 63)
	binary.LittleEndian.PutUint64(w[:], t.word>>(8+8*tenth))
	binary.LittleEndian.PutUint16(w[14:], uint16(v>>56|1<<8)<<(8-8*tenth&15))
	binary.LittleEndian.PutUint64(w[7-tenth:], groups)
	return t.size + 9 + int(tenth)
}

// putI32 writes the Tag and four bytes, and returns their size.
func (t spelledTag) putI32(w *wire.Window, v uint32) int {
	binary.LittleEndian.PutUint64(w[4:], t.word)
	binary.LittleEndian.PutUint32(w[12:], v)
	return t.size + 4
}

// putI64 writes the Tag and eight bytes, and returns their size.
func (t spelledTag) putI64(w *wire.Window, v uint64) int {
	binary.LittleEndian.PutUint64(w[:], t.word)
	binary.LittleEndian.PutUint64(w[8:], v)
	return t.size + 8
}

// starts reports whether the little-endian word starts with the Tag.
func (t spelledTag) starts(loaded uint64) bool { return loaded<<(uint(-8*t.size)&63) == t.word }

// varintEnds has a bit for each byte of the word that could end a varint.
func varintEnds(loaded uint64) uint64 { return ^loaded & septet.HighBits }

// varintIn returns the varint that starts a word, and its size. The word has varintEnds.
func varintIn(loaded, ends uint64) (v uint64, size int) {
	return septet.Gather(loaded & (ends ^ (ends - 1))), bits.TrailingZeros64(ends)>>3 + 1
}

// longVarint reads the varint at b[at:], whose first eight bytes are loaded and do not end
// it. If the varint is malformed or cut short, its end lies beyond b.
func longVarint(b []byte, at int, loaded uint64) (v uint64, end int) {
	rest := word.From(b, at+8)
	hasTenth := rest >> 7 & 1
	tenth := rest >> 8 & 0xff & -hasTenth
	if tenth > 1 {
		return 0, len(b) + 1
	}
	return septet.Gather(loaded) | rest&0x7f<<56 | tenth<<63, at + 9 + int(hasTenth)
}

// fixedAt returns the number of T's width at the start of b.
func fixedAt[T uint32 | uint64](b []byte) T {
	if ^T(0)>>31 == 1 {
		return T(binary.LittleEndian.Uint32(b))
	}
	return T(binary.LittleEndian.Uint64(b))
}
