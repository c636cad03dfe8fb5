package tier_test

import (
	"reflect"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

// These types reach each other, and reach the same types under different tag options.
type (
	author struct {
		Books []*book
		Best  *book `tier:"copy"`
		Ages  []int `tier:"bits=9"`
	}
	book struct {
		By     *author
		Sequel *book `tier:"embedded"`
		Shelf  shelf
		Pages  []int
	}
	shelf struct {
		_   struct{} `tier:"unwrap,semantic=shelf"`
		All map[string]*book
	}
	review struct {
		Of    *book   `tier:"notnil"`
		Also  []*book `tier:"copy,count=5"`
		Stars []int   `tier:"varint,omitempty"`
		Note  any
	}
	// An endless has no description, so compiling it fails after it has reached the others.
	endless struct {
		Books []*book  `tier:"copy,count=5"`
		Next  *endless `tier:"copy,notnil"`
	}
)

func relatedValues() []any {
	a := &author{Ages: []int{-3}, Best: &book{Pages: []int{1}}}
	b := &book{By: a, Sequel: &book{}}
	a.Books, b.Shelf.All = []*book{b}, map[string]*book{"b": b}
	return []any{a, b, &b.Shelf, &a.Books, &review{Of: b, Also: []*book{a.Best}, Stars: []int{5}, Note: a}, &nest{{}}, &[]nest{{}}}
}

// fresh returns a codec that has compiled nothing. A conversion gives it plans of its own.
func fresh(c *y3.Codec) *y3.Codec {
	return c.With(y3.Convert(
		func(v complex64) (float32, error) { return real(v), nil },
		func(v float32) (complex64, error) { return complex(v, 0), nil },
	))
}

func TestBytesDoNotDependOnTheOrderOfTypes(t *testing.T) {
	eachDialect(t, func(t *testing.T, c *y3.Codec) {
		values := relatedValues()
		var want [][]byte
		for _, v := range values {
			want = append(want, marshal(t, fresh(c), v))
		}
		for seed := range 30 {
			c, r := fresh(c), random.Seeded(seed)
			for _, i := range r.Perm(len(values)) {
				if r.IntN(8) == 0 {
					_, err := c.Marshal(endless{})
					golden.RequireCause(t, err, y3.ErrUnsupported)
				}
				require.Equal(t, want[i], marshal(t, c, values[i]), "seed %d: %T", seed, values[i])
				got := reflect.New(reflect.TypeOf(values[i]).Elem()).Interface()
				require.NoError(t, c.Unmarshal(want[i], got), "seed %d: %T", seed, got)
			}
		}
	})
}

// The race detector reports it if compiling writes to what a running plan reads.
func TestPlansRunWhileOthersAreBuilt(t *testing.T) {
	values := relatedValues()
	for range 10 {
		c := fresh(y3.TIER)
		want := marshal(t, c, values[1])
		var all sync.WaitGroup
		for _, v := range append(values, endless{}) {
			all.Go(func() { _, _ = c.Marshal(v) })
			all.Go(func() {
				var got book
				assert.NoError(t, c.Unmarshal(want, &got))
				data, err := c.Marshal(&got)
				assert.NoError(t, err)
				assert.Equal(t, want, data)
			})
		}
		all.Wait()
	}
}
