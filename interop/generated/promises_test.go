package generated_test

import (
	"bytes"
	"reflect"
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	common "go.opentelemetry.io/proto/otlp/common/v1"
	"google.golang.org/protobuf/cmd/protoc-gen-go/testdata/extensions/base"
	"google.golang.org/protobuf/encoding/prototext"
	"google.golang.org/protobuf/encoding/protowire"
	original "google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protodesc"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/reflect/protoregistry"
	"google.golang.org/protobuf/runtime/protoimpl"
	"google.golang.org/protobuf/types/descriptorpb"
	"google.golang.org/protobuf/types/known/structpb"
	"google.golang.org/protobuf/types/known/wrapperspb"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/proto"
)

func TestOptionsHaveTheOriginalFieldsAndMethods(t *testing.T) {
	for want, got := range map[reflect.Type]reflect.Type{
		reflect.TypeFor[original.MarshalOptions]():   reflect.TypeFor[proto.MarshalOptions](),
		reflect.TypeFor[original.UnmarshalOptions](): reflect.TypeFor[proto.UnmarshalOptions](),
	} {
		for field := range want.Fields() {
			if ours, _ := got.FieldByName(field.Name); field.IsExported() && !field.Anonymous {
				require.Equal(t, field.Type, ours.Type, field.Name)
			}
		}
		for method := range want.Methods() {
			ours := reflect.Zero(got).MethodByName(method.Name)
			require.True(t, ours.IsValid(), method.Name)
			require.Equal(t, reflect.Zero(want).Method(method.Index).Type(), ours.Type())
		}
	}
}

// cachedSizes counts the messages within v in which protobuf-go has left a size.
func cachedSizes(v reflect.Value) (count int) {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return cachedSizes(v.Elem())
	case reflect.Slice, reflect.Map:
		for _, element := range v.Seq2() {
			count += cachedSizes(element)
		}
	case reflect.Struct:
		for field, value := range v.Fields() {
			if field.IsExported() {
				count += cachedSizes(value)
			} else if field.Name == "sizeCache" && !value.IsZero() {
				count++
			}
		}
	}
	return count
}

func TestConcurrentMarshalWritesNothing(t *testing.T) {
	for i, typ := range messageTypes() {
		if !isEveryday(typ) {
			continue
		}
		m := newFiller(uint64(i), false).message(typ)
		var wg sync.WaitGroup
		for range 2 {
			wg.Go(func() {
				_, err := proto.Marshal(m)
				assert.NoError(t, err)
			})
		}
		// These reads are not atomic, so the race detector would report any write.
		during := cachedSizes(reflect.ValueOf(m))
		wg.Wait()
		require.Zero(t, during+cachedSizes(reflect.ValueOf(m)), typ.Descriptor().FullName())
		original.Size(m)
		require.Positive(t, cachedSizes(reflect.ValueOf(m)))
	}
}

func record(number protowire.Number, body []byte) []byte {
	return protowire.AppendBytes(protowire.AppendTag(nil, number, protowire.BytesType), body)
}

// The loops check short strings by loads that overlap, so each place at each length is tried.
func TestEveryByteOfAStringIsChecked(t *testing.T) {
	typ := new(common.KeyValue).ProtoReflect().Type()
	for size := 1; size <= 70; size++ {
		for at := range size {
			for _, odd := range []string{"\xff", "é"} {
				text := (strings.Repeat("a", at) + odd + strings.Repeat("b", size))[:size]
				checkMarshal(t, &common.KeyValue{Key: text}, false)
				checkMarshal(t, &common.InstrumentationScope{Name: text, Version: strings.Repeat("é", 10)}, false)
				checkMarshal(t, wrapperspb.String(text), false)
				// The first string makes sure that a block has room for the second.
				checkUnmarshal(t, typ, nil, append(record(1, []byte("first")), record(1, []byte(text))...), proto.UnmarshalOptions{})
			}
		}
	}
}

func TestLongListsAgree(t *testing.T) {
	list := new(structpb.ListValue)
	for i := range 600 {
		value := structpb.NewStringValue(strings.Repeat("x", i*i%150))
		if i%7 == 0 {
			value = structpb.NewListValue(&structpb.ListValue{Values: []*structpb.Value{value, nil, {}}})
		}
		list.Values = append(list.Values, value)
	}
	data := checkMarshal(t, list, false)
	for round := range rounds() {
		checkUnmarshal(t, list.ProtoReflect().Type(), data, data, optionsFor(uint8(round)))
		damaged := newFiller(round, false).damage(data)
		checkUnmarshal(t, list.ProtoReflect().Type(), data, damaged, optionsFor(uint8(round)))
	}

	got := new(structpb.ListValue)
	require.Error(t, proto.UnmarshalOptions{Merge: true}.Unmarshal(bytes.Join([][]byte{data, data}, record(1, []byte("\x1a\x01\xff"))), got))
	require.Len(t, got.GetValues(), len(list.GetValues()), "a failed call leaves no nil in a list")
}

