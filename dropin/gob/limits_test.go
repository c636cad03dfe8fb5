package gob

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/gob/internal/footprint"
	"github.com/y3/y3/internal/random"
)

type chain struct{ Next *chain }

func TestValuesBeyondTheLimits(t *testing.T) {
	var head *chain
	for range config.MaxDepth {
		head = &chain{head}
	}
	for _, c := range []struct {
		value  *chain
		isDson bool
	}{{head, true}, {&chain{head}, false}} {
		b := mustMarshal(t, c.value)
		assert.Equal(t, c.isDson, b[0] == 0xf8)
		var got *chain
		require.NoError(t, ours.unmarshal(b, &got))
		assert.True(t, reflect.DeepEqual(c.value, got))
	}
}

func TestLimitsOfReading(t *testing.T) {
	// Each level is an ARRAY that holds the rest.
	deep := spelled(t, "e8 0900 30 'gob' '[#0'")
	for left := config.MaxDepth - 1; left >= 0; left-- {
		deep = binary.LittleEndian.AppendUint32(append(deep, 0xf0), uint32(prefixSize*left))
	}
	require.ErrorIs(t, ours.unmarshal(container(false, deep), new(lists)), y3.ErrLimit)
	require.ErrorIs(t, ours.unmarshal(container(false, deep), new([]lists)), y3.ErrLimit)

	type large struct {
		A   int
		Pad [1 << 20]byte
	}
	require.ErrorIs(t, ours.unmarshal(mustMarshal(t, make([]Base, 1000)), new([]large)), y3.ErrLimit)
	// A promoted field is read through a translation.
	type promotes struct{ large }
	many := make([]Base, 1000)
	for _, c := range []struct{ value, target any }{
		{many, new([]promotes)}, {many, new([]*promotes)}, {[1000]Base(many), new([1000]*promotes)},
		{make([]struct{ B Base }, 1000), new([]struct{ B *promotes })},
	} {
		require.ErrorIs(t, ours.unmarshal(mustMarshal(t, c.value), c.target), y3.ErrLimit)
	}
	require.NoError(t, ours.unmarshal(mustMarshal(t, many[:2]), new([]promotes)))
	require.ErrorIs(t, ours.unmarshal(spelled(t, "f0 ffffff7f"), new(int)), y3.ErrLimit)

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	assert.Equal(t, io.ErrUnexpectedEOF, ours.unmarshal(spelled(t, "f0 0000000f 00"), new(int)))
	runtime.ReadMemStats(&after)
	assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
}

func TestKeyThatCannotBeHashed(t *testing.T) {
	// A list has the bytes of a map's pairs.
	b := bytes.Replace(mustMarshal(t, [2]any{[]int{1}, 2}), spelled(t, "'(2)a'"), spelled(t, "'%aa'"), 1)
	b[1], b[6] = b[1]-1, b[6]-1
	require.ErrorIs(t, ours.unmarshal(b, new(map[any]any)), y3.ErrMismatch)
	var types receivedTypes
	require.NoError(t, types.parse(b, &types.carried))
	require.ErrorIs(t, reported(types.translateMessage(reflect.ValueOf(new(map[any]any)))), y3.ErrMismatch)
}

func TestCyclicValues(t *testing.T) {
	ring, held, list, table := new(chain), new(holder), make([]any, 1), map[string]any{}
	ring.Next, held.A, list[0], table["self"] = ring, held, list, table
	rare := struct {
		A GobEncoder
		B *chain
	}{B: ring}
	for i, v := range []any{ring, held, list, table, rare} {
		b, err := ours.marshal(v)
		require.ErrorIs(t, err, errCyclic, i)
		require.ErrorIs(t, err, y3.ErrLimit, i)
		assert.Empty(t, b, i)
	}

	shared := &chain{}
	for range 200 {
		shared = &chain{shared}
	}
	_, cyclic := footprint.Measure(reflect.ValueOf([]*chain{shared, shared}))
	assert.False(t, cyclic)
}

// A sparse needs much memory for the few bytes that it sends.
type sparse struct {
	A int
	_ [4000]byte
}

// A sparsePair is sent in as few bytes as its type allows.
type sparsePair struct {
	A [2]struct{ B sparse }
	C [3]byte
}

func filled[T any](n int, v T) []T { return slices.Repeat([]T{v}, n) }

// withMemory lowers the limit on memory for the rest of a test.
func withMemory(t *testing.T, limit int) {
	t.Helper()
	config.MaxMemory = limit
	t.Cleanup(func() { config.MaxMemory = 0 })
}

