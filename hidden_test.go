package y3_test

import (
	"bytes"
	"encoding/gob"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// Amount and price show one field, and say through their methods that there is more.
type (
	Amount struct {
		Unit string
		n    int
	}
	price Amount
)

func (a Amount) MarshalJSON() ([]byte, error) { return json.Marshal(fmt.Sprint(a.n, " ", a.Unit)) }

func (a *Amount) UnmarshalJSON(b []byte) error {
	_, err := fmt.Sscan(strings.Trim(string(b), `"`), &a.n, &a.Unit)
	return err
}

func (p price) GobEncode() ([]byte, error) { return Amount(p).MarshalJSON() }

// document has no carried field at all.
type document struct {
	Raw []byte `json:"-"`
}

func (d document) MarshalJSON() ([]byte, error) { return json.Marshal(d.Raw) }

// revealing has the hidden field H, and a GobEncode that a test chooses by the type of H.
// DsonDoc goes by JSON methods, but no codec goes by this one.
type revealing[H interface{ reveal() ([]byte, error) }] struct {
	Name   string
	hidden H
}

func (r *revealing[H]) GobEncode() ([]byte, error) { return r.hidden.reveal() }

// The hidden fields that are content.
type (
	needed      struct{ n *int } // without it, the method panics
	permutation struct{ reversed bool }
	guarded     struct {
		mu *sync.Mutex
		n  int
	}
	sharedState struct {
		mu sync.Mutex
		n  int
	}
)

func (h needed) reveal() ([]byte, error) { return fmt.Append(nil, *h.n), nil }

func (h permutation) reveal() ([]byte, error) {
	return []byte(map[bool]string{false: "ab", true: "ba"}[h.reversed]), nil
}

func (h guarded) reveal() ([]byte, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return fmt.Append(nil, h.n), nil
}

func (h *sharedState) reveal() ([]byte, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	return fmt.Append(nil, h.n), nil
}

// The hidden fields that are not.
type (
	ignored   struct{ n int }
	failing   struct{ n int }
	panicking struct{ n int }
	unordered struct{ n int }
	memo      map[string]bool
)

func (ignored) reveal() ([]byte, error)   { return []byte("same"), nil }
func (failing) reveal() ([]byte, error)   { return nil, errors.New("always") }
func (panicking) reveal() ([]byte, error) { panic("always") }

func (unordered) reveal() ([]byte, error) {
	var b bytes.Buffer
	err := gob.NewEncoder(&b).Encode(map[int]int{1: 1, 2: 2})
	return b.Bytes(), err
}

func (m memo) reveal() ([]byte, error) {
	m["called"] = true
	return nil, nil
}

func TestHiddenContentIsRefused(t *testing.T) {
	type (
		sealed   struct{ n int }
		embedder struct {
			price
			Note string
		}
		pointerEmbedder struct {
			*price
			Note string
		}
		skipper struct {
			price `json:"-"`
			Note  string
		}
	)
	held, state := new(sync.Mutex), &sharedState{n: 1}
	held.Lock()
	state.mu.Lock()
	five := price{Unit: "EUR", n: 5}
	eachCodec(t, func(t *testing.T, c codec) {
		for _, test := range []struct {
			value any
			field string
		}{
			{five, "n"},
			{&five, "n"},
			{box[[]price]{[]price{{}, five}}, "n"},
			{map[string]*price{"k": &five}, "n"},
			{box[*price]{&five}, "n"},
			{[]*price{nil, &five}, "n"},
			{box[box[price]]{box[price]{five}}, "n"},
			{map[price]int{five: 1}, "n"},
			{[]any{[1]price{five}}, "n"},
			{embedder{price: five}, "price.n"},
			{pointerEmbedder{price: &five}, "price.n"},
			{skipper{price: five}, "price"},
			{revealing[needed]{hidden: needed{new(0)}}, "hidden"},
			{revealing[permutation]{hidden: permutation{true}}, "hidden"},
			{revealing[guarded]{hidden: guarded{held, 1}}, "hidden.n"},
			{revealing[*sharedState]{hidden: state}, "hidden"},
		} {
			for range 2 { // The second call may take a path that needs the plan to be cached.
				refuses(t, c, test.value, y3.ErrUnsupported, "the field "+test.field+" of", "GobEncode", "Convert")
			}
		}
		require.Equal(t, 5, five.n)
		roundTrip(t, c, price{Unit: "EUR"}, embedder{Note: "n"})
		refuses(t, c.with(y3.JSONFallback()), box[sealed]{sealed{1}}, y3.ErrUnsupported, "the field n of", "Convert")

		if !c.usesJSONMethods() {
			refuses(t, c, box[Amount]{Amount{"kg", 5}}, y3.ErrUnsupported, "the field n of", "JSONFallback")
			refuses(t, c, []document{{}, {Raw: []byte{1}}}, y3.ErrUnsupported, "[1]", "the field Raw of", "JSONFallback")
		}
		roundTrip(t, c.with(y3.JSONFallback()), box[Amount]{Amount{"kg", 5}})
	})
}

// cached locks itself to write its output, which its cache does not change.
type cached struct {
	Name string
	mu   sync.Mutex
	hits atomic.Int64
	text []byte
}

func (c *cached) GobEncode() ([]byte, error) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.hits.Add(1); c.text == nil {
		c.text = []byte(c.Name)
	}
	return c.text, nil
}

