package y3_test

import (
	"bytes"
	"fmt"
	"math"
	"reflect"
	"runtime"
	"runtime/debug"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

func TestRandomTypesAndValues(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		for seed := range scaled(1500) {
			r := random.Seeded(seed)
			typ := random.Type(r, 4)
			for range 2 {
				v := random.Value(r, typ)
				if err := checkRoundTrip(c, v); err != nil {
					t.Fatalf("seed %d, %v: %v", seed, typ, err)
				}
			}
		}
	})
}

// checkRoundTrip takes a pointer, and needs no testing.T so that goroutines can call it.
func checkRoundTrip(c codec, v any) error {
	data, err := c.Marshal(v)
	if err != nil {
		return err
	}
	value := reflect.ValueOf(v).Elem()
	if again, err := c.Marshal(value.Interface()); err != nil || !bytes.Equal(data, again) {
		return fmt.Errorf("by pointer % x, by value % x (%v)", data, again, err) //nolint:errorlint // err may be nil
	}
	got := reflect.New(value.Type()).Interface()
	if err := c.Unmarshal(data, got); err != nil {
		return err
	}
	if !golden.Same(v, got) {
		return fmt.Errorf("wrote %+v, read %+v", v, got)
	}
	return nil
}

// Marshal and Unmarshal have a short cut for flat structs, which streams do not take.
func TestFlatStructsAgreeWithTheGeneralCode(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		for seed := range scaled(1500) {
			r := random.Seeded(seed)
			v := random.Value(r, random.Struct(r, 1))
			require.NoError(t, checkRoundTrip(c, v))
			data := marshal(t, c, v)
			require.True(t, bytes.HasSuffix(encode(t, c, v), data))
			if len(data) > 0 {
				data[r.IntN(len(data))] ^= 1 << r.IntN(8)
			}
			checkDecode(t, c, reflect.TypeOf(v).Elem(), data) // ZeroCopy does not take it either
		}
	})
}

func TestEveryKindAtTheTopLevel(t *testing.T) {
	type generic[T any] struct{ V []T }
	eachCodec(t, func(t *testing.T, c codec) {
		roundTrip(t, c, true, int8(math.MinInt8), int16(math.MinInt16), int32(math.MinInt32), int64(math.MinInt64), math.MinInt,
			uint8(math.MaxUint8), uint16(math.MaxUint16), uint32(math.MaxUint32), uint64(math.MaxUint64), uint(math.MaxUint), ^uintptr(0),
			float32(math.MaxFloat32), math.NaN(), "", "é\x00\xff", []byte{0}, [3]byte{1, 2, 3}, []bool{true}, [2]string{"a"}, [0]int{},
			map[string]int{"": 0}, new(new(5)), struct{}{}, generic[generic[int]]{[]generic[int]{{[]int{1}}}},
			time.Time{}, time.Unix(-1, 1).UTC(), time.Duration(math.MinInt64), []time.Duration{math.MaxInt64})
	})
}

func TestPointerShapedValues(t *testing.T) {
	type (
		pointer struct{ P *int }
		mapped  struct{ M map[string]int }
		padded  struct {
			_ struct{}
			P *int
		}
	)
	eachCodec(t, func(t *testing.T, c codec) {
		values := []any{
			pointer{}, pointer{new(1)}, mapped{}, mapped{map[string]int{"a": 1}}, padded{}, padded{P: new(1)},
			[1]*pointer{}, [1]*pointer{{new(1)}}, map[int]pointer{1: {}, 2: {new(2)}}, map[int][1]*int{1: {}, 2: {new(2)}},
		}
		roundTrip(t, c, values...)
		for _, v := range values {
			target := reflect.New(reflect.TypeOf(v))
			require.NoError(t, c.Unmarshal(marshal(t, c, box[any]{v}), &box[any]{target.Interface()}))
			golden.RequireSame(t, v, target.Elem().Interface())
		}
	})
}

type (
	list     []list
	tree     map[string]tree
	loop     *loop
	selfBase struct {
		*selfBase
		N int
	}
	Owner struct {
		*Part
		Name string
	}
	Part struct {
		Owner *Owner
		N     int
	}
	link struct{ Next *link }
)

func chain(n int) (head *link) {
	for range n {
		head = &link{head}
	}
	return head
}

func TestRecursiveTypes(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		roundTrip(t, c, list{{nil}, nil}, tree{"a": {"b": nil}}, selfBase{&selfBase{N: 1}, 2},
			Owner{&Part{&Owner{&Part{N: 3}, "inner"}, 1}, "outer"}, chain(2000))
	})
}

