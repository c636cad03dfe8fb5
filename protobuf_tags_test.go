package y3_test

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// generated is laid out as protoc-gen-go does it, for a message whose field 2 was retired.
type generated struct {
	_    struct{ _ *int }
	From string `protobuf:"bytes,1,opt,name=from,proto3" json:"from,omitempty"`
	To   string `protobuf:"bytes,3,opt,name=to,proto3" json:"to,omitempty"`
}

func TestAGeneratedMessageIsNotRenumbered(t *testing.T) {
	v := generated{From: "f", To: "t"}
	golden.Run(t, []golden.Group{{Name: "protobuf tags", Cases: []golden.Case{
		golden.Refuses(y3.Elastic, v, y3.ErrUnsupported),
		golden.Rejects[generated](y3.Elastic, "0a0166 1a0174", y3.ErrUnsupported),
		golden.Both(y3.Elastic.With(y3.IgnoreProtobufTags()), v, "0a0166 120174"),
		golden.Both(y3.Elastic.With(y3.JSONFallback()), v, "0a0166 120174"),
		golden.Both(y3.Y3, v, "010166 020174"),
	}}})
}

func TestProtobufTagsMustAgree(t *testing.T) {
	const entry = `protobuf:"bytes,1,rep" protobuf_key:"varint,1,opt" `
	for _, test := range []struct {
		value   any
		tag     reflect.StructTag
		problem string
	}{
		{"", `protobuf:"bytes,1,opt,name=v,proto3"`, ""},
		{new(int32(0)), `protobuf:"varint,1,opt,name=v,proto3,oneof"`, ""},
		{[]float32{}, `protobuf:"fixed32,1,rep,packed"`, ""},
		{[][]byte{}, `protobuf:"bytes,1,rep"`, ""},
		{[]*item{}, `protobuf:"bytes,1,rep"`, ""},
		{int64(0), `protobuf:"zigzag64,1,opt" elastic:"zigzag"`, ""},
		{map[int32]float64{}, entry + `protobuf_val:"fixed64,2,opt"`, ""},
		{"", `protobuf:"bytes,7,opt" elastic:"num=2"`, ""},
		{"", `protobuf:"bytes,7,opt" elastic:"-"`, ""},
		{"", `protobuf:"-"`, ""},

		{"", `protobuf:"bytes,2,opt"`, "number 2"},
		{"", `protobuf:"bytes,1,opt" json:"-"`, "would not be written"},
		{int64(0), `protobuf:"zigzag64,1,opt"`, "zigzag64"},
		{[]uint32{}, `protobuf:"fixed32,1,rep,packed"`, "fixed32"},
		{stars(0), `protobuf:"varint,1,opt,enum=Stars"`, "written as bytes"},
		{&item{}, `protobuf:"group,1,opt"`, "group"},
		{map[int32]int32{}, entry + `protobuf_val:"zigzag32,2,opt"`, "zigzag32"},
		{map[int32]string{}, `protobuf:"bytes,1,rep" protobuf_key:"fixed32,1,opt"`, "fixed32"},
		{new(any), `protobuf_oneof:"kind"`, "oneof"},
	} {
		t.Run(string(test.tag), func(t *testing.T) {
			v := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "V", Type: reflect.TypeOf(test.value), Tag: test.tag}})).Interface()
			if c := (codec{Codec: y3.Elastic}); test.problem == "" {
				marshal(t, c, v)
			} else {
				refuses(t, c, v, y3.ErrUnsupported, "field V", test.problem, "dropin/proto", "IgnoreProtobufTags")
			}
		})
	}
}

func TestAnEmbeddedMessageIsNotFlattened(t *testing.T) {
	_, err := y3.Elastic.Marshal(struct {
		item `protobuf:"bytes,1,opt"`
	}{})
	require.ErrorIs(t, err, y3.ErrUnsupported)
	require.ErrorContains(t, err, "dropin/proto")
}
