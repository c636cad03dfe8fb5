// Further rules of docs/formats/tier.md: a row for each.

package tier

import (
	"io"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	layout "github.com/y3/y3/wire/tier"
)

var extensionGroups = []golden.Group{
	{Name: "one spelling", Cases: oneSpellingCases()},
	{Name: "reach of options", Cases: reachCases()},
	{Name: "embedded streams", Cases: embeddedCases()},
	{Name: "pairing", Cases: pairingCases()},
	{Name: "runs of units", Cases: unitCases()},
	{Name: "maps", Cases: mapCases()},
	{Name: "registered types", Cases: registeredCases()},
	{Name: "Lua lists", Cases: luaListCases()},
	{Name: "bad tags", Cases: badTagCases()},
	{Name: "further rejections", Cases: rejectionCases()},
}

// one is a struct of one field.
type one[T any] struct{ V T }

func oneSpellingCases() []golden.Case {
	type list []list
	type lists struct {
		A list
		B []list // unfolds to the same tree
	}
	type odd struct {
		Next *struct{ Next *odd }
	}
	return []golden.Case{
		golden.Both(spec, list{nil}, "04 0e00 0702  01 00"),
		golden.Both(spec, lists{}, "08 0c02 0e00 0702 0704  00 00"),
		golden.Both(spec, odd{}, "09 12 0c01 0d000201 0707  00 00"),
		golden.Both(spec, layout.Type{0x0c, 0x82, 0, 0x09, 5, 0x09, 5}, "01 06 0c8200 0905 0905"),
		golden.Both(lua, layout.Type{0x80, 1, 0x1c}, "06 8001 01 1c"),
		golden.Encodes(spec, layout.Type(nil), "01 06 00"),
		golden.Decodes(spec, []int{1, 2, 3}, "08 0c03 0908 0702 0702  01 02 03"), // a TYPEREF to a TYPEREF
	}
}

func reachCases() []golden.Case {
	type through struct {
		M map[uint8][]*int8 `tier:"bits=3,copy,notnil,count=2"`
	}
	type keys struct {
		S map[uint8]struct{} `tier:"bits=4"`
	}
	type widths struct {
		A float64       `tier:"bits=32"`
		B float32       `tier:"bits=64"`
		C int64         `tier:"varint"`
		D time.Duration `tier:"bits=8"`
		E struct{}      `tier:"null"`
	}
	type wide struct {
		V *string `tier:"wide,count=4,copy,notnil"`
	}
	type spans struct {
		A bool `tier:"bits=1"`
		B uint8
		C [2]int16
		D [1]byte
		E bool  `tier:"bits=1"`
		F uint8 `tier:"char"`
		G bool  `tier:"bits=1"`
	}
	return []golden.Case{
		golden.Both(spec, through{map[uint8][]*int8{9: {new(int8(-1)), new(int8(2))}}}, "09 0c01 1002 1c 0e00 0a03  01 09 02 17"),
		golden.Both(spec, keys{map[uint8]struct{}{1: {}, 2: {}}}, "06 0c01 0f00 0904  02 21"),
		golden.Both(spec, widths{A: 1, B: 1, C: -1, D: 5}, "08 0c05 25 26 03 0a08 01  0000803f 000000000000f03f 01 05"),
		golden.Both(lua, wide{new("é")}, "0c 04 01 0e0405  01 e900"),
		golden.Both(luaBare, spans{true, 2, [2]int16{3, 4}, [1]byte{5}, true, 'a', true}, "03 02 03000400 05 61 01"),
		golden.Both(bare, spans{true, 2, [2]int16{3, 4}, [1]byte{5}, true, 'a', true}, "01 02 03000400 05 01 61 01"),
		golden.Refuses(spec, widths{A: 1e300}, y3.ErrOverflow),
		golden.Both(spec, y3.RawMessage{1}, "01 28 01 01"),
	}
}

func embeddedCases() []golden.Case {
	type scopes struct {
		A *uint8 `tier:"notnil"`
		B *uint8 `tier:"notnil,embedded"`
		C *uint8 `tier:"notnil"`
	}
	type long struct {
		A *uint8     `tier:"notnil"`
		B one[inner] `tier:"embedded"`
		C *uint8     `tier:"notnil"`
	}
	type twice struct {
		V []byte `tier:"opaque,embedded"`
	}
	type empty struct {
		V struct{} `tier:"embedded"`
	}
	p := new(uint8(7))
	return []golden.Case{
		golden.Both(bare, scopes{p, p, p}, "00 07  02 00 07  05"),
		golden.Decodes(bare, scopes{p, p, p}, "00 07  01 03  04"), // a reference out of it is read
		golden.Both(bare, long{p, one[inner]{inner{Text: strings.Repeat("a", 2000)}}, p}, "00 07  d40f d20f d00f"+strings.Repeat("61", 2000)+"d80f"),
		golden.Both(spec, twice{[]byte{9}}, "05 0c01 13 1300  02 01 09"),
		golden.Both(spec, empty{}, "04 0c01 1300  00"),
		golden.Decodes[any](spec, []byte{1, 2}, "02 1300 02 0102"),
		golden.Decodes(spec, "ab", "02 1300 02 6162"),
		golden.Decodes(spec, one[int]{1}, "05 0c02 1c 131b  01 02 ffff"), // skipped, so not checked
	}
}

