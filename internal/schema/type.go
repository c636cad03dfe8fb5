// Package schema describes a Go type as the formats see it. It is plain data:
// the root package fills it in, and package plan compiles it.
package schema

import "reflect"

// A Kind says how a type is carried.
type Kind uint8

// The kinds. Their order matters to the methods below.
const (
	Bool Kind = iota + 1
	Int8
	Int16
	Int32
	Int64
	Int // It has 64 bits on the wire, whatever its size in memory.
	Uint8
	Uint16
	Uint32
	Uint64
	Uint // It is for uint and uintptr, which have 64 bits on the wire.
	Float32
	Float64
	String
	Bytes     // It is a slice of bytes that have no marshalers.
	ByteArray // It is an array of such bytes.
	Slice
	Array
	Map
	Struct
	Time
	Duration
	Binary  // Type.Methods turn it into bytes.
	Text    // Type.Methods turn it into a string.
	Raw     // It is y3.RawMessage.
	Blob    // It is y3.Blob, in a format that streams it.
	Special // It is one of Syntax.Special.
	Pointer
	Interface
	Converted // Type.Conversion turns it into a Type.Elem.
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

// A Type is one node of a graph that may have cycles. Its Kind need not be that of its Go
// type: under JSONFallback, a slice or map may be a Struct whose one field is that value.
type Type struct {
	Kind Kind
	Go   reflect.Type

	Elem *Type // It is what a slice, array, map or pointer holds, or what a Converted type is carried as.
	Key  *Type // Only a map has one.

	Fields  []Field // They are flattened and in declaration order, but bases come first under Inherit.
	Unknown []Field // These are the y3.Unknown fields, outermost first. They have no Type.
	Options Options // They come from the struct's blank fields.
	Hidden  *Hidden // It is nil unless the struct may hold content that Fields leave out.

	Generated *Generated // It is set only by dropin/proto.

	// These are set only by dropin/json.
	JSON     JSONRule
	Receiver reflect.Type // It is the type that an error of the rule's method names.
	Wrapper  reflect.Type // It is a struct of an AsQuoted field V of this type, and a bool Done.

	Methods     *Methods // Only Binary and Text have them.
	TextMethods *Methods // Any type with MarshalText has them, for use as a map key.
	// Plain is a Binary or Text type as it would go without its methods, if it
	// is a bool, number or string, or a slice or array of those.
	Plain      *Type
	Conversion *Conversion // Only Converted has one.
	Complex    bool        // It says that an Array of two floats stands for a complex number.
}

// A Field is one member of a struct.
type Field struct {
	GoName string
	Name   string // It comes from the format's name option, else the json tag, else GoName.
	Number int    // It comes from the tag or the position, and is -1 if the field has none.
	Level  int    // It is the inheritance depth, under Inherit.
	Type   *Type

	Offset uintptr // It is where the field, or the first of Via, lies in the struct.
	Via    []Hop   // These are the embedded pointers that lead on from there.

	OmitEmpty, OmitZero, Required bool
	Options                       Options // The number is not among them.

	Generated *GeneratedField // It is set in a struct that is Generated.

	// These are set only by dropin/json.
	Embedders string                   // It names the embedded structs that lead to the field, each followed by a dot.
	OmitIf    func(reflect.Value) bool // If it is set, it alone decides whether the field is left out.
}

// A Hop is an embedded pointer on the way to a promoted field.
type Hop struct {
	Elem       reflect.Type
	Offset     uintptr // It is where the field, or the next Hop, lies in Elem.
	Unexported bool    // A decoder must not allocate an unexported pointer.
}

// Methods are the two halves of a marshaler. Both take a *T.
type Methods struct {
	// Marshal may append to scratch, which is empty, or return other memory.
	Marshal   func(v any, scratch []byte) ([]byte, error)
	Appends   bool // It says that Marshal always extends scratch.
	Unmarshal func(v any, data []byte) error
	JSON      bool // It says that the bytes are what encoding/json writes.
	// Standard says that, for bytes that are not empty, the functions do no more than call the
	// methods of package encoding that suit the Kind. A plan may then call those itself.
	Standard bool
	// NeedsAddress says that only *T has the marshaler. Only gob's rules ask.
	NeedsAddress bool
}

// A Conversion carries a T as a U. Both functions take a *T and a *U.
type Conversion struct {
	Carrier  reflect.Type // It is U.
	To, From func(t, u any) error
}

// PlainKind returns the Kind of a type that goes by its Go kind, or 0 if none does.
func PlainKind(k reflect.Kind) Kind { return plainKinds[k] }

var plainKinds = map[reflect.Kind]Kind{
	reflect.Bool: Bool, reflect.String: String,
	reflect.Int8: Int8, reflect.Int16: Int16, reflect.Int32: Int32, reflect.Int64: Int64,
	reflect.Uint8: Uint8, reflect.Uint16: Uint16, reflect.Uint32: Uint32, reflect.Uint64: Uint64,
	reflect.Int: Int, reflect.Uint: Uint, reflect.Uintptr: Uint,
	reflect.Float32: Float32, reflect.Float64: Float64,
	reflect.Slice: Slice, reflect.Array: Array, reflect.Map: Map,
	reflect.Struct: Struct, reflect.Pointer: Pointer, reflect.Interface: Interface,
}
