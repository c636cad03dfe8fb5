package y3_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"log"
	"os"
	"strings"

	"github.com/y3/y3"
)

type Reading struct {
	Sensor  string  `y3:"seq=1"`
	Celsius float32 `y3:"seq=2"`
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func ExampleMarshal() {
	data, err := y3.Marshal(&Reading{"boiler", 71.5})
	check(err)
	fmt.Printf("% x\n", data)
	// Output: 01 06 62 6f 69 6c 65 72 02 02 42 8f
}

func ExampleUnmarshal() {
	var r Reading
	check(y3.Unmarshal([]byte("\x01\x06boiler\x02\x02\x42\x8f"), &r))
	fmt.Println(r)
	// Output: {boiler 71.5}
}

func ExampleAppend() {
	buf := make([]byte, 0, 64)
	for _, r := range []Reading{{"a", 1}, {"b", 2}} {
		var err error
		buf, err = y3.Append(buf[:0], &r)
		check(err)
		fmt.Printf("% x\n", buf)
	}
	// Output:
	// 01 01 61 02 02 3f 80
	// 01 01 62 02 01 40
}

func ExampleGet() {
	data, err := y3.Marshal([]Reading{{"boiler", 71.5}, {"attic", 12}})
	check(err)
	var sensor string
	check(y3.Get(data, &sensor, 0, 1, 1)) // the list, its element 1, that one's field 1
	fmt.Println(sensor)
	// Output: attic
}

func ExampleDecoder() {
	var stream bytes.Buffer
	enc := y3.NewEncoder(&stream)
	check(enc.Encode(Reading{"boiler", 71.5}))
	check(enc.Encode(Reading{"attic", 12}))

	for dec := y3.NewDecoder(&stream); dec.More(); {
		var r Reading
		check(dec.Decode(&r))
		fmt.Println(r)
	}
	// Output:
	// {boiler 71.5}
	// {attic 12}
}

func ExampleObserve() {
	var stream bytes.Buffer
	check(y3.NewEncoder(&stream).Encode(Reading{"boiler", 71.5}))
	stream.Truncate(stream.Len() - 3) // the end of the message never arrives

	for packet, err := range y3.Observe(&stream, []int{1, 1}) {
		if err != nil {
			fmt.Println(errors.Is(err, io.ErrUnexpectedEOF))
			break
		}
		var sensor string
		check(packet.Decode(&sensor))
		fmt.Println(sensor)
	}
	// Output:
	// boiler
	// true
}

func ExampleBlob() {
	type Upload struct {
		Name    string  `y3:"seq=1"`
		Content y3.Blob `y3:"seq=2"`
	}
	r, w := io.Pipe()
	go func() {
		file := strings.NewReader("any amount of data")
		w.CloseWithError(y3.NewEncoder(w).Encode(Upload{"notes", y3.Blob{Len: file.Len(), R: file}}))
	}()
	for packet, err := range y3.Observe(r, []int{1, 2}) {
		check(err)
		_, err = io.Copy(os.Stdout, packet)
		check(err)
	}
	// Output: any amount of data
}

func ExampleUnknown() {
	type OldReading struct {
		Sensor string `y3:"seq=1"`
		Rest   y3.Unknown
	}
	data, err := y3.Marshal(Reading{"boiler", 71.5})
	check(err)

	var old OldReading
	check(y3.Unmarshal(data, &old))
	old.Sensor = "cellar/boiler"
	data, err = y3.Marshal(old)
	check(err)

	var r Reading
	check(y3.Unmarshal(data, &r))
	fmt.Println(r)
	// Output: {cellar/boiler 71.5}
}

func ExampleRawMessage() {
	type Envelope[Body any] struct {
		Kind string `y3:"seq=1"`
		Body Body   `y3:"seq=2"`
	}
	data, err := y3.Marshal(Envelope[Reading]{"reading", Reading{"boiler", 71.5}})
	check(err)

	var envelope Envelope[y3.RawMessage]
	check(y3.Unmarshal(data, &envelope))
	if envelope.Kind == "reading" {
		var r Reading
		check(y3.Unmarshal(envelope.Body, &r))
		fmt.Println(r)
	}
	// Output: {boiler 71.5}
}

func ExampleCodec_With() {
	strict := y3.Y3.With(y3.MaxSize(8), y3.DisallowUnknownFields())
	data, err := strict.Marshal(Reading{"boiler", 71.5})
	check(err)
	fmt.Println(errors.Is(strict.Unmarshal(data, new(Reading)), y3.ErrLimit))
	// Output: true
}

func ExampleJSONFallback() {
	type Event struct {
		Kind    string
		Details map[string]any
	}
	codec := y3.Packable.With(y3.JSONFallback())
	data, err := codec.Marshal(Event{Kind: "login", Details: map[string]any{"attempts": 2}})
	if err != nil {
		panic(err)
	}
	var event Event
	err = codec.Unmarshal(data, &event)
	fmt.Println(event, err)
	// Output: {login map[attempts:2]} <nil>
}

func ExampleConvert() {
	codec := y3.Y3.With(y3.Convert(
		func(c complex128) ([2]float64, error) { return [2]float64{real(c), imag(c)}, nil },
		func(v [2]float64) (complex128, error) { return complex(v[0], v[1]), nil },
	))
	data, err := codec.Marshal([]complex128{1 + 2i})
	check(err)
	var got []complex128
	check(codec.Unmarshal(data, &got))
	fmt.Println(got)
	// Output: [(1+2i)]
}

func ExampleRegister() {
	codec := y3.DsonDoc.With(y3.Register("Reading", Reading{}))
	data, err := codec.Marshal([]any{Reading{"boiler", 71.5}, "a note"})
	check(err)
	var events []any
	check(codec.Unmarshal(data, &events))
	fmt.Printf("%T %T\n", events...)
	// Output: y3_test.Reading string
}

// DsonDoc takes the place of encoding/json.
func Example_dropIn() {
	var json = y3.DsonDoc

	data, err := json.Marshal(struct {
		Name  string `json:"name"`
		Email string `json:"email,omitempty"`
	}{Name: "admin"})
	check(err)
	var document map[string]any
	check(json.Unmarshal(data, &document))
	fmt.Println(document)
	// Output: map[name:admin]
}

// Without a message number, Elastic writes plain Protocol Buffers.
func Example_protobuf() {
	// message Sample { int32 id = 1; repeated sint32 deltas = 2; }
	type Sample struct {
		ID     int32   `elastic:"num=1,omitempty"`
		Deltas []int32 `elastic:"num=2,zigzag,packed"`
	}
	data, err := y3.Elastic.Marshal(&Sample{150, []int32{-1, 1}})
	check(err)
	fmt.Printf("% x\n", data)
	// Output: 08 96 01 12 02 01 02
}

func ExampleError() {
	type Order[N any] struct{ Quantities []N }
	data, err := y3.Marshal(Order[int]{[]int{1, 300}})
	check(err)

	err = y3.Unmarshal(data, new(Order[int8]))
	if failure, ok := errors.AsType[*y3.Error](err); ok {
		fmt.Println(failure.Path, failure.Offset, errors.Is(err, y3.ErrOverflow))
	}
	fmt.Println(err)
	// Output:
	// Quantities[1] 5 true
	// y3 Quantities[1] (int8) at offset 5: number out of range: 300 does not fit int8
}
