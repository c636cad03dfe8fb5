package proto

import (
	"errors"
	"fmt"
	"reflect"

	"google.golang.org/protobuf/reflect/protoreflect"

	"github.com/y3/y3/internal/schema"
)

// describing turns generated types into schemas. Numbers, kinds, presence, packing and UTF-8
// rules come from the descriptor, and only the offsets from the Go type.
type describing struct {
	types    map[reflect.Type]*schema.Type
	refusals map[reflect.Type]string // They say why a message type is Foreign.
}

// scalars has what Elastic needs to know of each kind of field that is not a message.
var scalars = map[protoreflect.Kind]struct {
	kind   schema.Kind
	goKind reflect.Kind
	coding string
}{
	protoreflect.BoolKind:     {kind: schema.Bool, goKind: reflect.Bool},
	protoreflect.EnumKind:     {kind: schema.Int32, goKind: reflect.Int32},
	protoreflect.Int32Kind:    {kind: schema.Int32, goKind: reflect.Int32},
	protoreflect.Int64Kind:    {kind: schema.Int64, goKind: reflect.Int64},
	protoreflect.Uint32Kind:   {kind: schema.Uint32, goKind: reflect.Uint32},
	protoreflect.Uint64Kind:   {kind: schema.Uint64, goKind: reflect.Uint64},
	protoreflect.Sint32Kind:   {kind: schema.Int32, goKind: reflect.Int32, coding: "zigzag"},
	protoreflect.Sint64Kind:   {kind: schema.Int64, goKind: reflect.Int64, coding: "zigzag"},
	protoreflect.Sfixed32Kind: {kind: schema.Int32, goKind: reflect.Int32, coding: "fixed32"},
	protoreflect.Sfixed64Kind: {kind: schema.Int64, goKind: reflect.Int64, coding: "fixed64"},
	protoreflect.Fixed32Kind:  {kind: schema.Uint32, goKind: reflect.Uint32, coding: "fixed32"},
	protoreflect.Fixed64Kind:  {kind: schema.Uint64, goKind: reflect.Uint64, coding: "fixed64"},
	protoreflect.FloatKind:    {kind: schema.Float32, goKind: reflect.Float32},
	protoreflect.DoubleKind:   {kind: schema.Float64, goKind: reflect.Float64},
	protoreflect.StringKind:   {kind: schema.String, goKind: reflect.String},
	protoreflect.BytesKind:    {kind: schema.Bytes, goKind: reflect.Slice},
}

// message describes t, a pointer for which descriptorOf has returned the descriptor.
func (d *describing) message(t reflect.Type, descriptor protoreflect.MessageDescriptor) *schema.Type {
	if known := d.types[t]; known != nil {
		return known
	}
	generated := &schema.Generated{HasRequired: descriptor.RequiredNumbers().Len() > 0, MapsAreLevels: mapsAreLevels()}
	target := &schema.Type{Kind: schema.Struct, Go: t.Elem(), Generated: generated}
	d.types[t] = &schema.Type{Kind: schema.Pointer, Go: t, Elem: target}
	if err := d.addFields(target, t, descriptor); err != nil {
		target.Fields, generated.Foreign, d.refusals[t] = nil, true, err.Error()
	}
	return d.types[t]
}

func (d *describing) addFields(target *schema.Type, t reflect.Type, descriptor protoreflect.MessageDescriptor) error {
	l, err := layoutOf(t.Elem())
	switch isExtendable := descriptor.ExtensionRanges().Len() > 0; {
	case err != nil:
		return err
	case isExtendable && (l.extensions == 0 || descriptor.Fields().Len() == 0):
		return errors.New("it has nothing but extensions, or keeps them in an unfamiliar way")
	}
	target.Generated.Unknown, target.Generated.Extensions = l.unknown, l.extensions
	for i := range descriptor.Fields().Len() {
		field := descriptor.Fields().Get(i)
		f, ok := newField(field), false
		if oneof := field.ContainingOneof(); oneof != nil && !oneof.IsSynthetic() {
			ok = d.placeMember(&f, field, t, l.oneofs[oneof.Name()])
		} else {
			ok = d.placeField(&f, field, l.fields[field.Number()])
		}
		if !ok {
			return fmt.Errorf("its field %s is of a rare kind, or has an unfamiliar Go type", field.Name())
		}
		target.Fields = append(target.Fields, f)
	}
	return nil
}

