package y3_test

import (
	"bytes"
	"errors"
	"math"
	"math/big"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

func TestBadOptionsFailEveryCall(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, 1)
		for _, option := range []y3.Option{
			{}, y3.MaxDepth(0), y3.MaxSize(-1), y3.MaxMemory(0), y3.Convert[int, string](nil, nil),
			y3.Register("", item{}), y3.Register("n", 5), y3.Register("n", nil), y3.Register("n", new(new(item))),
		} {
			bad := c.with(option).with(y3.MaxDepth(5))
			refuses(t, bad, 1, y3.ErrUnsupported)
			golden.RequireCause(t, bad.Unmarshal(data, new(int)), y3.ErrUnsupported)
			golden.RequireCause(t, bad.Get(data, new(int), 0), y3.ErrUnsupported)
			golden.RequireCause(t, bad.NewEncoder(new(bytes.Buffer)).Encode(1), y3.ErrUnsupported)
			golden.RequireCause(t, bad.NewDecoder(bytes.NewReader(data)).Decode(new(int)), y3.ErrUnsupported)
		}
		roundTrip(t, c, 1)
	})
}

func TestWithSharesItsParentsPlans(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		v := &item{}
		require.LessOrEqual(t, testing.AllocsPerRun(20, func() { _, _ = c.With(y3.MaxDepth(9), y3.Unsigned()).Marshal(v) }), 10.0)
	})
}

func TestDisallowUnknownFields(t *testing.T) {
	type older struct{ SKU string }
	eachCodec(t, func(t *testing.T, c codec) {
		strict := c.with(y3.DisallowUnknownFields())
		roundTrip(t, strict, sampleOrder())
		golden.RequireCause(t, strict.Unmarshal(marshal(t, c, []item{{}}), new([]older)), y3.ErrUnknownField)

		dec := c.NewDecoder(bytes.NewReader(encode(t, c, item{}, item{})))
		require.NoError(t, dec.Decode(new(older)))
		dec.DisallowUnknownFields()
		golden.RequireCause(t, dec.Decode(new(older)), y3.ErrUnknownField)
	})
}

func TestValidateUTF8(t *testing.T) {
	const bad = "a\xffb"
	eachCodec(t, func(t *testing.T, c codec) {
		strict := c.with(y3.ValidateUTF8())
		roundTrip(t, strict, []string{"é", "世"}, []byte(bad), sampleOrder())
		for _, v := range []any{bad, item{SKU: bad}, []string{"ok", bad}, []*string{new(bad)}, map[string]int{bad: 1}, map[string]string{"": bad}} {
			refuses(t, strict, v, y3.ErrMalformed)
			data := marshal(t, c, v)
			golden.RequireCause(t, strict.Unmarshal(data, reflect.New(reflect.TypeOf(v)).Interface()), y3.ErrMalformed)
			if c.describesItself() {
				golden.RequireCause(t, strict.Unmarshal(data, new(any)), y3.ErrMalformed)
			}
		}
		refuses(t, strict, appender{bad}, y3.ErrMalformed)
		refuses(t, strict, map[string]any{"k": bad}, y3.ErrMalformed)
		golden.RequireCause(t, strict.Unmarshal(marshal(t, c, bad), new(stars)), y3.ErrMalformed)
	})
}

func TestZeroCopy(t *testing.T) {
	type parts struct {
		Text  string
		Bytes []byte
		Last  bool
	}
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.with(y3.ZeroCopy())
		data := marshal(t, c, parts{"text", []byte("bytes"), true})
		var got parts
		require.NoError(t, c.Unmarshal(data, &got))
		require.Equal(t, len(got.Bytes), cap(got.Bytes))
		data[bytes.LastIndex(data, []byte("text"))], data[bytes.LastIndex(data, []byte("bytes"))] = 'T', 'B'
		require.Equal(t, parts{"Text", []byte("Bytes"), true}, got)

		stream := encode(t, c, "first", "other")
		dec := c.NewDecoder(&chunks{stream[:len(stream)/2], stream[len(stream)/2:]})
		var first, other string
		require.NoError(t, errors.Join(dec.Decode(&first), dec.Decode(&other)))
		require.Equal(t, "first", first)
	})
}

