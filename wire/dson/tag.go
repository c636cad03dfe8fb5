// Package dson has the byte layout of Dson 2.2, and the Go types for the values
// that only Dson has. It is enough to write, read or skip a message by hand.
//
// A message is one container. Its members are each a [Tag], a key if the
// container is an OBJECT or a HEADER, and a payload. [Next] walks them.
//
// The functions that read take the input and an index, and return the index of
// what follows, so every position is an offset into the input. To read the members
// of a container, pass the input up to the container's end. A function that takes a
// Tag expects a valid Tag of the type that it reads.
//
// The Put functions write at the end of a [wire.Window].
package dson

import (
	"fmt"

	"github.com/y3/y3/wire"
)

// A Tag is a member's type byte: one of the Type constants, plus three low bits
// whose meaning depends on the type.
type Tag byte

// The types.
const (
	TypeInt32     Tag = 1 << 3 // plus a wire type
	TypeInt64     Tag = 2 << 3 // plus a wire type
	TypeFloat     Tag = 3 << 3 // plus the number of low bytes dropped, up to 2
	TypeDouble    Tag = 4 << 3 // plus the number of low bytes dropped, up to 6
	TypeBool      Tag = 5 << 3 // plus 1 if true
	TypeString    Tag = 6 << 3
	TypeNull      Tag = 7 << 3
	TypeBinary    Tag = 8 << 3
	TypeExtInt32  Tag = 9 << 3  // plus a wire type
	TypeExtInt64  Tag = 10 << 3 // plus a wire type
	TypePtr       Tag = 11 << 3 // plus a flag for each part that follows the id
	TypeLitePtr   Tag = 12 << 3 // plus a flag for each part that follows the id
	TypeDateTime  Tag = 13 << 3 // plus a flag for each part that counts
	TypeTimestamp Tag = 14 << 3
	TypeHeader    Tag = 29 << 3
	TypeArray     Tag = 30 << 3
	TypeObject    Tag = 31 << 3
)

// The wire types of an integer, as in TypeInt32|Sint.
const (
	Varint Tag = iota // a varint of the value, sign-extended to 64 bits
	Uint              // a varint of the value's own 32 or 64 bits
	Sint              // a zigzag varint
	Fixed             // 4 or 8 bytes
)

// types gives the name of each type, and how many values its low bits can take.
var types = [32]struct {
	name     string
	variants Tag
}{
	1: {"INT32", 4}, 2: {"INT64", 4}, 3: {"FLOAT", 3}, 4: {"DOUBLE", 7}, 5: {"BOOL", 2},
	6: {"STRING", 1}, 7: {"NULL", 1}, 8: {"BINARY", 1}, 9: {"EXT_INT32", 4}, 10: {"EXT_INT64", 4},
	11: {"PTR", 8}, 12: {"LPTR", 8}, 13: {"DATETIME", 8}, 14: {"TIMESTAMP", 1},
	29: {"HEADER", 1}, 30: {"ARRAY", 1}, 31: {"OBJECT", 1},
}

// Type returns t without its low bits.
func (t Tag) Type() Tag { return t &^ 7 }

// Low returns the low bits of t.
func (t Tag) Low() Tag { return t & 7 }

// IsContainer reports whether t is a HEADER, an ARRAY or an OBJECT.
func (t Tag) IsContainer() bool { return t >= TypeHeader && t.Low() == 0 }

// Check returns an error unless t is a type byte of Dson 2.2, or that of an Ext type.
func (t Tag) Check() error {
	if t.Low() < types[t>>3].variants {
		return nil
	}
	return tagError(t)
}

type tagError Tag

func (e tagError) Error() string {
	return fmt.Sprintf("%v: %#02x is no type byte of Dson 2.2", wire.ErrMalformed, byte(e))
}

func (tagError) Unwrap() error { return wire.ErrMalformed }

// String returns the name of t's type, such as "INT32".
func (t Tag) String() string {
	if t.Check() != nil {
		return fmt.Sprintf("Tag(%#02x)", byte(t))
	}
	return types[t>>3].name
}

func malformed(what string) error { return fmt.Errorf("%w: %s", wire.ErrMalformed, what) }
