package y3_test

import (
	"encoding/hex"
	"encoding/json"
	"fmt"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

// nullable has text methods that take an empty string for null, and JSON methods that do not.
type nullable struct {
	Text  string
	Valid bool
}

func (n nullable) MarshalText() ([]byte, error) { return []byte(n.Text), nil }

func (n *nullable) UnmarshalText(text []byte) error {
	*n = nullable{Text: string(text), Valid: len(text) > 0}
	return nil
}

func (n nullable) MarshalJSON() ([]byte, error) { return json.Marshal([]any{n.Text, n.Valid}) }

func (n *nullable) UnmarshalJSON(text []byte) error {
	return json.Unmarshal(text, &[]any{&n.Text, &n.Valid})
}

type (
	// level has a JSON form that loses its value, which encoding/json does not use for keys.
	level int
	// labeled only marshals, lenient only unmarshals, and trimmed and digest cannot be read back.
	labeled struct{ N int }
	lenient struct{ N int }
	trimmed string
	digest  struct{ N int }
)

func (level) MarshalJSON() ([]byte, error) { return []byte("0"), nil }
func (l labeled) MarshalJSON() ([]byte, error) {
	return fmt.Appendf(nil, `{"kind":"l","N":%d}`, l.N), nil
}
func (l *lenient) UnmarshalJSON(text []byte) error {
	return json.Unmarshal(text, (*struct{ N int })(l))
}
func (s trimmed) MarshalText() ([]byte, error) { return []byte(strings.TrimSpace(string(s))), nil }
func (digest) MarshalBinary() ([]byte, error)  { return []byte{0xff}, nil }

// wideStruct returns a struct of n int fields, of which the last is 7.
func wideStruct(n int) any {
	fields := make([]reflect.StructField, n)
	for i := range fields {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: reflect.TypeFor[int]()}
	}
	v := reflect.New(reflect.StructOf(fields)).Elem()
	v.Field(n - 1).SetInt(7)
	return v.Interface()
}

