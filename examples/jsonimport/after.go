package main

import (
	"bytes"
	"fmt"
	"io"

	"github.com/y3/y3/dropin/json" // This line is the whole change.
)

func storeAfter(w io.Writer, o order) error { return json.NewEncoder(w).Encode(o) }

func printAll(stored []byte) error {
	for dec := json.NewDecoder(bytes.NewReader(stored)); dec.More(); {
		var o order
		if err := dec.Decode(&o); err != nil {
			return err
		}
		fmt.Printf("%+v\n", o)
	}
	return nil
}
