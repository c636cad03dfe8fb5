// The original specification prints no bytes. These cases are worked out from its
// rules, section by section, with docs/formats/packable.md filling the gaps.

package packable

import (
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// one, enum, compact and zigzag are messages with a single field at index 0.
type one[T any] struct {
	V T `packable:"index=0"`
}

type enum[T any] struct {
	V T `packable:"index=0,enum"`
}

type compact[T any] struct {
	V T `packable:"index=0,compact"`
}

type zigzag[T any] struct {
	V T `packable:"index=0,zigzag"`
}

type person struct {
	Name string `packable:"index=0"`
	Age  int32  `packable:"index=1"`
}

// nested is a message whose only field is a message holding n letters.
func nested(n int) one[one[string]] {
	return one[one[string]]{one[string]{strings.Repeat("a", n)}}
}

type indexes struct {
	A int32  `packable:"index=0"`
	B int32  `packable:"index=15"`
	C int32  `packable:"index=16"`
	D string `packable:"index=0xff"`
}

type zeros struct {
	B bool             `packable:"index=0"`
	I int64            `packable:"index=1"`
	F float64          `packable:"index=2"`
	S string           `packable:"index=3"`
	N []int32          `packable:"index=4"`
	L []string         `packable:"index=5"`
	M map[string]int32 `packable:"index=6"`
	O *struct{}        `packable:"index=7"`
}

// listOfOne is a list whose only object is a message holding n letters.
func listOfOne(n int) one[[]one[string]] {
	return one[[]one[string]]{[]one[string]{{strings.Repeat("a", n)}}}
}

var spec = []golden.Group{
	{Name: "small and large indexes", Cases: []golden.Case{
		golden.Both(c, indexes{}, "00 0f 8010 80ff"),
		golden.Both(c, indexes{1, 2, 300, "x"}, "10 01  1f 02  a010 2c01  d0ff 01 78"),
	}},
	{Name: "type zero", Cases: []golden.Case{
		golden.Both(c, zeros{N: []int32{}, L: []string{}, M: map[string]int32{}, O: &struct{}{}}, "00 01 02 03 04 05 06 07"),
	}},
	{Name: "number types", Cases: []golden.Case{
		golden.Both(c, one[bool]{true}, "10 01"),
		golden.Both(c, one[int64]{255}, "10 ff"),
		golden.Both(c, one[int64]{256}, "20 0001"),
		golden.Both(c, one[int64]{65535}, "20 ffff"),
		golden.Both(c, one[int64]{65536}, "30 00000100"),
		golden.Both(c, one[int64]{1<<32 - 1}, "30 ffffffff"),
		golden.Both(c, one[int64]{1 << 32}, "40 0000000001000000"),
		golden.Both(c, one[float32]{1.5}, "30 0000c03f"),
		golden.Both(c, one[float64]{1.5}, "40 000000000000f83f"),
	}},
	{Name: "length types", Cases: []golden.Case{
		golden.Both(c, one[string]{"é中😀"}, "50 09 c3a9 e4b8ad f09f9880"),
		golden.Both(c, one[string]{strings.Repeat("a", 255)}, "50 ff"+strings.Repeat("61", 255)),
		golden.Both(c, one[string]{strings.Repeat("a", 256)}, "60 0001"+strings.Repeat("61", 256)),
		golden.Both(c, one[string]{strings.Repeat("a", 65535)}, "60 ffff"+strings.Repeat("61", 65535)),
		golden.Both(c, one[string]{strings.Repeat("a", 65536)}, "70 00000100"+strings.Repeat("61", 65536)),
	}},
	{Name: "nested message lengths", Cases: []golden.Case{
		golden.Both(c, one[person]{person{"Tom", 20}}, "50 07  50 03 546f6d  11 14"),
		golden.Both(c, nested(253), "50 ff  50 fd"+strings.Repeat("61", 253)),
		golden.Both(c, nested(254), "60 0001  50 fe"+strings.Repeat("61", 254)),
		golden.Both(c, nested(65532), "60 ffff  60 fcff"+strings.Repeat("61", 65532)),
		golden.Both(c, nested(65533), "70 00000100  60 fdff"+strings.Repeat("61", 65533)),
	}},
	{Name: "primitive arrays", Cases: []golden.Case{
		golden.Both(c, one[[]byte]{[]byte{0, 0xff}}, "50 02 00ff"),
		golden.Both(c, one[[]int16]{[]int16{1, -2}}, "50 04 0100 feff"),
		golden.Both(c, one[[]int32]{[]int32{1, -2}}, "50 08 01000000 feffffff"),
		golden.Both(c, one[[]float32]{[]float32{0, -2}}, "50 08 00000000 000000c0"),
	}},
	{Name: "string arrays", Cases: []golden.Case{
		golden.Both(c, one[[]*string]{[]*string{new("ab"), nil, new("")}}, "50 0a 03  02 6162  ffffffff0f  00"),
		golden.Both(c, one[[]string]{[]string{strings.Repeat("a", 128)}}, "50 83 01  8001"+strings.Repeat("61", 128)),
		golden.Both(c, one[[]string]{make([]string, 128)}, "50 82 8001"+strings.Repeat("00", 128)),
	}},
	{Name: "object arrays", Cases: []golden.Case{
		golden.Both(c, one[[]*person]{[]*person{{"A", 1}, nil, {}}}, "50 0e 03  0500 500141 1101  ffff  0200 00 01"),
		golden.Both(c, listOfOne(0x7ffc), "60 0280 01  ff7f  60 fc7f"+strings.Repeat("61", 0x7ffc)),
		golden.Both(c, listOfOne(0x7ffd), "60 0580 01  0080 0080  60 fd7f"+strings.Repeat("61", 0x7ffd)),
		golden.Both(c, listOfOne(0x12340), "70 4a230100 01  0180 4523  70 40230100"+strings.Repeat("61", 0x12340)),
	}},
	{Name: "maps", Cases: []golden.Case{
		golden.Both(c, one[map[string]string]{map[string]string{"b": "", "a": "x"}}, "50 08 02  0161 0178  0162 00"),
		golden.Both(c, one[map[int32]bool]{map[int32]bool{1: false, -1: true}}, "50 0b 02  ffffffff 01  01000000 00"),
		golden.Both(c, one[map[person]*person]{map[person]*person{{"A", 1}: nil}}, "50 0a 01  0500 500141 1101  ffff"),
	}},
	{Name: "boolean arrays", Cases: []golden.Case{
		golden.Both(c, one[[]bool]{[]bool{true, false, false, true, false, true}}, "50 02 06 29"),
		golden.Both(c, one[[]bool]{[]bool{7: true}}, "50 02 00 80"),
		golden.Both(c, one[[]bool]{[]bool{8: true}}, "50 03 01 00 01"),
		// Three values with the remainder in a byte of its own.
		golden.Decodes(c, one[[]bool]{[]bool{true, false, true}}, "50 02 03 05"),
	}},
	{Name: "enum arrays", Cases: []golden.Case{
		golden.Both(c, enum[[]int32]{[]int32{1, 0, 1}}, "50 02 03 05"),
		golden.Both(c, enum[[]int32]{[]int32{0, 1, 2, 3, 1}}, "50 03 0a e4 01"),
		golden.Both(c, enum[[]int32]{[]int32{4, 15, 1}}, "50 03 14 f4 01"),
		golden.Both(c, enum[[]int32]{[]int32{16, 255}}, "50 03 18 10 ff"),
		golden.Refuses(c, enum[[]int32]{[]int32{256}}, y3.ErrOverflow),
	}},
	{Name: "compact arrays", Cases: []golden.Case{
		golden.Both(c, compact[[]int32]{[]int32{0, 255, 256, 65536, -1}}, "50 0e 05 e4 03  ff 0001 00000100 ffffffff"),
		golden.Both(c, compact[[]int64]{[]int64{0, 1, 65535, 65536}}, "50 0d 04 e4  01 ffff 0000010000000000"),
		golden.Both(c, compact[[]float64]{[]float64{0, -2, 33, 0.1}}, "50 10 04 e4  00c0 00804040 9a9999999999b93f"),
	}},
}
