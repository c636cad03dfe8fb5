// The rules of the manual's page that the other tables leave out. The bytes follow
// from those rules; no other implementation has these Go types.

package elastic

import (
	"io"
	"math"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/elastic"
)

type keyed[T any] struct {
	V T `elastic:"num=1,key=zigzag"`
}

type packed32[T any] struct {
	V T `elastic:"num=1,fixed32,packed"`
}

type packed64[T any] struct {
	V T `elastic:"num=1,fixed64,packed"`
}

type member[T any] struct {
	V T `elastic:"num=1,oneof=o"`
}

type pair[A, B any] struct {
	A A
	B B
}

type (
	nest     map[int8]nest
	infinite []infinite
	// decimal is converted to an int32, and words to a []string.
	decimal struct{ text string }
	words   struct{ text string }
)

var (
	strict    = c.With(y3.DisallowUnknownFields())
	converted = c.With(
		y3.Convert(
			func(d decimal) (int32, error) { n, err := strconv.Atoi(d.text); return int32(n), err },
			func(n int32) (decimal, error) { return decimal{strconv.Itoa(int(n))}, nil }),
		y3.Convert(
			func(w words) ([]string, error) { return strings.Fields(w.text), nil },
			func(s []string) (words, error) { return words{strings.Join(s, " ")}, nil }))
)