func TestCyclicValues(t *testing.T) {
	slice, table, ring := list{nil}, tree{}, &link{}
	slice[0], table["self"], ring.Next = slice, table, ring
	var pointer loop
	pointer = &pointer
	var iface any
	iface = &iface
	eachCodec(t, func(t *testing.T, c codec) {
		cyclic := []any{slice, table, pointer, iface}
		if c.isTIER() {
			roundTrip(t, c, ring)
		} else {
			cyclic = append(cyclic, ring)
		}
		for _, v := range cyclic {
			_, err := c.Marshal(v)
			requireLimit(t, err, "MaxDepth")
		}
		requireLimit(t, c.Unmarshal(marshal(t, c, 1), new(loop)), "MaxDepth")
	})
}

func TestALargeCycleIsNotWrittenThousandsOfTimes(t *testing.T) {
	skipUnlessAtScale(t)
	type heavy struct {
		Before []string
		Next   []*heavy `tier:"copy"`
		Slice  []heavy
		Map    map[int]any
		After  []string
	}
	payload := slices.Repeat([]string{"payload"}, 20_000)
	viaSlice, viaMap, viaPointer := []heavy{{Before: payload, After: payload}}, map[int]any{}, &heavy{Before: payload, After: payload}
	viaSlice[0].Slice, viaMap[0], viaPointer.Next = viaSlice, heavy{Before: payload, Map: viaMap, After: payload}, []*heavy{viaPointer}
	shared := heavy{Before: payload[:100], After: payload[:100]}
	for range 12 {
		shared = heavy{Slice: []heavy{shared, shared}}
	}
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range []any{viaSlice, viaMap, viaPointer} {
			require.Less(t, allocated(func() { refuses(t, c, v, y3.ErrLimit, "cyclic") }), uint64(100<<20))
		}
		liveHeap() // so that the buffer has to grow again
		require.Greater(t, len(marshal(t, c, shared)), 6<<20, "what is merely shared is no cycle")
	})
}

func TestManyGoroutinesMeetNewTypesUnderACollectorThatNeverRests(t *testing.T) {
	defer debug.SetGCPercent(debug.SetGCPercent(1))
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		var wg sync.WaitGroup
		for worker := range 8 {
			wg.Go(func() {
				assert.NoError(t, checkRoundTrip(c, &Owner{&Part{&Owner{&Part{}, "a"}, worker}, "b"}))
				for seed := range scaled(60) {
					typ := random.Struct(random.Seeded(-seed), 3)
					assert.NoError(t, checkRoundTrip(c, random.Value(random.Seeded(worker), typ)))
				}
			})
		}
		wg.Wait()
	})
}

func TestDecodedValuesSurviveCollection(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, sampleOrder())
		kept := make([]order, 50)
		for i := range kept {
			require.NoError(t, c.Unmarshal(data, &kept[i]))
			if i%25 == 24 {
				runtime.GC()
			}
		}
		for i := range kept {
			golden.RequireSame(t, sampleOrder(), &kept[i])
		}
	})
}

func TestNamedBytesAreBytes(t *testing.T) {
	type octet uint8
	eachCodec(t, func(t *testing.T, c codec) {
		sameBytes(t, c, []byte{1, 200}, []octet{1, 200})
		sameBytes(t, c, [2]byte{1, 200}, [2]octet{1, 200})
		sameBytes(t, c, []string{"*", "**"}, []stars{1, 2})
	})
}

func TestEmbeddedPointerToAnUnexportedStruct(t *testing.T) {
	type inner struct{ N int }
	type outer struct{ *inner }
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, outer{&inner{1}})
		golden.RequireCause(t, c.Unmarshal(data, new(outer)), y3.ErrUnsupported)
		got := outer{new(inner)}
		require.NoError(t, c.Unmarshal(data, &got))
		require.Equal(t, 1, got.N)
	})
}

func TestFieldsBehindEmbeddedPointers(t *testing.T) {
	type Deep struct {
		Padding [300]int16
		Last    string
	}
	type Middle struct {
		M int
		*Deep
	}
	type outer struct {
		First int8
		*Middle
	}
	eachCodec(t, func(t *testing.T, c codec) { roundTrip(t, c, &outer{1, &Middle{2, &Deep{Last: "last"}}}) })
}

