package elastic

import (
	"encoding/binary"

	"github.com/y3/y3/wire"
)

// A MessageNumber tells message types apart. A type that declares one has it in
// front of its body at the top level, and nowhere else.
type MessageNumber uint16

// MessageNumberSize is the length of a MessageNumber on the wire.
const MessageNumberSize = 2

// PutMessageNumber writes n, and returns [MessageNumberSize].
func PutMessageNumber(w *wire.Window, n MessageNumber) int {
	binary.BigEndian.PutUint16(w[len(w)-MessageNumberSize:], uint16(n))
	return MessageNumberSize
}

// Raw is a whole message, with its MessageNumber if it has one. At the top level
// the codec copies it unchecked in both directions; elsewhere it is an ordinary
// []byte. To dispatch, decode into a Raw, switch on its number, and unmarshal it
// into the matching type.
type Raw []byte

// MessageNumber returns the first two bytes, and false if there are fewer. The
// bytes do not reveal whether they are a number or the start of a body.
func (r Raw) MessageNumber() (n MessageNumber, ok bool) {
	if len(r) < MessageNumberSize {
		return 0, false
	}
	return MessageNumber(binary.BigEndian.Uint16(r)), true
}

// NilMarker is the body that stands for a nil element of a list or map: the
// reserved field 19000, holding 0.
const NilMarker = "\xc0\xa3\x09\x00"
