package translate

import (
	"encoding/binary"
	"math/bits"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/wire"
)

// predefinedIDs are the numbers that the documentation of encoding/gob gives its own types.
var predefinedIDs = map[signature.Kind]int64{
	signature.Bool: 1, signature.Int: 2, signature.Uint: 3, signature.Float32: 4, signature.Float64: 4,
	signature.Bytes: 5, signature.String: 6, signature.Complex64: 7, signature.Complex128: 7, signature.Interface: 8,
}

// firstID is far from the numbers of the program's own types, whose names gob would
// otherwise put in its errors.
const firstID = 1 << 20

// definitions say, for each other Kind, which field of gob's type definition describes
// it, counted from 1, and what errors call it.
var definitions = map[signature.Kind]struct {
	field byte
	name  string
}{
	signature.Array: {1, "array"}, signature.ByteArray: {1, "array"}, signature.Slice: {2, "slice"},
	signature.Struct: {3, "struct"}, signature.Map: {4, "map"},
	signature.GobEncoder: {5, "GobEncoder"}, signature.Time: {5, "Time"}, signature.BinaryMarshaler: {6, "BinaryMarshaler"},
}

// A struct is sent as its fields, each after its distance from the one before, and then a 0.
const (
	nextField = 1
	endStruct = 0
)

// idOf returns the number of a type, and defines it on the stream if it is new.
func (t *Translator) idOf(typ *signature.Type) int64 {
	if id := predefinedIDs[typ.Kind] | t.ids[typ]; id != 0 {
		return id
	}
	id, definition := int64(firstID+len(t.ids)), definitions[typ.Kind]
	t.ids[typ] = id
	b := append(appendInt(nil, -id), definition.field, nextField)
	b = append(appendNameAndID(b, definition.name, id), endStruct)
	for _, part := range []*signature.Type{typ.Key, typ.Elem} {
		if part != nil {
			b = appendInt(append(b, nextField), t.idOf(part))
		}
	}
	if typ.Len > 0 {
		b = appendInt(append(b, nextField), int64(typ.Len))
	}
	if len(typ.Fields) > 0 {
		b = appendUint(append(b, nextField), uint64(len(typ.Fields)))
		for _, f := range typ.Fields {
			b = append(appendNameAndID(b, f.Name, t.idOf(f.Type)), endStruct)
		}
	}
	t.send(append(b, endStruct, endStruct))
	return id
}

func appendNameAndID(b []byte, name string, id int64) []byte {
	return appendInt(append(appendBytes(append(b, nextField), name), nextField), id)
}

// send adds one message to the stream.
func (t *Translator) send(message []byte) {
	t.stream.Write(appendUint(t.stream.AvailableBuffer(), uint64(len(message))))
	t.stream.Write(message)
}

// appendUint appends a small number as one byte, and others as their negated size and
// their big-endian bytes.
func appendUint(b []byte, v uint64) []byte {
	if v < 0x80 {
		return append(b, byte(v))
	}
	var all [8]byte
	binary.BigEndian.PutUint64(all[:], v)
	size := (bits.Len64(v) + 7) / 8
	return append(append(b, byte(-size)), all[8-size:]...)
}

func appendInt(b []byte, v int64) []byte { return appendUint(b, wire.Zigzag(v)) }

func appendBytes[S string | []byte](b []byte, s S) []byte {
	return append(appendUint(b, uint64(len(s))), s...)
}

// cutUint undoes appendUint, on bytes that encoding/gob has just written.
func cutUint(b []byte) (v uint64, rest []byte) {
	if b[0] < 0x80 {
		return uint64(b[0]), b[1:]
	}
	end := 1 + int(-b[0])
	for _, next := range b[1:end] {
		v = v<<8 | uint64(next)
	}
	return v, b[end:]
}

// NameIn returns the registered name in the first message that encoding/gob has written
// for an interface that is not nil.
func NameIn(message []byte) string {
	const before = 3 // They are the message's size, its type and a 0.
	for range before {
		_, message = cutUint(message)
	}
	size, rest := cutUint(message)
	return string(rest[:size])
}
