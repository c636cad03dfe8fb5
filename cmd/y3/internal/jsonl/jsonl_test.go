package jsonl_test

import (
	"encoding/json"
	"io"
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/cmd/y3/internal/jsonl"
	"github.com/y3/y3/cmd/y3/internal/textfile"
	"github.com/y3/y3/wire/dson"
	"github.com/y3/y3/wire/tier"
)

const limit = 1 << 20

// reformat reads every value of a text, and writes it again.
func reformat(text string) (string, error) {
	var lines []byte
	for r := jsonl.NewReader(strings.NewReader(text)); ; {
		v, err := r.Read()
		if err == io.EOF { //nolint:errorlint // only the bare io.EOF is a clean end
			return string(lines), nil
		}
		if err == nil {
			lines, err = jsonl.Append(lines, v, math.MaxInt)
		}
		if err != nil {
			return string(lines), err
		}
	}
}

var reformatted = map[string]string{
	" \r\n": "",
	"9007199254740993 -9223372036854775808 18446744073709551615": "9007199254740993\n-9223372036854775808\n18446744073709551615\n",
	"[0, -0, 1.0, 1E2, 0e-999, 1e21, 5e-324, 0.1]":               "[0,-0.0,1.0,100.0,0.0,1e+21,5e-324,0.1]\n",
	"{\"b\": [], \"a\": {},\r\n\"\": null}true\t\"x\"":           "{\"\":null,\"a\":{},\"b\":[]}\ntrue\n\"x\"\n",
	`"\ud83d\uDE00\/\"\\\b\f\n\r\t\u0000\u007f\u009b\u2028<é"`:   `"😀/\"\\\b\f\n\r\t\u0000\u007f\u009b\u2028<é"` + "\n",
	"\uFEFF1\n\uFEFF\"\uFEFF\uFFFD\"":                            "1\n\"\uFEFF\uFFFD\"\n",
}

func TestReadAndWrite(t *testing.T) {
	for text, want := range reformatted {
		got, err := reformat(text)
		require.NoError(t, err, text)
		require.Equal(t, want, got)
	}
	deepest := strings.Repeat("[", 10_000) + strings.Repeat("]", 10_000) + "\n"
	got, err := reformat(deepest)
	require.NoError(t, err)
	require.Equal(t, deepest, got)
}

var refused = map[string]string{
	"18446744073709551616":      `1:1: the integer "18446744073709551616" does not fit 64 bits`,
	"[-9223372036854775809]":    "1:2: the integer",
	"1e309":                     `1:1: the number "1e309" is beyond the range of a float64`,
	"1e-400":                    `1:1: the number "1e-400" is beyond the range of a float64`,
	"{\"a\":1,\n\"\\u0061\":2}": `2:1: the key "a" is in this object twice`,
	`"\ud800"`:                  `1:2: \ud800 is half of a surrogate pair`,
	`"\udc00\ud800"`:            `1:2: \udc00 is half of a surrogate pair`,
	`"\x"`:                      "1:3: expected one of",
	`"\u12g4"`:                  "1:6: expected four hex digits",
	"\"a\nb\"":                  `1:3: expected '"' to close the string, found '\n'`,
	"\"caf\xe9\"":               "1:5: the encoding is not UTF-8",
	"01":                        `1:1: expected a JSON value, found "01"`,
	"NaN":                       `1:1: expected a JSON value, found "NaN"`,
	"truefalse":                 `1:1: expected a JSON value, found "truefalse"`,
	"[1,]":                      "1:3: JSON allows no trailing comma before ']'",
	"{\"a\":1 ,\n}":             "1:8: JSON allows no trailing comma before '}'",
	"{},\n{}":                   "1:3: JSON allows no trailing comma after a value",
	"[,]":                       "1:2: expected a JSON value, found ','",
	"// a\n1":                   "1:1: JSON allows no comments",
	"1 # a":                     "1:3: JSON allows no comments",
	"[1 /* a */]":               "1:4: JSON allows no comments",
	"[1, // a\n2]":              "1:5: JSON allows no comments",
	"{/**/}":                    "1:2: JSON allows no comments",
	`{"a"/**/:1}`:               "1:5: JSON allows no comments",
	"```json\n1":                "1:1: this is a Markdown code fence",
	"[1/2]":                     "1:3: expected ',' or ']', found '/'",
	"[1 2]":                     "1:4: expected ',' or ']', found '2'",
	`{"a" 1}`:                   "1:6: expected ':'",
	"{a:1}":                     "1:2: expected a key in double quotes",
	`{"a":1`:                    "1:7: expected ',' or '}', found the end of the input",
}

