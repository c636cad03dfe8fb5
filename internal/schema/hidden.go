package schema

import "reflect"

// Hidden lists what a struct holds besides the fields that are carried, and the methods
// that can tell whether it is content or only a cache.
type Hidden struct {
	Fields []Part
	// If there are no Methods, any of Fields that is not zero is content.
	Methods []HiddenMethod
}

// A Part is a value that lies within a struct.
type Part struct {
	Name   string // It is spelled as a selector, such as "state.count".
	Go     reflect.Type
	Offset uintptr // It and Via work as in Field.
	Via    []Hop
}

// A HiddenMethod is a MarshalJSON or GobEncode of a struct, or of one that it embeds.
type HiddenMethod struct {
	Name     string
	Receiver Part
	Call     func(receiver any) ([]byte, error) // The receiver is a pointer.
	Cure     string                             // It advises how to carry what the method writes.
}

// IsLock reports whether t is a type of package sync or sync/atomic, or a pointer to one.
// Such a value is never content, and must not be read.
func IsLock(t reflect.Type) bool {
	if t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return t.PkgPath() == "sync" || t.PkgPath() == "sync/atomic"
}

// HoldsLock reports whether t is a lock, or has one among its fields or array elements.
func HoldsLock(t reflect.Type) bool {
	switch {
	case IsLock(t):
		return true
	case t.Kind() == reflect.Array:
		return HoldsLock(t.Elem())
	case t.Kind() == reflect.Struct:
		for f := range t.Fields() {
			if HoldsLock(f.Type) {
				return true
			}
		}
	}
	return false
}
