package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

func TestDecodeLiftsTheLimitsThatEncodeCanPass(t *testing.T) {
	want := []any{strings.Repeat("x", 100), nil}
	for _, f := range formats {
		if !canEncode(f) {
			continue
		}
		data, err := f.codec.Marshal(want)
		require.NoError(t, err)
		f.codec = f.codec.With(y3.MaxSize(1), y3.MaxMemory(1)) // for the defaults, which take gigabytes to pass
		var got any
		require.NoError(t, f.decoding(f.expands).Unmarshal(data, &got), f.name)
		require.Equal(t, want, got)
	}
}

func TestAdviceOnMemoryCanBeFollowed(t *testing.T) {
	voids := string(golden.Hex("03 0e0000 a08d06")) // a list of 100,000
	for _, name := range []string{"decode", "dump"} {
		got := runWith(voids, name, "-format", "tier")
		require.Equal(t, exitFailure, got.status)
		require.Contains(t, got.stderr, "; if you trust the input, read it with y3 decode -format tier -trust")
	}
	want := "[" + strings.Repeat("null,", 99_999) + "null]\n"
	require.Equal(t, result{0, want, ""}, runWith(voids, "decode", "-format", "tier", "-trust"))
}

func TestDeepestValue(t *testing.T) {
	deepest := strings.Repeat("[", 10_000) + "1" + strings.Repeat("]", 10_000) + "\n"
	for _, name := range []string{"dsondoc", "tier", "tierlua"} {
		data := runWith(deepest, "encode", "-format", name).stdout
		require.Equal(t, result{0, deepest, ""}, runWith(data, "decode", "-format", name))
	}
	var deeper any
	for range 10_001 {
		deeper = []any{deeper}
	}
	data, err := y3.DsonDoc.With(y3.MaxDepth(10_001)).Marshal(deeper)
	require.NoError(t, err)
	require.Contains(t, runWith(string(data), "decode").stderr, "a Go program can, with the option y3.MaxDepth\n")
}
