package main

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"io"
	"reflect"

	"github.com/bytedance/sonic"
	"github.com/fxamacker/cbor/v2"
	"github.com/hamba/avro/v2"
	"github.com/tinylib/msgp/msgp"
	"google.golang.org/protobuf/proto"

	"github.com/y3/y3"
	"github.com/y3/y3/benchmarks/model"
)

type (
	marshalFunc   func(v any) ([]byte, error)
	unmarshalFunc func(data []byte, v any) error
)

// A codec is one of ours or a peer, behind the same two indirect calls.
type codec struct {
	name     string
	ours     *y3.Codec // nil for a peer
	messages bool      // It works on a workload's protobuf messages, and sits out if there are none.

	// bind returns the functions for values of the same type as first.
	bind func(first any) (marshalFunc, unmarshalFunc, error)
}

func (c codec) Name() string { return c.name }

// always returns a bind function for a codec that needs no preparation.
func always(marshal marshalFunc, unmarshal unmarshalFunc) func(any) (marshalFunc, unmarshalFunc, error) {
	return func(any) (marshalFunc, unmarshalFunc, error) { return marshal, unmarshal, nil }
}

// ours lists the codecs under test. Every table and benchmark follows it.
var ours = wrap(y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic, y3.TIER, y3.TIERLua)

func wrap(all ...*y3.Codec) (codecs []codec) {
	for _, c := range all {
		codecs = append(codecs, codec{name: c.Name(), ours: c, bind: always(c.Marshal, c.Unmarshal)})
	}
	return codecs
}

// The peers, each called as its documentation shows.
var (
	protobufGo = codec{name: "protobuf-go", messages: true, bind: always(
		func(v any) ([]byte, error) { return proto.Marshal(v.(proto.Message)) },
		func(data []byte, v any) error { return proto.Unmarshal(data, v.(proto.Message)) },
	)}
	vtprotobuf = codec{name: "vtprotobuf", messages: true, bind: always(
		func(v any) ([]byte, error) { return v.(vtMessage).MarshalVT() },
		func(data []byte, v any) error { return v.(vtMessage).UnmarshalVT(data) },
	)}
	tinylibMsgp    = codec{name: "msgp", bind: bindMsgp}
	bytedanceSonic = codec{name: "sonic", bind: always(sonic.Marshal, sonic.Unmarshal)}
	fxamackerCBOR  = codec{name: "cbor", bind: bindCBOR}
	hambaAvro      = codec{name: "avro", bind: bindAvro}
	encodingGob    = gobStream("gob", gob.NewEncoder, gob.NewDecoder) // This shows gob at its best.
	encodingJSON   = codec{name: "json", bind: always(json.Marshal, json.Unmarshal)}
)

type vtMessage interface {
	MarshalVT() ([]byte, error)
	UnmarshalVT([]byte) error
}

// bindMsgp uses the generated methods, or msgp's own functions for an interface.
func bindMsgp(first any) (marshalFunc, unmarshalFunc, error) {
	if _, untyped := first.(*any); untyped {
		return func(v any) ([]byte, error) { return msgp.AppendIntf(nil, *v.(*any)) },
			func(data []byte, v any) (err error) { *v.(*any), _, err = msgp.ReadIntfBytes(data); return err }, nil
	}
	return func(v any) ([]byte, error) { return v.(msgp.Marshaler).MarshalMsg(nil) },
		func(data []byte, v any) error { _, err := v.(msgp.Unmarshaler).UnmarshalMsg(data); return err }, nil
}

// bindCBOR sets the two options without which values do not come back. By default,
// times lose their fractions of a second, and maps in interfaces get keys of type any.
func bindCBOR(any) (marshalFunc, unmarshalFunc, error) {
	encoder, err := cbor.EncOptions{Time: cbor.TimeRFC3339Nano}.EncMode()
	if err != nil {
		return nil, nil, err
	}
	decoder, err := cbor.DecOptions{DefaultMapType: reflect.TypeFor[map[string]any]()}.DecMode()
	if err != nil {
		return nil, nil, err
	}
	return encoder.Marshal, decoder.Unmarshal, nil
}

func bindAvro(first any) (marshalFunc, unmarshalFunc, error) {
	api := avro.Config{TagKey: "json"}.Freeze()
	records := avro.MustParse(model.AvroSchemas).(*avro.UnionSchema).Types()
	schema, _ := records.Get(reflect.TypeOf(first).Elem().Name())
	return func(v any) ([]byte, error) { return api.Marshal(schema, v) },
		func(data []byte, v any) error { return api.Unmarshal(schema, data, v) }, nil
}

type (
	gobEncoder interface{ Encode(v any) error }
	gobDecoder interface{ Decode(v any) error }
)

// gobStream calls a package with the API of encoding/gob in the middle of a stream, with the types already sent.
func gobStream[E gobEncoder, D gobDecoder](name string, newEncoder func(io.Writer) E, newDecoder func(io.Reader) D) codec {
	return codec{name: name, bind: func(first any) (marshalFunc, unmarshalFunc, error) {
		var out bytes.Buffer
		var in bytes.Reader
		encoder, decoder := newEncoder(&out), newDecoder(&in)
		marshal := func(v any) ([]byte, error) {
			out.Reset()
			err := encoder.Encode(v)
			return bytes.Clone(out.Bytes()), err
		}
		unmarshal := func(data []byte, v any) error {
			in.Reset(data)
			return decoder.Decode(v)
		}
		withTypes, err := marshal(first)
		if err == nil {
			err = decodesTo(unmarshal, withTypes, first)
		}
		return marshal, unmarshal, err
	}}
}
