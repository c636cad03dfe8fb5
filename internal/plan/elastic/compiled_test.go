package elastic_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/elastic"
)

// Part is exported so that a decoder may allocate it where it is embedded.
type Part struct{ N int32 }

func TestEverydayKindsAreCompiled(t *testing.T) {
	for _, v := range []any{
		one[int8]{}, one[int64]{}, one[uint64]{}, one[float32]{}, one[string]{}, one[[]byte]{}, one[[16]byte]{},
		one[time.Time]{}, one[time.Duration]{}, one[netip.Addr]{}, one[*int64]{}, one[*string]{}, one[*time.Time]{},
		one[Part]{}, one[*Part]{}, struct{ *Part }{},
		one[[]int32]{}, one[[]string]{}, one[[][]byte]{}, one[[]time.Time]{}, one[[]netip.Addr]{}, one[[]*int]{},
		one[[]Part]{}, one[[]*Part]{}, one[[][]int32]{}, one[[][][2]float64]{},
		one[map[string]string]{}, one[map[int64]*Part]{}, one[map[string][]string]{},
		struct {
			At   time.Time `elastic:"num=1,omitzero"`
			Part Part      `elastic:"num=2,omitzero"`
			ID   int       `elastic:"num=3,required"`
		}{},
	} {
		typ, err := bridge.Plan(c, reflect.TypeOf(v))
		require.NoError(t, err)
		require.True(t, elastic.IsCompiled(typ), "%T", v)
	}
	typ, err := bridge.Plan(c, reflect.TypeFor[one[any]]())
	require.NoError(t, err)
	require.False(t, elastic.IsCompiled(typ))
}

func TestSmallRecordTakesTheFlatPath(t *testing.T) {
	type record struct {
		Name string
		Hash uint64
		At   time.Time
		ID   [16]byte
		Rate float64
	}
	in, out := record{Name: "ada", Hash: math.MaxUint64, At: time.Unix(-5, 7).UTC(), ID: [16]byte{15: 1}, Rate: 2}, record{}
	typ, err := bridge.Plan(c, reflect.TypeOf(in))
	require.NoError(t, err)
	argument := plan.ArgumentFor(typ, nil)
	require.NotNil(t, argument.Flat)
	data, ok := argument.Flat.AppendFlat(bridge.Config(c), nil, unsafe.Pointer(&in))
	require.True(t, ok)
	require.True(t, argument.ReadFlat(bridge.Config(c), data, unsafe.Pointer(&out)))
	require.Equal(t, in, out)
	require.Zero(t, testing.AllocsPerRun(10, func() { data, _ = c.Append(data[:0], &in) }), "the buffer must stay on the stack")
}

// agreesWithGeneralCode checks a field's op against the general code, which takes the same
// value behind an interface.
func agreesWithGeneralCode[T any](t *testing.T, v T) {
	t.Helper()
	for _, number := range []int{1, 16, 5000, 1<<29 - 1} {
		holder := func(value any, typ reflect.Type) reflect.Value {
			field := reflect.StructField{Name: "V", Type: typ, Tag: reflect.StructTag(fmt.Sprintf(`elastic:"num=%d"`, number))}
			p := reflect.New(reflect.StructOf([]reflect.StructField{field}))
			p.Elem().Field(0).Set(reflect.ValueOf(value))
			return p
		}
		in := holder(v, reflect.TypeFor[T]())
		want, err := c.Marshal(holder(v, reflect.TypeFor[any]()).Interface())
		require.NoError(t, err)
		data, err := c.Marshal(in.Interface())
		require.NoError(t, err)
		require.Equal(t, want, data)
		out := reflect.New(in.Type().Elem())
		require.NoError(t, c.Unmarshal(data, out.Interface()))
		require.Equal(t, in.Interface(), out.Interface())
	}
}

func TestCompiledLoopsAtTheirBoundaries(t *testing.T) {
	for shift := range 64 {
		agreesWithGeneralCode(t, uint64(1)<<shift)
		agreesWithGeneralCode(t, []int64{1<<shift - 1, -1 << shift})
	}
	for _, n := range []int{1, 3, 4, 16, 17, 24, 25, 64, 65, 127, 128, 270, 1023, 1024, 2048, 2049} {
		text := strings.Repeat("x", n)
		agreesWithGeneralCode(t, text)
		agreesWithGeneralCode(t, []string{text, "", text})
		agreesWithGeneralCode(t, map[string]string{"": "", "a": text, text + "b": "c"})
		agreesWithGeneralCode(t, slices.Repeat([]int16{-300}, n))
		agreesWithGeneralCode(t, slices.Repeat([][3]float32{{1, 2, 3}}, n))
		agreesWithGeneralCode(t, slices.Repeat([]*Part{{N: -1}, nil}, n))
	}
	agreesWithGeneralCode(t, [][14]float64{{13: 1}})
	agreesWithGeneralCode(t, [][15]float64{{14: 1}})
	agreesWithGeneralCode(t, []time.Duration{0, -1, math.MaxInt64, math.MinInt64})
	agreesWithGeneralCode(t, []time.Time{{}, time.Unix(0, 0).UTC(), time.Unix(1<<40, 999999999).UTC()})
}

func TestPointsInOtherSpellings(t *testing.T) {
	first, second := binary.LittleEndian.AppendUint32(nil, math.Float32bits(1)), binary.LittleEndian.AppendUint32(nil, math.Float32bits(2))
	over(t, one[[][2]float32]{}, fmt.Sprintf("0a 0a 0a 08 %x %x 0a 05 0d %x", first, second, first), one[[][2]float32]{V: [][2]float32{{1, 2}, {1, 0}}})
	tooMany := golden.Hex(fmt.Sprintf("0a 0f 0d %x 0d %x 0d %x", first, first, first))
	require.ErrorIs(t, c.Unmarshal(tooMany, new(one[[][2]float32])), y3.ErrMismatch)
}
