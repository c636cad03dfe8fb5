// Package y3 is the byte layout of Y3 and YoMo. It is enough to write, read or skip a
// message by hand.
//
// A packet is a [Tag], a Length, and that many bytes of Value. The Put functions
// write a whole packet, or its header, at the end of a [wire.Window]. The
// functions that read take the input and an index, so that every position stays
// an offset into the input. To read the children of a node, pass b[:end] and start.
package y3

import (
	"fmt"
	"io"

	"github.com/y3/y3/wire"
)

// A Tag is a kind plus a SeqID, such as Node|3.
type Tag byte

// These are the kinds of packet.
const (
	Primitive Tag = 0x00 // It holds a scalar.
	Null      Tag = 0x40 // It holds nothing. With a Length above 0, it is read as an Array.
	Node      Tag = 0x80 // It holds packets that are told apart by their SeqIDs.
	Array     Tag = 0xC0 // It holds packets that are told apart by their positions.
)

// These are the largest SeqID and the largest Length.
const (
	MaxSeq    = 63
	MaxLength = 1<<31 - 1

	maxLengthBytes = 5
)

var errLength = fmt.Errorf("%w: a Length of more than 5 bytes or above 2^31-1", wire.ErrMalformed)

// Seq returns the SeqID.
func (t Tag) Seq() int { return int(t & MaxSeq) }

// Kind returns Primitive, Null, Node or Array for a packet with a Value of length bytes.
func (t Tag) Kind(length int) Tag {
	if kind := t &^ MaxSeq; kind != Null || length == 0 {
		return kind
	}
	return Array
}

// PutHeader writes the Tag and Length of a packet, and returns their size.
// length is at most [MaxLength].
func PutHeader(w *wire.Window, tag Tag, length int) int {
	// A loop this small inlines, and a call would cost more than it does.
	i := 15
	w[i] = byte(length) & 0x7f
	for ; length >= 64; length >>= 7 {
		i--
		w[i&15] = byte(length>>7) | 0x80
	}
	w[(i-1)&15] = byte(tag)
	return 17 - i
}

// Header reads the Tag and Length at b[at:]. The Value starts at start, and need
// not be in b.
func Header(b []byte, at int) (tag Tag, start, length int, err error) {
	var n uint64
	for i := at + 1; i < len(b); i++ {
		n = n<<7 | uint64(b[i]&0x7f)
		switch last := b[i] < 0x80; {
		case n > MaxLength || !last && i-at == maxLengthBytes:
			return 0, 0, 0, errLength
		case last:
			return Tag(b[at]), i + 1, int(n), nil
		}
	}
	return 0, 0, 0, io.ErrUnexpectedEOF
}

// Packet reads the packet at b[at:]. Its Value is b[start:end], and the next
// packet starts at end.
func Packet(b []byte, at int) (tag Tag, start, end int, err error) {
	tag, start, length, err := Header(b, at)
	if length > len(b)-start {
		return 0, 0, 0, io.ErrUnexpectedEOF
	}
	return tag, start, start + length, err
}

// ShortPacket is a faster [Packet] for a packet whose Length is one byte. If ok is
// false, the packet is longer or damaged, and Packet will tell which.
func ShortPacket(b []byte, at int) (tag Tag, start, end int, ok bool) {
	if uint(at) < uint(len(b)) && uint(at+1) < uint(len(b)) {
		length := b[at+1]
		end = at + 2 + int(length)
		return Tag(b[at]), at + 2, end, length < 0x80 && uint(end) <= uint(len(b))
	}
	return 0, 0, 0, false
}
