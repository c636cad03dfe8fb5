// This library's own choices.

package tier

import (
	"io"
	"math"
	"net"
	"net/netip"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	layout "github.com/y3/y3/wire/tier"
)

var mappingGroups = []golden.Group{
	{Name: "scalars", Cases: scalarsCases()},
	{Name: "text options", Cases: textOptionsCases()},
	{Name: "half and quad", Cases: halfAndQuadCases()},
	{Name: "bit packing", Cases: bitPackingCases()},
	{Name: "lua leaves the bit byte open", Cases: luaLeavesTheBitByteOpenCases()},
	{Name: "wrappers", Cases: wrappersCases()},
	{Name: "containers", Cases: containersCases()},
	{Name: "omitted members", Cases: omittedMembersCases()},
	{Name: "embedded structs are flattened", Cases: embeddedStructsAreFlattenedCases()},
	{Name: "time and marshalers", Cases: timeAndMarshalersCases()},
	{Name: "recursive types", Cases: recursiveTypesCases()},
	{Name: "shared pointers", Cases: sharedPointersCases()},
	{Name: "reference to a skipped object", Cases: referenceToASkippedObjectCases()},
	{Name: "tagged union", Cases: taggedUnionCases()},
	{Name: "numbers convert", Cases: numbersConvertCases()},
	{Name: "shapes convert", Cases: shapesConvertCases()},
	{Name: "malformed input", Cases: malformedInputCases()},
	{Name: "hostile input", Cases: hostileInputCases()},
	{Name: "refusals", Cases: refusalsCases()},
	{Name: "no metadata", Cases: noMetadataCases()},
}

type node struct {
	V    uint
	Next *node
}

func scalarsCases() []golden.Case {
	return []golden.Case{
		golden.Both(spec, math.MinInt32, "01 03 ffffffff0f"),
		golden.Both(spec, time.Second, "01 23 00ca9a3b00000000"),
		golden.Both(spec, math.Copysign(0, -1), "01 26 0000000000000080"),
		golden.Decodes(spec, float32(math.NaN()), "01 25 0000c07f"),
		golden.Both(spec, "", "01 29 00"),
		golden.Both(spec, "é\x00\xff", "01 29 04 c3a900ff"),
		golden.Both(spec, strings.Repeat("a", 128), "01 29 8001"+strings.Repeat("61", 128)),
		golden.Both[any](spec, nil, "01 01"),
		golden.Both(spec, (*node)(nil), "01 01"),
	}
}

func textOptionsCases() []golden.Case {
	type text struct {
		C uint8  `tier:"char"`
		W uint16 `tier:"char"`
		S string `tier:"wide"`
		N string `tier:"count=8"`
	}
	return []golden.Case{
		golden.Both(spec, text{'a', 'é', "😀", "hi"}, "08 0c04 04 05 2a 0e0804  61 e900 02 3dd800de 02 6869"),
		golden.Decodes(spec, "\ufffd", "01 2a 01 3dd8"),
		golden.Refuses(spec, text{S: "\xff"}, y3.ErrMalformed),
		golden.Refuses(spec, text{N: strings.Repeat("a", 256)}, y3.ErrOverflow),
	}
}

func halfAndQuadCases() []golden.Case {
	type quad struct {
		V float64 `tier:"bits=128"`
	}
	return []golden.Case{
		golden.Both(spec, bits16[float32]{V: -65504}, "01 24 fffb"),
		golden.Both(spec, bits16[float64]{V: 0x1p-24}, "01 24 0100"),
		golden.Encodes(spec, bits16[float64]{V: 2049}, "01 24 0068"), // a tie goes to the even neighbour
		golden.Refuses(spec, bits16[float64]{V: 65520}, y3.ErrOverflow),
		golden.Both(spec, quad{-2.5}, "03 0c0127 0000000000000000 00000000004000c0"),
		golden.Both[any](spec, layout.Quad{Hi: 0x3fff << 48, Lo: 1}, "01 27 0100000000000000 000000000000ff3f"),
		golden.Decodes(spec, 1.0, "01 27 0100000000000000 000000000000ff3f"),
	}
}

type mixed struct {
	A uint8 `tier:"bits=4"`
	B uint8
	C uint8 `tier:"bits=4"`
}

func bitPackingCases() []golden.Case {
	type packed struct {
		On   bool `tier:"bits=1"`
		Sign int  `tier:"sign"`
		N    int  `tier:"bits=9"`
	}
	return []golden.Case{
		golden.Both(spec, packed{true, 1, -256}, "06 0c03 15 16 0a09  03 04"),
		golden.Both(spec, mixed{1, 0xab, 2}, "07 0c03 0904 1c 0703  01 ab 02"),
		golden.Decodes(spec, mixed{1, 0xab, 2}, "07 0c03 0904 1c 0703  f1 ab f2"),
		golden.Refuses(spec, packed{Sign: 0}, y3.ErrOverflow),
		golden.Refuses(spec, packed{Sign: 1, N: 256}, y3.ErrOverflow),
		golden.Refuses(spec, mixed{A: 16}, y3.ErrOverflow),
	}
}

