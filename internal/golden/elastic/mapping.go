// How Go values map to the format, and what must fail.

package elastic

import (
	"io"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/elastic"
)

// shout is a TextMarshaler and nothing else.
type shout struct{ s string }

func (s shout) MarshalText() ([]byte, error) { return []byte(s.s + "!"), nil }

func (s *shout) UnmarshalText(b []byte) error {
	s.s = strings.TrimSuffix(string(b), "!")
	return nil
}

type big struct {
	_ struct{} `elastic:"message=0x2711"`
	A int32
}

type zero struct {
	_ struct{} `elastic:"message=0"`
}

type embeds struct{ test1 }

type base struct{ ID int }

type flat struct {
	base
	Name  string `json:"name,omitempty"`
	Count uint8
	Skip  int `json:"-"`
}

type nested struct {
	base `elastic:"num=2"`
}

type link struct{ Next *link }

func loop() *link {
	l := &link{}
	l.Next = l
	return l
}

type either struct {
	A *int32 `elastic:"num=1,oneof=o"`
	B []byte `elastic:"num=2,oneof=o"`
}

var mapping = []golden.Group{
	{Name: "message number", Cases: []golden.Case{
		golden.Both(c, big{A: 1}, "27 11 08 01"),
		golden.Both(c, zero{}, "00 00"),
		golden.Both(c, embeds{test1{A: new(int32(1))}}, "08 01"),
		golden.Both(c, elastic.Raw{0, 1, 0xff}, "00 01 ff"),
		golden.Rejects[test1](c, "00 02 08 01", y3.ErrMismatch),
		golden.Rejects[test1](c, "08 96 01", y3.ErrMismatch),
		golden.Rejects[test1](c, "00", io.ErrUnexpectedEOF),
		golden.Rejects[one[int32]](c, "00 01 08 01", y3.ErrMalformed),
	}},
	{Name: "untagged and embedded", Cases: []golden.Case{
		golden.Both(c, flat{base: base{7}, Count: 255}, "08 07 18 ff 01"),
		golden.Both(c, nested{base{7}}, "12 02 08 07"),
	}},
	{Name: "top level is boxed", Cases: []golden.Case{
		golden.Both(c, int32(5), "08 05"),
		golden.Both(c, "", "0a 00"),
		golden.Both(c, []int(nil), ""),
		golden.Both(c, []test1{{A: new(int32(1))}, {}}, "0a 02 08 01 0a 00"),
		golden.Both(c, map[string]bool{"a": true}, "0a 05 0a 01 61 10 01"),
		golden.Both(c, 1500*time.Millisecond, "08 01 10 80 ca b5 ee 01"),
		golden.Refuses(c, (*test1)(nil), y3.ErrUnsupported),
	}},
	{Name: "nested collections", Cases: []golden.Case{
		golden.Both(c, one[[][]int32]{[][]int32{{1, 2}, nil, {3}}}, "0a 04 08 01 08 02  0a 00  0a 02 08 03"),
		golden.Both(c, packed[[][]int32]{[][]int32{{1, 2}}}, "0a 04 0a 02 01 02"),
		golden.Both(c, zigzag[map[int8][]int8]{map[int8][]int8{1: {-1}}}, "0a 06 08 01 12 02 08 01"),
		golden.Both(c, one[map[[1]byte]bool]{map[[1]byte]bool{{2}: true, {1}: false}}, "0a 05 0a 01 01 10 00  0a 05 0a 01 02 10 01"),
		golden.Encodes(c, packed[[]int32]{[]int32{}}, ""),
	}},
	{Name: "nil elements", Cases: []golden.Case{
		golden.Both(c, one[[]*test1]{[]*test1{nil, {}}}, "0a 04 c0 a3 09 00  0a 00"),
		golden.Both(c, one[[]*int32]{[]*int32{new(int32(0)), nil}}, "0a 02 08 00  0a 04 c0 a3 09 00"),
		golden.Both(c, one[map[int]*test1]{map[int]*test1{1: nil}}, "0a 08 08 01 12 04 c0 a3 09 00"),
		golden.Decodes(c, one[[]*int32]{[]*int32{new(int32(0))}}, "0a 00"),
	}},
	{Name: "arrays", Cases: []golden.Case{
		golden.Both(c, one[[2]byte]{[2]byte{1, 2}}, "0a 02 01 02"),
		golden.Both(c, one[[2]int16]{[2]int16{1, 0}}, "08 01 08 00"),
		golden.Decodes(c, one[[2]int16]{[2]int16{1, 0}}, "08 01"),
		golden.Rejects[one[[2]int16]](c, "0a 03 01 02 03", y3.ErrMismatch),
		golden.Rejects[one[[2]byte]](c, "0a 01 01", y3.ErrMismatch),
	}},
	{Name: "marshalers and interfaces", Cases: []golden.Case{
		golden.Both(c, one[netip.Addr]{netip.AddrFrom4([4]byte{192, 0, 2, 1})}, "0a 04 c0 00 02 01"),
		golden.Both(c, one[shout]{shout{"a"}}, "0a 02 61 21"),
		golden.Encodes(c, one[any]{[]any{1, "a", nil}}, "08 01  0a 01 61  0a 04 c0 a3 09 00"),
		golden.Rejects[one[any]](c, "08 01", y3.ErrMismatch),
		golden.Rejects[any](c, "08 01", y3.ErrMismatch),
	}},
	{Name: "time limits", Cases: []golden.Case{
		golden.Encodes(c, one[time.Time]{time.Unix(1, 0).In(time.FixedZone("", 3600))}, "0a 02 08 01"),
		golden.Decodes(c, one[time.Time]{time.Unix(2, 0).UTC()}, "0a 04 08 01 10 05  0a 02 08 02"),
		golden.Rejects[time.Time](c, "10 80 94 eb dc 03", y3.ErrMalformed),                          // 1e9 nanoseconds
		golden.Rejects[time.Time](c, "08 ff ff ff ff ff ff ff ff 7f", y3.ErrOverflow),               // past time.Time
		golden.Rejects[time.Duration](c, "08 85 fa 85 ae 22", y3.ErrOverflow),                       // 9223372037 seconds
		golden.Rejects[time.Duration](c, "08 01 10 ff ff ff ff ff ff ff ff ff 01", y3.ErrMalformed), // 1 s and -1 ns
	}},
	{Name: "stricter than protobuf", Cases: []golden.Case{
		golden.Rejects[one[int32]](c, "08 ff ff ff ff 0f", y3.ErrOverflow),
		golden.Rejects[one[uint8]](c, "08 80 02", y3.ErrOverflow),
		golden.Rejects[zigzag[int32]](c, "08 80 80 80 80 10", y3.ErrOverflow),
		golden.Rejects[one[int32]](c, "0a 01 01", y3.ErrMismatch),
		golden.Rejects[one[float64]](c, "0d 00 00 80 3f", y3.ErrMismatch),
		golden.Rejects[one[test1]](c, "0b 0c", y3.ErrMismatch),
		golden.Rejects[one[required[int32]]](c, "0a 02 08 01  0a 00", y3.ErrRequired),
	}},
	{Name: "nesting limit", Cases: []golden.Case{
		golden.Refuses(c, loop(), y3.ErrLimit),
		golden.Rejects[one[int32]](c, strings.Repeat("13", 20000)+strings.Repeat("14", 20000), y3.ErrLimit),
	}},
	{Name: "refused values", Cases: []golden.Case{
		golden.Refuses(c, either{new(int32(0)), []byte{}}, y3.ErrUnsupported),
		golden.Refuses(c, required[*int32]{}, y3.ErrRequired),
		golden.Refuses(c, fixed32[int64]{1 << 31}, y3.ErrOverflow),
		golden.Refuses(c, map[float64]int{math.NaN(): 1}, y3.ErrUnsupported),
		golden.Refuses(c, one[complex64]{}, y3.ErrUnsupported),
	}},
	{Name: "refused tags", Cases: []golden.Case{
		golden.Refuses(c, zigzag[uint32]{}, y3.ErrUnsupported),
		golden.Refuses(c, packed[[]string]{}, y3.ErrUnsupported),
		golden.Refuses(c, struct {
			A int `elastic:"num=19000"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(c, struct {
			A, B int `elastic:"num=1"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(c, struct {
			A int `elastic:"num=1,oneof=o"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(c, struct {
			_ struct{} `elastic:"message=65536"`
		}{}, y3.ErrUnsupported),
	}},
}
