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
