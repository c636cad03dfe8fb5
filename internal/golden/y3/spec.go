// The examples and statements of the original specification, Draft-01.

package y3

import (
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// one is a message of a single field with SeqID 1.
type one[T any] struct {
	V T `y3:"seq=1"`
}

// paper is the same with the specification's own unsigned spelling.
type paper[T any] struct {
	V T `y3:"seq=1,unsigned"`
}

type summary struct {
	Name   string `y3:"seq=3"`
	Create string `y3:"seq=4"`
}

type person struct {
	Age     int32   `y3:"seq=1"`
	Summary summary `y3:"seq=2"`
}

const example = "01 01 05  82 0B  03 05 43454C4C41  04 02 5933"

type kinds struct {
	Primitive bool      `y3:"seq=0"`
	Node      one[bool] `y3:"seq=62"`
	Array     []bool    `y3:"seq=63"`
}

var spec = []golden.Group{
	{Name: "SpecTLVExample", Cases: []golden.Case{
		golden.Both(y3.Y3, person{5, summary{"CELLA", "Y3"}}, example),
		golden.Both(y3.YoMo, person{5, summary{"CELLA", "Y3"}}, example),
	}},
	{Name: "SpecPvarintExamples", Cases: []golden.Case{
		golden.Both(y3.Y3, one[int32]{511}, "01 02 837F"),
		golden.Both(y3.Y3, one[int32]{-1}, "01 01 7F"),
		golden.Both(y3.Y3, one[int64]{511}, "01 02 837F"),
	}},
	{Name: "SpecUnsignedHasNoSignBit", Cases: []golden.Case{
		golden.Both(y3.Y3, paper[uint32]{127}, "01 01 7F"),
		golden.Both(y3.Y3, paper[uint32]{128}, "01 02 8100"),
		golden.Both(y3.Y3, paper[uint64]{1<<63 - 1}, "01 09 FFFFFFFFFFFFFFFF7F"),
		golden.Decodes(y3.Y3, one[string]{strings.Repeat("a", 127)}, "01 7F"+strings.Repeat("61", 127)),
	}},
	{Name: "SpecStringBinaryBoolean", Cases: []golden.Case{
		golden.Both(y3.Y3, one[string]{"数据"}, "01 06 E695B0 E68DAE"),
		golden.Both(y3.Y3, one[[]byte]{[]byte{0, 0x80, 0xFF}}, "01 03 0080FF"),
		golden.Both(y3.Y3, one[bool]{true}, "01 01 01"),
		golden.Both(y3.Y3, one[bool]{false}, "01 01 00"),
	}},
	{Name: "SpecTagBits", Cases: []golden.Case{
		golden.Both(y3.Y3, kinds{true, one[bool]{true}, []bool{false}}, "00 01 01  BE 03 010101  FF 03 000100"),
		// The array bit without the node bit.
		golden.Decodes(y3.Y3, one[[]string]{[]string{"a", "b"}}, "41 06 030161 040162"),
	}},
}
