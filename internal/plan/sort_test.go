package plan

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/random"
)

func TestSortStrings(t *testing.T) {
	r := random.Seeded(1)
	for range 500 {
		keys := make([]string, 2+r.IntN(1<<r.IntN(11)))
		prefix := strings.Repeat("p", r.IntN(12))
		for i := range keys {
			keys[i] = prefix
			for range r.IntN(30) {
				keys[i] += []string{"\x00", "\x00", "\x00", "a", "\xff"}[r.IntN(5)]
			}
		}
		order := make([]uint64, len(keys))
		for i := range order {
			order[i] = uint64(i)
		}
		sortStrings(order, make([]uint64, len(keys)), keys, 0)
		var got []string
		for _, i := range order {
			got = append(got, keys[i])
		}
		require.Equal(t, slices.Sorted(slices.Values(keys)), got)
	}
}
