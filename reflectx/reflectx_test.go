package reflectx_test

import (
	"reflect"
	"runtime"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
	"github.com/y3/y3/reflectx"
)

func address(pointer any) unsafe.Pointer { return reflect.ValueOf(pointer).UnsafePointer() }

func TestPointerShaped(t *testing.T) {
	n := 5
	for v, want := range map[any]bool{
		&n: true, struct{ P *int }{&n}: true, [1]*int{&n}: true, [1]struct{ P *int }{{&n}}: true,
		n: false, uintptr(1): false, "s": false, [2]*int{}: false, struct{}{}: false, [0]*int{}: false,
	} {
		require.Equal(t, want, reflectx.TypeOf(reflect.TypeOf(v)).PointerShaped(), "%T", v)
		require.Equal(t, want, reflectx.DataOf(v) == unsafe.Pointer(&n), "%T", v)
	}
	require.False(t, reflectx.TypeOf(reflect.TypeFor[any]()).PointerShaped())
}

func TestTypeAgainstReflect(t *testing.T) {
	for seed := range 300 {
		r := random.Seeded(seed)
		goType := random.Type(r, 3)
		typ, want := reflectx.TypeOf(goType), random.Value(r, goType)
		require.Equal(t, reflect.ValueOf(goType).Pointer(), reflectx.TypeID(reflect.Zero(goType).Interface()))

		p := typ.New()
		require.True(t, typ.Value(p).IsZero())
		typ.Copy(p, address(want))
		golden.RequireSame(t, want, typ.Pointer(p))

		slice := reflect.New(reflect.SliceOf(goType))
		view := (*reflectx.Slice)(slice.UnsafePointer())
		for i := range 40 {
			typ.Grow(slice.UnsafePointer(), 1)
			*view = (*view)[:i+1]
			require.True(t, slice.Elem().Index(i).IsZero())
			typ.Copy(unsafe.Add(view.Data(), uintptr(i)*goType.Size()), p)
		}
		require.Equal(t, slice.Elem().Cap(), cap(*view))
		typ.Clear(view.Data(), 39)
		*view = reflectx.SliceOf(view.Data(), 40)
		require.True(t, slice.Elem().Index(38).IsZero())
		golden.RequireSame(t, want, slice.Elem().Index(39).Addr().Interface())
	}
}

func TestMapAgainstReflect(t *testing.T) {
	type name string
	keys := []any{"", name(""), 0, int64(0), uint64(0), int32(0), uint32(0), uintptr(0), int8(0), 0.0, [2]int16{}}
	values := []any{"", name(""), new(int), new(struct{ S string }), 0, 0.0, float32(0), int32(0), false, int16(0), []string{}, struct{}{}, [200]byte{}}
	r := random.Seeded(1)
	for _, key := range keys {
		for _, value := range values {
			goType := reflect.MapOf(reflect.TypeOf(key), reflect.TypeOf(value))
			access, got, want := reflectx.MapOf(goType), reflect.New(goType), reflect.MakeMap(goType)
			require.Zero(t, access.Len(got.UnsafePointer()))
			access.Make(got.UnsafePointer(), 0)
			for i := range 300 { // enough to grow, with both kinds of code taking turns
				k, v := random.Value(r, goType.Key()), random.Value(r, goType.Elem())
				want.SetMapIndex(reflect.ValueOf(k).Elem(), reflect.ValueOf(v).Elem())
				if i%3 == 0 {
					got.Elem().SetMapIndex(reflect.ValueOf(k).Elem(), reflect.ValueOf(v).Elem())
				} else {
					access.Move(got.UnsafePointer(), address(k), address(v))
					require.True(t, reflect.ValueOf(k).Elem().IsZero() && reflect.ValueOf(v).Elem().IsZero())
				}
			}
			runtime.GC()
			golden.RequireSame(t, want.Interface(), got.Elem().Interface())

			n := access.Len(got.UnsafePointer())
			ks, vs := reflect.MakeSlice(reflect.SliceOf(goType.Key()), n, n), reflect.MakeSlice(reflect.SliceOf(goType.Elem()), n, n)
			access.Entries(got.UnsafePointer(), ks.UnsafePointer(), vs.UnsafePointer(), n)
			listed := reflect.MakeMap(goType)
			for i := range n {
				listed.SetMapIndex(ks.Index(i), vs.Index(i))
			}
			golden.RequireSame(t, want.Interface(), listed.Interface())
		}
	}
}
