package y3_test

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/y3/y3"
)

// This is what replaces NewCodec(0x10).Marshal, ToObject and Subscribe of y3-codec-golang.
func Example_y3CodecGolang() {
	type Point struct {
		X int32 `y3:"0x11"`
	}
	type Envelope struct {
		_ struct{} `y3:"root=1"`
		V Point    `y3:"0x10"`
	}

	data, err := y3.Marshal(Envelope{V: Point{X: 1}}) // NewCodec(0x10).Marshal(v)
	check(err)

	var stored Point
	check(y3.Get(data, &stored, 1, 0x10)) // Read a stored message.

	for packet, err := range y3.Observe(bytes.NewReader(data), []int{1, 0x10}) { // Subscribe(0x10)
		check(err)
		var p Point
		check(packet.Decode(&p)) // ToObject(value, &p)
		fmt.Printf("%x %v %v\n", data, stored, p)
	}
	// Output: 81059003110101 {1} {1}
}

// y3-codec-golang leaves out empty strings, even in a list.
func Example_y3CodecGolangEmptyStrings() {
	reused := struct {
		Name string `y3:"0x11"`
	}{"old"}
	check(y3.Y3.With(y3.NoMerge()).Get([]byte("\x81\x02\x90\x00"), &reused, 1, 0x10))
	fmt.Printf("%q\n", reused.Name)

	pair := []byte("\x81\x05\xd0\x03\x00\x01a") // This was [2]string{"a", ""}.
	fmt.Println(errors.Is(y3.Get(pair, new([2]string), 1, 0x10), y3.ErrMismatch))
	var list []string
	check(y3.Get(pair, &list, 1, 0x10))
	fmt.Printf("%q\n", list)
	// Output:
	// ""
	// true
	// ["a"]
}

// A struct of pointers to the frames reads whichever one comes next.
func Example_yoMoFrames() {
	type Data struct {
		_        struct{} `y3:"root=0x3F"`
		Tag      uint32   `y3:"seq=1"`
		Metadata []byte   `y3:"seq=3"`
		Payload  []byte   `y3:"seq=2"`
	}
	type Ack struct {
		_ struct{} `y3:"root=0x29"`
	}
	type Frame struct {
		Data *Data `y3:"seq=0x3F"`
		Ack  *Ack  `y3:"seq=0x29"`
	}

	conn := bytes.NewReader([]byte("\xa9\x00\xbf\x09\x01\x01\x15\x03\x00\x02\x02hi"))
	for dec := y3.YoMo.NewDecoder(conn); dec.More(); {
		var frame Frame
		check(dec.Decode(&frame))
		switch {
		case frame.Ack != nil:
			fmt.Println("ack")
		case frame.Data != nil:
			fmt.Printf("%s, with metadata: %t\n", frame.Data.Payload, len(frame.Data.Metadata) > 0)
		}
	}
	// Output:
	// ack
	// hi, with metadata: false
}
