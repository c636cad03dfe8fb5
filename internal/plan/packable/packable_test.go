package packable_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

var c = y3.Packable

type one[T any] struct{ V T }

type person struct {
	Name string
	Age  int32
}

func TestStream(t *testing.T) {
	long := person{Name: string(make([]byte, 0x8000))}
	var buf bytes.Buffer
	enc := c.NewEncoder(&buf)
	for _, v := range []any{person{"A", 1}, nil, []int32{7}, long} {
		require.NoError(t, enc.Encode(v))
	}
	start := golden.Hex("0500 500141 1101  0000  0500 01 07000000  0080 0480 60 0080")
	require.Equal(t, start, buf.Bytes()[:len(start)])

	dec := c.NewDecoder(&buf)
	var first, empty, last person
	var list []int32
	for _, target := range []any{&first, &empty, &list, &last} {
		require.NoError(t, dec.Decode(target))
	}
	require.Equal(t, []any{person{"A", 1}, person{}, []int32{7}, long}, []any{first, empty, list, last})
	require.Equal(t, io.EOF, dec.Decode(&last))
}

func TestBadFrames(t *testing.T) {
	for input, cause := range map[string]error{
		"05":          io.ErrUnexpectedEOF,
		"0080 00":     io.ErrUnexpectedEOF,
		"0500 500141": io.ErrUnexpectedEOF,
		"ffff":        y3.ErrMalformed,
		"0200 5001":   y3.ErrMalformed,
		"feff ffff":   y3.ErrLimit,
	} {
		golden.RequireCause(t, c.NewDecoder(bytes.NewReader(golden.Hex(input))).Decode(new(person)), cause)
	}
}

func TestGet(t *testing.T) {
	data := golden.Hex("10 09  d020 02 1107  d020 09 1113 5003546f6d 1114  9101 05  02  53 01 80")
	for _, test := range []struct {
		path  []any
		want  int32
		cause error
	}{
		{path: []any{0}, want: 9},
		{path: []any{32, uint8(1)}, want: 20},
		{path: []any{2}},
		{path: []any{32, 2}, cause: y3.ErrNotFound},
		{path: []any{2, 0}, cause: y3.ErrNotFound},
		{path: []any{1}, cause: y3.ErrNotFound},
		{path: []any{257}, cause: y3.ErrNotFound},
		{path: []any{-1}, cause: y3.ErrNotFound},
		{path: []any{0, 1}, cause: y3.ErrMismatch},
		{path: []any{32, 0}, cause: y3.ErrMismatch},
		{path: []any{3, 0}, cause: y3.ErrMalformed},
		{path: []any{"Age"}, cause: y3.ErrUnsupported},
		{path: []any{1, "Age"}, cause: y3.ErrUnsupported},
	} {
		var got int32
		golden.RequireCause(t, c.Get(data, &got, test.path...), test.cause)
		require.Equal(t, test.want, got, test.path)
	}
	golden.RequireCause(t, c.Get(data[:4], new(int32), 0), io.ErrUnexpectedEOF)
}

func TestErrorsSayWhere(t *testing.T) {
	type record struct {
		People []person
		Scores map[string]*int8
		Levels []int8 `packable:"enum"`
	}
	for _, test := range []struct {
		input, path string
		offset      int64
		cause       error
	}{
		{"50 07 02 0000 0200 5100", "People[1].Age", 7, y3.ErrMismatch},
		{"50 06 02 0000 0200 00", "People[1]", 5, y3.ErrMalformed},
		{"00  50 02 09 00", "People", 1, y3.ErrMalformed},
		{"51 08 01 016b 0300 200001", `Scores["k"]`, 7, y3.ErrOverflow},
		{"00  52 03 18 01 80", "Levels[1]", 1, y3.ErrOverflow},
		{"00  51 02 01", "Scores", 1, io.ErrUnexpectedEOF},
	} {
		err := c.Unmarshal(golden.Hex(test.input), new(record))
		golden.RequireCause(t, err, test.cause)
		var failure *y3.Error
		require.ErrorAs(t, err, &failure)
		require.Equal(t, []any{test.path, test.offset}, []any{failure.Path, failure.Offset}, test.input)
	}
}

