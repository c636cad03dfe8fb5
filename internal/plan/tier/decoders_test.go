package tier_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
	layout "github.com/y3/y3/wire/tier"
)

var dialects = map[*y3.Codec]layout.Dialect{y3.TIER: layout.Spec, y3.TIERLua: layout.Lua}

func eachDialect(t *testing.T, test func(*testing.T, *y3.Codec)) {
	for c := range dialects {
		t.Run(c.Name(), func(t *testing.T) { test(t, c) })
	}
}

func marshal(t testing.TB, c *y3.Codec, v any) []byte {
	t.Helper()
	data, err := c.Marshal(v)
	require.NoError(t, err)
	return data
}

// disguise wraps every part of a value's description in an extension tag. That says
// nothing, but leaves no part to the tables. The data stays aligned.
func disguise(t *testing.T, c *y3.Codec, data []byte) (disguised []byte, headerSize int) {
	r := layout.Reader{Dialect: dialects[c], MaxDepth: 1000}
	r.Reset(data, 0)
	d, err := r.Header()
	require.NoError(t, err)
	copies := map[*layout.Description]*layout.Description{}
	var wrap func(*layout.Description) *layout.Description
	wrap = func(d *layout.Description) *layout.Description {
		if copies[d] != nil {
			return copies[d]
		}
		inner := &layout.Description{Tag: d.Tag, N: d.N, Name: d.Name, Parts: slices.Clone(d.Parts)}
		copies[d] = &layout.Description{Tag: layout.Extension, N: 128, Parts: []*layout.Description{inner}}
		for i, part := range d.Parts {
			// A unit, and the NULL of a pointer, only count where they stand directly.
			if d.Unit() == nil && (d.Tag != layout.Union || part.Tag > layout.Null) {
				inner.Parts[i] = wrap(part)
			}
		}
		return copies[d]
	}
	for name := "x"; ; name += "x" {
		padded := &layout.Description{Tag: layout.Semantic, Name: name, Parts: []*layout.Description{wrap(d)}}
		if header := r.Dialect.AppendHeader(nil, padded.Type()); (len(header)-r.Pos)%24 == 0 {
			return append(header, data[r.Pos:]...), r.Pos
		}
	}
}

// optionsFor returns some tag options that every value of t survives.
func optionsFor(r *rand.Rand, t reflect.Type) (options []string) {
	maybe := func(choices ...string) {
		if r.IntN(3) == 0 {
			options = append(options, choices[r.IntN(len(choices))])
		}
	}
	if t.PkgPath() == "" && (t.Kind() == reflect.Slice || t.Kind() == reflect.Map || t.Kind() == reflect.String) {
		maybe("count=0", "count=13", "count=64")
	}
	hasPointer := false
	for slices.Contains([]reflect.Kind{reflect.Pointer, reflect.Slice, reflect.Array}, t.Kind()) {
		hasPointer, t = hasPointer || t.Kind() == reflect.Pointer, t.Elem()
	}
	if hasPointer {
		maybe("copy")
	}
	switch kind := t.Kind(); {
	case kind == reflect.Bool:
		maybe("bits=1")
	case kind == reflect.Uint8 || kind == reflect.Uint16:
		maybe("char", "varint", "bits=17")
	case kind <= reflect.Uintptr:
		maybe("varint", "bits=64", fmt.Sprint("bits=", min(t.Bits()+3, 64)))
	case kind <= reflect.Float64:
		maybe("bits=64", "bits=128")
	case kind == reflect.String:
		maybe("wide")
	}
	maybe("omitempty", "omitzero")
	maybe("align=0", "align=3", "align=8", "embedded", "embedded,align=4", "semantic=s", "ext=999")
	return options
}

