package y3_test

import (
	"errors"
	"math/big"
	"net/netip"
	"net/url"
	"strconv"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// counted writes to its receiver, as a marshaler that locks or caches does.
type counted struct{ calls, n int }

func (c *counted) MarshalText() ([]byte, error) {
	c.calls++
	return strconv.AppendInt(nil, int64(c.n), 10), nil
}

func (c *counted) UnmarshalText(text []byte) (err error) {
	c.n, err = strconv.Atoi(string(text))
	return err
}

func TestPointerMethodsRunWhereverTheValueSits(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		sameBytes(t, c, "7", counted{n: 7})
		sameBytes(t, c, box[string]{"7"}, box[counted]{counted{n: 7}})
		sameBytes(t, c, [1]string{"7"}, [1]counted{{n: 7}})
		sameBytes(t, c, []any{"7"}, []any{counted{n: 7}})
		sameBytes(t, c, map[string]string{"7": "8"}, map[counted]counted{{n: 7}: {n: 8}})
		roundTrip(t, c, map[stars]stars{1: 2, 3: 4}, [2]stars{1, 2}, []*stars{new(stars(1)), nil})
	})
}

type (
	// day declares text methods over the promoted binary ones.
	day struct{ time.Time }
	// instant only has promoted methods.
	instant struct{ time.Time }
	event   struct {
		time.Time
		Name string
	}
	redacted string
	// appender has an appender that gives other bytes, to show which ran.
	appender struct{ text string }
	// shadowed declares MarshalText, and has an AppendText that is only promoted.
	shadowed struct{ appender }
	// jsonOnly has no other way.
	jsonOnly struct{ n int }
)

func (d day) MarshalText() ([]byte, error) { return []byte(d.Format(time.DateOnly)), nil }

func (d *day) UnmarshalText(text []byte) (err error) {
	d.Time, err = time.Parse(time.DateOnly, string(text))
	return err
}

func (redacted) MarshalText() ([]byte, error)          { return []byte("***"), nil }
func (appender) MarshalText() ([]byte, error)          { return []byte("marshaled"), nil }
func (a appender) AppendText(b []byte) ([]byte, error) { return append(b, a.text...), nil }
func (shadowed) MarshalText() ([]byte, error)          { return []byte("shadowed"), nil }
func (j jsonOnly) MarshalJSON() ([]byte, error)        { return strconv.AppendInt(nil, int64(j.n), 10), nil }

func (j *jsonOnly) UnmarshalJSON(text []byte) (err error) {
	j.n, err = strconv.Atoi(string(text))
	return err
}

// selfEncoded has tags, so that its own methods can call the codec.
type selfEncoded struct {
	N int `y3:"seq=1" dson:"num=0" packable:"index=0" elastic:"num=1" tier:"varint"`
}

func (s selfEncoded) MarshalBinary() ([]byte, error)     { return y3.Marshal(s) }
func (s *selfEncoded) UnmarshalBinary(data []byte) error { return y3.Unmarshal(data, s) }

func TestWhichWayATypeGoes(t *testing.T) {
	noon := time.Date(2024, 5, 6, 12, 0, 0, 0, time.UTC)
	noonBytes, err := noon.MarshalBinary()
	require.NoError(t, err)
	type locked struct {
		sync.Mutex
		N int
	}
	type optionalTime struct{ *time.Time }
	eachCodec(t, func(t *testing.T, c codec) {
		sameBytes(t, c, []byte{192, 0, 2, 1}, netip.MustParseAddr("192.0.2.1"))
		sameBytes(t, c, "12345678901234567890", new(big.Int).SetUint64(12345678901234567890))
		sameBytes(t, c, struct{ N int }{5}, selfEncoded{5})
		sameBytes(t, c, struct{ N int }{5}, &locked{N: 5})
		sameBytes(t, c, "2024-05-06", day{noon})
		sameBytes(t, c, noonBytes, instant{noon})
		sameBytes(t, c, []string{"a", "b"}, []appender{{"a"}, {"b"}})
		sameBytes(t, c, "shadowed", shadowed{appender{"a"}})
		sameBytes(t, c, "5", jsonOnly{5})
		sameBytes(t, c, "***", redacted("secret"))
		sameBytes(t, c, struct {
			Time time.Time
			Name string
		}{noon, "n"}, event{noon, "n"})
		roundTrip(t, c, event{noon, "n"}, instant{noon}, optionalTime{}, optionalTime{&noon}, jsonOnly{5}, selfEncoded{5},
			box[url.URL]{url.URL{Scheme: "https", Host: "example.com"}})
		golden.RequireCause(t, c.Unmarshal(marshal(t, c, "***"), new(redacted)), y3.ErrUnsupported)
	})
}

