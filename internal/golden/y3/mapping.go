// This library's own choices, extensions and rejections.

package y3

import (
	"io"
	"math"
	"net"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// unnumberedBools returns a struct of n untagged bool fields.
func unnumberedBools(n int) any {
	fields := make([]reflect.StructField, n)
	for i := range fields {
		fields[i] = reflect.StructField{Name: "F" + strconv.Itoa(i), Type: reflect.TypeFor[bool]()}
	}
	return reflect.Zero(reflect.StructOf(fields)).Interface()
}

type all struct {
	S string         `y3:"seq=1"`
	B []byte         `y3:"seq=2"`
	L []int          `y3:"seq=3"`
	M map[string]int `y3:"seq=4"`
	P *struct{}      `y3:"seq=5"`
	I any            `y3:"seq=6"`
}

type rooted struct {
	_ struct{} `y3:"root=2"`
	N int
}

type anyFrame struct {
	Data   *dataFrame   `y3:"seq=0x3F"`
	Goaway *goawayFrame `y3:"seq=0x2E"`
}

type Base struct{ A int }

type unnumbered struct {
	Base
	Skipped int `json:"-"`
	B       int `json:"b,omitempty"`
	C       int
}

type options struct {
	A string `y3:"0X1a,omitempty"`
	B int    `y3:"seq=10,omitzero"`
	C int    `y3:"-"`
	D int    `y3:"seq=0x10,required"`
}

type reading struct {
	N int32 `y3:"0x10"`
}

var mapping = []golden.Group{
	{Name: "UnsignedIsWrittenSoThatEveryReaderAgrees", Cases: []golden.Case{
		golden.Both(y3.Y3, one[uint32]{math.MaxUint32}, "01 05 8FFFFFFF7F"),
		golden.Both(y3.Y3, one[uint64]{math.MaxUint64}, "01 0A 81FFFFFFFFFFFFFFFF7F"),
		golden.Both(y3.Y3, one[uint8]{127}, "01 02 807F"),
		golden.Decodes(y3.Y3, one[uint8]{127}, "01 01 7F"),
		golden.Both(y3.YoMo, one[uint16]{math.MaxUint16}, "01 03 00FFFF"),
		golden.Both(y3.YoMo, one[uint]{math.MaxUint32}, "01 05 00FFFFFFFF"),
		golden.Decodes(y3.YoMo, one[uint64]{math.MaxUint64}, "01 09 00FFFFFFFFFFFFFFFF"),
	}},
	{Name: "UnsignedOption", Cases: []golden.Case{
		golden.Both(y3.YoMo, paper[uint32]{200}, "01 01 C8"),
		golden.Both(y3.Y3, paper[map[uint32][]uint64]{map[uint32][]uint64{64: {100}}}, "C1 0A 8008 010140 C203 000164"),
		golden.Both(y3.Y3, paper[one[uint32]]{one[uint32]{64}}, "81 04 01028040"),
	}},
	{Name: "EmptyAndNil", Cases: []golden.Case{
		golden.Both(y3.Y3, all{}, "01 00"),
		golden.Both(y3.Y3, all{"", []byte{}, []int{}, map[string]int{}, &struct{}{}, nil}, "0100 0200 C300 C400 8500"),
		golden.Both(y3.Y3, one[[]string]{[]string{"a", "", "b"}}, "C1 08 000161 0000 000162"),
		golden.Both(y3.Y3, one[[]*int]{[]*int{nil, new(0)}}, "C1 05 4000 000100"),
		golden.Both(y3.Y3, one[[][]int]{[][]int{nil, {}, {1}}}, "C1 09 4000 C000 C003000101"),
		golden.Decodes(y3.Y3, one[*int]{}, "010105 4100"),
	}},
	{Name: "Maps", Cases: []golden.Case{
		golden.Both(y3.Y3, map[string]int{"b": 1, "aa": -1}, "C0 11 8007 01026161 02017F 8006 010162 020101"),
		golden.Both(y3.YoMo, map[int8]*bool{1: nil, -1: new(true)}, "C0 0D 8006 0101FF 020101 8003 010101"),
		golden.Decodes(y3.Y3, map[int]int{0: 9, 1: 3}, "C0 15 8006 010101 020102 8003 020109 8006 020103 010101"),
	}},
	{Name: "TimeAndMarshalers", Cases: []golden.Case{
		golden.Both(y3.Y3, time.Unix(511, 0).UTC(), "80 04 0102837F"),
		golden.Both(y3.YoMo, one[time.Time]{time.Unix(-1, 5).In(time.FixedZone("", 3600))}, "81 0A 0101FF 020105 03020E10"),
		golden.Both(y3.YoMo, time.Time{}, "80 07 0105F1886E0900"),
		golden.Both(y3.YoMo, one[time.Duration]{time.Second}, "01 04 3B9ACA00"),
		golden.Both(y3.Y3, one[net.IP]{net.ParseIP("::1")}, "01 03 3A3A31"),
		golden.Rejects[time.Time](y3.YoMo, "80 06 02043B9ACA00", y3.ErrMalformed),
	}},
	{Name: "TopLevelValues", Cases: []golden.Case{
		golden.Both(y3.Y3, -65, "00 02 FF3F"),
		golden.Both(y3.Y3, [2]byte{1, 2}, "00 02 0102"),
		golden.Both(y3.Y3, []int(nil), "40 00"),
		golden.Both(y3.Y3, (*person)(nil), "40 00"),
		golden.Both(y3.Y3, struct{}{}, ""),
		golden.Decodes(y3.Y3, "a", "3F 01 61"),
		golden.Rejects[int](y3.Y3, "", io.ErrUnexpectedEOF),
		golden.Rejects[int](y3.Y3, "000101 000102", y3.ErrMalformed),
	}},
	{Name: "Root", Cases: []golden.Case{
		golden.Both(y3.Y3, &rooted{N: 7}, "82 03 010107"),
		golden.Both(y3.Y3, one[rooted]{rooted{N: 7}}, "81 03 010107"),
		golden.Rejects[rooted](y3.Y3, "83 03 010107", y3.ErrMismatch),
		golden.Rejects[rooted](y3.Y3, "82 03 010107 8200", y3.ErrMalformed),
		golden.Both(y3.YoMo, anyFrame{Goaway: &goawayFrame{Message: "x"}}, "AE 03 010178"),
	}},
	{Name: "Interfaces", Cases: []golden.Case{
		golden.Encodes(y3.Y3, []any{1, "a", nil, one[bool]{true}}, "C0 0D 000101 000161 4000 8003010101"),
		golden.Rejects[one[any]](y3.Y3, "01 01 05", y3.ErrMismatch),
	}},
	{Name: "TagOptions", Cases: []golden.Case{
		golden.Both(y3.Y3, unnumbered{Base: Base{5}}, "010105 030100"),
		golden.Both(y3.Y3, options{}, "100100"),
		golden.Both(y3.Y3, options{A: "a", B: 1}, "1A0161 0A0101 100100"),
		golden.Rejects[options](y3.Y3, "0A0101", y3.ErrRequired),
	}},
	{Name: "RefusedTypes", Cases: []golden.Case{
		golden.Refuses(y3.Y3, struct {
			A int `y3:"seq=64"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Y3, struct {
			A int `y3:"10"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Y3, struct {
			A int `y3:"seq=16"`
			B int `y3:"0x10"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Y3, one[complex64]{}, y3.ErrUnsupported),
	}},
	{Name: "LenientReading", Cases: []golden.Case{
		// Any order; unknown primitive, node (with nonsense inside), array and null; a duplicate.
		golden.Decodes(y3.Y3, person{6, summary{Name: "a"}}, "8203 030161  010105  0901FF 8A01FF CB020000 4C00  010106"),
		golden.Decodes(y3.Y3, one[int8]{-1}, "01 8080808003 FFFF7F"),
		golden.Decodes(y3.Y3, one[float32]{1}, "01 04 3F800000"),
		golden.Decodes(y3.YoMo, one[bool]{false}, "01 00"),
		golden.Decodes(y3.Y3, one[[]int]{[]int{2}}, "C103 000101 C103 000102"),
	}},
	{Name: "RejectsBadFraming", Cases: []golden.Case{
		golden.Rejects[person](y3.Y3, "01", io.ErrUnexpectedEOF),               // no Length
		golden.Rejects[person](y3.Y3, "01 80", io.ErrUnexpectedEOF),            // Length unterminated
		golden.Rejects[person](y3.Y3, "01 02 05", io.ErrUnexpectedEOF),         // Value cut short
		golden.Rejects[person](y3.Y3, "09 808080808000", y3.ErrMalformed),      // Length of six bytes
		golden.Rejects[person](y3.Y3, "01 9080808001 05", y3.ErrMalformed),     // Length 2^32+1
		golden.Rejects[person](y3.Y3, "09 87FFFFFF7F 00", io.ErrUnexpectedEOF), // claims 2 GiB
		golden.Rejects[person](y3.Y3, "82 02 0302 0900", y3.ErrMalformed),      // child runs past its parent
		golden.Rejects[person](y3.Y3, "82 04 030161 04", y3.ErrMalformed),      // stray byte in a node
		golden.Rejects[person](y3.Y3, "81 03 000105", y3.ErrMismatch),          // node for a number
		golden.Rejects[person](y3.Y3, "02 03 030161", y3.ErrMismatch),          // primitive for a struct
		golden.Rejects[person](y3.Y3, "C2 03 030161", y3.ErrMismatch),          // array for a struct
	}},
	{Name: "RejectsBadValues", Cases: []golden.Case{
		golden.Rejects[int](y3.YoMo, "00 00", y3.ErrMalformed),
		golden.Rejects[int](y3.Y3, "00 01 80", y3.ErrMalformed),
		golden.Rejects[int](y3.Y3, "00 02 0505", y3.ErrMalformed),
		golden.Rejects[int](y3.Y3, "00 0B"+strings.Repeat("80", 10)+"01", y3.ErrMalformed),
		golden.Rejects[int8](y3.YoMo, "00 02 0080", y3.ErrOverflow),
		golden.Rejects[int64](y3.Y3, "00 0A 81808080808080808000", y3.ErrOverflow),  // 2^63
		golden.Rejects[uint32](y3.Y3, "00 05 F7FFFFFF7F", y3.ErrOverflow),           // -2^31-1
		golden.Rejects[uint64](y3.Y3, "00 0A 82808080808080808000", y3.ErrOverflow), // 2^64
		golden.Rejects[float32](y3.Y3, "00 05 3F80000000", y3.ErrMalformed),
		golden.Rejects[float64](y3.Y3, "00 00", y3.ErrMalformed),
		golden.Rejects[bool](y3.Y3, "00 01 02", y3.ErrMalformed),
		golden.Rejects[[2]byte](y3.Y3, "00 01 01", y3.ErrMismatch),
		golden.Rejects[[1]int](y3.Y3, "C0 06 000101 000102", y3.ErrMismatch),
	}},
	{Name: "LoneEnvelopeIsNotAnUnknownField", Cases: []golden.Case{
		golden.Rejects[reading](y3.Y3, "81 03 100107", y3.ErrMismatch),
		golden.Decodes(y3.Y3, reading{5}, "81 03 100107 100105"),
	}},
}
