// Bytes obtained by running the original implementations:
//
//	Golang*  github.com/yomorun/y3-codec-golang b00cfea4a226d3177a1a69ac7fa0927e6711c43f
//	YoMo*    github.com/yomorun/y3 5a8e69d70d4521b07850e4c389cbb735b276ec70 (v1.0.5)
//	YoMoFrames github.com/yomorun/yomo 28f18a6dab4bcbd872d7f4d2c71121edeaad8360 (v1.22.3)

package y3

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// envelope is what y3-codec-golang's NewCodec(0x10).Marshal puts around a value.
type envelope[T any] struct {
	_ struct{} `y3:"root=1"`
	V T        `y3:"0x10"`
}

func enveloped[T any](v T) envelope[T] { return envelope[T]{V: v} }

type Scalars struct {
	S   string  `y3:"0x10"`
	I32 int32   `y3:"0x11"`
	I64 int64   `y3:"0x12"`
	U32 uint32  `y3:"0x13"`
	U64 uint64  `y3:"0x14"`
	F32 float32 `y3:"0x15"`
	F64 float64 `y3:"0x16"`
	B   bool    `y3:"0x17"`
}

type Point struct {
	X int32 `y3:"0x11"`
	Y int32 `y3:"0x12"`
}

type shape struct {
	Point `y3:"0x1a"`
	Path  []Point    `y3:"0x1b"`
	Scale [2]float32 `y3:"0x1c"`
	Grid  [][]int64  `y3:"0x1d"`
	Icon  []byte     `y3:"0x3f"`
}

type dataFrame struct {
	_        struct{} `y3:"root=0x3F"`
	Tag      uint32   `y3:"seq=1"`
	Metadata []byte   `y3:"seq=3"`
	Payload  []byte   `y3:"seq=2"`
}

type handshakeFrame struct {
	_                  struct{} `y3:"root=0x31"`
	Name               string   `y3:"seq=1"`
	ID                 string   `y3:"seq=3"`
	ClientType         byte     `y3:"seq=2,unsigned"`
	ObserveDataTags    dataTags `y3:"seq=6"`
	AuthName           string   `y3:"seq=4"`
	AuthPayload        string   `y3:"seq=5"`
	Version            string   `y3:"seq=7"`
	FunctionDefinition []byte   `y3:"seq=9"`
	WantedTarget       string   `y3:"seq=8"`
}

type handshakeAckFrame struct {
	_ struct{} `y3:"root=0x29"`
}

type rejectedFrame struct {
	_       struct{} `y3:"root=0x39"`
	Message string   `y3:"seq=1"`
}

type goawayFrame struct {
	_       struct{} `y3:"root=0x2E"`
	Message string   `y3:"seq=1"`
}

type connectToFrame struct {
	_        struct{} `y3:"root=0x3E"`
	Endpoint string   `y3:"seq=1"`
}

// dataTags is YoMo's own packing: little-endian uint32s in one binary Value.
type dataTags []uint32

func (d dataTags) MarshalBinary() ([]byte, error) {
	return binary.Append(nil, binary.LittleEndian, []uint32(d))
}

func (d *dataTags) UnmarshalBinary(b []byte) error {
	if len(b)%4 != 0 {
		return errors.New("partial data tag")
	}
	*d = make(dataTags, len(b)/4)
	_, err := binary.Decode(b, binary.LittleEndian, []uint32(*d))
	return err
}