// withOptions returns t with random options on the fields of its structs.
func withOptions(r *rand.Rand, t reflect.Type) reflect.Type {
	switch {
	case t.Name() != "":
	case t.Kind() == reflect.Pointer:
		return reflect.PointerTo(withOptions(r, t.Elem()))
	case t.Kind() == reflect.Slice:
		return reflect.SliceOf(withOptions(r, t.Elem()))
	case t.Kind() == reflect.Map:
		return reflect.MapOf(t.Key(), withOptions(r, t.Elem()))
	case t.Kind() == reflect.Struct:
		fields := slices.Collect(t.Fields())
		for i := range fields {
			fields[i].Type = withOptions(r, fields[i].Type)
			if options := optionsFor(r, fields[i].Type); len(options) > 0 {
				fields[i].Tag = reflect.StructTag(`tier:"` + strings.Join(options, ",") + `"`)
			}
		}
		return reflect.StructOf(fields)
	}
	return t
}

func TestTablesAndInterpreterAgree(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		for seed := range 200 {
			r := random.Seeded(seed)
			typ := withOptions(r, random.Struct(r, 3))
			v := random.Value(r, typ)
			data := marshal(t, c, v)
			disguised, headerSize := disguise(t, c, data)
			for _, input := range [][]byte{data, disguised} {
				got := reflect.New(typ).Interface()
				require.NoError(t, c.Unmarshal(input, got), "seed %d: %v", seed, typ)
				golden.RequireSame(t, v, got)
				require.NoError(t, c.Unmarshal(input, new(any)), "seed %d", seed)
				require.NoError(t, c.Unmarshal(input, new(struct{})), "seed %d", seed)
				require.NoError(t, c.NewDecoder(bytes.NewReader(input)).Decode(got), "seed %d", seed)
			}
			// They also agree on damaged data, and on merging into what is there.
			for range min(len(data)-headerSize, 8) {
				fromEnd, b := 1+r.IntN(len(data)-headerSize), byte(r.IntN(1<<r.IntN(9)))
				own, other := slices.Clone(data), slices.Clone(disguised)
				own[len(own)-fromEnd], other[len(other)-fromEnd] = b, b
				compiled, interpreted := random.Value(random.Seeded(seed), typ), random.Value(random.Seeded(seed), typ)
				ownErr, otherErr := c.Unmarshal(own, compiled), c.Unmarshal(other, interpreted)
				require.Equal(t, ownErr == nil, otherErr == nil, "seed %d: %v, %v", seed, ownErr, otherErr)
				if ownErr == nil {
					golden.RequireSame(t, compiled, interpreted)
				} else {
					require.Equal(t, ownErr.(*y3.Error).Path, otherErr.(*y3.Error).Path, "seed %d: %v, %v", seed, ownErr, otherErr) //nolint:errorlint // never wrapped
				}
			}
		}
	})
}

func TestNoMetadataRoundTrips(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		bare := c.With(y3.NoMetadata())
		for seed := range 100 {
			r := random.Seeded(seed)
			typ := withOptions(r, random.Struct(r, 3))
			v, got := random.Value(r, typ), reflect.New(typ).Interface()
			require.NoError(t, bare.Unmarshal(marshal(t, bare, v), got), "seed %d", seed)
			golden.RequireSame(t, v, got)
		}
	})
}

// An empty struct with the option embedded is described as opaque bytes are.
func TestAnEmbeddedEmptyStructCanChange(t *testing.T) {
	type sent struct {
		E struct{} `tier:"embedded"`
		N int
	}
	type grown struct {
		E struct{ Added int } `tier:"embedded"`
		N int
	}
	type longer struct {
		E    struct{} `tier:"embedded"`
		N, M int
	}
	type unwrapped struct {
		E struct{}
		N int
	}
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		require.Equal(t, &grown{N: 7}, convert[grown](t, c, sent{N: 7}))
		require.Equal(t, &longer{N: 7}, convert[longer](t, c, sent{N: 7}))
		require.Equal(t, &unwrapped{N: 7}, convert[unwrapped](t, c, sent{N: 7}))
	})
}
