package reflectx

import "unsafe"

// A Slice is a slice of any element type, seen without that type. Convert the
// address of a []T to a *Slice; len, cap, a comparison with nil and reslicing
// from index 0 then work as they do on the []T. That is sound because all
// slices have one layout, and elements of size zero are never touched.
type Slice []struct{}

// SliceOf returns a slice whose n elements start at data, with no spare capacity.
func SliceOf(data unsafe.Pointer, n int) Slice { return unsafe.Slice((*struct{})(data), n) }

// Data returns the address of the first element.
func (s Slice) Data() unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(s)) }
