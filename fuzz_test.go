package y3_test

import (
	"bytes"
	"errors"
	"flag"
	"io"
	"net/netip"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
	"github.com/y3/y3/internal/random"
)

var onlyCodec = flag.String("codec", "", "fuzz only the codec of this name")

// fuzzedCodec picks a codec by the fuzzer's choice, unless -codec has chosen.
func fuzzedCodec(choice uint8) codec {
	for _, c := range codecs {
		if c.Name() == *onlyCodec {
			return c
		}
	}
	return codecs[int(choice)%len(codecs)]
}

// rich has something of everything, with the options of every format.
type rich struct {
	Bool    bool           `tier:"bits=1"`
	Small   int8           `dson:"wire=sint" packable:"zigzag" elastic:"zigzag"`
	Wide    uint64         `y3:"unsigned" dson:"wire=fixed" elastic:"fixed64" tier:"varint"`
	Float   float32        `json:",omitempty"`
	Text    *string        `tier:"copy"`
	Ints    []int32        `packable:"compact" elastic:"packed"`
	Levels  []uint16       `packable:"enum" tier:"count=0"`
	Floats  []float64      `elastic:"packed"`
	Bools   []bool         `tier:"bits=1"`
	Array   [2]int16       `tier:"align=4"`
	Table   map[int32]item `dson:"pairs" tier:"embedded"`
	Names   map[string][]string
	Keys    map[[2]byte]*int
	Hash    [4]byte
	Bytes   []byte
	When    time.Time
	Timeout time.Duration
	Addr    netip.Addr
	Next    *rich
	Kids    []rich
	Shared  []*item
	*Part
}

func sampleRich() *rich {
	shared := &item{"s", 1, 2}
	return &rich{
		true, -5, 1 << 63, 1.5, new("text"), []int32{0, 300, -1}, []uint16{1, 7}, []float64{0.1, 2}, []bool{true, false}, [2]int16{-1, 1},
		map[int32]item{-1: {}, 2: *shared}, map[string][]string{"k": {"a", ""}}, map[[2]byte]*int{{1}: nil, {2}: new(0)}, [4]byte{1}, []byte{2},
		time.Unix(1, 2).In(time.FixedZone("", 3600)), -time.Hour, netip.IPv6Loopback(), &rich{Small: 1}, []rich{{}}, []*item{shared, nil, shared}, &Part{N: 1},
	}
}

