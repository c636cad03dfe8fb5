package dump_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"reflect"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/cmd/y3/internal/dump"
	"github.com/y3/y3/internal/golden"
	dsoncases "github.com/y3/y3/internal/golden/dson"
	elasticcases "github.com/y3/y3/internal/golden/elastic"
	packablecases "github.com/y3/y3/internal/golden/packable"
	tiercases "github.com/y3/y3/internal/golden/tier"
	y3cases "github.com/y3/y3/internal/golden/y3"
	"github.com/y3/y3/wire"
	y3wire "github.com/y3/y3/wire/y3"
)

type format struct {
	codec *y3.Codec
	dump  dump.Format
}

var formats = []format{
	{y3.Y3, dump.Y3}, {y3.YoMo, dump.YoMo}, {y3.Dson, dump.Dson}, {y3.DsonDoc, dump.DsonDoc},
	{y3.Packable, dump.Packable}, {y3.Elastic, dump.Elastic}, {y3.TIER, dump.TIER}, {y3.TIERLua, dump.TIERLua},
}

func formatOf(c *y3.Codec) int {
	return slices.IndexFunc(formats, func(f format) bool { return f.codec.Name() == c.Name() })
}

func goldenCases() (cases []golden.Case) {
	for _, group := range slices.Concat(y3cases.Groups, dsoncases.Groups, packablecases.Groups, elasticcases.Groups, tiercases.Groups) {
		cases = append(cases, group.Cases...)
	}
	return cases
}

// show returns the dump, and requires what holds for any input.
func show(t testing.TB, f dump.Format, data []byte, opts dump.Options) (string, error) {
	var text strings.Builder
	w := bufio.NewWriter(&text)
	err := f.Print(w, data, opts)
	require.NoError(t, w.Flush())
	require.True(t, utf8.ValidString(text.String()))
	require.False(t, strings.ContainsFunc(text.String(), func(r rune) bool { return r != '\n' && !unicode.IsPrint(r) }))
	if err != nil {
		var damage *dump.Error
		require.ErrorAs(t, err, &damage)
		require.LessOrEqual(t, uint(damage.Offset), uint(len(data)))
		causes := []error{io.ErrUnexpectedEOF, wire.ErrMalformed, wire.ErrOverflow, wire.ErrLimit}
		require.True(t, slices.ContainsFunc(causes, func(cause error) bool { return errors.Is(err, cause) }), err)
	}
	return text.String(), err
}

// Whatever a codec writes for the values of its golden tables has a dump.
func TestWhatIsWrittenCanBeShown(t *testing.T) {
	shown := 0
	for _, c := range goldenCases() {
		v := reflect.New(c.Type).Interface()
		if c.Codec.Unmarshal(c.Bytes, v) != nil || strings.Contains(c.Type.String(), "Raw") {
			continue
		}
		f := formats[formatOf(c.Codec)]
		data, err := f.codec.Marshal(v)
		if err != nil || f.codec.Unmarshal(data, reflect.New(c.Type).Interface()) != nil {
			continue // it needs the options of the case
		}
		var stream bytes.Buffer
		encoder := f.codec.NewEncoder(&stream)
		require.NoError(t, errors.Join(encoder.Encode(v), encoder.Encode(v)))

		opts := dump.Options{Message: hasMessageNumber(c.Type)}
		_, err = show(t, f.dump, data, opts)
		require.NoError(t, err, "%s %v % x", f.codec.Name(), c.Type, data)
		opts.Stream = true
		_, err = show(t, f.dump, stream.Bytes(), opts)
		require.NoError(t, err, "%s %v % x", f.codec.Name(), c.Type, stream.Bytes())
		shown++
	}
	require.Greater(t, shown, 400)
}

func hasMessageNumber(t reflect.Type) bool {
	for t.Kind() == reflect.Pointer && t.Elem() != t {
		t = t.Elem()
	}
	return t.Kind() == reflect.Struct && t.NumField() > 0 && strings.Contains(t.Field(0).Tag.Get("elastic"), "message=")
}

type order struct {
	Customer string
	Lines    []line
	Labels   map[string]int32
}

type line struct {
	SKU   string
	Price float64
}

func TestCutStreamShowsWhatIsThere(t *testing.T) {
	v := order{"first customer", []line{{"first sku", 1.5}, {"second sku", 2}}, map[string]int32{"label": 7}}
	for _, f := range formats {
		var stream bytes.Buffer
		require.NoError(t, f.codec.NewEncoder(&stream).Encode(v))
		for n := 1; n < stream.Len(); n++ {
			data := stream.Bytes()[:n]
			text, err := show(t, f.dump, data, dump.Options{Stream: true})
			require.ErrorIs(t, err, io.ErrUnexpectedEOF, "%s % x", f.codec.Name(), data)
			if bytes.Contains(data, []byte("second sku")) {
				require.Contains(t, text, `"first customer"`)
				require.Contains(t, text, `"first sku"`)
			}
		}
	}
}

