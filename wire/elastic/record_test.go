package elastic_test

import (
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/elastic"
)

func unhex(s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	if err != nil {
		panic(err)
	}
	return b
}

func TestPutAndRead(t *testing.T) {
	values := []uint64{0, math.MaxUint64}
	for shift := range 64 {
		values = append(values, 1<<shift, 1<<shift-1)
	}
	for _, field := range []int{1, 15, 16, 2047, 2048, 1 << 18, 1 << 25, elastic.MaxField} {
		for _, v := range values {
			var w wire.Window
			check := func(tag elastic.Tag, size int, payload []byte, v uint64) {
				b := w[len(w)-size:]
				require.Equal(t, append(binary.AppendUvarint(nil, uint64(tag)), payload...), b)
				got, start, end, err := elastic.Record(b, 0)
				require.NoError(t, err)
				require.Equal(t, []int{field, size}, []int{got.Field(), end})
				require.Equal(t, v, elastic.Number(b[start:end], got.Type()))
			}
			tag := elastic.MakeTag(field, elastic.Varint)
			check(tag, elastic.PutHeader(&w, tag, v), binary.AppendUvarint(nil, v), v)
			tag = elastic.MakeTag(field, elastic.I64)
			check(tag, elastic.PutI64(&w, tag, v), binary.LittleEndian.AppendUint64(nil, v), v)
			tag = elastic.MakeTag(field, elastic.I32)
			check(tag, elastic.PutI32(&w, tag, uint32(v)), binary.LittleEndian.AppendUint32(nil, uint32(v)), uint64(uint32(v)))
		}
	}
}

var skips = []struct {
	name, input string
	start, end  int
	err         error
}{
	{"padded varint", "88 00 81 80 00 ff", 2, 5, nil},
	{"bytes", "0a 02 ff ff ff", 2, 4, nil},
	{"nested groups", "13 08 01 1b 0a 01 14 1c 14 ff", 1, 9, nil},
	{"nothing", "", 0, 0, io.ErrUnexpectedEOF},
	{"cut varint", "08 80", 0, 0, io.ErrUnexpectedEOF},
	{"cut I32", "0d 00 00 00", 0, 0, io.ErrUnexpectedEOF},
	{"cut I64", "09 00 00 00 00 00 00 00", 0, 0, io.ErrUnexpectedEOF},
	{"huge count", "0a ff ff ff ff ff ff ff ff ff 01", 0, 0, io.ErrUnexpectedEOF},
	{"open group", "13 08 01", 0, 0, io.ErrUnexpectedEOF},
	{"65 bits", "08 ff ff ff ff ff ff ff ff ff 02", 0, 0, wire.ErrMalformed},
	{"field 0", "00 00", 0, 0, wire.ErrMalformed},
	{"field 2^29", "80 80 80 80 10 00", 0, 0, wire.ErrMalformed},
	{"wire type 7", "0f", 0, 0, wire.ErrMalformed},
	{"stray end", "14", 0, 0, wire.ErrMalformed},
	{"wrong end", "13 1c", 0, 0, wire.ErrMalformed},
	{"too deep", "13 13 13 14 14 14", 0, 0, wire.ErrLimit},
}

func TestSkip(t *testing.T) {
	for _, c := range skips {
		t.Run(c.name, func(t *testing.T) {
			_, start, end, err := elastic.Skip(unhex(c.input), 0, 2)
			if require.ErrorIs(t, err, c.err); err == nil {
				require.Equal(t, []int{c.start, c.end}, []int{start, end})
			}
		})
	}
}

func TestMessageNumber(t *testing.T) {
	var w wire.Window
	raw := elastic.Raw(w[len(w)-elastic.PutMessageNumber(&w, 0x2711):])
	require.Equal(t, elastic.Raw{0x27, 0x11}, raw)
	n, ok := raw.MessageNumber()
	require.True(t, ok)
	require.Equal(t, elastic.MessageNumber(0x2711), n)
	_, ok = raw[:1].MessageNumber()
	require.False(t, ok)
}

func TestTypeNames(t *testing.T) {
	require.Equal(t, "LEN", elastic.Len.String())
	require.Equal(t, "wire type 6", elastic.Type(6).String())
}

// FuzzSkip checks that a record depends on its own bytes only, and on all of them.
func FuzzSkip(f *testing.F) {
	for _, c := range skips {
		f.Add(unhex(c.input))
	}
	f.Fuzz(func(t *testing.T, b []byte) {
		const depth = 100
		tag, start, end, err := elastic.Skip(b, 0, depth)
		if s, e, ok := elastic.ShortLen(b, 0, elastic.MakeTag(1, elastic.Len)); ok {
			require.NoError(t, err)
			require.Equal(t, []int{start, end}, []int{s, e})
		}
		if err != nil {
			return
		}
		require.True(t, 0 < start && start <= end && end <= len(b))
		sameTag, _, sameEnd, err := elastic.Skip(b[:end:end], 0, depth)
		require.NoError(t, err)
		require.Equal(t, []any{tag, end}, []any{sameTag, sameEnd})
		_, _, _, err = elastic.Skip(b[:end-1], 0, depth)
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	})
}
