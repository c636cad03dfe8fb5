package schema

import "reflect"

// Generated describes a struct that protoc-gen-go has written. Elastic gives such a struct
// the rules of protobuf-go in place of its own, and hands what is rare over to protobuf-go.
type Generated struct {
	// Foreign says that the layout is not known, so protobuf-go takes every value.
	Foreign bool
	// HasRequired says that the message has required fields of its own.
	HasRequired bool
	// MapsAreLevels says that a map counts towards the recursion limit, as a message does.
	MapsAreLevels bool

	Unknown uintptr // It is the offset of the []byte that keeps unknown fields.
	// Extensions is the offset of the map of extensions, or 0 if the message can have none.
	Extensions uintptr
}

// GeneratedField is what a field of a Generated struct has besides its Options.
type GeneratedField struct {
	// Foreign says that protobuf-go takes a message in which the field is set. The Go field
	// is a pointer, slice or map, and its Type is not looked at.
	Foreign  bool
	Required bool // The field is a pointer or a []byte, and must not be nil.
	UTF8     bool // Its strings must be valid UTF-8.

	// Oneof is set for a member of a oneof. The place at the field's Offset is then an
	// interface of this type. While the member is set, that holds a Wrapper, which points to
	// a struct with the layout of the field's Type.
	Oneof, Wrapper reflect.Type
	OneofIndex     int // Oneofs are written in this order, after the other fields.
}
