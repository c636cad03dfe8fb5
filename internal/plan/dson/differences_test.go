package dson_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/wire/dson"
)

// shouted is a string that reads its text in upper case.
type shouted string

func (s shouted) MarshalText() ([]byte, error) { return []byte(s), nil }

func (s *shouted) UnmarshalText(text []byte) error {
	*s = shouted(strings.ToUpper(string(text)))
	return nil
}

// bilingual has JSON and text methods that disagree.
type bilingual string

func (bilingual) MarshalJSON() ([]byte, error) { return []byte(`"json"`), nil }
func (bilingual) MarshalText() ([]byte, error) { return []byte("text"), nil }
func (*bilingual) UnmarshalText([]byte) error  { return nil }

// optional notes that its method has run.
type optional struct{ Seen bool }

func (o *optional) UnmarshalJSON([]byte) error {
	o.Seen = true
	return nil
}

// byPointer has a marshaler that encoding/json calls only on addressable values.
type byPointer string

func (*byPointer) MarshalText() ([]byte, error) { return []byte("method"), nil }

// parsed has only the reading half of the text methods.
type parsed string

func (p *parsed) UnmarshalText([]byte) error {
	*p = "method"
	return nil
}

// cached has a binary marshaler, which a dson tag would switch off.
type cached struct{ Name string }

func (cached) MarshalBinary() ([]byte, error) { return []byte("binary"), nil }

// delegating has a MarshalJSON that calls whichever library is named json.
type delegating struct{ json library }

func (d delegating) MarshalJSON() ([]byte, error) { return d.json.marshal(true) }

// Loop embeds itself.
type Loop struct {
	*Loop
	Name string
}

// errAny stands for any error of encoding/json.
var errAny = errors.New("fails")

// TestIntendedDifferences has a case for each row of the table in docs/dsondoc-for-json.md.
func TestIntendedDifferences(t *testing.T) {
	moment := time.Unix(0, 0).UTC()
	type stamped struct {
		time.Time
		Name string
	}
	for _, c := range []struct {
		reason string
		trip
		json, ours any // the value, or the cause
	}{
		{"a float64 would lose digits", as[any](int64(1<<53 + 1)), float64(1 << 53), int64(1<<53 + 1)},
		{"bytes have a type of their own", as[any]([]byte("hi")), "aGk=", []byte("hi")},
		{"so they are no string", as[string]([]byte("hi")), "aGk=", y3.ErrMismatch},
		{"and an array of them is no list", as[any]([1]byte{7}), []any{7.0}, []byte{7}},
		{"times have a type of their own", as[any](moment), "1970-01-01T00:00:00Z", moment},
		{"so a string is none", as[time.Time]("1970-01-01T00:00:00Z"), moment, y3.ErrMismatch},
		{"the reader's zone does not count", func(l library) (any, error) {
			defer func(local *time.Location) { time.Local = local }(time.Local)
			time.Local = time.FixedZone("CET", 3600)
			got, err := back(moment.Local())(l)
			return got.(time.Time).Location().String(), err
		}, "CET", ""},
		{"durations have a type of their own", as[any](time.Second), 1e9, dson.Timestamp{Seconds: 1}},
		{"a float32 is widened, not printed and parsed", as[float64](float32(0.1)), 0.1, float64(float32(0.1))},
		{"a wire type implies no sign", as[uint64](int64(-1)), errAny, uint64(math.MaxUint64)},
		{"every float has a spelling", back(math.Inf(1)), errAny, math.Inf(1)},
		{"omitting -0.0 would change it", as[any](struct {
			F float64 `json:",omitzero"`
		}{math.Copysign(0, -1)}), object{}, object{"F": math.Copysign(0, -1)}},
		{"strings are not repaired", back("\xff"), "\ufffd", "\xff"},
		{"numbers lose nothing, so need no quotes", as[any](quoted{7}), object{"N": "7"}, object{"N": int64(7)}},
		{"a Number is a string", as[json.Number](7), json.Number("7"), y3.ErrMismatch},
		{"no element is dropped in silence", as[[1]int]([]int{1, 2}), [1]int{1}, y3.ErrMismatch},
		{
			"old elements do not show through", into([]object{{"Name": "new"}}, func() []Left { return []Left{{"old", "old"}} }),
			[]Left{{"new", "old"}}, []Left{{Name: "new"}},
		},
		{"any key can be one of a pair", back(map[bool]int{true: 1}), errAny, map[bool]int{true: 1}},
		{"a string key is read as it was written", back(map[shouted]int{"k": 1}), map[shouted]int{"K": 1}, map[shouted]int{"k": 1}},
		{"binary and text methods come first", as[any](bilingual("")), "json", "text"},
		{"what JSON methods write travels as a string", as[any](celsius{1}), object{"c": 1.0}, `{"c":1}`},
		{"so they cannot read other values", as[json.RawMessage](true), json.RawMessage("true"), y3.ErrMismatch},
		{"and are not called for null", as[optional](nil), optional{true}, optional{}},
		{"equal values give equal bytes", as[any](byPointer("kind")), "kind", "method"},
		{"a marshaler alone may redact", back(new(byPointer)), new(byPointer("method")), y3.ErrUnsupported},
		{"a value is read as it was written", back(parsed("kind")), parsed("method"), parsed("kind")},
		{"a binary marshaler is used", as[any](cached{"n"}), object{"Name": "n"}, []byte("binary")},
		{"JSON methods must speak JSON", func(l library) (any, error) {
			_, err := l.marshal(delegating{l})
			return errors.As(err, new(*json.MarshalerError)), nil
		}, false, true},
		{"a promoted method swallows no sibling", back(stamped{moment, "n"}), stamped{Time: moment}, stamped{moment, "n"}},
		{"no content is dropped in silence", back(struct{ n int }{1}), struct{ n int }{}, y3.ErrUnsupported},
		{"nor is a struct that embeds itself", back(Loop{&Loop{}, "n"}), Loop{Name: "n"}, Loop{&Loop{}, "n"}},
		{"a type is checked at its first use", back([]chan int{}), []chan int{}, y3.ErrUnsupported},
		{"decoding stops at the first error", func(l library) (any, error) {
			got, err := as[Left](object{"Name": 1, "OnlyLeft": "later"})(l)
			require.Error(t, err)
			return got, nil
		}, Left{OnlyLeft: "later"}, Left{}},
		{"input is read only once", func(l library) (any, error) {
			data, err := l.marshal(Left{"first", "last"})
			data[len(data)-len("last")-1] = '"' // in Dson, too large a length
			var got Left
			require.Error(t, l.unmarshal(data, &got))
			return got, err
		}, Left{}, Left{Name: "first"}},
		{"input is limited by default", as[[][1 << 16]byte](make([]any, 600)), make([][1 << 16]byte, 600), y3.ErrLimit},
		{"a stream has no separators", func(l library) (any, error) {
			var stream bytes.Buffer
			data, err := l.marshal(true)
			err = errors.Join(err, l.newEncoder(&stream).Encode(true))
			return strings.TrimPrefix(stream.String(), string(data)), err
		}, "\n", ""},
	} {
		t.Run(c.reason, func(t *testing.T) {
			if got, err := c.trip(stdlib); c.json == any(errAny) {
				require.Error(t, err)
			} else {
				require.NoError(t, err)
				require.Equal(t, c.json, got)
			}
			got, err := c.trip(dsonDoc)
			cause, _ := c.ours.(error)
			if golden.RequireCause(t, err, cause); cause == nil {
				golden.RequireSame(t, c.ours, got)
			}
		})
	}
}
