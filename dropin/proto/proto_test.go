package proto_test

import (
	"bytes"
	"fmt"
	"math/bits"
	"runtime"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"
	original "google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/dynamicpb"
	"google.golang.org/protobuf/types/gofeaturespb"
	"google.golang.org/protobuf/types/known/structpb"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/proto"
)

// The broad comparison with protobuf-go is in the module interop. These tests run against the
// oldest version that the root module allows.

// fallbacks returns the names of the messages that are handed to protobuf-go during run.
func fallbacks(run func()) (names []protoreflect.Name) {
	proto.SetFallbackHook(func(message protoreflect.FullName, _ string) { names = append(names, message.Name()) })
	defer proto.SetFallbackHook(nil)
	run()
	return names
}

func sampleFile() *descriptorpb.FileDescriptorProto {
	return protodesc.ToFileDescriptorProto(descriptorpb.File_google_protobuf_descriptor_proto)
}

func sampleValue(t *testing.T) *structpb.Value {
	t.Helper()
	v, err := structpb.NewValue(map[string]any{"a": []any{1, "é", nil, false}, "": map[string]any{"b": ""}})
	require.NoError(t, err)
	return v
}

// A wrapper is a user's type that has a message's methods, but not its layout.
type wrapper struct {
	Note string
	*wrapperspb.StringValue
}

func TestOnlyTheSmallestMessageFallsBack(t *testing.T) {
	extended := &descriptorpb.FeatureSet{}
	proto.SetExtension(extended, gofeaturespb.E_Go, &gofeaturespb.GoFeatures{LegacyUnmarshalJsonEnum: proto.Bool(true)})
	dynamic := dynamicpb.NewMessage(sampleFile().ProtoReflect().Descriptor())
	proto.Merge(dynamic, sampleFile())
	for name, c := range map[string]struct {
		m, target proto.Message
		want      []protoreflect.Name
	}{
		"proto2":          {m: sampleFile(), target: new(descriptorpb.FileDescriptorProto)},
		"oneofs and maps": {m: sampleValue(t), target: structpb.NewStringValue("old")},
		"extension": {
			m:      &descriptorpb.FileDescriptorProto{Name: proto.String("a"), Options: &descriptorpb.FileOptions{Features: extended}},
			target: new(descriptorpb.FileDescriptorProto), want: []protoreflect.Name{"FeatureSet", "FeatureSet"},
		},
		"dynamic": {m: dynamic, target: dynamic.New().Interface(), want: []protoreflect.Name{"FileDescriptorProto", "FileDescriptorProto"}},
		"wrapper": {
			m: &wrapper{StringValue: wrapperspb.String("a")}, target: &wrapper{StringValue: new(wrapperspb.StringValue)},
			want: []protoreflect.Name{"StringValue", "StringValue"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			want, err := original.MarshalOptions{Deterministic: true}.Marshal(c.m)
			require.NoError(t, err)
			require.Equal(t, c.want, fallbacks(func() {
				got, err := proto.MarshalOptions{Deterministic: true}.Marshal(c.m)
				require.NoError(t, err)
				require.Equal(t, want, got)
				require.NoError(t, proto.Unmarshal(got, c.target))
			}))
			require.True(t, proto.Equal(c.m, c.target))
		})
	}
}

func TestNilAndEmptyResults(t *testing.T) {
	for _, m := range []proto.Message{nil, (*structpb.Value)(nil), new(structpb.Value), (*descriptorpb.UninterpretedOption_NamePart)(nil)} {
		want, wantErr := original.Marshal(m)
		got, err := proto.Marshal(m)
		require.Equal(t, []any{want, fmt.Sprint(wantErr)}, []any{got, fmt.Sprint(err)})
		for _, dst := range [][]byte{nil, {}, {1}} {
			want, _ = original.MarshalOptions{}.MarshalAppend(dst, m)
			got, _ = proto.MarshalOptions{}.MarshalAppend(dst, m)
			require.Equal(t, want, got)
		}
	}
}

func TestMarshalDoesNotWriteToTheMessage(t *testing.T) {
	build := func() *structpb.ListValue {
		return &structpb.ListValue{Values: []*structpb.Value{{Kind: &structpb.Value_BoolValue{}}}}
	}
	m := build()
	_, err := proto.Marshal(m)
	require.NoError(t, err)
	require.Equal(t, build(), m) // This also compares the state and the cached size.

	// Under the race detector, this shows that the words which Size writes are not read either.
	var wg sync.WaitGroup
	for _, m := range []proto.Message{sampleFile(), wrapperspb.Int32(1), wrapperspb.Bool(true)} {
		wg.Go(func() { proto.Size(m) })
		wg.Go(func() { _, _ = proto.Marshal(m) })
	}
	wg.Wait()
}

