package dson_test

import (
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/dson"
)

func unhex(t testing.TB, s string) []byte {
	b, err := hex.DecodeString(strings.ReplaceAll(s, " ", ""))
	require.NoError(t, err)
	return b
}

// read reads the payload of any valid tag.
func read(b []byte, at int, tag dson.Tag) (v any, next int, err error) {
	switch tag.Type() {
	case dson.TypeInt32, dson.TypeInt64:
		return dson.Int(b, at, tag)
	case dson.TypeFloat:
		return dson.Float(b, at, tag)
	case dson.TypeDouble:
		return dson.Double(b, at, tag)
	case dson.TypeString, dson.TypeBinary:
		return dson.Str(b, at)
	case dson.TypeExtInt32, dson.TypeExtInt64:
		return dson.ReadExt(b, at, tag)
	case dson.TypePtr:
		return dson.ReadPtr(b, at, tag, nil)
	case dson.TypeLitePtr:
		return dson.ReadLitePtr(b, at, tag, nil)
	case dson.TypeDateTime:
		return dson.ReadDateTime(b, at, tag)
	case dson.TypeTimestamp:
		return dson.ReadTimestamp(b, at)
	case dson.TypeHeader, dson.TypeArray, dson.TypeObject:
		return dson.Contents(b, at, tag)
	}
	return nil, at, nil
}

// write returns the member for v; an integer takes its type from tag.
func write(t *testing.T, tag dson.Tag, v any) []byte {
	var (
		w       wire.Window
		size    int
		payload []byte
		err     error
	)
	switch v := v.(type) {
	case int64:
		size = dson.PutInt(&w, tag, v)
	case float32:
		size, tag = dson.PutFloat(&w, v)
	case float64:
		size, tag = dson.PutDouble(&w, v)
	case dson.ExtInt64:
		payload = dson.AppendExt(nil, tag, v)
	case dson.ObjectPtr:
		payload, tag = dson.AppendPtr(nil, v)
	case dson.ObjectLitePtr:
		payload, tag = dson.AppendLitePtr(nil, v)
	case dson.DateTime:
		payload, tag, err = dson.AppendDateTime(nil, v)
	case dson.Timestamp:
		payload, tag, err = dson.AppendTimestamp(nil, v)
	}
	require.NoError(t, err)
	return append(append([]byte{byte(tag)}, payload...), w[len(w)-size:]...)
}

var scalars = map[string]any{
	"08 feffffffffffffffff01": int64(-2),
	"09 feffffff0f":           int64(-2),
	"0a 03":                   int64(-2),
	"0b feffffff":             int64(-2),
	"10 ac02":                 int64(300),
	"11 feffffffffffffffff01": int64(-2),
	"12 ffffffffffffffffff01": int64(math.MinInt64),
	"13 feffffffffffffff":     int64(-2),
	"18 cdcccc3d":             float32(0.1),
	"19 808043":               float32(257),
	"1a 0000":                 float32(0),
	"20 9a9999999999b93f":     0.1,
	"23 010000f03f":           1 + 0x1p-28,
	"26 f03f":                 1.0,
	"48 ac02 01 07":           dson.ExtInt64{Type: 300, Value: 7, HasValue: true},
	"4b 00 01 feffffff":       dson.ExtInt64{Value: -2, HasValue: true},
	"50 02 00":                dson.ExtInt64{Type: 2},
	"58 00":                   dson.ObjectPtr{},
	"5f 0161 016e 02 ff":      dson.ObjectPtr{LocalID: "a", Namespace: "n", Type: 2, Policy: 255},
	"62 ac02 01":              dson.ObjectLitePtr{LocalID: 300, Type: 1},
	"6a 3c 01 00":             dson.DateTime{Seconds: 60, Nanos: 1, HasTime: true},
	"6c 00 00 9f38":           dson.DateTime{Offset: -3600, HasOffset: true},
	"70 80e2cfaa06 05":        dson.Timestamp{Seconds: 1700000000, Nanos: 5},
}

func TestScalars(t *testing.T) {
	for text, want := range scalars {
		t.Run(text, func(t *testing.T) {
			b := unhex(t, text)
			tag := dson.Tag(b[0])
			require.Equal(t, b, write(t, tag, want))
			got, next, err := read(b, 1, tag)
			require.NoError(t, err)
			require.Equal(t, want, got)
			require.Len(t, b, next)
			for cut := 1; cut < len(b); cut++ {
				_, _, err = read(b[:cut], 1, tag)
				require.ErrorIs(t, err, io.ErrUnexpectedEOF)
				_, err = dson.Skip(b[:cut], 1, tag)
				require.ErrorIs(t, err, io.ErrUnexpectedEOF)
			}
		})
	}
}

