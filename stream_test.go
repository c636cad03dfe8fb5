package y3_test

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"strconv"
	"strings"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// chunks is a reader that gives each of its parts by a Read of its own.
type chunks [][]byte

func (c *chunks) Read(b []byte) (int, error) {
	if len(*c) == 0 {
		return 0, io.EOF
	}
	n := copy(b, (*c)[0])
	if (*c)[0] = (*c)[0][n:]; len((*c)[0]) == 0 {
		*c = (*c)[1:]
	}
	return n, nil
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(b []byte) (int, error) { return f(b) }

type writerFunc func([]byte) (int, error)

func (f writerFunc) Write(b []byte) (int, error) { return f(b) }

// thenSilence gives data, and fails the test where a real peer would make the reader wait.
func thenSilence(t *testing.T, data []byte) io.Reader {
	return io.MultiReader(bytes.NewReader(data), readerFunc(func([]byte) (int, error) {
		t.Fatal("waited for a byte that is not needed yet")
		return 0, nil
	}))
}

func withEmptyReads(r io.Reader) io.Reader {
	calls := 0
	return readerFunc(func(b []byte) (int, error) {
		if calls++; calls%3 != 0 {
			return 0, nil
		}
		return r.Read(b)
	})
}

var awkwardReaders = map[string]func(io.Reader) io.Reader{
	"plain":         func(r io.Reader) io.Reader { return r },
	"one byte":      iotest.OneByteReader,
	"data with EOF": iotest.DataErrReader,
	"empty reads":   func(r io.Reader) io.Reader { return withEmptyReads(iotest.OneByteReader(r)) },
}

func streamValues() []any {
	return []any{sampleOrder(), new(struct{}), new(5), new(strings.Repeat("long", 3000)), &[]string{"a"}}
}

func requireNext(t *testing.T, dec *y3.Decoder, want any) {
	t.Helper()
	got := newLike(want)
	require.NoError(t, dec.Decode(got))
	golden.RequireSame(t, want, got)
}

func TestDecoderWithAwkwardReaders(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		stream := encode(t, c, streamValues()...)
		for name, wrap := range awkwardReaders {
			dec := c.NewDecoder(wrap(bytes.NewReader(stream)))
			for i, want := range streamValues() {
				require.True(t, dec.More(), name)
				require.Len(t, encode(t, c, streamValues()[:i]...), int(dec.InputOffset()))
				requireNext(t, dec, want)
			}
			require.False(t, dec.More(), name)
			require.Same(t, io.EOF, dec.Decode(new(int)), name)
		}
	})
}

func TestStreamCutAtEveryByte(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		first, both := encode(t, c, 5), encode(t, c, 5, sampleOrder())
		for cut := len(first) + 1; cut < len(both); cut++ {
			dec := c.NewDecoder(bytes.NewReader(both[:cut]))
			requireNext(t, dec, new(5))
			err := dec.Decode(new(order))
			golden.RequireCause(t, err, io.ErrUnexpectedEOF)
			require.Same(t, err, dec.Decode(new(order)))
			require.False(t, dec.More())
		}
	})
}

func TestDecoderGoesOnWhenItsReaderHasMore(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		var queue bytes.Buffer
		dec := c.NewDecoder(&queue)
		for _, v := range streamValues() {
			require.False(t, dec.More())
			require.Same(t, io.EOF, dec.Decode(newLike(v)))
			data := encode(t, c, v)
			queue.Write(data[:len(data)-1])
			if len(data) > 1 {
				golden.RequireCause(t, dec.Decode(newLike(v)), io.ErrUnexpectedEOF)
			}
			require.False(t, dec.More())
			queue.Write(data[len(data)-1:])
			require.True(t, dec.More())
			requireNext(t, dec, v)
		}
	})
}

func TestDecodeNilDiscardsAValue(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, c := range []codec{c, c.with(y3.JSONFallback())} {
			dec := c.NewDecoder(bytes.NewReader(encode(t, c, append(streamValues(), "kept")...)))
			for range streamValues() {
				require.NoError(t, dec.Decode(nil))
			}
			requireNext(t, dec, new("kept"))
			require.Same(t, io.EOF, dec.Decode(nil))
		}
		if c = c.with(y3.NoMetadata()); c.isTIER() { // Only a type can say where such a value ends.
			dec := c.NewDecoder(bytes.NewReader(encode(t, c, 5)))
			golden.RequireCause(t, dec.Decode(nil), y3.ErrUnsupported)
			requireNext(t, dec, new(5))
		}
	})
}

func TestReaderErrors(t *testing.T) {
	broken := errors.New("broken")
	eachCodec(t, func(t *testing.T, c codec) {
		first, both := encode(t, c, 5), encode(t, c, 5, sampleOrder())
		for _, cut := range []int{len(first), len(first) + 1, len(both) - 1} {
			dec := c.NewDecoder(iotest.DataErrReader(io.MultiReader(bytes.NewReader(both[:cut]), iotest.ErrReader(broken))))
			requireNext(t, dec, new(5))
			require.True(t, dec.More())
			golden.RequireCause(t, dec.Decode(new(order)), broken)
			golden.RequireCause(t, dec.Decode(new(order)), broken)
		}
		stuck := readerFunc(func([]byte) (int, error) { return 0, nil })
		golden.RequireCause(t, c.NewDecoder(stuck).Decode(new(int)), io.ErrNoProgress)
	})
}

