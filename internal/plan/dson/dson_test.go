package dson_test

import (
	"bytes"
	"errors"
	"io"
	"math"
	"reflect"
	"slices"
	"strconv"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
	"github.com/y3/y3/wire/dson"
)

type one[T any] struct {
	V T `dson:"num=1,name=v"`
}

type fileHeader struct {
	_       struct{} `dson:"header"`
	Version int32    `dson:"num=1,name=version"`
}

func marshal(t *testing.T, c *y3.Codec, v any) []byte {
	t.Helper()
	data, err := c.Marshal(v)
	require.NoError(t, err)
	return data
}

// The bytes of the stream, and of the first two messages of TestGet, were written by
// the Java code of hl845740757/commons at 2aec955.
func TestStream(t *testing.T) {
	stream := golden.Hex("e80300 080802 f803000000 080805 f001000000 29")
	var out bytes.Buffer
	enc := y3.Dson.NewEncoder(&out)
	require.NoError(t, errors.Join(enc.Encode(fileHeader{Version: 2}), enc.Encode(one[int32]{5}), enc.Encode([]bool{true})))
	require.Equal(t, stream, out.Bytes())

	var header *fileHeader
	var first one[int32]
	var second []bool
	dec := y3.Dson.NewDecoder(iotest.OneByteReader(bytes.NewReader(slices.Concat(stream, stream, golden.Hex("e80000")))))
	require.NoError(t, errors.Join(dec.Decode(&first), dec.Decode(&second), dec.Decode(&header)))
	require.Equal(t, []any{one[int32]{5}, []bool{true}, &fileHeader{Version: 2}}, []any{first, second, header})
	golden.RequireCause(t, dec.Decode(&header), y3.ErrMismatch)
	require.NoError(t, dec.Decode(&second))
	require.Same(t, io.EOF, dec.Decode(&second))

	golden.RequireCause(t, y3.Dson.NewDecoder(bytes.NewReader(stream[:4])).Decode(&first), io.ErrUnexpectedEOF)
	golden.RequireCause(t, y3.Dson.NewDecoder(bytes.NewReader([]byte{0x29})).Decode(&first), y3.ErrMalformed)

	var held any = &fileHeader{}
	require.NoError(t, y3.Dson.Unmarshal(stream[:6], &held))
	require.Equal(t, &fileHeader{Version: 2}, held)
}

func TestGet(t *testing.T) {
	const (
		numbered = "f820000000 30080462617365 f00913000000 e80400 3000014c 300161 f804000000 30100162"
		named    = "f818000000 f0016b05000000 30036f6c64 f0016b05000000 30036e6577"
	)
	derived := dson.FieldNumber{Num: 1, Idep: 1}
	for _, c := range []struct {
		codec *y3.Codec
		hex   string
		path  []any
		want  any // the value, or the cause
	}{
		{y3.Dson, numbered, []any{derived, 1, 2}, "b"},
		{y3.Dson, numbered, []any{derived, uint8(0)}, "a"},
		{y3.Dson, "e80000" + numbered, []any{1}, "base"},
		{y3.Dson, numbered, []any{derived, 2}, y3.ErrNotFound},
		{y3.Dson, numbered, []any{-1}, y3.ErrNotFound},
		{y3.Dson, numbered, []any{derived, derived}, y3.ErrMismatch},
		{y3.Dson, numbered, []any{1, 0}, y3.ErrMismatch},
		{y3.Dson, numbered, []any{"k"}, y3.ErrUnsupported},
		{y3.Dson, numbered + "00", []any{1}, y3.ErrMalformed},
		{y3.Dson, "f803000000 e80000", []any{0}, y3.ErrNotFound},
		{y3.Dson, "f005000000 e80000 0805", []any{0}, y3.ErrMismatch},
		{y3.Dson, "f004000000 e80000 38", []any{0}, y3.ErrNotFound},
		{y3.Dson, "f804000000 2908 3010", []any{1}, y3.ErrMalformed},
		{y3.DsonDoc, named, []any{"k", 0}, "new"},
		{y3.DsonDoc, named, []any{"k", 1}, y3.ErrNotFound},
		{y3.DsonDoc, named, []any{"K"}, y3.ErrNotFound},
		{y3.DsonDoc, named, []any{0}, y3.ErrMismatch},
		{y3.DsonDoc, named, []any{"k", "k"}, y3.ErrMismatch},
		{y3.DsonDoc, named, []any{derived}, y3.ErrUnsupported},
		{y3.DsonDoc, named, []any{nil}, y3.ErrUnsupported},
	} {
		var got any
		err := c.codec.Get(golden.Hex(c.hex), &got, c.path...)
		cause, _ := c.want.(error)
		if golden.RequireCause(t, err, cause); cause == nil {
			require.Equal(t, c.want, got)
		}
	}
}

