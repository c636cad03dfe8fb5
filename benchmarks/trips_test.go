package main

import (
	"encoding/json"
	"reflect"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestRoundTrips(t *testing.T) {
	eachTrip(t, func(t *testing.T, prepare func() (trip, error)) {
		_, err := prepare()
		require.NoError(t, err)
	})
}

func TestLossyCodecIsRefused(t *testing.T) {
	values, err := nested.load()
	require.NoError(t, err)
	for _, c := range []codec{encodingJSON, protobufGo} {
		marshal, _, err := c.bind(nil)
		require.NoError(t, err)
		c.bind = always(marshal, func([]byte, any) error { return nil })
		_, err = c.trip(nested, values)
		require.ErrorIs(t, err, errChanged)
	}
}

func TestEveryValueTakesItsTurn(t *testing.T) {
	encoded, decoded := map[any]bool{}, map[string]bool{}
	c := codec{bind: always(
		func(v any) ([]byte, error) { encoded[v] = true; return json.Marshal(v) },
		func(data []byte, v any) error { decoded[string(data)] = true; return json.Unmarshal(data, v) },
	)}
	values, err := logLines.load()
	require.NoError(t, err)
	trip, err := c.trip(logLines, values)
	require.NoError(t, err)
	clear(encoded)
	clear(decoded)
	require.NoError(t, repeat(trip.encode, rotation))
	require.NoError(t, repeat(trip.decode, rotation))
	assert.Len(t, encoded, rotation)
	assert.Len(t, decoded, rotation)
}

func TestSame(t *testing.T) {
	type object = map[string]any
	for name, c := range map[string]struct {
		a, b any
		same bool
	}{
		"nil and empty": {[]int(nil), []int{}, true},
		"zone":          {epoch, epoch.In(zones[0]), true},
		"nanosecond":    {epoch, epoch.Add(time.Nanosecond), false},
		"nil and zero":  {(*int)(nil), new(0), false},
		"longer list":   {[]int{1}, []int{1, 2}, false},
		"element":       {[2]int{1, 2}, [2]int{1, 3}, false},
		"key":           {object{"a": nil}, object{"b": nil}, false},
		"dynamic type":  {object{"a": 1.0}, object{"a": 1}, false},
	} {
		assert.Equal(t, c.same, same(reflect.ValueOf(c.a), reflect.ValueOf(c.b)), name)
	}
}
