// Bytes written by TheFlyingFiddle/GSOC-binformat at commit c851785, on Lua 5.3 (x86-64).
// Unless a case says otherwise they come from tier.encode(out, value, primitive.dynamic, mapping),
// with the mapping that docs/formats/tier.md gives for the Go type.

package tier

import (
	"math"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	layout "github.com/y3/y3/wire/tier"
)

var originalGroups = []golden.Group{
	{Name: "lua scalars", Cases: luaScalarsCases()},
	{Name: "lua text", Cases: luaTextCases()},
	{Name: "lua bits", Cases: luaBitsCases()},
	{Name: "lua alignment", Cases: luaAlignmentCases()},
	{Name: "lua containers", Cases: luaContainersCases()},
	{Name: "lua unions", Cases: luaUnionsCases()},
	{Name: "lua graphs", Cases: luaGraphsCases()},
	{Name: "lua type and dynamic", Cases: luaTypeAndDynamicCases()},
	{Name: "lua plain tables", Cases: luaPlainTablesCases()},
	{Name: "lua descriptive", Cases: luaDescriptiveCases()},
}

var (
	lua     = y3.TIERLua
	luaBare = y3.TIERLua.With(y3.NoMetadata())
)

func luaScalarsCases() []golden.Case {
	return []golden.Case{
		golden.Both[any](lua, nil, "01"),
		golden.Both(lua, true, "1b01"),
		golden.Both(lua, uint(16384), "02808001"),
		golden.Decodes(lua, uint64(math.MaxUint64), "02ffffff ffffffff ffff01"),
		golden.Both(lua, -65, "038101"),
		golden.Decodes(lua, int64(math.MinInt64), "03ffffff ffffffff ffff01"),
		golden.Both(lua, uint16(0x1234), "1d3412"),
		golden.Both(lua, uint32(math.MaxUint32), "1effffff ff"),
		golden.Both(lua, uint64(1<<63), "1f000000 00000000 80"),
		golden.Both(lua, int8(-128), "2080"),
		golden.Both(lua, int16(-2), "21feff"),
		golden.Both(lua, int64(math.MaxInt64), "23ffffff ffffffff 7f"),
		golden.Both(lua, float32(1.5), "250000c0 3f"),
		golden.Both(lua, math.Inf(-1), "26000000 000000f0 ff"),
		golden.Decodes(lua, math.NaN(), "26000000 000000f8 ff"),
	}
}

func luaTextCases() []golden.Case {
	type text struct {
		C uint8  `tier:"char"`
		W uint16 `tier:"char"`
		S string `tier:"wide"`
		N string `tier:"count=0"`
		B []byte `tier:"count=0"`
	}
	return []golden.Case{
		golden.Both(lua, "", "290100"),
		golden.Both(lua, "olá\x00", "29066f6c c3a10000"),
		golden.Both(lua, strings.Repeat("a", 127), "298001"+strings.Repeat("61", 127)+"00"),
		golden.Both(lua, []byte{0, 255}, "280200ff"),
		golden.Both(lua, [2]byte{1, 2}, "0b02021c 0102"),
		golden.Both(lua, text{'a', 'é', "世😀", "n", []byte{9}}, "0c0a0504 052a0e00 040e001c 61e90004 164e3dd8 00de0000 016e0109"),
	}
}

func luaBitsCases() []golden.Case {
	type color struct {
		R, G, B uint8 `tier:"bits=5"`
		A       uint8 `tier:"bits=1"`
	}
	type wide struct {
		On   bool  `tier:"bits=1"`
		Sign int   `tier:"sign"`
		N    int64 `tier:"bits=64"`
	}
	type dna struct {
		_     struct{} `tier:"unwrap,semantic=DNA"`
		Bases []uint8  `tier:"bits=2,count=3"`
	}
	return []golden.Case{
		golden.Both(lua, bits4[int]{V: -8}, "0a010408"),
		golden.Both(lua, color{15, 12, 2, 1}, "0c090409 05070207 0409018f 89"),
		golden.Both(lua, wide{false, -1, math.MinInt64 + 1}, "0c050315 160a4006 00000000 00000002"),
		golden.Both(lua, dna{Bases: []uint8{0, 2, 2, 1, 3}}, "14080344 4e410e03 0902451b"),
	}
}

func luaAlignmentCases() []golden.Case {
	type cstruct struct {
		A uint32 `tier:"align=4"`
		B uint8
		C uint32 `tier:"align=4"`
	}
	type odd struct {
		A uint16
		B uint8 `tier:"align=3"`
	}
	return []golden.Case{
		golden.Both(lua, cstruct{1, 2, 3}, "0c060319 1e1c0703 01000000 02000000 03000000"),
		golden.Both(luaBare, odd{1, 2}, "01000000 02"), // 3 is used as a mask
	}
}

