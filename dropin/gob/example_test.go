package gob_test

import (
	"bytes"
	original "encoding/gob"
	"fmt"
	"log"

	"github.com/y3/y3/dropin/gob"
)

// A file that encoding/gob began is continued and read without a conversion.
func Example() {
	type Visit struct {
		Page  string
		Count int
	}
	var file bytes.Buffer
	if err := original.NewEncoder(&file).Encode(Visit{"/old", 1}); err != nil {
		log.Fatal(err)
	}
	if err := gob.NewEncoder(&file).Encode(Visit{"/new", 2}); err != nil {
		log.Fatal(err)
	}

	dec := gob.NewDecoder(&file)
	for range 2 {
		var visit Visit
		if err := dec.Decode(&visit); err != nil {
			log.Fatal(err)
		}
		fmt.Println(visit.Page, visit.Count)
	}
	// Output:
	// /old 1
	// /new 2
}