func TestRecursionLimitIsExact(t *testing.T) {
	v := sampleValue(t)
	for range 3 {
		v = structpb.NewListValue(&structpb.ListValue{Values: []*structpb.Value{v}})
	}
	data, err := proto.Marshal(v)
	require.NoError(t, err)
	outcomes := map[bool]bool{}
	for limit := -1; limit < 20; limit++ {
		for _, merge := range []bool{false, true} {
			want := original.UnmarshalOptions{RecursionLimit: limit, Merge: merge}.Unmarshal(data, new(structpb.Value))
			require.Equal(t, want, proto.UnmarshalOptions{RecursionLimit: limit, Merge: merge}.Unmarshal(data, new(structpb.Value)), limit)
			outcomes[want == nil] = true
		}
	}
	require.Len(t, outcomes, 2)
}

func TestFallbackUnderMergeReadsNothingTwice(t *testing.T) {
	// The second element has a wrong wire type in it, which protobuf keeps as an unknown field.
	input := []byte("\x0a\x02\x20\x01\x0a\x02\x18\x01\x0a\x00")
	got := &structpb.ListValue{Values: []*structpb.Value{structpb.NewStringValue("old")}}
	want := proto.CloneOf(got)
	require.NoError(t, original.UnmarshalOptions{Merge: true}.Unmarshal(input, want))
	require.Equal(t, []protoreflect.Name{"Value"}, fallbacks(func() {
		require.NoError(t, proto.UnmarshalOptions{Merge: true}.Unmarshal(input, got))
	}))
	require.True(t, proto.Equal(want, got))
}

func TestMaxMemory(t *testing.T) {
	const budget = 1 << 20
	manyMessages := bytes.Repeat([]byte("\x22\x00"), 50_000)
	wrongWireType := protowire.AppendVarint(protowire.AppendTag(nil, 1, protowire.VarintType), 1)
	file := new(descriptorpb.FileDescriptorProto)
	for name, c := range map[string]struct {
		input  []byte
		target proto.Message
	}{
		"on the plan":       {input: manyMessages, target: file},
		"after a fallback":  {input: append(wrongWireType, manyMessages...), target: file},
		"a dynamic message": {input: manyMessages, target: dynamicpb.NewMessage(file.ProtoReflect().Descriptor())},
	} {
		t.Run(name, func(t *testing.T) {
			require.NoError(t, proto.Unmarshal(c.input, c.target), "there is no limit by default")
			require.NoError(t, proto.Codec{MaxMemory: budget}.Unmarshal(c.input[:2000], c.target))
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := proto.Codec{MaxMemory: budget}.Unmarshal(c.input, c.target)
			runtime.ReadMemStats(&after)
			require.ErrorIs(t, err, y3.ErrLimit)
			require.ErrorIs(t, err, proto.Error)
			require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(2*budget))
		})
	}
}

func TestNoBatching(t *testing.T) {
	const elements = 100
	input := bytes.Repeat([]byte("\x0a\x03\x1a\x01a"), elements)
	allocations := func(o proto.UnmarshalOptions) float64 {
		return testing.AllocsPerRun(20, func() { require.NoError(t, o.Unmarshal(input, new(structpb.ListValue))) })
	}
	most := 20
	if bits.UintSize == 32 {
		most += elements // A struct whose size is not a multiple of 8 is allocated alone there.
	}
	require.Less(t, allocations(proto.UnmarshalOptions{}), float64(most))
	require.Greater(t, allocations(proto.UnmarshalOptions{NoBatching: true}), float64(3*elements))
}

func ExampleSetFallbackHook() {
	proto.SetFallbackHook(func(message protoreflect.FullName, reason string) {
		fmt.Printf("%s: %s\n", message, reason)
	})
	defer proto.SetFallbackHook(nil)

	_, _ = proto.Marshal(wrapperspb.String("fast"))
	_, _ = proto.Marshal(dynamicpb.NewMessage(wrapperspb.File_google_protobuf_wrappers_proto.Messages().ByName("BoolValue")))
	// Output: google.protobuf.BoolValue: its type is dynamic, or is not from a current protoc-gen-go
}
