package packable_test

import (
	"encoding/hex"
	"io"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/packable"
)

// written returns what put writes at the end of a window that held garbage.
func written(put func(*wire.Window) int) []byte {
	var w wire.Window
	for i := range w {
		w[i] = 0xa5
	}
	n := put(&w)
	return w[len(w)-n:]
}

func unhex(t testing.TB, s string) []byte {
	b, err := hex.DecodeString(s)
	require.NoError(t, err)
	return b
}

func TestNumberFields(t *testing.T) {
	for _, test := range []struct {
		index uint8
		v     uint64
		typ   string
		want  string
	}{
		{0, 0, "zero", "00"},
		{15, 255, "num8", "1fff"},
		{16, 0, "zero", "8010"},
		{255, 256, "num16", "a0ff0001"},
		{1, 1 << 16, "num32", "3100000100"},
		{1, math.MaxUint32, "num32", "31ffffffff"},
		{200, 1 << 32, "num64", "c0c80000000001000000"},
	} {
		b := written(func(w *wire.Window) int { return packable.PutNumber(w, packable.NewKey(test.index), test.v) })
		require.Equal(t, test.want, hex.EncodeToString(b))
		index, typ, start, end, err := packable.Field(b, 0)
		require.NoError(t, err)
		require.Equal(t, []any{int(test.index), test.typ, test.v, len(b)}, []any{index, typ.String(), packable.Number(b[start:end]), end})
		for cut := range b {
			_, _, _, _, err := packable.Field(b[:cut], 0)
			require.ErrorIs(t, err, io.ErrUnexpectedEOF)
		}
	}
}

func TestLengths(t *testing.T) {
	for length, want := range map[int]struct{ header, object string }{
		0:                  {"03", "0000"},
		255:                {"53ff", "ff00"},
		256:                {"630001", "0001"},
		0x7fff:             {"63ff7f", "ff7f"},
		0x8000:             {"630080", "00800080"},
		0x12345:            {"7345230100", "01804523"},
		packable.MaxLength: {"73fffffe7f", "feffffff"},
	} {
		require.Equal(t, unhex(t, want.header), written(func(w *wire.Window) int { return packable.PutHeader(w, packable.NewKey(3), length) }))
		b := written(func(w *wire.Window) int { return packable.PutObjectLength(w, length) })
		require.Equal(t, unhex(t, want.object), b)
		start, got, null, err := packable.ObjectLength(b, 0)
		require.NoError(t, err)
		require.Equal(t, []any{len(b), length, false}, []any{start, got, null})
	}
}

func TestNulls(t *testing.T) {
	_, end, null, err := packable.String([]byte(packable.NullString), 0)
	require.Equal(t, []any{5, true, nil}, []any{end, null, err})
	_, end, null, err = packable.Object([]byte(packable.NullObject), 0)
	require.Equal(t, []any{2, true, nil}, []any{end, null, err})
}

func TestVarints(t *testing.T) {
	for _, v := range []uint32{0, 127, 128, 1 << 21, 1 << 28, math.MaxUint32} {
		b := written(func(w *wire.Window) int { return packable.PutVarint(w, v) })
		got, end, err := packable.Varint(b, 0)
		require.Equal(t, []any{v, len(b), nil}, []any{got, end, err})
	}
	for input, cause := range map[string]error{
		"": io.ErrUnexpectedEOF, "80808080": io.ErrUnexpectedEOF, "8080808010": wire.ErrMalformed, "808080808000": wire.ErrMalformed,
	} {
		_, _, err := packable.Varint(unhex(t, input), 0)
		require.ErrorIs(t, err, cause, input)
	}
}

func requireRoundTrip(t *testing.T, values []uint8, size int, lay func([]byte) packable.Packed, read func([]byte) (packable.Packed, error)) {
	payload := make([]byte, size)
	for i := range payload {
		payload[i] = 0xff
	}
	packed := lay(payload)
	for i, v := range values {
		packed.Set(i, v)
	}
	packed, err := read(payload)
	require.NoError(t, err)
	got := make([]uint8, packed.Len())
	for i := range got {
		got[i] = packed.At(i)
	}
	require.Equal(t, values, got)
}

func TestPackedLists(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for count := range 40 {
		for _, largest := range []uint8{0, 1, 2, 3, 4, 15, 16, 255} {
			values := make([]uint8, count)
			for i := range values {
				values[i] = uint8(r.IntN(int(largest) + 1))
			}
			enums := func(b []byte) packable.Packed { return packable.MakeEnums(b, count, largest) }
			requireRoundTrip(t, values, packable.SizeEnums(count, largest), enums, packable.Enums)
			if largest <= 1 {
				bools := func(b []byte) packable.Packed { return packable.MakeBools(b, count) }
				requireRoundTrip(t, values, packable.SizeBools(count), bools, packable.Bools)
			}
		}
	}
}

func TestCompactValuesTakeTheLowestCode(t *testing.T) {
	for kind, width := range map[packable.Compact]int{packable.Compact32: 32, packable.Compact64: 64, packable.CompactFloat64: 64} {
		for bit := range width {
			v := uint64(1) << bit
			through := func(code uint8) uint64 {
				return kind.Value(written(func(w *wire.Window) int { return kind.Put(w, v, code) }))
			}
			require.Equal(t, v, through(kind.Code(v)))
			require.NotEqual(t, v, through(kind.Code(v)-1))
		}
		require.Zero(t, kind.Code(0))
	}
}

// FuzzSkip checks that every reader moves forward and stays inside its input, and
// that the short forms agree with the full ones.
func FuzzSkip(f *testing.F) {
	for _, seed := range []string{"5003546f6d1114", "70fbffffff", "9101028010", "05e403ff000100000100ffffffff", "00800100ff", "0ae401"} {
		f.Add(unhex(f, seed))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		for at := 0; at < len(b); {
			_, _, start, end, err := packable.Field(b, at)
			if err != nil {
				require.ErrorIs(t, err, io.ErrUnexpectedEOF)
				break
			}
			require.True(t, at < start && start <= end && end <= len(b))
			at = end
		}
		checkElement(t, b, packable.String, packable.ShortString)
		checkElement(t, b, packable.Object, packable.ShortObject)
		for _, read := range []func([]byte) (packable.Packed, error){packable.Bools, packable.Enums} {
			if packed, err := read(b); err != nil {
				require.ErrorIs(t, err, wire.ErrMalformed)
			} else if packed.Len() > 0 {
				require.NotPanics(t, func() { packed.At(packed.Len() - 1) })
			}
		}
		for _, kind := range []packable.Compact{packable.Compact32, packable.Compact64, packable.CompactFloat64} {
			codes, values, _ := kind.Read(b)
			for i := range codes.Len() {
				values = values[kind.Width(codes.At(i)):]
			}
			require.Empty(t, values)
		}
	})
}

func checkElement(t *testing.T, b []byte, full func([]byte, int) (int, int, bool, error), short func([]byte, int) (int, int, bool)) {
	start, end, null, err := full(b, 0)
	if err == nil {
		require.True(t, 0 < start && start <= end && end <= len(b))
	}
	if shortStart, shortEnd, ok := short(b, 0); ok {
		require.Equal(t, []any{start, end, null, err}, []any{shortStart, shortEnd, false, nil})
	}
}
