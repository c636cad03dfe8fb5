// Package tier is the byte layout of TIER, in both of its dialects.
//
// A TIER value is a description, a tree of tags, followed by the data that it
// describes. A [Type] is a description as bytes, and a [Description] is one that
// has been parsed. A [Reader] walks data along a Description, and a [Writer] packs
// bit fields.
//
// To marshal Go values, only [Type] and [Quad] are of use from this package.
package tier

import (
	"fmt"
	"strings"

	"github.com/y3/y3/wire"
)

// A Dialect is one of the two ways to speak TIER. No reader can tell them apart.
type Dialect uint8

// The dialects.
const (
	// Spec is the original specification.
	Spec Dialect = iota
	// Lua is what the Lua implementation speaks.
	Lua
)

// FirstSelector returns the selector of a UNION's first alternative.
func (d Dialect) FirstSelector() uint64 { return uint64(d) }

// Terminators returns how many zero units end a STRING or WSTRING. Its count
// includes them.
func (d Dialect) Terminators() int { return int(d) }

// SignBit returns the bit of a SIGN.
func (d Dialect) SignBit(negative bool) uint64 {
	if negative == (d == Lua) {
		return 1
	}
	return 0
}

// padding returns how many bytes ALIGN n inserts at a position.
func (d Dialect) padding(position int64, n uint64) int {
	switch step := int64(n); {
	case step == 0:
		return 0
	case d == Lua:
		return int((position+step-1)&^(step-1) - position)
	default:
		return int((step - position%step) % step)
	}
}

// A Tag starts a description.
type Tag uint8

// The tags, with the numbers that they have on the wire.
const (
	Void Tag = iota
	Null
	Varint
	VarintZZ
	Char
	WChar
	TypeTag // TYPE
	typeRef
	Dynamic
	Uint
	Sint
	Array
	Tuple
	Union
	List
	Set
	Map
	Align
	Object
	Embedded
	Semantic
	Flag
	Sign
	align1
	align2
	align4
	align8
	Boolean
	Uint8
	Uint16
	Uint32
	Uint64
	Sint8
	Sint16
	Sint32
	Sint64
	Half
	Float
	Double
	QuadTag // QUAD
	Stream
	String
	WString

	// Extension stands for every tag from 128 up.
	Extension Tag = 128
)

// The largest operands that a description may have.
const (
	MaxCountWidth = 64
	MaxAlignment  = 65536
)

var tagNames = strings.Fields(`VOID NULL VARINT VARINTZZ CHAR WCHAR TYPE TYPEREF DYNAMIC UINT SINT ARRAY TUPLE
	UNION LIST SET MAP ALIGN OBJECT EMBEDDED SEMANTIC FLAG SIGN ALIGN1 ALIGN2 ALIGN4 ALIGN8 BOOLEAN
	UINT8 UINT16 UINT32 UINT64 SINT8 SINT16 SINT32 SINT64 HALF FLOAT DOUBLE QUAD STREAM STRING WSTRING`)

// String returns the name of the tag in the specification.
func (t Tag) String() string {
	if int(t) < len(tagNames) {
		return tagNames[t]
	}
	return "EXTENSION"
}

var tagSizes = [256]uint8{
	Char: 1, WChar: 2, Boolean: 1, Uint8: 1, Uint16: 2, Uint32: 4, Uint64: 8,
	Sint8: 1, Sint16: 2, Sint32: 4, Sint64: 8, Half: 2, Float: 4, Double: 8, QuadTag: 16,
}

// Size returns how many whole bytes the data of the tag always takes, or 0 if it
// has no such size.
func (t Tag) Size() int { return int(tagSizes[t]) }

// isContainer reports whether the data of the tag has members, elements or entries.
func (t Tag) isContainer() bool { return t == Array || t == Tuple || t == List || t == Set || t == Map }

// bare reports whether the tag is a whole description.
func (t Tag) bare() bool {
	return t <= TypeTag || t == Dynamic || t == Flag || t == Sign || Boolean <= t && t <= WString
}

// A Type is one description, spelled as in the [Spec] dialect, with no size or
// length in it. As a Go value it is carried as TYPE.
type Type []byte

// String spells the description with the names of its tags, such as
// `TUPLE 2 VARINT LIST 0 STRING`.
func (t Type) String() string {
	var words []string
	for r := (Reader{Place: Place{In: t}}); r.Pos < len(t); {
		h, err := r.operands()
		if err != nil {
			return strings.Join(append(words, "(malformed)"), " ")
		}
		words = append(words, h.tag.String())
		if h.tag.hasNumber() || h.tag == Extension {
			words = append(words, fmt.Sprint(h.n))
		}
		switch h.tag {
		case Tuple, Union:
			words = append(words, fmt.Sprint(h.parts))
		case Semantic:
			words = append(words, fmt.Sprintf("%q", []byte(t[r.Pos-int(h.n):r.Pos])))
		}
	}
	return strings.Join(words, " ")
}

func malformed(format string, args ...any) error {
	return fmt.Errorf("%w: %s", wire.ErrMalformed, fmt.Sprintf(format, args...))
}