func TestRefused(t *testing.T) {
	for text, want := range refused {
		_, err := reformat(text)
		require.ErrorContains(t, err, want, text)
	}
	_, err := reformat(strings.Repeat("[", 1_000_000))
	require.ErrorContains(t, err, "1:10001: arrays and objects are nested more than 10000 deep")
}

func TestSpellings(t *testing.T) {
	shared := []any{int64(1)}
	for _, c := range []struct {
		value any
		want  string
	}{
		{[]byte{0, 0xff}, `"AP8="`},
		{"a\xff", `{"$text":"Yf8="}`},
		{[]any{math.NaN(), math.Inf(1), float32(math.Inf(-1)), float32(0.1), 'a'}, `["NaN","Infinity","-Infinity",0.1,97]`},
		{[]any{tier.QuadOf(-1.5), tier.QuadOf(0), tier.QuadOf(math.Inf(1)), tier.QuadOf(math.NaN())}, `[-1.5,0.0,"Infinity","NaN"]`},
		{tier.Quad{Hi: 0x3fff << 48, Lo: 1}, "1.0000000000000000000000000000000002"},
		{tier.Type{0x0e, 0, 0x29}, `{"$type":"LIST 0 STRING"}`},
		{time.Unix(1, 5e8).In(time.FixedZone("", -3601)), `"1969-12-31T23:00:00.5-01:00:01"`},
		{dson.Timestamp{Seconds: -2, Nanos: 5e8}, `"1969-12-31T23:59:58.5Z"`},
		{dson.Timestamp{Seconds: math.MaxInt64, Nanos: 1}, `"9223372036854775807s+1nsZ"`},
		{dson.DateTime{Seconds: 86400, HasDate: true}, `"1970-01-02"`},
		{dson.DateTime{Seconds: 86401, HasDate: true}, `"1970-01-02T00:00:01"`},
		{dson.DateTime{Seconds: 60, HasTime: true, HasOffset: true, Offset: 7200}, `"00:01:00+02:00"`},
		{dson.ObjectPtr{LocalID: "a", Policy: 1}, `{"$ptr":"a","namespace":"","policy":1,"type":0}`},
		{dson.ObjectLitePtr{LocalID: 7, Namespace: "n"}, `{"$ptr":7,"namespace":"n","policy":0,"type":0}`},
		{[]any{dson.ExtInt32{Type: 1}, dson.ExtInt64{Value: 2, HasValue: true}}, `[{"$ext":1,"value":null},{"$ext":0,"value":2}]`},
		{dson.Object{{Num: 10}: nil, {Num: 9}: nil, {Num: 1, Idep: 2}: nil}, `{"9":null,"10":null,"1@2":null}`},
		{map[any]any{int64(10): nil, int64(-1): nil, int64(9): nil}, `{"-1":null,"9":null,"10":null}`},
		{map[any]any{int64(1): "a", "1": "b", uint64(1): "c"}, `{"$map":[[1,"a"],["1","b"],[1,"c"]]}`},
		{map[any]any{new(any(shared)): true}, `{"$map":[[[1],true]]}`},
		{map[string]any{"\xfe": nil, "\xff": nil}, `{"$map":[[{"$text":"/g=="},null],[{"$text":"/w=="},null]]}`},
		{[]any{shared, []any{shared}, shared[:0]}, `[[1],[[1]],[]]`},
	} {
		got, err := jsonl.Append(nil, c.value, limit)
		require.NoError(t, err)
		require.Equal(t, c.want+"\n", string(got))
		require.True(t, json.Valid(got))
	}
}