func TestConvert(t *testing.T) {
	errTooLarge := errors.New("too large")
	options := []y3.Option{
		y3.Convert(
			func(v complex128) ([]float64, error) { return []float64{real(v), imag(v)}, nil },
			func(v []float64) (complex128, error) { return complex(v[0], v[1]), nil }),
		y3.Convert(
			func(v time.Time) (int64, error) { return v.Unix(), nil },
			func(v int64) (time.Time, error) { return time.Unix(v, 0).UTC(), nil }),
		y3.Convert(
			func(v *big.Int) (int64, error) {
				if !v.IsInt64() {
					return 0, errTooLarge
				}
				return v.Int64(), nil
			},
			func(v int64) (*big.Int, error) { return big.NewInt(v), nil }),
	}
	at := time.Unix(7, 0).UTC()
	eachCodec(t, func(t *testing.T, plain codec) {
		c := plain.with(options...)
		roundTrip(t, c, 1+2i, box[complex128]{3i}, []complex128{1, 2}, map[string]*complex128{"a": new(4i), "b": nil},
			map[time.Time]bool{at: true, at.Add(time.Second): false}, box[*big.Int]{big.NewInt(5)}, event{at, "n"})
		sameBytes(t, c, box[int64]{7}, box[time.Time]{at})
		sameBytes(t, c, []any{int64(7)}, []any{at})
		sameBytes(t, c, int64(5), big.NewInt(5))
		got := new(big.Int)
		require.NoError(t, c.Unmarshal(marshal(t, c, int64(5)), got))
		require.Equal(t, big.NewInt(5), got)
		refuses(t, c, new(big.Int).Lsh(big.NewInt(1), 70), errTooLarge)
		refuses(t, plain, 1i, y3.ErrUnsupported)

		circular := c.with(y3.Convert(func(int64) (*time.Time, error) { return nil, nil }, func(*time.Time) (int64, error) { return 0, nil }))
		refuses(t, circular, at, y3.ErrUnsupported)
	})
}

func TestConvertGetsBackTheNilThatItGave(t *testing.T) {
	type optional struct{ n int }
	none := optional{-1}
	option := y3.Convert(
		func(o optional) (*int, error) { return map[bool]*int{false: &o.n}[o == none], nil },
		func(n *int) (optional, error) {
			if n == nil {
				return none, nil
			}
			return optional{*n}, nil
		})
	eachCodec(t, func(t *testing.T, c codec) { roundTrip(t, c.with(option), []optional{none, {2}}) })
}

func TestRequired(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		require.NoError(t, checkRoundTrip(c, c.tagged(0, "required")))
		err := c.Unmarshal(marshal(t, c, struct{}{}), c.tagged(0, "required"))
		if !c.isTIER() { // where struct{} is VOID, which fits anything
			golden.RequireCause(t, err, y3.ErrRequired)
			require.ErrorContains(t, err, " V ")
		}
		refuses(t, c, c.tagged(0, "required,omitempty"), y3.ErrRequired)
	})
}

func TestBadTagsNameTheField(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, options := range []string{"omitempy", "-,omitempty", "required=1", "omitzero,omitzero", "7", "omitempty,", " required", "root=1", "message=1"} {
			v := c.tagged(0, options)
			refuses(t, c, box[any]{v}, y3.ErrUnsupported, "field V of struct")
			golden.RequireCause(t, c.Unmarshal(nil, v), y3.ErrUnsupported)
		}
		unquoted := reflect.StructOf([]reflect.StructField{{Name: "V", Type: reflect.TypeFor[int](), Tag: reflect.StructTag(c.key + ": -")}})
		refuses(t, c, reflect.New(unquoted).Interface(), y3.ErrUnsupported)
	})
}

