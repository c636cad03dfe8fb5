package y3_test

import (
	"reflect"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/plan"
)

// The general code gives the same results as the flat path, so only this test notices if the
// flat path stops being taken.
func TestASmallRecordTakesTheFlatPath(t *testing.T) {
	type record struct {
		Name   string
		Count  int32
		Nanos  int64
		Ratio  float64
		Active bool
		Took   uint16
	}
	in := record{"boiler", -3, time.Unix(1700000000, 5).UnixNano(), 0.25, true, 300}
	eachCodec(t, func(t *testing.T, c codec) {
		want := marshal(t, c, &in)
		compiled, err := bridge.Plan(c.Codec, reflect.TypeOf(&in))
		require.NoError(t, err)
		argument, config := plan.ArgumentFor(compiled, nil), bridge.Config(c.Codec)
		require.NotNil(t, argument.Flat)

		data, ok := argument.Flat.AppendFlat(config, nil, unsafe.Pointer(&in))
		require.True(t, ok)
		require.Equal(t, want, data)
		var out record
		require.True(t, argument.ReadFlat(config, data, unsafe.Pointer(&out)))
		require.Equal(t, in, out)
	})
}
