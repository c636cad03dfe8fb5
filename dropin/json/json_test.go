package json_test

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	std "encoding/json"
	"fmt"
	"math"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/json"
)

// requireError checks the type of err itself, as programs do that assert it.
func requireError[E error](t *testing.T, err error, message ...any) {
	t.Helper()
	require.Equal(t, reflect.TypeFor[E](), reflect.TypeOf(err), message...)
}

func textOf(t *testing.T, b []byte) string {
	t.Helper()
	var text bytes.Buffer
	require.NoError(t, json.Compact(&text, b))
	return text.String()
}

// TestGoldenBytes pins the stored format. These bytes must be read for ever.
func TestGoldenBytes(t *testing.T) {
	const box = "e80000"
	type quoted struct {
		N int `json:"n,string"`
	}
	for _, c := range []struct {
		value    any
		keepHTML bool
		hex      string
		text     string
	}{
		{nil, false, "f004000000" + box + "38", `null`},
		{true, false, "f004000000" + box + "29", `true`},
		{int8(-2), false, "f00e000000" + box + "08feffffffffffffffff01", `-2`},
		{uint64(math.MaxUint64), false, "f00e000000" + box + "11ffffffffffffffffff01", `18446744073709551615`},
		{float32(0.1), false, "f008000000" + box + "18cdcccc3d", `0.1`},
		{1.0, false, "f006000000" + box + "26f03f", `1`},
		{time.Duration(5), false, "f005000000" + box + "1005", `5`},
		{"<\xff", false, "f007000000" + box + "30023cff", `"\u003c\ufffd"`},
		{[]byte{1, 2}, false, "f007000000" + box + "40020102", `"AQI="`},
		{[2]byte{1, 2}, false, "f009000000" + box + "408280000102", `[1,2]`},
		{json.Number("1.0"), false, "f00a000000" + box + "30838000312e30", `1.0`},
		{json.RawMessage(`[ 1 ]`), false, "f00a000000" + box + "308380005b315d", `[1]`},
		{mixed(2), false, "f008000000" + box + "30033c323e", `"\u003c2\u003e"`},
		{time.Unix(1, 2).In(time.FixedZone("", 60)), false, "f007000000" + box + "6f3d0278", `"1970-01-01T00:01:01.000000002+00:01"`},
		{quoted{7}, false, "f80500000030016e0137", `{"n":"7"}`},
		{map[int]bool{2: true, 10: false}, false, "f80700000028023130290132", `{"10":false,"2":true}`},
		{[]string{"<"}, true, "f012000000e80c00280a65736361706548544d4c30013c", `["<"]`},
		{"<", true, "f00a000000" + box + "30838000223c22", `"<"`},
	} {
		var out bytes.Buffer
		require.NoError(t, options{keepHTML: c.keepHTML}.encode(json.NewEncoder(&out), c.value))
		assert.Equal(t, c.hex, hex.EncodeToString(out.Bytes()), c.text)

		stored, err := hex.DecodeString(c.hex)
		require.NoError(t, err)
		var raw json.RawMessage
		require.NoError(t, json.Unmarshal(stored, &raw))
		assert.Equal(t, c.text, string(raw))
	}
}

func TestDsonDocReadsTheSameType(t *testing.T) {
	type record struct {
		Name  string `json:"name"`
		ID    [4]byte
		At    time.Time
		Took  time.Duration
		Raw   json.RawMessage
		Ranks map[int]float32
	}
	want := record{"a", [4]byte{1}, time.Unix(5, 6).UTC(), time.Minute, []byte(`{"a":1}`), map[int]float32{1: 0.1}}
	var got record
	require.NoError(t, y3.DsonDoc.Unmarshal(marshal(t, want), &got))
	assert.Equal(t, want, got)
}

// wrapped and spliced are marshalers from a file whose import was changed.
type wrapped struct {
	Name  string
	Inner *wrapped
}

func (w wrapped) MarshalJSON() ([]byte, error) {
	type plain wrapped
	return json.Marshal(struct {
		Kind string
		plain
	}{"w", plain(w)})
}

func (w *wrapped) UnmarshalJSON(text []byte) error {
	type plain wrapped
	return json.Unmarshal(text, (*plain)(w))
}

type spliced []any

func (s spliced) MarshalJSON() ([]byte, error) {
	key, _ := json.Marshal(s[0])
	value, err := json.Marshal(s[1])
	return fmt.Appendf(nil, `{"😀\"":0, %s: %s}`, key, value), err
}

func TestOwnOutputInMarshalers(t *testing.T) {
	var streamed bytes.Buffer
	require.NoError(t, options{keepHTML: true}.encode(json.NewEncoder(&streamed), []string{"&"}))
	chain := wrapped{"<", &wrapped{Name: "b"}}
	for want, v := range map[string]any{
		`{"Kind":"w","Name":"\u003c","Inner":{"Kind":"w","Name":"b","Inner":null}}`: chain,

		`[1,null]`:                      []json.RawMessage{marshal(t, 1), marshal(t, nil)},
		`[["\u0026"]]`:                  []json.RawMessage{append(streamed.Bytes(), '\n')},
		`{"😀\"":0,"k":[1.5]}`:           spliced{"k", []float64{1.5}},
		`{"😀\"":0,"k":{"😀\"":0,"l":2}}`: spliced{"k", spliced{"l", 2}},
	} {
		assert.Equal(t, want, textOf(t, marshal(t, v)))
		indented, err := json.MarshalIndent(v, "", " ")
		require.NoError(t, err)
		require.True(t, std.Valid(indented))
		assert.Equal(t, want, textOf(t, indented))
	}

	var back wrapped
	require.NoError(t, json.Unmarshal(marshal(t, chain), &back))
	assert.Equal(t, chain, back)

	_, err := json.Marshal([]any{chain, math.NaN()})
	requireError[*json.UnsupportedValueError](t, err)
	_, err = json.Marshal(json.RawMessage(marshal(t, "cut")[:9]))
	requireError[*json.MarshalerError](t, err)
}

