package plan

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// Follow takes one step from the pointer, interface or converted value at p. For
// nil it returns a nil address. A conversion runs the user's function or drains a
// Blob, so no value may be followed twice.
func (e *Encoder) Follow(t *Type, p unsafe.Pointer) (*Type, unsafe.Pointer, error) {
	switch t.Kind {
	case schema.Pointer:
		return t.Elem, *(*unsafe.Pointer)(p), nil
	case schema.Converted:
		carrier := t.Elem.Memory.New()
		return t.Elem, carrier, t.Schema.Conversion.To(t.Memory.Pointer(p), t.Elem.Memory.Pointer(carrier))
	}
	v := t.LoadInterface(p)
	if v == nil {
		return t, nil, nil
	}
	dynamic, err := e.Types.Dynamic(v)
	if err != nil {
		return nil, nil, err
	}
	return dynamic, e.addressOf(dynamic, v), nil
}

// Resolve follows pointers, interfaces and conversions until a value of another
// kind. If it meets nil, a nil slice or map included, it returns a nil address. It
// also reports whether it passed an interface, behind which tag options do not apply.
func (e *Encoder) Resolve(t *Type, p unsafe.Pointer) (*Type, unsafe.Pointer, bool, error) {
	viaInterface := false
	for steps := 0; t.Kind.IsIndirect(); steps++ {
		if steps > e.MaxDepth {
			return nil, nil, false, e.TooDeep()
		}
		viaInterface = viaInterface || t.Kind == schema.Interface
		var err error
		if t, p, err = e.Follow(t, p); p == nil || err != nil {
			return t, nil, viaInterface, err
		}
	}
	if t.IsNil(p) {
		p = nil
	}
	return t, p, viaInterface, nil
}

// IsAny reports whether t is an interface type without methods.
func (t *Type) IsAny() bool { return t.isAny }

// LoadInterface returns the value in the interface at p.
func (t *Type) LoadInterface(p unsafe.Pointer) any {
	if t.isAny {
		return *(*any)(p)
	}
	// All interfaces with methods have one layout, and the conversion to any
	// only reads the dynamic type from it.
	return *(*interface{ method() })(p)
}

// StoreInterface puts a copy of the value at from, of type dynamic, in the
// interface at p.
func (d *Decoder) StoreInterface(t *Type, p unsafe.Pointer, dynamic *Type, from unsafe.Pointer) error {
	if !dynamic.Go.Implements(t.Go) {
		return fault.Errorf(fault.ErrMismatch, "%v does not implement %v", dynamic.Go, t.Go)
	}
	if err := d.Charge(1, dynamic.Size); err != nil {
		return err
	}
	t.Memory.Value(p).Set(dynamic.Memory.Value(from))
	return nil
}

// Held returns what the non-nil pointer in the interface at p points to, or a nil
// address if it holds none. As in encoding/json, a pointer to the interface
// itself does not count.
func (d *Decoder) Held(t *Type, p unsafe.Pointer) (*Type, unsafe.Pointer, error) {
	v := t.LoadInterface(p)
	if v == nil || reflect.TypeOf(v).Kind() != reflect.Pointer {
		return nil, nil, nil
	}
	target, elem := reflectx.DataOf(v), reflect.TypeOf(v).Elem()
	if target == nil || target == p && elem == t.Go {
		return nil, nil, nil
	}
	// A converted pointer cannot be filled in place, but its conversion decides the bytes.
	pointer, err := d.Types.Dynamic(v)
	if err != nil || pointer.Kind != schema.Pointer {
		return nil, nil, err
	}
	return pointer.Elem, target, nil
}

// Pointee returns what the pointer at p, of type t, points to, allocating it if
// the pointer is nil.
func (d *Decoder) Pointee(t *Type, p unsafe.Pointer) (unsafe.Pointer, error) {
	slot := (*unsafe.Pointer)(p)
	if *slot != nil {
		return *slot, nil
	}
	target, err := d.allocate(t.Elem.allocator, 1)
	*slot = target
	return target, err
}

// Target follows pointers, allocating nil ones, and interfaces that hold one. It
// stops at any other kind, at a Converted type, or at an interface that holds no
// pointer. Like Resolve, it reports whether it passed an interface.
func (d *Decoder) Target(t *Type, p unsafe.Pointer) (*Type, unsafe.Pointer, bool, error) {
	viaInterface := false
	for steps := 0; t.Kind == schema.Pointer || t.Kind == schema.Interface; steps++ {
		if steps > d.MaxDepth {
			return nil, nil, false, d.TooDeep()
		}
		next, target, err := t.Elem, unsafe.Pointer(nil), error(nil)
		if t.Kind == schema.Pointer {
			target, err = d.Pointee(t, p)
		} else {
			next, target, err = d.Held(t, p)
		}
		if target == nil {
			return t, p, viaInterface, err
		}
		t, p, viaInterface = next, target, viaInterface || t.Kind == schema.Interface
	}
	return t, p, viaInterface, nil
}

// EmptyInterface is the error for an interface at which Target stopped, in a
// format that does not describe its values.
func EmptyInterface(t *Type) error {
	cure := "use Dson or TIER, with Register"
	if t.isAny {
		cure = "use the option JSONFallback at both ends, or Dson or TIER"
	}
	return fault.EmptyInterface("the bytes do not say what type to put in %v; %s", t.Go, cure)
}

// StoreNull sets the value at p to zero, or to what its conversion makes of nil.
func (d *Decoder) StoreNull(t *Type, p unsafe.Pointer) error {
	if t.Kind == schema.Converted && t.Carrier().Nilable() {
		return d.Convert(t, p, func(carrier unsafe.Pointer) error { return d.StoreNull(t.Elem, carrier) })
	}
	t.Clear(p)
	return nil
}

// Convert sets the Converted value at p from a zero t.Elem that decode has filled.
func (d *Decoder) Convert(t *Type, p unsafe.Pointer, decode func(carrier unsafe.Pointer) error) error {
	carrier, err := d.New(t.Elem)
	if err != nil {
		return err
	}
	if err := decode(carrier); err != nil {
		return err
	}
	return t.Schema.Conversion.From(t.Memory.Pointer(p), t.Elem.Memory.Pointer(carrier))
}

// Carrier returns the type behind t's conversions, which is t if it has none.
func (t *Type) Carrier() *Type {
	for t.Kind == schema.Converted { // which never leads back to itself
		t = t.Elem
	}
	return t
}
