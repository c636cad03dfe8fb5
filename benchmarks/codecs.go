package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"time"

	"github.com/fxamacker/cbor/v2"
	"github.com/hamba/avro/v2"
	"github.com/tinylib/msgp/msgp"
	"google.golang.org/protobuf/encoding/protojson"
	"google.golang.org/protobuf/proto"

	"github.com/y3/y3"
	"github.com/y3/y3/benchmarks/model"
)

// ours lists the codecs under test. Every table and benchmark follows it.
var ours = []*y3.Codec{
	y3.Y3,
	y3.YoMo,
	y3.Dson,
	y3.DsonDoc,
	y3.Packable,
	y3.Elastic,
	y3.TIER,
	y3.TIERLua,
}

// The peers, each called as its documentation shows, with default options.
var (
	protobufGo = codec{name: "protobuf-go", messages: true, bind: always(
		func(v any) ([]byte, error) { return proto.Marshal(v.(proto.Message)) },
		func(data []byte, v any) error { return proto.Unmarshal(data, v.(proto.Message)) },
	)}
	vtprotobuf = codec{name: "vtprotobuf", messages: true, bind: always(
		func(v any) ([]byte, error) { return v.(vtMessage).MarshalVT() },
		func(data []byte, v any) error { return v.(vtMessage).UnmarshalVT(data) },
	)}
	tinylibMsgp = codec{name: "msgp", bind: always(
		func(v any) ([]byte, error) { return v.(msgp.Marshaler).MarshalMsg(nil) },
		func(data []byte, v any) error { _, err := v.(msgp.Unmarshaler).UnmarshalMsg(data); return err },
	)}
	hambaAvro     = codec{name: "avro", bind: bindAvro}
	fxamackerCBOR = codec{name: "cbor", bind: always(cbor.Marshal, cbor.Unmarshal)}
	encodingJSON  = codec{name: "json", bind: always(json.Marshal, json.Unmarshal)}

	peers = []codec{protobufGo, vtprotobuf, tinylibMsgp, hambaAvro, fxamackerCBOR, encodingJSON}
)

type vtMessage interface {
	MarshalVT() ([]byte, error)
	UnmarshalVT([]byte) error
}

type (
	marshalFunc   func(v any) ([]byte, error)
	unmarshalFunc func(data []byte, v any) error
)

// A codec is one of ours or a peer, behind the same two indirect calls.
type codec struct {
	name     string
	ours     *y3.Codec // nil for a peer
	messages bool      // it works on the types of package pb
	bind     func(workload) (marshalFunc, unmarshalFunc)
}

func (c codec) Name() string { return c.name }

func allCodecs() []codec {
	var all []codec
	for _, c := range ours {
		all = append(all, codec{name: c.Name(), ours: c, bind: always(c.Marshal, c.Unmarshal)})
	}
	return append(all, peers...)
}

func always(marshal marshalFunc, unmarshal unmarshalFunc) func(workload) (marshalFunc, unmarshalFunc) {
	return func(workload) (marshalFunc, unmarshalFunc) { return marshal, unmarshal }
}

func bindAvro(w workload) (marshalFunc, unmarshalFunc) {
	api := avro.Config{TagKey: "json"}.Freeze()
	records := avro.MustParse(model.AvroSchemas).(*avro.UnionSchema).Types()
	schema, _ := records.Get(reflect.TypeOf(w.value).Elem().Name())
	return func(v any) ([]byte, error) { return api.Marshal(schema, v) },
		func(data []byte, v any) error { return api.Unmarshal(schema, data, v) }
}

// A trip is the two halves of a round trip that is known to work.
type trip struct {
	data           []byte
	encode, decode func() error
}

// trip prepares w for c. Encoding returns a new slice, and decoding fills a fresh value.
func (c codec) trip(w workload) (trip, error) {
	marshal, unmarshal := c.bind(w)
	value, fresh := w.value, w.fresh
	if c.messages {
		value, fresh = w.freshMessage(), w.freshMessage
		if err := copyToMessage(value.(proto.Message), w.value); err != nil {
			return trip{}, fmt.Errorf("%s as a protobuf message: %w", w.name, err)
		}
	}
	data, err := marshal(value)
	if err == nil {
		err = decodesTo(unmarshal, data, value)
	}
	if err != nil {
		return trip{}, fmt.Errorf("%s with %s: %w", w.name, c.name, err)
	}
	return trip{
		data:   data,
		encode: func() error { _, err := marshal(value); return err },
		decode: func() error { return unmarshal(data, fresh()) },
	}, nil
}

// decodesTo checks that data gives what want points to.
func decodesTo(unmarshal unmarshalFunc, data []byte, want any) error {
	got := reflect.New(reflect.TypeOf(want).Elem())
	if err := unmarshal(data, got.Interface()); err != nil {
		return err
	}
	if !same(reflect.ValueOf(want), got) {
		return errors.New("the value changed")
	}
	return nil
}

// copyToMessage goes through JSON, which fails if the message lacks a field.
func copyToMessage(m proto.Message, v any) error {
	text, err := json.Marshal(v)
	if err != nil {
		return err
	}
	return protojson.Unmarshal(text, m)
}

// same is reflect.DeepEqual, but for what some formats do not carry: a time's zone,
// and nil against empty.
func same(want, got reflect.Value) bool {
	if !want.IsValid() || !got.IsValid() {
		return want.IsValid() == got.IsValid()
	}
	switch want := want.Interface().(type) {
	case proto.Message:
		return proto.Equal(want, got.Interface().(proto.Message))
	case time.Time:
		return want.Equal(got.Interface().(time.Time))
	}
	switch want.Kind() {
	case reflect.Pointer:
		return same(want.Elem(), got.Elem())
	case reflect.Struct:
		for i := range want.NumField() {
			if !same(want.Field(i), got.Field(i)) {
				return false
			}
		}
		return true
	case reflect.Slice:
		for i := range min(want.Len(), got.Len()) {
			if !same(want.Index(i), got.Index(i)) {
				return false
			}
		}
		return want.Len() == got.Len()
	}
	return reflect.DeepEqual(want.Interface(), got.Interface())
}