var extensions = []golden.Group{
	{Name: "options reach through", Cases: []golden.Case{
		golden.Both(c, zigzag[**int16]{new(new(int16(-1)))}, "08 01"),
		golden.Both(c, zigzag[[]*int8]{[]*int8{new(int8(-1))}}, "0a 02 08 01"),
		golden.Both(c, fixed32[map[int8]int8]{map[int8]int8{1: -1}}, "0a 07 08 01 15 ff ff ff ff"),
		golden.Both(c, fixed64[[]uint16]{[]uint16{1}}, "09 01 00 00 00 00 00 00 00"),
		golden.Both(c, packed[map[bool][]bool]{map[bool][]bool{true: {true}}}, "0a 07 08 01 12 03 0a 01 01"),
		golden.Both(c, packed[*[2]uint16]{&[2]uint16{1, 128}}, "0a 03 01 80 01"),
		golden.Both(c, packed32[[]int64]{[]int64{-2, 1}}, "0a 08 fe ff ff ff 01 00 00 00"),
		golden.Both(c, packed32[[]int8]{[]int8{-2}}, "0a 04 fe ff ff ff"),
		golden.Both(c, packed64[[]int32]{[]int32{-2}}, "0a 08 fe ff ff ff ff ff ff ff"),
		golden.Both(c, keyed[nest]{nest{1: {1: nil}}}, "0a 0a 08 02 12 06 0a 04 08 01 12 00"), // the outermost map only
		golden.Both(c, keyed[[]map[int8]int8]{[]map[int8]int8{{-1: 1}}}, "0a 06 0a 04 08 01 10 01"),
		golden.Refuses(c, packed32[[]uint64]{[]uint64{1 << 32}}, y3.ErrOverflow),
		golden.Rejects[packed32[[]int8]](c, "0a 04 80 00 00 00", y3.ErrOverflow),
		golden.Rejects[fixed64[uint32]](c, "09 00 00 00 00 01 00 00 00", y3.ErrOverflow),
		golden.Rejects[fixed32[[]int16]](c, "0d 00 80 00 00", y3.ErrOverflow),
	}},
	{Name: "options with nothing to apply to", Cases: []golden.Case{
		golden.Refuses(c, zigzag[any]{1}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[one[int]]{}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[time.Duration]{}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[infinite]{}, y3.ErrUnsupported),
		golden.Refuses(c, fixed32[float32]{}, y3.ErrUnsupported),
		golden.Refuses(c, fixed32[[]byte]{}, y3.ErrUnsupported),
		golden.Refuses(c, packed[int]{}, y3.ErrUnsupported),
		golden.Refuses(c, packed[[]*int]{}, y3.ErrUnsupported),
		golden.Refuses(c, packed[infinite]{}, y3.ErrUnsupported),
		golden.Refuses(c, keyed[[]int]{}, y3.ErrUnsupported),
		golden.Refuses(c, keyed[map[uint]int]{}, y3.ErrUnsupported),
		golden.Refuses(c, member[*[]int]{}, y3.ErrUnsupported),
		golden.Rejects[member[any]](c, "", y3.ErrUnsupported),
		golden.Rejects[struct {
			A int `elastic:"num=1,zigzag,fixed32"`
		}](c, "", y3.ErrUnsupported),
		golden.Rejects[struct {
			A *int `elastic:"num=1,oneof=o,required"`
		}](c, "", y3.ErrUnsupported),
	}},
	{Name: "elements", Cases: []golden.Case{
		golden.Encodes(c, [][]byte{nil}, "0a 00"),
		golden.Encodes(c, [][]int{{}}, "0a 00"),
		golden.Both(c, []map[int]int{nil}, "0a 00"),
		golden.Both(c, [][2]bool{{true, false}}, "0a 04 08 01 08 00"),
		golden.Both(c, []*time.Duration{new(time.Second), nil}, "0a 02 08 01  0a 04 c0 a3 09 00"),
		golden.Both(c, []*shout{{"a"}}, "0a 04 0a 02 61 21"),
		golden.Both(c, []*string{new(elastic.NilMarker)}, "0a 06 0a 04 c0 a3 09 00"),
		golden.Both(c, []**test1{new(&test1{}), new((*test1)(nil)), nil}, "0a 02 0a 00  0a 00  0a 04 c0 a3 09 00"),
		golden.Both(c, infinite{{nil}}, "0a 02 0a 00"),
		golden.Encodes(c, []any{new(int8(1)), []int8{1}, (*test1)(nil)}, "0a 02 08 01  0a 02 08 01  0a 04 c0 a3 09 00"),
		golden.Decodes(c, []*test1{{}}, "0a 05 c0 a3 09 80 00"), // not exactly the nil marker
		golden.Decodes(c, one[*test1]{&test1{}}, "0a 04 c0 a3 09 00"),
		golden.Rejects[[]any](c, "08 01", y3.ErrMismatch),
		golden.Rejects[[]*int](c, "08 01", y3.ErrMismatch),
		golden.Rejects[[]int](c, "0d 00 00 00 00", y3.ErrMismatch),
		golden.Rejects[[]int8](c, "08 01 08 80 01", y3.ErrOverflow),
		golden.Rejects[[]int8](c, "0a 03 01 80 01", y3.ErrOverflow),
		golden.Rejects[[]int](c, "0a 02 01 80", y3.ErrMalformed),
		golden.Rejects[[]int](c, "0a 0a ff ff ff ff ff ff ff ff ff 02", y3.ErrMalformed),
		golden.Decodes(c, []bool{true, true, false}, "0a 02 80 02  08 02  88 00 00"),
	}},
	{Name: "arrays", Cases: []golden.Case{
		golden.Decodes(c, pair[[3]int8, bool]{[3]int8{1, 2, 3}, true}, "08 01  10 01  0a 01 02  10 01  08 03"),
		golden.Decodes(c, one[one[[2]int8]]{one[[2]int8]{[2]int8{3, 0}}}, "0a 04 08 01 08 02  0a 02 08 03"),
		golden.Rejects[pair[[1]int8, bool]](c, "08 01  10 01  08 02", y3.ErrMismatch),
		golden.Rejects[one[[0]string]](c, "0a 00", y3.ErrMismatch),
	}},
	{Name: "map entries", Cases: []golden.Case{
		golden.Both(c, map[float32]bool{1: true, -1: true}, "0a 07 0d 00 00 80 bf 10 01  0a 07 0d 00 00 80 3f 10 01"),
		golden.Both(c, map[one[string]]bool{{"b"}: true, {"ab"}: true}, "0a 07 0a 03 0a 01 62 10 01  0a 08 0a 04 0a 02 61 62 10 01"),
		golden.Both(c, map[netip.Addr]bool{netip.IPv6Unspecified(): true, netip.AddrFrom4([4]byte{1}): true}, // not by length
			"0a 14 0a 10"+strings.Repeat("00", 16)+"10 01  0a 08 0a 04 01 00 00 00 10 01"),
		golden.Decodes(c, map[int]time.Time{0: time.Unix(0, 0).UTC()}, "0a 00"),
		golden.Decodes(c, map[int][]byte{0: {}}, "0a 00"),
		golden.Decodes(c, map[int]*int{0: new(0)}, "0a 00"),
		golden.Decodes(c, map[int]pair[int, int]{2: {1, 2}}, "0a 0c 08 01 12 02 08 01 08 02 12 02 10 02"),
		golden.Rejects[map[int]required[int]](c, "0a 00", y3.ErrRequired),
		golden.Rejects[map[int][1]byte](c, "0a 00", y3.ErrMismatch),
		golden.Rejects[map[int]int](c, "08 00", y3.ErrMismatch),
		golden.Rejects[map[int]int](c, "0a 01 08", y3.ErrMalformed),
		golden.Refuses(c, map[*int]int{nil: 1}, y3.ErrUnsupported),
		golden.Refuses(c, map[any]int{1: 1}, y3.ErrUnsupported),
	}},
	{Name: "required", Cases: []golden.Case{
		golden.Refuses(c, required[[]int]{[]int{}}, y3.ErrRequired),
		golden.Refuses(c, required[map[int]int]{map[int]int{}}, y3.ErrRequired),
		golden.Both(c, required[[]byte]{[]byte{}}, "0a 00"),
		golden.Rejects[[]required[int]](c, "0a 02 08 01  0a 00", y3.ErrRequired),
	}},
	{Name: "raw messages", Cases: []golden.Case{
		golden.Both(c, y3.RawMessage{0x08, 1}, "08 01"),
		golden.Both(c, pair[y3.RawMessage, y3.RawMessage]{nil, y3.RawMessage{}}, "12 00"),
		golden.Both(c, []y3.RawMessage{{0x08, 1}, nil}, "0a 02 08 01  0a 04 c0 a3 09 00"),
		golden.Decodes(c, one[y3.RawMessage]{y3.RawMessage{0x08, 1, 0x10, 2}}, "0a 02 08 01  0a 02 10 02"), // as the struct would merge
		golden.Both(c, one[elastic.Raw]{elastic.Raw{0xff}}, "0a 01 ff"),
		golden.Encodes(c, elastic.Raw(nil), ""),
		golden.Refuses(c, y3.RawMessage(nil), y3.ErrUnsupported),
		golden.Refuses[any](c, nil, y3.ErrUnsupported),
	}},
	{Name: "conversions", Cases: []golden.Case{
		golden.Both(converted, zigzag[decimal]{decimal{"-1"}}, "08 01"),
		golden.Both(converted, packed[[]decimal]{[]decimal{{"1"}, {"128"}}}, "0a 03 01 80 01"),
		golden.Both(converted, packed32[[]decimal]{[]decimal{{"-1"}}}, "0a 04 ff ff ff ff"),
		golden.Both(converted, []decimal{{"1"}, {"2"}}, "08 01 08 02"),
		golden.Both(converted, []words{{"a b"}}, "0a 06 0a 01 61 0a 01 62"),
		golden.Decodes(converted, pair[words, bool]{words{"a b"}, true}, "0a 01 61  10 01  0a 01 62"),
		golden.Decodes(converted, map[decimal]decimal{{"0"}: {"0"}}, "0a 00"),
	}},
	{Name: "times", Cases: []golden.Case{
		golden.Both(c, -1500*time.Millisecond, "08 ff ff ff ff ff ff ff ff ff 01 10 80 b6 ca 91 fe ff ff ff ff 01"),
		golden.Both(c, time.Duration(math.MaxInt64), "08 84 fa 85 ae 22 10 ff af cb 97 03"),
		golden.Rejects[time.Duration](c, "08 84 fa 85 ae 22 10 80 b0 cb 97 03", y3.ErrOverflow),
		golden.Rejects[time.Duration](c, "10 80 94 eb dc 03", y3.ErrMalformed),
		golden.Rejects[time.Time](c, "10 ff ff ff ff ff ff ff ff ff 01", y3.ErrMalformed),
		golden.Rejects[time.Time](c, "0a 00", y3.ErrMismatch),
		golden.Rejects[time.Time](c, "08", io.ErrUnexpectedEOF),
		golden.Rejects[[]time.Time](c, "0a 01 08", y3.ErrMalformed),
	}},
	{Name: "unknown fields refused", Cases: []golden.Case{
		golden.Rejects[one[int]](strict, "13 14", y3.ErrUnknownField),
		golden.Rejects[int](strict, "10 00", y3.ErrUnknownField),
		golden.Rejects[time.Time](strict, "18 00", y3.ErrUnknownField),
		golden.Rejects[map[int]int](strict, "0a 02 18 00", y3.ErrUnknownField),
		golden.Decodes(strict, []*test1{nil}, "0a 04 c0 a3 09 00"),
	}},
	{Name: "open groups", Cases: []golden.Case{
		golden.Rejects[one[int]](c, "13 08 01", io.ErrUnexpectedEOF),
		golden.Rejects[one[one[int]]](c, "0a 03 13 08 01", y3.ErrMalformed),
	}},
}