func luaContainersCases() []golden.Case {
	type vec3 struct{ X, Y, Z float32 }
	type monster struct {
		Pos      vec3
		Mana, HP int16
		Name     string
		Friendly bool
	}
	type credential struct {
		_      struct{} `tier:"embedded"`
		Ticket uint32
		Login  string
	}
	fib := []int32{1, 1, 2, 3, 5}
	ogre := monster{vec3{10, 15, 10}, 150, 100, "Oger", false}
	return []golden.Case{
		golden.Both(lua, fib, "0e020022 05010000 00010000 00020000 00030000 00050000 00"),
		golden.Both(luaBare, fib, "05010000 00010000 00020000 00030000 00050000 00"),
		golden.Both(lua, ogre, "0c0a050c 03252525 2121291b 00002041 00007041 00002041 96006400 054f6765 720000"),
		golden.Both(luaBare, ogre, "00002041 00007041 00002041 96006400 054f6765 720000"),
		golden.Both(lua, map[string]uint{"a": 1}, "10030029 02010261 0001"),
		golden.Both(lua, map[uint8]struct{}{4: {}}, "0f02001c 0104"),
		golden.Both(lua, credential{Ticket: 3124, Login: "me"}, "13040c02 1e290834 0c000003 6d6500"),
	}
}

func luaUnionsCases() []golden.Case {
	type item struct {
		N    int32
		Name *string `tier:"copy"`
	}
	type either struct {
		_ struct{} `tier:"union,count=8"`
		N *int32   `tier:"copy"`
		S *string  `tier:"copy"`
	}
	return []golden.Case{
		golden.Both(lua, item{13, new("X")}, "0c070222 0d000201 290d0000 00020258 00"),
		golden.Both(lua, item{14, nil}, "0c070222 0d000201 290e0000 0001"),
		golden.Both(lua, either{N: new(int32(123))}, "0d040802 2229017b 000000"),
		golden.Both(lua, either{S: new("Hello")}, "0d040802 22290206 48656c6c 6f00"),
	}
}

func luaGraphsCases() []golden.Case {
	type fruits struct {
		_ struct{}  `tier:"unwrap"`
		V []*string `tier:"notnil"`
	}
	ring := &node{V: 1}
	ring.Next = &node{2, ring}
	apple, fig := "Apple", "Fig"
	return []golden.Case{
		golden.Both(lua, node{1, &node{V: 2}}, "12090c02 020d0002 01070800 01020002 01"),
		golden.Both(lua, ring, "12090c02 020d0002 01070800 01020002 0206"),
		golden.Both(luaBare, ring, "00010200 020206"),
		golden.Both(lua, fruits{V: []*string{&apple, &fig, &apple}}, "0e030012 29030006 4170706c 65000004 46696700 0e"),
		golden.Decodes(lua, []string{"Apple", "Fig", "Apple"}, "0e030012 29030006 4170706c 65000004 46696700 0e"),
	}
}

func luaTypeAndDynamicCases() []golden.Case {
	return []golden.Case{
		golden.Both(lua, layout.Type{0x1c}, "061c"),
		golden.Both(lua, layout.Type{0x0e, 0, 0x02}, "060e0200 02"),
		golden.Both(lua, []any{1.5, "a", nil, []any{true}}, "0e020008 04260000 00000000 f83f2902 6100010e 02000801 1b01"),
	}
}

// From tier.encode(out, value) with no mapping: every number is a DOUBLE, every table a MAP.
func luaPlainTablesCases() []golden.Case {
	type book struct {
		Title string
		Count int `json:"pages"`
	}
	const table = "12041000 08080003 29067061 67657300 26000000 0000e076 40290674 69746c65 0029044c 75610029 03696400 26000000 000000f0 3f"
	return []golden.Case{
		golden.Decodes(lua, 132, "26000000 00008060 40"),
		golden.Decodes(lua, book{"Lua", 366}, table),
		golden.Decodes[any](lua, map[any]any{"title": "Lua", "pages": 366.0, "id": 1.0}, table),
		golden.Decodes(lua, map[int]string{1: "a", 2: "b"}, "12041000 08080002 26000000 000000f0 3f290261 00260000 00000000 00402902 6200"),
	}
}

// From tier.encode(out, value, standard.descriptive), which infers a description.
func luaDescriptiveCases() []golden.Case {
	return []golden.Case{
		golden.Decodes(lua, "text", "12012800 04746578 74"),
		golden.Decodes(lua, [][2]int{{1, 2000}, {3, 4}}, "12070e00 120c021c 1d000200 01d00700 030400"),
		golden.Decodes(lua, map[string]int(nil), "12030b00 0000"),
	}
}
