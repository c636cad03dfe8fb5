package proto

import (
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
)

// Message is the interface that every generated message implements.
type Message = proto.Message

// Error is matched, through errors.Is, by protobuf's own errors.
var Error = proto.Error

// Size returns the length of m's encoding.
func Size(m Message) int { return proto.Size(m) }

// CheckInitialized returns an error if m lacks a required field, at any depth.
func CheckInitialized(m Message) error { return proto.CheckInitialized(m) }

// Equal reports whether x and y have the same type and content.
func Equal(x, y Message) bool { return proto.Equal(x, y) }

// Merge copies the fields that are set in src into dst, which has the same type.
func Merge(dst, src Message) { proto.Merge(dst, src) }

// Clone returns a deep copy of m.
func Clone(m Message) Message { return proto.Clone(m) }

// CloneOf is Clone with a result of m's own type.
func CloneOf[M Message](m M) M { return proto.Clone(m).(M) }

// Reset empties m.
func Reset(m Message) { proto.Reset(m) }

// MessageName returns the full name of m's type, or "" for nil.
func MessageName(m Message) protoreflect.FullName { return proto.MessageName(m) }

// HasExtension reports whether the extension is set in m.
func HasExtension(m Message, xt protoreflect.ExtensionType) bool { return proto.HasExtension(m, xt) }

// GetExtension returns the extension's value in m, or its default.
func GetExtension(m Message, xt protoreflect.ExtensionType) any { return proto.GetExtension(m, xt) }

// SetExtension sets the extension in m to v.
func SetExtension(m Message, xt protoreflect.ExtensionType, v any) { proto.SetExtension(m, xt, v) }

// ClearExtension removes the extension from m.
func ClearExtension(m Message, xt protoreflect.ExtensionType) { proto.ClearExtension(m, xt) }

// RangeExtensions calls f for each extension that is set in m, until f returns false.
func RangeExtensions(m Message, f func(protoreflect.ExtensionType, any) bool) {
	proto.RangeExtensions(m, f)
}

// ValueOrNil returns a pointer to what getter returns, or nil unless has is true.
func ValueOrNil[T any](has bool, getter func() T) *T { return proto.ValueOrNil(has, getter) }

// ValueOrDefault returns val, or a new empty message in place of nil.
func ValueOrDefault[T interface {
	*P
	Message
}, P any](val T) T {
	return proto.ValueOrDefault[T, P](val)
}

// ValueOrDefaultBytes returns val, or an empty slice in place of nil.
func ValueOrDefaultBytes(val []byte) []byte { return proto.ValueOrDefaultBytes(val) }

// Bool returns a pointer to a copy of v.
func Bool(v bool) *bool { return proto.Bool(v) }

// Int32 returns a pointer to a copy of v.
func Int32(v int32) *int32 { return proto.Int32(v) }

// Int64 returns a pointer to a copy of v.
func Int64(v int64) *int64 { return proto.Int64(v) }

// Uint32 returns a pointer to a copy of v.
func Uint32(v uint32) *uint32 { return proto.Uint32(v) }

// Uint64 returns a pointer to a copy of v.
func Uint64(v uint64) *uint64 { return proto.Uint64(v) }

// Float32 returns a pointer to a copy of v.
func Float32(v float32) *float32 { return proto.Float32(v) }

// Float64 returns a pointer to a copy of v.
func Float64(v float64) *float64 { return proto.Float64(v) }

// String returns a pointer to a copy of v.
func String(v string) *string { return proto.String(v) }
