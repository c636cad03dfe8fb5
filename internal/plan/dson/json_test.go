package dson_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"math/big"
	"math/rand/v2"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

// The tests here send the same values through encoding/json and DsonDoc.

// A library is either of the two.
type library struct {
	marshal    func(any) ([]byte, error)
	unmarshal  func([]byte, any) error
	newEncoder func(io.Writer) encoder
	newDecoder func(io.Reader) decoder
}

type encoder interface{ Encode(any) error }

type decoder interface {
	Decode(any) error
	More() bool
	Buffered() io.Reader
	InputOffset() int64
	DisallowUnknownFields()
}

var (
	stdlib = library{
		json.Marshal, json.Unmarshal,
		func(w io.Writer) encoder { return json.NewEncoder(w) }, func(r io.Reader) decoder { return json.NewDecoder(r) },
	}
	dsonDoc = library{
		y3.DsonDoc.Marshal, y3.DsonDoc.Unmarshal,
		func(w io.Writer) encoder { return y3.DsonDoc.NewEncoder(w) }, func(r io.Reader) decoder { return y3.DsonDoc.NewDecoder(r) },
	}
)

// A trip sends a value into a new target, and returns the target or the error.
type trip func(library) (any, error)

// into is the trip of v into what target returns.
func into[T any](v any, target func() T) trip {
	return func(l library) (any, error) {
		data, err := l.marshal(v)
		got := target()
		if err == nil {
			err = l.unmarshal(data, &got)
		}
		return got, err
	}
}

// as is the trip of v into a zero T.
func as[T any](v any) trip { return into(v, func() (zero T) { return zero }) }

func back[T any](v T) trip { return as[T](v) }

func requireAlike(t *testing.T, run trip) {
	t.Helper()
	want, err := run(stdlib)
	require.NoError(t, err)
	got, err := run(dsonDoc)
	require.NoError(t, err)
	golden.RequireSame(t, want, got)
}

type object = map[string]any

// The bases have exported names, so that both libraries can allocate them.
type (
	Left   struct{ Name, OnlyLeft string }
	Right  struct{ Name, OnlyRight string }
	Tagged struct {
		Other string `json:"Name"`
	}
	Deep      struct{ Left }
	AlsoDeep  struct{ Left }
	Word      string
	unexposed struct{ Promoted string }
)

// never is zero by its own account, whatever it holds.
type never struct{ V string }

func (never) IsZero() bool { return true }

// celsius has only JSON methods.
type celsius struct{ degrees float64 }

func (c celsius) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, `{"c":%g}`, c.degrees), nil }

func (c *celsius) UnmarshalJSON(b []byte) error {
	_, err := fmt.Sscanf(string(b), `{"c":%g}`, &c.degrees)
	return err
}

type omitting struct {
	B     bool            `json:",omitempty"`
	F     float64         `json:",omitempty"`
	S     string          `json:",omitempty"`
	P     *string         `json:",omitempty"`
	I     any             `json:",omitempty"`
	L     []string        `json:",omitempty"`
	M     map[string]bool `json:",omitempty"`
	A     [0]bool         `json:",omitempty"`
	Never Left            `json:",omitempty"`
	ZL    []string        `json:",omitzero"`
	ZM    map[string]bool `json:",omitzero"`
	ZA    [1]bool         `json:",omitzero"`
	ZS    Left            `json:",omitzero"`
	ZT    time.Time       `json:",omitzero"`
	ZN    never           `json:",omitzero"`
	ZP    *never          `json:",omitzero"`
	Both  []string        `json:",omitempty,omitzero"`
}

