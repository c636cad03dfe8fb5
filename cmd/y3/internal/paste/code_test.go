package paste

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestFindCodeAgreesWithAFullSearch(t *testing.T) {
	parts := []string{
		"0x1f, ", "0x08, 0x96, ", "-56,", ",", "\n", " ", "// ", "/*", "*/", "# ", "a = ", "ab[3] = ", "{", "}", "[2]byte", "(byte)",
		"unsigned int a_len = 3;", "<Buffer", ">", "b", "yte", "vec!",
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 3000 {
		var b strings.Builder
		for range r.IntN(20) {
			b.WriteString(parts[r.IntN(len(parts))])
		}
		require.Equal(t, sourceCode.FindAllStringSubmatchIndex(b.String(), -1), findCode(b.String()), "%q", b.String())
	}
}

func TestLongListsAreNotSearched(t *testing.T) {
	for _, row := range []string{"0x08, 0x96, 0x01, ", "  0x08, 0x96, 0x01,\n"} {
		middles := slices.Collect(listMiddles("[]byte{" + strings.Repeat(row, 1000) + "}"))
		require.Len(t, middles, 1)
		require.Greater(t, middles[0].len(), 998*len(row))
	}
}