func TestErrorsSayWhere(t *testing.T) {
	type headed struct {
		Meta  one[bool] `dson:"header"`
		Items []int8    `dson:"items"`
	}
	for _, c := range []struct {
		codec  *y3.Codec
		hex    string
		target any
		path   string
		offset int64
	}{
		{y3.Dson, "e80000 f80b000000 f00805000000 0801 088001", new(one[[]int8]), "V[1]", 16},
		{y3.Dson, "f004000000 0801 3005", new([]int8), "[1]", 7},
		{y3.Dson, "f005000000 e80000 0801", new(string), "", 8},
		{y3.Dson, "f004000000 30016b 29", new(map[string]string), `["k"]`, 8},
		{y3.Dson, "f006000000 e80300 080801", new(headed), "Meta.V", 8},
		{y3.Dson, "f006000000 e80000 0801 29", new(headed), "Items[1]", 10},
		{y3.DsonDoc, "f806000000 290161 290162", new(map[string]string), `["a"]`, 5},
		{y3.DsonDoc, "f80e000000 f0016b07000000 29 088080808010", new(any), `["k"][1]`, 13},
		// The last member of each of these runs past its container.
		{y3.Dson, "f003000000 29 3005", new(any), "[1]", 6},
		{y3.Dson, "f803000000 300805", new(any), "[{Num:1 Idep:0}]", 5},
		{y3.Dson, "f005000000 30016b 3005", new(map[string]string), `["k"]`, 8},
		{y3.Dson, "f002000000 3005", new(map[string]string), "", 5},
		{y3.DsonDoc, "f804000000 30016b05", new(any), `["k"]`, 5},
		{y3.DsonDoc, "f807000000 380131 30013205", new(map[int]string), "[2]", 8},
		{y3.DsonDoc, "f802000000 3005", new(map[int]string), "", 5},
	} {
		var failure *y3.Error
		require.ErrorAs(t, c.codec.Unmarshal(golden.Hex(c.hex), c.target), &failure)
		require.Equal(t, []any{c.path, c.offset}, []any{failure.Path, failure.Offset}, failure.Error())
	}
}

func structOf(v any, tags ...string) any {
	var fields []reflect.StructField
	for i, tag := range tags {
		fields = append(fields, reflect.StructField{Name: "F" + strconv.Itoa(i), Type: reflect.TypeOf(v), Tag: reflect.StructTag("dson:" + strconv.Quote(tag))})
	}
	return reflect.New(reflect.StructOf(fields)).Interface()
}

func TestBadTags(t *testing.T) {
	type list []list
	for _, v := range []any{
		structOf(0, "wire=big"), structOf(0, "idep=8"), structOf(0, "name="), structOf(0, "timestamp"), structOf(0, "pairs"),
		structOf([]byte{}, "wire=sint"), structOf([]any{}, "wire=sint"), structOf(list{}, "wire=sint"), structOf(one[int]{}, "wire=sint"),
		structOf(map[int]string{}, "wire=sint"), structOf(time.Time{}, "wire=sint"), structOf(dson.Timestamp{}, "timestamp"),
		structOf(one[int]{}, "header", "header"), structOf([]int{}, "items", "items"), structOf([]int{}, "items,header"),
		structOf([1]int{}, "items"), structOf(map[string]int{}, "header,pairs"), structOf(time.Time{}, "header"),
	} {
		for _, c := range []*y3.Codec{y3.Dson, y3.DsonDoc} {
			_, err := c.Marshal(v)
			golden.RequireCause(t, err, y3.ErrUnsupported)
			require.ErrorContains(t, err, "field F")
		}
	}
}