// The Lua implementation reads these bytes correctly but cannot write them.
func luaLeavesTheBitByteOpenCases() []golden.Case {
	type closed struct {
		A uint8 `tier:"bits=4"`
		B uint
		C uint8 `tier:"bits=4"`
		D uint8 `tier:"bits=4,align=0"`
	}
	return []golden.Case{
		golden.Both(lua, mixed{1, 0xab, 2}, "0c 06 03 0904 1c 0703  21 ab"),
		golden.Both(lua, closed{1, 77, 2, 3}, "0c 09 04 0904 02 0703 17 0706  01 4d 02 03"),
	}
}

func wrappersCases() []golden.Case {
	type all struct {
		V uint8 `tier:"omitzero,embedded,semantic=id,ext=300,align=3"`
	}
	type inner struct {
		_ struct{} `tier:"embedded"`
		A uint8
		B uint8 `tier:"align=4"`
	}
	type opaque struct {
		V []byte `tier:"opaque"`
	}
	return []golden.Case{
		golden.Both(spec, all{7}, "10 0c01 1103 ac02 14026964 13 0d0002011c  00 02 01 07"),
		golden.Both(spec, inner{A: 1, B: 2}, "06 13 0c02 1c 191c  05 01 000000 02"),
		golden.Both(spec, opaque{[]byte{1, 2}}, "04 0c01 1300  02 0102"),
		golden.Decodes(spec, opaque{[]byte{0x80, 1}}, "04 0c01 1302  02 8001"),
	}
}

func containersCases() []golden.Case {
	return []golden.Case{
		golden.Both(spec, []int(nil), "03 0e0003 00"),
		golden.Encodes(spec, []int{}, "03 0e0003 00"),
		golden.Both(spec, [][]byte{{1}, nil}, "03 0e0028 02 0101 00"),
		golden.Both(spec, map[int]string{1: "a", -2: "b"}, "04 10000329 02 03 0162 02 0161"),
		golden.Both(spec, map[uint]struct{}{256: {}, 255: {}}, "03 0f0002 02 ff01 8002"),
		golden.Both(spec, map[pair]uint8{{-1, false}: 2, {1, true}: 1}, "07 1000 0c02201b 1c 02 010101 ff0002"),
		golden.Decodes(spec, map[int]int{1: 3}, "04 10000202 02 0102 0103"),
	}
}

func omittedMembersCases() []golden.Case {
	type omit struct {
		A    []uint8 `tier:"omitzero"`
		B    int     `json:"b,omitempty"`
		Gone int     `json:"-"`
	}
	const meta = "0c 0c02 0d00020128 0d00020103 "
	return []golden.Case{
		golden.Both(spec, omit{}, meta+"00 00"),
		golden.Both(spec, omit{A: []uint8{}, B: 1}, meta+"01 00 01 02"),
	}
}

func embeddedStructsAreFlattenedCases() []golden.Case {
	type Base struct{ ID uint8 }
	type derived struct {
		*Base
		On bool
	}
	return []golden.Case{
		golden.Both(spec, derived{&Base{7}, true}, "04 0c021c1b 07 01"),
		golden.Encodes(spec, derived{nil, true}, "04 0c021c1b 00 01"),
	}
}

func timeAndMarshalersCases() []golden.Case {
	at := time.Unix(1, 2).In(time.FixedZone("", 3600))
	return []golden.Case{
		golden.Both[any](spec, at, "0b 1404 74696d65 0c03030203  02 02 a038"),
		golden.Both(lua, at, "0c 04 03030203  02 02 a038"),
		golden.Rejects[time.Time](spec, "05 0c03030203  00 8094ebdc03 00", y3.ErrMalformed),
		golden.Both(spec, netip.MustParseAddr("1.2.3.4"), "01 28 04 01020304"),
		golden.Both(spec, net.ParseIP("::1"), "01 29 03 3a3a31"),
	}
}

func recursiveTypesCases() []golden.Case {
	type tree struct{ Kids []tree }
	type twin struct {
		A pair
		B struct {
			X int8
			Y bool
		}
	}
	const list = "0a 12 0c02 02 0d000201 0708  00 01 01 00 02 00"

	var long *node
	for range 1000 {
		long = &node{5, long}
	}
	return []golden.Case{
		golden.Both(spec, node{1, &node{V: 2}}, list),
		golden.Both(spec, &node{1, &node{V: 2}}, list),
		golden.Both(spec, tree{[]tree{{}, {}}}, "06 0c01 0e00 0704  02 00 00"),
		golden.Both(spec, twin{}, "08 0c02 0c02201b 0704  0000 0000"),
		golden.Both(spec, long, "0a 12 0c02 02 0d000201 0708"+strings.Repeat("00 05 01", 999)+"00 05 00"),
	}
}

