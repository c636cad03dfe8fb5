package proto

import (
	"bytes"
	"reflect"
	"sync"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/structpb"
	"google.golang.org/protobuf/types/known/wrapperspb"
)

// A program may be built with a later protobuf-go than this package knows. The layout of each
// type is checked where it is described. The rules that the loops apply by themselves, and
// that protobuf leaves open or that protobuf-go might tighten, are checked here, once.

// samples are inputs that depend on those rules.
var samples = []struct {
	message Message
	input   string
}{
	{message: new(descriptorpb.FieldDescriptorProto), input: "\x20\x63\x28\x01"},          // A closed enum has an unlisted value.
	{message: new(descriptorpb.FieldDescriptorProto), input: "\x0a\x01\xff"},              // A proto2 string is not UTF-8.
	{message: new(descriptorpb.FieldDescriptorProto), input: "\xf8\x80\x00\x01\x18\x01"},  // An unknown field has a padded tag.
	{message: new(descriptorpb.FileDescriptorProto), input: "\x52\x02\x01\x02\x50\x03"},   // A list is packed in part.
	{message: new(wrapperspb.DoubleValue), input: "\x09\x00\x00\x00\x00\x00\x00\x00\x80"}, // The value is -0.0.
	{message: new(wrapperspb.BoolValue), input: "\x08\x02"},
	{message: new(structpb.Value), input: "\x78\x01\x32\x02\x0a\x00\x32\x02\x0a\x00"}, // A member of a oneof merges.
	{message: new(structpb.Struct), input: "\x0a\x04\x12\x02\x20\x01"},                // An entry lacks its key.
}

// agreesWithOriginal reports whether the plans read and write the samples as protobuf-go does.
var agreesWithOriginal = sync.OnceValue(func() bool {
	for _, sample := range samples {
		if !agreesOn([]byte(sample.input), reflect.TypeOf(sample.message)) {
			return false
		}
	}
	return true
})

func agreesOn(input []byte, t reflect.Type) bool {
	p := compilePlan(0, t)
	if p.refusal != "" {
		return false
	}
	got, want := reflect.New(t.Elem()).Interface().(Message), reflect.New(t.Elem()).Interface().(Message)
	if done, err := new(UnmarshalOptions).unmarshalByPlan(input, p, got); !done || err != nil || proto.Unmarshal(input, want) != nil {
		return false
	}
	written, ok := writers[index(true)][index(false)].Append(nil, &p.argument, got)
	wanted, err := proto.MarshalOptions{Deterministic: true}.Marshal(want)
	return ok && err == nil && bytes.Equal(written, wanted) && proto.Equal(got, want)
}

// mapsAreLevels reports whether a map counts towards the recursion limit. That depends on the
// version of protobuf-go.
var mapsAreLevels = sync.OnceValue(func() bool {
	const oneEntry = "\x0a\x02\x12\x00"
	return proto.UnmarshalOptions{RecursionLimit: 2}.Unmarshal([]byte(oneEntry), new(structpb.Struct)) != nil
})
