package gob

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/fault"
	layout "github.com/y3/y3/wire/dson"
)

// The HEADER of a message describes its value under valueKey, and each registered type
// within that under classPrefix and the type's name.
const (
	valueKey    = "gob"
	classPrefix = "gob:"

	fingerprintTag = layout.TypeInt64 | layout.Fixed

	prefixSize = 5 // It covers the Tag and the byte count of a message.
)

// repeatedStart is the HEADER that most messages of a stream have, up to its fingerprint.
var repeatedStart = string(layout.AppendStr(
	[]byte{byte(layout.TypeHeader), byte(2 + len(valueKey) + fingerprintSize), 0, byte(fingerprintTag)}, valueKey))

// boxed are the descriptions of the values whose Tag gives their type. The HEADER of such a
// message is empty, so it has the bytes that DsonDoc writes for the value.
var boxed = map[layout.Tag]*description{
	layout.TypeBool: ofKind(signature.Bool), layout.TypeString: ofKind(signature.String), layout.TypeBinary: ofKind(signature.Bytes),
	layout.TypeFloat: ofKind(signature.Float32), layout.TypeDouble: ofKind(signature.Float64),
	layout.TypeInt32: ofKind(signature.Int), layout.TypeInt32 | layout.Uint: ofKind(signature.Uint),
	layout.TypeInt64: ofKind(signature.Int), layout.TypeInt64 | layout.Uint: ofKind(signature.Uint),
}

func ofKind(kind signature.Kind) *description { return describedBy([]byte{byte(kind)}) }

func (d *description) isBoxed() bool {
	switch signature.Kind(d.text[0]) {
	case signature.Bool, signature.String, signature.Bytes, signature.Float32, signature.Float64, signature.Int, signature.Uint:
		return true
	}
	return false
}

// appendHeader appends the HEADER of a message, for a stream that has carried the given descriptions.
func appendHeader(dst []byte, carried *history, value *description, classes []*sentClass) ([]byte, error) {
	dst = append(dst, byte(layout.TypeHeader), 0, 0)
	start := len(dst)
	if !value.isBoxed() {
		dst = appendDescription(dst, carried, valueKey, value)
	}
	for _, class := range classes {
		dst = appendDescription(dst, carried, class.key, class.description)
	}
	if len(dst)-start > layout.MaxHeader {
		return nil, errRare
	}
	binary.LittleEndian.PutUint16(dst[start-2:], uint16(len(dst)-start))
	return dst, nil
}

func appendDescription(dst []byte, carried *history, key string, d *description) []byte {
	if carried.has(d) {
		return binary.LittleEndian.AppendUint64(layout.AppendStr(append(dst, byte(fingerprintTag)), key), d.fingerprint)
	}
	return layout.AppendStr(layout.AppendStr(append(dst, byte(layout.TypeString)), key), d.text)
}

// A header is what a message says of its types.
type header struct {
	value   *description // It is nil for a message that DsonDoc wrote.
	classes []namedDescription
	tag     layout.Tag // This is the Tag of the message.
	members []byte     // They follow the HEADER.

	// unknown is the fingerprint of the value's description, if the stream has not carried that.
	unknown *uint64
}

type namedDescription struct {
	name        []byte
	description *description
	class       *receivedClass // It is set once a plan is known to read the type.
}

var errUnknownType = fault.Errorf(fault.ErrMalformed,
	"the value's type was described earlier in its stream; read a stream from its start, with one Decoder")

// parse reads the HEADER of a message, and adds its descriptions to those that the stream has carried.
func (h *header) parse(message []byte, carried *history) error {
	*h = header{classes: h.classes[:0], tag: layout.Tag(message[0]), members: message[prefixSize:]}
	if len(h.members) == 0 || layout.Tag(h.members[0]) != layout.TypeHeader {
		return nil
	}
	if len(h.members) >= len(repeatedStart)+fingerprintSize && string(h.members[:len(repeatedStart)]) == repeatedStart {
		rest := h.members[len(repeatedStart):]
		if h.value = carried.find(binary.LittleEndian.Uint64(rest)); h.value != nil {
			h.members = rest[fingerprintSize:]
			return nil
		}
	}
	at, end, err := layout.Contents(h.members, 1, layout.TypeHeader)
	if err != nil {
		return fault.InContainer(err, prefixSize)
	}
	b := h.members[:end]
	if h.members = h.members[end:]; at == end && len(h.members) > 0 {
		h.value = boxedBy(layout.Tag(h.members[0]))
	}
	for at < end {
		m, err := layout.Next(b, at, layout.NameKeys)
		if err != nil {
			return fault.InContainer(err, prefixSize+at)
		}
		h.add(m.Name, m.Tag, b[m.Payload:m.End], carried)
		at = m.End
	}
	if len(h.classes) > 1 {
		slices.SortFunc(h.classes, func(a, b namedDescription) int { return bytes.Compare(a.name, b.name) })
	}
	return nil
}

func boxedBy(tag layout.Tag) *description {
	if d := boxed[tag]; d != nil {
		return d
	}
	return boxed[tag.Type()]
}

// add takes one member of the HEADER, whose bounds have been checked. It ignores those of other writers.
func (h *header) add(key []byte, tag layout.Tag, payload []byte, carried *history) {
	name, isClass := bytes.CutPrefix(key, []byte(classPrefix))
	var d *description
	switch {
	case !isClass && string(key) != valueKey:
		return
	case tag == layout.TypeString:
		start, _, _ := layout.Str(payload, 0)
		d = describedBy(payload[start:])
		carried.add(d)
	case tag == fingerprintTag:
		fingerprint := binary.LittleEndian.Uint64(payload)
		if d = carried.find(fingerprint); d == nil && !isClass {
			h.unknown = new(fingerprint)
		}
	}
	if !isClass {
		h.value = d
	} else if d != nil {
		h.classes = append(h.classes, namedDescription{name: name, description: d})
	}
}

// find returns what the message says of a registered type, or nil.
func (h *header) find(name []byte) *namedDescription {
	i, found := slices.BinarySearchFunc(h.classes, name, func(c namedDescription, name []byte) int { return bytes.Compare(c.name, name) })
	if !found {
		return nil
	}
	return &h.classes[i]
}

// forget lets go of the message.
func (h *header) forget() {
	clear(h.classes)
	h.members = nil
}
