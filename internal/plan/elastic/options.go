package elastic

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

var syntax = schema.Syntax{
	Key:          "elastic",
	NumberOption: "num", MinNumber: 1, MaxNumber: layout.MaxField, FirstNumber: 1,
	FieldOptions: map[string]schema.OptionSpec{
		"zigzag": {}, "fixed32": {}, "fixed64": {}, "packed": {},
		"key":   {Argument: schema.TextArgument, Choices: slices.Sorted(maps.Keys(codings))},
		"oneof": {Argument: schema.TextArgument},
	},
	StructOptions: map[string]schema.OptionSpec{
		"message": {Argument: schema.NumberArgument, Max: 1<<16 - 1},
	},
	NeedsFraming: true, EmptyIsNil: true, Protobuf: true,
}

// The field numbers that protobuf keeps for itself.
const firstReserved, lastReserved = 19000, 19999

// A style is what a field's options say about the values in it.
type style uint8

const (
	// The coding of integers is one of these.
	plain style = iota
	zigzag
	fixed32
	fixed64

	codingMask style = 3
	keyShift         = 2 // to the coding of the keys of the outermost map
	packed     style = 1 << 4
)

var codings = map[string]style{"zigzag": zigzag, "fixed32": fixed32, "fixed64": fixed64}

func (s style) coding() style { return s & codingMask }

// ofKeys and ofValues return the styles inside a map.
func (s style) ofKeys() style   { return (s >> keyShift).coding() }
func (s style) ofValues() style { return s &^ (codingMask << keyShift) }

// past returns the style of a value behind pointers, or behind an interface.
func (s style) past(viaInterface bool) style {
	if viaInterface {
		return plain
	}
	return s
}

// wireType returns the wire type of one record that holds a t.
func (s style) wireType(t *plan.Type) layout.Type {
	switch {
	case !isNumeric(t):
		return layout.Len
	case t.Kind == schema.Float32 || s.coding() == fixed32:
		return layout.I32
	case t.Kind == schema.Float64 || s.coding() == fixed64:
		return layout.I64
	}
	return layout.Varint
}

// isNumeric reports whether t is a bool or a number: what can be packed.
func isNumeric(t *plan.Type) bool { return t.Kind <= schema.Float64 }

func isList(t *plan.Type) bool { return t.Kind == schema.Slice || t.Kind == schema.Array }

// isRepeated reports whether a t can take more than one record.
func isRepeated(t *plan.Type) bool { return isList(t) || t.Kind == schema.Map }

// isMessage reports whether a t is written as a body of its own.
func isMessage(t *plan.Type) bool {
	return t.Kind == schema.Struct || t.Kind == schema.Time || t.Kind == schema.Duration || t.Kind == schema.Raw
}

// passesOn reports whether an option reaches through t.
func passesOn(t *plan.Type) bool { return isRepeated(t) || t.Kind.IsIndirect() }

// styleOf checks that each of f's options finds something to apply to.
func styleOf(f *plan.Field) (s style, err error) {
	for _, name := range slices.Sorted(maps.Keys(codings)) {
		if !f.Options.Has(name) {
			continue
		}
		if s != plain {
			return 0, errors.New("it can have only one of zigzag, fixed32 and fixed64")
		}
		s = codings[name]
		if err := checkCoding(name, s, f.Type.Innermost(passesOn)); err != nil {
			return 0, err
		}
	}
	if key, ok := f.Options["key"]; ok {
		m := f.Type.Innermost(func(t *plan.Type) bool { return passesOn(t) && t.Kind != schema.Map })
		if m.Kind != schema.Map {
			return 0, errors.New("the option key needs a map")
		}
		if err := checkCoding("key="+key.Text, codings[key.Text], m.Key.Carrier()); err != nil {
			return 0, err
		}
		s |= codings[key.Text] << keyShift
	}
	if f.Options.Has("packed") {
		packable := func(t *plan.Type) bool { return isList(t) && isNumeric(t.Elem.Carrier()) }
		if !packable(f.Type.Innermost(func(t *plan.Type) bool { return passesOn(t) && !packable(t) })) {
			return 0, errors.New("the option packed needs a slice or array of numbers or bools")
		}
		s |= packed
	}
	return s, nil
}

func checkCoding(option string, coding style, t *plan.Type) error {
	switch {
	case coding == zigzag && !t.Kind.IsSigned():
		return fmt.Errorf("the option %s needs a signed integer, and finds %v", option, t.Go)
	case !t.Kind.IsInteger():
		return fmt.Errorf("the option %s needs an integer, and finds %v", option, t.Go)
	}
	return nil
}

// checkMember refuses a field that cannot be part of a oneof.
func checkMember(f *plan.Field) error {
	switch t := f.Type; {
	case f.Required:
		return errors.New("a member of a oneof cannot be required")
	case t.Kind == schema.Bytes || t.Kind == schema.Raw:
	case t.Kind != schema.Pointer || isRepeated(t.Direct()):
		return errors.New("a member of a oneof must be a []byte, or a pointer to something other than a slice, array or map")
	}
	return nil
}
