// This library's own choices and extensions, and what it rejects.

package packable

import (
	"bytes"
	"io"
	"math"
	"net/netip"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// level has only the text marshaling methods.
type level int

func (l level) MarshalText() ([]byte, error) { return bytes.Repeat([]byte("*"), int(l)), nil }

func (l *level) UnmarshalText(b []byte) error {
	*l = level(len(b))
	return nil
}

type chain struct {
	Next *chain `packable:"index=0"`
}

type numbers struct {
	U8  uint8
	U32 uint32
	U64 uint64
	I   int
	D   time.Duration
}

var minusZero = math.Copysign(0, -1)

type optional struct {
	P *int32
	S []byte
	M map[string]string
	I any
}

// Base is exported, as an embedded struct usually is.
type Base struct{ ID int32 }

type plain struct {
	Base
	Skipped int32 `json:"-"`
	Omitted int32 `json:"omitted,omitempty"`
	Last    bool
}

type needed struct {
	V int32 `packable:"index=3,required"`
}

type indexTooHigh struct {
	V int32 `packable:"index=256"`
}

func loop() *chain {
	link := &chain{}
	link.Next = link
	return link
}

var mapping = []golden.Group{
	{Name: "go numbers", Cases: []golden.Case{
		golden.Both(c, numbers{255, math.MaxUint32, math.MaxUint64, -1, time.Second}, "10 ff  31 ffffffff  42 ffffffffffffffff  43 ffffffffffffffff  34 00ca9a3b"),
		golden.Both(c, floats{float32(minusZero), minusZero}, "30 00000080  41 0000000000000080"),
		golden.Both(c, compact[[]float64]{[]float64{minusZero}}, "50 04 01 01 0080"),
		golden.Both(c, enum[[]level]{[]level{1, 2}}, "50 02 0c 09"),
	}},
	{Name: "integers of another width", Cases: []golden.Case{
		golden.Decodes(c, one[int64]{4294967295}, "30 ffffffff"),
		golden.Decodes(c, one[int16]{-1}, "40 ffffffffffffffff"),
		golden.Rejects[one[int16]](c, "30 ffffffff", y3.ErrOverflow),
		golden.Rejects[one[uint8]](c, "20 0001", y3.ErrOverflow),
		golden.Rejects[zigzag[int8]](c, "20 0001", y3.ErrOverflow),
		golden.Rejects[enum[[]int8]](c, "50 02 18 80", y3.ErrOverflow),
	}},
	{Name: "nil and empty", Cases: []golden.Case{
		golden.Both(c, optional{}, ""),
		golden.Both(c, optional{P: new(int32(0)), S: []byte{}, M: map[string]string{}}, "00 01 02"),
		golden.Decodes(c, one[[]string]{[]string{""}}, "50 06 01 ffffffff0f"),
		golden.Decodes(c, one[[]person]{[]person{{}}}, "50 03 01 ffff"),
	}},
	{Name: "boxed elements", Cases: []golden.Case{
		golden.Both(c, one[[][]int32]{[][]int32{{1}, nil, {}}}, "50 0e 03  0600 50 04 01000000  ffff  0100 00"),
		golden.Both(c, one[[]*int32]{[]*int32{new(int32(5)), nil}}, "50 07 02  0200 1005  ffff"),
		golden.Both(c, one[map[string][]byte]{map[string][]byte{"k": {9}}}, "50 08 01  016b  0300 50 01 09"),
	}},
	{Name: "arrays", Cases: []golden.Case{
		golden.Both(c, one[[2]uint16]{[2]uint16{1, 0}}, "50 04 0100 0000"),
		golden.Rejects[one[[2]byte]](c, "50 03 010203", y3.ErrMismatch),
	}},
	{Name: "times and marshalers", Cases: []golden.Case{
		golden.Both(c, one[time.Time]{time.Unix(1700000000, 5).In(time.FixedZone("", -3600))}, "50 0c  30 00f15365  11 05  32 f0f1ffff"),
		golden.Both(c, time.Time{}, "40 00096e88f1ffffff 01 02"),
		golden.Rejects[time.Time](c, "31 00ca9a3b", y3.ErrMalformed),
		golden.Both(c, one[netip.Addr]{netip.MustParseAddr("192.0.2.1")}, "50 04 c0000201"),
		golden.Both(c, one[[]level]{[]level{2}}, "50 04 01 02 2a2a"),
	}},
	{Name: "interfaces", Cases: []golden.Case{
		golden.Encodes(c, one[any]{[]any{person{"A", 1}, "x", nil}}, "50 0f 03  0500 500141 1101  0300 500178  ffff"),
		golden.Rejects[one[any]](c, "10 01", y3.ErrMismatch),
	}},
	{Name: "top level values", Cases: []golden.Case{
		golden.Both(c, int32(300), "20 2c01"),
		golden.Both(c, []byte{1}, "50 01 01"),
		golden.Both(c, []bool{true}, "50 01 21"),
		golden.Both(c, []float64{1}, "01 000000000000f03f"),
		golden.Both(c, map[string]bool{"a": true}, "50 04 01 0161 01"),
		golden.Encodes(c, (*person)(nil), ""),
	}},
	{Name: "tags", Cases: []golden.Case{
		golden.Both(c, plain{Base: Base{7}, Last: true}, "10 07  12 01"),
		golden.Rejects[needed](c, "10 01", y3.ErrRequired),
		golden.Refuses(c, indexTooHigh{}, y3.ErrUnsupported),
		golden.Refuses(c, compact[[]float32]{[]float32{1}}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[uint32]{1}, y3.ErrUnsupported),
	}},
	{Name: "unencodable values", Cases: []golden.Case{
		golden.Refuses(c, enum[[]int8]{[]int8{-1}}, y3.ErrOverflow),
		golden.Refuses(c, map[float64]bool{math.NaN(): true}, y3.ErrUnsupported),
		golden.Refuses(c, loop(), y3.ErrLimit),
	}},
	{Name: "other spellings", Cases: []golden.Case{
		golden.Decodes(c, person{"", 2}, "11 01  50 00  9001 02"),                        // duplicate, length 0, two-byte key
		golden.Decodes(c, person{Age: 1}, "11 01  9101 02"),                              // index 257 is not index 1
		golden.Decodes(c, one[[]person]{[]person{{Age: 1}}}, "50 08 8100 00800200 1101"), // padded count, long length
	}},
	{Name: "rejects bad fields", Cases: []golden.Case{
		golden.Rejects[person](c, "80", io.ErrUnexpectedEOF),
		golden.Rejects[person](c, "4f 00000000", io.ErrUnexpectedEOF),
		golden.Rejects[person](c, "7f fbffffff", io.ErrUnexpectedEOF),
		golden.Rejects[one[person]](c, "50 02 50 01 01", y3.ErrMalformed), // the string leaves its message
		golden.Rejects[person](c, "10 01", y3.ErrMismatch),
		golden.Rejects[person](c, "51 01 01", y3.ErrMismatch),
		golden.Rejects[one[bool]](c, "10 02", y3.ErrOverflow),
		golden.Rejects[one[float64]](c, "30 0000803f", y3.ErrMismatch),
	}},
	{Name: "rejects bad lists", Cases: []golden.Case{
		golden.Rejects[one[[]int32]](c, "50 03 010000", y3.ErrMalformed),
		golden.Rejects[one[[]string]](c, "50 03 01 00 00", y3.ErrMalformed),
		golden.Rejects[one[[]string]](c, "50 06 01 ffffffff1f", y3.ErrMalformed),
		golden.Rejects[one[[]person]](c, "50 07 ffffffff07 0000", y3.ErrMalformed),
		golden.Rejects[one[map[string]int32]](c, "50 04 01 0161 00", y3.ErrMalformed),
		golden.Rejects[one[[]bool]](c, "50 01 c0", y3.ErrMalformed),
		golden.Rejects[one[[]bool]](c, "50 02 06 40", y3.ErrMalformed),
		golden.Rejects[enum[[]int32]](c, "50 02 0b 00", y3.ErrMalformed),
		golden.Rejects[enum[[]int32]](c, "50 01 03", y3.ErrMalformed),
		golden.Rejects[compact[[]int64]](c, "50 06 8080808004 00", y3.ErrMalformed),
		golden.Rejects[compact[[]int32]](c, "50 03 01 02 ff", y3.ErrMalformed),
	}},
}
