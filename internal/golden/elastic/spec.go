// The examples of the original specification. Where it contradicts itself, the
// manual's page says which side is followed.

package elastic

import (
	"math"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// one holds a value in field 1 with no options; the types after it add one option each.
type one[T any] struct {
	V T `elastic:"num=1"`
}

type zigzag[T any] struct {
	V T `elastic:"num=1,zigzag"`
}

type fixed32[T any] struct {
	V T `elastic:"num=1,fixed32"`
}

type fixed64[T any] struct {
	V T `elastic:"num=1,fixed64"`
}

type packed[T any] struct {
	V T `elastic:"num=1,packed"`
}

type required[T any] struct {
	V T `elastic:"num=1,required"`
}

type test1 struct {
	_ struct{} `elastic:"message=1"`
	A *int32   `elastic:"num=1"`
}

type test2 struct {
	_ struct{} `elastic:"message=2"`
	B *string  `elastic:"num=2"`
}

type test3 struct {
	_ struct{} `elastic:"message=3"`
	C *test1   `elastic:"num=3"`
}

type test4 struct {
	D *string `elastic:"num=4"`
	E []int32 `elastic:"num=5"`
}

type wide struct {
	Double float64 `elastic:"num=5"`
	Fixed  uint64  `elastic:"num=6,fixed64"`
}

type test5 struct {
	G map[string]int32 `elastic:"num=5"`
}

type entry struct {
	Key   *string `elastic:"num=1"`
	Value *int32  `elastic:"num=2"`
}

type test6 struct {
	G []entry `elastic:"num=7"`
}

var spec = []golden.Group{
	{Name: "simple message", Cases: []golden.Case{
		golden.Both(c, test1{A: new(int32(150))}, "00 01 08 96 01"),
		golden.Both(c, test1{A: new(int32(1))}, "00 01 08 01"),
		golden.Both(c, test1{}, "00 01"),
	}},
	{Name: "bool and enum", Cases: []golden.Case{
		golden.Both(c, one[bool]{false}, "08 00"),
		golden.Both(c, one[bool]{true}, "08 01"),
		golden.Both(c, one[color]{2}, "08 02"),
	}},
	{Name: "signed integers", Cases: []golden.Case{
		golden.Both(c, one[int32]{-2}, "08 fe ff ff ff ff ff ff ff ff 01"),
		golden.Both(c, zigzag[[]int32]{[]int32{0, -1, 1, -2}}, "08 00 08 01 08 02 08 03"),
		golden.Both(c, zigzag[int32]{math.MaxInt32}, "08 fe ff ff ff 0f"),
		golden.Both(c, zigzag[int32]{math.MinInt32}, "08 ff ff ff ff 0f"),
		golden.Both(c, zigzag[int32]{-500}, "08 e7 07"), // 999 by the table; the text says 1001
	}},
	{Name: "fixed width", Cases: []golden.Case{
		golden.Both(c, wide{25.4, 200}, "29 66 66 66 66 66 66 39 40  31 c8 00 00 00 00 00 00 00"),
		golden.Both(c, one[float32]{25.4}, "0d 33 33 cb 41"),
		golden.Both(c, fixed32[uint32]{200}, "0d c8 00 00 00"),
	}},
	{Name: "length delimited", Cases: []golden.Case{
		golden.Both(c, test2{B: new("testing")}, "00 02 12 07 74 65 73 74 69 6e 67"),
		golden.Both(c, one[[]byte]{[]byte("testing")}, "0a 07 74 65 73 74 69 6e 67"),
		golden.Rejects[test2](c, "00 02 11 07 74 65 73 74 69 6e 67", y3.ErrMismatch), // wire type 1, as the table has it
	}},
	{Name: "submessage", Cases: []golden.Case{
		golden.Both(c, test3{C: &test1{A: new(int32(150))}}, "00 03 1a 03 08 96 01"),
	}},
	{Name: "repeated", Cases: []golden.Case{
		golden.Both(c, test4{D: new("hello"), E: []int32{1, 2, 3}}, "22 05 68 65 6c 6c 6f 28 01 28 02 28 03"),
		golden.Decodes(c, test4{D: new("hello"), E: []int32{1, 2, 3}}, "28 01 28 02 22 05 68 65 6c 6c 6f 28 03"),
	}},
	{Name: "map is repeated entry", Cases: []golden.Case{
		golden.Both(c, test5{map[string]int32{"a": 1}}, "2a 05 0a 01 61 10 01"),
		golden.Both(c, test6{[]entry{{new("a"), new(int32(1))}}}, "3a 05 0a 01 61 10 01"),
	}},
}
