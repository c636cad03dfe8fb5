package elastic_test

import (
	"bytes"
	"fmt"
	"io"
	"reflect"
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/elastic"
)

var c = y3.Elastic

type one[T any] struct{ V T }

type pair[A, B any] struct {
	A A
	B B
}

type login struct {
	_    struct{} `elastic:"message=1"`
	User string
}

type logout struct {
	_ struct{} `elastic:"message=2"`
}

// over checks what decoding makes of a value that is already there.
func over[T any](t *testing.T, before T, input string, after T) {
	t.Helper()
	require.NoError(t, c.Unmarshal(golden.Hex(input), &before))
	require.Equal(t, after, before)
}

func TestDecodeIntoUsedValue(t *testing.T) {
	type lists = pair[[]int, []int]
	over(t, lists{[]int{9, 9, 9}, []int{9}}, "08 01 08 02", lists{[]int{1, 2}, []int{9}})
	over(t, lists{[]int{9}, nil}, "0a 00 12 00", lists{[]int{}, nil})
	over(t, lists{[]int{9}, []int{9}}, "08 01 10 02 08 03", lists{[]int{1, 3}, []int{2}})
	over(t, [3]int{9, 9, 9}, "08 01", [3]int{1, 0, 0})
	over(t, map[int]int{1: 9, 2: 9}, "0a 04 08 01 10 01", map[int]int{1: 1, 2: 9})
	over(t, one[any]{&[]int{9}}, "08 01 10 00 08 02", one[any]{&[]int{1, 2}})
	over(t, one[y3.RawMessage]{y3.RawMessage{0x10, 9}}, "0a 02 08 01", one[y3.RawMessage]{y3.RawMessage{0x08, 1}})

	// The second record of a merged struct cuts nothing, at any depth.
	over(t, one[lists]{lists{[]int{9}, []int{9}}}, "0a 02 08 01  0a 04 08 02 10 03", one[lists]{lists{[]int{1, 2}, []int{9, 3}}})
	over(t, one[one[one[[]int]]]{one[one[[]int]]{one[[]int]{[]int{9}}}}, "0a 00  0a 04 0a 02 08 01",
		one[one[one[[]int]]]{one[one[[]int]]{one[[]int]{[]int{9, 1}}}})
}

func TestManyRepeatedFields(t *testing.T) {
	fields := make([]reflect.StructField, 200)
	for i := range fields {
		tag := fmt.Sprintf(`elastic:"num=%d"`, 1+i*5000)
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[[]int](), Tag: reflect.StructTag(tag)}
	}
	filled := func(list ...int) any {
		v := reflect.New(reflect.StructOf(fields))
		for i := range fields {
			v.Elem().Field(i).Set(reflect.ValueOf(append([]int{}, list...)))
		}
		return v.Interface()
	}
	data, err := c.Marshal(filled(1))
	require.NoError(t, err)
	got := filled(9, 9, 9)
	require.NoError(t, c.Unmarshal(bytes.Repeat(data, 2), got))
	require.Equal(t, filled(1, 1), got)
}

func TestInterleavedRecordsTakeLinearMemory(t *testing.T) {
	const n = 20_000
	var got struct {
		Packed []int64
		Texts  []string
		Floats []float32
		Merged one[[]int64]
		Raw    y3.RawMessage
		Array  [n]bool
	}
	data := bytes.Repeat(golden.Hex("0a 01 07  12 00  1a 04 00 00 00 00  22 02 08 07  2a 02 08 07  30 01"), n)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	require.NoError(t, c.Unmarshal(data, &got))
	runtime.ReadMemStats(&after)
	require.Equal(t, []int{n, n, n, n, 2 * n}, []int{len(got.Packed), len(got.Texts), len(got.Floats), len(got.Merged.V), len(got.Raw)})
	require.True(t, got.Array[n-1])
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(20*len(data)))
}

func TestRunIsAllocatedOnce(t *testing.T) {
	const n = 5000
	var got pair[[]int, []string]
	require.NoError(t, c.Unmarshal(append(bytes.Repeat([]byte{0x08, 1}, n), bytes.Repeat([]byte{0x12, 0}, n)...), &got))
	require.Equal(t, []int{n, n, n, n}, []int{len(got.A), cap(got.A), len(got.B), cap(got.B)})
}

func TestErrorsSayWhere(t *testing.T) {
	type target struct {
		Items  []one[int8]
		Labels map[string]int8
		Scores []int8
		Name   string
	}
	for _, tc := range []struct {
		input, path string
		offset      int64
		cause       error
	}{
		{"0a 00  0a 03 08 80 01", "Items[1].V", 4, y3.ErrOverflow},
		{"0a 00  22 00  0a 01 08", "Items[1].V", 6, y3.ErrMalformed},
		{"0a 00  0a 05 08", "Items", 2, io.ErrUnexpectedEOF},
		{"0a 00  08 01", "Items[1]", 2, y3.ErrMismatch},
		{"12 06 0a 01 6b 10 80 01", `Labels["k"]`, 5, y3.ErrOverflow},
		{"12 06 10 80 01 0a 01 6b", `Labels["k"]`, 2, y3.ErrOverflow},
		{"12 05 10 80 01 08 01", "Labels[?]", 2, y3.ErrOverflow},
		{"18 01  1a 03 02 80 01", "Scores[2]", 5, y3.ErrOverflow},
		{"18 01  18 80 01", "Scores[1]", 2, y3.ErrOverflow},
		{"18 01  22 02 61", "Name", 2, io.ErrUnexpectedEOF},
		{"18 01  20 01", "Name", 2, y3.ErrMismatch},
		{"18 01  2f", "", 2, y3.ErrMalformed},
	} {
		var failure *y3.Error
		require.ErrorAs(t, c.Unmarshal(golden.Hex(tc.input), new(target)), &failure, tc.input)
		require.ErrorIs(t, failure, tc.cause, tc.input)
		require.Equal(t, []any{tc.path, tc.offset}, []any{failure.Path, failure.Offset}, tc.input)
	}
}

