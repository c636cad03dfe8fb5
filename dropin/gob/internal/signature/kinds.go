package signature

import (
	"encoding"
	"encoding/gob"
	"reflect"
	"slices"
	"time"
)

// A Side is one end of a stream. Gob looks for marshalers when it sends and for unmarshalers
// when it receives, so a type that has only half of a pair differs between the two.
type Side struct{ gob, binary reflect.Type }

// The two sides.
var (
	Sending   = Side{reflect.TypeFor[gob.GobEncoder](), reflect.TypeFor[encoding.BinaryMarshaler]()}
	Receiving = Side{reflect.TypeFor[gob.GobDecoder](), reflect.TypeFor[encoding.BinaryUnmarshaler]()}
)

var plainKinds = map[reflect.Kind]Kind{
	reflect.Bool: Bool, reflect.String: String,
	reflect.Int: Int, reflect.Int8: Int, reflect.Int16: Int, reflect.Int32: Int, reflect.Int64: Int,
	reflect.Uint: Uint, reflect.Uint8: Uint, reflect.Uint16: Uint, reflect.Uint32: Uint, reflect.Uint64: Uint, reflect.Uintptr: Uint,
	reflect.Float32: Float32, reflect.Float64: Float64, reflect.Complex64: Complex64, reflect.Complex128: Complex128,
	reflect.Slice: Slice, reflect.Array: Array, reflect.Map: Map, reflect.Struct: Struct, reflect.Interface: Interface,
}

// KindOf returns the type behind t's pointers, and its Kind. The Kind is 0 if gob refuses
// the type, or treats it in a way that is best left to gob.
func (s Side) KindOf(t reflect.Type) (_ Kind, base reflect.Type) {
	base, viaNamed := baseOf(t)
	kind := plainKinds[base.Kind()]
	switch pointer := reflect.PointerTo(base); {
	case kind == Interface && (base.Implements(s.gob) || base.Implements(s.binary)):
		return 0, base // Gob calls the method, and does not send the type.
	case base == reflect.TypeFor[time.Time]():
		kind = Time
	case pointer.Implements(s.gob):
		kind = GobEncoder
	case pointer.Implements(s.binary):
		kind = BinaryMarshaler
	case kind == Slice && base.Elem().Kind() == reflect.Uint8:
		return Bytes, base
	case kind == Array && base.Elem().Kind() == reflect.Uint8:
		if elem, _ := s.KindOf(base.Elem()); elem == Uint {
			return ByteArray, base
		}
		return Array, base
	default:
		return kind, base
	}
	if viaNamed {
		return 0, base // A named pointer type hides some of the methods.
	}
	return kind, base
}

// baseOf follows pointers, and reports whether one of them has a name. It returns a pointer
// only for the likes of `type P *P`.
func baseOf(t reflect.Type) (_ reflect.Type, viaNamed bool) {
	var named []reflect.Type
	for t.Kind() == reflect.Pointer && !slices.Contains(named, t) {
		if t.Name() != "" {
			named = append(named, t)
		}
		t = t.Elem()
	}
	return t, named != nil
}

// NeedsAddress reports whether the marshaler of t, which has the given Kind, is a method of *t only.
func NeedsAddress(t reflect.Type, kind Kind) bool {
	return kind == GobEncoder && !t.Implements(Sending.gob) || kind == BinaryMarshaler && !t.Implements(Sending.binary)
}

// Fields returns the fields that gob sends of the struct t. An embedded struct is one of
// them, under the name of its type.
func Fields(t reflect.Type) (fields []reflect.StructField) {
	for f := range t.Fields() {
		if base, _ := baseOf(f.Type); f.IsExported() && base.Kind() != reflect.Chan && base.Kind() != reflect.Func {
			fields = append(fields, f)
		}
	}
	return fields
}