var original = []golden.Group{
	{Name: "GolangSignedWidths", Cases: []golden.Case{
		golden.Both(y3.Y3, one[int32]{0}, "01 01 00"),
		golden.Both(y3.Y3, one[int32]{63}, "01 01 3F"),
		golden.Both(y3.Y3, one[int32]{64}, "01 02 80 40"),
		golden.Both(y3.Y3, one[int32]{-64}, "01 01 40"),
		golden.Both(y3.Y3, one[int32]{-65}, "01 02 FF 3F"),
		golden.Both(y3.Y3, one[int32]{8191}, "01 02 BF 7F"),
		golden.Both(y3.Y3, one[int32]{8192}, "01 03 80 C0 00"),
		golden.Both(y3.Y3, one[int32]{math.MaxInt32}, "01 05 87 FF FF FF 7F"),
		golden.Both(y3.Y3, one[int32]{math.MinInt32}, "01 05 F8 80 80 80 00"),
		golden.Both(y3.Y3, one[int64]{math.MaxInt64}, "01 0A 80 FF FF FF FF FF FF FF FF 7F"),
		golden.Both(y3.Y3, one[int64]{math.MinInt64}, "01 0A FF 80 80 80 80 80 80 80 80 00"),
	}},
	{Name: "GolangUnsigned", Cases: []golden.Case{
		golden.Both(y3.Y3, one[uint32]{127}, "01 02 80 7F"),
		golden.Both(y3.Y3, one[uint32]{2147483647}, "01 05 87 FF FF FF 7F"),
		golden.Both(y3.Y3, one[uint64]{math.MaxInt64}, "01 0A 80 FF FF FF FF FF FF FF FF 7F"),
		// It spells the upper half as negative numbers, which we read but do not write.
		golden.Decodes(y3.Y3, one[uint32]{2147483648}, "01 05 F8 80 80 80 00"),
		golden.Decodes(y3.Y3, one[uint32]{math.MaxUint32}, "01 01 7F"),
		golden.Decodes(y3.Y3, one[uint64]{9223372036854775808}, "01 0A FF 80 80 80 80 80 80 80 80 00"),
		golden.Decodes(y3.Y3, one[uint64]{math.MaxUint64}, "01 01 7F"),
	}},
	{Name: "GolangFloats", Cases: []golden.Case{
		golden.Both(y3.Y3, one[float32]{0}, "01 01 00"),
		golden.Both(y3.Y3, one[float32]{1}, "01 02 3F 80"),
		golden.Both(y3.Y3, one[float32]{68.123}, "01 04 42 88 3E FA"),
		golden.Both(y3.Y3, one[float32]{1e-45}, "01 04 00 00 00 01"),
		golden.Both(y3.Y3, one[float32]{float32(math.Inf(-1))}, "01 02 FF 80"),
		golden.Both(y3.Y3, one[float64]{1}, "01 02 3F F0"),
		golden.Both(y3.Y3, one[float64]{0.1}, "01 08 3F B9 99 99 99 99 99 9A"),
		golden.Both(y3.Y3, one[float64]{math.Copysign(0, -1)}, "01 01 80"),
		golden.Both(y3.Y3, one[float64]{math.Float64frombits(0x7FF8000000000001)}, "01 08 7F F8 00 00 00 00 00 01"),
	}},
	{Name: "GolangLengthWidths", Cases: []golden.Case{
		golden.Both(y3.Y3, one[string]{""}, "01 00"),
		golden.Both(y3.Y3, one[string]{strings.Repeat("a", 63)}, "013F"+strings.Repeat("61", 63)),
		golden.Both(y3.Y3, one[string]{strings.Repeat("a", 64)}, "018040"+strings.Repeat("61", 64)),
		golden.Both(y3.Y3, one[string]{strings.Repeat("a", 8191)}, "01BF7F"+strings.Repeat("61", 8191)),
		golden.Both(y3.Y3, one[string]{strings.Repeat("a", 8192)}, "0180C000"+strings.Repeat("61", 8192)),
	}},
	{Name: "GolangMarshalValues", Cases: []golden.Case{
		golden.Both(y3.Y3, enveloped("héllo 🌍"), "81 0D 10 0B 68 C3 A9 6C 6C 6F 20 F0 9F 8C 8D"),
		golden.Both(y3.Y3, enveloped([]string{"a", "", "b"}), "81 0A D0 08 00 01 61 00 00 00 01 62"),
		golden.Both(y3.Y3, enveloped([]int32{-1, 511}), "81 09 D0 07 00 01 7F 00 02 83 7F"),
		golden.Both(y3.Y3, enveloped([]float64{}), "81 02 D0 00"),
		// A top-level slice of structs comes without the array bit.
		golden.Decodes(y3.Y3, enveloped([]Point{{X: 1, Y: 2}, {X: 3, Y: 4}}),
			"81 12 90 10 80 06 11 01 01 12 01 02 80 06 11 01 03 12 01 04"),
	}},
	{Name: "GolangMarshalStructs", Cases: []golden.Case{
		golden.Both(y3.Y3, enveloped(Scalars{
			S: "y3", I32: -1234, I64: 1700000000123, U32: 511, U64: 1099511627776, F32: 40.5, F64: 3.14159,
			B: true,
		}),
			"812F902D10027933 1102F62E1206B1BC FF95D07B1302837F 1406A08080808000 1502422216084009 21F9F01B866E1701"+
				"01"),
		golden.Both(y3.Y3, enveloped(shape{
			Point: Point{X: 1, Y: -1}, Path: []Point{{X: 2, Y: 3}, {X: 64}}, Scale: [2]float32{0.5, 2},
			Grid: [][]int64{{1}, {}, {2, 3}}, Icon: []byte("png"),
		}),
			"813B90399A061101 0112017FDB118006 1101021201038007 11028040120100DC 0600013F000140DD 0FC003000101C000"+
				"C006000102000103 3F03706E67"),
		// It leaves the empty string out.
		golden.Decodes(y3.Y3, enveloped(Scalars{}), "81 17 90 15 11 01 00 12 01 00 13 01 00 14 01 00 15 01 00 16 01 00 17 01 00"),
	}},
	{Name: "YoMoIntegers", Cases: []golden.Case{
		golden.Both(y3.YoMo, one[int32]{0}, "01 01 00"),
		golden.Both(y3.YoMo, one[int32]{127}, "01 01 7F"),
		golden.Both(y3.YoMo, one[int32]{128}, "01 02 00 80"),
		golden.Both(y3.YoMo, one[int32]{-128}, "01 01 80"),
		golden.Both(y3.YoMo, one[int32]{-129}, "01 02 FF 7F"),
		golden.Both(y3.YoMo, one[int32]{math.MinInt32}, "01 04 80 00 00 00"),
		golden.Both(y3.YoMo, one[int64]{math.MaxInt64}, "01 08 7F FF FF FF FF FF FF FF"),
		golden.Both(y3.YoMo, one[int64]{math.MinInt64}, "01 08 80 00 00 00 00 00 00 00"),
		golden.Both(y3.YoMo, one[uint32]{255}, "01 02 00 FF"),
		golden.Both(y3.YoMo, one[uint32]{2147483648}, "01 04 80 00 00 00"),
		golden.Both(y3.YoMo, one[uint32]{math.MaxUint32}, "01 01 FF"),
		golden.Both(y3.YoMo, one[uint64]{math.MaxUint64}, "01 01 FF"),
	}},
	{Name: "YoMoOtherValues", Cases: []golden.Case{
		golden.Both(y3.YoMo, one[bool]{true}, "01 01 01"),
		golden.Both(y3.YoMo, one[float32]{0.375}, "01 02 3E C0"),
		golden.Both(y3.YoMo, one[float64]{-2}, "01 01 C0"),
		golden.Both(y3.YoMo, one[string]{strings.Repeat("a", 64)}, "018040"+strings.Repeat("61", 64)),
	}},
	{Name: "YoMoFrames", Cases: []golden.Case{
		golden.Both(y3.YoMo, dataFrame{Tag: 21, Metadata: []byte("metadata"), Payload: []byte("yomo")},
			"BF 13 01 01 15 03 08 6D 65 74 61 64 61 74 61 02 04 79 6F 6D 6F"),
		golden.Both(y3.YoMo, dataFrame{Tag: 61441, Metadata: []byte{}, Payload: []byte(strings.Repeat("x", 300))},
			"BF8236010300F001 030002822C"+strings.Repeat("78", 300)),
		golden.Both(y3.YoMo, handshakeFrame{
			Name: "noise", ID: "n-1", ClientType: 93, ObserveDataTags: dataTags{51, 57345}, AuthName: "token",
			AuthPayload: "example", Version: "2024-01-03", FunctionDefinition: []byte("{}"),
		},
			"B13B01056E6F6973 6503036E2D310201 5D06083300000001 E000000405746F6B 656E05076578616D 706C65070A323032"+
				"342D30312D303309 027B7D0800"),
		golden.Both(y3.YoMo, handshakeAckFrame{}, "A9 00"),
		golden.Both(y3.YoMo, rejectedFrame{Message: "denied"}, "B9 08 01 06 64 65 6E 69 65 64"),
		golden.Both(y3.YoMo, goawayFrame{Message: "bye"}, "AE 05 01 03 62 79 65"),
		golden.Both(y3.YoMo, connectToFrame{Endpoint: "example.com:9000"},
			"BE 12 01 10 65 78 61 6D 70 6C 65 2E 63 6F 6D 3A 39 30 30 30"),
	}},
}
