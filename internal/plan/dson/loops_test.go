package dson_test

import (
	"fmt"
	"math"
	"math/rand/v2"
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
	loops "github.com/y3/y3/internal/plan/dson"
	"github.com/y3/y3/wire/dson"
)

var bothCodecs = []*y3.Codec{y3.Dson, y3.DsonDoc}

func planOf(t *testing.T, c *y3.Codec, typ reflect.Type) *plan.Type {
	t.Helper()
	compiled, err := bridge.Plan(c, typ)
	require.NoError(t, err)
	return compiled
}

// Promoted is exported so that a decoder can allocate it.
type Promoted struct{ Inner int32 }

func TestEverydayFieldsAreCompiled(t *testing.T) {
	type everyday struct {
		*Promoted
		Bool      bool
		Small     int8
		Signed    int64 `dson:"wire=sint"`
		Hash      uint64
		Float     float32
		Duration  time.Duration
		Time      time.Time `json:",omitzero"`
		Text      string    `json:",omitempty"`
		Bytes     []byte
		Digest    [32]byte
		Marshaler netip.Addr `json:",omitzero"`
		Number    *int64
		Name      *string
		When      *time.Time
		Struct    one[int]
		Pointer   *one[int]
		Points    [][2]float64
		Array     [3]int
		Map       map[string]string
		Any       any
		Required  int `dson:"required"`
	}
	for _, c := range bothCodecs {
		require.Equal(t, []string{"Required"}, loops.GeneralFields(planOf(t, c, reflect.TypeFor[everyday]())))
	}
}

func TestSmallRecordTakesTheFlatPath(t *testing.T) {
	type record struct {
		ID      [16]byte
		Name    string
		Balance int64
		Ratio   float64
		Created time.Time
		Took    time.Duration
	}
	sent := record{[16]byte{1}, "name", -5, 0.1, time.Unix(1.7e9, 5).UTC(), -time.Millisecond}
	for _, c := range bothCodecs {
		compiled := planOf(t, c, reflect.TypeFor[*record]())
		argument := plan.ArgumentFor(compiled, nil)
		require.NotNil(t, argument.Flat)
		data, ok := argument.Flat.AppendFlat(bridge.Config(c), nil, unsafe.Pointer(&sent))
		require.True(t, ok)
		require.Equal(t, marshal(t, c.With(y3.ValidateUTF8()), sent), data)
		var got record
		require.True(t, argument.ReadFlat(bridge.Config(c), data, unsafe.Pointer(&got)))
		require.Equal(t, sent, got)
	}
}

// boundaryValues lie on both sides of each size at which a loop changes its way.
func boundaryValues() (values []any) {
	for shift := 0; shift < 64; shift += 7 {
		v := uint64(1) << shift
		values = append(values, v-1, v, -int64(v), int32(v), -int32(v), uint32(v-1), int16(v), new(int64(v)),
			time.Duration(v), -time.Duration(v))
		if shift < 62 {
			values = append(values, time.Unix(int64(v)-1, 999_999_999).UTC(), time.Unix(int64(v), 0).UTC(), time.Unix(-int64(v), 1).UTC())
		}
	}
	for _, offset := range []int{1, -900, 19800, 16 * 3600, -86399} {
		values = append(values, new(time.Unix(1.7e9, 128).In(time.FixedZone("", offset))))
	}
	for _, size := range []int{0, 1, 3, 4, 16, 17, 64, 65, 127, 128, 250, 1023, 1024, 16384} {
		text := strings.Repeat("abcdefg", size)[:size]
		values = append(values, text, &text, []byte(text), []string{text, "x", text}, map[string]string{text: text, "k": ""})
	}
	for _, count := range []int{0, 1, 16, 17, 33, 300} {
		values = append(values, slices.Repeat([]int32{-1, 300}, count), slices.Repeat([]uint64{math.MaxUint64}, count),
			slices.Repeat([][2]float64{{0.1, 1}}, count), slices.Repeat([][]int8{{1}, nil, {}}, count),
			slices.Repeat([]*one[string]{nil, {"v"}}, count), slices.Repeat([]*time.Time{nil, {}}, count),
			slices.Repeat([][2]byte{{1, 2}}, count), slices.Repeat([]*string{new("v"), nil}, count))
	}
	return append(values, time.Duration(math.MinInt64), time.Duration(math.MaxInt64), [0]byte{}, [16]byte{1}, [200]byte{199: 1},
		[][0]float64{{}}, netip.MustParseAddr("::1"), true, float32(0.1), 0.5, one[int]{1})
}

// A required field goes by the general code, so it is what the loops are held to.
func TestLoopsAgreeWithGeneralCode(t *testing.T) {
	holder := func(v any, options string) reflect.Type {
		return reflect.StructOf([]reflect.StructField{{Name: "V", Type: reflect.TypeOf(v), Tag: reflect.StructTag(`dson:"num=1,name=v` + options + `"`)}})
	}
	r := rand.New(rand.NewPCG(1, 2))
	for _, v := range boundaryValues() {
		compiled, general := holder(v, ""), holder(v, ",required")
		for _, c := range bothCodecs {
			sent := reflect.New(compiled).Elem()
			sent.Field(0).Set(reflect.ValueOf(v))
			data := marshal(t, c, sent.Interface())
			require.Equal(t, marshal(t, c, sent.Convert(general).Interface()), data, "%T", v)

			got := reflect.New(compiled)
			require.NoError(t, c.Unmarshal(data, got.Interface()))
			golden.RequireSame(t, v, got.Elem().Field(0).Interface())

			payload := 1 + 4 + 1 + 1
			if c == y3.DsonDoc {
				payload++
			}
			for i := 0; i < 20 && payload < len(data); i++ {
				damaged := slices.Clone(data)
				damaged[payload+r.IntN(min(len(data)-payload, 24))] = byte(r.Uint32())
				got, want := reflect.New(compiled), reflect.New(general)
				gotErr, wantErr := c.Unmarshal(damaged, got.Interface()), c.Unmarshal(damaged, want.Interface())
				require.Equal(t, wantErr == nil, gotErr == nil, "%T from %x: %v, %v", v, damaged, gotErr, wantErr)
				if gotErr == nil {
					golden.RequireSame(t, want.Elem().Field(0).Interface(), got.Elem().Field(0).Interface())
				}
			}
		}
	}
}

