package y3_test

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// observed lists each packet as path=value, and returns the last error.
func observed(c *y3.Codec, r io.Reader, paths ...[]int) (packets []string, last error) {
	for p, err := range c.Observe(r, paths...) {
		if last = err; err != nil {
			continue
		}
		value, _ := io.ReadAll(p)
		packets = append(packets, fmt.Sprintf("%v=%X", p.Path, value))
	}
	return packets, last
}

// Node 1 holds 2: 05, an array 3 of two nodes, 2: 06 and a null; then comes a primitive 4.
var watched = golden.Hex("8114 020105 C30A 8003010107 8003010108 020106 4500  040109")

func TestObservePaths(t *testing.T) {
	for _, test := range []struct {
		paths [][]int
		want  []string
	}{
		{nil, []string{"[1]=020105C30A80030101078003010108020106" + "4500", "[4]=09"}},
		{[][]int{{1, 2}}, []string{"[1 2]=05", "[1 2]=06"}},
		{[][]int{{4}, {1, 3, -1, 1}}, []string{"[1 3 0 1]=07", "[1 3 1 1]=08", "[4]=09"}},
		{[][]int{{1, 3, 1, 1}, {1, 3, 1}}, []string{"[1 3 1]=010108"}},
		{[][]int{{-1, 5}}, []string{"[1 5]="}},
		{[][]int{{4, 9}, {1, 5, 0}, {2}}, nil},
	} {
		for name, wrap := range awkwardReaders {
			got, err := observed(y3.Y3, wrap(bytes.NewReader(watched)), test.paths...)
			require.NoError(t, err)
			require.Equal(t, test.want, got, "%v, %s", test.paths, name)
		}
	}
}

func TestObserveYieldsBeforeTheRestIsSent(t *testing.T) {
	for p, err := range y3.Observe(thenSilence(t, watched[:4]), []int{1, 2}) {
		require.NoError(t, err)
		require.Equal(t, 1, p.Len)
		break
	}
	var got int
	for p, err := range y3.Observe(thenSilence(t, watched[:5]), []int{1, 2}) {
		require.NoError(t, errors.Join(err, p.Decode(&got)))
		break
	}
	require.Equal(t, 5, got)
}

func TestObserveTakesNothingExtraFromAByteReader(t *testing.T) {
	r := bytes.NewReader(watched)
	for p, err := range y3.Observe(r, []int{1, 3, 0}) {
		require.NoError(t, err)
		require.Equal(t, len(watched)-9, r.Len())
		require.NoError(t, p.Decode(new(box[int])))
		break
	}
	require.Equal(t, len(watched)-12, r.Len())
}

func TestObserveFailures(t *testing.T) {
	for cut := 1; cut < len(watched); cut++ {
		var cause error
		if cut != len(watched)-3 {
			cause = io.ErrUnexpectedEOF
		}
		for _, path := range [][]int{{-1}, {1, 3, -1, 1}, {9}} {
			_, err := observed(y3.Y3, bytes.NewReader(watched[:cut]), path)
			golden.RequireCause(t, err, cause)
		}
	}
	broken := errors.New("broken")
	for _, test := range []struct {
		c     *y3.Codec
		r     io.Reader
		path  []int
		cause error
	}{
		{y3.Y3, iotest.ErrReader(broken), []int{1}, broken},
		{y3.Y3, thenSilence(t, golden.Hex("8102 0205")), []int{1, 2}, y3.ErrMalformed},
		{y3.Y3, thenSilence(t, golden.Hex("8101")), []int{1, 2}, y3.ErrMalformed},
		{y3.Y3, thenSilence(t, golden.Hex("01 8080808080")), []int{1}, y3.ErrMalformed},
		{y3.Y3, nil, []int{}, y3.ErrUnsupported},
		{y3.Y3, nil, []int{-2}, y3.ErrUnsupported},
		{y3.Y3.With(y3.MaxDepth(0)), nil, []int{1}, y3.ErrUnsupported},
		{y3.Y3.With(y3.MaxDepth(2)), bytes.NewReader(watched), []int{1, 3, 0, 1}, y3.ErrLimit},
	} {
		_, err := observed(test.c, test.r, test.path)
		golden.RequireCause(t, err, test.cause)
	}
	eachCodec(t, func(t *testing.T, c codec) {
		if _, err := observed(c.Codec, bytes.NewReader(watched)); c.key != "y3" {
			golden.RequireCause(t, err, y3.ErrUnsupported)
		}
	})
}

