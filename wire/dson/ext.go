package dson

import "github.com/y3/y3/wire"

// An ExtInt32 is an EXT_INT32: an optional number with a subtype. Only release 1.x
// has it; a Dson 2.2 peer can neither read nor skip one.
type ExtInt32 struct {
	Type     uint32
	Value    int32 // ignored unless HasValue
	HasValue bool
}

// An ExtInt64 is an EXT_INT64: an [ExtInt32] with a wider value.
type ExtInt64 struct {
	Type     uint32
	Value    int64 // ignored unless HasValue
	HasValue bool
}

// valueTag returns the Tag by which the value of an Ext type is spelled.
func valueTag(ext Tag) Tag { return ext - (TypeExtInt32 - TypeInt32) }

// AppendExt appends the payload of an EXT_INT32 or EXT_INT64, in the wire type that
// tag has.
func AppendExt(b []byte, tag Tag, x ExtInt64) []byte {
	b = wire.AppendVarint(b, uint64(x.Type))
	if !x.HasValue {
		return append(b, 0)
	}
	var w wire.Window
	size := PutInt(&w, valueTag(tag), x.Value)
	return append(append(b, 1), w[len(w)-size:]...)
}

// ReadExt reads the payload of an EXT_INT32 or EXT_INT64 at b[at:].
func ReadExt(b []byte, at int, tag Tag) (x ExtInt64, next int, err error) {
	r := reader{b: b, at: at}
	if x.Type, x.HasValue = r.varint32(), r.hasValue(); x.HasValue && r.err == nil {
		x.Value, r.at, r.err = Int(b, r.at, valueTag(tag))
	}
	return x, r.at, r.err
}
