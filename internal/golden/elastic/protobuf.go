// No commit of kcwl/elastic (up to 7a374dc) writes the specified layout, so the bytes
// come from Protocol Buffers: protoc 3.21.12 wrote those of every Both case, and
// google.golang.org/protobuf v1.36.12 confirmed them, gave the value of every Decodes
// case and refused every Rejects case.

package elastic

import (
	"io"
	"math"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type color int32

// proto3 has fields with no label, except for the optional Flag.
type proto3 struct {
	I       int32   `elastic:"num=1,omitempty"`
	D       float64 `elastic:"num=2,omitempty"`
	S       string  `elastic:"num=3,omitempty"`
	B       []byte  `elastic:"num=4,omitempty"`
	Color   color   `elastic:"num=5,omitempty"`
	Flag    *bool   `elastic:"num=6"`
	Palette []color `elastic:"num=7,packed"`
}

type optional struct {
	I    *int32    `elastic:"num=1"`
	S    *string   `elastic:"num=2"`
	B    []byte    `elastic:"num=3"`
	Next *optional `elastic:"num=4"`
	List []int32   `elastic:"num=5"`
}

type far struct {
	Last  bool `elastic:"num=536870911"`
	N2048 bool `elastic:"num=2048"`
	N2047 bool `elastic:"num=2047"`
	N16   bool `elastic:"num=16"`
	N15   bool `elastic:"num=15"`
}

type lists struct {
	Deltas []int32   `elastic:"num=1,zigzag,packed"`
	Words  []int32   `elastic:"num=2,fixed32,packed"`
	Floats []float32 `elastic:"num=3"`
	Names  []string  `elastic:"num=4"`
	Blobs  [][]byte  `elastic:"num=5"`
}

type tables struct {
	Counts map[string]int32     `elastic:"num=1"`
	Table  map[int32]uint64     `elastic:"num=2,key=zigzag,fixed64"`
	Flags  map[bool]string      `elastic:"num=3"`
	Nodes  map[uint64]*optional `elastic:"num=4"`
}

type choice struct {
	Number *int32    `elastic:"num=1,oneof=o"`
	Text   *string   `elastic:"num=2,oneof=o"`
	Node   *optional `elastic:"num=4,oneof=o"`
	Other  *bool     `elastic:"num=3"`
}

var protobuf = []golden.Group{
	{Name: "varint widths", Cases: []golden.Case{
		golden.Both(c, one[uint64]{0}, "08 00"),
		golden.Both(c, one[uint64]{127}, "08 7f"),
		golden.Both(c, one[uint64]{128}, "08 80 01"),
		golden.Both(c, one[uint64]{16384}, "08 80 80 01"),
		golden.Both(c, one[uint64]{9223372036854775807}, "08 ff ff ff ff ff ff ff ff 7f"),
		golden.Both(c, one[uint64]{18446744073709551615}, "08 ff ff ff ff ff ff ff ff ff 01"),
		golden.Both(c, one[int32]{-2147483648}, "08 80 80 80 80 f8 ff ff ff ff 01"),
		golden.Both(c, one[int64]{-9223372036854775808}, "08 80 80 80 80 80 80 80 80 80 01"),
		golden.Both(c, zigzag[int64]{9223372036854775807}, "08 fe ff ff ff ff ff ff ff ff 01"),
		golden.Both(c, zigzag[int64]{-9223372036854775808}, "08 ff ff ff ff ff ff ff ff ff 01"),
		golden.Decodes(c, one[int32]{1}, "88 00 81 80 80 00"), // padded tag and value
		golden.Decodes(c, one[bool]{true}, "08 80 02"),
	}},
	{Name: "fixed and float", Cases: []golden.Case{
		golden.Both(c, fixed32[int32]{-2}, "0d fe ff ff ff"),
		golden.Both(c, fixed64[int64]{-9223372036854775808}, "09 00 00 00 00 00 00 00 80"),
		golden.Both(c, one[float64]{math.Float64frombits(0x7ff8000000000000)}, "09 00 00 00 00 00 00 f8 7f"),
		golden.Both(c, one[float64]{5e-324}, "09 01 00 00 00 00 00 00 00"),
		golden.Both(c, one[float32]{float32(math.Inf(-1))}, "0d 00 00 80 ff"),
	}},
	{Name: "length widths", Cases: []golden.Case{
		golden.Both(c, one[string]{"é序🙂"}, "0a 09 c3 a9 e5 ba 8f f0 9f 99 82"),
		golden.Both(c, one[string]{strings.Repeat("x", 127)}, "0a 7f"+strings.Repeat("78", 127)),
		golden.Both(c, one[string]{strings.Repeat("x", 128)}, "0a 80 01"+strings.Repeat("78", 128)),
		golden.Both(c, one[string]{strings.Repeat("x", 16384)}, "0a 80 80 01"+strings.Repeat("78", 16384)),
		golden.Both(c, optional{Next: &optional{Next: &optional{S: new(strings.Repeat("x", 125))}, List: []int32{1}}},
			"22 83 01 22 7f 12 7d"+strings.Repeat("78", 125)+"28 01"),
		golden.Decodes(c, one[string]{"\xff"}, "0a 01 ff"), // not UTF-8
	}},
	{Name: "field numbers", Cases: []golden.Case{
		golden.Both(c, far{Last: true, N2048: true, N2047: false, N16: true, N15: false}, "78 00 80 01 01 f8 7f 00 80 80 01 01 f8 ff ff ff 0f 01"),
	}},
	{Name: "presence", Cases: []golden.Case{
		golden.Both(c, optional{}, ""),
		golden.Both(c, optional{I: new(int32(0)), S: new(""), B: []byte{}, Next: &optional{}}, "08 00 12 00 1a 00 22 00"),
		golden.Both(c, proto3{}, ""),
		golden.Both(c, proto3{D: math.Copysign(0, -1), Flag: new(false)}, "11 00 00 00 00 00 00 00 80 30 00"),
		golden.Both(c, proto3{I: -1, S: "a", B: []byte("\x00"), Color: 7, Palette: []color{1, 0}},
			"08 ff ff ff ff ff ff ff ff ff 01 1a 01 61 22 01 00 28 07 3a 02 01 00"),
		golden.Both(c, required[int32]{0}, "08 00"),
		golden.Rejects[required[int32]](c, "10 01", y3.ErrRequired),
	}},
	{Name: "repeated", Cases: []golden.Case{
		golden.Both(c, packed[[]int32]{[]int32{3, 270, -1}}, "0a 0d 03 8e 02 ff ff ff ff ff ff ff ff ff 01"),
		golden.Both(c, packed[[]bool]{[]bool{true, false}}, "0a 02 01 00"),
		golden.Both(c, lists{Deltas: []int32{-1, 64}, Words: []int32{-1}, Floats: []float32{1, 2}, Names: []string{"", "a"}, Blobs: [][]byte{{}}},
			"0a 03 01 80 01 12 04 ff ff ff ff 1d 00 00 80 3f 1d 00 00 00 40 22 00 22 01 61 2a 00"),
		golden.Decodes(c, packed[[]int32]{[]int32{1, 2, 3, 4}}, "08 01 0a 02 02 03 0a 00 08 04"),              // both forms
		golden.Decodes(c, lists{Words: []int32{7}, Floats: []float32{1}}, "1a 04 00 00 80 3f 15 07 00 00 00"), // each in the form it is not written in
		golden.Decodes(c, packed[[]int32]{}, "0a 00"),
	}},
	{Name: "maps", Cases: []golden.Case{
		golden.Both(c, tables{Counts: map[string]int32{"": 1, "ab": 2, "b": 0}}, "0a 04 0a 00 10 01 0a 06 0a 02 61 62 10 02 0a 05 0a 01 62 10 00"),
		golden.Both(c, tables{Table: map[int32]uint64{-2: 2, 1: 1}},
			"12 0b 08 03 11 02 00 00 00 00 00 00 00 12 0b 08 02 11 01 00 00 00 00 00 00 00"),
		golden.Both(c, tables{Flags: map[bool]string{false: "n", true: ""}, Nodes: map[uint64]*optional{0: {}}},
			"1a 05 08 00 12 01 6e 1a 04 08 01 12 00 22 04 08 00 12 00"),
		golden.Decodes(c, tables{Counts: map[string]int32{"": 0}, Nodes: map[uint64]*optional{5: {}}}, "0a 00 22 02 08 05"),              // missing key and values
		golden.Decodes(c, tables{Counts: map[string]int32{"a": 2}}, "0a 07 10 02 18 09 0a 01 61"),                                        // value first, unknown field
		golden.Decodes(c, tables{Nodes: map[uint64]*optional{1: {List: []int32{1}}}}, "22 06 08 01 12 02 08 07 22 06 08 01 12 02 28 01"), // a repeated key does not merge
	}},
	{Name: "oneof", Cases: []golden.Case{
		golden.Both(c, choice{Number: new(int32(0)), Other: new(true)}, "08 00 18 01"),
		golden.Decodes(c, choice{Text: new("a"), Other: new(true)}, "08 01 18 01 12 01 61"),
		golden.Decodes(c, choice{Node: &optional{List: []int32{1, 2}}}, "22 02 08 01 08 05 22 02 28 01 22 02 28 02"), // the number discards the first node
	}},
	{Name: "merging", Cases: []golden.Case{
		golden.Decodes(c, optional{I: new(int32(2)), S: new("")}, "08 01 12 01 61 08 02 12 00"),
		golden.Decodes(c, optional{Next: &optional{I: new(int32(1)), Next: &optional{List: []int32{7, 8}}, List: []int32{1, 2}}, List: []int32{9}},
			"22 08 08 01 28 01 22 02 28 07 28 09 22 06 28 02 22 02 28 08"),
	}},
	{Name: "unknown fields", Cases: []golden.Case{
		golden.Decodes(c, one[int32]{7}, "10 ff 01 19 01 02 03 04 05 06 07 08 08 07 22 02 ff ff 2d 01 02 03 04"),
		golden.Decodes(c, one[int32]{7}, "08 07 13 08 01 1b 0a 01 14 1c 14"), // nested groups
	}},
	{Name: "well known times", Cases: []golden.Case{
		golden.Both(c, one[time.Time]{time.Unix(0, 0).UTC()}, "0a 00"),
		golden.Both(c, one[time.Time]{time.Unix(-1, 999999999).UTC()}, "0a 11 08 ff ff ff ff ff ff ff ff ff 01 10 ff 93 eb dc 03"),
		golden.Both(c, one[time.Time]{time.Unix(-62135596800, 0).UTC()}, "0a 0b 08 80 92 b8 c3 98 fe ff ff ff 01"),
		golden.Both(c, one[time.Duration]{time.Duration(0)}, "0a 00"),
		golden.Both(c, one[time.Duration]{time.Duration(-9223372036854775808)},
			"0a 16 08 fc 85 fa d1 dd ff ff ff ff 01 10 80 d0 b4 e8 fc ff ff ff ff 01"),
	}},
	{Name: "malformed", Cases: []golden.Case{
		golden.Rejects[one[int32]](c, "08 80", io.ErrUnexpectedEOF),
		golden.Rejects[one[uint64]](c, "08 ff ff ff ff ff ff ff ff ff 02", y3.ErrMalformed),    // 65 bits
		golden.Rejects[one[uint64]](c, "08 80 80 80 80 80 80 80 80 80 80 00", y3.ErrMalformed), // 11 bytes
		golden.Rejects[one[int32]](c, "80 80 80 80 10 00", y3.ErrMalformed),                    // field 1<<29
		golden.Rejects[one[int32]](c, "16 00", y3.ErrMalformed),                                // wire type 6
		golden.Rejects[one[int32]](c, "11 00 00 00 00 00 00 00", io.ErrUnexpectedEOF),          // short I64
		golden.Rejects[one[string]](c, "0a ff ff ff ff ff ff ff ff ff 01 61", io.ErrUnexpectedEOF),
		golden.Rejects[optional](c, "22 02 12 02 08 01", y3.ErrMalformed), // string outruns its message
		golden.Rejects[packed[[]float32]](c, "0a 05 00 00 00 00 00", y3.ErrMalformed),
		golden.Rejects[one[int32]](c, "14", y3.ErrMalformed),        // stray group end
		golden.Rejects[one[int32]](c, "13 1c", y3.ErrMalformed),     // wrong group end
		golden.Rejects[optional](c, "22 01 33 34", y3.ErrMalformed), // group outruns its message
	}},
}