func TestMaxMemoryHoldsForEachKindOfField(t *testing.T) {
	const budget = 1 << 18
	var entries []byte
	for i := range 30_000 {
		entries = append(entries, record(1, append(record(1, []byte{byte(i & 127), byte(i >> 7 & 127), byte(i >> 14)}), 0x12, 0))...)
	}
	repeat := func(records string) []byte { return bytes.Repeat([]byte(records), budget) }
	for name, c := range map[string]struct {
		input  []byte
		target proto.Message
	}{
		"map entries":         {input: entries, target: new(structpb.Struct)},
		"members of a oneof":  {input: repeat("\x2a\x00\x32\x00"), target: new(structpb.Value)},
		"unknown fields":      {input: repeat("\x78\x01"), target: new(structpb.Value)},
		"strings":             {input: repeat("\x1a\x00"), target: new(descriptorpb.FileDescriptorProto)},
		"packed numbers":      {input: record(10, repeat("\x01")), target: new(descriptorpb.FileDescriptorProto)},
		"interleaved lists":   {input: repeat("\x50\x01\x22\x00"), target: new(descriptorpb.FileDescriptorProto)},
		"a long string":       {input: record(1, repeat("abcd")), target: new(wrapperspb.StringValue)},
		"long bytes":          {input: record(1, repeat("abcd")), target: new(wrapperspb.BytesValue)},
		"after an extension":  {input: append([]byte("\xc0\x3e\x01"), repeat("\xba\x3e\x00")...), target: new(descriptorpb.FileOptions)},
		"before invalid data": {input: append(repeat("\x22\x00"), 0xff), target: new(descriptorpb.FileDescriptorProto)},
	} {
		t.Run(name, func(t *testing.T) {
			for _, noBatching := range []bool{false, true} {
				o := proto.UnmarshalOptions{MaxMemory: budget, NoBatching: noBatching}
				require.NoError(t, o.Unmarshal(nil, c.target)) // This makes the plan.
				var before, after runtime.MemStats
				runtime.ReadMemStats(&before)
				err := o.Unmarshal(c.input, c.target)
				runtime.ReadMemStats(&after)
				require.ErrorIs(t, err, y3.ErrLimit)
				require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(2*budget))
			}
		})
	}
}

// A setHolder is written as protoc-gen-go would write it, since no public type holds a MessageSet.
type setHolder struct {
	state         protoimpl.MessageState              //nolint:unused // Both packages find it by reflection.
	Set           *base.MessageSetWireFormatMessage   `protobuf:"bytes,1,opt,name=set"`
	Sets          []*base.MessageSetWireFormatMessage `protobuf:"bytes,2,rep,name=sets"`
	unknownFields protoimpl.UnknownFields             //nolint:unused // Both packages find it by reflection.
	sizeCache     protoimpl.SizeCache                 //nolint:unused // Both packages find it by reflection.
}

var setHolderInfo = protoimpl.MessageInfo{GoReflectType: reflect.TypeFor[*setHolder]()}

func (h *setHolder) ProtoReflect() protoreflect.Message { return setHolderInfo.MessageOf(h) }

func TestNestedMessageSetsAgree(t *testing.T) {
	set := new(base.MessageSetWireFormatMessage).ProtoReflect().Descriptor()
	file := new(descriptorpb.FileDescriptorProto)
	require.NoError(t, prototext.Unmarshal([]byte(`name: "holder.proto" dependency: "`+set.ParentFile().Path()+`"
		message_type { name: "Holder"
			field { name: "set" number: 1 label: LABEL_OPTIONAL type_name: ".`+string(set.FullName())+`" }
			field { name: "sets" number: 2 label: LABEL_REPEATED type_name: ".`+string(set.FullName())+`" }
		}`), file))
	described, err := protodesc.NewFile(file, protoregistry.GlobalFiles)
	require.NoError(t, err)
	if setHolderInfo.Desc == nil {
		setHolderInfo.Desc = described.Messages().Get(0)
	}
	const item, extension = "\x0b\x10\x64\x1a\x00\x0c", "\xa2\x06\x00"
	for _, body := range []string{"", "\x08\x01", item, extension, item[:3]} {
		for number := range protowire.Number(2) {
			checkUnmarshal(t, &setHolderInfo, nil, record(number+1, []byte(body)), proto.UnmarshalOptions{})
		}
	}
	checkMarshal(t, &setHolder{Set: new(base.MessageSetWireFormatMessage), Sets: []*base.MessageSetWireFormatMessage{nil, {}}}, false)
}
