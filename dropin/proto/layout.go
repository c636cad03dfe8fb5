package proto

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/runtime/protoimpl"
)

// descriptorOf returns the descriptor of t, if t points to a struct that protobuf-go's own
// runtime implements. It returns nil for a dynamic message, a wrapper or an older type.
func descriptorOf(t reflect.Type) protoreflect.MessageDescriptor {
	if t.Kind() != reflect.Pointer || t.Elem().Kind() != reflect.Struct || t.Elem().NumField() == 0 ||
		t.Elem().Field(0).Type != reflect.TypeFor[protoimpl.MessageState]() {
		return nil
	}
	m, ok := reflect.New(t.Elem()).Interface().(Message)
	if !ok {
		return nil
	}
	view := m.ProtoReflect()
	info, ok := view.Type().(*protoimpl.MessageInfo)
	if !ok || info.GoReflectType != t || view.ProtoMethods() != info.MessageOf(m).ProtoMethods() {
		return nil
	}
	return info.Desc
}

// A structLayout says where a generated struct keeps what.
type structLayout struct {
	fields              map[protoreflect.FieldNumber]reflect.StructField
	oneofs              map[protoreflect.Name]reflect.StructField
	unknown, extensions uintptr // They are offsets, or 0 if the struct lacks them.
}

// layoutOf accounts for every field of the struct. One that it does not know might hold
// anything, such as bits of presence or bytes still to be decoded, and so is an error.
func layoutOf(t reflect.Type) (structLayout, error) {
	l := structLayout{fields: map[protoreflect.FieldNumber]reflect.StructField{}, oneofs: map[protoreflect.Name]reflect.StructField{}}
	if api := t.Field(0).Tag.Get("protogen"); !slices.Contains([]string{"", "open.v1", "hybrid.v1"}, api) {
		return l, fmt.Errorf("it uses the API %s", api)
	}
	for i := 1; i < t.NumField(); i++ {
		f := t.Field(i)
		number, oneof := numberIn(f.Tag), f.Tag.Get("protobuf_oneof")
		switch {
		case f.Name == "sizeCache" && f.Type.Kind() == reflect.Int32:
		case f.Name == "unknownFields" && f.Type == reflect.TypeFor[[]byte]():
			l.unknown = f.Offset
		case f.Name == "extensionFields" && f.Type == reflect.TypeFor[protoimpl.ExtensionFields]() && f.Type.Kind() == reflect.Map:
			l.extensions = f.Offset
		case f.IsExported() && number != 0:
			l.fields[number] = f
		case f.IsExported() && oneof != "" && f.Type.Kind() == reflect.Interface && f.Type.NumMethod() > 0:
			l.oneofs[protoreflect.Name(oneof)] = f
		default:
			return l, fmt.Errorf("its struct has the unfamiliar field %s", f.Name)
		}
	}
	if l.unknown == 0 {
		return l, errors.New("its struct has no place for unknown fields")
	}
	return l, nil
}

// numberIn returns the field number in a tag such as `protobuf:"bytes,1,opt,name=id"`, or 0.
func numberIn(tag reflect.StructTag) protoreflect.FieldNumber {
	_, rest, _ := strings.Cut(tag.Get("protobuf"), ",")
	digits, _, _ := strings.Cut(rest, ",")
	number, _ := strconv.ParseInt(digits, 10, 32)
	return protoreflect.FieldNumber(number)
}

// wrapperOf returns the type that the oneof holds when the member is set. It asks protobuf-go
// to set the member in a new message of type t, and returns nil for an unfamiliar result.
func wrapperOf(t reflect.Type, oneof reflect.StructField, member protoreflect.FieldDescriptor) reflect.Type {
	holder := reflect.New(t.Elem())
	view := holder.Interface().(Message).ProtoReflect()
	view.Set(member, view.NewField(member))
	held := holder.Elem().FieldByIndex(oneof.Index).Elem()
	if held.Kind() != reflect.Pointer || held.Elem().Kind() != reflect.Struct || held.Elem().NumField() != 1 {
		return nil
	}
	return held.Type()
}