func TestTypesThatCannotWork(t *testing.T) {
	type private struct{ n int }
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range []any{
			private{1}, box[private]{}, box[chan int]{}, box[func()]{}, []complex64{}, map[string]complex128{},
			y3.Unknown{}, []y3.Unknown{}, box[*y3.Unknown]{},
		} {
			refuses(t, c, v, y3.ErrUnsupported)
		}
		golden.RequireCause(t, c.Unmarshal(marshal(t, c, struct{}{}), new(box[chan int])), y3.ErrUnsupported)
		for _, target := range []any{nil, 5, (*int)(nil), map[string]int{}, item{}} {
			golden.RequireCause(t, c.Unmarshal(marshal(t, c, 5), target), y3.ErrUnsupported)
		}
	})
}

// hook is a marshaler that does what a test tells it to.
type hook struct{ run func() error }

func (h hook) MarshalText() ([]byte, error) { return []byte("hook"), h.run() }
func (h *hook) UnmarshalText([]byte) error  { return h.run() }

type hooked struct {
	Before *order
	Hook   hook
	Table  map[string]hook
	After  *order
}

func hookedWith(run func() error) *hooked {
	return &hooked{Before: sampleOrder(), Hook: hook{run}, After: sampleOrder()}
}

func TestAMarshalersOwnErrorIsFound(t *testing.T) {
	own := errors.New("own")
	eachCodec(t, func(t *testing.T, c codec) {
		refuses(t, c, hookedWith(func() error { return own }), own)
		data := marshal(t, c, hookedWith(func() error { return nil }))
		golden.RequireCause(t, c.Unmarshal(data, hookedWith(func() error { return own })), own)
	})
}

func TestUserCodeThatPanicsLeavesTheCodecSound(t *testing.T) {
	explode := func() error { panic("user code") }
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, hookedWith(func() error { return nil }))
		converting := c.with(y3.Convert(func(complex64) (int, error) { return 0, explode() }, func(int) (complex64, error) { return 0, explode() }))
		for _, call := range []func(){
			func() { _, _ = c.Marshal(hookedWith(explode)) },
			func() {
				_, _ = c.Marshal(hooked{Hook: hook{func() error { return nil }}, Table: map[string]hook{"a": {explode}}})
			},
			func() { _ = c.Unmarshal(data, hookedWith(explode)) },
			func() { _, _ = converting.Marshal(map[string]complex64{"a": 1}) },
			func() { _ = converting.Unmarshal(marshal(t, c, map[string]int{"a": 1}), new(map[string]complex64)) },
		} {
			require.PanicsWithValue(t, "user code", call)
			require.Equal(t, data, marshal(t, c, hookedWith(func() error { return nil })))
			roundTrip(t, c, sampleOrder())
		}
	})
}

func TestUserCodeMayCallBack(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		want := marshal(t, c, hookedWith(func() error { return nil }))
		c = c.withNewPlans()
		callBack := func() error { return checkRoundTrip(c, &box[[]*order]{[]*order{sampleOrder()}}) }
		require.Equal(t, want, marshal(t, c, hookedWith(callBack)))
		got := hooked{Hook: hook{callBack}}
		require.NoError(t, c.Unmarshal(want, &got))
		golden.RequireSame(t, []*order{sampleOrder(), sampleOrder()}, []*order{got.Before, got.After})
	})
}

// maybeID is the usual nullable identifier. Null is no bytes, which its own unmarshaler refuses.
type maybeID struct {
	ID    [2]byte
	Valid bool
}

var errShortID = errors.New("the ID is too short")

func (m maybeID) MarshalBinary() ([]byte, error) {
	if !m.Valid {
		return nil, nil
	}
	return m.ID[:], nil
}

func (m *maybeID) UnmarshalBinary(data []byte) error {
	if len(data) != len(m.ID) {
		return errShortID
	}
	*m = maybeID{ID: [2]byte(data), Valid: true}
	return nil
}

func TestAZeroValueThatWritesNothingReadsBack(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		id := maybeID{ID: [2]byte{1, 2}, Valid: true}
		roundTrip(t, c, maybeID{}, box[maybeID]{}, []maybeID{{}, id}, box[*maybeID]{new(maybeID)})
		got := box[maybeID]{id}
		require.NoError(t, c.Unmarshal(marshal(t, c, box[maybeID]{}), &got))
		require.Zero(t, got)

		golden.RequireCause(t, c.Unmarshal(marshal(t, c, box[[]byte]{[]byte{1}}), &got), errShortID)
		// The zero value of this type writes "0", so no text is an error.
		golden.RequireCause(t, c.Unmarshal(marshal(t, c, box[string]{}), new(box[counted])), strconv.ErrSyntax)
	})
}
