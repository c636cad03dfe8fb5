// Every byte string here was written by the Java code of hl845740757/commons at 2aec955: by its
// binary writers, and in the "object layer" groups by its DefaultDsonConverter.

package dson

import (
	"bytes"
	"io"
	"math"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

type fileHeader struct {
	_       struct{} `dson:"header"`
	Version int32    `dson:"num=1,name=version"`
}

type shape interface{ isShape() }

type circle struct {
	R float64 `json:"r"`
}

type rect struct {
	W int32 `json:"w"`
	H int32 `json:"h"`
}

func (circle) isShape() {}
func (*rect) isShape()  {}

var original = []golden.Group{
	{Name: "varint widths", Cases: []golden.Case{
		golden.Both(y3.Dson, []int32{0, 127, 128, 16383, 16384, 1<<21 - 1, 1 << 21, 1<<28 - 1, 1 << 28},
			"f022000000 0800 087f 088001 08ff7f 08808001 08ffff7f 0880808001 08ffffff7f 088080808001"),
		golden.Both(y3.Dson, []int64{1 << 35, 1 << 42, 1 << 49, 1<<56 - 1, 1 << 56},
			`
		f02b000000 10808080808001 1080808080808001 108080808080808001 10ffffffffffffff7f
		10808080808080808001`),
	}},
	{Name: "integer limits", Cases: []golden.Case{
		golden.Both(y3.Dson, wires[int32]{math.MinInt32, math.MinInt32, math.MinInt32, math.MinInt32},
			"f820000000 080080808080f8ffffffff01 09088080808008 0a10ffffffff0f 0b1800000080"),
		golden.Both(y3.Dson, wires[int64]{math.MinInt64, math.MaxInt64, math.MinInt64, math.MaxInt64},
			`
		f82d000000 100080808080808080808001 1108ffffffffffffffff7f 1210ffffffffffffffffff01
		1318ffffffffffffff7f`),
		golden.Both(y3.Dson, wires[int8]{-128, -128, 127, -128}, "f81d000000 080080ffffffffffffffff01 090880ffffff0f 0a10fe01 0b1880ffffff"),
	}},
	{Name: "unsigned keeps its bits", Cases: []golden.Case{
		golden.Both(y3.Dson, []uint32{1, math.MaxUint32}, "f008000000 0901 09ffffffff0f"),
		golden.Both(y3.Dson, []uint64{1, math.MaxUint64}, "f00d000000 1101 11ffffffffffffffffff01"),
		golden.Both(y3.Dson, wires[uint32]{math.MaxUint32, math.MaxUint32, math.MaxUint32, math.MaxUint32},
			"f81c000000 0800ffffffffffffffffff01 0908ffffffff0f 0a1001 0b18ffffffff"),
	}},
	{Name: "integer kinds", Cases: func() []golden.Case {
		type kinds struct {
			A int16
			B int
			C uint8
			D uint16
			E uint
			F uintptr
		}
		return []golden.Case{
			golden.Both(y3.Dson, kinds{1, 2, 255, 65535, 5, 6}, "f815000000 080001 100802 0910ff01 0918ffff03 112005 112806"),
		}
	}()},
	{Name: "ial floats", Cases: func() []golden.Case {
		negZero := math.Copysign(0, -1)
		return []golden.Case{
			golden.Both(y3.Dson, []float64{negZero, math.Inf(1), math.Inf(-1), math.MaxFloat64, math.SmallestNonzeroFloat64},
				"f01b000000 260080 26f07f 26f0ff 20ffffffffffffef7f 200100000000000000"),
			golden.Both(y3.Dson, []float32{float32(negZero), float32(math.Inf(1)), math.MaxFloat32, math.SmallestNonzeroFloat32},
				"f010000000 1a0080 1a807f 18ffff7f7f 1801000000"),
			golden.Both(y3.Dson, []float64{math.Float64frombits(0x7ff8 << 48)}, "f003000000 26f87f"),
			golden.Both(y3.Dson, []float32{math.Float32frombits(0x7fc00000)}, "f003000000 1ac07f"),
		}
	}()},
	{Name: "length widths", Cases: []golden.Case{
		golden.Both(y3.Dson, []string{strings.Repeat("a", 127), strings.Repeat("b", 128)}, "f004010000 307f"+strings.Repeat("61", 127)+"308001"+strings.Repeat("62", 128)),
		golden.Both(y3.Dson, [][]byte{make([]byte, 16384), bytes.Repeat([]byte{7}, 70000)}, "f078510100 40808001"+strings.Repeat("00", 16384)+"40f0a204"+strings.Repeat("07", 70000)),
		golden.Both(y3.DsonDoc, map[string]bool{"": true, strings.Repeat("k", 128): false, "键😀": true},
			"f88e000000 2900 288001"+strings.Repeat("6b", 128)+"2907e994aef09f9880"),
		golden.Both(y3.Dson, headed{Meta: &meta{Class: strings.Repeat("c", 65529)}}, "f804000100 e8feff 3000f9ff03"+strings.Repeat("63", 65529)+"080800"),
	}},
	{Name: "nil and empty", Cases: func() []golden.Case {
		type all struct {
			S []int32
			B []byte
			M map[string]int32
			P *struct{}
		}
		empty := all{[]int32{}, []byte{}, map[string]int32{}, &struct{}{}}
		return []golden.Case{
			golden.Both(y3.Dson, all{}, "f808000000 3800 3808 3810 3818"),
			golden.Both(y3.Dson, empty, "f815000000 f00000000000 400800 f01000000000 f81800000000"),
			golden.Both(y3.DsonDoc, empty, "f819000000 f0015300000000 40014200 f8014d00000000 f8015000000000"),
			golden.Both(y3.Dson, [][]*one[bool]{nil, {}, {nil, {true}}}, "f013000000 38 f000000000 f008000000 38 f802000000 2908"),
		}
	}()},
	{Name: "unknown members are skipped", Cases: []golden.Case{
		golden.Decodes(y3.Dson, one[int32]{5}, `
		f89d000000 e80300 080808 0810ffffffffffffffffff01 0918ffffffff0f 0a2001 0b28ffffffff
		1030ffffffffffffffffff01 13380100000000000000 1840cdcccc3d 1a48803f 20509a9999999999b93f
		2558804040 2960 30680178 3870 4078020102 5f80010161016ec8c8 678801ac02016ec8c8
		6f9001ffffffffffffffffff010101 7098010102 f0a00102000000 0801 080805 f8a80103000000 080806 080907`),
		golden.Decodes(y3.DsonDoc, one[int32]{5}, `
		f83f000000 e80400 08017608 12016101 190162808043 280163 5c0164016101 6201650101 680166000000
		08017605 f802767604000000 08017606 f00004000000 e80000 38`),
	}},
	{Name: "last duplicate wins", Cases: []golden.Case{
		golden.Decodes(y3.Dson, one[[]int32]{[]int32{3}}, "f812000000 f00804000000 0801 0802 f00802000000 0803"),
		golden.Decodes(y3.Dson, map[string]int32{"a": 2}, "f00a000000 300161 0801 300161 0802"),
	}},
	{Name: "headers anywhere", Cases: []golden.Case{
		golden.Decodes(y3.Dson, headed{1, &meta{"P", 9}}, "f810000000 e80300 102009 080801 e80400 30000150"),
		golden.Decodes(y3.Dson, []int32{1, 2}, "f00e000000 e80400 3000014c 0801 e80000 0802"),
		golden.Decodes(y3.DsonDoc, map[string]int32{"a": 1}, "f015000000 e80d00 3007636c734e616d65034d6170 300161 0801"),
	}},
	{Name: "file header", Cases: []golden.Case{
		golden.Both(y3.DsonDoc, fileHeader{Version: 2}, "e80a00 080776657273696f6e02"),
		golden.Decodes(y3.Dson, one[int32]{5}, "e80300 080802 f803000000 080805"),
		golden.Rejects[one[int32]](y3.Dson, "e80300 080802", io.ErrUnexpectedEOF),
		golden.Rejects[fileHeader](y3.Dson, "f803000000 080802", y3.ErrMismatch),
	}},
	{Name: "object layer inheritance", Cases: func() []golden.Case {
		type Entity struct {
			ID int64 `json:"id"`
		}
		type Player struct {
			Entity
			Name   string  `json:"name"`
			Avatar []byte  `json:"avatar"`
			Scores []int32 `json:"scores"`
			Friend *Player `json:"friend"`
		}
		return []golden.Case{
			golden.Both(y3.DsonDoc, Player{Entity{7}, "ann", []byte{1, 2}, []int32{1, 300}, nil}, `
		f833000000100269640730046e616d6503616e6e4006617661746172020102f00673636f72657305000000080108ac02
		3806667269656e64`),
		}
	}()},
	{Name: "object layer maps", Cases: func() []golden.Case {
		type asObjects struct {
			ByName map[string]int32 `json:"byName"`
			ByID   map[int32]string `json:"byId"`
		}
		type asPairs struct {
			ByName map[string]int32 `dson:"name=byName,pairs"`
			ByID   map[int32]string `dson:"name=byId,pairs"`
		}
		const byDefault = `
		f841000000f00662794e616d6513000000300161080130016208feffffffffffffffff01f004627949641800000008ff
		ffffffffffffffff013001780802300179080a30017a`
		const withWriteMapAsDocument = `
		f838000000f80662794e616d651100000008016101080162feffffffffffffffff01f804627949641100000030022d31
		0178300132017930023130017a`
		v := asObjects{map[string]int32{"a": 1, "b": -2}, map[int32]string{-1: "x", 2: "y", 10: "z"}}
		return []golden.Case{
			golden.Both(y3.DsonDoc, v, withWriteMapAsDocument),
			golden.Both(y3.DsonDoc, asPairs(v), byDefault),
			golden.Decodes(y3.DsonDoc, v, byDefault),
			golden.Decodes(y3.DsonDoc, asPairs(v), withWriteMapAsDocument),
		}
	}()},
	{Name: "object layer times", Cases: func() []golden.Case {
		const instantDurationAndLocals = `
		f8470000007002617480e2cfaa0605700374746cfeffffffffffffffff0180cab5ee016b056c6f63616cccfab7a40680
		c2d72f00690364617980efb3a40600006a05636c6f636bcc8b040000`
		type exact struct {
			At    time.Time     `dson:"name=at,timestamp"`
			TTL   time.Duration `dson:"name=ttl"`
			Local dson.DateTime `dson:"name=local"`
			Day   dson.DateTime `dson:"name=day"`
			Clock dson.DateTime `dson:"name=clock"`
		}
		at := time.Unix(1700000000, 5).UTC()
		type plain struct{ At, Local, Day, Clock time.Time }
		return []golden.Case{
			golden.Both(y3.DsonDoc, exact{
				at, -1500 * time.Millisecond,
				dson.DateTime{Seconds: 1687027020, Nanos: 1e8, HasDate: true, HasTime: true},
				dson.DateTime{Seconds: 1686960000, HasDate: true},
				dson.DateTime{Seconds: 67020, HasTime: true},
			}, instantDurationAndLocals),
			golden.Decodes(y3.DsonDoc, plain{
				at,
				time.Date(2023, 6, 17, 18, 37, 0, 1e8, time.UTC),
				time.Date(2023, 6, 17, 0, 0, 0, 0, time.UTC),
				time.Date(1970, 1, 1, 18, 37, 0, 0, time.UTC),
			}, instantDurationAndLocals),
		}
	}()},
	{Name: "object layer classes", Cases: func() []golden.Case {
		type drawing struct {
			Main shape   `json:"main"`
			Rest []shape `json:"rest"`
			Dot  circle  `json:"dot"`
		}
		c := y3.DsonDoc.With(y3.Register("Circle", circle{}), y3.Register("Rect", &rect{}))
		const aDrawing = `
		f859000000f8046d61696e18000000e810003007636c734e616d6506436972636c652601720040f004726573741f0000
		00f819000000e80e003007636c734e616d650452656374080177030801680438f803646f7405000000260172e03f`
		const aRect = "f819000000e80e003007636c734e616d6504526563740801770308016804"
		var s shape = &rect{3, 4}
		return []golden.Case{
			golden.Both(c, drawing{circle{2}, []shape{&rect{3, 4}, nil}, circle{0.5}}, aDrawing),
			golden.Rejects[drawing](y3.DsonDoc, aDrawing, y3.ErrMismatch),
			golden.Both(c, &s, aRect),
			golden.Decodes[any](c, &rect{3, 4}, aRect),
			golden.Decodes(y3.DsonDoc, rect{3, 4}, aRect),
			golden.Decodes[any](y3.DsonDoc, map[string]any{"w": int64(3), "h": int64(4)}, aRect),
		}
	}()},
}