func TestStructKeysComeInOneOrder(t *testing.T) {
	points := map[any]any{}
	for i := range int64(4) {
		points[new(any([]any{"p", []any{i}}))] = nil
	}
	for range 20 {
		got, err := jsonl.Append(nil, points, limit)
		require.NoError(t, err)
		require.JSONEq(t, `{"$map":[[["p",[0]],null],[["p",[1]],null],[["p",[2]],null],[["p",[3]],null]]}`, string(got))
	}
}

func TestGraphsWithNoLine(t *testing.T) {
	list, table := []any{nil}, map[string]any{}
	list[0], table["self"] = list, []any{table}
	var doubled, chain any
	for range 100 {
		doubled = []any{doubled, doubled}
	}
	for range 10_001 {
		chain = []any{chain}
	}
	for _, c := range []struct {
		value any
		want  error
	}{
		{list, jsonl.ErrCycle}, {table, jsonl.ErrCycle}, {doubled, jsonl.ErrTooLarge}, {chain, jsonl.ErrTooDeep},
		{map[any]any{new(any(list)): nil}, jsonl.ErrCycle},
	} {
		got, err := jsonl.Append([]byte("before"), c.value, limit)
		require.ErrorIs(t, err, c.want)
		require.Equal(t, "before", string(got))
	}
}

// What is read is written as JSON that reads the same, and agrees with encoding/json.
func FuzzRead(f *testing.F) {
	for _, table := range []map[string]string{reformatted, refused} {
		for text := range table {
			f.Add(text)
		}
	}
	f.Fuzz(func(t *testing.T, text string) {
		lines, err := reformat(text)
		if err != nil {
			require.ErrorAs(t, err, new(*textfile.Error))
			return
		}
		again, err := reformat(lines)
		require.NoError(t, err)
		require.Equal(t, lines, again)
		if json.Valid([]byte(text)) {
			require.JSONEq(t, text, lines)
		}
	})
}

func TestKeysThatDifferLateComeInOneOrder(t *testing.T) {
	long := strings.Repeat("x", 100)
	for _, keys := range [][]any{
		{true, long + "a", long + "a!", long + "b"},
		{new(any([]any{long, int64(10)})), new(any([]any{long, int64(9)})), new(any([]any{long + "a", nil}))},
		{new(any([]any{long, []any{"a"}})), new(any([]any{long, []any{"b"}})), new(any([]any{long, map[string]any{}, true}))},
	} {
		table, want := map[any]any{}, []any{}
		for i, key := range keys {
			table[key], want = int64(i), append(want, []any{key, int64(i)})
		}
		wantLine, err := jsonl.Append(nil, map[string]any{"$map": want}, limit)
		require.NoError(t, err)
		for range 20 {
			got, err := jsonl.Append(nil, table, limit)
			require.NoError(t, err)
			require.Equal(t, string(wantLine), string(got))
		}
	}
}

// However a value shares its parts, writing it allocates a small multiple of the limit.
func TestMemoryFollowsTheLimit(t *testing.T) {
	long := strings.Repeat("\x01", limit/8)
	list := slices.Repeat([]any{long}, 63)
	listKeys := map[any]any{}
	var nestedPairs, nestedObjects any
	for range 2000 {
		listKeys[new(any(list))] = nil
		nestedPairs = map[any]any{true: nestedPairs, long: nil}
		nestedObjects = map[string]any{"": nestedObjects, long: nil}
	}
	for name, v := range map[string]any{
		"keys that share a list": listKeys, "pairs that share a key": nestedPairs, "objects that share a key": nestedObjects,
		"shared text": list, "shared bytes": slices.Repeat([]any{[]byte(long)}, 1000),
		"one long text": strings.Repeat(long, 7),
	} {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		_, err := jsonl.Append(nil, v, limit)
		runtime.ReadMemStats(&after)
		require.ErrorIs(t, err, jsonl.ErrTooLarge, name)
		require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(6*limit), name)
	}
}
