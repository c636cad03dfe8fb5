// This library's own choices, and what it rejects.

package dson

import (
	"fmt"
	"io"
	"math"
	"net/netip"
	"strings"
	"sync"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

type word struct{ s string }

func (w word) MarshalText() ([]byte, error)  { return []byte(w.s), nil }
func (w *word) UnmarshalText(b []byte) error { w.s = string(b); return nil }

func nest(depth int) string {
	var b strings.Builder
	for i := depth - 1; i >= 0; i-- {
		n := 5 * i
		fmt.Fprintf(&b, "f0%02x%02x%02x00", n&255, n>>8&255, n>>16)
	}
	return b.String()
}

var mapping = []golden.Group{
	{Name: "top level scalars are boxed", Cases: []golden.Case{
		golden.Both(y3.Dson, int32(5), "f005000000 e80000 0805"),
		golden.Both[any](y3.DsonDoc, "hi", "f007000000 e80000 30026869"),
		golden.Both[any](y3.DsonDoc, nil, "f004000000 e80000 38"),
		golden.Both(y3.Dson, []int32(nil), "f004000000 e80000 38"),
		golden.Decodes[any](y3.Dson, []any{"hi"}, "f004000000 30026869"),
		golden.Rejects[int32](y3.Dson, "0805", y3.ErrMalformed),
	}},
	{Name: "json tags", Cases: func() []golden.Case {
		type user struct {
			ID     int32     `json:"id"`
			Secret string    `json:"-"`
			Nick   string    `json:"nick,omitempty"`
			Seen   time.Time `json:",omitzero"`
			hidden int
			Admin  bool
		}
		type numbered struct {
			A int32 `dson:"num=7" json:"a,omitempty"`
			B int32 `dson:"num=2,name=b" json:"-"`
		}
		return []golden.Case{
			golden.Both(y3.DsonDoc, user{ID: 1}, "f80c000000 0802696401 280541646d696e"),
			golden.Encodes(y3.Dson, user{ID: 1, Secret: "s", hidden: 1}, "f805000000 080001 2818"),
			golden.Decodes(y3.DsonDoc, user{ID: 1, Admin: true}, "f816000000 0802494401 30065365637265740173 290561646d696e"),
			golden.Both(y3.Dson, numbered{}, "f806000000 083800 081000"),
			golden.Both(y3.DsonDoc, numbered{}, "f804000000 08016200"),
		}
	}()},
	{Name: "embedding", Cases: func() []golden.Case {
		type Tag struct{ Name, Label string }
		type twoBases struct {
			Own        bool
			sync.Mutex `dson:"-"`
			*Animal
			Tag
		}
		type nested struct {
			Animal `dson:"num=3,name=pet"`
		}
		return []golden.Case{
			golden.Both(y3.Dson, &twoBases{Animal: &Animal{"a"}, Tag: Tag{"n", "l"}}, "f80e000000 30080161 3001016e 3009016c 2802"),
			golden.Both(y3.Dson, &twoBases{}, "f808000000 300100 300900 2802"),
			// The two Names hide each other, as in encoding/json.
			golden.Encodes(y3.DsonDoc, &twoBases{Animal: &Animal{"a"}, Tag: Tag{"n", "l"}}, "f80e000000 28034f776e 30054c6162656c016c"),
			golden.Both(y3.Dson, nested{Animal{"a"}}, "f80a000000 f81804000000 30080161"),
			golden.Both(y3.DsonDoc, nested{Animal{"a"}}, "f811000000 f80370657408000000 30044e616d650161"),
		}
	}()},
	{Name: "any", Cases: []golden.Case{
		golden.Both[any](y3.DsonDoc, map[string]any{"a": []any{int64(1), 1.5, "s", true, nil}, "b": map[string]any{}},
			"f818000000 f001610a000000 1001 26f83f 300173 29 38 f8016200000000"),
		golden.Both[any](y3.Dson, dson.Object{{Num: 1, Idep: 1}: "x", {Num: 9}: dson.Object{}}, "f80a000000 f84800000000 30090178"),
		golden.Decodes(y3.Dson, []any{int64(-1), int64(math.MaxUint32), int64(1), uint64(math.MaxUint64), 0.5, []byte{1}},
			"f01e000000 0bffffffff 09ffffffff0f 1101 11ffffffffffffffffff01 1a003f 400101"),
		golden.Both(y3.Dson, []any{
			time.Unix(1, 0).UTC(), dson.DateTime{Seconds: 1, HasDate: true, HasTime: true}, dson.Timestamp{Seconds: 1},
			dson.ObjectPtr{LocalID: "a"}, dson.ObjectLitePtr{LocalID: 1},
		}, "f010000000 6f010000 6b010000 700100 580161 6001"),
	}},
	{Name: "map keys", Cases: []golden.Case{
		golden.Both(y3.Dson, map[string][]bool{"b": nil, "a": {true}}, "f00d000000 300161 f001000000 29 300162 38"),
		golden.Both(y3.DsonDoc, map[float64]bool{1: true, -1: false}, "f008000000 26f0bf 28 26f03f 29"),
		golden.Both(y3.Dson, map[one[int32]]bool{{2}: true, {1}: false}, "f012000000 f803000000 080801 28 f803000000 080802 29"),
		golden.Both(y3.DsonDoc, map[netip.Addr]bool{netip.MustParseAddr("192.0.2.1"): true}, "f80b000000 29093139322e302e322e31"),
		golden.Rejects[map[string]int32](y3.Dson, "f003000000 300161", y3.ErrMismatch),
		golden.Rejects[map[any]int32](y3.Dson, "f007000000 f000000000 0801", y3.ErrMismatch),
		golden.Rejects[map[int8]bool](y3.DsonDoc, "f805000000 2903313238", y3.ErrOverflow),
	}},
	{Name: "options reach elements", Cases: func() []golden.Case {
		type deep struct {
			M map[int32][]int32 `dson:"num=1,wire=sint"`
		}
		return []golden.Case{
			golden.Both(y3.Dson, deep{map[int32][]int32{1: {-1}}}, "f80f000000 f00809000000 0801 f002000000 0a01"),
		}
	}()},
	{Name: "time keeps its offset", Cases: func() []golden.Case {
		beijing := time.Date(2023, 6, 17, 18, 37, 0, 1e8, time.FixedZone("CST", 8*3600))
		return []golden.Case{
			golden.Both(y3.Dson, []time.Time{beijing, {}}, "f01a000000 6fccfab7a40680c2d72f80c203 6f8092b8c398feffffff010000"),
			golden.Rejects[[]time.Time](y3.Dson, "f00b000000 70ffffffffffffffff7f00", y3.ErrOverflow),
		}
	}()},
	{Name: "duration", Cases: func() []golden.Case {
		type nanos struct {
			D time.Duration `dson:"wire=sint"`
		}
		return []golden.Case{
			golden.Both(y3.Dson, []time.Duration{math.MinInt64, math.MaxInt64}, "f01a000000 70fb85fad1ddffffffff0180e49f45 7084fa85ae22ffafcb9703"),
			golden.Both(y3.Dson, nanos{-time.Microsecond}, "f804000000 1200cf0f"),
			golden.Rejects[[]time.Duration](y3.Dson, "f00b000000 7084fa85ae2280b0cb9703", y3.ErrOverflow),
		}
	}()},
	{Name: "marshalers and arrays", Cases: func() []golden.Case {
		type all struct {
			Binary netip.Addr
			Text   word
			Bytes  [2]byte
			Array  [2]bool
		}
		return []golden.Case{
			golden.Both(y3.Dson, all{netip.MustParseAddr("192.0.2.1"), word{"w"}, [2]byte{1, 2}, [2]bool{true}},
				"f818000000 400004c0000201 30080177 4010020102 f01802000000 29 28"),
			golden.Decodes(y3.Dson, [2]bool{true}, "f001000000 29"),
			golden.Rejects[[1]bool](y3.Dson, "f002000000 29 29", y3.ErrMismatch),
			golden.Rejects[one[[2]byte]](y3.Dson, "f804000000 40080101", y3.ErrMismatch),
		}
	}()},
	{Name: "classes", Cases: func() []golden.Case {
		c := y3.Dson.With(y3.Register("Circle", circle{}), y3.Register("Round", circle{}), y3.Register("Headed", headed{}))
		return []golden.Case{
			golden.Both(c, []shape{circle{1}}, "f015000000 f810000000 e80900 300006436972636c65 2600f03f"),
			golden.Decodes(c, []shape{circle{1}}, "f014000000 f80f000000 e80800 300005526f756e64 2600f03f"),
			golden.Encodes(c, circle{1}, "f804000000 2600f03f"),
			golden.Encodes(c, []any{&headed{1, &meta{"replaced", 9}}}, "f017000000 f812000000 e80c00 300006486561646564 102009 080801"),
			golden.Rejects[[]shape](c, "f011000000 f80c000000 e80900 300006486561646564", y3.ErrMismatch),
		}
	}()},
	{Name: "header field", Cases: func() []golden.Case {
		type open struct {
			Header map[string]any `dson:"header"`
		}
		return []golden.Case{
			golden.Both(y3.Dson, headed{X: 1}, "f803000000 080801"),
			golden.Both(y3.DsonDoc, open{map[string]any{"clsName": "A"}}, "f80e000000 e80b00 3007636c734e616d650141"),
			golden.Encodes(y3.DsonDoc, open{map[string]any{}}, "f800000000"),
			golden.Refuses(y3.Dson, headed{Meta: &meta{Class: strings.Repeat("c", 65530)}}, y3.ErrLimit),
		}
	}()},
	{Name: "numbers convert when they fit", Cases: []golden.Case{
		golden.Decodes(y3.Dson, []int8{-1, 127, 3, 0}, "f011000000 10ffffffffffffffffff01 097f 260840 38"),
		golden.Decodes(y3.Dson, []int64{-1, math.MaxUint32}, "f011000000 08ffffffffffffffffff01 09ffffffff0f"),
		golden.Decodes(y3.Dson, []float32{0.1, -3}, "f014000000 209a9999999999b93f 10fdffffffffffffffff01"),
		golden.Rejects[[]int8](y3.Dson, "f003000000 088001", y3.ErrOverflow),
		golden.Rejects[[]uint64](y3.Dson, "f00b000000 08ffffffffffffffffff01", y3.ErrOverflow),
		golden.Rejects[[]int32](y3.Dson, "f00b000000 11ffffffffffffffffff01", y3.ErrOverflow),
		golden.Rejects[[]int](y3.Dson, "f003000000 26f83f", y3.ErrOverflow),
		golden.Rejects[[]float32](y3.Dson, "f009000000 201d4a9cf487820748", y3.ErrOverflow),
	}},
	{Name: "type mismatches", Cases: func() []golden.Case {
		type strict struct {
			V int32 `dson:"num=1,required"`
		}
		return []golden.Case{
			golden.Rejects[[]int32](y3.Dson, "f001000000 29", y3.ErrMismatch),
			golden.Rejects[[][]byte](y3.Dson, "f003000000 300161", y3.ErrMismatch),
			golden.Rejects[one[int32]](y3.Dson, "f000000000", y3.ErrMismatch),
			golden.Rejects[strict](y3.Dson, "f800000000", y3.ErrRequired),
		}
	}()},
	{Name: "unusual but valid input", Cases: func() []golden.Case {
		type last struct {
			V bool `dson:"num=0x1fffffff,idep=7"`
		}
		return []golden.Case{
			golden.Decodes(y3.Dson, []int32{1, -1}, "f00a000000 08818000 08ffffffff0f"), // padded; negative in five bytes
			golden.Decodes(y3.Dson, []float64{1}, "f009000000 20000000000000f03f"),
			golden.Both(y3.Dson, []string{"\xff"}, "f003000000 3001ff"),
			golden.Both(y3.Dson, last{true}, "f806000000 29ffffffff0f"),
		}
	}()},
	{Name: "bad framing", Cases: []golden.Case{
		golden.Rejects[any](y3.Dson, "", io.ErrUnexpectedEOF),
		golden.Rejects[any](y3.Dson, "f80000", io.ErrUnexpectedEOF),
		golden.Rejects[any](y3.Dson, "f0ffffff7f 29", io.ErrUnexpectedEOF),
		golden.Rejects[any](y3.Dson, "f800000000 f800000000", y3.ErrMalformed),
		golden.Rejects[any](y3.Dson, "f008000000 f002000000 3001 29", y3.ErrMalformed), // the string leaves its own array
		golden.Rejects[any](y3.DsonDoc, "f803000000 290576", y3.ErrMalformed),
		golden.Rejects[headed](y3.Dson, "f806000000 e80300 e80000", y3.ErrMalformed),
	}},
	{Name: "bad type bytes", Cases: func() (cases []golden.Case) {
		// Type 0, INT32 w=4, FLOAT w=3, DOUBLE w=7, BOOL w=2, STRING w=1, NULL w=1, types 15 and 28, ARRAY w=1.
		for _, b := range []string{"00", "0c", "1b", "27", "2a", "31", "39", "78", "e0", "f1"} {
			cases = append(cases,
				golden.Rejects[one[int32]](y3.Dson, "f80a000000"+b+"10 0000 2910 2910 2910", y3.ErrMalformed),
				golden.Rejects[one[int32]](y3.Dson, "f80a000000"+b+"08 0000 2910 2910 2910", y3.ErrMalformed),
				golden.Rejects[[]float64](y3.Dson, "f00a000000"+b+"0000000000 29292929", y3.ErrMalformed),
			)
		}
		return cases
	}()},
	{Name: "bad payloads", Cases: []golden.Case{
		golden.Rejects[any](y3.Dson, "f00b000000 10ffffffffffffffffff02", y3.ErrMalformed),   // 65 bits
		golden.Rejects[any](y3.Dson, "f00c000000 108080808080808080808000", y3.ErrMalformed), // 11 bytes
		golden.Rejects[any](y3.Dson, "f006000000 088080808010", y3.ErrOverflow),              // INT32 of 33 bits
		golden.Rejects[any](y3.Dson, "f806000000 298080808010", y3.ErrMalformed),             // key of 33 bits
		golden.Rejects[any](y3.Dson, "f007000000 70008094ebdc03", y3.ErrMalformed),           // a billion nanos
		golden.Rejects[any](y3.Dson, "f004000000 6b000002", y3.ErrMalformed),                 // offset without its flag
		golden.Rejects[any](y3.Dson, "f004000000 48000200", y3.ErrMalformed),                 // hasValue 2
	}},
	{Name: "depth", Cases: func() []golden.Case {
		v := []any{}
		for range 99 {
			v = []any{v}
		}
		type node struct{ Next *node }
		loop := &node{}
		loop.Next = loop
		return []golden.Case{
			golden.Both(y3.Dson, v, nest(100)),
			golden.Rejects[any](y3.Dson, nest(20000), y3.ErrLimit),
			golden.Refuses(y3.Dson, loop, y3.ErrLimit),
		}
	}()},
	{Name: "refused values", Cases: []golden.Case{
		golden.Refuses(y3.DsonDoc, one[complex128]{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, dson.Timestamp{Nanos: -1}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, dson.DateTime{Nanos: 1, HasDate: true}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, dson.Object{{Idep: 8}: nil}, y3.ErrOverflow),
	}},
	{Name: "refused tags", Cases: []golden.Case{
		golden.Refuses(y3.Dson, struct {
			A int32 `dson:"num=1"`
			B int32
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, struct {
			Animal
			B int32 `dson:"num=1,idep=0"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, struct {
			A int32 `dson:"num=0x20000000"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, struct {
			A string `dson:"wire=sint"`
		}{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, struct {
			A []int32 `dson:"items"`
			B int32
		}{}, y3.ErrUnsupported),
	}},
}