func sharedPointersCases() []golden.Case {
	type two struct{ A, B *uint8 }
	type copies struct {
		A, B *uint8 `tier:"copy"`
	}
	const shared = "0a 0c02 0d000201121c 0706  01 00 07 01 03"
	p := new(uint8(7))
	return []golden.Case{
		golden.Both(spec, two{p, p}, shared),
		golden.Both(spec, two{p, new(uint8(7))}, "0a 0c02 0d000201121c 0706  01 00 07 01 00 07"),
		golden.Both(spec, copies{p, p}, "09 0c02 0d0002011c 0705  01 07 01 07"),
		golden.Encodes(spec, []any{p, p, (*uint8)(nil)}, "03 0e0008 03 121c 00 07 121c 04 01"),
		golden.Both(spec, []*struct{}{{}, nil, {}}, "08 0e00 0d0002011200 03 0100 00 0100"),
		golden.Decodes(spec, []int{7, 7}, shared),
	}
}

func referenceToASkippedObjectCases() []golden.Case {
	type first struct{ A uint8 }
	type reader struct {
		Old  first
		Name *string
	}
	return []golden.Case{
		golden.Decodes(spec, reader{first{1}, new("x")}, "09 0c02 0c021c1229 0702  01 00 0178 03"),
	}
}

type shape struct {
	_      struct{} `tier:"union,count=2"`
	None   struct{} `tier:"null"`
	Radius *uint8
	Name   *string `tier:"copy"`
}

func taggedUnionCases() []golden.Case {
	const meta = "07 0d0203 01 121c 29 "
	return []golden.Case{
		golden.Both(spec, shape{}, meta+"00"),
		golden.Both(spec, shape{Radius: new(uint8(9))}, meta+"01 00 09"),
		golden.Both(spec, []*shape{nil, {}}, "0e 0e00 0d000201 12 0d0203 01 121c 29  02 00 01 00 00"),
		golden.Decodes[any](spec, "a", meta+"02 0161"),
		golden.Refuses(spec, shape{Radius: new(uint8), Name: new(string)}, y3.ErrUnsupported),
		golden.Rejects[shape](spec, meta+"03", y3.ErrMalformed),
		golden.Rejects[shape](spec, "07 0d0004 01 1c 29 1b 03 01", y3.ErrMismatch),
		golden.Rejects[shape](spec, "01 1c 09", y3.ErrMismatch),
	}
}

func numbersConvertCases() []golden.Case {
	return []golden.Case{
		golden.Decodes(spec, int64(200), "01 1c c8"),
		golden.Decodes(spec, float32(-3), "01 20 fd"),
		golden.Decodes(spec, uint8(2), "01 25 00000040"),
		golden.Decodes(spec, 0, "02 0900"),
		golden.Decodes(spec, -2, "02 0a48 feffffffffffffffff"),
		golden.Rejects[uint64](spec, "02 0948 000000000000000001", y3.ErrOverflow),
		golden.Rejects[int8](spec, "01 1c c8", y3.ErrOverflow),
		golden.Rejects[uint](spec, "01 03 01", y3.ErrOverflow),
		golden.Rejects[int](spec, "01 25 0000c03f", y3.ErrOverflow),
		golden.Rejects[float32](spec, "01 1e 01000001", y3.ErrOverflow),
		golden.Rejects[float32](spec, "01 26 ffffffffffffef7f", y3.ErrOverflow),
		golden.Rejects[bool](spec, "01 1c 01", y3.ErrMismatch),
	}
}

func shapesConvertCases() []golden.Case {
	type needsB struct {
		A int8
		B bool `tier:"required"`
	}
	return []golden.Case{
		// One surplus member of each kind: bits, SET, MAP, UNION, OBJECT, EMBEDDED, TYPE, DYNAMIC, QUAD, WSTRING.
		golden.Decodes(spec, pair{1, true}, "19 0c0c 20 1b 0903 0f0002 10000202 0d00011c 121c 131c 06 08 27 2a"+
			"01 01 05 0109 010203 0004 0005 0106 0e001c 1c07"+strings.Repeat("00", 16)+"016100"),
		golden.Decodes(spec, pair{A: 1}, "03 0c0120 01"),
		golden.Rejects[needsB](spec, "03 0c0120 01", y3.ErrRequired),
		golden.Decodes(spec, []pair{{1, true}}, "04 1000201b 01 0101"),
		golden.Decodes(spec, []int(nil), "03 0e0029 00"),
		golden.Rejects[[]int](spec, "03 0e0029 01 00", y3.ErrMismatch),
		golden.Rejects[[3]byte](spec, "01 28 02 0102", y3.ErrMismatch),
		golden.Decodes[any](spec, map[string]any{"k": []any{}}, "06 1000 28 0e0002 01 016b 00"),
		golden.Decodes[any](spec, map[any]any{int64(1): 'a'}, "04 10002004 01 01 61"),
	}
}

