package varints

import (
	"encoding/binary"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
)

const sampleTag = 0x10

func taggedSample(n int) (words []uint64, encoded []byte) {
	words, _ = sample(n)
	encoded = []byte{}
	for _, v := range words {
		encoded = binary.AppendUvarint(append(encoded, sampleTag), v)
	}
	return words, encoded
}

func TestTaggedRoundTrip(t *testing.T) {
	for n := range 200 {
		words, want := taggedSample(n)
		for _, write := range []func([]byte, byte, []uint64) int{WriteTagged, writeTaggedPortable} {
			b := make([]byte, n*MaxTaggedLen)
			require.Equal(t, want, b[:write(b, sampleTag, words)])
		}
		got := make([]uint64, n)
		count, size := ReadTagged(got, want, sampleTag)
		require.Equal(t, words[:count], got[:count])
		require.Less(t, len(want)-size, blockReach)
	}
}

// FuzzReadTagged holds ReadTagged against one varint at a time.
func FuzzReadTagged(f *testing.F) {
	_, good := taggedSample(40)
	for _, odd := range []string{"", "\x11\x00", "\x90\x00\x00", "\x10\x80\x80\x80\x80\x80\x80\x80\x80\x80\x02"} {
		f.Add(append(append(good[:len(good):len(good)], odd...), good...), uint8(100))
	}
	f.Fuzz(func(t *testing.T, b []byte, room uint8) {
		got := make([]uint64, room)
		count, size := ReadTagged(got, b, sampleTag)
		at := 0
		for _, v := range got[:count] {
			want, n, err := wire.ConsumeVarint(b[at+1:])
			require.Equal(t, []any{byte(sampleTag), want, nil}, []any{b[at], v, err})
			at += 1 + n
		}
		require.Equal(t, at, size)
	})
}