// TestTheSameMembersAreWritten reads each value as a document, and as itself.
func TestTheSameMembersAreWritten(t *testing.T) {
	left, right := Left{"l", "ol"}, Right{"r", "or"}
	for name, v := range map[string]any{
		"names": struct {
			Plain   string
			Renamed string `json:"re-named $1"`
			Skipped string `json:"-"`
			Dash    string `json:"-,"`   //nolint:staticcheck // this is how encoding/json spells the name -
			Invalid string `json:"a\\b"` //nolint:staticcheck // both fall back on the Go name
			Wide    string `json:"键"`
			Long    string `json:"a_name_that_is_longer_than_any_window"`
			hidden  string
		}{"a", "b", "c", "d", "e", "f", "g", "h"},
		"zero values omitted": omitting{},
		"empty values omitted": omitting{
			P: new(""), I: "", L: []string{}, M: map[string]bool{}, ZL: []string{}, ZM: map[string]bool{},
			ZN: never{"x"}, ZP: &never{"x"}, Both: []string{},
		},
		"nothing omitted": omitting{B: true, F: 1, S: "s", L: []string{""}, M: map[string]bool{"": false}, ZA: [1]bool{true}, ZS: left},
		"equal names hide each other": struct {
			Left
			Right
		}{left, right},
		"a tag wins": struct {
			Left
			Tagged
		}{left, Tagged{"t"}},
		"the shallowest wins": struct {
			Deep
			Right
		}{Deep{left}, right},
		"depth beats a tag": struct {
			Tagged
			Name string
		}{Tagged{"t"}, "n"},
		"one base by two ways": struct {
			Deep
			AlsoDeep
		}{Deep{left}, AlsoDeep{left}},
		"embedded pointers": struct {
			*Left
			*Tagged `json:",omitempty"`
		}{Left: &left},
		"named, skipped and plain bases": struct {
			Left  `json:"left"`
			Right `json:"-"`
			Word
			unexposed
		}{left, right, "w", unexposed{"p"}},
		"map keys": struct {
			S map[Word]bool
			I map[int8]bool
			U map[uint64]bool
			T map[netip.Addr]bool
			W map[time.Time]bool
			D map[time.Duration]bool
		}{
			map[Word]bool{"": true, "é": false}, map[int8]bool{-128: true, 7: true}, map[uint64]bool{1<<64 - 1: true},
			map[netip.Addr]bool{netip.IPv6Loopback(): true}, map[time.Time]bool{time.Unix(1, 5).UTC(): true}, map[time.Duration]bool{-5: true},
		},
		"nil and empty": struct {
			NilList, List []string
			NilMap, Map   map[string]bool
			NilPtr, Ptr   **bool
			Nil           any
		}{List: []string{}, Map: map[string]bool{}, Ptr: new((*bool)(nil))},
		"a document": object{"a": []any{1.5, "s", true, nil, []any{}, object{}}, "b": object{"c": []any(nil), "d": &left}},
		"a string":   "s",
		"null":       (*Left)(nil),
	} {
		t.Run(name, func(t *testing.T) {
			requireAlike(t, as[any](v))
			requireAlike(t, backByType(v))
		})
	}
}

func backByType(v any) trip {
	return func(l library) (any, error) {
		data, err := l.marshal(v)
		got := reflect.New(reflect.TypeOf(v))
		if err == nil {
			err = l.unmarshal(data, got.Interface())
		}
		return got.Elem().Interface(), err
	}
}

type profile struct {
	Name  string
	Age   int
	Tags  []string
	Marks [2]int
	Home  *Left
	Work  Right
	Prefs map[string]Left
	Extra any
}

func filledProfile() profile {
	return profile{"n", 1, []string{"a", "b"}, [2]int{1, 2}, &Left{"h", "h"}, Right{"w", "w"}, map[string]Left{"k": {"k", "k"}, "o": {}}, &Left{"x", "x"}}
}

func TestTheSameValuesAreRead(t *testing.T) {
	type cased struct{ Ab, AB, Kelvin, Straße string }
	name := object{"Name": "new"}
	for name, run := range map[string]trip{
		"case folding":         as[cased](object{"aB": "first", "\u212aELVIN": "k", "STRASSE": "no", "ſtraẞe": "s"}),
		"an exact name wins":   as[cased](object{"AB": "exact"}),
		"the last of two wins": as[cased](object{"Kelvin": "first", "kelvin": "last"}),
		"unknown members":      as[Left](object{"a": []any{object{}}, "Name": "n", "z": nil}),
		"absent members stay":  into(object{"Age": 2}, filledProfile),
		"merging": into(object{
			"Tags": []string{"c"}, "Marks": []int{3}, "Home": name, "Work": name, "Prefs": object{"k": name, "n": nil}, "Extra": name,
		}, filledProfile),
		"nulls":                    into(object{"Name": nil, "Age": nil, "Tags": nil, "Marks": nil, "Home": nil, "Work": nil, "Prefs": nil, "Extra": nil}, filledProfile),
		"null at the top":          into(nil, filledProfile),
		"an empty list":            into(object{"Tags": []string{}}, filledProfile),
		"a document is replaced":   into(name, func() any { return object{"old": true} }),
		"an array merges":          into([]any{name, nil}, func() [3]Left { return [3]Left{{"a", "b"}, {"c", "d"}, {"e", "f"}} }),
		"so do its interfaces":     into([]any{name}, func() [1]any { return [1]any{&Left{"a", "b"}} }),
		"and its numbers":          into([]any{5, nil, 6}, func() [4]int { return [4]int{1, 2, 3, 4} }),
		"a map is added to":        into(name, func() object { return object{"old": true} }),
		"numbers of another type":  as[[]int8]([]any{uint64(1), 2.0, float32(3), -4}),
		"integers into floats":     as[[]float32]([]int64{1, 1<<24 + 1}),
		"bytes":                    back([][]byte{nil, {}, {0xff}}),
		"time":                     back(time.Date(2025, 3, 14, 9, 26, 53, 5, time.FixedZone("", -3*3600))),
		"duration":                 back(-1500 * time.Millisecond),
		"text marshalers":          back([]*big.Int{big.NewInt(-5), nil}),
		"JSON marshalers":          back(map[string]celsius{"k": {21.5}}),
		"RawMessage and Number":    back(jsonTypes{json.RawMessage(`{"a":[1]}`), "1.50"}),
		"the option string, alike": back(quoted{7}),
	} {
		t.Run(name, func(t *testing.T) { requireAlike(t, run) })
	}
}

