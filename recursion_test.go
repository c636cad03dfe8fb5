package y3_test

import (
	"bytes"
	"fmt"
	"io"
	"runtime/debug"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// profile is stored the way that Redis clients invite. It has no tags, so the codec calls
// its methods again.
type profile struct {
	User  string
	codec *y3.Codec
}

func (p profile) MarshalBinary() ([]byte, error)     { return p.codec.Marshal(p) }
func (p *profile) UnmarshalBinary(data []byte) error { return p.codec.Unmarshal(data, p) }

func TestAMarshalerThatPassesItselfFailsWithAdvice(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(32 << 20))
	eachCodec(t, func(t *testing.T, c codec) {
		err := (&profile{codec: c.Codec}).UnmarshalBinary(marshal(t, c, box[string]{"user"}))
		require.ErrorContains(t, err, "type plain T")

		// All codecs share the check, and thousands of nested calls take a while.
		if atScale() || c.Codec == y3.Y3 || c.Codec == y3.TIER {
			_, err = profile{User: "u", codec: c.Codec}.MarshalBinary()
			golden.RequireCause(t, err, y3.ErrLimit)
			require.ErrorContains(t, err, "type plain T")
		}
	})
}

// account is written as a type without methods, but its unmarshaler passes its own receiver.
type account[T any] struct {
	First  T
	Age    int
	decode func(data []byte, v any) error
}

func (a account[T]) MarshalBinary() ([]byte, error)     { panic("not called") }
func (a *account[T]) UnmarshalBinary(data []byte) error { return a.decode(data, a) }

// requireAdvice requires that an account which starts with a zero T fails to read its own fields.
func requireAdvice[T any](t *testing.T, c codec) {
	t.Helper()
	fields := struct {
		First T
		Age   int
	}{Age: 5}
	a := account[T]{decode: c.Unmarshal}
	require.ErrorContains(t, a.UnmarshalBinary(marshal(t, c, fields)), "type plain T")

	a.decode = func(data []byte, v any) error { return c.NewDecoder(bytes.NewReader(data)).Decode(v) }
	require.ErrorContains(t, a.UnmarshalBinary(encode(t, c, fields)), "type plain T")
}

func TestAnUnmarshalerThatPassesItselfSkipsNoField(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		requireAdvice[string](t, c)
		requireAdvice[int](t, c)
		requireAdvice[*int](t, c)
		requireAdvice[[]int](t, c)
		requireAdvice[struct{}](t, c)
	})
}

func TestEndlessCallsEndAmongCallsThatSucceed(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(32 << 20))
	text, header := marshal(t, codecs[0], "hook"), marshal(t, codecs[0], []int{1})
	h := new(hook)
	h.run = func() error {
		if err := y3.Unmarshal(header, new([]int)); err != nil {
			return err
		}
		return y3.Unmarshal(text, h)
	}
	require.ErrorIs(t, h.run(), y3.ErrLimit)
}

func TestEndlessCallsEndInEveryGoroutine(t *testing.T) {
	defer debug.SetMaxStack(debug.SetMaxStack(64 << 20))
	text := marshal(t, codecs[0], "hook")
	var wg sync.WaitGroup
	for _, call := range []func(*hook) error{
		func(h *hook) error { return y3.NewEncoder(io.Discard).Encode(box[*hook]{h}) },
		func(h *hook) error { return fmt.Errorf("wrapped: %w", y3.Unmarshal(text, h)) },
	} {
		wg.Go(func() {
			h := new(hook)
			h.run = func() error { return call(h) }
			for range 2 { // The second time, the pools are full of what the first has left.
				assert.ErrorIs(t, h.run(), y3.ErrLimit)
			}
		})
	}
	wg.Wait()
}

// onion nests calls of the codec, but only as deeply as its value goes.
type onion struct{ layers int }

func (o onion) MarshalBinary() ([]byte, error) {
	if o.layers == 0 {
		return nil, nil
	}
	return y3.Marshal(onion{o.layers - 1})
}

func (o *onion) UnmarshalBinary(data []byte) error {
	if o.layers = 0; len(data) == 0 {
		return nil
	}
	err := y3.Unmarshal(data, o)
	o.layers++
	return err
}

func TestCallsMayNestToAnEnd(t *testing.T) { roundTrip(t, codecs[0], onion{2000}) }