func TestAFailedDecodeSpoilsOnlyItsPacket(t *testing.T) {
	stream := golden.Hex("0004 61626364  00028100  0002837F  000107")
	var causes []error
	var kept *y3.Packet
	var got int8
	for p, err := range y3.Y3.With(y3.MaxSize(3)).Observe(bytes.NewReader(stream)) {
		require.NoError(t, err)
		if len(causes) == 2 {
			_, err = p.Read(make([]byte, 1))
			require.NoError(t, err)
		}
		causes, kept = append(causes, p.Decode(&got)), p
	}
	require.Len(t, causes, 4)
	for i, cause := range []error{y3.ErrLimit, y3.ErrOverflow, y3.ErrUnsupported, nil} {
		golden.RequireCause(t, causes[i], cause)
	}
	require.ErrorContains(t, causes[1], "offset 6")
	require.Equal(t, int8(7), got)
	golden.RequireCause(t, kept.Decode(&got), y3.ErrUnsupported)
}

func TestAGibibyteBlobPassesThroughLittleMemory(t *testing.T) {
	type upload struct {
		Name    string
		Content y3.Blob
		Sum     int
	}
	size := scaled(1 << 30)
	endless := readerFunc(func(b []byte) (int, error) { return len(b), nil })
	var received int64
	var sum int
	total := allocated(func() {
		r, w := io.Pipe()
		go func() { w.CloseWithError(y3.NewEncoder(w).Encode(upload{"big", y3.Blob{Len: size, R: endless}, 42})) }()
		for p, err := range y3.Observe(r, []int{1, 2}, []int{1, 3}) {
			require.NoError(t, err)
			if p.Path[1] == 2 {
				received, err = io.Copy(io.Discard, p)
			} else {
				err = p.Decode(&sum)
			}
			require.NoError(t, err)
		}
	})
	require.Equal(t, int64(size), received)
	require.Equal(t, 42, sum)
	require.Less(t, total, uint64(1<<20))
}

func TestObserveBlamesTheNodeThatWasCut(t *testing.T) {
	_, err := observed(y3.Y3, bytes.NewReader(golden.Hex("0200 8106 010101")), []int{1, 2})
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	var failure *y3.Error
	require.ErrorAs(t, err, &failure)
	require.EqualValues(t, 2, failure.Offset)
}

// closingWriter takes every byte, and fails on the Write that uses up its room.
type closingWriter struct {
	room int
	err  error
}

func (w *closingWriter) Write(b []byte) (int, error) {
	if w.room -= len(b); w.room <= 0 {
		return len(b), w.err
	}
	return len(b), nil
}

func TestABlobKeepsTheErrorsOfItsReaderAndWriter(t *testing.T) {
	for _, own := range []error{fmt.Errorf("closed: %w", io.EOF), fmt.Errorf("cut: %w", io.ErrUnexpectedEOF)} {
		eachCodec(t, func(t *testing.T, c codec) {
			v := struct{ B y3.Blob }{y3.Blob{Len: 1, R: iotest.ErrReader(own)}}
			_, err := c.Marshal(v)
			require.ErrorIs(t, err, own)
			require.ErrorIs(t, c.NewEncoder(io.Discard).Encode(v), own)
		})
		err := y3.NewEncoder(&closingWriter{room: 3, err: own}).Encode(y3.Blob{Len: 1, R: bytes.NewReader([]byte{7})})
		require.ErrorIs(t, err, own)
	}
}

func TestMaxSizeLeavesOutTheStreamRootBehindAnInterface(t *testing.T) {
	var got Unnumbered
	var target any = &got
	dec := y3.Y3.With(y3.MaxSize(3)).NewDecoder(bytes.NewReader(golden.Hex("8103 010107")))
	require.NoError(t, dec.Decode(&target))
	require.Equal(t, 7, got.A)
}