// The names have every length up to 140, and some differ only in one byte of their middle.
func TestNamesOfAnyLengthInAnyOrder(t *testing.T) {
	var fields []reflect.StructField
	add := func(name string) {
		tag := fmt.Sprintf(`dson:"num=%d,name=%s"`, 11*len(fields), name)
		fields = append(fields, reflect.StructField{Name: fmt.Sprint("F", len(fields)), Type: reflect.TypeFor[int](), Tag: reflect.StructTag(tag)})
	}
	for size := 1; size <= 140; size++ {
		add(strings.Repeat("n", size))
	}
	for at := range 40 {
		add(strings.Repeat("n", at) + "x" + strings.Repeat("n", 39-at))
	}
	inOrder := reflect.StructOf(fields)
	for _, f := range fields {
		_, name, _ := strings.Cut(f.Tag.Get("dson"), "name=")
		if len(name) < 128 {
			require.Equal(t, f.Name, loops.Search(planOf(t, y3.DsonDoc, inOrder), dson.AppendStr(nil, name)))
		}
	}
	rand.New(rand.NewPCG(3, 4)).Shuffle(len(fields), func(i, j int) { fields[i], fields[j] = fields[j], fields[i] })
	shuffled := reflect.StructOf(fields)

	sent := reflect.New(inOrder).Elem()
	for i := range fields {
		sent.Field(i).SetInt(int64(i + 1))
	}
	for _, c := range bothCodecs {
		for _, typ := range []reflect.Type{inOrder, shuffled} {
			got := reflect.New(typ)
			require.NoError(t, c.With(y3.DisallowUnknownFields()).Unmarshal(marshal(t, c, sent.Interface()), got.Interface()))
			for _, f := range fields {
				require.Equal(t, sent.FieldByName(f.Name).Int(), got.Elem().FieldByName(f.Name).Int(), f.Tag)
			}
		}
	}
}

func TestNamesFoldAsInEqualFold(t *testing.T) {
	const kelvin = "\u212a"
	var ascii struct{ Kind, Other int }
	for i, name := range []string{"kind", "KIND", kelvin + "ind"} {
		require.NoError(t, y3.DsonDoc.Unmarshal(marshal(t, y3.DsonDoc, map[string]int{name: i + 1, "kild": -1}), &ascii))
		require.Equal(t, i+1, ascii.Kind, name)
	}
	var wide struct {
		Kind int `dson:"name=\u212aind"`
	}
	require.NoError(t, y3.DsonDoc.Unmarshal(marshal(t, y3.DsonDoc, map[string]int{"kind": 1}), &wide))
	require.Equal(t, 1, wide.Kind)
}

func TestEveryMapInAnInterfaceStaysAMap(t *testing.T) {
	type name string
	for _, c := range []struct{ sent, numbered, named any }{
		{sent: map[name]int{"a": 1}, numbered: map[string]any{"a": int64(1)}, named: map[string]any{"a": int64(1)}},
		{sent: map[string]string{}, numbered: map[string]any{}, named: map[string]any{}},
		{sent: map[int]string{1: "a"}, numbered: map[any]any{int64(1): "a"}, named: map[string]any{"1": "a"}},
		{sent: map[float64]bool{}, numbered: map[any]any{}, named: map[any]any{}},
		{sent: map[[1]byte]bool{{'k'}: true}, numbered: map[any]any{"k": true}, named: map[any]any{"k": true}},
		{
			sent:     []map[string]map[bool][]int{{"a": {true: {1, 2}}}},
			numbered: []any{map[string]any{"a": map[any]any{true: []any{int64(1), int64(2)}}}},
			named:    []any{map[string]any{"a": map[any]any{true: []any{int64(1), int64(2)}}}},
		},
	} {
		for codec, want := range map[*y3.Codec]any{y3.Dson: c.numbered, y3.DsonDoc: c.named} {
			data := marshal(t, codec, one[any]{c.sent})
			var got one[any]
			require.NoError(t, codec.Unmarshal(data, &got))
			require.Equal(t, want, got.V)

			typed := reflect.New(reflect.TypeOf(c.sent))
			require.NoError(t, codec.Unmarshal(data, &one[any]{typed.Interface()}))
			require.Equal(t, c.sent, typed.Elem().Interface())
		}
	}
}

func TestFailedCallLeavesNoMarksBehind(t *testing.T) {
	_, err := y3.Dson.Marshal(new(any(map[int]any{1: func() {}})))
	golden.RequireCause(t, err, y3.ErrUnsupported)
	require.Equal(t, golden.Hex("f000000000"), marshal(t, y3.Dson, map[int]int{}))
}