func malformedInputCases() []golden.Case {
	return []golden.Case{
		golden.Rejects[any](spec, "", io.ErrUnexpectedEOF),
		golden.Rejects[any](spec, "01 1d 01", io.ErrUnexpectedEOF),                    // truncated
		golden.Rejects[any](spec, "01 1c 01 00", y3.ErrMalformed),                     // trailing
		golden.Rejects[any](spec, "02 1c1c 01", y3.ErrMalformed),                      // the size is too large
		golden.Rejects[any](spec, "01 2b", y3.ErrMalformed),                           // no such tag
		golden.Rejects[any](spec, "01 02 ffffffffffffffffff02", y3.ErrMalformed),      // 65 bits
		golden.Rejects[any](spec, "01 1b 02", y3.ErrMalformed),                        // boolean
		golden.Rejects[any](spec, "03 0e4100 000000000000000000", y3.ErrMalformed),    // count width 65
		golden.Rejects[any](spec, "02 131c 02 0100", y3.ErrMalformed),                 // EMBEDDED is not used up
		golden.Rejects[any](spec, "06 0c02 0902 0701 00", y3.ErrMalformed),            // TYPEREF to an operand
		golden.Rejects[any](spec, "04 0e00121c 02 00 00 01", y3.ErrMalformed),         // reference to something that is no object
		golden.Rejects[any](spec, "07 0c02 13121c 0702 02 00 07 02", y3.ErrMalformed), // reference into EMBEDDED
		golden.Rejects[any](lua, "29 00", y3.ErrMalformed),
		golden.Rejects[any](lua, "29 02 61 62", y3.ErrMalformed),
		golden.Rejects[any](lua, "0d 04 00 02 01 02 00", y3.ErrMalformed), // selectors start at 1
	}
}

func hostileInputCases() []golden.Case {
	const huge = "ffffffffffffffff3f"

	// Forty pairs, each twice the one before: 2⁴⁰ VOIDs.
	doubling := "f501 0c29 0b0100 0c0207050707" + strings.Repeat("0c020708070a", 39)
	return []golden.Case{
		golden.Rejects[any](spec, "03 0e0000"+huge, y3.ErrLimit),
		golden.Rejects[[]byte](spec, "01 28"+huge, io.ErrUnexpectedEOF),
		golden.Rejects[any](spec, "0d 0bffff03 0bffff03 0bffff03 00", y3.ErrLimit), // 65535³ VOIDs
		golden.Rejects[any](spec, "0b 11"+huge+"00", y3.ErrMalformed),
		golden.Rejects[any](spec, "02 0700", y3.ErrMalformed),
		golden.Rejects[any](spec, "04 0c01 0702", y3.ErrMalformed),
		golden.Rejects[any](spec, "0a 0c02 0e00 0c01 0706 0704 00", y3.ErrMalformed), // the cycle runs through a finished sibling
		golden.Rejects[any](spec, "03 12 0701 00 01", y3.ErrMismatch),                // an object that is only itself
		golden.Rejects[any](spec, "04 0e00 0702"+strings.Repeat("01", 200000)+"00", y3.ErrLimit),
		golden.Rejects[any](spec, "01 08"+strings.Repeat("08", 200000)+"00", y3.ErrLimit),
		golden.Rejects[any](spec, doubling, y3.ErrLimit),
	}
}

func refusalsCases() []golden.Case {
	type loop struct {
		Next *loop `tier:"copy"`
	}
	type notnil struct {
		P *int `tier:"notnil"`
	}
	l := &loop{}
	l.Next = l
	return []golden.Case{
		golden.Refuses(spec, l, y3.ErrLimit),
		golden.Refuses(spec, notnil{}, y3.ErrUnsupported),
		golden.Refuses(spec, bits4[string]{}, y3.ErrUnsupported),
		golden.Refuses(spec, complex(1, 2), y3.ErrUnsupported),
		golden.Refuses(spec, layout.Type{0x0e, 0}, y3.ErrMalformed),
	}
}

func noMetadataCases() []golden.Case {
	return []golden.Case{
		golden.Both(bare, pair{1, true}, "01 01"),
		golden.Both(bare, &pair{1, true}, "01 01"),
		golden.Both(bare, node{V: 3}, "00 03 00"),
		golden.Both(bare, dynamic{V: "a"}, "29 0161"),
		golden.Rejects[any](bare, "1c 01", y3.ErrUnsupported),
		golden.Refuses(bare, (*pair)(nil), y3.ErrUnsupported),
	}
}
