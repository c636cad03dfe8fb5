package dson

import (
	"encoding/binary"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/dson"
)

// A RawMessage is a whole message: a container with its Tag and length.

var errRaw = fault.Errorf(fault.ErrMalformed, "a RawMessage must be exactly one OBJECT, ARRAY or HEADER")

func rawMembers(raw []byte) ([]byte, layout.Tag, error) {
	tag, start, length, err := layout.Message(raw, 0)
	if err != nil || length != len(raw)-start {
		return nil, 0, errRaw
	}
	return raw[start:], tag, nil
}

// putRaw writes the payload of a RawMessage that is not at the top level, where a
// file header is an OBJECT.
func putRaw(e *plan.Encoder, n int, raw []byte) (int, layout.Tag, error) {
	members, tag, err := rawMembers(raw)
	if tag == layout.TypeHeader {
		tag = layout.TypeObject
	}
	return putLength(e, e.PutBytes(n, members), n), tag, err
}

// putRawHeader writes the members of a RawMessage that is a header field.
func putRawHeader(e *plan.Encoder, n int, raw []byte) (int, error) {
	members, tag, err := rawMembers(raw)
	if tag == layout.TypeArray {
		return 0, fault.Errorf(fault.ErrMismatch, "a RawMessage that is a header field cannot be an ARRAY")
	}
	return e.PutBytes(n, members), err
}

// readRaw makes a RawMessage of the members of a container.
func readRaw(d *plan.Decoder, b []byte, at int, tag layout.Tag, raw *[]byte) (err error) {
	if tag == layout.TypeHeader {
		tag = layout.TypeObject
	} else if d.ZeroCopy && !d.Stream && tagAt(b, at-prefixSize) == tag { // No key lies between the Tag and the length.
		*raw = b[at-prefixSize : len(b) : len(b)]
		return nil
	}
	members := b[at:]
	if err := d.Charge(prefixSize+len(members), 1); err != nil {
		return err
	}
	copied := append(make([]byte, 0, prefixSize+len(members)), byte(tag))
	*raw = append(binary.LittleEndian.AppendUint32(copied, uint32(len(members))), members...)
	return nil
}