func TestNaNKeysHaveNoSpelling(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		refuses(t, c, map[float64]int{math.NaN(): 1}, y3.ErrUnsupported)
		refuses(t, c.with(y3.UnsortedMaps()), map[[1]float32]int{{float32(math.NaN())}: 1}, y3.ErrUnsupported)
	})
}

func TestKeysThatAreWrittenAlikeLoseNoEntry(t *testing.T) {
	noon := time.Date(2024, 3, 9, 12, 0, 0, 5, time.UTC)
	zones := map[time.Time]int{noon: 1, noon.In(time.FixedZone("", 3600)): 2}
	eachCodec(t, func(t *testing.T, c codec) {
		refuses(t, c, map[counted]int{{n: 1}: 1, {n: 1, calls: 5}: 2}, y3.ErrUnsupported)
		if c.Name() == "elastic" { // It writes no zone.
			refuses(t, c, zones, y3.ErrUnsupported)
		} else {
			require.Len(t, convert[map[time.Time]int](t, c, zones), 2)
		}
	})
}

func TestAMapInAnInterfaceStaysAMap(t *testing.T) {
	v := map[string]any{"outer": map[string]any{"k": "v"}}
	eachCodec(t, func(t *testing.T, c codec) {
		if c.describesItself() {
			roundTrip(t, c, v)
		} else {
			golden.RequireCause(t, c.Unmarshal(marshal(t, c, v), new(map[string]any)), y3.ErrMismatch)
		}
	})
}

func TestErrorsSayWhere(t *testing.T) {
	type line[N any] struct{ Qty N }
	type cart[N any] struct {
		Note   string
		Items  []line[N]
		Labels map[string]N
	}
	eachCodec(t, func(t *testing.T, c codec) {
		note := strings.Repeat("n", 50)
		for path, v := range map[string]cart[int32]{
			"Items[2].Qty": {Note: note, Items: []line[int32]{{1}, {2}, {300}}},
			`Labels["k"]`:  {Note: note, Labels: map[string]int32{"k": 300}},
		} {
			data := marshal(t, c, v)
			err := c.Unmarshal(data, new(cart[int8]))
			if c.Name() == "packable" && v.Labels != nil { // whose maps hold numbers at the width of their type
				golden.RequireCause(t, err, y3.ErrMalformed)
				continue
			}
			golden.RequireCause(t, err, y3.ErrOverflow)
			failure, _ := errors.AsType[*y3.Error](err)
			require.Equal(t, y3.Error{Codec: c.Name(), Path: path, Offset: failure.Offset, Type: reflect.TypeFor[int8](), Err: failure.Err}, *failure)
			require.Greater(t, failure.Offset, int64(len(note)))
			require.Less(t, failure.Offset, int64(len(data)))
		}

		_, err := c.Marshal(cart[any]{Items: []line[any]{{1}, {1i}}})
		golden.RequireCause(t, err, y3.ErrUnsupported)
		failure, _ := errors.AsType[*y3.Error](err)
		require.Equal(t, y3.Error{Codec: c.Name(), Path: "Items[1].Qty", Type: reflect.TypeFor[complex128](), Err: failure.Err}, *failure)
	})
}

func TestNoMerge(t *testing.T) {
	type sparse struct {
		N     int               `json:",omitempty"`
		Table map[string]string `json:",omitempty"`
	}
	type flat struct {
		A, B int `json:",omitempty"`
	}
	eachCodec(t, func(t *testing.T, c codec) {
		for name, read := range readers {
			old := map[string]string{"old": "v"}
			got, want := sparse{N: 1, Table: old}, sparse{Table: map[string]string{"new": "v"}}
			require.NoError(t, read(t, c, c.with(y3.NoMerge()), want, &got), name)
			require.Equal(t, want, got, name)
			require.Len(t, old, 1, name)

			for range 2 { // The second call finds the plan, and may take the short cut for flat structs.
				small := flat{A: 1}
				require.NoError(t, read(t, c, c.with(y3.NoMerge()), flat{B: 2}, &small), name)
				require.Equal(t, flat{B: 2}, small, name)
			}
		}
	})
}