// stored is written for gob by this library.
type stored struct {
	Name  string
	cache int
}

func (s stored) GobEncode() ([]byte, error) { return y3.Marshal(s) }

// ring has a method that would never return from a cycle.
type ring struct {
	Next  *ring
	cache int
}

func (r *ring) GobEncode() ([]byte, error) {
	if r.Next == nil {
		return nil, nil
	}
	return r.Next.GobEncode()
}

func TestAHiddenCacheIsNoLoss(t *testing.T) {
	type named struct{ Name string }
	eachCodec(t, func(t *testing.T, c codec) {
		for range 20 {
			sameBytes(t, c, named{"a"}, revealing[unordered]{"a", unordered{1}})
		}
		for _, v := range []any{
			revealing[ignored]{"a", ignored{1}}, revealing[failing]{"a", failing{1}}, revealing[panicking]{"a", panicking{1}},
			revealing[memo]{"a", memo{}}, stored{"a", 1},
		} {
			sameBytes(t, c, named{"a"}, v)
		}

		loop := &ring{cache: 1}
		loop.Next = loop
		if c = c.with(y3.MaxDepth(50)); c.isTIER() {
			marshal(t, c, loop)
		} else {
			refuses(t, c, loop, y3.ErrLimit)
		}
	})
}

func TestTheCallersLockAndValueAreLeftAlone(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		v := &cached{Name: "a", text: []byte("a")}
		v.mu.Lock()
		want := marshal(t, c, struct{ Name string }{"a"})
		var wg sync.WaitGroup
		for range 4 {
			wg.Go(func() {
				v.hits.Add(1)
				got, err := c.Marshal(v)
				assert.NoError(t, err)
				assert.Equal(t, want, got)
			})
		}
		wg.Wait()
		require.EqualValues(t, 4, v.hits.Load())
	})
}

// declaredPrice has tags, which say that only its unit is to be carried.
type declaredPrice struct {
	Unit string `y3:"seq=1" dson:"num=0" packable:"index=0" elastic:"num=1" tier:"embedded"`
	n    int
}

func (p declaredPrice) GobEncode() ([]byte, error) { return fmt.Append(nil, p.n), nil }

func TestTagsAreTakenAtTheirWord(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) { sameBytes(t, c, declaredPrice{"EUR", 0}, declaredPrice{"EUR", 5}) })
}