type inner struct {
	_    struct{} `tier:"embedded"`
	Text string
}

func pairingCases() []golden.Case {
	type notNil struct {
		P *int `tier:"notnil"`
	}
	type needed struct {
		V any `tier:"required"`
	}
	type kept struct {
		L []int          `tier:"omitzero"`
		M map[string]int `tier:"omitzero"`
	}
	return []golden.Case{
		golden.Both(spec, one[**int]{new((*int)(nil))}, "0d 0c01 0d00020112 0d00020112 03  01 00 00"),
		golden.Decodes(spec, one[*int]{new(0)}, "07 0c01 0d000201 00  01"),
		golden.Decodes(spec, one[*int]{}, "03 0c01 00"),
		golden.Decodes(spec, notNil{new(0)}, "03 0c01 01"),
		golden.Decodes(spec, one[*shape]{&shape{Name: new("a")}}, "08 0c01 0d0003 01 1c 29  02 0161"),
		golden.Both(spec, kept{[]int{}, map[string]int{}}, "11 0c02 0d000201 0e0003 0d000201 10002903  01 00 01 00"),
		golden.Both(spec, &struct{}{}, "01 00"),
		golden.Rejects[needed](spec, "03 0c01 08 01", y3.ErrRequired),
		golden.Refuses(spec, needed{}, y3.ErrRequired),
		golden.Refuses(spec, needed{struct{}{}}, y3.ErrRequired),
	}
}

func unitCases() []golden.Case {
	return []golden.Case{
		golden.Decodes(spec, []int{'h', 'i'}, "01 29 02 6869"),
		golden.Decodes(lua, [2]uint16{0xd83d, 0xde00}, "2a 03 3dd8 00de 0000"),
		golden.Decodes(spec, []any{'a'}, "01 29 01 61"),
		golden.Decodes(spec, []byte{1, 2}, "03 0e0002 02 01 02"),
		golden.Decodes(spec, "é", "01 05 e900"),
		golden.Decodes(spec, net4, "03 0b041c 01020304"),
		golden.Decodes[any](spec, []byte{}, "01 28 00"),
		golden.Decodes[any](spec, []any{uint64(1)}, "03 0f001c 01 01"),
		golden.Decodes(spec, time.Unix(1, 2).UTC(), "05 0c03 1c1c1c 01 02 00"),
		golden.Rejects[[]byte](spec, "01 2a 01 0001", y3.ErrOverflow),
		golden.Rejects[pair](spec, "03 0e001c 02 01 01", y3.ErrMismatch),
		golden.Rejects[[]byte](spec, "01 06 1c", y3.ErrMismatch),
	}
}

var net4 = netip.AddrFrom4([4]byte{1, 2, 3, 4})

func mapCases() []golden.Case {
	type names struct{ Aa, AA int }
	return []golden.Case{
		golden.Decodes(spec, names{Aa: 2, AA: 1}, "04 10002902 02 02 4141 01 02 6161 02"),
		golden.Decodes[any](spec, map[any]any{"k": nil}, "04 10000801 01 28 016b"),
		golden.Decodes(spec, map[int]struct{}{1: {}, 2: {}}, "04 0c021c02 01 02"),
		golden.Encodes(spec, map[any]bool{"a": true, uint8(9): false, nil: true}, "04 1000081b 03  01 01  1c09 00  290161 01"),
		golden.Encodes(spec, map[*uint8]bool{new(uint8(2)): true, new(uint8(1)): false}, "09 1000 0d000201121c 1b  02 010001 00 010002 01"),
		golden.Refuses(spec, map[float64]int{math.NaN(): 1}, y3.ErrUnsupported),
		golden.Rejects[map[int]bool](spec, "03 0e0002 01 07", y3.ErrMismatch),
		golden.Rejects[names](spec.With(y3.DisallowUnknownFields()), "04 10002902 01 01 78 01", y3.ErrUnknownField),
	}
}

type dot struct{ X uint8 }

func (dot) String() string { return "dot" }

