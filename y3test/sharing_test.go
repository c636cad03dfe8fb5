package y3test

import (
	"reflect"
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// runOnce locks a value with each codec as one run of the tests would, and returns the failures.
func runOnce(t *testing.T, mode, path string, v any, codecs ...*y3.Codec) string {
	t.Helper()
	t.Setenv("Y3_LOCK", mode)
	r := &recorder{}
	for _, codec := range codecs {
		Lock(r, path, codec, v)
	}
	return r.String()
}

var (
	everyOption = of("Count", uint32(0), "Rank", rank(0), "Lists", [][]int{}, "Any", nil)
	rankAsText  = y3.Convert(
		func(r rank) (string, error) { return strconv.Itoa(int(r)), nil },
		func(string) (rank, error) { return 0, nil })
)

func TestOptionsShareAFile(t *testing.T) {
	codecs := []*y3.Codec{y3.Y3.With(y3.Unsigned(), y3.JSONFallback()), y3.Dson.With(y3.Register("c", circle{})), y3.TIER.With(rankAsText)}
	for _, v := range variants {
		codecs = append(codecs, v.Codec)
	}
	path := tempLock(t)
	require.Empty(t, runOnce(t, "update", path, everyOption, codecs...))
	text := read(t, path)
	for _, title := range []string{"y3", "y3()", "yomo", "yomo(Unsigned)", "dson()", "tier(NoMetadata)", "elastic(JSONFallback)"} {
		require.Contains(t, text, "\n"+title+" struct")
	}
	for _, mode := range []string{"", "update"} {
		slices.Reverse(codecs)
		require.Empty(t, runOnce(t, mode, path, everyOption, codecs...))
		for _, codec := range codecs {
			require.Empty(t, runOnce(t, mode, path, everyOption, codec))
		}
		require.Equal(t, text, read(t, path))
	}
}

func TestSubtestsShareAFile(t *testing.T) {
	t.Setenv("Y3_LOCK", "update")
	path := tempLock(t)
	for _, v := range variants {
		t.Run(v.name, func(t *testing.T) { Lock(t, path, v.Codec, everyOption) })
	}
	require.Contains(t, read(t, path), "\nyomo(Unsigned) struct\n")
}

func TestEachSetOfOptionsKeepsItsRules(t *testing.T) {
	bare, path := y3.TIER.With(y3.NoMetadata()), tempLock(t)
	require.Empty(t, runOnce(t, "update", path, of("A", 0), y3.TIER))
	require.Contains(t, runOnce(t, "", path, of("A", 0), y3.TIER, bare), "tier(NoMetadata) struct has no entry")
	require.Empty(t, runOnce(t, "update", path, of("A", 0), y3.TIER, bare))
	require.Empty(t, runOnce(t, "update", path, of("A", 0, "B", 0), y3.TIER))
	require.Contains(t, runOnce(t, "update", path, of("A", 0, "B", 0), y3.TIER, bare), `struct.B was added (entry "tier(NoMetadata) struct")`)
}

func TestReplacingOptionsIsStillRefused(t *testing.T) {
	unsigned := y3.Y3.With(y3.Unsigned())
	for name, tt := range map[string]struct{ before, after []*y3.Codec }{
		"Unsigned added":     {[]*y3.Codec{y3.Y3}, []*y3.Codec{unsigned}},
		"Unsigned dropped":   {[]*y3.Codec{unsigned}, []*y3.Codec{y3.Y3}},
		"NoMetadata added":   {[]*y3.Codec{y3.TIER}, []*y3.Codec{y3.TIER.With(y3.NoMetadata())}},
		"JSONFallback added": {[]*y3.Codec{y3.Elastic}, []*y3.Codec{y3.Elastic.With(y3.JSONFallback())}},
		"Convert added":      {[]*y3.Codec{y3.Dson}, []*y3.Codec{y3.Dson.With(rankAsText)}},
		"new options first":  {[]*y3.Codec{y3.Y3}, []*y3.Codec{unsigned, y3.Y3}},
		"second set changed": {[]*y3.Codec{y3.Y3, unsigned}, []*y3.Codec{y3.Y3, unsigned.With(rankAsText)}},
	} {
		t.Run(name, func(t *testing.T) {
			path := tempLock(t)
			require.Empty(t, runOnce(t, "update", path, everyOption, tt.before...))
			text := read(t, path)
			require.Contains(t, runOnce(t, "update", path, everyOption, tt.after...), "call Lock for both")
			require.Equal(t, text, read(t, path))
		})
	}
}

func TestSecondSetOfOptionsChangesSafely(t *testing.T) {
	unsigned, path := y3.Y3.With(y3.Unsigned()), tempLock(t)
	require.Empty(t, runOnce(t, "update", path, of("A", uint(0), "B", 0), y3.Y3, unsigned))
	require.Empty(t, runOnce(t, "update", path, of("A", uint(0)), y3.Y3, unsigned.With(rankAsText)))
	require.Contains(t, read(t, path), "y3(Convert,Unsigned) struct\n\t1 A uint unsigned\n\tretired 2 B int\n")
	require.NotContains(t, read(t, path), "y3(Unsigned)")
}

// A stand-in that is passed by value may be unfit for a map's key.
func TestStandInThatCannotBeCompared(t *testing.T) {
	type byValue struct {
		*recorder
		_ []string
	}
	standIn := byValue{recorder: &recorder{}}
	require.False(t, reflect.TypeOf(standIn).Comparable())
	t.Setenv("Y3_LOCK", "update")
	Lock(standIn, tempLock(t), y3.Y3, narrow{})
	require.Empty(t, standIn.failures)
}
