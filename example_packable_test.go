package y3_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/y3/y3"
)

func Example_packable() {
	type Person struct {
		Name string `packable:"index=0"` // putString(0, name)
		Age  int32  `packable:"index=1"` // putInt(1, age)
	}
	data, err := y3.Packable.Marshal(&Person{"Tom", 20})
	fmt.Printf("% x %v\n", data, err)

	// An envelope says which message comes next on a stream.
	type Ping struct{}
	type Envelope struct {
		Person *Person `packable:"index=0"`
		Ping   *Ping   `packable:"index=1"`
	}
	var stream bytes.Buffer
	enc := y3.Packable.NewEncoder(&stream)
	for _, e := range []Envelope{{Ping: &Ping{}}, {Person: &Person{"Tom", 20}}} {
		if err := enc.Encode(e); err != nil {
			log.Fatal(err)
		}
	}
	for dec := y3.Packable.NewDecoder(&stream); dec.More(); {
		var e Envelope
		if err := dec.Decode(&e); err != nil {
			log.Fatal(err)
		}
		fmt.Println(e.Ping != nil, e.Person)
	}
	// Output:
	// 50 03 54 6f 6d 11 14 <nil>
	// true <nil>
	// false &{Tom 20}
}
