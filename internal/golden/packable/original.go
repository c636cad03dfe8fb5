// Bytes written by the original, github.com/BillyWei01/Packable: its Java
// implementation at commit 9300833 unless a comment names the Java or the Go
// implementation at commit c828a63.

package packable

import (
	"math"
	"strings"

	"github.com/y3/y3/internal/golden"
)

type integers struct {
	Byte  int8  `packable:"index=0"`
	Short int16 `packable:"index=1"`
	Int   int32 `packable:"index=2"`
	Long  int64 `packable:"index=3"`
}

type floats struct {
	Single float32 `packable:"index=0"`
	Double float64 `packable:"index=1"`
}

type newer struct {
	Zero  bool    `packable:"index=2"`
	Num8  int8    `packable:"index=3"`
	Name  string  `packable:"index=0"`
	Num16 int16   `packable:"index=15"`
	Num32 float32 `packable:"index=16"`
	Num64 int64   `packable:"index=17"`
	Var8  []byte  `packable:"index=32"`
	Var16 string  `packable:"index=33"`
	Age   int32   `packable:"index=1"`
	Var32 string  `packable:"index=255"`
}

var newerValue = newer{false, 1, "Tom", -1, 1, -1, []byte{0x50}, strings.Repeat("a", 256), 20, strings.Repeat("b", 65536)}

var newerBytes = "0213015003546f6d2fffffb0100000803fc011ffffffffffffffffd0200150e0210001" + strings.Repeat("61", 256) + "1114f0ff00000100" +
	strings.Repeat("62", 65536)

var original = []golden.Group{
	{Name: "integers", Cases: []golden.Case{
		golden.Both(c, integers{-1, -1, -1, -1}, "10ff21ffff32ffffffff43ffffffffffffffff"),
		golden.Both(c, integers{127, 128, 32768, 1 << 31}, "107f11802200803300000080"),
		golden.Both(c, integers{math.MinInt8, math.MinInt16, math.MinInt32, math.MinInt64}, "10802100803200000080430000000000000080"),
		golden.Both(c, integers{math.MaxInt8, math.MaxInt16, math.MaxInt32, math.MaxInt64}, "107f21ff7f32ffffff7f43ffffffffffffff7f"),
	}},
	{Name: "floats", Cases: []golden.Case{
		golden.Both(c, floats{float32(math.Inf(1)), math.Inf(-1)}, "300000807f41000000000000f0ff"),
		golden.Both(c, floats{math.SmallestNonzeroFloat32, math.SmallestNonzeroFloat64}, "3001000000410100000000000000"),
		golden.Both(c, floats{math.Float32frombits(0x7fc00000), math.Float64frombits(0x7ff8 << 48)}, "300000c07f41000000000000f87f"), // NaN
	}},
	// Go at c828a63.
	{Name: "zigzag and swapped double", Cases: []golden.Case{
		golden.Both(c, zigzag[int32]{-1}, "1001"),
		golden.Both(c, zigzag[int32]{128}, "200001"),
		golden.Both(c, zigzag[int64]{math.MinInt64}, "40ffffffffffffffff"),
		golden.Both(c, compact[float64]{-2}, "30000000c0"),
		golden.Both(c, compact[float64]{3.98}, "400ad70f40d7a3703d"),
	}},
	{Name: "lists", Cases: []golden.Case{
		golden.Both(c, one[[]bool]{[]bool{false}}, "500120"),
		golden.Both(c, one[[]bool]{[]bool{true, false, true, true, true}}, "5001bd"),
		golden.Both(c, one[[]int64]{[]int64{1, math.MinInt64}}, "501001000000000000000000000000000080"),
		golden.Both(c, one[[]float64]{[]float64{0.5, math.Copysign(0, -1)}}, "5010000000000000e03f0000000000000080"),
		golden.Both(c, enum[[]int32]{make([]int32, 8)}, "50020000"),
		golden.Both(c, compact[[]int64]{[]int64{-1, 0, 0, 0, 0, 7}}, "500c060304ffffffffffffffff07"),
	}},
	// Written through the putMap callback, the one way to reach every key and value kind.
	{Name: "maps", Cases: []golden.Case{
		golden.Both(c, one[map[string]*string]{map[string]*string{"": nil, "k": new("v")}}, "500b0200ffffffff0f016b0176"),
		golden.Both(c, one[map[string]person]{map[string]person{"tom": {"Tom", 20}}}, "500e0103746f6d07005003546f6d1114"),
		golden.Both(c, one[map[string]float64]{map[string]float64{"é": 1, "z": 0}}, "501602017a000000000000000002c3a9000000000000f03f"),
		golden.Both(c, one[map[int64]float32]{map[int64]float32{2: 0.5, -3: 1}}, "501902fdffffffffffffff0000803f02000000000000000000003f"),
		golden.Both(c, one[map[int8]int16]{map[int8]int16{-1: -2, 1: 2}}, "500702fffeff010200"),
		golden.Both(c, one[map[bool]int64]{map[bool]int64{true: 1, false: 0}}, "501302000000000000000000010100000000000000"),
		golden.Both(c, one[map[float64]int32]{map[float64]int32{0.5: 1, -8: 2}}, "50190200000000000020c002000000000000000000e03f01000000"),
	}},
	// The original gives some values a wider length than its specification does. We read
	// both spellings and write the narrowest, which the original was seen to read.
	{Name: "length widths", Cases: []golden.Case{
		golden.Both(c, nested(125), "507f507d"+strings.Repeat("61", 125)),
		golden.Decodes(c, nested(126), "7080000000507e"+strings.Repeat("61", 126)),
		golden.Both(c, nested(126), "5080507e"+strings.Repeat("61", 126)), // the second is also what Java writes at c828a63
		golden.Decodes(c, one[[]string]{[]string{strings.Repeat("a", 300)}}, "702f01000001ac02"+strings.Repeat("61", 300)),
		golden.Both(c, one[[]string]{[]string{strings.Repeat("a", 300)}}, "602f0101ac02"+strings.Repeat("61", 300)),
		golden.Decodes(c, compact[[]int32]{make([]int32, 64)}, "6011004000000000000000000000000000000000"),
		golden.Both(c, compact[[]int32]{make([]int32, 64)}, "50114000000000000000000000000000000000"),
	}},
	// Java at c828a63.
	{Name: "top level lists", Cases: []golden.Case{
		golden.Both(c, []*person{{"Tom", 20}, nil, {"Mary", 18}}, "0307005003546f6d1114ffff080050044d6172791112"),
		golden.Both(c, []string{"a", ""}, "02016100"),
		golden.Both(c, []int32{1, -1}, "0201000000ffffffff"),
		golden.Both(c, []person{}, ""),
	}},
	{Name: "unknown fields", Cases: []golden.Case{
		golden.Both(c, newerValue, newerBytes),
		golden.Decodes(c, person{"Tom", 20}, newerBytes),
	}},
}
