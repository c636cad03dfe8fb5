package json_test

import (
	"bytes"
	std "encoding/json"
	"fmt"
	"io"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/json"
	"github.com/y3/y3/internal/random"
)

func marshal(t *testing.T, v any) []byte {
	t.Helper()
	b, err := json.Marshal(v)
	require.NoError(t, err)
	return b
}

func readAll(t *testing.T, r io.Reader) string {
	t.Helper()
	b, err := io.ReadAll(r)
	require.NoError(t, err)
	return string(b)
}

// requireSameSteps makes the same random calls of both decoders, also after they have failed.
func requireSameSteps(t *testing.T, m maker, want *std.Decoder, got *json.Decoder) {
	t.Helper()
	for range 30 {
		var wantValue, value any
		var wantErr, err error
		switch m.IntN(4) {
		case 0:
			wantValue, value = want.More(), got.More()
		case 1:
			wantErr, err = want.Decode(&wantValue), got.Decode(&value)
		default:
			wantValue, wantErr = want.Token()
			value, err = got.Token()
		}
		require.Equal(t, wantValue, value)
		require.Equal(t, describe(wantErr), describe(err))
		require.Equal(t, want.InputOffset(), got.InputOffset())
	}
}

func TestMixedStreams(t *testing.T) {
	for seed := range 200 {
		m := maker{random.Seeded(seed)}
		var text, mixed []byte
		for range 6 {
			value, message := encodeBoth(t, options{}, m.value(m.typ(2)).Interface())
			if message != nil {
				text = fmt.Appendf(text, "%s\n", value)
				mixed = append(mixed, pick(m, append(value, '\n'), message, append(message, " \n"...))...)
			}
		}
		var r io.Reader = bytes.NewReader(mixed)
		r = pick(m, r, iotest.OneByteReader(r), iotest.DataErrReader(r))
		want, got := std.NewDecoder(bytes.NewReader(text)), json.NewDecoder(r)
		want.UseNumber()
		got.UseNumber()
		var last int64
		for want.More() {
			require.True(t, got.More())
			requireSameValue(t, m, want, got)
			require.Greater(t, got.InputOffset(), last)
			last = got.InputOffset()
			require.True(t, bytes.HasPrefix(mixed[last:], []byte(readAll(t, got.Buffered()))), "seed %d", seed)
		}
		require.False(t, got.More())
		require.Equal(t, io.EOF, got.Decode(new(any)))
	}
}

// requireSameValue reads one value, by Decode or by its tokens.
func requireSameValue(t *testing.T, m maker, want *std.Decoder, got *json.Decoder) {
	t.Helper()
	if m.IntN(2) == 0 {
		var wantValue, value any
		require.NoError(t, want.Decode(&wantValue))
		require.NoError(t, got.Decode(&value))
		require.Equal(t, wantValue, value)
		return
	}
	token := func() json.Token {
		wantToken, err := want.Token()
		require.NoError(t, err)
		token, err := got.Token()
		require.NoError(t, err)
		require.Equal(t, wantToken, token)
		return token
	}
	if opening, ok := token().(json.Delim); ok {
		for want.More() {
			require.True(t, got.More())
			if opening == '{' {
				token()
			}
			requireSameValue(t, m, want, got)
		}
		require.False(t, got.More())
		token()
	}
}

func TestStreamsOfTextAreReadAsBefore(t *testing.T) {
	inputs := []string{
		` 1 "a😀\"😀" [1, {"a": [true, null]} ] {"b" :2}` + "\n", `[1,2`, `{"a" 1}`, `[1 2]`, `12"a"tru`, `]`, ``, "  ", `[😀]`, "1 \xff",
	}
	for seed := range 300 {
		input, m := inputs[seed%len(inputs)], maker{random.Seeded(seed)}
		want, got := std.NewDecoder(strings.NewReader(input)), json.NewDecoder(strings.NewReader(input))
		requireSameSteps(t, m, want, got)
	}
}