func TestSkippedGroupsCountAsDepth(t *testing.T) {
	shallow := c.With(y3.MaxDepth(3))
	require.NoError(t, shallow.Unmarshal(golden.Hex("13 13 14 14"), new(one[int])))
	err := shallow.Unmarshal(golden.Hex("13 13 13 14 14 14"), new(one[int]))
	require.ErrorIs(t, err, y3.ErrLimit)
	require.ErrorContains(t, err, "MaxDepth")
	require.ErrorIs(t, shallow.Get(golden.Hex("08 01 13 13 13 14 14 14"), new(int), 1), y3.ErrLimit)
}

func TestUnknownKeepsGroups(t *testing.T) {
	var old struct {
		V int
		y3.Unknown
	}
	require.NoError(t, c.Unmarshal(golden.Hex("13 08 01 14  08 01  1d 01 02 03 04"), &old))
	data, err := c.Marshal(&old)
	require.NoError(t, err)
	require.Equal(t, golden.Hex("08 01  13 08 01 14  1d 01 02 03 04"), data)
}

func TestStreamDispatch(t *testing.T) {
	var stream bytes.Buffer
	enc := c.NewEncoder(&stream)
	require.NoError(t, enc.Encode(login{User: "a"}))
	require.NoError(t, enc.Encode(logout{}))
	require.Equal(t, golden.Hex("05 00 01 0a 01 61  02 00 02"), stream.Bytes())

	dec := c.NewDecoder(&stream)
	var raw elastic.Raw
	require.NoError(t, dec.Decode(&raw))
	number, _ := raw.MessageNumber()
	require.Equal(t, elastic.MessageNumber(1), number)
	var got login
	require.NoError(t, c.Unmarshal(raw, &got))
	require.Equal(t, "a", got.User)
	require.ErrorIs(t, dec.Decode(&got), y3.ErrMismatch)
	require.Equal(t, io.EOF, dec.Decode(&got))
}

func TestBadFrames(t *testing.T) {
	for input, cause := range map[string]error{
		"05 00 01":                         io.ErrUnexpectedEOF,
		"80":                               io.ErrUnexpectedEOF,
		"01 00":                            y3.ErrMismatch,
		"04 00 01 0a 01  61":               y3.ErrMalformed, // the frame is whole, so the input did not end
		"80 80 80 80 08":                   y3.ErrLimit,
		"80 80 80 80 80 80 80 80 80 80 00": y3.ErrMalformed,
	} {
		golden.RequireCause(t, c.NewDecoder(bytes.NewReader(golden.Hex(input))).Decode(new(login)), cause)
	}
}

func get[T any](t *testing.T, input string, want T, path ...any) {
	t.Helper()
	var got T
	require.NoError(t, c.With(y3.DisallowUnknownFields()).Get(golden.Hex(input), &got, path...))
	require.Equal(t, want, got)
}

func TestGet(t *testing.T) {
	const numbered, three = "00 03 1a 03 08 96 01", elastic.MessageNumber(3)
	get(t, numbered, int32(150), three, 3, 1)
	get(t, numbered, y3.RawMessage{0x08, 0x96, 0x01}, three, uint8(3))
	get(t, "28 01 22 00 2a 02 02 03", []int32{1, 2, 3}, 5)
	get(t, "0a 02 08 01  0a 02 08 02  0a 00", 2, 1, 1)
	get(t, "0a 02 08 01  10 00  0a 02 08 02", []int{1, 2}, 1, 1)
	get(t, "0a 02 08 01  0a 02 10 02", pair[int, int]{1, 2}, 1)

	for _, tc := range []struct {
		path  []any
		cause error
	}{
		{[]any{3, 1}, y3.ErrMalformed},
		{[]any{elastic.MessageNumber(4), 3, 1}, y3.ErrMismatch},
		{[]any{three, 3, 1, 1}, y3.ErrMismatch},
		{[]any{three, 3, 2}, y3.ErrNotFound},
		{[]any{three, 0}, y3.ErrNotFound},
		{[]any{three, "C"}, y3.ErrUnsupported},
		{[]any{three}, y3.ErrUnsupported},
		{[]any{3, three}, y3.ErrUnsupported},
	} {
		golden.RequireCause(t, c.Get(golden.Hex(numbered), new(int32), tc.path...), tc.cause)
	}
	golden.RequireCause(t, c.Get(golden.Hex("08 01 12 05"), new(int), 1), io.ErrUnexpectedEOF)
	golden.RequireCause(t, c.Get(golden.Hex("0a 02 12 05"), new(int), 1, 1), y3.ErrMalformed)
}