func TestWhatIsWrittenCanBeRead(t *testing.T) {
	Register(sparse{})
	Register([]sparse{})
	withMemory(t, 256<<10)
	for name, valueOf := range map[string]func(n int) any{
		"list":       func(n int) any { return make([]sparse, n) },
		"nested":     func(n int) any { return make([]sparsePair, n) },
		"pointers":   func(n int) any { return filled(n, new(sparse)) },
		"fields":     func(n int) any { return filled(n, struct{ A *sparse }{new(sparse)}) },
		"arrays":     func(n int) any { return filled(n, [1]*sparse{{}}) },
		"interfaces": func(n int) any { return filled[any](n, sparse{}) },
		"held list":  func(n int) any { return holder{make([]sparse, n)} },
		"empty maps": func(n int) any { return filled(n, map[int]sparse{}) },
		"strings":    func(n int) any { return filled[any](100*n, "a") },
		"map": func(n int) any {
			m := map[int]sparse{}
			for i := range n {
				m[i] = sparse{A: i}
			}
			return m
		},
	} {
		var formats []bool
		for n := 1; n < 200; n += 1 + n/2 {
			v := valueOf(n)
			b, got := mustMarshal(t, v), reflect.New(reflect.TypeOf(v))
			if got.Elem().Kind() == reflect.Map {
				got.Elem().Set(reflect.MakeMap(got.Elem().Type())) // A map that has to grow needs the most.
			}
			require.NoError(t, ours.unmarshal(b, got.Interface()), "%s of %d", name, n)
			if formats = append(formats, isDson(b)); !isDson(b) {
				break
			}
		}
		assert.Equal(t, []bool{true, false}, slices.Compact(formats), name)
	}
}

func TestLongListOfSparseStructs(t *testing.T) {
	sent := make([]sparse, 13_000)
	sent[len(sent)-1].A = 1
	var got []sparse
	b := mustMarshal(t, sent)
	assert.False(t, isDson(b))
	if os.Getenv("Y3_SCALE") == "1" {
		require.NoError(t, ours.unmarshal(b, &got))
		assert.True(t, slices.Equal(sent, got))
	}
}

func TestBoundOfATypeHoldsForItsValues(t *testing.T) {
	for seed := range rounds(150) {
		g := generator{Rand: random.Seeded(seed)}
		v := g.value(g.typ(3))
		var b bytes.Buffer
		enc := NewEncoder(&b)
		if guarded(func() error { return enc.EncodeValue(v) }) != nil || !isDson(b.Bytes()) {
			continue
		}
		bound := footprint.Of(v.Type())
		perByte := bound.PerByte
		for _, class := range enc.types.classes {
			perByte = max(perByte, class.memoryPerByte)
		}
		memory, _ := footprint.Measure(v)
		require.LessOrEqual(t, memory, bound.Fixed+perByte*uint64(b.Len()-enc.types.headerSize), v.Type())
	}
}

func TestFirstValueOfARegisteredTypeIsLimited(t *testing.T) {
	type (
		smallList   []Base
		smallStruct struct{ A []Base }
		smallArray  [2]map[int][]Base
		largeList   []sparse
		largeStruct struct{ A []sparse }
		largeArray  [2]map[int][]sparse
	)
	many := make([]Base, 20_000)
	for i, c := range []struct{ small, large any }{
		{smallList(many), largeList{}}, {smallStruct{many}, &largeStruct{}}, {smallArray{{1: many}}, largeArray{}},
	} {
		small, large := fmt.Sprint("small", i), fmt.Sprint("large", i)
		RegisterName(small, c.small)
		RegisterName(large, c.large)
		b := bytes.ReplaceAll(mustMarshal(t, holder{c.small}), []byte(small), []byte(large))
		for _, target := range []any{new(holder), new(struct{ holder })} {
			receivedClasses.byName = nil
			require.ErrorIs(t, ours.unmarshal(b, target), y3.ErrLimit, "%T into %T", c.small, target)
		}
	}
}

// described returns a message that has the given signature, and an OBJECT without members.
func described(text string) []byte {
	header, _ := appendHeader(nil, new(history), describedBy([]byte(text)), nil)
	return container(true, header)
}

func TestSignatureThatIsCostlyToCompile(t *testing.T) {
	// Each further field repeats the type of the first, which is deep.
	text := []byte("{X:" + strings.Repeat("[", 5000) + "i")
	for i := range 4000 {
		text = fmt.Appendf(text, ",X%d:#1", i)
	}
	require.ErrorIs(t, ours.unmarshal(described(string(text)+"}"), new(Base)), y3.ErrLimit)
}

func TestTypesOfAStreamAreNotKeptForEver(t *testing.T) {
	heap := func() int64 {
		var stats runtime.MemStats
		runtime.GC()
		runtime.ReadMemStats(&stats)
		return int64(stats.HeapAlloc)
	}
	if os.Getenv("Y3_SCALE") != "1" {
		t.Skip("it is a test of scale")
	}
	var stream bytes.Buffer
	dec, before := NewDecoder(&stream), heap()
	for i := range 30 {
		// The field A is promoted, so each of these is translated.
		stream.Write(described(fmt.Sprintf("{A:i,X%d:%si}", i, strings.Repeat("[", 9000))))
		require.NoError(t, dec.Decode(new(embeds)))
	}
	assert.Less(t, heap()-before, int64(32<<20))
	require.NoError(t, NewEncoder(&stream).Encode(Base{A: 1}))
	assertNext(t, dec, embeds{Base{A: 1}})
}

func TestFieldBehindANilEmbeddedPointer(t *testing.T) {
	require.ErrorIs(t, ours.unmarshal(mustMarshal(t, Base{A: 1}), new(embedsTo)), y3.ErrMismatch)
}