func TestAtMostEightLevels(t *testing.T) {
	class := reflect.TypeFor[one[bool]]()
	for level := 1; level <= 8; level++ {
		class = reflect.StructOf([]reflect.StructField{{Name: "Base", Type: class, Anonymous: true}, {Name: "V", Type: reflect.TypeFor[bool]()}})
		data, err := y3.Dson.Marshal(reflect.New(class).Interface())
		if level == 8 {
			golden.RequireCause(t, err, y3.ErrUnsupported)
			return
		}
		require.NoError(t, err)
		require.Equal(t, []byte{0x28, byte(level)}, data[len(data)-2:])
	}
}

// TestLongListsOfNumbers holds the loops for whole lists to the code for one number,
// which lists of pointers go through.
func TestLongListsOfNumbers(t *testing.T) {
	testList[int16](t)
	testList[int32](t)
	testList[uint32](t)
	testList[int64](t)
	testList[uint64](t)
	testList[float32](t)
	testList[float64](t)
}

func testList[T int16 | int32 | uint32 | int64 | uint64 | float32 | float64](t *testing.T) {
	for seed := range 150 {
		r := random.Seeded(seed)
		values := make([]T, r.IntN([]int{100, 100, 100, 100, 5000}[seed%5]))
		pointers := make([]*T, len(values))
		for i := range values {
			values[i], pointers[i] = T(int64(r.Uint64())>>r.IntN(64)), &values[i]
		}
		data := marshal(t, y3.Dson, values)
		require.Equal(t, marshal(t, y3.Dson, pointers), data)
		if seed%2 == 1 && len(values) > 0 {
			data[5+r.IntN(len(data)-5)] = []byte{0x38, 0x80, 0xff, 0x11, 0x7f}[r.IntN(5)]
		}
		values, pointers = nil, nil
		listErr, err := y3.Dson.Unmarshal(data, &values), y3.Dson.Unmarshal(data, &pointers)
		if require.Equal(t, err == nil, listErr == nil, "%v, %v", err, listErr); err != nil {
			continue
		}
		want := make([]T, len(pointers))
		for i, p := range pointers {
			if p != nil {
				want[i] = *p
			}
		}
		golden.RequireSame(t, want, values)
	}
}

func TestConvertReachesIntoDocuments(t *testing.T) {
	c := y3.DsonDoc.With(y3.Convert(
		func(v float64) (int8, error) { return int8(v), nil }, func(v int8) (float64, error) { return float64(v), nil },
	))
	require.Equal(t, golden.Hex("f002000000 0802"), marshal(t, c, []any{2.5}))
}

func TestNullIsConvertedFromNil(t *testing.T) {
	type limit struct{ N int } // -1 for none
	c := y3.Dson.With(y3.Convert(func(v limit) (*int, error) {
		if v.N < 0 {
			return nil, nil
		}
		return &v.N, nil
	}, func(n *int) (limit, error) {
		if n == nil {
			return limit{-1}, nil
		}
		return limit{*n}, nil
	}))
	var got []limit
	require.NoError(t, c.Unmarshal(marshal(t, c, []limit{{-1}, {2}}), &got))
	require.Equal(t, []limit{{-1}, {2}}, got)
}

// chained is a map whose keys lead to more such maps.
type chained map[*chained]bool

func TestAKeyIsEncodedOnce(t *testing.T) {
	v := &chained{}
	for range 100 { // twice at each level would never end
		v = &chained{v: true, nil: false}
	}
	var got chained
	require.NoError(t, y3.Dson.Unmarshal(marshal(t, y3.Dson, v), &got))
	require.Len(t, got, 2)
}

func TestWhatOnlyDsonHasDoesNotAllocate(t *testing.T) {
	type class struct {
		Meta one[string] `dson:"header"`
		Ptr  dson.ObjectPtr
		Ext  dson.ExtInt64
		At   time.Time
		TTL  time.Duration
	}
	var v any = &class{one[string]{"m"}, dson.ObjectPtr{LocalID: "id"}, dson.ExtInt64{Value: math.MinInt64, HasValue: true}, time.Unix(1, 1), -1}
	c, buffer := y3.DsonDoc.With(y3.Register("C", class{})), make([]byte, 0, 200)
	// Under the race detector pools drop some of what they are given, so take the best run.
	least := math.Inf(1)
	for range 50 {
		least = min(least, testing.AllocsPerRun(1, func() { buffer, _ = c.Append(buffer[:0], &v) }))
	}
	require.Zero(t, least)
	require.Equal(t, marshal(t, c, &v), buffer)
}