func TestDecodingMerges(t *testing.T) {
	type sparse struct {
		A, B int `json:",omitempty"`
	}
	type target struct {
		Kept     int `json:"-"`
		Map      map[string]sparse
		Pointer  *sparse
		Elements []sparse
		Pointers []*sparse
	}
	eachCodec(t, func(t *testing.T, c codec) {
		pointee, old := &sparse{}, &sparse{9, 9}
		got := target{1, map[string]sparse{"old": {9, 9}, "both": {9, 9}}, pointee, []sparse{{9, 9}, {9, 9}, {9, 9}}[:1], []*sparse{old}}
		sent := target{2, map[string]sparse{"both": {A: 1}}, &sparse{A: 1}, []sparse{{A: 1}, {B: 2}}, []*sparse{{A: 1}}}
		require.NoError(t, c.Unmarshal(marshal(t, c, sent), &got))
		sent.Kept, sent.Map["old"] = 1, sparse{9, 9}
		require.Equal(t, sent, got)
		require.Equal(t, &sparse{9, 9}, old)
		if !c.isTIER() { // whose objects are always new
			require.Same(t, pointee, got.Pointer)
		}
	})
}

func TestFieldsCanBeAddedAtTheEnd(t *testing.T) {
	type older struct{ ID int }
	type newer struct {
		ID    int
		Extra *order
	}
	eachCodec(t, func(t *testing.T, c codec) {
		require.Equal(t, older{1}, convert[older](t, c, newer{1, sampleOrder()}))
		got := newer{Extra: sampleOrder()}
		require.NoError(t, c.Unmarshal(marshal(t, c, older{1}), &got))
		golden.RequireSame(t, newer{1, sampleOrder()}, got)
	})
}

func TestResultsShareNoMemory(t *testing.T) {
	type parts struct {
		A, B []byte
		S    string
		X, Y []int32
		P, Q []string
	}
	want := parts{[]byte{1}, []byte{2}, "s", []int32{3}, []int32{4}, []string{"p"}, []string{"q"}}
	eachCodec(t, func(t *testing.T, c codec) {
		for range 3 { // later calls batch more
			data := marshal(t, c, want)
			first := slices.Clone(data)
			marshal(t, c, sampleOrder())
			require.Equal(t, first, data)

			var got parts
			require.NoError(t, c.Unmarshal(data, &got))
			clear(data)
			_, _, _ = append(got.A, 9, 9, 9, 9), append(got.X, 9), append(got.P, "9")
			_, _ = append(got.B, 9, 9, 9, 9), append(got.Y, 9)
			convert[parts](t, c, parts{A: []byte{8}, S: "8", X: []int32{8}, P: []string{"8"}})
			require.Equal(t, want, got)
		}
	})
}

func TestLongListsOfNumbersHaveMemoryOfTheirOwn(t *testing.T) {
	type lists struct {
		Counts []int64
		Values []float64
	}
	eachCodec(t, func(t *testing.T, c codec) {
		for _, length := range []int{107, 108, 257, 2048, 2049} {
			var want lists
			for i := range length {
				want.Counts = append(want.Counts, int64(i-9)<<(i%64))
				want.Values = append(want.Values, float64(i)/7) // every seventh has bytes to drop
			}
			data := marshal(t, c, want)
			roomy := make([]int64, 0, length)
			got := lists{Counts: roomy}
			requireLimit(t, c.With(y3.MaxMemory(16*length-1)).Unmarshal(data, new(lists)), "MaxMemory")
			require.NoError(t, c.Unmarshal(data, &got))
			clear(data)
			convert[lists](t, c, lists{Values: make([]float64, length)})
			require.Equal(t, want, got)
			require.Equal(t, want.Counts, roomy[:length])
		}
	})
}

func TestOmittedValuesComeBackTheSame(t *testing.T) {
	minusZero := math.Copysign(0, -1)
	type omitted struct {
		List    []string        `json:",omitempty"`
		Pointer *int            `json:",omitempty"`
		Empty   float64         `json:",omitempty"`
		Zero    float32         `json:",omitzero"`
		Struct  box[float64]    `json:",omitzero"`
		Array   [1]float64      `json:",omitzero"`
		Time    time.Time       `json:",omitzero"`
		Map     map[string]bool `json:",omitempty"`
	}
	eachCodec(t, func(t *testing.T, c codec) {
		roundTrip(t, c, omitted{}, omitted{
			List: []string{"", "a", ""}, Pointer: new(0), Empty: minusZero, Zero: float32(minusZero),
			Struct: box[float64]{minusZero}, Array: [1]float64{minusZero},
		})
		sameBytes(t, c, omitted{}, omitted{List: []string{}, Time: time.Time{}.Local(), Map: map[string]bool{}})
	})
}

