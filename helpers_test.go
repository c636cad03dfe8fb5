package y3_test

import (
	"bytes"
	"os"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	goldendson "github.com/y3/y3/internal/golden/dson"
	goldenelastic "github.com/y3/y3/internal/golden/elastic"
	goldenpackable "github.com/y3/y3/internal/golden/packable"
	goldentier "github.com/y3/y3/internal/golden/tier"
	goldeny3 "github.com/y3/y3/internal/golden/y3"
)

// A codec is a *y3.Codec with what the tests that run over all of them need to know.
type codec struct {
	*y3.Codec
	key    string // of its tags
	first  int    // the Get step of a struct's first field; -1 if steps are names
	golden []golden.Group
}

var codecs = []codec{
	{y3.Y3, "y3", 1, goldeny3.Groups},
	{y3.YoMo, "y3", 1, goldeny3.Groups},
	{y3.Dson, "dson", 0, goldendson.Groups},
	{y3.DsonDoc, "dson", -1, goldendson.Groups},
	{y3.Packable, "packable", 0, goldenpackable.Groups},
	{y3.Elastic, "elastic", 1, goldenelastic.Groups},
	{y3.TIER, "tier", 0, goldentier.Groups},
	{y3.TIERLua, "tier", 0, goldentier.Groups},
}

func eachCodec(t *testing.T, test func(*testing.T, codec)) {
	for _, c := range codecs {
		t.Run(c.Name(), func(t *testing.T) { test(t, c) })
	}
}

func (c codec) isTIER() bool          { return c.key == "tier" }
func (c codec) usesJSONMethods() bool { return c.Name() == "dsondoc" }
func (c codec) describesItself() bool { return c.key == "tier" || c.key == "dson" }

func (c codec) with(opts ...y3.Option) codec {
	c.Codec = c.With(opts...)
	return c
}

// withNewPlans returns a codec that has not met any type yet. Its plans are freed with it, so
// tests of many types use one to keep the later collections quick.
func (c codec) withNewPlans() codec {
	same := func(v chan int) (chan int, error) { return v, nil }
	return c.with(y3.Convert(same, same))
}

// step returns the Get step for a field of a struct without numbers.
func (c codec) step(position int, name string) any {
	if c.first < 0 {
		return name
	}
	return c.first + position
}

// tagged returns a pointer to a struct whose one field, V, holds v and has the options.
func (c codec) tagged(v any, options string) any {
	tag := reflect.StructTag(c.key + ":" + strconv.Quote(options))
	p := reflect.New(reflect.StructOf([]reflect.StructField{{Name: "V", Type: reflect.TypeOf(v), Tag: tag}}))
	p.Elem().Field(0).Set(reflect.ValueOf(v))
	return p.Interface()
}

type box[T any] struct{ V T }

type item struct {
	SKU   string
	Qty   int32
	Price float64
}

type order struct {
	ID      uint64
	Note    string
	Items   []item
	Gift    *item
	Labels  map[string]string
	Placed  time.Time
	Scores  []int64
	Payload []byte
}

func sampleOrder() *order {
	return &order{
		ID: 1 << 40, Note: "ring twice", Items: []item{{"a", 1, 0.5}, {"b", -300, 1e9}}, Gift: &item{SKU: "g"},
		Labels: map[string]string{"k": "v", "": "empty"}, Placed: time.Unix(1700000000, 5).UTC(),
		Scores: []int64{0, -1, 1 << 62}, Payload: bytes.Repeat([]byte{0x80}, 130),
	}
}

func marshal(t testing.TB, c codec, v any) []byte {
	t.Helper()
	data, err := c.Marshal(v)
	require.NoError(t, err)
	return data
}

// encode returns what an Encoder writes for the values.
func encode(t testing.TB, c codec, values ...any) []byte {
	t.Helper()
	var stream bytes.Buffer
	enc := c.NewEncoder(&stream)
	for _, v := range values {
		require.NoError(t, enc.Encode(v))
	}
	return stream.Bytes()
}

// convert writes v and reads it as a T.
func convert[T any](t *testing.T, c codec, v any) (got T) {
	t.Helper()
	require.NoError(t, c.Unmarshal(marshal(t, c, v), &got))
	return got
}

func roundTrip(t *testing.T, c codec, values ...any) {
	t.Helper()
	for _, v := range values {
		got := reflect.New(reflect.TypeOf(v))
		require.NoError(t, c.Unmarshal(marshal(t, c, v), got.Interface()), "%T", v)
		golden.RequireSame(t, v, got.Elem().Interface())
	}
}

// newLike returns a pointer to a new zero value, of the same type as the pointer p.
func newLike(p any) any { return reflect.New(reflect.TypeOf(p).Elem()).Interface() }

func sameBytes(t *testing.T, c codec, want, got any) {
	t.Helper()
	require.Equal(t, marshal(t, c, want), marshal(t, c, got), "%T and %T", want, got)
}

// refuses requires that encoding v fails with the cause, and a message that has the phrases.
func refuses(t *testing.T, c codec, v any, cause error, phrases ...string) {
	t.Helper()
	_, err := c.Marshal(v)
	golden.RequireCause(t, err, cause)
	for _, phrase := range phrases {
		require.ErrorContains(t, err, phrase)
	}
}

func requireLimit(t *testing.T, err error, option string) {
	t.Helper()
	golden.RequireCause(t, err, y3.ErrLimit)
	require.ErrorContains(t, err, option)
}

// allocated returns how many bytes f allocates.
func allocated(f func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	f()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// liveHeap returns the bytes in use, after the collections that it takes to empty pools.
func liveHeap() int64 {
	runtime.GC()
	runtime.GC()
	return heapInUse()
}

func heapInUse() int64 {
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

var raceEnabled = func() bool {
	info, ok := debug.ReadBuildInfo()
	return ok && slices.Contains(info.Settings, debug.BuildSetting{Key: "-race", Value: "true"})
}()

// atScale reports whether the tests of scale are to run. The race detector would make them too slow.
func atScale() bool { return os.Getenv("Y3_SCALE") == "1" && !testing.Short() && !raceEnabled }

// scaled shrinks a count, unless the tests run at scale.
func scaled(n int) int {
	if atScale() {
		return n
	}
	return n / 20
}

func skipUnlessAtScale(t *testing.T) {
	if !atScale() {
		t.Skip("this test of scale needs Y3_SCALE=1")
	}
}

// stars is a byte that is written as text, by methods of its pointer.
type stars uint8

func (s *stars) MarshalText() ([]byte, error) { return []byte(strings.Repeat("*", int(*s))), nil }

func (s *stars) UnmarshalText(text []byte) error {
	*s = stars(len(text))
	return nil
}
