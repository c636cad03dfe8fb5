package tier

import (
	"fmt"
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// options are the parts of a field's tag that apply to its type, or to a type inside that.
type options struct {
	spelling     string // one of spellings, or ""
	bits         uint64
	counted      bool
	count        uint64
	notNil, copy bool
	null         bool
}

// spellings exclude each other, and apply to the innermost element.
var spellings = []string{"bits", "varint", "sign", "char", "wide", "opaque"}

func isSet(t *plan.Type) bool {
	return t.Kind == schema.Map && isEmptyStruct(t.Elem) && t.Elem.Go.NumField() == 0
}

func isEmptyStruct(t *plan.Type) bool { return t.Kind == schema.Struct && len(t.Fields) == 0 }

func isInteger(t *plan.Type) bool { return t.Kind.IsInteger() || t.Kind == schema.Duration }

func isSigned(t *plan.Type) bool { return t.Kind.IsSigned() || t.Kind == schema.Duration }

// fieldOptions returns the options of f, if they suit its type.
func fieldOptions(f *plan.Field) (options, error) {
	tag := f.Options
	o := options{
		bits: tag["bits"].Number, counted: tag.Has("count"), count: tag["count"].Number,
		notNil: tag.Has("notnil"), copy: tag.Has("copy"), null: tag.Has("null"),
	}
	for _, name := range spellings {
		if !tag.Has(name) {
			continue
		}
		if o.spelling != "" {
			return o, fmt.Errorf("the options %s and %s exclude each other", o.spelling, name)
		}
		o.spelling = name
	}
	if o == (options{}) {
		return o, nil
	}
	innermost, hasPointer := o.innermost(f.Type)
	switch {
	case o.spelling != "" && !o.suits(innermost):
		return o, fmt.Errorf("the option %s, as given, does not suit %v", o.spelling, innermost.Go)
	case (o.notNil || o.copy) && !hasPointer:
		return o, fmt.Errorf("the options notnil and copy are for pointers")
	case o.null && !isEmptyStruct(f.Type):
		return o, fmt.Errorf("the option null is for a struct{}")
	case o.counted && !o.canCount(f.Type.Direct()):
		return o, fmt.Errorf("the option count is for slices, maps and strings")
	}
	return o, nil
}

// innermost returns the type that a spelling reaches, and whether it passes a pointer.
func (o options) innermost(t *plan.Type) (_ *plan.Type, hasPointer bool) {
	for seen := map[*plan.Type]bool{}; t.Elem != nil && !seen[t]; {
		seen[t], hasPointer = true, hasPointer || t.Kind == schema.Pointer
		switch {
		case t.Kind == schema.Bytes && o.spelling == "opaque":
			return t, hasPointer
		case isSet(t):
			t = t.Key
		default:
			t = t.Elem
		}
	}
	return t, hasPointer
}

func (o options) suits(t *plan.Type) bool {
	switch o.spelling {
	case "bits":
		return isInteger(t) && o.bits <= 64 || t.Kind == schema.Bool && o.bits == 1 ||
			t.Kind.IsFloat() && slices.Contains([]uint64{16, 32, 64, 128}, o.bits)
	case "varint":
		return isInteger(t)
	case "sign":
		return isSigned(t)
	case "char":
		return t.Kind == schema.Uint8 || t.Kind == schema.Uint16
	case "wide":
		return t.Kind == schema.String
	}
	return t.Kind == schema.Bytes
}

func (o options) canCount(t *plan.Type) bool {
	return t.Kind == schema.Slice || t.Kind == schema.Map || t.Kind == schema.String ||
		t.Kind == schema.Bytes && o.spelling != "opaque"
}

// forElements returns the options that reach into a container.
func (o options) forElements() options {
	o.counted, o.count = false, 0
	return o
}