func TestWhatSurvivesJSONSurvivesJSONFallback(t *testing.T) {
	type (
		Options  struct{ Limit *int }
		private  struct{ N int }
		sealed   struct{ n int } //nolint:unused // The field only makes the struct opaque.
		Named    struct{ Name string }
		oddities struct {
			Named   `json:",inline"`
			Name    int64    `json:",string"`
			Done    chan int `json:"-"`
			Hook    func()   `json:",omitzero"`
			Complex *complex128
			Sealed  sealed
			Lock    *sync.Mutex
			Err     error
		}
		embedder struct {
			*Options
			*private
		}
		Names  []string
		family struct {
			Names
			*Options `json:"options"`
			Self     *family
		}
		Deep2 struct{ Named }
		Deep3 struct{ Deep2 }
		Deep4 struct{ Deep3 }
		Deep5 struct{ Deep4 }
		Deep6 struct{ Deep5 }
		Deep7 struct{ Deep6 }
		Deep8 struct{ Deep7 }
		deep9 struct{ Deep8 }
		// The methods of the embedded field are promoted, so its tag does not count.
		promoting struct {
			Amount `json:"-"`
			Cache  int `json:"-"`
		}
		collections struct {
			Slice    []int
			Map      map[string]int
			Bytes    []byte
			Optional []string  `json:",omitzero"`
			Pointer  *[]string `json:",omitempty"`
		}
	)
	anything := map[string]any{
		"n": 1.5, "whole": 2.0, "none": nil, "list": []any{"a", true, nil, []any{}}, "map": map[string]any{"k": map[string]any{}},
	}
	var deep deep9
	deep.Name = "n"
	values := map[string]any{
		"nine levels":      deep,
		"embedded list":    family{Names: Names{}, Self: &family{Options: &Options{}}},
		"promoted methods": promoting{Amount: Amount{"kg", 5}},
		"pointer to any":   box[*any]{new(any("a"))},
		"sets":             []map[string]struct{}{nil, {}, {"a": {}}},
		"empty arrays":     box[[][0]int]{[][0]int{{}, {}}},
		"nil map of odd keys": struct {
			Anything map[any]any `json:",omitempty"`
		}{},
		"hidden content":   []Amount{{"kg", 5}},
		"JSON before text": box[nullable]{nullable{Valid: true}},
		"keys":             box[map[level]bool]{map[level]bool{1: true, 2: false}},
		"text keys":        map[netip.Addr]int{netip.IPv6Loopback(): 1},
		"one method only": struct {
			A labeled
			B lenient
			C trimmed
			D digest
		}{labeled{1}, lenient{2}, "c", digest{4}},
		"raw JSON":              box[json.RawMessage]{json.RawMessage(`{"a":[1]}`)},
		"any":                   []box[any]{{anything}, {"text"}, {}},
		"map of any":            anything,
		"oddities":              oddities{Name: 5, Lock: new(sync.Mutex)},
		"nil embedded":          embedder{},
		"zero embedded":         embedder{Options: &Options{}},
		"nil collections":       collections{},
		"empty collections":     collections{[]int{}, map[string]int{}, []byte{}, []string{}, &[]string{}},
		"full collections":      collections{[]int{0}, map[string]int{"": 0}, []byte{0}, []string{""}, &[]string{""}},
		"nested lists":          box[[][][]int]{[][][]int{nil, {}, {nil, {}, {0}}}},
		"nested bytes":          [][]byte{nil, {}, {1}},
		"nested maps":           map[string]map[int][]string{"nil": nil, "empty": {}, "full": {1: nil, 2: {}, 3: {"a"}}},
		"top-level nil list":    []string(nil),
		"top-level empty list":  []string{},
		"top-level nil map":     map[string]int(nil),
		"top-level empty map":   map[string]int{},
		"top-level nil bytes":   []byte(nil),
		"top-level empty bytes": []byte{},
		"arrays":                box[[3][]int]{[3][]int{nil, {}, {1}}},
		"recursive list":        list{nil, {}, {{}}},
		"pointers to zero":      []*int{nil, new(0)},
		"pointers to lists":     []*[]int{nil, {}, {1}},
		"more than 256 fields":  wideStruct(300),
		"ordinary":              *sampleOrder(),
	}
	for name, v := range values {
		t.Run(name, func(t *testing.T) {
			text, err := json.Marshal(v)
			require.NoError(t, err)
			back := reflect.New(reflect.TypeOf(v))
			require.NoError(t, json.Unmarshal(text, back.Interface()))
			golden.RequireSame(t, v, back.Elem().Interface())
			eachCodec(t, func(t *testing.T, c codec) { roundTrip(t, c.withNewPlans().with(y3.JSONFallback()), v) })
		})
	}
}

// emptyOut makes some of the slices and maps under v empty, and others nil.
func emptyOut(r *rand.Rand, v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Pointer && !v.IsNil():
		emptyOut(r, v.Elem())
	case kind == reflect.Struct && v.Type() != reflect.TypeFor[time.Time]():
		for _, field := range v.Fields() {
			emptyOut(r, field)
		}
	case (kind == reflect.Slice || kind == reflect.Map) && r.IntN(4) == 0:
		v.SetZero()
	case kind == reflect.Slice && r.IntN(3) == 0:
		v.Set(reflect.MakeSlice(v.Type(), 0, 0))
	case kind == reflect.Map && r.IntN(3) == 0:
		v.Set(reflect.MakeMap(v.Type()))
	case kind == reflect.Slice || kind == reflect.Array:
		for i := range v.Len() {
			emptyOut(r, v.Index(i))
		}
	}
}

func TestRandomValuesThatSurviveJSON(t *testing.T) {
	var survivors []any
	for seed := range scaled(3000) {
		r := random.Seeded(seed)
		p := random.Value(r, random.Struct(r, 3))
		emptyOut(r, reflect.ValueOf(p))
		survivor := newLike(p)
		if text, err := json.Marshal(p); err != nil || json.Unmarshal(text, survivor) != nil {
			continue
		}
		survivors = append(survivors, reflect.ValueOf(survivor).Elem().Interface())
	}
	require.Greater(t, len(survivors), scaled(3000)/4)
	eachCodec(t, func(t *testing.T, c codec) { roundTrip(t, c.withNewPlans().with(y3.JSONFallback()), survivors...) })
}

