package reflectx

import "reflect"

// Field returns field i of the addressable struct v, which can be used in every way even
// if it is unexported. That is sound because the result has the field's own type and address.
func Field(v reflect.Value, i int) reflect.Value {
	f := v.Field(i)
	return reflect.NewAt(f.Type(), f.Addr().UnsafePointer()).Elem()
}
