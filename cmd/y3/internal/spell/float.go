// Package spell writes floats and times as text, alike for dumps and for JSON.
package spell

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/y3/y3/wire/tier"
)

const (
	fractionBits = 112
	bias         = 16383
	infinite     = 0x7fff
	// farPower is the power of two beyond which package big is slow to print a number. It
	// takes quadratic time, so that a few bytes of input would cost many milliseconds.
	farPower = 1200
)

// Float returns the shortest decimal for a float of so many bits, with an exponent
// only where JavaScript would use one.
func Float(f float64, bits int) string {
	if size := math.Abs(f); size != 0 && (size < 1e-6 || size >= 1e21) {
		return strconv.FormatFloat(f, 'e', -1, bits)
	}
	return strconv.FormatFloat(f, 'f', -1, bits)
}

// Quad returns the shortest decimal that tells q from every other binary128
// number, or else NaN, +Inf or -Inf, as strconv does.
func Quad(q tier.Quad) string {
	const highBits = fractionBits - 64
	exponent, high := int(q.Hi>>highBits&infinite), q.Hi&(1<<highBits-1)
	if exponent == infinite {
		if f, _ := q.Float64(); !math.IsNaN(f) {
			return big.NewFloat(f).String()
		}
		return "NaN"
	}
	if exponent != 0 {
		high |= 1 << highBits
	}
	significand := new(big.Int).SetUint64(high)
	significand.Lsh(significand, 64).Or(significand, new(big.Int).SetUint64(q.Lo))
	if power := max(exponent, 1) - bias - fractionBits; significand.Sign() != 0 && (power < -farPower || power > farPower) {
		if q.Hi>>63 != 0 {
			return "-" + farQuad(significand, power)
		}
		return farQuad(significand, power)
	}
	f := new(big.Float).SetPrec(fractionBits + 1).SetInt(significand)
	if f.SetMantExp(f, max(exponent, 1)-bias-fractionBits); q.Hi>>63 != 0 {
		f.Neg(f)
	}
	return f.Text('g', -1)
}

// farQuad returns the shortest decimal that rounds to significand * 2^power, and of
// several the nearest. It computes only the first few dozen digits.
func farQuad(significand *big.Int, power int) string {
	// The unit is 10^scale, of which the gap between two neighbours has a few thousand.
	scale := int(math.Floor(float64(power)*math.Log10(2))) - 3
	tens := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(scale, -scale))), nil)
	// inUnits returns the number plus so many quarters of that gap, rounded down.
	inUnits := func(quarters int64) *big.Int {
		n := new(big.Int).Lsh(significand, 2)
		if n.Add(n, big.NewInt(quarters)); power > 0 {
			return n.Quo(n.Lsh(n, uint(power-2)), tens)
		}
		return n.Rsh(n.Mul(n, tens), uint(2-power))
	}
	// This far from 1, neither bound is a whole number of units, so there are no ties.
	low, exact, high := inUnits(-2), inUnits(0), inUnits(2)
	if significand.TrailingZeroBits() == fractionBits && power > 1-bias-fractionBits {
		low = inUnits(-1) // Below a power of two, the numbers lie twice as close.
	}
	best := exact
	for step := big.NewInt(10); ; step.Mul(step, big.NewInt(10)) {
		rest := new(big.Int).Rem(exact, step)
		down := new(big.Int).Sub(exact, rest)
		up := new(big.Int).Add(down, step)
		downFits, upFits := down.Cmp(low) > 0, up.Cmp(high) <= 0
		switch {
		case upFits && (!downFits || rest.Lsh(rest, 1).Cmp(step) >= 0):
			best = up
		case downFits:
			best = down
		default:
			digits := best.String()
			fraction := strings.TrimRight("."+digits[1:], "0")
			return fmt.Sprintf("%c%se%+d", digits[0], strings.TrimSuffix(fraction, "."), scale+len(digits)-1)
		}
	}
}
