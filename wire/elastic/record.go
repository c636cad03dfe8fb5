// Package elastic is the byte layout of Elastic: enough to write, read or skip a
// message by hand.
//
// A message is an optional [MessageNumber] and a body, which is valid Protocol
// Buffers: a run of records, each a [Tag] and a payload. The Put functions write
// at the end of a [wire.Window]. The functions that read take the input and an
// index, so that every position stays an offset into it; to read a nested body,
// pass b[:end].
package elastic

import (
	"encoding/binary"
	"fmt"
	"io"

	"github.com/y3/y3/wire"
)

// A Type is a wire type: what follows a Tag.
type Type uint8

// The wire types.
const (
	Varint     Type = 0 // a varint
	I64        Type = 1 // 8 bytes, little-endian
	Len        Type = 2 // a varint, and that many bytes
	StartGroup Type = 3 // nothing; the records up to the matching EndGroup belong to it
	EndGroup   Type = 4 // nothing
	I32        Type = 5 // 4 bytes, little-endian
)

// String returns the name that protobuf's documents use, such as "LEN".
func (t Type) String() string {
	if t > I32 {
		return fmt.Sprintf("wire type %d", uint8(t))
	}
	return [...]string{"VARINT", "I64", "LEN", "SGROUP", "EGROUP", "I32"}[t]
}

// MaxField is the highest field number. The lowest is 1.
const MaxField = 1<<29 - 1

// A Tag is a field number and a wire type.
type Tag uint32

// MakeTag returns the Tag for a field from 1 to [MaxField].
func MakeTag(field int, t Type) Tag { return Tag(field)<<3 | Tag(t) }

// Field returns the field number.
func (t Tag) Field() int { return int(t >> 3) }

// Type returns the wire type.
func (t Tag) Type() Type { return Type(t & 7) }

var (
	errField    = fmt.Errorf("%w: a field number must be from 1 to 2^29-1", wire.ErrMalformed)
	errType     = fmt.Errorf("%w: there is no wire type 6 or 7", wire.ErrMalformed)
	errGroupEnd = fmt.Errorf("%w: the end of a group that is not the open one", wire.ErrMalformed)
	errDepth    = fmt.Errorf("%w: groups are nested too deeply", wire.ErrLimit)
)

// PutHeader writes a Tag and the varint after it, and returns their size. That
// is all of a Varint record, or what precedes the v bytes of a Len record.
func PutHeader(w *wire.Window, tag Tag, v uint64) int {
	if PutShortHeader(w, tag, v) {
		return 2
	}
	return putTag(w, tag, wire.PutVarint(w, v))
}

// PutShortHeader is the part of [PutHeader] that inlines: it writes two bytes, if
// that is all they take. If it declines, call PutHeader.
func PutShortHeader(w *wire.Window, tag Tag, v uint64) (ok bool) {
	w[14], w[15] = byte(tag), byte(v)
	return uint64(tag)|v < 0x80
}

// PutI32 writes an I32 record, and returns its size.
func PutI32(w *wire.Window, tag Tag, v uint32) int {
	binary.LittleEndian.PutUint32(w[12:], v)
	return putTag(w, tag, 4)
}

// PutI64 writes an I64 record, and returns its size.
func PutI64(w *wire.Window, tag Tag, v uint64) int {
	binary.LittleEndian.PutUint64(w[8:], v)
	return putTag(w, tag, 8)
}

// putTag writes tag in front of the last size bytes of w, and returns the sum.
func putTag(w *wire.Window, tag Tag, size int) int {
	for rest := tag >> 7; rest != 0; rest >>= 7 {
		size++
	}
	at := 15 - size
	for ; tag >= 0x80; tag >>= 7 {
		w[at&15] = byte(tag) | 0x80
		at++
	}
	w[at&15] = byte(tag)
	return size + 1
}

// Record reads the record at b[at:]. Its payload, without the byte count of a Len,
// is b[start:end], and the next record starts at end. The start and the end of a
// group count as records with no payload; see [Skip].
//
// If the Tag is good and the payload is not, the Tag is returned with the error.
func Record(b []byte, at int) (tag Tag, start, end int, err error) {
	v, size := shortVarint(b, at)
	if size == 0 {
		if v, size, err = wire.ConsumeVarint(b[at:]); err != nil {
			return 0, 0, 0, err
		}
	}
	if v>>3 == 0 || v>>3 > MaxField {
		return 0, 0, 0, errField
	}
	tag, start = Tag(v), at+size
	var length uint64
	switch tag.Type() {
	case Varint, Len:
		if length, size = shortVarint(b, start); size == 0 {
			length, size, err = wire.ConsumeVarint(b[start:])
		}
		if tag.Type() == Len {
			start += size
		} else {
			length = uint64(size)
		}
	case I64:
		length = 8
	case StartGroup, EndGroup:
	case I32:
		length = 4
	default:
		return 0, 0, 0, errType
	}
	if length > uint64(len(b)-start) {
		err = io.ErrUnexpectedEOF
	}
	if err != nil {
		return tag, 0, 0, err
	}
	return tag, start, start + int(length), nil
}

// shortVarint reads a varint of one or two bytes at b[at:], or returns the size 0.
func shortVarint(b []byte, at int) (v uint64, size int) {
	switch {
	case uint(at) < uint(len(b)) && b[at] < 0x80:
		return uint64(b[at]), 1
	case uint(at+1) < uint(len(b)) && b[at+1] < 0x80:
		return uint64(b[at]&0x7f) | uint64(b[at+1])<<7, 2
	}
	return 0, 0
}

// ShortLen is the part of [Record] that inlines: it reads a Len record that has
// this Tag, if that and the byte count take one byte each. If it declines, call Record.
func ShortLen(b []byte, at int, tag Tag) (start, end int, ok bool) {
	if uint(at) < uint(len(b)) && uint(at+1) < uint(len(b)) {
		length := b[at+1]
		end = at + 2 + int(length)
		return at + 2, end, Tag(b[at]) == tag && b[at]|length < 0x80 && uint(end) <= uint(len(b))
	}
	return 0, 0, false
}

// Skip is like [Record], but takes a whole group as one record, whose payload
// includes its end. Groups may nest maxDepth deep. The end of a group that has not
// started is an error.
func Skip(b []byte, at, maxDepth int) (tag Tag, start, end int, err error) {
	switch tag, start, end, err = Record(b, at); tag.Type() {
	case StartGroup:
		end, err = skipGroup(b, start, tag.Field(), maxDepth)
	case EndGroup:
		err = errGroupEnd
	}
	return tag, start, end, err
}

func skipGroup(b []byte, at, field, maxDepth int) (int, error) {
	if maxDepth < 1 {
		return 0, errDepth
	}
	for {
		tag, _, end, err := Record(b, at)
		switch {
		case tag == MakeTag(field, EndGroup):
			return end, nil
		case tag.Type() == EndGroup:
			err = errGroupEnd
		case tag.Type() == StartGroup:
			end, err = skipGroup(b, end, tag.Field(), maxDepth-1)
		}
		if err != nil {
			return 0, err
		}
		at = end
	}
}

// Number returns the bits in the payload of a Varint, I32 or I64 record that
// [Record] has accepted.
func Number(payload []byte, t Type) uint64 {
	switch t {
	case I32:
		return uint64(binary.LittleEndian.Uint32(payload))
	case I64:
		return binary.LittleEndian.Uint64(payload)
	}
	v, _, _ := wire.ConsumeVarint(payload)
	return v
}
