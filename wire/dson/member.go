package dson

import (
	"encoding/binary"
	"io"
	"math"

	"github.com/y3/y3/wire"
)

// The limits of the layout.
const (
	MaxNum       = 1<<29 - 1
	MaxIdep      = 7
	MaxContainer = 1<<31 - 1 // bytes in an ARRAY or OBJECT
	MaxHeader    = 1<<16 - 2 // bytes in a HEADER that is written; a HEADER that is read may have one more
)

var (
	errKey       = malformed("a key of more than 32 bits")
	errLength    = malformed("a length of more than 32 bits")
	errContainer = malformed("a container of more than 2^31-1 bytes")
	errMessage   = malformed("a message must be an OBJECT, an ARRAY or a HEADER")
)

// Keys says how the members of a container are keyed. The bytes do not say whether
// keys are numbers or names, so the reader has to know.
type Keys uint8

// The sorts of key.
const (
	NoKeys     Keys = iota // in an ARRAY
	NumberKeys             // of y3.Dson
	NameKeys               // of y3.DsonDoc
)

// A FieldNumber is a key of the y3.Dson codec.
type FieldNumber struct {
	Num  uint32 // up to MaxNum
	Idep uint8  // the inheritance depth, up to MaxIdep
}

// An Object is an OBJECT of the y3.Dson codec. Its members are written in
// ascending order of Idep, then Num. To y3.DsonDoc it is just another map.
type Object map[FieldNumber]any

// AppendNumber appends a numbered key. The caller must keep Num within [MaxNum], and
// Idep within [MaxIdep].
func AppendNumber(b []byte, f FieldNumber) []byte {
	return wire.AppendVarint(b, uint64(f.Num)<<3|uint64(f.Idep))
}

// Number reads the numbered key at b[at:].
func Number(b []byte, at int) (f FieldNumber, next int, err error) {
	v, next, err := varint(b, at)
	if v > math.MaxUint32 {
		return f, 0, errKey
	}
	return FieldNumber{uint32(v >> 3), uint8(v & MaxIdep)}, next, err
}

// AppendStr appends a name, or the payload of a STRING or BINARY.
func AppendStr(b []byte, s string) []byte { return append(wire.AppendVarint(b, uint64(len(s))), s...) }

// Str reads the name, or the payload of a STRING or BINARY, at b[at:]. Its bytes
// are b[start:end].
func Str(b []byte, at int) (start, end int, err error) {
	length, start, err := varint(b, at)
	switch {
	case length > math.MaxUint32:
		return 0, 0, errLength
	case length > uint64(len(b)-start):
		return 0, 0, io.ErrUnexpectedEOF
	}
	return start, start + int(length), err
}

// ShortStr is a form of [Str] that the compiler can inline. It reads a string of up to
// 127 bytes, which are b[at+1:end]. If ok is false, call Str.
func ShortStr(b []byte, at int) (end int, ok bool) {
	if uint(at) < uint(len(b)) {
		end = at + 1 + int(b[at])
		return end, b[at] < 0x80 && uint(end) <= uint(len(b))
	}
	return 0, false
}

// PutLength writes the byte count of an ARRAY or OBJECT, and returns its size.
func PutLength(w *wire.Window, length int) int {
	binary.LittleEndian.PutUint32(w[12:], uint32(length))
	return 4
}

// PutHeaderLength writes the byte count of a HEADER, and returns its size.
func PutHeaderLength(w *wire.Window, length int) int {
	binary.LittleEndian.PutUint16(w[14:], uint16(length))
	return 2
}

// Contents reads the payload of a container at b[at:]. Its members are b[start:end].
func Contents(b []byte, at int, tag Tag) (start, end int, err error) {
	start, length, err := byteCount(b, at, tag)
	if length > len(b)-start {
		return 0, 0, io.ErrUnexpectedEOF
	}
	return start, start + length, err
}

// Body is a form of [Contents] that the compiler can inline. It reads the payload of an
// ARRAY or OBJECT, whose members are b[at+4:end]. If ok is false, Contents gives the error.
func Body(b []byte, at int) (end int, ok bool) {
	if len(b)-at < 4 {
		return 0, false
	}
	length := int(int32(binary.LittleEndian.Uint32(b[at:])))
	return at + 4 + length, uint(length) <= uint(len(b)-at-4)
}

func byteCount(b []byte, at int, tag Tag) (start, length int, err error) {
	switch {
	case tag == TypeHeader && len(b)-at >= 2:
		return at + 2, int(binary.LittleEndian.Uint16(b[at:])), nil
	case len(b)-at < 4:
		return 0, 0, io.ErrUnexpectedEOF
	case b[at+3] > MaxContainer>>24:
		return 0, 0, errContainer
	}
	return at + 4, int(binary.LittleEndian.Uint32(b[at:])), nil
}

// Message reads the Tag and the byte count of the message at b[at:]. Its members begin
// at start and take length bytes. They need not be in b yet, so a reader of a stream
// can use it to learn how much more to wait for.
func Message(b []byte, at int) (tag Tag, start, length int, err error) {
	if at >= len(b) {
		return 0, 0, 0, io.ErrUnexpectedEOF
	}
	if tag = Tag(b[at]); !tag.IsContainer() {
		return 0, 0, 0, errMessage
	}
	start, length, err = byteCount(b, at+1, tag)
	return tag, start, length, err
}

// A Member is the outline of one member of a container.
type Member struct {
	Tag     Tag
	Number  FieldNumber // under NumberKeys
	Name    []byte      // under NameKeys; a part of the input
	Payload int         // where the payload starts
	End     int         // where the next member starts
}

// Next reads the outline of the member at b[at:]. A HEADER has no key, whatever
// keys says. The payload is checked only as [Skip] does.
func Next(b []byte, at int, keys Keys) (m Member, err error) {
	if at >= len(b) {
		return m, io.ErrUnexpectedEOF
	}
	m.Tag, m.Payload = Tag(b[at]), at+1
	switch err = m.Tag.Check(); {
	case err != nil || m.Tag == TypeHeader:
	case keys == NumberKeys:
		m.Number, m.Payload, err = Number(b, at+1)
	case keys == NameKeys:
		at, m.Payload, err = Str(b, at+1)
		m.Name = b[at:m.Payload]
	}
	if err == nil {
		m.End, err = Skip(b, m.Payload, m.Tag)
	}
	return m, err
}

// Skip returns the end of the payload at b[at:]. It checks the tag and the bounds,
// and does not look into a container.
func Skip(b []byte, at int, tag Tag) (next int, err error) {
	if err := tag.Check(); err != nil {
		return 0, err
	}
	r := reader{b: b, at: at}
	switch tag.Type() {
	case TypeInt32, TypeInt64:
		r.skipInt(tag)
	case TypeFloat:
		r.skip(4 - int(tag.Low()))
	case TypeDouble:
		r.skip(8 - int(tag.Low()))
	case TypeString, TypeBinary:
		_, r.at, r.err = Str(b, at)
	case TypeExtInt32, TypeExtInt64:
		if r.varint(); r.hasValue() {
			r.skipInt(valueTag(tag))
		}
	case TypePtr:
		_, r.at, r.err = ReadPtr(b, at, tag, noText)
	case TypeLitePtr:
		_, r.at, r.err = ReadLitePtr(b, at, tag, noText)
	case TypeDateTime:
		r.varint()
		fallthrough
	case TypeTimestamp:
		r.varint()
		r.varint()
	case TypeHeader, TypeArray, TypeObject:
		_, r.at, r.err = Contents(b, at, tag)
	}
	return r.at, r.err
}

func noText(_, _ int) (string, error) { return "", nil }
