// Every example in the original specification. Where it gives metadata and data
// apart, the case is the typed stream: size, metadata, data.

package tier

import (
	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	layout "github.com/y3/y3/wire/tier"
)

var specGroups = []golden.Group{
	{Name: "spec void and varint", Cases: specVoidAndVarintCases()},
	{Name: "spec bit integers", Cases: specBitIntegersCases()},
	{Name: "spec align", Cases: specAlignCases()},
	{Name: "spec list", Cases: specListCases()},
	{Name: "spec array and tuple", Cases: specArrayAndTupleCases()},
	{Name: "spec union", Cases: specUnionCases()},
	{Name: "spec type", Cases: specTypeCases()},
	{Name: "spec dynamic", Cases: specDynamicCases()},
	{Name: "spec object", Cases: specObjectCases()},
	{Name: "spec embedded", Cases: specEmbeddedCases()},
	{Name: "spec long forms", Cases: specLongFormsCases()},
	{Name: "spec metadata first", Cases: specMetadataFirstCases()},
}

var (
	spec = y3.TIER
	bare = y3.TIER.With(y3.NoMetadata())
)

type bits4[T any] struct {
	_ struct{} `tier:"unwrap"`
	V T        `tier:"bits=4"`
}

type bits8[T any] struct {
	_ struct{} `tier:"unwrap"`
	V T        `tier:"bits=8"`
}

type bits16[T any] struct {
	_ struct{} `tier:"unwrap"`
	V T        `tier:"bits=16"`
}

type dynamic struct {
	_ struct{} `tier:"unwrap"`
	V any
}

func specVoidAndVarintCases() []golden.Case {
	return []golden.Case{
		golden.Both(spec, struct{}{}, "01 00"),
		golden.Both(spec, uint(1), "01 02 01"),
		golden.Both(spec, uint(127), "01 02 7f"),
		golden.Both(spec, uint(128), "01 02 8001"),
		golden.Both(spec, uint(255), "01 02 ff01"),
		golden.Both(spec, uint(256), "01 02 8002"),
	}
}

func specBitIntegersCases() []golden.Case {
	return []golden.Case{
		golden.Both(spec, bits8[uint]{V: 15}, "02 0908 0f"),
		golden.Both(spec, bits16[uint]{V: 24}, "02 0910 1800"),
		golden.Both(spec, bits4[uint]{V: 10}, "02 0904 0a"),
		golden.Both(spec, bits8[int]{V: -1}, "02 0a08 ff"), // printed as 80
		golden.Both(spec, bits8[int]{V: 10}, "02 0a08 0a"),
	}
}

func specAlignCases() []golden.Case {
	type align0 struct {
		Before uint8
		V      uint `tier:"align=0"`
	}
	type align4 struct {
		Before uint8
		V      uint `tier:"align=4"`
	}
	type nibbles struct {
		A uint8 `tier:"bits=4"`
		B uint8 `tier:"bits=4,align=0"`
	}
	return []golden.Case{
		golden.Both(bare, align0{0, 15}, "00 0f"),
		golden.Both(bare, align4{0, 15}, "00 000000 0f"),
		golden.Decodes(bare, align4{0, 15}, "00 aabbcc 0f"),
		golden.Both(bare, nibbles{15, 13}, "0f 0d"),
		golden.Both(spec, nibbles{15, 13}, "08 0c02 0904 1100 0704 0f 0d"),
		golden.Decodes(spec, uint(15), "03 110002 0f"),
		golden.Decodes(spec, uint(15), "03 110402 0f"), // the metadata ends on a multiple of 4
	}
}

func specListCases() []golden.Case {
	type count8 struct {
		_ struct{} `tier:"unwrap"`
		V []uint   `tier:"count=8"`
	}
	type bits struct {
		_ struct{} `tier:"unwrap"`
		V []uint8  `tier:"bits=1"`
	}
	type count16 struct {
		_ struct{} `tier:"unwrap"`
		V []uint8  `tier:"bits=1,count=16"`
	}
	return []golden.Case{
		golden.Both(spec, []uint{1}, "03 0e0002 01 01"),
		golden.Both(spec, count8{V: []uint{1}}, "03 0e0802 01 01"),
		golden.Both(spec, []uint{1, 127, 128, 255, 256}, "03 0e0002 05 01 7f 8001 ff01 8002"),
		golden.Both(spec, bits{V: []uint8{1, 0, 1, 0, 1}}, "04 0e000901 05 15"),      // printed as 05 0a
		golden.Both(spec, count16{V: []uint8{1, 0, 1, 0, 1}}, "04 0e100901 0500 15"), // printed as 0005 0a
	}
}

func specArrayAndTupleCases() []golden.Case {
	type tuple struct {
		A uint `tier:"bits=8"`
		B uint `tier:"bits=16"`
		C uint
	}
	return []golden.Case{
		golden.Both(spec, [1]uint{1}, "03 0b0102 01"),
		golden.Both(spec, [5]uint{1, 127, 128, 255, 256}, "03 0b0502 01 7f 8001 ff01 8002"),
		golden.Both(spec, tuple{12, 23, 127}, "07 0c03 0908 0910 02 0c 1700 7f"), // 12 is printed as 0d
	}
}