type jsonTypes struct {
	Raw    json.RawMessage
	Number json.Number
}

type quoted struct {
	N int `json:",string"`
}

func TestBothRefuse(t *testing.T) {
	loop := object{}
	loop["self"] = loop
	for name, c := range map[string]struct {
		trip
		cause error
	}{
		"a string for a number":   {as[profile](object{"Age": "1"}), y3.ErrMismatch},
		"an array for a struct":   {as[profile]([]int{}), y3.ErrMismatch},
		"a fraction":              {as[int](1.5), y3.ErrOverflow},
		"too large a number":      {as[int8](128), y3.ErrOverflow},
		"a key that is no number": {as[map[int]bool](object{"x": true}), y3.ErrMismatch},
		"an interface":            {as[fmt.Stringer]("s"), y3.ErrMismatch},
		"an unexported base":      {as[struct{ *unexposed }](object{"Promoted": ""}), y3.ErrUnsupported},
		"a channel":               {back(make(chan int)), y3.ErrUnsupported},
		"a cycle":                 {back(loop), y3.ErrLimit},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := c.trip(stdlib)
			require.Error(t, err)
			_, err = c.trip(dsonDoc)
			golden.RequireCause(t, err, c.cause)
		})
	}
}

func TestStreamsBehaveAlike(t *testing.T) {
	requireAlike(t, func(l library) (any, error) {
		var stream bytes.Buffer
		enc := l.newEncoder(&stream)
		for _, v := range []any{object{"name": "a", "x": 1}, object{"Name": "b", "x": 1}, "no object", nil, Left{Name: "c"}} {
			if err := enc.Encode(v); err != nil {
				return nil, err
			}
		}
		var log []string
		dec := l.newDecoder(&stream)
		for dec.More() {
			var v Left
			err := dec.Decode(&v)
			log = append(log, fmt.Sprint(v, err != nil))
			dec.DisallowUnknownFields()
		}
		require.Len(t, log, 5)
		return []any{log, dec.Decode(new(Left))}, nil
	})
}

// randomStruct returns a type whose few names clash and fold, through embedded structs.
func randomStruct(r *rand.Rand, depth int) reflect.Type {
	leaves := []any{"", false, 0.0, []string{}, map[string]bool{}, new(string)}
	var fields []reflect.StructField
	for _, i := range r.Perm(5)[:r.IntN(5)] {
		f := reflect.StructField{Name: []string{"A", "B", "Ab", "AB", "C"}[i], Type: reflect.TypeOf(leaves[r.IntN(len(leaves))])}
		if depth > 0 && r.IntN(2) == 0 {
			if f.Type, f.Anonymous = randomStruct(r, depth-1), r.IntN(4) > 0; r.IntN(2) == 0 {
				f.Type = reflect.PointerTo(f.Type)
			}
		}
		tags := []string{"", "", "", "", "-", "A", "ab", "B,omitempty", ",omitempty", ",omitzero"}
		f.Tag = reflect.StructTag(fmt.Sprintf("json:%q", tags[r.IntN(len(tags))]))
		fields = append(fields, f)
	}
	return reflect.StructOf(fields)
}

// fill gives most parts of v a value that JSON can spell.
func fill(r *rand.Rand, v reflect.Value) {
	if v.Kind() != reflect.Struct && r.IntN(4) == 0 {
		return
	}
	switch v.Kind() {
	case reflect.Struct:
		for _, field := range v.Fields() {
			fill(r, field)
		}
	case reflect.Pointer:
		v.Set(reflect.New(v.Type().Elem()))
		fill(r, v.Elem())
	case reflect.Slice:
		v.Set(reflect.ValueOf(strings.Fields(strings.Repeat("w ", r.IntN(3)))))
	case reflect.Map:
		v.Set(reflect.ValueOf([]map[string]bool{{}, {"k": true}}[r.IntN(2)]))
	case reflect.String:
		v.SetString(fmt.Sprint(r.Uint32()))
	case reflect.Float64:
		v.SetFloat(r.NormFloat64())
	default:
		v.SetBool(true)
	}
}

func TestRandomStructsBehaveAlike(t *testing.T) {
	for seed := range 500 {
		r := random.Seeded(seed)
		v := reflect.New(randomStruct(r, 3)).Elem()
		fill(r, v)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			requireAlike(t, as[any](v.Interface()))
			requireAlike(t, backByType(v.Interface()))
		})
	}
}
