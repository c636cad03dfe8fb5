// Package spell writes floats and times as text, alike for dumps and for JSON.
package spell

import (
	"math"
	"math/big"
	"strconv"

	"github.com/y3/y3/wire/tier"
)

const (
	fractionBits = 112
	bias         = 16383
	infinite     = 0x7fff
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
	f := new(big.Float).SetPrec(fractionBits + 1).SetInt(significand)
	if f.SetMantExp(f, max(exponent, 1)-bias-fractionBits); q.Hi>>63 != 0 {
		f.Neg(f)
	}
	return f.Text('g', -1)
}
