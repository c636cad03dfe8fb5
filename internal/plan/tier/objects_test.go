package tier_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

type vertex struct {
	Name  string
	Edges []*vertex
	Note  any
}

func convert[T any](t *testing.T, c *y3.Codec, v any) *T {
	t.Helper()
	got := new(T)
	require.NoError(t, c.Unmarshal(marshal(t, c, v), got))
	return got
}

func TestGraphsKeepTheirShape(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		r := random.Seeded(1)
		all := make([]*vertex, 3000)
		for i := range all {
			all[i] = new(vertex)
		}
		for _, v := range all {
			for range r.IntN(4) {
				v.Edges = append(v.Edges, all[r.IntN(len(all))])
			}
		}
		data := marshal(t, c, all)
		disguised, _ := disguise(t, c, data)
		for _, input := range [][]byte{data, disguised} {
			var got []*vertex
			require.NoError(t, c.Unmarshal(input, &got))
			twin := map[*vertex]*vertex{}
			for i, v := range all {
				twin[v] = got[i]
			}
			for i, v := range all {
				for j, edge := range v.Edges {
					require.Same(t, twin[edge], got[i].Edges[j])
				}
			}
			require.Equal(t, data, marshal(t, c, got))
		}
	})
}

func TestTheTargetIsTheTopLevelObject(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		self := &vertex{Name: "a"}
		self.Edges, self.Note = []*vertex{self}, self
		registered := c.With(y3.Register("vertex", self))
		got := convert[vertex](t, registered, self)
		require.Same(t, got, got.Edges[0])
		require.Same(t, got, got.Note)

		pointer := *convert[*vertex](t, registered, self)
		require.Same(t, pointer, pointer.Edges[0])

		// Without its name, the unfinished object is read again as a document.
		document := convert[vertex](t, c, self).Note.([]any)
		require.Equal(t, "a", document[0])
		require.Same(t, &document[0], &document[2].([]any)[0])
		require.Same(t, &document[0], &document[1].([]any)[0].([]any)[0])
	})
}

func TestIdentityNeedsTheSameTypeAndDescription(t *testing.T) {
	type first struct{ N uint8 }
	type pointers struct {
		Struct *first
		Field  *uint8
		Bits   *uint8 `tier:"bits=8"`
		Again  *uint8 `tier:"notnil"`
	}
	s := &first{7}
	got := convert[pointers](t, y3.TIER, pointers{s, &s.N, &s.N, &s.N})
	require.Equal(t, &pointers{s, &s.N, &s.N, &s.N}, got)
	require.Same(t, got.Field, got.Again)
	require.NotSame(t, got.Field, got.Bits)
	require.NotSame(t, got.Field, &got.Struct.N)
}

func TestObjectsAreReadAgainAsAnotherType(t *testing.T) {
	type three struct{ A, B, C *[]byte }
	type other struct {
		A *[]byte
		B *string
		C *string
	}
	p := &[]byte{'a', 'b'}
	got := convert[other](t, y3.TIER, three{p, p, p})
	require.Same(t, got.B, got.C)
	(*got.A)[0] = 'x'
	require.Equal(t, "ab", *got.B)
}

func TestSkippedObjectsAreReadOnce(t *testing.T) {
	type link struct{ Next *link }
	type sent struct {
		Head struct{ Dropped *link }
		Each []*link
	}
	type kept struct {
		Head struct{}
		Each []*link
	}
	var v sent
	for range 100 {
		v.Head.Dropped = &link{v.Head.Dropped}
		v.Each = append(v.Each, v.Head.Dropped)
	}
	got := convert[kept](t, y3.TIER, v)
	for i := 1; i < len(got.Each); i++ {
		require.Same(t, got.Each[i-1], got.Each[i].Next)
	}
}

func TestCyclesThroughKeysAndMaps(t *testing.T) {
	type peer struct{ Knows map[*peer]struct{} }
	a, b, c := new(peer), new(peer), new(peer)
	for _, p := range []*peer{a, b, c} {
		p.Knows = map[*peer]struct{}{a: {}, b: {}, c: {}}
	}
	got := convert[peer](t, y3.TIER, a)
	require.Len(t, got.Knows, 3)
	_, knowsItself := got.Knows[got]
	require.True(t, knowsItself)

	var table any
	require.NoError(t, y3.TIERLua.Unmarshal(golden.Hex("12 05 1000 29 0704  00 01 026b00 05"), &table))
	table.(map[string]any)["new"] = 1
	require.Contains(t, table.(map[string]any)["k"], "new")
}

func TestUnhashableKeysBecomePointers(t *testing.T) {
	got := *convert[any](t, y3.TIER, map[[1]int]bool{{5}: true})
	require.Len(t, got, 1)
	for key := range got.(map[any]any) {
		require.Equal(t, []any{int64(5)}, *key.(*any))
	}
}
