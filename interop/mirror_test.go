package interop

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"time"

	"github.com/bufbuild/protocompile"
	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
)

func descriptor(t testing.TB, name protoreflect.Name) protoreflect.MessageDescriptor {
	sources := &protocompile.SourceResolver{ImportPaths: []string{"testdata"}}
	compiler := protocompile.Compiler{Resolver: protocompile.WithStandardImports(sources)}
	files, err := compiler.Compile(t.Context(), "everything.proto")
	require.NoError(t, err)
	return files[0].Messages().ByName(name)
}

// mirror returns the message that has the same content as a struct. It reads no
// tag and no byte: fields pair up by position.
func mirror(md protoreflect.MessageDescriptor, v reflect.Value) *dynamicpb.Message {
	m := dynamicpb.NewMessage(md)
	if !v.IsValid() {
		return m // a nil element is an empty message to protobuf
	}
	switch x := v.Interface().(type) {
	case time.Time:
		v = secondsAndNanos(x.Unix(), int32(x.Nanosecond()))
	case time.Duration:
		v = secondsAndNanos(int64(x/time.Second), int32(x%time.Second))
	}
	for i := range v.NumField() {
		switch fd, field := md.Fields().Get(i), v.Field(i); {
		case fd.IsMap():
			for key, value := range field.Seq2() {
				m.Mutable(fd).Map().Set(mirrorValue(fd.MapKey(), key).MapKey(), mirrorValue(fd.MapValue(), value))
			}
		case fd.IsList():
			for _, element := range field.Seq2() {
				m.Mutable(fd).List().Append(mirrorValue(fd, element))
			}
		case (field.Kind() == reflect.Pointer || field.Kind() == reflect.Slice) && field.IsNil():
		default:
			m.Set(fd, mirrorValue(fd, field))
		}
	}
	return m
}

func secondsAndNanos(seconds int64, nanos int32) reflect.Value {
	return reflect.ValueOf(struct {
		Seconds int64
		Nanos   int32
	}{seconds, nanos})
}

func mirrorValue(fd protoreflect.FieldDescriptor, v reflect.Value) protoreflect.Value {
	switch v = reflect.Indirect(v); fd.Kind() {
	case protoreflect.MessageKind:
		return protoreflect.ValueOfMessage(mirror(fd.Message(), v))
	case protoreflect.EnumKind:
		return protoreflect.ValueOfEnum(protoreflect.EnumNumber(v.Int()))
	default:
		return protoreflect.ValueOf(v.Interface())
	}
}

// A filler makes up values that protobuf can hold.
type filler struct{ *rand.Rand }

func randomValue[T any](md protoreflect.MessageDescriptor, seed int) *T {
	v := new(T)
	filler{rand.New(rand.NewPCG(uint64(seed), 0))}.message(md, reflect.ValueOf(v).Elem(), 4)
	return v
}

func (r filler) message(md protoreflect.MessageDescriptor, v reflect.Value, depth int) {
	chosen := map[protoreflect.OneofDescriptor]bool{}
	for i := range v.NumField() {
		fd, field := md.Fields().Get(i), v.Field(i)
		oneof := fd.ContainingOneof()
		if fd.Cardinality() != protoreflect.Required && (r.IntN(3) == 0 || chosen[oneof] || depth <= 0 && fd.Message() != nil) {
			continue
		}
		chosen[oneof] = oneof != nil
		switch {
		case fd.IsMap():
			field.Set(reflect.MakeMap(field.Type()))
			for range 1 + r.IntN(3) {
				field.SetMapIndex(r.value(fd.MapKey(), field.Type().Key(), depth), r.value(fd.MapValue(), field.Type().Elem(), depth))
			}
		case fd.IsList():
			count := 1 + r.IntN(3)
			if fd.Message() == nil && r.IntN(8) == 0 {
				count = 40 // enough for the loops that take a block at a time
			}
			for range count {
				field.Set(reflect.Append(field, r.value(fd, field.Type().Elem(), depth)))
			}
		default:
			// Without presence, empty bytes come back as nil.
			if value := r.value(fd, field.Type(), depth); fd.HasPresence() || value.Kind() != reflect.Slice || value.Len() > 0 {
				field.Set(value)
			}
		}
	}
}

var oddFloats = []float64{0, math.Copysign(0, -1), math.Inf(-1), math.NaN(), math.MaxFloat32, math.SmallestNonzeroFloat64}

func (r filler) value(fd protoreflect.FieldDescriptor, t reflect.Type, depth int) reflect.Value {
	v, bits := reflect.New(t).Elem(), int64(r.Uint64())>>r.IntN(64)
	switch {
	case t.Kind() == reflect.Pointer:
		return r.value(fd, t.Elem(), depth).Addr()
	case t == reflect.TypeFor[time.Time]():
		v.Set(reflect.ValueOf(time.Unix(bits%62135596800, r.Int64N(1e9)>>r.IntN(40)).UTC()))
	case t.Kind() == reflect.Struct:
		r.message(fd.Message(), v, depth-1)
	case t.Kind() == reflect.Bool:
		v.SetBool(bits < 0)
	case v.CanInt():
		v.SetInt(bits)
	case v.CanUint():
		v.SetUint(uint64(bits))
	case v.CanFloat() && r.IntN(4) == 0:
		v.SetFloat(oddFloats[r.IntN(len(oddFloats))])
	case v.CanFloat():
		v.SetFloat(r.NormFloat64())
	default:
		text := make([]rune, r.IntN(1<<r.IntN(8)))
		for i := range text {
			text[i] = r.Int32N(1 << r.IntN(18))
		}
		v.Set(reflect.ValueOf(string(text)).Convert(t))
	}
	return v
}