func TestDamage(t *testing.T) {
	for _, c := range []struct {
		format dump.Format
		bytes  string
		stream bool
		offset int
		cause  error
	}{
		{dump.Y3, "01 01 05  02 87ffffff7f 61", false, 3, io.ErrUnexpectedEOF},
		{dump.Y3, "81 03 01 05 61  02 04 61616161", false, 2, wire.ErrMalformed},
		{dump.Y3, "81 01 01", false, 2, wire.ErrMalformed},
		{dump.Y3, "01 8080808080 00", false, 0, wire.ErrMalformed},
		{dump.Dson, "08 05", false, 0, wire.ErrMalformed},
		{dump.Dson, "f0 02000000 38 00", false, 6, wire.ErrMalformed},
		{dump.Dson, "f0 ffffff7f 38", false, 0, io.ErrUnexpectedEOF},
		{dump.Dson, "f0 06000000 0a 8080808010", false, 5, wire.ErrOverflow},
		{dump.DsonDoc, "e8 0300 e8 0000", false, 3, wire.ErrMalformed},
		{dump.DsonDoc, "f8 03000000 29 05 61", false, 5, wire.ErrMalformed},
		{dump.Packable, "10 05  71 fbffffff", false, 2, io.ErrUnexpectedEOF},
		{dump.Packable, "0200 50 05  0000", true, 2, wire.ErrMalformed},
		{dump.Packable, "0000 ffff", true, 2, wire.ErrMalformed},
		{dump.Elastic, "08 01  12 ffffffffffffffffff01", false, 2, io.ErrUnexpectedEOF},
		{dump.Elastic, "08 01  0f", false, 2, wire.ErrMalformed},
		{dump.Elastic, "0b 08 01 14", false, 3, wire.ErrMalformed},
		{dump.Elastic, "08 01 0b 08 01", false, 2, io.ErrUnexpectedEOF},
		{dump.Elastic, "01 08  00", true, 1, wire.ErrMalformed},
		{dump.TIER, "", false, 0, io.ErrUnexpectedEOF},
		{dump.TIER, "01 2b", false, 0, wire.ErrMalformed},
		{dump.TIER, "01 1c 05  01 1c 06", false, 3, wire.ErrMalformed},
		{dump.TIER, "01 1c 05  01 1b 02", true, 5, wire.ErrMalformed},
		{dump.TIER, "02 12 1c  01", false, 3, wire.ErrMalformed},
		{dump.TIER, "02 13 1c  02 05 06", false, 5, wire.ErrMalformed},
		{dump.TIER, "03 0e 00 00  ffffffffffffffff7f", false, 4, wire.ErrLimit},
		{dump.TIER, "03 0e 00 00  ffffffffffffffff7f", true, 13, wire.ErrLimit},
	} {
		_, err := show(t, c.format, golden.Hex(c.bytes), dump.Options{Stream: c.stream})
		require.ErrorIs(t, err, c.cause, c.bytes)
		damage, _ := errors.AsType[*dump.Error](err)
		require.Equal(t, c.offset, damage.Offset, c.bytes)
	}
}

// nest wraps nothing in so many headers, each made for the length of what follows it.
func nest(depth int, header func(length int) []byte) []byte {
	var headers [][]byte
	for length := 0; len(headers) < depth; length += len(headers[len(headers)-1]) {
		headers = append(headers, header(length))
	}
	slices.Reverse(headers)
	return slices.Concat(headers...)
}

func TestDeepNesting(t *testing.T) {
	const depth = 21_000
	for name, c := range map[string]struct {
		format dump.Format
		data   []byte
		cause  error // none if the nesting is only a guess
	}{
		"y3": {dump.Y3, nest(depth, func(n int) []byte {
			var w wire.Window
			return w[len(w)-y3wire.PutHeader(&w, y3wire.Node, n):]
		}), wire.ErrLimit},
		"dson":     {dump.Dson, nest(depth, func(n int) []byte { return binary.LittleEndian.AppendUint32([]byte{0xf0}, uint32(n)) }), wire.ErrLimit},
		"packable": {dump.Packable, nest(depth, func(n int) []byte { return binary.LittleEndian.AppendUint32([]byte{0x70}, uint32(n)) }), nil},
		"elastic":  {dump.Elastic, nest(depth, func(n int) []byte { return wire.AppendVarint([]byte{0x0a}, uint64(n)) }), nil},
		"groups":   {dump.Elastic, bytes.Repeat([]byte{0x0b}, depth), wire.ErrLimit},
		"tier":     {dump.TIER, append(golden.Hex("04 0e 00 07 02"), bytes.Repeat([]byte{1}, depth)...), wire.ErrLimit},
	} {
		text, err := show(t, c.format, c.data, dump.Options{})
		require.ErrorIs(t, err, c.cause, name)
		require.Contains(t, text, "[depth 20000] ", name)
		require.Less(t, len(text), 250*depth, name)
	}
}

func FuzzPrint(f *testing.F) {
	for i, c := range goldenCases() {
		if i%4 == 0 && len(c.Bytes) < 1000 {
			f.Add(uint8(formatOf(c.Codec)), false, hasMessageNumber(c.Type), c.Bytes)
		}
	}
	f.Fuzz(func(t *testing.T, which uint8, stream, message bool, data []byte) {
		_, _ = show(t, formats[int(which)%len(formats)].dump, data, dump.Options{Stream: stream, Message: message})
	})
}