func TestUnknownKeepsReservedIndexes(t *testing.T) {
	var v struct {
		A    int8
		Rest y3.Unknown
	}
	require.NoError(t, c.Unmarshal(golden.Hex("9101 02  10 01  71 01000000 78"), &v))
	got, err := c.Marshal(&v)
	require.NoError(t, err)
	require.Equal(t, golden.Hex("10 01  9101 02  71 01000000 78"), got)
}

func TestPackedListsRoundTrip(t *testing.T) {
	type packed struct {
		Bools  []bool
		Enums  []uint16  `packable:"enum"`
		Ints   []int32   `packable:"compact"`
		Longs  []int64   `packable:"compact"`
		Floats []float64 `packable:"compact"`
	}
	r := rand.New(rand.NewPCG(1, 2))
	for count := range 300 {
		var want, got packed
		for range count {
			bits, shift := r.Uint64(), r.IntN(65)
			want.Bools = append(want.Bools, bits&1 != 0)
			want.Enums = append(want.Enums, uint16(uint8(bits)>>(count%9)))
			want.Ints = append(want.Ints, int32(bits>>shift))
			want.Longs = append(want.Longs, int64(bits>>shift))
			want.Floats = append(want.Floats, math.Float64frombits(bits<<shift))
		}
		data, err := c.Marshal(&want)
		require.NoError(t, err)
		require.NoError(t, c.Unmarshal(data, &got))
		golden.RequireSame(t, want, got)
	}
}

// nest returns levels of headers, each made from the size of all that follow it.
func nest(levels int, header func(size int) []byte) []byte {
	parts, size := make([][]byte, levels), 0
	for i := levels - 1; i >= 0; i-- {
		parts[i] = header(size)
		size += len(parts[i])
	}
	return bytes.Join(parts, nil)
}

func fieldHeader(size int) []byte {
	return binary.LittleEndian.AppendUint32([]byte{0x70}, uint32(size))
}

func objectHeader(size int) []byte {
	return []byte{byte(size >> 16), 0x80 | byte(size>>24), byte(size), byte(size >> 8)}
}

func TestEndlessNesting(t *testing.T) {
	type chain struct{ Next *chain }
	golden.RequireCause(t, c.Unmarshal(nest(200_000, fieldHeader), new(chain)), y3.ErrLimit)

	// Boxes take the most stack for each level.
	type boxes map[bool]*boxes
	data := nest(300_000, func(size int) []byte { return append(append(fieldHeader(size+6), 1, 1), objectHeader(size)...) })
	deepest := c.With(y3.MaxDepth(math.MaxInt))
	golden.RequireCause(t, deepest.Unmarshal(data, new(boxes)), y3.ErrLimit)
}

// Each level claims as many elements as its bytes could hold, and has one.
func TestFalseCountsDoNotAddUp(t *testing.T) {
	type node struct{ Children []node }
	data := nest(5000, func(size int) []byte {
		list := append(binary.AppendUvarint(nil, uint64(size/2+1)), objectHeader(size)...)
		return append(fieldHeader(len(list)+size), list...)
	})
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	err := c.Unmarshal(data, new(node))
	runtime.ReadMemStats(&after)
	golden.RequireCause(t, err, y3.ErrMalformed)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}

func TestHonestCountsAreHeldToMaxMemory(t *testing.T) {
	type enums struct {
		V []int64 `packable:"enum"`
	}
	type compacts struct {
		V []int64 `packable:"compact"`
	}
	const count = 1 << 16
	for _, v := range []any{&one[[]bool]{make([]bool, count)}, &enums{make([]int64, count)}, &compacts{make([]int64, count)}} {
		data, err := c.Marshal(v)
		require.NoError(t, err)
		reflect.ValueOf(v).Elem().SetZero()
		golden.RequireCause(t, c.With(y3.MaxMemory(count/2)).Unmarshal(data, v), y3.ErrLimit)
	}
}
