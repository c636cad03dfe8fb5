package plan

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// A Type is a schema type made ready to run: a plan. It is immutable once
// [Compile] has returned it.
type Type struct {
	Kind  schema.Kind
	Shape Shape
	Size  uintptr
	Len   int // of an array

	Elem, Key, Plain *Type // as in schema.Type

	Fields   []Field
	Required int // how many of Fields are required

	// Compiled is the format's own table for this type.
	Compiled any

	Go     reflect.Type
	Schema *schema.Type
	Memory *reflectx.Type

	direct       directMethods
	goKind       reflect.Kind
	guessSlot    uint8 // in Decoder.guesses
	isAny        bool
	callsMethods bool // on a part of the value itself, rather than behind a pointer
	unknown      []Field
	hidden       []hiddenField
	hiddenMemory *hiddenMemory
	allocator    *allocator
	maps         *mapAccess
}

// Innermost follows Elem for as long as through accepts the type, as a tag option
// does on its way to the type that it applies to. On a type that is its own
// element, it stops when it comes round.
func (t *Type) Innermost(through func(*Type) bool) *Type {
	// A second walker at half the speed meets the first exactly if there is a loop.
	for slow, steps := t, 0; t.Elem != nil && through(t); steps++ {
		if t = t.Elem; steps%2 == 1 {
			slow = slow.Elem
		}
		if t == slow {
			break
		}
	}
	return t
}

// Direct returns the type behind t's pointers and conversions. It returns a
// Pointer only for the likes of `type P *P`.
func (t *Type) Direct() *Type {
	return t.Innermost(func(t *Type) bool { return t.Kind.IsIndirect() })
}

// Elements returns the first element and the length of the slice or array at p.
func (t *Type) Elements(p unsafe.Pointer) (first unsafe.Pointer, n int) {
	if t.Kind == schema.Array || t.Kind == schema.ByteArray {
		return p, t.Len
	}
	s := *(*reflectx.Slice)(p)
	return s.Data(), len(s)
}

// At returns the address of value i in a row of t's that starts at first. The
// row must have more than i values.
func (t *Type) At(first unsafe.Pointer, i int) unsafe.Pointer {
	return unsafe.Add(first, uintptr(i)*t.Size)
}

// Nilable reports whether t is a slice, map, pointer, interface or Blob.
func (t *Type) Nilable() bool {
	const nilable = 1<<schema.Bytes | 1<<schema.Slice | 1<<schema.Map | 1<<schema.Raw |
		1<<schema.Blob | 1<<schema.Pointer | 1<<schema.Interface
	return uint32(nilable)>>t.Kind&1 != 0
}

// IsNil reports whether t is Nilable and the value at p is nil.
func (t *Type) IsNil(p unsafe.Pointer) bool {
	if t.Kind == schema.Blob {
		return (*Blob)(p).R == nil
	}
	// Each of the others starts with a word that is nil exactly when it is.
	return t.Nilable() && *(*unsafe.Pointer)(p) == nil
}

// Clear sets the value at p to its zero value.
func (t *Type) Clear(p unsafe.Pointer) { t.Memory.Clear(p, 1) }

// CheckKey refuses a map type whose keys are pointers or interfaces, which a
// format that does not describe itself could not give back.
func (t *Type) CheckKey() error {
	if k := t.Key.Kind; k == schema.Pointer || k == schema.Interface {
		return fault.Errorf(fault.ErrUnsupported, "%v cannot be a map key; use a value type", t.Key.Go)
	}
	return nil
}

// CompiledOf returns t.Compiled, which it first sets to a new L if there is none. So
// one table can point to another that Format.Compile has yet to fill. Only
// Compile may cause it to write.
func CompiledOf[L any](t *Type) *L {
	layout, ok := t.Compiled.(*L)
	if !ok {
		layout = new(L)
		t.Compiled = layout
	}
	return layout
}

// Struct returns the struct type that t is or directly points to, or nil.
func (t *Type) Struct() *Type {
	if t.Kind == schema.Pointer {
		t = t.Elem
	}
	if t.Kind != schema.Struct {
		return nil
	}
	return t
}