// goldenCases returns the codec's rows that are short enough to mutate.
func goldenCases(c codec) (rows []golden.Case) {
	for _, group := range c.golden {
		for _, row := range group.Cases {
			if row.Codec.Name() == c.Name() && len(row.Bytes) <= 512 {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

// A sample is a target type, and bytes to start from.
type sample struct {
	typ  reflect.Type
	data []byte
}

// samplesByCodec has the golden rows, and rich values for their own type and for others.
func samplesByCodec(f *testing.F) map[string][]sample {
	all := map[string][]sample{}
	for _, c := range codecs {
		var samples []sample
		for _, pair := range [][2]any{
			{sampleRich(), new(rich)}, {sampleRich(), new(any)}, {sampleRich(), new(item)}, {sampleOrder(), new(order)}, {sampleOrder(), new(any)},
			{sampleOrder(), new(oldOrder)}, {box[order]{*sampleOrder()}, new(box[y3.RawMessage])}, {list{{nil}, nil}, new(list)}, {tree{"a": nil}, new(tree)},
			{map[string]any{"a": []any{1, 2.5, "s", nil}}, new(map[string]any)},
		} {
			samples = append(samples, sample{reflect.TypeOf(pair[1]).Elem(), marshal(f, c, pair[0])})
		}
		for _, row := range goldenCases(c) {
			if !strings.Contains(row.Type.String(), "Blob") { // which can be encoded only once
				samples = append(samples, sample{row.Type, row.Bytes})
			}
		}
		all[c.Name()] = samples
	}
	return all
}

// fuzzSamples runs check on mutations of the samples, with any sample's type as the target.
func fuzzSamples(f *testing.F, check func(t *testing.T, c codec, typ reflect.Type, data []byte)) {
	all := samplesByCodec(f)
	for i := range codecs {
		if c := fuzzedCodec(uint8(i)); c.Name() == codecs[i].Name() {
			for j, s := range all[c.Name()] {
				f.Add(uint8(i), uint16(j), s.data)
			}
		}
	}
	f.Fuzz(func(t *testing.T, choice uint8, target uint16, data []byte) {
		c := fuzzedCodec(choice)
		samples := all[c.Name()]
		check(t, c, samples[int(target)%len(samples)].typ, data)
	})
}

var decodeCauses = []error{
	io.ErrUnexpectedEOF, y3.ErrMalformed, y3.ErrMismatch, y3.ErrOverflow, y3.ErrLimit, y3.ErrRequired, y3.ErrNotFound, y3.ErrUnsupported,
}

// requireClean requires no error, or a well-formed one whose offset lies in the input.
func requireClean(t *testing.T, err error, size int) {
	if err == nil {
		return
	}
	failure, ok := err.(*y3.Error) //nolint:errorlint // it must not be wrapped
	require.True(t, ok, "%T: %v", err, err)
	require.LessOrEqual(t, len(err.Error()), 1000)
	require.True(t, 0 <= failure.Offset && failure.Offset <= int64(size), err.Error())
	if !isAny(err, decodeCauses...) {
		// Then it is an unmarshaler's own.
		require.True(t, hasUnmarshaler(failure.Type), err.Error())
	}
}

func hasUnmarshaler(t reflect.Type) bool {
	for t.Kind() == reflect.Pointer {
		t = t.Elem()
	}
	return reflect.PointerTo(t).NumMethod() > 0
}

func isAny(err error, causes ...error) bool {
	for _, cause := range causes {
		if errors.Is(err, cause) {
			return true
		}
	}
	return false
}

// checkDecode holds Unmarshal to its promises on any input.
func checkDecode(t *testing.T, c codec, typ reflect.Type, data []byte) {
	c = c.with(y3.MaxMemory(4<<20), y3.MaxDepth(200))
	input := bytes.Clone(data)
	got := reflect.New(typ).Interface()
	err := c.Unmarshal(input, got)
	requireClean(t, err, len(data))
	require.True(t, bytes.Equal(data, input), "the input was changed")
	clear(input)
	if errors.Is(err, y3.ErrLimit) {
		return
	}

	uncopied := reflect.New(typ).Interface()
	require.Equal(t, err == nil, c.With(y3.ZeroCopy()).Unmarshal(data, uncopied) == nil)
	if err != nil {
		return
	}
	golden.RequireSame(t, got, uncopied)
	if isSmallTree(reflect.ValueOf(got), new(10_000)) {
		checkStable(t, c.with(y3.MaxMemory(1<<30), y3.MaxDepth(1000)), got)
	}
}

// isSmallTree reports whether v unfolds to at most *budget values. Shared and cyclic
// objects in an `any` may not, and encoding would unfold them.
func isSmallTree(v reflect.Value, budget *int) bool {
	if *budget--; *budget < 0 {
		return false
	}
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return v.IsNil() || isSmallTree(v.Elem(), budget)
	case reflect.Struct:
		for f, field := range v.Fields() {
			if f.IsExported() && !isSmallTree(field, budget) {
				return false
			}
		}
	case reflect.Slice, reflect.Array, reflect.Map:
		for key, elem := range v.Seq2() {
			if !isSmallTree(key, budget) || !isSmallTree(elem, budget) {
				return false
			}
		}
	}
	return true
}

// checkStable requires that what was decoded can be written, and from then on stays the same.
func checkStable(t *testing.T, c codec, decoded any) {
	first, err := c.Marshal(decoded)
	// The refusals: a NaN key, a required field that was null, a number wider than its tag.
	if isAny(err, y3.ErrUnsupported, y3.ErrRequired, y3.ErrOverflow) {
		return
	}
	require.NoError(t, err)
	once, twice := newLike(decoded), newLike(decoded)
	require.NoError(t, c.Unmarshal(first, once))
	second, err := c.Marshal(once)
	if reflect.ValueOf(once).Elem().IsZero() && errors.Is(err, y3.ErrUnsupported) {
		return // Elastic has no spelling for a nil at the top level
	}
	require.NoError(t, err)
	require.NoError(t, c.Unmarshal(second, twice))
	golden.RequireSame(t, once, twice)

	streamed := newLike(decoded)
	dec := c.NewDecoder(iotest.HalfReader(bytes.NewReader(encode(t, c, once))))
	require.NoError(t, dec.Decode(streamed))
	require.False(t, dec.More())
	golden.RequireSame(t, twice, streamed)
}

func FuzzUnmarshal(f *testing.F) { fuzzSamples(f, checkDecode) }

func FuzzMemory(f *testing.F) {
	const limit = 256 << 10
	fuzzSamples(f, func(t *testing.T, c codec, typ reflect.Type, data []byte) {
		c = c.with(y3.MaxMemory(limit), y3.MaxDepth(100))
		run := func() uint64 {
			target := reflect.New(typ).Interface()
			return allocated(func() { _ = c.Unmarshal(data, target) })
		}
		// A first run may also build plans, and the fuzzer allocates on the side.
		if most := uint64(limit + memorySlack(limit)); run() > most {
			require.LessOrEqual(t, min(run(), run(), run()), most)
		}
	})
}

// FuzzDecoder reads the input as a stream, in one piece and byte by byte. Where a
// format needs no frames, the first value must also be what Unmarshal gives.
func FuzzDecoder(f *testing.F) {
	fuzzSamples(f, func(t *testing.T, c codec, typ reflect.Type, data []byte) {
		c = c.with(y3.MaxMemory(4<<20), y3.MaxDepth(200))
		stream := frame(c, data)
		whole, trickled := c.NewDecoder(bytes.NewReader(stream)), c.NewDecoder(iotest.OneByteReader(bytes.NewReader(stream)))
		for i := 0; i < 4 && whole.More(); i++ {
			a, b := reflect.New(typ).Interface(), reflect.New(typ).Interface()
			errA, errB := whole.Decode(a), trickled.Decode(b)
			if errA == io.EOF || errors.Is(errA, y3.ErrLimit) || errors.Is(errB, y3.ErrLimit) { //nolint:errorlint // the bare io.EOF
				return
			}
			requireClean(t, errA, len(stream))
			require.Equal(t, errA == nil, errB == nil, "%v, %v", errA, errB)
			require.Equal(t, whole.InputOffset(), trickled.InputOffset())
			if errA == nil {
				golden.RequireSame(t, a, b)
			}
			if want := reflect.New(typ).Interface(); i == 0 && c.describesItself() && c.Unmarshal(data, want) == nil {
				require.NoError(t, errA)
				golden.RequireSame(t, want, a)
			}
			if errors.Is(errA, y3.ErrUnsupported) {
				return
			}
		}
	})
}

// frame puts a message in a frame where the format has them, followed by the bare
// message, so that the fuzzer reaches both what is in frames and the framing itself.
func frame(c codec, message []byte) []byte {
	var stream bytes.Buffer
	if !c.describesItself() && c.NewEncoder(&stream).Encode(append(y3.RawMessage{}, message...)) != nil {
		panic("a RawMessage was refused")
	}
	return append(stream.Bytes(), message...)
}

// FuzzGet holds Get against Unmarshal into a struct whose fields take what comes last.
func FuzzGet(f *testing.F) {
	for i, c := range codecs {
		f.Add(uint8(i), marshal(f, c, sampleOrder()), []byte{2, 0, 1})
		for _, row := range goldenCases(c) {
			f.Add(uint8(i), row.Bytes, []byte{0, 1})
		}
	}
	type head struct {
		ID   *uint64
		Note *string
	}
	f.Fuzz(func(t *testing.T, choice uint8, data, steps []byte) {
		c := fuzzedCodec(choice).with(y3.MaxMemory(4<<20), y3.MaxDepth(200))
		var path []any
		for _, step := range steps {
			path = append(path, []any{int(step), int(step), int(step), "V"}[step>>6])
		}
		requireClean(t, c.Get(data, new(any), path...), len(data))
		requireClean(t, c.Get(data, new([]item), path...), len(data))

		var whole head
		if c.Unmarshal(data, &whole) != nil || whole.Note == nil {
			return
		}
		var note *string
		err := c.Get(data, &note, c.step(1, "Note"))
		// Unmarshal alone folds the case of a name, and reads a TIER map into a struct.
		if (c.first < 0 || c.isTIER()) && (bytes.Count(bytes.ToLower(data), []byte("note")) > bytes.Count(data, []byte("Note")) || c.isTIER() && bytes.Contains(data, []byte("Note"))) {
			return
		}
		require.NoError(t, err)
		require.Equal(t, whole.Note, note)
	})
}

// FuzzObserve holds Observe against Get, which finds the last of the packets it yields.
func FuzzObserve(f *testing.F) {
	f.Add(false, watched, []byte{1, 3, 0, 1})
	for _, row := range goldenCases(codecs[0]) {
		f.Add(true, row.Bytes, []byte{1})
	}
	f.Fuzz(func(t *testing.T, yomo bool, data, steps []byte) {
		c := map[bool]*y3.Codec{false: y3.Y3, true: y3.YoMo}[yomo]
		path, getPath := []int{}, []any{}
		for _, step := range steps {
			path, getPath = append(path, int(int8(step))), append(getPath, int(int8(step)))
		}
		whole, errWhole := observed(c, bytes.NewReader(data), path)
		trickled, errTrickled := observed(c, iotest.OneByteReader(bytes.NewReader(data)), path)
		requireClean(t, errWhole, len(data))
		require.Equal(t, errWhole, errTrickled)
		require.Equal(t, whole, trickled)

		var want, last []int64
		if errWhole != nil || c.Get(data, &want, getPath...) != nil {
			return
		}
		err := errors.New("nothing was yielded")
		for p, observeErr := range c.Observe(bytes.NewReader(data), path) {
			require.NoError(t, observeErr)
			last = nil
			err = p.Decode(&last)
		}
		require.NoError(t, err)
		require.Equal(t, want, last)
	})
}

// FuzzTypes builds the Go type from the fuzzer's bytes, too.
func FuzzTypes(f *testing.F) {
	for i := range codecs {
		f.Add(uint8(i), []byte{140, 80, 10, 200, 90, 30, 250, 100}, []byte{}, uint16(0))
		f.Add(uint8(i), []byte("a struct of several things"), []byte{0x80, 1}, uint16(9))
	}
	f.Fuzz(func(t *testing.T, choice uint8, shape, damage []byte, at uint16) {
		c := fuzzedCodec(choice).withNewPlans() // so that the plans can be freed
		r := random.FromBytes(shape)
		typ := random.Type(r, 3)
		v := random.Value(r, typ)
		require.NoError(t, checkRoundTrip(c, v), typ.String())
		data := marshal(t, c, v)
		copy(data[int(at)%(len(data)+1):], damage)
		checkDecode(t, c, typ, data)
	})
}
