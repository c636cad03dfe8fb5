package reflectx

import (
	"reflect"
	"unsafe"
)

// A Map reads and writes maps of one Go type. The m of its methods is the
// address of a map variable.
type Map struct{ access mapAccess }

type mapAccess interface {
	make(m unsafe.Pointer, size int)
	move(m, key, value unsafe.Pointer)
	entries(m, keys, values unsafe.Pointer, n int)
}

// MapOf returns the accessors for the map type t. It is slow; keep the result.
func MapOf(t reflect.Type) *Map {
	var access mapAccess
	switch key := t.Key(); {
	case key.Kind() == reflect.String:
		access = typedMapFor[string](t.Elem())
	case isInteger(key) && key.Size() == 8:
		access = typedMapFor[uint64](t.Elem())
	case isInteger(key) && key.Size() == 4:
		access = typedMapFor[uint32](t.Elem())
	}
	if access == nil {
		access = &reflectedMap{t, TypeOf(t), TypeOf(t.Key()), TypeOf(t.Elem())}
	}
	return &Map{access}
}

// Len returns the number of entries.
func (*Map) Len(m unsafe.Pointer) int {
	// Sound for any map: len does not look at the key or value type.
	return len(*(*map[struct{}]struct{})(m))
}

// Make stores a new map with room for size entries.
func (t *Map) Make(m unsafe.Pointer, size int) { t.access.make(m, size) }

// Move sets an entry of the map, which must not be nil, and then zeroes the key and
// the value that it was made from.
func (t *Map) Move(m, key, value unsafe.Pointer) { t.access.move(m, key, value) }

// Entries copies up to n entries, in no particular order, into the arrays that
// start at keys and values.
func (t *Map) Entries(m, keys, values unsafe.Pointer, n int) { t.access.entries(m, keys, values, n) }

func isInteger(t reflect.Type) bool { return reflect.Int <= t.Kind() && t.Kind() <= reflect.Uintptr }

// typedMapFor returns compiled map code for values laid out like t, or nil.
func typedMapFor[K comparable](t reflect.Type) mapAccess {
	switch kind := t.Kind(); {
	case kind == reflect.String:
		return typedMap[K, string]{}
	case kind == reflect.Pointer:
		return typedMap[K, unsafe.Pointer]{}
	case kind == reflect.Interface && t.NumMethod() == 0:
		return typedMap[K, any]{}
	case kind > reflect.Float64:
		return nil
	case t.Size() == 8:
		return typedMap[K, uint64]{}
	case t.Size() == 4:
		return typedMap[K, uint32]{}
	case t.Size() == 1:
		return typedMap[K, uint8]{}
	}
	return nil
}

// typedMap treats a map as a map[K]V. That is sound where the keys hash and
// compare alike, and keys and values have the same size, alignment and pointers:
// a map stores nothing else about its type. The tests hold it against reflect.
type typedMap[K comparable, V any] struct{}

func (typedMap[K, V]) make(m unsafe.Pointer, size int) { *(*map[K]V)(m) = make(map[K]V, size) }

func (typedMap[K, V]) move(m, key, value unsafe.Pointer) {
	var zeroKey K
	var zeroValue V
	(*(*map[K]V)(m))[*(*K)(key)] = *(*V)(value)
	*(*K)(key), *(*V)(value) = zeroKey, zeroValue
}

func (typedMap[K, V]) entries(m, keys, values unsafe.Pointer, n int) {
	ks, vs := unsafe.Slice((*K)(keys), n), unsafe.Slice((*V)(values), n)
	i := 0
	for k, v := range *(*map[K]V)(m) {
		if i == n {
			return
		}
		ks[i], vs[i] = k, v
		i++
	}
}

// reflectedMap serves every other map type. It uses reflect, because the map
// functions of reflect2 depend on a runtime struct that has since changed.
type reflectedMap struct {
	goType           reflect.Type
	self, key, value *Type
}

func (t *reflectedMap) make(m unsafe.Pointer, size int) {
	t.self.Value(m).Set(reflect.MakeMapWithSize(t.goType, size))
}

func (t *reflectedMap) move(m, key, value unsafe.Pointer) {
	t.self.Value(m).SetMapIndex(t.key.Value(key), t.value.Value(value))
	t.key.Clear(key, 1)
	t.value.Clear(value, 1)
}

func (t *reflectedMap) entries(m, keys, values unsafe.Pointer, n int) {
	var it reflect.MapIter
	it.Reset(t.self.Value(m))
	for i := uintptr(0); i < uintptr(n) && it.Next(); i++ {
		t.key.Value(unsafe.Add(keys, i*t.key.size)).SetIterKey(&it)
		t.value.Value(unsafe.Add(values, i*t.value.size)).SetIterValue(&it)
	}
}