func specUnionCases() []golden.Case {
	type unsigned struct {
		_ struct{} `tier:"union"`
		A *uint8   `tier:"bits=8,copy"`
		B *uint    `tier:"copy"`
	}
	type signed struct {
		_ struct{} `tier:"union"`
		A *int8    `tier:"bits=8,copy"`
		B *uint    `tier:"copy"`
	}
	type optional struct {
		_    struct{} `tier:"union"`
		None struct{}
		B    *uint `tier:"copy"`
	}
	return []golden.Case{
		golden.Both(spec, unsigned{A: new(uint8(23))}, "06 0d0002 0908 02 00 17"), // 23 is printed as 01
		golden.Both(spec, signed{B: new(uint(127))}, "06 0d0002 0a08 02 01 7f"),
		golden.Both(spec, optional{}, "05 0d0002 00 02 00"),
		golden.Decodes(spec, (*uint)(nil), "05 0d0002 00 02 00"),
	}
}

func specTypeCases() []golden.Case {
	return []golden.Case{
		// The example leaves out the union's width, so its distance is 2.
		golden.Both(spec, layout.Type{0x0d, 0, 2, 0x07, 3, 0x00}, "01 06 0d0002 0703 00"),
	}
}

func specDynamicCases() []golden.Case {
	return []golden.Case{
		golden.Encodes(spec, dynamic{V: bits8[uint]{V: 32}}, "01 08 0908 20"),
		golden.Decodes(spec, dynamic{V: uint64(32)}, "01 08 0908 20"),
		golden.Encodes(spec, dynamic{V: uint(127)}, "01 08 02 7f"),
		golden.Encodes(spec, dynamic{V: []uint{1, 127, 128, 255, 256}}, "01 08 0e0002 05 01 7f 8001 ff01 8002"),
		golden.Decodes(spec, []int{1, 127, 128, 255, 256}, "01 08 0e0002 05 01 7f 8001 ff01 8002"),
	}
}

func specObjectCases() []golden.Case {
	type ring struct {
		V    uint
		Next *ring `tier:"notnil"`
	}
	const stream = "06 12 0c02 02 0704  00 01 00 02 00 03 06"
	a := &ring{V: 1}
	a.Next = &ring{2, &ring{3, a}}
	return []golden.Case{
		golden.Both(spec, a, stream),
	}
}

func specEmbeddedCases() []golden.Case {
	type embedded struct {
		_ struct{} `tier:"unwrap,embedded"`
		V []uint
	}
	return []golden.Case{
		golden.Both(spec, embedded{V: []uint{1, 127, 128, 255, 256}}, "04 130e0002 09 05 01 7f 8001 ff01 8002"),
	}
}

func specLongFormsCases() []golden.Case {
	return []golden.Case{
		golden.Decodes[any](spec, nil, "07 1404 6e756c6c 00"),
		golden.Decodes[any](spec, true, "0b 1407 626f6f6c65616e 0908 01"),
		golden.Decodes[any](spec, true, "08 1404 666c6167 0901 01"),
		golden.Decodes[any](spec, int64(-1), "08 1404 7369676e 0901 00"),
		golden.Decodes[any](spec, "hi", "09 0e00 1404 55544638 1c 02 6869"),
		golden.Decodes[any](spec, "hi", "0a 0e00 1405 5554463136 1d 02 68006900"),
		golden.Decodes[any](spec, int64(-2), "0a 1407 5a69672d5a6167 02 03"),
		golden.Decodes[any](spec, float32(1), "07 1404 68616c66 1d 003c"),
		golden.Decodes[any](spec, float32(1), "09 1406 73696e676c65 1e 0000803f"),
		golden.Decodes[any](spec, 1.0, "09 1406 646f75626c65 1f 000000000000f03f"),
		golden.Decodes(spec, 1.0, "0b 1404 71756164 1100 098001 0000000000000000 000000000000ff3f"),
		golden.Decodes(spec, map[int]bool{7: true}, "08 1403 736574 0e0002 01 07"),
		golden.Decodes(spec, map[int]int{7: 8}, "0b 1403 6d6170 0e00 0c020202 01 07 08"),
	}
}

type pair struct {
	A int8
	B bool
}

func specMetadataFirstCases() []golden.Case {
	type all struct {
		A uint8
		B pair
		C int8
	}
	return []golden.Case{
		golden.Both(spec, all{32, pair{10, true}, -1}, "08 0c03 1c 0c02201b 20  20 0a 01 ff"), // -1 is printed as 80
		// The example with a length after TUPLE is in the Lua dialect. As TIER metadata it is a 3-tuple.
		golden.Decodes[any](y3.TIERLua, []any{uint64(5), true}, "0c 03 02 02 1b 05 01"),
		golden.Decodes[any](spec, []any{uint64(5), uint64(6), true}, "05 0c 03 02 02 1b 05 06 01"),
	}
}
