package gob

import (
	"encoding"
	"reflect"
	"sync"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
	"github.com/y3/y3/internal/schema"
)

// A describer turns Go types into plans by gob's rules, for one side of a stream.
type describer struct {
	side signature.Side

	mu       sync.Mutex
	seen     map[reflect.Type]*schema.Type // A type is added before it is finished, which ends recursion.
	failed   bool
	compiler *plan.Compiler
}

func newDescriber(side signature.Side) *describer {
	return &describer{side: side, seen: map[reflect.Type]*schema.Type{}, compiler: plan.NewCompiler(dson.Gob)}
}

var sending, receiving = newDescriber(signature.Sending), newDescriber(signature.Receiving)

// planOf returns the plan for t, or nil if t is left to encoding/gob.
func (d *describer) planOf(t reflect.Type) *plan.Argument {
	d.mu.Lock()
	defer d.mu.Unlock()
	described := d.describe(t)
	if d.failed {
		// Any type that was seen may lead to the one that failed.
		d.seen, d.failed = map[reflect.Type]*schema.Type{}, false
		return nil
	}
	compiled, err := d.compiler.Compile(described)
	if err != nil {
		return nil
	}
	return new(plan.ArgumentFor(compiled, nil))
}

func (d *describer) describe(t reflect.Type) *schema.Type {
	if described := d.seen[t]; described != nil {
		return described
	}
	described := &schema.Type{Go: t}
	d.seen[t] = described
	switch kind, _ := d.side.KindOf(t); {
	case kind == 0:
		d.failed = true
	case t.Kind() == reflect.Pointer:
		described.Kind, described.Elem = schema.Pointer, d.describe(t.Elem())
	default:
		d.describeAs(kind, described)
	}
	return described
}

func (d *describer) describeAs(kind signature.Kind, described *schema.Type) {
	switch t := described.Go; kind {
	case signature.Bytes, signature.Time, signature.Interface:
		described.Kind = schema.Special
	case signature.GobEncoder, signature.BinaryMarshaler:
		described.Kind, described.Methods = schema.Binary, methodsOf(t, kind)
	case signature.Complex64:
		d.describeComplex(described, reflect.TypeFor[[2]float32]())
	case signature.Complex128:
		d.describeComplex(described, reflect.TypeFor[[2]float64]())
	case signature.Slice:
		described.Kind, described.Elem = schema.Slice, d.describe(t.Elem())
	case signature.Array:
		described.Kind, described.Elem = schema.Array, d.describe(t.Elem())
	case signature.ByteArray:
		described.Kind, described.Elem = schema.ByteArray, d.describe(t.Elem())
	case signature.Map:
		described.Kind, described.Key, described.Elem = schema.Map, d.describe(t.Key()), d.describe(t.Elem())
		d.refuseToSend(needsAddress(t.Key()) || needsAddress(t.Elem()))
	case signature.Struct:
		described.Kind = schema.Struct
		for _, f := range signature.Fields(t) {
			described.Fields = append(described.Fields,
				schema.Field{GoName: f.Name, Name: f.Name, Number: -1, Type: d.describe(f.Type), Offset: f.Offset})
		}
		d.refuseToSend(described.Fields == nil && t.NumField() > 0)
	default:
		described.Kind = schema.PlainKind(t.Kind())
	}
}

// describeComplex describes a complex number as the array that has its layout.
func (d *describer) describeComplex(described *schema.Type, parts reflect.Type) {
	*described = schema.Type{Kind: schema.Array, Go: parts, Elem: d.describe(parts.Elem()), Complex: true}
}

func (d *describer) refuseToSend(refuse bool) {
	d.failed = d.failed || refuse && d.side == signature.Sending
}

// needsAddress reports whether a t holds, not behind a pointer, a value whose marshaler has a
// pointer receiver. Gob refuses that in a map, in an interface, and when it is passed by copy.
func needsAddress(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		return false
	}
	kind, _ := signature.Sending.KindOf(t)
	if kind == signature.Struct {
		for _, f := range signature.Fields(t) {
			if needsAddress(f.Type) {
				return true
			}
		}
	}
	return signature.NeedsAddress(t, kind) || kind == signature.Array && needsAddress(t.Elem())
}

// methodsOf returns the marshalers of t. A plan for one side calls only one of the two.
func methodsOf(t reflect.Type, kind signature.Kind) *schema.Methods {
	m := &schema.Methods{NeedsAddress: signature.NeedsAddress(t, kind)}
	if kind == signature.GobEncoder {
		m.Marshal = func(v any, _ []byte) ([]byte, error) {
			b, err := v.(GobEncoder).GobEncode()
			return b, final(err)
		}
		m.Unmarshal = func(v any, b []byte) error { return final(v.(GobDecoder).GobDecode(b)) }
		return m
	}
	m.Marshal = func(v any, _ []byte) ([]byte, error) {
		b, err := v.(encoding.BinaryMarshaler).MarshalBinary()
		return b, final(err)
	}
	m.Unmarshal = func(v any, b []byte) error { return final(v.(encoding.BinaryUnmarshaler).UnmarshalBinary(b)) }
	return m
}