func TestEqualMapsGiveEqualBytes(t *testing.T) {
	texts, numbers, structs := map[string]int{}, map[float64]int{}, map[box[string]]int{}
	for i := range 100 {
		key := fmt.Sprint("a long shared prefix ", strings.Repeat("\x00", i%3), i/3)
		texts[key], numbers[float64(i-50)/3], structs[box[string]{strings.Repeat(key, 60)}] = i, i, i
	}
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range []any{texts, numbers, structs} {
			sameBytes(t, c, v, v)
			roundTrip(t, c, v)
			roundTrip(t, c.with(y3.UnsortedMaps()), v)
		}
		require.NotEqual(t, marshal(t, c, texts), marshal(t, c.with(y3.UnsortedMaps()), texts))
	})
}

func TestInterfaces(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, box[any]{"text"})
		var held string
		require.NoError(t, c.Unmarshal(data, &box[any]{&held}))
		require.Equal(t, "text", held)

		var got box[any]
		if err := c.Unmarshal(data, &got); c.describesItself() {
			require.NoError(t, err)
			require.Equal(t, "text", got.V)
		} else {
			golden.RequireCause(t, err, y3.ErrMismatch)
		}

		data = marshal(t, c, box[fmt.Stringer]{time.Second})
		golden.RequireCause(t, c.Unmarshal(data, new(box[fmt.Stringer])), y3.ErrMismatch)
		var duration time.Duration
		require.NoError(t, c.Unmarshal(data, &box[fmt.Stringer]{&duration}))
		require.Equal(t, time.Second, duration)
	})
}

func TestAppend(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		for _, v := range []any{sampleOrder(), box[[]byte]{make([]byte, 100_000)}} {
			want := append([]byte("head"), marshal(t, c, v)...)
			room := append([]byte("head"), bytes.Repeat([]byte{0xee}, len(want)+32)...)
			got, err := c.Append(room[:4], v)
			require.NoError(t, err)
			require.Equal(t, want, got)
			require.Equal(t, bytes.Repeat([]byte{0xee}, 36), room[len(got):])
		}
		got, err := c.Append([]byte("head"), []any{1, func() {}})
		golden.RequireCause(t, err, y3.ErrUnsupported)
		require.Equal(t, "head", string(got))
	})
}

func TestHotPathsDoNotAllocate(t *testing.T) {
	if raceEnabled {
		t.Skip("the race detector makes pools drop what they hold")
	}
	eachCodec(t, func(t *testing.T, c codec) {
		v := sampleOrder()
		v.Labels, v.Note = nil, strings.Repeat("long", 1000)
		buf := make([]byte, 0, 1<<14)
		require.Zero(t, testing.AllocsPerRun(20, func() { buf, _ = c.Append(buf[:0], v) }))

		var id uint64
		step := c.step(0, "ID")
		require.Zero(t, testing.AllocsPerRun(20, func() { _ = c.Get(buf, &id, step) }))
		require.Equal(t, v.ID, id)
	})
}

func TestGet(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, box[order]{*sampleOrder()})
		var note string
		require.NoError(t, c.Get(data, &note, c.step(0, "V"), c.step(1, "Note")))
		require.Equal(t, sampleOrder().Note, note)
		var items []item
		require.NoError(t, c.Get(data, &items, c.step(0, "V"), c.step(2, "Items")))
		require.Equal(t, sampleOrder().Items, items)
		var whole box[order]
		require.NoError(t, c.Get(data, &whole))
		golden.RequireSame(t, *sampleOrder(), whole.V)
		golden.RequireCause(t, c.Get(data, &note, c.step(0, "V"), c.step(40, "Absent")), y3.ErrNotFound)
	})
}

// docs/tags.md lists where a negative number is read into an unsigned field without an error.
func TestNegativeNumbersInUnsignedFields(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		golden.RequireCause(t, c.Unmarshal(marshal(t, c, box[int]{300}), new(box[int8])), y3.ErrOverflow)
		if c.isTIER() {
			golden.RequireCause(t, c.Unmarshal(marshal(t, c, box[int]{-1}), new(box[uint64])), y3.ErrOverflow)
			return
		}
		require.Equal(t, uint64(1<<64-1), convert[box[uint64]](t, c, box[int64]{-1}).V)
		if want, ok := map[string]uint8{"y3": 127, "yomo": 255}[c.Name()]; ok {
			require.Equal(t, want, convert[box[uint8]](t, c, box[int]{-1}).V)
		}
	})
}