func TestMessageRightAfterText(t *testing.T) {
	three := marshal(t, 3)
	dec := json.NewDecoder(bytes.NewReader(fmt.Appendf(nil, "12%s45[%[1]s,%[1]s]rest", three)))
	for _, step := range []struct {
		value  any
		offset int
	}{{12.0, 2}, {3.0, 2 + len(three)}, {45.0, 4 + len(three)}, {[]any{3.0, 3.0}, 7 + 3*len(three)}} {
		var v any
		require.NoError(t, dec.Decode(&v))
		assert.Equal(t, step.value, v)
		assert.EqualValues(t, step.offset, dec.InputOffset())
	}
	assert.Equal(t, "rest", readAll(t, dec.Buffered()))
}

func TestDecoderDoesNotWaitForMore(t *testing.T) {
	for _, v := range []any{1, "a", []int{1}} {
		r := io.MultiReader(bytes.NewReader(bytes.Repeat(marshal(t, v), 2)), readerFunc(func([]byte) (int, error) {
			t.Error("the Decoder has read on")
			return 0, io.EOF
		}))
		dec := json.NewDecoder(r)
		require.NoError(t, dec.Decode(new(any)))
		_, err := dec.Token()
		require.NoError(t, err)
	}
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

func TestDecoderErrors(t *testing.T) {
	list := marshal(t, []string{"a"})

	dec := json.NewDecoder(bytes.NewReader(bytes.Repeat(list, 3)))
	requireError[*json.UnmarshalTypeError](t, dec.Decode(new(int)))
	requireError[*json.InvalidUnmarshalError](t, dec.Decode(nil))
	require.NoError(t, dec.Decode(new([]string)))

	for cut := 1; cut < len(list); cut++ {
		assert.Equal(t, io.ErrUnexpectedEOF, json.NewDecoder(bytes.NewReader(list[:cut])).Decode(new(any)))
		failing := io.MultiReader(bytes.NewReader(list[:cut]), iotest.ErrReader(errRefused))
		assert.Equal(t, errRefused, json.NewDecoder(failing).Decode(new(any)))
	}

	dec = json.NewDecoder(strings.NewReader("\xf0\x01\x00\x00\x00\x00" + string(list)))
	requireError[*json.SyntaxError](t, dec.Decode(new(any)))
	requireError[*json.SyntaxError](t, dec.Decode(new(any)))

	require.ErrorIs(t, json.NewDecoder(strings.NewReader("\xf0\xff\xff\xff\x7f")).Decode(new(any)), y3.ErrLimit)
	requireError[*json.SyntaxError](t, json.NewDecoder(strings.NewReader("😀😀")).Decode(new(any)))
}

func TestEncoder(t *testing.T) {
	v := map[string]any{"<": []int{1}, "raw": json.RawMessage(marshal(t, "x"))}
	var out bytes.Buffer
	enc := json.NewEncoder(&out)
	enc.SetIndent(">", " ")
	enc.SetEscapeHTML(false)
	require.NoError(t, enc.Encode(v))
	assert.Equal(t, "{\n> \"<\": [\n>  1\n> ],\n> \"raw\": \"x\"\n>}\n", readAll(t, &out))

	enc.SetIndent("", "")
	requireError[*json.UnsupportedTypeError](t, enc.Encode(1i))
	require.NoError(t, enc.Encode(1))
	require.NoError(t, enc.Encode(2))
	library := y3.DsonDoc.NewDecoder(&out)
	for want := 1; want <= 2; want++ {
		var got int
		require.NoError(t, library.Decode(&got))
		assert.Equal(t, want, got)
	}

	r, w := io.Pipe()
	require.NoError(t, r.CloseWithError(errRefused))
	enc = json.NewEncoder(w)
	assert.Equal(t, errRefused, enc.Encode(1))
	assert.Equal(t, errRefused, enc.Encode(1i))
}

func TestStreamTypesHaveEveryMethod(t *testing.T) {
	for want, got := range map[any]any{&std.Encoder{}: &json.Encoder{}, &std.Decoder{}: &json.Decoder{}} {
		for method, bound := range reflect.ValueOf(want).Methods() {
			assert.Equal(t, bound.Type(), reflect.ValueOf(got).MethodByName(method.Name).Type())
		}
	}
}
