// Package schema describes a Go type as the formats see it. It is plain data:
// the root package fills it in, and package plan compiles it.
package schema

import "reflect"

// A Kind says which way a type goes.
type Kind uint8

// The kinds. Their order matters to the methods below.
const (
	Bool Kind = iota + 1
	Int8
	Int16
	Int32
	Int64
	Int // 64 bits on the wire, whatever its size in memory
	Uint8
	Uint16
	Uint32
	Uint64
	Uint // uint and uintptr; 64 bits on the wire
	Float32
	Float64
	String
	Bytes     // a slice of plain bytes
	ByteArray // an array of plain bytes
	Slice
	Array
	Map
	Struct
	Time
	Duration
	Binary  // carried as bytes by Type.Methods
	Text    // carried as a string by Type.Methods
	Raw     // y3.RawMessage
	Blob    // y3.Blob, in a format that streams it
	Special // one of Syntax.Special
	Pointer
	Interface
	Converted // carried as Type.Elem by Type.Conversion
)

// IsSigned reports whether k is a signed integer kind. Duration is not.
func (k Kind) IsSigned() bool { return Int8 <= k && k <= Int }

// IsUnsigned reports whether k is an unsigned integer kind.
func (k Kind) IsUnsigned() bool { return Uint8 <= k && k <= Uint }

// IsInteger reports whether k is a signed or unsigned integer kind.
func (k Kind) IsInteger() bool { return Int8 <= k && k <= Uint }

// IsFloat reports whether k is Float32 or Float64.
func (k Kind) IsFloat() bool { return k == Float32 || k == Float64 }

// IsNumber reports whether k is an integer or float kind.
func (k Kind) IsNumber() bool { return Int8 <= k && k <= Float64 }

// IsIndirect reports whether a value of kind k only leads to another value.
func (k Kind) IsIndirect() bool { return k >= Pointer }

// A Type is one node of a graph that may have cycles.
type Type struct {
	Kind Kind
	Go   reflect.Type

	Elem *Type // of a slice, array, map or pointer; what a Converted type is carried as
	Key  *Type // of a map

	Fields  []Field // of a struct, flattened, in declaration order; bases first under Inherit
	Unknown []Field // its y3.Unknown fields, outermost first; they have no Type
	Options Options // from its blank fields
	Hidden  *Hidden // nil unless it may hold content that Fields leave out

	Methods     *Methods // of Binary and Text
	TextMethods *Methods // of any type with MarshalText, even if it goes another way: for map keys
	// Plain is a Binary or Text type as it would go without its methods, if it
	// is a bool, number or string, or a slice or array of those.
	Plain      *Type
	Conversion *Conversion // of Converted
}

// A Field is one member of a struct.
type Field struct {
	GoName string
	Name   string // from the format's name option, else the json tag, else GoName
	Number int    // from the tag or by position; -1 if it has none
	Level  int    // the inheritance depth, under Inherit
	Type   *Type

	Offset uintptr // in the struct: of the field, or of the first of Via
	Via    []Hop   // the embedded pointers that lead on from there

	OmitEmpty, OmitZero, Required bool
	Options                       Options // all but the number
}

// A Hop is an embedded pointer on the way to a promoted field.
type Hop struct {
	Elem       reflect.Type
	Offset     uintptr // in Elem: of the field, or of the next Hop
	Unexported bool    // so a decoder must not allocate it
}

// Methods are the two halves of a marshaler. Both take a *T.
type Methods struct {
	// Marshal may append to scratch, which is empty, or return other memory.
	Marshal   func(v any, scratch []byte) ([]byte, error)
	Appends   bool // whether Marshal always extends scratch
	Unmarshal func(v any, data []byte) error
	JSON      bool // whether the bytes are what encoding/json writes
}

// A Conversion carries a T as a U. Both functions take a *T and a *U.
type Conversion struct {
	Carrier  reflect.Type // U
	To, From func(t, u any) error
}
