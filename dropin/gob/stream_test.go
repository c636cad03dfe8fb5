package gob

import (
	"bytes"
	"io"
	"reflect"
	"sync"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// someValues has more types than a history has room for without a map.
var someValues = []any{
	Base{A: 1}, "text", holder{&circle{A: 2}}, tree{B: &tree{A: 3}}, []Base{{B: 4}}, embeds{Base{A: 5}},
	map[string]Base{"a": {A: 6}}, []shape{&circle{B: 7}, square{8}}, cased{Ab: 9},
}

func assertNext(t *testing.T, dec decoder, want any) {
	t.Helper()
	got := reflect.New(reflect.TypeOf(want))
	require.NoError(t, dec.Decode(got.Interface()))
	assert.Equal(t, want, got.Elem().Interface())
}

// A fakeByteReader asks for no reading ahead, but cannot read a byte.
type fakeByteReader struct{ io.Reader }

func (fakeByteReader) ReadByte() (byte, error) { panic("ReadByte was called") }

func TestStreamOfBothFormats(t *testing.T) {
	defer WriteOriginal(false)
	var stream bytes.Buffer
	var ends []int
	enc := NewEncoder(&stream)
	for round := range 4 {
		for i, v := range someValues {
			start, old := stream.Len(), (round+i)%2 == 0
			WriteOriginal(old)
			require.NoError(t, enc.Encode(v))
			assert.Equal(t, !old, stream.Bytes()[start]&^8 == 0xf0)
			ends = append(ends, stream.Len())
		}
	}
	for name, c := range map[string]struct {
		wrap  func(io.Reader) io.Reader
		exact bool
	}{
		"byte reader":      {func(r io.Reader) io.Reader { return r }, true},
		"fake byte reader": {func(r io.Reader) io.Reader { return fakeByteReader{r} }, true},
		"one byte":         {iotest.OneByteReader, false},
		"error with data":  {iotest.DataErrReader, false},
	} {
		t.Run(name, func(t *testing.T) {
			r := bytes.NewReader(stream.Bytes())
			dec := NewDecoder(c.wrap(r))
			for i, end := range ends {
				if i%5 == 0 {
					require.NoError(t, dec.Decode(nil))
				} else {
					assertNext(t, dec, someValues[i%len(someValues)])
				}
				if c.exact {
					assert.Equal(t, stream.Len()-end, r.Len())
				}
			}
			assert.Equal(t, io.EOF, dec.Decode(new(int)))
		})
	}
}

func TestWriteOriginalWritesTheSameBytes(t *testing.T) {
	WriteOriginal(true)
	defer WriteOriginal(false)
	var want, have bytes.Buffer
	theirs, enc := original.newEncoder(&want), NewEncoder(&have)
	for _, v := range append(someValues[:len(someValues):len(someValues)], someValues...) {
		require.NoError(t, theirs.Encode(v))
		require.NoError(t, enc.Encode(v))
	}
	assert.Equal(t, want.Bytes(), have.Bytes())
}

func TestInputThatEndsEarly(t *testing.T) {
	b := mustMarshal(t, holder{"text"})
	assert.Equal(t, io.EOF, ours.unmarshal(nil, new(holder)))
	for end := 1; end < len(b); end++ {
		assert.Equal(t, io.ErrUnexpectedEOF, ours.unmarshal(b[:end], new(holder)))
		broken := io.MultiReader(bytes.NewReader(b[:end]), iotest.ErrReader(errRefused))
		assert.Equal(t, errRefused, NewDecoder(broken).Decode(new(holder)))
	}
}

func TestStreamGoesOnAfterErrors(t *testing.T) {
	var stream bytes.Buffer
	enc, dec := NewEncoder(&stream), NewDecoder(&stream)
	assert.Equal(t, io.EOF, dec.Decode(nil))
	require.ErrorContains(t, enc.Encode([]any{&circle{}, stranger{}}), "type not registered for interface")
	assert.Zero(t, stream.Len())
	for range 3 {
		require.NoError(t, enc.Encode([]any{&circle{A: 1}}))
	}
	require.ErrorContains(t, dec.Decode(new(Base)), "type mismatch")
	require.ErrorContains(t, dec.Decode(new([]int)), "decoding into local type")
	assertNext(t, dec, []any{&circle{A: 1}})
}

// A flakyWriter refuses its first Write.
type flakyWriter struct {
	bytes.Buffer
	writes int
}

func (w *flakyWriter) Write(b []byte) (int, error) {
	if w.writes++; w.writes == 1 {
		return 0, errRefused
	}
	return w.Buffer.Write(b)
}

func TestEachValueIsOneWrite(t *testing.T) {
	var w flakyWriter
	enc, v := NewEncoder(&w), struct{ A, Large []byte }{Large: make([]byte, 1<<20)}
	assert.Equal(t, errRefused, enc.Encode(v))
	require.NoError(t, enc.Encode(v))
	assert.Equal(t, 2, w.writes)
	var got struct{ Large []byte }
	require.NoError(t, NewDecoder(&w).Decode(&got))
	assert.Len(t, got.Large, 1<<20)
}

func TestStreamWithoutItsStart(t *testing.T) {
	var stream bytes.Buffer
	enc := NewEncoder(&stream)
	require.NoError(t, enc.Encode(Base{}))
	stream.Reset()
	require.NoError(t, enc.Encode(Base{A: 1}))
	assertNext(t, NewDecoder(bytes.NewReader(stream.Bytes())), Base{A: 1})
	require.ErrorIs(t, ours.unmarshal(stream.Bytes(), new(square)), errUnknownType)
}

func TestConcurrentUse(t *testing.T) {
	const workers, each = 4, 50
	r, w := io.Pipe()
	enc, dec := NewEncoder(w), NewDecoder(r)
	sums := make(chan int, workers)
	var group sync.WaitGroup
	for range workers {
		group.Go(func() {
			for i := range each {
				assert.NoError(t, enc.Encode([]shape{square{i}}))
			}
		})
		group.Go(func() {
			sum := 0
			for range each {
				var got []shape
				if assert.NoError(t, dec.Decode(&got)) {
					sum += got[0].area()
				}
			}
			sums <- sum
		})
	}
	group.Wait()
	total := 0
	for range workers {
		total += <-sums
	}
	assert.Equal(t, workers*each*(each-1)/2, total)
}

func TestRareValuesOnAStream(t *testing.T) {
	type rare struct {
		A GobEncoder
		B any
	}
	var stream bytes.Buffer
	enc, dec := NewEncoder(&stream), NewDecoder(&stream)
	for range 2 {
		require.ErrorContains(t, enc.Encode(rare{B: stranger{}}), "type not registered for interface")
		assert.Zero(t, stream.Len())
		require.NoError(t, enc.Encode(rare{B: square{1}}))
		assert.False(t, isDson(stream.Bytes()))
		require.NoError(t, enc.Encode(Base{A: 2}))
		var got struct{ B any }
		require.NoError(t, dec.Decode(&got))
		assert.Equal(t, square{1}, got.B)
		assertNext(t, dec, Base{A: 2})
	}
}

func TestWholeMessageIsNeverTheEndOfInput(t *testing.T) {
	// The promoted field A needs a translation, in which encoding/gob cannot skip the nil.
	b := mustMarshal(t, struct {
		A int
		Z []any
	}{Z: []any{nil}})
	err := ours.unmarshal(b, new(embeds))
	require.ErrorIs(t, err, y3.ErrMismatch)
	require.NotErrorIs(t, err, io.EOF)
}
