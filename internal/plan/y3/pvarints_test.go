package y3

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/varints"
)

func TestAssemblyAgreesWithPortableCode(t *testing.T) {
	if !varints.FastBMI2() {
		t.Skip("this build or processor runs only the portable code")
	}
	rng, all := rand.New(rand.NewPCG(1, 2)), plan.IntRange{Low: math.MinInt64, Span: math.MaxUint64}
	for range 500 {
		words := make([]uint64, 1+rng.IntN(20))
		for i := range words {
			words[i] = uint64(int64(rng.Uint64()) >> rng.IntN(64))
		}
		var assembly, portable output.Small
		data := portable.AppendTo(make([]byte, 8), putPvarintsPortable(portable.Cursor(0), words).Count())
		require.Equal(t, data[8:], assembly.AppendTo(nil, putPvarintsBMI2(assembly.Cursor(0).Window(), words)))

		// The assembly also takes numbers of nine bytes, so it may get further.
		got, want := make([]uint64, len(words)), make([]uint64, len(words))
		count, _ := gatherPvarintsBMI2(got, data, 8, all)
		wantCount, _ := gatherPvarintsPortable(want, data, 8, all)
		require.GreaterOrEqual(t, count, wantCount)
		require.Equal(t, words[:count], got[:count])
		require.Equal(t, words[:wantCount], want[:wantCount])
	}
}
