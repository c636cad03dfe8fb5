package y3_test

import (
	"bytes"
	"fmt"
	"log"

	"github.com/y3/y3"
	"github.com/y3/y3/wire/elastic"
)

// A tagged struct is a protobuf message, with no protoc.
func Example_elasticProtobuf() {
	// message Search { string query = 1; repeated sint32 pages = 2; }
	type Search struct {
		Query string  `elastic:"num=1,omitempty"`
		Pages []int32 `elastic:"num=2,zigzag,packed"`
	}
	data, err := y3.Elastic.Marshal(Search{Query: "go", Pages: []int32{1, -1}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("% x\n", data)
	// Output: 0a 02 67 6f 12 02 02 01
}

// Message numbers tell a reader which type comes next on a stream.
func Example_elasticNextMessage() {
	type Login struct {
		_    struct{} `elastic:"message=1"`
		User string
	}
	type Move struct {
		_    struct{} `elastic:"message=2"`
		X, Y int32
	}
	var stream bytes.Buffer
	for _, message := range []any{Move{X: 3, Y: 4}, Login{User: "ada"}} {
		if err := y3.Elastic.NewEncoder(&stream).Encode(message); err != nil {
			log.Fatal(err)
		}
	}

	dec := y3.Elastic.NewDecoder(&stream)
	next := func() (any, error) {
		var raw elastic.Raw
		if err := dec.Decode(&raw); err != nil {
			return nil, err
		}
		var message any
		switch number, _ := raw.MessageNumber(); number {
		case 1:
			message = new(Login)
		case 2:
			message = new(Move)
		default:
			return nil, fmt.Errorf("unknown message number %d", number)
		}
		return message, y3.Elastic.Unmarshal(raw, message)
	}

	for range 2 {
		message, err := next()
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%T\n", message)
	}
	// Output:
	// *y3_test.Move
	// *y3_test.Login
}
