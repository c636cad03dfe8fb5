// The original specification has rules and listings but no byte examples. These cases take its
// sections in order; the bytes were written by the Java binary writers of hl845740757/commons at
// 2aec955, and those of the Ext types by hl845740757/Dson at 2f957c7 (release 1.4).

package dson

import (
	"math"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

// one is an object with a single member: number 1 (key 08) or name "v" (key 0176).
type one[T any] struct {
	V T `dson:"num=1,name=v"`
}

type wires[T any] struct {
	Varint T `dson:"num=0,wire=varint"`
	Uint   T `dson:"num=1,wire=uint"`
	Sint   T `dson:"num=2,wire=sint"`
	Fixed  T `dson:"num=3,wire=fixed"`
}

// Animal is exported so that it can be a base class.
type Animal struct {
	Name string `dson:"num=1"`
}

// Dog is exported so that it can be a base class.
type Dog struct {
	Animal
	Tricks int32 `dson:"num=1"`
}

// Puppy is exported so that it can be a base class.
type Puppy struct {
	Dog
	Weeks int32 `dson:"num=1"`
}

type meta struct {
	Class string `dson:"num=0,name=clsName"`
	ID    int64  `dson:"num=4,name=localId,omitempty"`
}

type headed struct {
	X    int32 `dson:"num=1,name=x"`
	Meta *meta `dson:"header"`
}

type headedList struct {
	Meta  meta    `dson:"header"`
	Items []int32 `dson:"items,wire=sint"`
}

var spec = []golden.Group{
	{Name: "number keyed object", Cases: []golden.Case{
		golden.Both(y3.Dson, one[int32]{5}, "f803000000 080805"),
		golden.Both(y3.Dson, one[one[string]]{one[string]{"hi"}}, "f80b000000 f80805000000 3008026869"),
	}},
	{Name: "name keyed object", Cases: []golden.Case{
		golden.Both(y3.DsonDoc, one[int32]{5}, "f804000000 08017605"),
		golden.Both(y3.DsonDoc, one[one[string]]{one[string]{"hi"}}, "f80d000000 f8017606000000 300176026869"),
	}},
	{Name: "wire types", Cases: []golden.Case{
		golden.Both(y3.Dson, wires[int32]{300, 300, 300, 300}, "f812000000 0800ac02 0908ac02 0a10d804 0b182c010000"),
		golden.Both(y3.Dson, wires[int32]{-2, -2, -2, -2}, "f81c000000 0800feffffffffffffffff01 0908feffffff0f 0a1003 0b18feffffff"),
		golden.Both(y3.Dson, wires[int64]{-2, -2, -2, -2}, "f825000000 1000feffffffffffffffff01 1108feffffffffffffffff01 121003 1318feffffffffffffff"),
		// The wire type travels with the number, so the reader needs no option.
		golden.Decodes(y3.Dson, []int32{-2, -2, -2, -2}, "f018000000 08feffffffffffffffff01 09feffffff0f 0a03 0bfeffffff"),
	}},
	{Name: "number and inheritance depth", Cases: func() []golden.Case {
		type edges struct {
			A bool `dson:"num=0"`
			B bool `dson:"num=15,idep=7"`
			C bool `dson:"num=16"`
			D bool `dson:"num=0x2000"`
		}
		return []golden.Case{
			golden.Both(y3.Dson, Puppy{Dog{Animal{"rex"}, 2}, 9}, "f80c000000 300803726578 080902 080a09"),
			golden.Both(y3.Dson, edges{true, true, true, true}, "f80b000000 2900 297f 298001 29808004"),
		}
	}()},
	{Name: "string and binary", Cases: []golden.Case{
		golden.Both(y3.Dson, []string{"", "a", "二进制流"}, "f013000000 3000 300161 300ce4ba8ce8bf9be588b6e6b581"),
		golden.Both(y3.Dson, [][]byte{{}, {0, 0xff}}, "f006000000 4000 400200ff"),
	}},
	{Name: "sub type and has value", Cases: func() []golden.Case {
		x := dson.ExtInt64{Value: -2, HasValue: true}
		return []golden.Case{
			golden.Both(y3.Dson, one[dson.ExtInt32]{dson.ExtInt32{Type: 300, Value: 7, HasValue: true}}, "f806000000 4808ac020107"),
			golden.Both(y3.DsonDoc, one[dson.ExtInt64]{dson.ExtInt64{Type: 2}}, "f805000000 5001760200"),
			golden.Both(y3.Dson, wires[dson.ExtInt64]{x, x, x, x}, `
		f82d000000 50000001feffffffffffffffff01 51080001feffffffffffffffff01 5210000103
		53180001feffffffffffffff`),
		}
	}()},
	{Name: "bool and null", Cases: []golden.Case{
		golden.Both(y3.Dson, []bool{false, true}, "f002000000 28 29"),
		golden.Both(y3.Dson, one[*bool]{}, "f802000000 3808"),
	}},
	{Name: "floats drop zero bytes", Cases: []golden.Case{
		golden.Both(y3.Dson, []float32{0.1, 257, 1, 0}, "f00f000000 18cdcccc3d 19808043 1a803f 1a0000"),
		golden.Both(y3.Dson, []float64{0.1, 1 + 0x1p-44, 1 + 0x1p-36, 1 + 0x1p-28, 1 + 0x1p-20, 33, 1, 0},
			`
		f02d000000 209a9999999999b93f 210100000000f03f 2201000000f03f 23010000f03f 240100f03f 25804040
		26f03f 260000`),
	}},
	{Name: "pointers", Cases: []golden.Case{
		golden.Both(y3.Dson, []dson.ObjectPtr{
			{},
			{LocalID: "a"},
			{LocalID: "a", Namespace: "n"},
			{LocalID: "a", Type: 200},
			{LocalID: "a", Policy: 3},
			{LocalID: "a", Namespace: "n", Type: 2, Policy: 255},
		}, "f019000000 5800 580161 590161016e 5a0161c8 5c016103 5f0161016e02ff"),
		golden.Both(y3.Dson, []dson.ObjectLitePtr{
			{},
			{LocalID: 300, Type: 1},
			{LocalID: math.MaxInt64, Namespace: "n", Type: 128, Policy: 3},
		}, "f014000000 6000 62ac0201 67ffffffffffffffff7f016e8003"),
	}},
	{Name: "date time and timestamp", Cases: []golden.Case{
		golden.Both(y3.Dson, []dson.DateTime{
			{},
			{Seconds: 86400, HasDate: true},
			{Seconds: 60, Nanos: 1, HasTime: true},
			{Offset: -3600, HasOffset: true},
			{Seconds: -1, Nanos: 999999999, Offset: 28800, HasDate: true, HasTime: true, HasOffset: true},
		}, "f026000000 68000000 6980a3050000 6a3c0100 6c00009f38 6fffffffffffffffffff01ff93ebdc0380c203"),
		golden.Both(y3.Dson, []dson.Timestamp{{}, {Seconds: 1700000000, Nanos: 5}, {Seconds: -1, Nanos: 999999999}},
			"f01a000000 700000 7080e2cfaa0605 70ffffffffffffffffff01ff93ebdc03"),
	}},
	{Name: "header has no key", Cases: []golden.Case{
		golden.Both(y3.Dson, headed{1, &meta{"P", 9}}, "f80d000000 e80700 30000150 102009 080801"),
		golden.Both(y3.DsonDoc, headed{1, &meta{"P", 9}}, "f81c000000 e81500 3007636c734e616d650150 10076c6f63616c496409 08017801"),
		golden.Both(y3.DsonDoc, headedList{meta{Class: "L"}, []int32{-1, 1}}, "f012000000 e80b00 3007636c734e616d65014c 0a01 0a02"),
	}},
}