func registeredCases() []golden.Case {
	type stringer = interface{ String() string }
	byValue, byPointer := y3.Register("p", dot{}), y3.Register("p", &dot{})
	return []golden.Case{
		golden.Both(spec.With(byValue), one[stringer]{dot{1}}, "03 0c0108  140170 0c011c 01"),
		golden.Both(lua.With(byPointer), one[any]{&dot{1}}, "0c02 0108  14 06 0170 12 0c011c 00 01"),
		golden.Decodes(spec.With(byValue), one[any]{dot{1}}, "03 0c0108  140170 12 0c011c 00 01"),
		golden.Decodes(spec, one[any]{[]any{uint64(1)}}, "03 0c0108  140170 0c011c 01"),
		golden.Rejects[one[stringer]](spec, "03 0c0108  140170 0c011c 01", y3.ErrMismatch),
		golden.Rejects[one[error]](spec.With(byValue), "03 0c0108  140170 0c011c 01", y3.ErrMismatch),
		golden.Refuses(spec.With(y3.Register("time", dot{})), 1, y3.ErrUnsupported),
		golden.Refuses(spec.With(y3.Register("set", dot{})), 1, y3.ErrUnsupported),
	}
}

func badTagCases() (cases []golden.Case) {
	type endless struct {
		Next *endless `tier:"notnil,copy"`
	}
	for _, v := range []any{
		endless{},
		struct {
			V int `tier:"bits=4,varint"`
		}{},
		struct {
			V int `tier:"bits=65"`
		}{},
		struct {
			V float32 `tier:"bits=8"`
		}{},
		struct {
			V uint `tier:"sign"`
		}{},
		struct {
			V pair `tier:"varint"`
		}{},
		struct {
			V [2]int `tier:"count=8"`
		}{},
		struct {
			V int `tier:"copy"`
		}{},
		struct {
			V int `tier:"null"`
		}{},
		struct {
			V int `tier:"ext=127"`
		}{},
		struct {
			V int `tier:"semantic=half"`
		}{},
		struct {
			_    struct{} `tier:"unwrap"`
			A, B int
		}{},
		struct {
			_ struct{} `tier:"union"`
			A int
		}{},
		struct {
			_ struct{} `tier:"count=1"`
			A int
		}{},
		struct{ V y3.Unknown }{},
	} {
		cases = append(cases, golden.Refuses(spec, v, y3.ErrUnsupported))
	}
	return cases
}

func rejectionCases() []golden.Case {
	type narrow struct {
		_    struct{} `tier:"union,count=1"`
		A, B *bool    `tier:"copy"`
	}
	type chain struct{ Next []chain }
	return []golden.Case{
		golden.Both(spec, narrow{B: new(true)}, "05 0d01021b1b 01 01"),
		golden.Refuses(lua, narrow{B: new(true)}, y3.ErrOverflow),
		golden.Refuses(spec, narrow{}, y3.ErrUnsupported),
		golden.Refuses(spec, time.Unix(0, 0).In(time.FixedZone("", 86400)), y3.ErrOverflow),
		golden.Rejects[time.Time](spec, "05 0c03030203  00 00 80c60a", y3.ErrMalformed),
		golden.Rejects[any](spec, "02 0c02", y3.ErrMalformed),
		golden.Rejects[any](spec, "05 0c02", io.ErrUnexpectedEOF),
		golden.Rejects[any](lua, "0e 03 00 02 02 00", y3.ErrMalformed),
		golden.Rejects[any](spec, "05 11 818004 00", y3.ErrMalformed),
		golden.Rejects[any](spec, "02 131d 01 01 00", y3.ErrMalformed),
		golden.Rejects[any](spec, "0b 1407 626f6f6c65616e 0908 02", y3.ErrMalformed),
		golden.Rejects[[]bool](spec, "03 0e001b 02 01 02", y3.ErrMalformed),
		golden.Rejects[[]int64](spec, "03 0e0023 02 0000000000000000", io.ErrUnexpectedEOF),
		golden.Rejects[any](spec, "06 0c02 08 0e00 00  0704", y3.ErrMalformed), // a DYNAMIC starts a new description
		golden.Rejects[chain](spec, "07 12 0c01 0e00 0705  00 01 02", y3.ErrMismatch),
		golden.Decodes(spec, make([]struct{}, 65000), "03 0e0000 e8fb03"),
		golden.Rejects[[]struct{}](spec, "03 0e0000 80808020", y3.ErrLimit),
		golden.Rejects[[]any](spec, "03 0e0000 a08d06", y3.ErrLimit),
		golden.Rejects[any](spec, "01 06"+strings.Repeat("0e00", 200000)+"00", y3.ErrLimit),
	}
}
