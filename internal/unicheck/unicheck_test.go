package unicheck

import (
	"bytes"
	"slices"
	"testing"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/random"
)

// edges are the bytes on both sides of each limit in UTF-8.
var edges = []byte{0, 0x7f, 0x80, 0x8f, 0x90, 0x9f, 0xa0, 0xbf, 0xc0, 0xc1, 0xc2, 0xdf, 0xe0, 0xe1, 0xed, 0xef, 0xf0, 0xf1, 0xf4, 0xf5, 0xff}

func requireAgreement(t *testing.T, b []byte) {
	if Valid(b) != utf8.Valid(b) {
		require.Equal(t, utf8.Valid(b), Valid(b), "%x", b)
	}
}

func TestEverySequenceAcrossABlock(t *testing.T) {
	if !hasBlocks {
		t.Skip("Valid is utf8.Valid here")
	}
	n := len(edges)
	const half = blockSize / 2
	for _, start := range []int{half - 3, half - 2, half - 1, blockSize - 4, blockSize - 3, blockSize - 2, blockSize - 1, blockSize} {
		// What follows the text must count neither as a fault nor as a continuation.
		input := append(bytes.Repeat([]byte{'a'}, start+4), bytes.Repeat([]byte{0x80}, blockSize)...)
		for i := range n * n * n * n {
			copy(input[start:], []byte{edges[i%n], edges[i/n%n], edges[i/n/n%n], edges[i/n/n/n]})
			requireAgreement(t, input[:start+4])
			requireAgreement(t, input[:start+i%4])
		}
	}
}

func TestRandomText(t *testing.T) {
	r := random.Seeded(1)
	for range 5000 {
		var text []byte
		for range r.IntN(60) {
			text = utf8.AppendRune(text, r.Int32N([]rune{0x80, 0x80, 0x800, 0x10000, utf8.MaxRune}[r.IntN(5)]))
		}
		if len(text) > 0 && r.IntN(2) == 0 {
			text[r.IntN(len(text))] = byte(r.Uint32())
		}
		text = slices.Grow(text, r.IntN(2*blockSize))
		for end := range len(text) + 1 {
			requireAgreement(t, text[:end])
		}
	}
}

func TestRunesBetweenPieces(t *testing.T) {
	for _, middle := range []string{"é", "€", "😀😀", "\xf0\x9f\x98", "😀\x80", "\x80\x80\x80\x80\x80\x80", "\xff"} {
		for start := pieceSize - 8; start <= pieceSize+1; start++ {
			text := append(bytes.Repeat([]byte{'a'}, start), middle...)
			requireAgreement(t, text)
			requireAgreement(t, slices.Concat(text, make([]byte, 2*pieceSize)))
			requireAgreement(t, slices.Concat(make([]byte, pieceSize), text))
		}
	}
}
