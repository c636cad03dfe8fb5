package tier

import (
	"math"
	"math/bits"
)

// A Quad holds the bits of an IEEE 754 binary128 number. Lo is written first.
type Quad struct{ Hi, Lo uint64 }

// A floatFormat is an IEEE 754 binary format of at most 64 bits.
type floatFormat struct{ exponentBits, fractionBits int }

var (
	binary16 = floatFormat{5, 10}
	binary32 = floatFormat{8, 23}
	binary64 = floatFormat{11, 52}
)

const (
	quadBias         = 16383
	quadInfinite     = 0x7fff
	quadHighFraction = 48 // bits of the fraction that are in Hi
)

// QuadOf returns v, exactly.
func QuadOf(v float64) Quad { return binary64.widen(math.Float64bits(v)) }

// QuadOfHalf returns the binary16 number with these bits, exactly.
func QuadOfHalf(half uint16) Quad { return binary16.widen(uint64(half)) }

// Float64 rounds q to nearest-even, and reports false if a finite q became infinite.
func (q Quad) Float64() (v float64, ok bool) {
	rounded, ok := binary64.round(q)
	return math.Float64frombits(rounded), ok
}

// Float32 is like [Quad.Float64].
func (q Quad) Float32() (v float32, ok bool) {
	rounded, ok := binary32.round(q)
	return math.Float32frombits(uint32(rounded)), ok
}

// Half is like [Quad.Float64], and returns the bits of a binary16 number.
func (q Quad) Half() (half uint16, ok bool) {
	rounded, ok := binary16.round(q)
	return uint16(rounded), ok
}

// Integer returns q as a sign and a magnitude, if it is whole and that fits.
func (q Quad) Integer() (magnitude uint64, negative, ok bool) {
	if q.Hi<<1|q.Lo == 0 {
		return 0, false, true
	}
	exponent, leading, rest := q.split()
	if exponent -= quadBias; exponent < 0 || exponent > 63 || rest != 0 || leading<<(exponent+1) != 0 {
		return 0, false, false
	}
	return leading >> (63 - exponent), q.Hi>>63 != 0, true
}

// split returns the biased exponent, the first 64 bits of the significand of a
// normal number, and the rest of it.
func (q Quad) split() (exponent int, leading, rest uint64) {
	return int(q.Hi >> quadHighFraction & quadInfinite), 1<<63 | q.Hi<<15 | q.Lo>>49, q.Lo << 15
}

func (f floatFormat) infinite() int { return 1<<f.exponentBits - 1 }

func (f floatFormat) widen(v uint64) Quad {
	sign := v >> (f.exponentBits + f.fractionBits) << 63
	exponent, fraction := int(v>>f.fractionBits)&f.infinite(), v<<(64-f.fractionBits)
	switch rebias := quadBias - f.infinite()/2; {
	case exponent == f.infinite():
		exponent = quadInfinite
	case exponent != 0:
		exponent += rebias
	case fraction != 0:
		zeros := bits.LeadingZeros64(fraction)
		exponent, fraction = rebias-zeros, fraction<<(zeros+1)
	}
	return Quad{sign | uint64(exponent)<<quadHighFraction | fraction>>(64-quadHighFraction), fraction << quadHighFraction}
}

func (f floatFormat) round(q Quad) (v uint64, ok bool) {
	sign, infinity := q.Hi>>63<<(f.exponentBits+f.fractionBits), uint64(f.infinite())<<f.fractionBits
	exponent, leading, rest := q.split()
	if exponent == quadInfinite {
		payload := leading << 1 >> (64 - f.fractionBits)
		if payload == 0 && leading<<1|rest != 0 {
			payload = 1 << (f.fractionBits - 1) // so that a NaN stays one
		}
		return sign | infinity | payload, true
	}
	if rest != 0 {
		leading |= 1 // enough to break a tie
	}
	dropped := 63 - f.fractionBits
	if exponent += f.infinite()/2 - quadBias; exponent < 1 {
		dropped, exponent = dropped+1-exponent, 1
	}
	if dropped > 64 {
		return sign, true
	}
	// The leading bit of the significand, like a carry out of it, adds one to the exponent.
	v = uint64(min(exponent, f.infinite())-1)<<f.fractionBits + leading>>dropped
	if remainder := leading << (64 - dropped); remainder > 1<<63 || remainder == 1<<63 && v&1 == 1 {
		v++
	}
	return sign | min(v, infinity), v < infinity
}