func TestBadPayloads(t *testing.T) {
	for text, cause := range map[string]error{
		"08 8080808010":           wire.ErrOverflow,
		"08 fffffffff7ffffffff01": wire.ErrOverflow,
		"0a ffffffffffffffffff01": wire.ErrOverflow,
		"48 8080808010 00":        wire.ErrOverflow,
		"6f 00 00 8080808010":     wire.ErrOverflow,
		"10 ffffffffffffffffff02": wire.ErrMalformed,
		"30 8080808010":           wire.ErrMalformed,
		"48 00 02":                wire.ErrMalformed,
		"68 01 00 00":             wire.ErrMalformed,
		"69 00 01 00":             wire.ErrMalformed,
		"6b 00 00 02":             wire.ErrMalformed,
		"70 00 8094ebdc03":        wire.ErrMalformed,
		"f0 00000080":             wire.ErrMalformed,
		"f0 ffffff7f":             io.ErrUnexpectedEOF,
		"e8 0100":                 io.ErrUnexpectedEOF,
	} {
		b := unhex(t, text)
		_, _, err := read(b, 1, dson.Tag(b[0]))
		require.ErrorIs(t, err, cause, text)
	}
}

func TestTimesWithNoSpelling(t *testing.T) {
	for _, v := range []dson.DateTime{{Seconds: 1}, {Nanos: 1, HasDate: true}, {Offset: 1}, {Nanos: -1, HasTime: true}, {Nanos: 1e9, HasTime: true}} {
		_, _, err := dson.AppendDateTime(nil, v)
		require.ErrorIs(t, err, errors.ErrUnsupported, "%+v", v)
	}
}

func TestValidTags(t *testing.T) {
	var valid []byte
	for i := range 256 {
		if err := dson.Tag(i).Check(); err == nil {
			valid = append(valid, byte(i))
		} else {
			require.ErrorIs(t, err, wire.ErrMalformed)
		}
	}
	require.Equal(t, unhex(t, "08090a0b 10111213 18191a 20212223242526 2829 30 38 40 48494a4b 50515253"+
		"58595a5b5c5d5e5f 6061626364656667 68696a6b6c6d6e6f 70 e8 f0 f8"), valid)
}

func ExampleNext() {
	b := []byte("\xf8\x0d\x00\x00\x00" + "\xe8\x00\x00" + "\x29\x02ok" + "\x30\x01s\x02hi")
	_, at, length, _ := dson.Message(b, 0)
	for b = b[:at+length]; at < len(b); {
		m, err := dson.Next(b, at, dson.NameKeys)
		if err != nil {
			break
		}
		fmt.Printf("%d: %v %q [% x]\n", at, m.Tag, m.Name, b[m.Payload:m.End])
		at = m.End
	}
	// Output:
	// 5: HEADER "" [00 00]
	// 8: BOOL "ok" []
	// 12: STRING "s" [02 68 69]
}

// FuzzSkip holds skipping to reading, and the inlined short cuts to both.
func FuzzSkip(f *testing.F) {
	for text := range scalars {
		f.Add(unhex(f, text), uint8(dson.NoKeys))
	}
	f.Add(unhex(f, "e80000 300903616263 f88001 01000000 38"), uint8(dson.NumberKeys))
	f.Add(unhex(f, "290161 f00162 00000000"), uint8(dson.NameKeys))
	f.Fuzz(func(t *testing.T, b []byte, keys uint8) {
		for at := 0; at < len(b); {
			m, err := dson.Next(b, at, dson.Keys(keys%3))
			if err != nil {
				require.True(t, errors.Is(err, wire.ErrMalformed) || errors.Is(err, io.ErrUnexpectedEOF), err)
				return
			}
			require.True(t, at < m.Payload && m.Payload <= m.End && m.End <= len(b))
			if _, next, err := read(b, m.Payload, m.Tag); err == nil {
				require.Equal(t, m.End, next)
			} else {
				require.NotErrorIs(t, err, io.ErrUnexpectedEOF)
			}
			if end, ok := dson.ShortStr(b, m.Payload); ok && m.Tag == dson.TypeString {
				require.Equal(t, m.End, end)
			}
			if end, ok := dson.Body(b, m.Payload); m.Tag >= dson.TypeArray {
				require.True(t, ok)
				require.Equal(t, m.End, end)
			}
			at = m.End
		}
	})
}