func TestWriterErrors(t *testing.T) {
	broken := errors.New("broken")
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range []any{5, make([]byte, 1<<20)} {
			for cause, err := range map[error]error{broken: broken, io.ErrShortWrite: nil} {
				writes := 0
				enc := c.NewEncoder(writerFunc(func([]byte) (int, error) { writes++; return 0, err }))
				golden.RequireCause(t, enc.Encode(v), cause)
				golden.RequireCause(t, enc.Encode(v), cause)
				require.Equal(t, 1, writes)
			}
		}
	})
}

func TestAFailedValueDoesNotSpoilTheStream(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		var stream bytes.Buffer
		enc := c.NewEncoder(&stream)
		golden.RequireCause(t, enc.Encode([]any{make([]byte, 1<<20), 1i, make([]byte, 1<<20)}), y3.ErrUnsupported)
		require.Zero(t, stream.Len())
		require.NoError(t, errors.Join(enc.Encode(sampleOrder()), enc.Encode(300), enc.Encode(7)))

		dec := c.NewDecoder(&stream)
		golden.RequireCause(t, dec.Decode((*int)(nil)), y3.ErrUnsupported)
		requireNext(t, dec, sampleOrder())
		start := dec.InputOffset()
		failure, _ := errors.AsType[*y3.Error](dec.Decode(new(int8)))
		golden.RequireCause(t, failure, y3.ErrOverflow)
		require.GreaterOrEqual(t, failure.Offset, start)
		require.Less(t, failure.Offset, dec.InputOffset())
		requireNext(t, dec, new(7))
	})
}

func TestDecoderNeverWaitsBeyondItsValue(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range streamValues() {
			for _, wrap := range []string{"plain", "one byte"} {
				requireNext(t, c.NewDecoder(awkwardReaders[wrap](thenSilence(t, encode(t, c, v)))), v)
			}
		}
	})
}

func TestBuffered(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		dec := c.NewDecoder(bytes.NewReader(append(encode(t, c, 5), "rest"...)))
		requireNext(t, dec, new(5))
		rest, err := io.ReadAll(dec.Buffered())
		require.NoError(t, err)
		require.Equal(t, "rest", string(rest))
	})
}

func TestMixUpsNameTheOtherCall(t *testing.T) {
	type pair struct{ A, B string }
	eachCodec(t, func(t *testing.T, c codec) {
		v := pair{"first", "second"}
		if bytes.Equal(marshal(t, c, v), encode(t, c, v)) {
			return // the format needs no frames
		}
		require.ErrorContains(t, c.NewDecoder(bytes.NewReader(marshal(t, c, v))).Decode(new(pair)), "Unmarshal")
		// In Packable, the length of a frame can spell fields that are merely unknown.
		require.ErrorContains(t, c.With(y3.DisallowUnknownFields()).Unmarshal(encode(t, c, v), new(pair)), "Decoder")
	})
}

// A Decoder that started over on each byte would not finish this.
func TestALargeValueTricklesIn(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		want := make([]item, scaled(200_000))
		stream := encode(t, c, want)
		var got []item
		total := allocated(func() { require.NoError(t, c.NewDecoder(iotest.OneByteReader(bytes.NewReader(stream))).Decode(&got)) })
		require.Len(t, got, len(want))
		require.Less(t, total, uint64(5*len(stream)+100*len(want)))
	})
}

// repeat returns a reader of count times data.
func repeat(data []byte, count int) io.Reader {
	rest := bytes.NewReader(nil)
	return readerFunc(func(b []byte) (int, error) {
		if rest.Len() == 0 && count > 0 {
			rest.Reset(data)
			count--
		}
		return rest.Read(b)
	})
}

func TestAMillionValuesInConstantMemory(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		// The values differ in length and content, so that stale or shifted bytes would show.
		nth := func(i int) item { return item{SKU: strconv.Itoa(i * 7919), Qty: int32(i) - 500, Price: float64(i) / 8} }
		var queue bytes.Buffer
		enc, dec := c.NewEncoder(&queue), c.NewDecoder(&queue)
		const batch = 1000
		count, before := 5*batch, int64(0)
		if atScale() { // Fewer values would not show a leak.
			count, before = 1_000_000, liveHeap()
		}
		for first := 0; first < count; first += batch {
			for i := range batch {
				if err := enc.Encode(nth(first + i)); err != nil {
					require.NoError(t, err)
				}
			}
			for i := range batch {
				var got item
				if err := dec.Decode(&got); err != nil || got != nth(first+i) {
					require.Failf(t, "wrong value", "value %d is %v, with the error %v", first+i, got, err)
				}
			}
		}
		if atScale() {
			require.Less(t, liveHeap()-before, int64(256<<10))
		}
		require.NoError(t, enc.Encode(nth(0)))
		requireNext(t, dec, new(nth(0)))
		require.Same(t, io.EOF, dec.Decode(new(item)))
	})
}

func TestOneHugeValuePinsNothing(t *testing.T) {
	skipUnlessAtScale(t)
	eachCodec(t, func(t *testing.T, c codec) {
		huge := func() []string { return strings.Fields(strings.Repeat(strings.Repeat("x", 200)+" ", 50_000)) }
		stream, small := encode(t, c, huge()), encode(t, c, 5)
		before := liveHeap()
		enc, dec := c.NewEncoder(io.Discard), c.NewDecoder(io.MultiReader(repeat(stream, 1), repeat(small, 100)))
		require.NoError(t, errors.Join(enc.Encode(huge()), dec.Decode(new([]string))))
		// Pools that stay in use survive collections, so they must let go by themselves.
		for i := range 40 {
			if i%10 == 0 {
				runtime.GC()
			}
			require.NoError(t, errors.Join(enc.Encode(5), dec.Decode(new(int))))
		}
		runtime.GC()
		require.Less(t, heapInUse()-before, int64(2<<20))
		runtime.KeepAlive([]any{stream, enc, dec})
	})
}
