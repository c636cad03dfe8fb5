// The library's special types and options, and the edges of the layout.

package packable

import (
	"math"
	"net"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type required[T any] struct {
	V T `packable:"index=0,required"`
}

type omitted[T any] struct {
	V T `packable:"index=0,omitempty"`
}

type (
	lists   []lists
	pointer *pointer
)

// wrapped is a type that the converting codec carries as a T.
type wrapped[T any] struct{ v T }

func unwrap[T any]() y3.Option {
	return y3.Convert(
		func(w wrapped[T]) (T, error) { return w.v, nil },
		func(v T) (wrapped[T], error) { return wrapped[T]{v}, nil },
	)
}

var converting = c.With(unwrap[bool](), unwrap[int32](), unwrap[float32](), unwrap[string](), unwrap[person](), unwrap[[]int32]())

var extensions = []golden.Group{
	{Name: "RawMessage and Blob", Cases: []golden.Case{
		golden.Both(c, one[y3.RawMessage]{y3.RawMessage{0x11, 5}}, "50 02 1105"),
		golden.Both(c, []y3.RawMessage{nil, {}, {0x11, 5}}, "03 ffff 0000 0200 1105"),
		golden.Both(c, y3.RawMessage{0x11, 5}, "1105"),
		golden.Both(c, one[y3.RawMessage]{}, ""),
		golden.Rejects[one[y3.RawMessage]](c, "10 05", y3.ErrMismatch),
		golden.Both(c, one[y3.Blob]{}, ""),
		golden.Refuses(c, y3.Blob{Len: -1, R: strings.NewReader("")}, y3.ErrLimit),
	}},
	{Name: "integers at the edges", Cases: []golden.Case{
		golden.Both(c, one[int32]{200}, "10 c8"),
		golden.Both(c, one[uint16]{math.MaxUint16}, "20 ffff"),
		golden.Both(c, one[uintptr]{7}, "10 07"),
		golden.Both(c, one[[]int]{[]int{-2}}, "50 08 feffffffffffffff"),
		golden.Both(c, one[[]time.Duration]{[]time.Duration{-2}}, "50 08 feffffffffffffff"),
		golden.Both(c, one[*int16]{new(int16(-1))}, "20 ffff"),
		golden.Decodes(c, one[int8]{5}, "40 0500000000000000"),
		golden.Decodes(c, one[int32]{-1}, "40 ffffffffffffffff"),
		golden.Decodes(c, one[int16]{255}, "10 ff"),
		golden.Decodes(c, one[bool]{true}, "40 0100000000000000"),
		golden.Decodes(c, one[bool]{false}, "10 00"),
	}},
	{Name: "options", Cases: []golden.Case{
		golden.Both(c, zigzag[*int8]{new(int8(-128))}, "10 ff"),
		golden.Both(c, zigzag[time.Duration]{-2}, "10 03"),
		golden.Both(c, zigzag[level]{2}, "10 04"),
		golden.Both(c, compact[float64]{0}, "00"),
		golden.Both(c, compact[*float64]{new(math.Float64frombits(1 << 32))}, "30 01000000"),
		golden.Decodes(c, compact[float64]{math.Float64frombits(1 << 32)}, "10 01"),
		golden.Both(c, compact[[]int]{[]int{-1, 300}}, "50 0c 02 0b ffffffffffffffff 2c01"),
		golden.Both(c, compact[[2]uint32]{[2]uint32{math.MaxUint32}}, "50 06 02 03 ffffffff"),
		golden.Both(c, compact[[]int32]{[]int32{}}, "00"),
		golden.Both(c, compact[[]int32]{}, ""),
		golden.Both(c, enum[[]byte]{[]byte{1, 0, 1}}, "50 02 03 05"),
		golden.Both(c, enum[*[2]byte]{&[2]byte{3, 2}}, "50 02 0c 0b"),
		golden.Both(c, enum[net.IP]{net.IP{1, 0, 1}}, "50 02 03 05"),
		golden.Both(c, enum[net.IP]{}, ""),
		golden.Both(c, enum[[]uint64]{[]uint64{}}, "00"),
		golden.Decodes(c, enum[[]int32]{[]int32{1}}, "50 02 18 01"),
		golden.Both(c, omitted[[]int32]{}, ""),
		golden.Encodes(c, omitted[[]int32]{[]int32{}}, ""),
		golden.Both(c, omitted[float32]{float32(minusZero)}, "30 00000080"),
		golden.Both(c, required[int32]{}, "00"),
	}},
	{Name: "a count of 0 spelled out", Cases: []golden.Case{
		golden.Decodes(c, one[[]string]{[]string{}}, "50 01 00"),
		golden.Decodes(c, one[[]person]{[]person{}}, "70 01000000 00"),
		golden.Decodes(c, one[map[int8]int8]{map[int8]int8{}}, "50 01 00"),
		golden.Decodes(c, one[[]bool]{[]bool{}}, "50 01 00"),
		golden.Decodes(c, enum[[]int32]{[]int32{}}, "50 01 08"),
		golden.Decodes(c, compact[[]int32]{[]int32{}}, "50 01 00"),
		golden.Decodes(c, []int64{}, "00"),
	}},
	{Name: "elements", Cases: []golden.Case{
		golden.Both(c, []**string{new(new("a")), nil}, "02 0161 ffffffff0f"),
		golden.Encodes(c, []*[]int32{new([]int32)}, "01 ffff"),
		golden.Both(c, [][1]byte{{7}}, "01 0300 50 01 07"),
		golden.Both(c, []map[int8]bool{{1: true}, nil}, "02 0500 50 03 01 0101  ffff"),
		golden.Both(c, []time.Time{time.Unix(1, 0).UTC()}, "01 0400 1001 01 02"),
		golden.Both(c, lists{{}, nil}, "02 0100 00 ffff"),
		golden.Both(c, []any{nil}, "01 ffff"),
		golden.Decodes(c, []*int32{new(int32(5))}, "01 0400 1109 1005"),
		golden.Decodes(c, []*int32{nil}, "01 0000"),
		golden.Decodes(c, map[int8]int8{1: 3}, "50 05 02 0102 0103"),
		golden.Decodes(c, time.Unix(0, 0).In(time.FixedZone("", -1)), "42 ffffffffffffffff 17 09"),
	}},
	{Name: "the order of keys", Cases: []golden.Case{
		golden.Both(c, map[level]bool{2: true, 0: false}, "50 07 02  00 00  022a2a 01"),
		golden.Both(c, map[one[int16]]bool{{256}: true, {1}: false}, "50 0c 02  0200 1001 00  0300 200001 01"),
		golden.Both(c, map[[1]uint16]bool{{1}: true, {256}: false}, "50 0f 02  0400 50020001 00  0400 50020100 01"),
		golden.Both(converting, map[wrapped[int32]]bool{{256}: true, {-1}: false, {1}: true}, "50 10 03  ffffffff 00  01000000 01  00010000 01"),
		golden.Both(converting, map[wrapped[float32]]bool{{-1}: true, {-2}: false, {1}: true}, "50 10 03  000000c0 00  000080bf 01  0000803f 01"),
	}},
	{Name: "more top-level values", Cases: []golden.Case{
		golden.Both(c, "", "00"),
		golden.Both(c, []int16{1}, "50 02 0100"),
		golden.Both(c, []int16(nil), ""),
		golden.Both(c, [1]uint32{1}, "01 01000000"),
		golden.Both(c, map[string]bool(nil), ""),
		golden.Both(c, (*int32)(nil), ""),
		golden.Both(c, any(nil), ""),
		golden.Encodes(c, []string(nil), ""),
	}},
	{Name: "a converted type goes as its carrier", Cases: []golden.Case{
		golden.Both(converting, one[[]wrapped[bool]]{[]wrapped[bool]{{true}, {false}}}, "50 01 41"),
		golden.Both(converting, one[[]wrapped[int32]]{[]wrapped[int32]{{-1}}}, "50 04 ffffffff"),
		golden.Both(converting, []wrapped[int32]{{-1}}, "01 ffffffff"),
		golden.Both(converting, []wrapped[string]{{"a"}}, "01 0161"),
		golden.Both(converting, []wrapped[person]{{person{"A", 1}}}, "01 0500 500141 1101"),
		golden.Both(converting, wrapped[[]int32]{[]int32{1}}, "01 01000000"),
		golden.Both(converting, zigzag[wrapped[int32]]{wrapped[int32]{-1}}, "10 01"),
	}},
}
