package plan

import (
	"fmt"
	"reflect"
	"strconv"
	"unsafe"

	"github.com/y3/y3/internal/fault"
)

// InField is fault.InStep for a struct field.
func InField(err error, f *Field, offset int) error {
	return fault.InStep(err, "."+f.GoName, f.Type.Go, offset)
}

// InElement is fault.InStep for element i of a list of elem.
func InElement(err error, elem *Type, i, offset int) error {
	return fault.InStep(err, "["+strconv.Itoa(i)+"]", elem.Go, offset)
}

// InEntry is fault.InStep for the entry of map type t that has the key at key.
func InEntry(err error, t *Type, key unsafe.Pointer, offset int) error {
	return fault.InStep(err, "["+spellKey(t.Key.Memory.Value(key))+"]", t.Elem.Go, offset)
}

// InKey is fault.InStep for a key of map type t that could not be read.
func InKey(err error, t *Type, offset int) error { return fault.InStep(err, "[?]", t.Key.Go, offset) }

// spellKey calls none of the key's methods and follows none of its pointers.
func spellKey(key reflect.Value) string {
	switch {
	case key.Kind() == reflect.Interface && !key.IsNil():
		return spellKey(key.Elem())
	case key.Kind() == reflect.String:
		return fmt.Sprintf("%.64q", key.String())
	case key.Kind() == reflect.Bool:
		return strconv.FormatBool(key.Bool())
	case key.CanInt():
		return strconv.FormatInt(key.Int(), 10)
	case key.CanUint():
		return strconv.FormatUint(key.Uint(), 10)
	case key.CanFloat():
		return strconv.FormatFloat(key.Float(), 'g', -1, key.Type().Bits())
	}
	return key.Type().String() + "{...}"
}

// Mismatch reports that the input has found where a t was to be read.
func Mismatch(found string, t *Type) error {
	return fault.Errorf(fault.ErrMismatch, "cannot read %s into %v", found, t.Go)
}

// Overflow reports that v does not fit a t.
func Overflow[N int64 | uint64 | float64](v N, t *Type) error {
	return fault.Errorf(fault.ErrOverflow, "%v does not fit %v", v, t.Go)
}

// WrongLength reports that the input has n elements for the array type t.
func WrongLength(n int, t *Type) error {
	return fault.Errorf(fault.ErrMismatch, "cannot read %d elements into %v", n, t.Go)
}

// BadTag reports, from Format.Compile, what is wrong with a field of struct t.
func BadTag(t *Type, f *Field, format string, args ...any) error {
	err := fault.Errorf(fault.ErrUnsupported, "field %s of %v: %s", f.GoName, t.Go, fmt.Sprintf(format, args...))
	return fault.InStep(err, "."+f.GoName, t.Go, 0)
}
