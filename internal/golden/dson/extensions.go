// The remaining rules of docs/formats/dson.md, with bytes worked out from its tables.

package dson

import (
	"io"
	"math"
	"strconv"
	"sync"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

// Empty is exported so that it can be a base class.
type Empty struct{}

type level uint8

func (l level) MarshalText() ([]byte, error) { return []byte{'z' - byte(l)}, nil }

func (l *level) UnmarshalText(text []byte) error {
	if len(text) != 1 {
		return strconv.ErrSyntax
	}
	*l = level('z' - text[0])
	return nil
}

type withHeader[H any] struct {
	H H `dson:"header"`
}

type withItems[T any] struct {
	Items []T `dson:"items"`
}

type version struct{ N int32 }

type demand struct {
	V bool `dson:"num=1,required"`
}

var (
	versioned = y3.Dson.With(y3.Register("V", withHeader[*version]{}))
	listed    = y3.Dson.With(y3.Register("L", &withItems[bool]{}))
	numbered  = y3.DsonDoc.With(y3.Register("M", withHeader[map[int]string]{}))
	demanding = y3.Dson.With(y3.Register("D", withHeader[*demand]{}))
	strict    = y3.DsonDoc.With(y3.DisallowUnknownFields())
	validated = y3.DsonDoc.With(y3.ValidateUTF8())
	converted = y3.DsonDoc.With(y3.Convert(
		func(v version) (int32, error) { return v.N, nil },
		func(n int32) (version, error) { return version{n}, nil },
	))
)

var extensions = []golden.Group{
	{Name: "boxes", Cases: []golden.Case{
		golden.Both(y3.Dson, []byte{1}, "f006000000 e80000 400101"),
		golden.Both(y3.Dson, (*one[bool])(nil), "f004000000 e80000 38"),
		golden.Decodes(y3.Dson, int32(5), "e80000 e80000 f005000000 e80000 0805"),
		golden.Decodes(y3.Dson, []int32{}, "f003000000 e80000"),
		golden.Decodes(y3.Dson, []int32{5, 6}, "f007000000 e80000 0805 0806"),
		golden.Decodes(y3.Dson, [][]int32{{}}, "f008000000 e80000 f000000000"),
		golden.Decodes(y3.Dson, [][]int32{{5}}, "f00a000000 f005000000 e80000 0805"), // only the top level has boxes
		golden.Rejects[[]int32](y3.Dson, "f005000000 e80000 0805", y3.ErrMismatch),
		golden.Rejects[int32](y3.Dson, "f004000000 e80000 00", y3.ErrMalformed),
		golden.Rejects[string](y3.Dson, "f006000000 e80000 300561", y3.ErrMalformed),
	}},
	{Name: "levels", Cases: []golden.Case{
		golden.Both(y3.Dson, struct {
			Empty
			V bool
		}{}, "f802000000 2801"),
		golden.Both(y3.Dson, &struct {
			sync.Mutex
			V bool
		}{}, "f802000000 2800"),
		golden.Both(y3.Dson, struct {
			time.Time
			V bool
		}{time.Unix(1, 0).UTC(), true}, "f807000000 6f00010000 2908"),
		golden.Decodes(y3.Dson, one[int32]{5}, "f804000000 08880005"), // a padded key
	}},
	{Name: "names", Cases: []golden.Case{
		golden.Decodes(y3.DsonDoc, struct{ K bool }{true}, "f805000000 2903e284aa"), // the Kelvin sign folds to K
		golden.Decodes(y3.DsonDoc, struct{ Ab, AB bool }{AB: true}, "f804000000 29024142"),
		golden.Decodes(y3.DsonDoc, struct{ Ab, AB bool }{Ab: true}, "f804000000 29026162"),
		golden.Decodes(y3.DsonDoc, one[int32]{5}, "f805000000 0881007605"), // a padded length
		golden.Both(y3.DsonDoc, struct{ ANameOfSixteenBs, BNameOfSixteenBs bool }{false, true},
			"f824000000 2810414e616d654f665369787465656e4273 2910424e616d654f665369787465656e4273"),
		golden.Rejects[one[bool]](strict, "f803000000 290177", y3.ErrUnknownField),
		golden.Rejects[one[bool]](validated, "f803000000 2901ff", y3.ErrMalformed),
		golden.Rejects[any](validated, "f803000000 2901ff", y3.ErrMalformed),
		golden.Rejects[[]dson.ObjectPtr](validated, "f003000000 5801ff", y3.ErrMalformed),
		golden.Refuses(validated, map[string]bool{"\xff": true}, y3.ErrMalformed),
		golden.Refuses(validated, dson.ObjectLitePtr{Namespace: "\xff"}, y3.ErrMalformed),
	}},
	{Name: "map keys", Cases: []golden.Case{
		golden.Both(y3.DsonDoc, map[level]bool{0: true, 1: false}, "f806000000 29017a 280179"), // by value, not by name
		golden.Both(y3.DsonDoc, map[word]bool{{"b"}: true, {"aa"}: false}, "f807000000 28026161 290162"),
		golden.Both(y3.Dson, map[word]bool{{"b"}: true, {"aa"}: false}, "f009000000 300162 29 30026161 28"),
		golden.Both(y3.DsonDoc, map[uint64]bool{math.MaxUint64: true}, "f816000000 29143138343436373434303733373039353531363135"),
		golden.Both(converted, map[version]bool{{10}: true, {9}: false}, "f807000000 29023130 280139"),
		golden.Both(y3.Dson, map[any]bool{"a": true, int64(1): false, nil: true}, "f009000000 1001 28 300161 29 38 29"),
		golden.Both(y3.DsonDoc, dson.Object{{Num: 1}: true}, "f013000000 f80d000000 09034e756d01 09044964657000 29"),
		golden.Decodes(y3.Dson, map[bool]bool{true: false}, "f008000000 e80000 29 e80000 28"),
		golden.Rejects[map[int]bool](y3.DsonDoc, "f803000000 290161", y3.ErrMismatch),
		golden.Rejects[map[level]bool](y3.DsonDoc, "f802000000 2900", strconv.ErrSyntax),
		golden.Rejects[map[bool]bool](y3.DsonDoc, "f800000000", y3.ErrMismatch),
		golden.Rejects[map[string]bool](y3.Dson, "f800000000", y3.ErrMismatch),
		golden.Rejects[dson.Object](y3.Dson, "f000000000", y3.ErrMismatch),
		golden.Refuses(y3.Dson, dson.Object{{Num: 1 << 29}: nil}, y3.ErrOverflow),
	}},
	{Name: "headers and items", Cases: []golden.Case{
		golden.Both(y3.Dson, withHeader[dson.Object]{dson.Object{{Num: 2}: true}}, "f805000000 e80200 2910"),
		golden.Both(y3.Dson, one[fileHeader]{fileHeader{Version: 2}}, "f809000000 f80803000000 080802"),
		golden.Both(y3.Dson, withItems[byte]{[]byte{7}}, "f002000000 0907"),
		golden.Encodes(y3.Dson, withItems[bool]{}, "f000000000"),
		golden.Decodes(y3.Dson, withItems[bool]{[]bool{}}, "f003000000 e80000"),
		golden.Decodes(y3.Dson, headedList{meta{"P", 9}, []int32{1}}, "f00f000000 e80300 102009 0801 e80400 30000150"),
		golden.Decodes(y3.Dson, one[bool]{true}, "f807000000 e80200 0000 2908"), // an unwanted header is not examined
		golden.Decodes(strict, one[bool]{true}, "f809000000 e80300 290177 290176"),
		golden.Rejects[withItems[bool]](y3.Dson, "f800000000", y3.ErrMismatch),
		golden.Rejects[withHeader[dson.Object]](y3.Dson, "f806000000 e80300 e80000", y3.ErrMalformed),
		golden.Rejects[fileHeader](y3.Dson, "e80000 f800000000", y3.ErrMalformed),
		golden.Rejects[any](y3.Dson, "e80100", io.ErrUnexpectedEOF),
		golden.Refuses(y3.Dson, withHeader[map[string]bool]{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, withHeader[headed]{}, y3.ErrUnsupported),
		golden.Refuses(y3.Dson, withHeader[string]{}, y3.ErrUnsupported),
	}},
	{Name: "class names", Cases: []golden.Case{
		golden.Both(listed, []any{&withItems[bool]{[]bool{true}}}, "f00d000000 f008000000 e80400 3000014c 29"),
		golden.Decodes[any](listed, &withItems[bool]{[]bool{}}, "f009000000 e80600 2908 3000014c"),
		golden.Decodes[any](listed, []any{true, true}, "f009000000 29 e80400 3000014c 29"), // the header is not first
		// The class name takes the place of the header's number 0, which cannot hold it.
		golden.Encodes(versioned, []any{withHeader[*version]{&version{3}}}, "f00c000000 f807000000 e80400 30000156"),
		golden.Decodes[any](versioned, withHeader[*version]{&version{}}, "f807000000 e80400 30000156"),
		golden.Decodes(strict, withHeader[version]{}, "f80e000000 e80b00 3007636c734e616d650156"),
		golden.Decodes(strict, withHeader[map[string]bool]{map[string]bool{}}, "f80e000000 e80b00 3007636c734e616d650156"),
		golden.Both(numbered, []any{withHeader[map[int]string]{map[int]string{1: "a"}}}, "f018000000 f813000000 e81000 3007636c734e616d65014d 3001310161"),
		golden.Both(demanding, []any{withHeader[*demand]{}}, "f00c000000 f807000000 e80400 30000144"),
		golden.Rejects[any](demanding, "f809000000 e80600 30000144 2910", y3.ErrRequired),
		golden.Refuses(y3.Dson.With(y3.Register("W", word{})), []any{word{}}, y3.ErrUnsupported),
	}},
	{Name: "raw messages", Cases: []golden.Case{
		golden.Both(y3.Dson, y3.RawMessage(golden.Hex("f802000000 2908")), "f802000000 2908"),
		golden.Both(y3.Dson, one[y3.RawMessage]{golden.Hex("f802000000 2908")}, "f808000000 f80802000000 2908"),
		golden.Both(y3.Dson, []y3.RawMessage{nil, golden.Hex("f000000000")}, "f006000000 38 f000000000"),
		golden.Both(y3.Dson, withHeader[y3.RawMessage]{golden.Hex("f802000000 2908")}, "f805000000 e80200 2908"),
		golden.Encodes(y3.Dson, []y3.RawMessage{golden.Hex("e80200 2908")}, "f007000000 f802000000 2908"),
		golden.Rejects[one[y3.RawMessage]](y3.Dson, "f802000000 2908", y3.ErrMismatch),
		golden.Refuses(y3.Dson, []y3.RawMessage{{}}, y3.ErrMalformed),
		golden.Refuses(y3.Dson, y3.RawMessage(golden.Hex("f800000000 00")), y3.ErrMalformed),
	}},
	{Name: "numbers and times", Cases: []golden.Case{
		golden.Decodes(y3.Dson, []uint64{math.MaxUint64, math.MaxUint32}, "f011000000 10ffffffffffffffffff01 09ffffffff0f"),
		golden.Decodes(y3.Dson, []float64{math.MaxUint32, -1, 0.5}, "f00b000000 09ffffffff0f 0a01 1a003f"),
		golden.Decodes(y3.Dson, []float32{1<<60 + 1<<37}, "f009000000 130100000010000010"), // rounded once, not twice
		golden.Decodes(y3.Dson, []time.Duration{5, 2}, "f005000000 0805 260040"),
		golden.Decodes(y3.Dson, []dson.ObjectPtr{{}}, "f005000000 5f00000000"), // flagged zeros
		golden.Decodes(y3.Dson, one[int32]{}, "f802000000 3808"),
		golden.Rejects[[]uint8](y3.Dson, "f002000000 0901", y3.ErrMismatch),
		golden.Rejects[[]uint16](y3.Dson, "f002000000 0a01", y3.ErrOverflow),
		golden.Rejects[[]int32](y3.Dson, "f006000000 0a8080808010", y3.ErrOverflow),
		golden.Rejects[[]bool](y3.Dson, "f002000000 0801", y3.ErrMismatch),
		golden.Rejects[[]dson.ExtInt64](y3.Dson, "f003000000 480000", y3.ErrMismatch),
		golden.Rejects[[]time.Time](y3.Dson, "f006000000 6f0000 80c60a", y3.ErrOverflow),
		golden.Rejects[[]time.Duration](y3.Dson, "f00f000000 70fb85fad1ddffffffff01 ffe39f45", y3.ErrOverflow),
		golden.Rejects[any](y3.Dson, "f000000080", y3.ErrMalformed),
		golden.Refuses(y3.Dson, time.Unix(1<<62, 0).UTC(), y3.ErrOverflow),
		golden.Refuses(y3.Dson, time.Unix(0, 0).In(time.FixedZone("", 86400)), y3.ErrOverflow),
	}},
}