func TestWhatComesBeforeJSONFallback(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		fallback := c.with(y3.JSONFallback())
		for _, v := range []any{box[time.Time]{time.Unix(5, 6).UTC()}, selfEncoded{5}, item{"a", 1, 2}, stars(2)} {
			require.Equal(t, marshal(t, c, v), marshal(t, fallback, v), "%T", v)
		}
		asInt := y3.Convert(func(a Amount) (int, error) { return a.n, nil }, func(n int) (Amount, error) { return Amount{n: n}, nil })
		for _, both := range []codec{fallback.with(asInt), c.with(asInt, y3.JSONFallback())} {
			sameBytes(t, both, 5, Amount{n: 5})
			sameBytes(t, both, `["",true]`, nullable{Valid: true})
		}
		refuses(t, fallback, box[chan int]{}, y3.ErrUnsupported, "chan int")
	})
}

func TestGetUnderJSONFallback(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.with(y3.JSONFallback())
		want, got := [][]Amount{{{"kg", 5}}, {}, nil}, [][]Amount(nil)
		require.NoError(t, c.Get(marshal(t, c, box[[][]Amount]{want}), &got, c.step(0, "V")))
		require.Equal(t, want, got)
	})
}

func TestJSONFallbackKeepsItsPlans(t *testing.T) {
	v, buffer := sampleOrder().Gift, make([]byte, 0, 100)
	require.LessOrEqual(t, testing.AllocsPerRun(10, func() {
		_, _ = y3.Y3.With(y3.JSONFallback(), y3.IgnoreProtobufTags()).Append(buffer, v)
	}), 4.0)
}

func TestBytesOfJSONFallback(t *testing.T) {
	with := func(c *y3.Codec) *y3.Codec { return c.With(y3.JSONFallback()) }
	text := hex.EncodeToString
	golden.Run(t, []golden.Group{{Name: "JSONFallback", Cases: []golden.Case{
		golden.Both(with(y3.Y3), box[Amount]{Amount{"g", 5}}, "01 05"+text([]byte(`"5 g"`))),
		golden.Both(with(y3.Y3), box[any]{true}, "01 04"+text([]byte("true"))),
		golden.Both(with(y3.Y3), box[any]{}, ""),
		golden.Both(with(y3.Elastic), box[[]int]{[]int{1}}, "08 01"),
		golden.Both(with(y3.Elastic), box[[]int]{[]int{}}, "88e209 01"),
		golden.Both(with(y3.Elastic), box[[][]int]{[][]int{nil, {}, {1}}}, "0a00 0a04 88e20901 0a02 0801"),
		golden.Both(with(y3.Elastic), box[*[]int]{&[]int{1}}, "0a02 0801"),
		golden.Both(with(y3.Elastic), []int{}, "88e209 01"),
		golden.Both(with(y3.Packable), []string(nil), ""),
		golden.Both(with(y3.Packable), []string{}, "00"),
		golden.Both(with(y3.TIER.With(y3.NoMetadata())), box[[][]int8]{[][]int8{nil, {}, {1}}}, "01 03 00 0100 010101"),
	}}})
}

func TestAnEmptyInterfaceNamesTheCures(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		if c.describesItself() {
			return
		}
		var a, b int
		for _, test := range []struct {
			value, target any
			pointerHelps  bool
		}{
			{box[int]{1}, new(box[any]), true},
			{[]int{1, 2}, &[]any{&a, &b}, false},
			{[]box[int]{{1}}, new([]box[any]), false},
			{map[string]int{"a": 1}, &map[string]any{"a": &a}, false},
		} {
			err := c.Unmarshal(marshal(t, c, test.value), test.target)
			golden.RequireCause(t, err, y3.ErrMismatch)
			require.ErrorContains(t, err, "JSONFallback at both ends, or Dson or TIER")
			require.Equal(t, test.pointerHelps, strings.Contains(err.Error(), "store a pointer"), "%v", err)
		}
	})
}
