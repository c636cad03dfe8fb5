package varints

import (
	"bytes"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
)

func sample(n int) (words []uint64, encoded []byte) {
	r := rand.New(rand.NewPCG(uint64(n), 0))
	words, encoded = make([]uint64, n), []byte{}
	for i := range words {
		words[i] = r.Uint64() >> r.IntN(65)
		encoded = binary.AppendUvarint(encoded, words[i])
	}
	return words, encoded
}

func TestWriteMatchesEncodingBinary(t *testing.T) {
	for n := range 200 {
		words, want := sample(n)
		for _, write := range []func([]byte, []uint64) int{Write, writePortable} {
			b := bytes.Repeat([]byte{0xaa}, n*wire.MaxVarintLen+1)
			require.Equal(t, want, b[:write(b[:len(b)-1], words)])
			require.Equal(t, byte(0xaa), b[len(b)-1])
		}
	}
}

func TestWriteChecksItsRoom(t *testing.T) {
	require.Panics(t, func() { Write(make([]byte, wire.MaxVarintLen-1, 100), []uint64{0}) })
}

func addSeeds(f *testing.F) {
	_, good := sample(100)
	for _, odd := range []string{"", "\x80\x00", "\x80\x80\x80\x80\x80\x80\x80\x80\x80\x02", "\x80\x80\x80\x80\x80\x80\x80\x80\x80\x80\x00"} {
		for _, before := range []int{0, 53, 54, 63, 64} {
			f.Add(bytes.Join([][]byte{make([]byte, before), []byte(odd), good}, nil), uint8(before))
		}
	}
	f.Add(append(bytes.Repeat([]byte{0x80}, 100), 0), uint8(0))
}

// FuzzRead holds Read against one varint at a time.
func FuzzRead(f *testing.F) {
	addSeeds(f)
	f.Fuzz(func(t *testing.T, b []byte, unread uint8) {
		ends := 0
		for _, c := range b {
			ends += int(^c >> 7)
		}
		require.Equal(t, ends, Count(b))

		n := max(0, ends-int(unread))
		want, wantSize, wantErr := make([]uint64, n+1), 0, error(nil)
		for i := 0; i < n && wantErr == nil; i++ {
			var size int
			want[i], size, wantErr = wire.ConsumeVarint(b[wantSize:])
			wantSize += size
		}
		got := make([]uint64, n+1) // the last must stay as it is
		size, err := Read(got[:n], b)
		if require.Equal(t, wantErr, err); err == nil {
			require.Equal(t, wantSize, size)
			require.Equal(t, want, got)
		}

		count, _ := readBlocksPortable(got[:n], b)
		require.Equal(t, want[:count], got[:count])
	})
}

func needAssembly(tb testing.TB) {
	if !FastBMI2() {
		tb.Skip("this build or machine does not run the assembly")
	}
}

// FuzzTwins holds the assembly against the portable loops.
func FuzzTwins(f *testing.F) {
	needAssembly(f)
	addSeeds(f)
	_, tagged := taggedSample(40)
	f.Add(tagged, uint8(100))
	f.Fuzz(func(t *testing.T, b []byte, room uint8) {
		got, want := make([]uint64, room), make([]uint64, room)
		count, size := readBlocks(got, b)
		wantCount, wantSize := readBlocksPortable(want, b)
		require.Equal(t, []any{want[:wantCount], wantSize}, []any{got[:count], size})

		count, size = ReadTagged(got, b, sampleTag)
		wantCount, wantSize = readTaggedPortable(want, b, sampleTag)
		require.Equal(t, []any{want[:wantCount], wantSize}, []any{got[:count], size})
	})
}

func TestALongListIsReadWhole(t *testing.T) {
	want, b := sample(3*maxPerCall + 5)
	got := make([]uint64, len(want))
	size, err := Read(got, b)
	require.NoError(t, err)
	require.Equal(t, len(b), size)
	require.True(t, slices.Equal(want, got))
}

func TestOneCallOfAssemblyDoesBoundedWork(t *testing.T) {
	needAssembly(t)
	words, b := sample(3 * maxPerCall)
	count, _ := readBlocks(words, b)
	require.InDelta(t, maxPerCall, count, blockSize)
	words, b = taggedSample(3 * maxPerCall)
	count, _ = ReadTagged(words, b, sampleTag)
	require.InDelta(t, maxPerCall, count, blockSize)
}
