package spell_test

import (
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire/tier"
)

func TestQuadsAtTheEndsOfTheRange(t *testing.T) {
	for want, q := range map[string]tier.Quad{
		"6e-4966": {Lo: 1},
		"-3.3621031431120935062626778173217526e-4932": {Hi: 0x8001 << 48},
		"1.189731495357231765085759326628007e+4932":   {Hi: 0x7fff<<48 - 1, Lo: 1<<64 - 1},
	} {
		require.Equal(t, want, spell.Quad(q))
	}
}

func TestFarQuadsAgreeWithPackageBig(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		power := (1000 + random.IntN(1000)) * (1 - 2*random.IntN(2))
		high, low := random.Uint64()>>16, random.Uint64()
		significand := new(big.Int).SetUint64(1<<48 | high)
		significand.Lsh(significand, 64).Or(significand, new(big.Int).SetUint64(low))
		want := new(big.Float).SetPrec(113).SetInt(significand)
		want.SetMantExp(want, power-112)
		require.Equal(t, want.Text('g', -1), spell.Quad(tier.Quad{Hi: uint64(power+16383)<<48 | high, Lo: low}))
	}
}