func TestFunctionsOfText(t *testing.T) {
	message := marshal(t, map[string][]string{"a": {"<"}})
	var indented, escaped bytes.Buffer
	require.NoError(t, json.Indent(&indented, message, "", "\t"))
	assert.Equal(t, "{\n\t\"a\": [\n\t\t\"\\u003c\"\n\t]\n}", indented.String()) //nolint:testifylint // The spelling counts.
	json.HTMLEscape(&escaped, message)
	assert.JSONEq(t, `{"a":["<"]}`, escaped.String())

	one := string(marshal(t, 1))
	for input, valid := range map[string]bool{
		one: true, " " + one + "\n": true, "[" + one + ",2]": true, `"😀"`: true,
		one + one: false, one + "1": false, "-" + one: false, one[:len(one)-1]: false, "😀": false, "": false,
	} {
		assert.Equal(t, valid, json.Valid([]byte(input)), "%q", input)
		if err := json.Unmarshal([]byte(input), new(any)); valid {
			assert.NoError(t, err, "%q", input)
		} else {
			requireError[*json.SyntaxError](t, err, "%q", input)
		}
	}
}

func TestWriteOriginal(t *testing.T) {
	earlier := json.RawMessage(marshal(t, "<"))
	json.WriteOriginal(true)
	defer json.WriteOriginal(false)
	assert.JSONEq(t, `{"Kind":"w","Name":"a","Inner":null}`, string(marshal(t, wrapped{Name: "a"})))

	var out bytes.Buffer
	require.NoError(t, json.NewEncoder(&out).Encode([]any{earlier, 1}))
	assert.Equal(t, `["\u003c",1]`+"\n", out.String())

	var s string
	require.NoError(t, json.Unmarshal(earlier, &s))
	assert.Equal(t, "<", s)
}

func TestConcurrentUse(t *testing.T) {
	defer json.WriteOriginal(false)
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			type node struct{ Next []node }
			json.WriteOriginal(i%2 == 0)
			want := node{[]node{{}}}
			var got node
			b, err := json.Marshal(want)
			assert.NoError(t, err)
			assert.NoError(t, json.Unmarshal(b, &got))
			assert.Equal(t, want, got)
		})
	}
	group.Wait()
}

func TestCycles(t *testing.T) {
	type node struct {
		Label any
		Next  *node
	}
	ring, labelled := &node{}, &node{Label: wrapped{}}
	ring.Next, labelled.Next = ring, labelled
	object, elements, pointer := map[string]any{}, make([]any, 1), new(any)
	object["a"], elements[0], *pointer = object, elements, pointer
	for _, v := range []any{ring, labelled, object, elements, pointer} {
		_, err := json.Marshal(v)
		requireError[*json.UnsupportedValueError](t, err)
	}
}

func TestInvalidTargets(t *testing.T) {
	for _, target := range []any{nil, 1, (*int)(nil), map[string]int{}} {
		assert.Equal(t, std.Unmarshal([]byte("1"), target), json.Unmarshal(marshal(t, 1), target))
	}
}

func array(members []byte) []byte {
	return append(binary.LittleEndian.AppendUint32([]byte{0xf0}, uint32(len(members))), members...)
}

func TestLimits(t *testing.T) {
	nulls := array(bytes.Repeat([]byte{0x38}, 100_000))
	require.ErrorIs(t, json.Unmarshal(nulls, new([][1 << 16]byte)), y3.ErrLimit)

	const levels = 10_001
	var deep []byte
	for inner := levels - 1; inner >= 0; inner-- {
		deep = binary.LittleEndian.AppendUint32(append(deep, 0xf0), uint32(5*inner))
	}
	for _, target := range []any{new(any), new(list), new(json.RawMessage), new(int)} {
		require.ErrorIs(t, json.Unmarshal(deep, target), y3.ErrLimit)
	}
	assert.False(t, json.Valid(deep))
	assert.Equal(t, strings.Repeat("[", levels-1)+strings.Repeat("]", levels-1), textOf(t, deep[5:]))
}

func TestMalformedInputCallsNoUnmarshalJSON(t *testing.T) {
	calls := 0
	message := array(append(marshal(t, []int{1}), 0x00))
	for _, target := range []any{&[]counter{{&calls}}, &[2]any{&counter{&calls}}} {
		requireError[*json.SyntaxError](t, json.Unmarshal(message, target))
	}
	assert.Zero(t, calls)
}

type counter struct{ calls *int }

func (c counter) UnmarshalJSON([]byte) error {
	*c.calls++
	return nil
}

func (c counter) MarshalJSON() ([]byte, error) {
	*c.calls++
	return std.Marshal(*c.calls)
}

// TestOrderOfMarshalers pins a difference that the manual lists.
func TestOrderOfMarshalers(t *testing.T) {
	c := counter{new(int)}
	assert.Equal(t, "[2,1]", textOf(t, marshal(t, []counter{c, c})))
}
