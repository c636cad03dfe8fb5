package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
)

// A Field is a struct member made ready to run.
type Field struct {
	*schema.Field
	Type *Type

	// Slot lets a compiled loop handle the field from its Offset alone. The Shape is
	// ShapeOther if that is not enough: the field is required, or lies behind an
	// embedded pointer.
	Slot
	Omit Omission
	// Promoted is set if the field lies behind embedded pointers. It is the same field
	// as a member of the struct that the last of them points to.
	Promoted *Field

	omitted       func(unsafe.Pointer) bool // nil if the field is always written
	viaAllocators []*allocator              // parallel to Via
	requiredIndex int
}

// newField returns the Field for s, a member of owner. Its type t is nil for an Unknown.
func newField(owner *schema.Type, s *schema.Field, t *Type) Field {
	return Field{Field: s, Type: t, viaAllocators: hopAllocators(owner, s)}
}

// classify fills in what depends on the field's type, once the whole graph is linked.
func (f *Field) classify() {
	f.omitted, f.Omit = omitTest(f.Type.Go, f.OmitEmpty, f.OmitZero), omissionOf(f.Field, f.Type)
	if f.OmitIf != nil {
		f.omitted, f.Omit = func(p unsafe.Pointer) bool { return f.OmitIf(f.Type.Memory.Value(p)) }, OmitTested
	}
	f.Slot = Slot{Value: f.Type}
	switch {
	case len(f.Via) > 0:
		inner := *f.Field
		inner.Offset, inner.Via = f.Via[len(f.Via)-1].Offset, nil
		f.Promoted = &Field{Field: &inner, Type: f.Type, requiredIndex: f.requiredIndex}
		f.Promoted.classify()
	case !f.Required:
		f.Slot = f.Type.Slot()
	}
}

// Omits reports whether omitempty or omitzero leaves out the field's value at p.
func (f *Field) Omits(p unsafe.Pointer) bool { return f.omitted != nil && f.omitted(p) }

// Address returns the field's place in the struct at base, or nil if it lies
// behind a nil embedded pointer.
func (f *Field) Address(base unsafe.Pointer) unsafe.Pointer {
	p := unsafe.Add(base, f.Offset)
	for _, hop := range f.Via {
		if p = *(*unsafe.Pointer)(p); p == nil {
			return nil
		}
		p = unsafe.Add(p, hop.Offset)
	}
	return p
}

// Present is like Address, but also returns nil if omitempty or omitzero leaves
// the field out.
func (f *Field) Present(base unsafe.Pointer) unsafe.Pointer {
	p := f.Address(base)
	if p != nil && f.Omits(p) {
		return nil
	}
	return p
}

// Inner returns f.Promoted if there is one, and otherwise f. Its Slot holds for the address
// that Present or Decoder.Field returns.
func (f *Field) Inner() *Field {
	if f.Promoted != nil {
		return f.Promoted
	}
	return f
}

// CheckAbsent is for an encoder that wrote nothing for the field. It fails if the field
// is required.
func (f *Field) CheckAbsent() error {
	if f.Required {
		return fault.Errorf(fault.ErrRequired, "the field is nil or omitted, so the result would not decode")
	}
	return nil
}

// Field returns the place of f in the struct at base, allocating embedded
// pointers on the way.
func (d *Decoder) Field(f *Field, base unsafe.Pointer) (unsafe.Pointer, error) {
	p := unsafe.Add(base, f.Offset)
	for i, hop := range f.Via {
		slot := (*unsafe.Pointer)(p)
		if *slot == nil {
			if hop.Unexported {
				return nil, fault.Errorf(fault.ErrUnsupported,
					"cannot set the nil embedded pointer to the unexported %v; allocate it first", hop.Elem)
			}
			var err error
			if *slot, err = d.allocate(f.viaAllocators[i], 1); err != nil {
				return nil, err
			}
		}
		p = unsafe.Add(*slot, hop.Offset)
	}
	return p, nil
}

// NeedsBookkeeping reports whether the struct type has required, Unknown or hidden
// fields. A decoder must then call BeginStruct and EndStruct around it, and an encoder
// must call its own BeginStruct.
func (t *Type) NeedsBookkeeping() bool { return t.Required > 0 || len(t.unknown) > 0 || t.HasHidden() }

// BeginStruct starts on the struct at p: no required field has been seen, and
// Unknown fields forget earlier calls.
func (d *Decoder) BeginStruct(t *Type, p unsafe.Pointer) {
	for range t.Required {
		d.seen = append(d.seen, false)
	}
	d.resetUnknown(t, p)
}

// Saw notes that the innermost begun struct, a t, has a value for f.
func (d *Decoder) Saw(t *Type, f *Field) {
	if f.Required {
		d.seen[len(d.seen)-t.Required+f.requiredIndex] = true
	}
}

// EndStruct fails if a required field was not seen since BeginStruct.
func (d *Decoder) EndStruct(t *Type) error {
	if t.Required == 0 {
		return nil
	}
	rest := len(d.seen) - t.Required
	seen := d.seen[rest:]
	d.seen = d.seen[:rest]
	for i := range t.Fields {
		if f := &t.Fields[i]; f.Required && !seen[f.requiredIndex] {
			return InField(fault.Errorf(fault.ErrRequired, "the input does not have it"), f, fault.NoOffset)
		}
	}
	return nil
}
