package y3

import (
	"math"
	"net/netip"
	"reflect"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/plan"
)

// Codecs holds the root package's Y3 and YoMo. That package imports this one, so the external
// tests fill them in.
var Codecs []any

func planOf(t *testing.T, codec any, of reflect.Type) *plan.Type {
	t.Helper()
	planned, err := bridge.Plan(codec, of)
	require.NoError(t, err)
	return planned
}

func TestEverydayKindsAreCompiled(t *testing.T) {
	type point struct{ X, Y int }
	for want, values := range map[op][]any{
		opBool:         {false, new(bool)},
		opInt8:         {int8(0)},
		opInt16:        {int16(0)},
		opInt32:        {int32(0), new(int32)},
		opInt64:        {int64(0), new(int64), time.Second},
		opUint8:        {new(uint8)},
		opUint16:       {uint16(0)},
		opUint32:       {uint32(0)},
		opUint64:       {uint64(0)},
		opFloat32:      {float32(0)},
		opFloat64:      {0.0, new(float64)},
		opString:       {"", new(string)},
		opBytes:        {[]byte{}},
		opByteArray:    {[16]byte{}},
		opMarshaler:    {netip.Addr{}, new(netip.Addr)},
		opTime:         {time.Time{}, new(time.Time)},
		opStruct:       {point{}, new(point)},
		opSlice:        {[]int32{}, [][]string{}},
		opArray:        {[3]int{}},
		opFloat64Array: {[2]float64{}},
		opMap:          {map[string]string{}, map[int]point{}},
	} {
		for _, v := range values {
			of := reflect.TypeOf(v)
			holder := reflect.StructOf([]reflect.StructField{
				{Name: "Field", Type: of},
				{Name: "Omitted", Type: of, Tag: `y3:"omitzero"`},
				{Name: "List", Type: reflect.SliceOf(of)},
			})
			rows := planOf(t, Codecs[0], holder).Compiled.(*message).rows
			omitted := &rows[1]
			if omitted.op == opIndirect {
				omitted = omitted.inner
			}
			require.Equal(t, []op{want, want, want}, []op{rows[0].op, omitted.op, rows[2].table.rows[0].op}, "%v", of)
		}
	}
}

func TestAPromotedFieldIsCompiled(t *testing.T) {
	type Base struct{ Name string }
	r := planOf(t, Codecs[0], reflect.TypeFor[struct{ *Base }]()).Compiled.(*message).rows[0]
	require.Equal(t, []op{opIndirect, opString}, []op{r.op, r.inner.op})
}

func TestASmallRecordTakesTheFlatPath(t *testing.T) {
	type record struct {
		ID    [16]byte
		Name  string
		Hash  uint64
		Nanos int64
		At    time.Time
		Ratio float64
		OK    bool
	}
	want := record{[16]byte{1}, "boiler", math.MaxUint64 - 1<<60, math.MinInt64, time.Unix(1.7e9, 5).UTC(), 0.1, true}
	for _, codec := range Codecs {
		argument, config := plan.ArgumentFor(planOf(t, codec, reflect.TypeFor[*record]()), nil), bridge.Config(codec)
		require.NotNil(t, argument.Flat)
		data, ok := argument.Flat.AppendFlat(config, nil, unsafe.Pointer(&want))
		require.True(t, ok)
		var got record
		require.True(t, argument.ReadFlat(config, data, unsafe.Pointer(&got)))
		require.Equal(t, want, got)
	}
}
