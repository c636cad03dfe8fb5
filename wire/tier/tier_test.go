package tier

import (
	"encoding/hex"
	"io"
	"math"
	"math/big"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
)

func fromHex(s string) []byte {
	b, _ := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	return b
}

func parse(t Type, maxDepth int) (*Description, error) { return (&Reader{MaxDepth: maxDepth}).Parse(t) }

func TestTypeString(t *testing.T) {
	require.Equal(t, "OBJECT TUPLE 2 VARINT UNION 0 2 NULL TYPEREF 8", Type(fromHex("12 0c02 02 0d000201 0708")).String())
	require.Equal(t, `EXTENSION 300 SEMANTIC "id" ALIGN4 UINT 5`, Type(fromHex("ac02 14026964 19 0905")).String())
	require.Equal(t, "LIST 0 (malformed)", Type(fromHex("0e00 2b")).String())
}

func TestOneSpelling(t *testing.T) {
	for from, want := range map[string]string{
		"0c02 0905 0905":          "0c02 0905 0702",
		"0e00 0e00 0704":          "0e00 0702",
		"0c02 0e000702 0e00 0706": "0c02 0e000702 0704",
		"1104 1c":                 "19 1c",
		"1403 736574 0e00 02":     "0f00 02",
	} {
		d, err := parse(fromHex(from), 10)
		require.NoError(t, err)
		require.Equal(t, Type(fromHex(want)), d.Type())
	}
}

func TestBitsRoundTrip(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	var w Writer
	var b []byte
	var values, widths []uint64
	total := uint64(0)
	for range 2000 {
		width := random.Uint64N(65)
		values, widths, total = append(values, random.Uint64()>>(64-width)), append(widths, width), total+width
		b = w.Bits(b, values[len(values)-1], uint(width))
	}
	require.Len(t, b, int(total+7)/8)
	var r Reader
	r.Reset(b, 0)
	for i, want := range values {
		h, err := r.Read(&Description{Tag: Uint, N: widths[i]})
		require.NoError(t, err)
		require.Equal(t, want, h.Value)
	}
	require.NoError(t, r.End())
	_, err := r.Read(leaves[Uint8])
	require.ErrorIs(t, err, io.ErrUnexpectedEOF)
}

func TestEveryHalfRoundTrips(t *testing.T) {
	for bits := range 1 << 16 {
		if half, ok := QuadOfHalf(uint16(bits)).Half(); !ok || half != uint16(bits) {
			require.Failf(t, "a half changed", "%#04x became %#04x", bits, half)
		}
	}
}

func TestQuadsRoundAsBigFloatDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 0))
	for range 20000 {
		// Few significant bits make ties and whole numbers likely.
		exponent := random.IntN(2300) - 1150
		if random.IntN(2) == 0 {
			exponent /= 7
		}
		fraction := Quad{random.Uint64() >> 16 &^ (1<<random.IntN(49) - 1), random.Uint64() << random.IntN(128)}
		q := Quad{uint64(exponent+quadBias)<<48 | fraction.Hi, fraction.Lo}
		significand := new(big.Int).Lsh(new(big.Int).SetUint64(1<<48|fraction.Hi), 64)
		exact := new(big.Float).SetInt(significand.Or(significand, new(big.Int).SetUint64(q.Lo)))
		exact.SetMantExp(exact, exponent-112)

		wantDouble, _ := exact.Float64()
		double, ok := q.Float64()
		require.Equal(t, []any{wantDouble, !math.IsInf(wantDouble, 0)}, []any{double, ok}, q)
		wantSingle, _ := exact.Float32()
		single, _ := q.Float32()
		require.Equal(t, math.Float32bits(wantSingle), math.Float32bits(single), q)
		_, _, whole := q.Integer()
		require.Equal(t, exact.IsInt() && exponent < 64, whole, q)
		again, _ := QuadOf(double).Float64()
		require.Equal(t, math.Float64bits(double), math.Float64bits(again))
	}
}

func TestTheCacheIsBounded(t *testing.T) {
	r := Reader{MaxDepth: 100}
	for n := range 3000 {
		// A TUPLE of n VOIDs, and an ARRAY of as many.
		for _, typ := range []Type{
			append(wire.AppendVarint(Type{byte(Tuple)}, uint64(n)), make([]byte, n)...),
			append(wire.AppendVarint(Type{byte(Array)}, uint64(n)), 0),
		} {
			_, err := r.Parse(typ)
			require.NoError(t, err)
			require.LessOrEqual(t, len(r.cache.entries), maxCachedEntries)
			require.LessOrEqual(t, r.cache.bytes, maxCachedBytes)
		}
	}
}

func TestTheCacheKeepsToALowerDepth(t *testing.T) {
	deep := Type(fromHex(strings.Repeat("0e00", 100) + "00"))
	r := Reader{MaxDepth: 100}
	_, err := r.Parse(deep)
	require.NoError(t, err)
	r.MaxDepth = 99
	r.Reset(nil, 0)
	_, err = r.Parse(deep)
	require.ErrorIs(t, err, wire.ErrLimit)
}

// FuzzDescription checks that spelling a description keeps its meaning, and is stable.
func FuzzDescription(f *testing.F) {
	for _, seed := range []string{
		"12 0c02 02 0d000201 0708", "0c02 0e00 0c01 0706 0704", "1403 6d6170 0e00 0c020202", "ac02 13 1103 0b02 0a09", "1404 71756164 1100 098001",
	} {
		f.Add(fromHex(seed))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		require.NotPanics(t, func() { _ = Type(b).String() })
		d, err := parse(b, 50)
		if err != nil {
			return
		}
		again, err := parse(d.Type(), 1<<16)
		require.NoError(t, err)
		require.Equal(t, d.Type(), again.Type())
		require.Equal(t, d.MinBits(), again.MinBits())
	})
}

// FuzzSkip checks that a value ends at the same byte whether it is all there or
// trickles in, and that no byte beyond it is asked for.
func FuzzSkip(f *testing.F) {
	f.Add(fromHex("0a 12 0c02 02 0d000201 0708  00 01 01 00 02 00"), false)
	f.Add(fromHex("19 0c0c 20 1b 0903 0f0002 10000202 0d00011c 121c 131c 06 08 27 2a 01 01 05 0109 010203 0004 0005 0106 0e001c 1c07"+
		strings.Repeat("00", 16)+"016100"), false)
	f.Add(fromHex("0c 06 03 0904 1c 0703  21 ab"), true)
	f.Add(fromHex("0e020008 04260000 00000000 f83f2902 6100010e 02000801 1b01"), true)
	f.Fuzz(func(t *testing.T, b []byte, lua bool) {
		skip := func(r *Reader, in []byte) error {
			if r.MaxDepth, r.MinWork = 50, 1<<17+64*uint64(len(b)); lua {
				r.Dialect = Lua
			}
			r.Reset(in, 0)
			d, err := r.Header()
			if err != nil {
				return err
			}
			return r.Skip(d, 50)
		}
		var whole Reader
		if skip(&whole, b) != nil {
			return
		}
		trickling := Reader{More: func(n uint64) ([]byte, error) {
			require.LessOrEqual(t, n, uint64(whole.Pos))
			return b[:n], nil
		}}
		require.NoError(t, skip(&trickling, nil))
		require.Equal(t, whole.Pos, trickling.Pos)
	})
}
