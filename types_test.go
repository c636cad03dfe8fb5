package y3_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type (
	oldItem struct {
		SKU  string
		Rest y3.Unknown `json:"-"`
	}
	oldOrder struct {
		y3.Unknown
		ID    uint64
		Note  string
		Items []oldItem
		Gift  *oldItem
	}
)

func eachCodecWithFieldKeys(t *testing.T, test func(*testing.T, codec)) {
	eachCodec(t, func(t *testing.T, c codec) {
		if !c.isTIER() {
			test(t, c)
			return
		}
		refuses(t, c, oldItem{}, y3.ErrUnsupported)
		require.NoError(t, checkRoundTrip(c, c.tagged(y3.Unknown{}, "-")))
	})
}

func TestAnOldProgramPassesOnWhatItDoesNotKnow(t *testing.T) {
	eachCodecWithFieldKeys(t, func(t *testing.T, c codec) {
		data := marshal(t, c, map[string]*order{"a": sampleOrder(), "b": sampleOrder()})
		var old map[string]oldOrder
		require.NoError(t, c.With(y3.DisallowUnknownFields()).Unmarshal(data, &old))
		clear(data)
		old["a"].Items[1].SKU = "changed"

		want := map[string]*order{"a": sampleOrder(), "b": sampleOrder()}
		want["a"].Items[1].SKU = "changed"
		golden.RequireSame(t, want, convert[map[string]*order](t, c, old))
	})
}

func TestUnknownStartsAfresh(t *testing.T) {
	eachCodecWithFieldKeys(t, func(t *testing.T, c codec) {
		old := convert[oldItem](t, c, item{"a", 1, 2})
		earlier := old
		require.NoError(t, c.Unmarshal(marshal(t, c, item{"b", 3, 4}), &old))
		sameBytes(t, c, item{"b", 3, 4}, old)
		sameBytes(t, c, item{"a", 1, 2}, earlier)
		require.NoError(t, c.Unmarshal(marshal(t, c, struct{ SKU string }{"c"}), &old))
		require.Equal(t, oldItem{SKU: "c"}, old)
	})
}

func TestUnknownStaysWithItsCodec(t *testing.T) {
	eachCodecWithFieldKeys(t, func(t *testing.T, c codec) {
		old := convert[oldItem](t, c, item{})
		sameBytes(t, c.with(y3.MaxDepth(9)), item{}, old)
		for _, other := range codecs {
			if other.Name() != c.Name() && !other.isTIER() {
				refuses(t, other, old, y3.ErrMismatch)
			}
		}
	})
}

func TestRawMessageStandsForAStruct(t *testing.T) {
	type envelope[T any] struct {
		One  T
		List []T
		Map  map[string]T
		None T
	}
	eachCodec(t, func(t *testing.T, c codec) {
		raw := y3.RawMessage(marshal(t, c, sampleOrder()))
		left := envelope[y3.RawMessage]{raw, []y3.RawMessage{raw, nil}, map[string]y3.RawMessage{"k": raw}, nil}
		roundTrip(t, c, raw, left)
		if c.isTIER() {
			sameBytes(t, c, []byte(raw), raw)
			return
		}
		sameBytes(t, c, sampleOrder(), raw)
		sameBytes(t, c, envelope[*order]{sampleOrder(), []*order{sampleOrder(), nil}, map[string]*order{"k": sampleOrder()}, nil}, left)
		require.Equal(t, encode(t, c, sampleOrder()), encode(t, c, raw))
		var got y3.RawMessage
		require.NoError(t, c.Get(marshal(t, c, left), &got, c.step(0, "One")))
		require.Equal(t, raw, got)
	})
}

func TestBlobIsBytes(t *testing.T) {
	type file[T any] struct {
		Name    string
		Content T
		After   int
	}
	eachCodec(t, func(t *testing.T, c codec) {
		content := strings.Repeat("blob", 50_000)
		blob := func(n int) file[y3.Blob] {
			return file[y3.Blob]{"f", y3.Blob{Len: n, R: strings.NewReader(content)}, 1}
		}
		for _, n := range []int{0, 3, len(content)} {
			want := file[[]byte]{"f", []byte(content[:n]), 1}
			sameBytes(t, c, want, blob(n))
			require.Equal(t, encode(t, c, want), encode(t, c, blob(n)))
			got := convert[file[y3.Blob]](t, c, want).Content
			require.Equal(t, n, got.Len)
			read, err := io.ReadAll(got.R)
			require.NoError(t, err)
			require.Equal(t, content[:n], string(read))
		}
		if !c.isTIER() { // which writes nil as empty
			roundTrip(t, c, file[y3.Blob]{})
		}
		sameBytes(t, c, file[[]byte]{}, file[y3.Blob]{})

		require.Less(t, allocated(func() { refuses(t, c, blob(1<<30), io.ErrUnexpectedEOF) }), uint64(4<<20))
		var stream bytes.Buffer
		golden.RequireCause(t, c.NewEncoder(&stream).Encode(blob(-1)), y3.ErrLimit)
		require.Zero(t, stream.Len())
		golden.RequireCause(t, c.NewEncoder(&stream).Encode(blob(len(content)+1)), io.ErrUnexpectedEOF)
	})
}
