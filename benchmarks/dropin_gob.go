package main

import (
	"bytes"
	original "encoding/gob"
	"io"
	"slices"

	"github.com/y3/y3/dropin/gob"
)

func init() {
	const name = "dropin/gob"
	comparisons = append(comparisons, comparison{
		name: "gob-record", title: "In place of encoding/gob, with an Encoder and a Decoder for each record",
		workloads: records,
		tested:    []codec{gobPerValue(name, gob.NewEncoder, gob.NewDecoder)},
		rivals:    []codec{gobPerValue(encodingGob.name, original.NewEncoder, original.NewDecoder)},
	}, comparison{
		name: "gob-stream", title: "In place of encoding/gob, for large documents and in the middle of a stream",
		workloads: slices.Concat(documents, records),
		tested:    []codec{gobStream(name, gob.NewEncoder, gob.NewDecoder)},
		rivals:    []codec{encodingGob},
	})
}

type (
	gobEncoder interface{ Encode(v any) error }
	gobDecoder interface{ Decode(v any) error }
)

// gobPerValue calls a package with the API of encoding/gob as caches and cookies do.
func gobPerValue[E gobEncoder, D gobDecoder](name string, newEncoder func(io.Writer) E, newDecoder func(io.Reader) D) codec {
	return codec{name: name, bind: always(
		func(v any) ([]byte, error) {
			var out bytes.Buffer
			err := newEncoder(&out).Encode(v)
			return out.Bytes(), err
		},
		func(data []byte, v any) error { return newDecoder(bytes.NewReader(data)).Decode(v) },
	)}
}

// gobStream calls such a package in the middle of a stream, with the types already sent.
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