// newField returns what the descriptor alone says about a field.
func newField(field protoreflect.FieldDescriptor) schema.Field {
	f := schema.Field{GoName: string(field.Name()), Number: int(field.Number()), Options: schema.Options{}}
	f.Generated = &schema.GeneratedField{Required: field.Cardinality() == protoreflect.Required, UTF8: checksUTF8(field)}
	value := field
	if field.IsMap() {
		value = field.MapValue()
		f.Generated.UTF8 = checksUTF8(field.MapKey()) || checksUTF8(value)
		if coding := scalars[field.MapKey().Kind()].coding; coding != "" {
			f.Options["key"] = schema.Option{Text: coding}
		}
	}
	if coding := scalars[value.Kind()].coding; coding != "" {
		f.Options[coding] = schema.Option{}
	}
	if field.IsPacked() {
		f.Options["packed"] = schema.Option{}
	}
	return f
}

// checksUTF8 may err towards true, since protobuf-go then decides about an invalid string.
func checksUTF8(field protoreflect.FieldDescriptor) bool {
	if field.Kind() != protoreflect.StringKind {
		return false
	}
	rule, known := field.(interface{ EnforceUTF8() bool })
	return field.Syntax() == protoreflect.Proto3 || !known || rule.EnforceUTF8()
}

// placeField completes a field that is not in a oneof, and reports whether its Go type is familiar.
func (d *describing) placeField(f *schema.Field, field protoreflect.FieldDescriptor, place reflect.StructField) bool {
	t := place.Type
	if t == nil {
		return false
	}
	f.Offset = place.Offset
	switch {
	case field.IsMap():
		if t.Kind() == reflect.Map && defaultsToZero(field.MapValue()) {
			f.Type = d.container(schema.Map, t, field.MapValue(), d.value(t.Key(), field.MapKey()))
		}
	case field.IsList():
		if t.Kind() == reflect.Slice {
			f.Type = d.container(schema.Slice, t, field, nil)
		}
	case !field.HasPresence():
		f.Type, f.OmitEmpty = d.value(t, field), true
		return f.Type != nil
	case field.Message() != nil || field.Kind() == protoreflect.BytesKind:
		f.Type = d.value(t, field)
	case t.Kind() == reflect.Pointer:
		f.Type = d.container(schema.Pointer, t, field, nil)
	}
	if f.Type == nil && (t.Kind() == reflect.Pointer || t.Kind() == reflect.Slice || t.Kind() == reflect.Map) {
		// Nil says that the field is not set, and until it is, the rest of the message can be fast.
		f.Type, f.Options, f.Generated.Foreign = &schema.Type{Kind: schema.Special, Go: t}, nil, true
	}
	return f.Type != nil
}

// defaultsToZero reports whether an entry that lacks its value gets Go's zero value.
func defaultsToZero(value protoreflect.FieldDescriptor) bool {
	return value.Kind() != protoreflect.EnumKind || value.Default().Enum() == 0
}

// placeMember is placeField for a member of a oneof, in a message of type owner.
func (d *describing) placeMember(f *schema.Field, field protoreflect.FieldDescriptor, owner reflect.Type, place reflect.StructField) bool {
	if place.Type == nil {
		return false
	}
	wrapper := wrapperOf(owner, place, field)
	if wrapper == nil {
		return false
	}
	f.Offset, f.Type = place.Offset, d.value(wrapper.Elem().Field(0).Type, field)
	f.Generated.Oneof, f.Generated.Wrapper, f.Generated.OneofIndex = place.Type, wrapper, field.ContainingOneof().Index()
	return f.Type != nil
}

// container describes a pointer, slice or map whose elements are values of the field, or returns nil.
func (d *describing) container(kind schema.Kind, t reflect.Type, field protoreflect.FieldDescriptor, key *schema.Type) *schema.Type {
	elem := d.value(t.Elem(), field)
	if elem == nil || kind == schema.Map && key == nil {
		return nil
	}
	return d.shared(schema.Type{Kind: kind, Go: t, Elem: elem, Key: key})
}

// value describes one value of the field. It returns nil for a group, or if t does not suit.
func (d *describing) value(t reflect.Type, field protoreflect.FieldDescriptor) *schema.Type {
	if field.Kind() == protoreflect.MessageKind {
		if descriptor := descriptorOf(t); descriptor != nil {
			return d.message(t, descriptor)
		}
		return nil
	}
	scalar, ok := scalars[field.Kind()]
	if !ok || t.Kind() != scalar.goKind || scalar.kind == schema.Bytes && t != reflect.TypeFor[[]byte]() {
		return nil
	}
	return d.shared(schema.Type{Kind: scalar.kind, Go: t})
}

// shared returns the one schema for s.Go, so that its plan is made only once.
func (d *describing) shared(s schema.Type) *schema.Type {
	if d.types[s.Go] == nil {
		d.types[s.Go] = &s
	}
	return d.types[s.Go]
}
