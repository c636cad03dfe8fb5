package y3_test

import (
	"bytes"
	"fmt"
	"reflect"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// A secret sets a finalizer on itself, as wrappers of keys and of C handles do. The runtime
// ends the process if that is not the start of an allocation, or has a finalizer already.
type secret struct{ text string }

func (s secret) MarshalText() ([]byte, error) { return []byte(s.text), nil }

func (s *secret) UnmarshalText(text []byte) error {
	s.text = string(text)
	runtime.SetFinalizer(s, func(*secret) {})
	return nil
}

// SecretHolder is exported so that a decoder may allocate it where it is embedded.
type SecretHolder struct {
	First secret
	N     int
}

func TestAnUnmarshalerMaySetAFinalizer(t *testing.T) {
	type embedding struct{ *SecretHolder }
	type message struct {
		Pointers []*secret
		Holders  []*SecretHolder
		Singles  [][]secret
		Embedded []embedding
		Values   map[int]secret
		Keys     map[secret]int
	}
	in := message{Values: map[int]secret{}, Keys: map[secret]int{}}
	for i := range 8 {
		s := secret{fmt.Sprint("key", i)}
		in.Pointers, in.Holders = append(in.Pointers, new(s)), append(in.Holders, &SecretHolder{s, i})
		in.Singles, in.Embedded = append(in.Singles, []secret{s}), append(in.Embedded, embedding{&SecretHolder{s, i}})
		in.Values[i], in.Keys[s] = s, i
	}
	eachCodec(t, func(t *testing.T, c codec) { roundTrip(t, c, in, in, in) })
}

// An inlineText keeps short text in an array of its own, so it points into its receiver.
type inlineText struct {
	short [16]byte
	text  []byte
}

func (k *inlineText) MarshalText() ([]byte, error) { return k.text, nil }

func (k *inlineText) UnmarshalText(text []byte) error {
	k.text = append(k.short[:0], text...)
	return nil
}

func TestMapValuesKeepTheMemoryThatTheirUnmarshalerUsed(t *testing.T) {
	type entries = map[string]box[inlineText]
	texts := func(a, b string) entries {
		return entries{"a": {inlineText{text: []byte(a)}}, "b": {inlineText{text: []byte(b)}}}
	}
	eachCodec(t, func(t *testing.T, c codec) {
		first, second := convert[entries](t, c, texts("alice", "bob")), convert[entries](t, c, texts("carol", "dave"))
		var got []string
		for _, v := range []box[inlineText]{first["a"], first["b"], second["a"], second["b"]} {
			got = append(got, string(v.V.text))
		}
		require.Equal(t, []string{"alice", "bob", "carol", "dave"}, got)
	})
}

// This can fail only on a 32-bit machine, where these types have a size of 12 bytes.
func TestAllocatedStructsAreAlignedForAtomics(t *testing.T) {
	type plain struct {
		Hits int64
		ID   int32
	}
	type pointing struct {
		Hits int64
		Next *int
	}
	type message struct {
		Plain    []*plain
		Pointing []*pointing
		Lists    [][]pointing
	}
	var in message
	for range 9 {
		in.Plain, in.Pointing = append(in.Plain, &plain{Hits: 1}), append(in.Pointing, &pointing{Hits: 1})
		in.Lists = append(in.Lists, []pointing{{Hits: 1}})
	}
	eachCodec(t, func(t *testing.T, c codec) {
		for range 2 { // The second call has larger batches.
			out := convert[message](t, c, in)
			for i := range out.Plain {
				for _, hits := range []*int64{&out.Plain[i].Hits, &out.Pointing[i].Hits, &out.Lists[i][0].Hits} {
					require.Zero(t, uintptr(unsafe.Pointer(hits))%8)
					require.Equal(t, int64(2), atomic.AddInt64(hits, 1))
				}
			}
		}
	})
}

func TestGetKeepsLittleMoreThanItReturns(t *testing.T) {
	type part struct {
		Name string
		Size *int
	}
	type message struct {
		ID   string
		Part part
		Rest string
	}
	in := message{"order-0123456789", part{"name", new(1)}, strings.Repeat("x", 4000)}
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, in)
		ids, parts := make([]string, 500), make([]part, 500)
		before := liveHeap()
		for i := range ids {
			require.NoError(t, c.Get(data, &ids[i], c.step(0, "ID")))
			require.NoError(t, c.Get(data, &parts[i], c.step(1, "Part")))
		}
		require.Less(t, (liveHeap()-before)/int64(len(ids)), int64(256))
		require.Equal(t, in.ID, ids[1])
		require.Equal(t, in.Part, parts[1])
	})
}

func TestNoBatchingLetsOneElementBeKeptAlone(t *testing.T) {
	type leaf struct {
		Name   string
		Count  *int64
		Digest []byte
		Tags   []string
		Large  []byte
	}
	in := make([]*leaf, 64)
	for i := range in {
		in[i] = &leaf{fmt.Sprint("leaf", i), new(int64(i)), []byte{byte(i)}, []string{"a", "b"}, make([]byte, 16<<10)}
	}
	in[40].Large = []byte{1}
	eachCodec(t, func(t *testing.T, c codec) {
		data := marshal(t, c, in)
		bytesKept := func(c codec) int64 {
			kept := make([]*leaf, 8)
			before := liveHeap()
			for i := range kept {
				var out []*leaf
				require.NoError(t, c.Unmarshal(data, &out))
				kept[i] = out[40]
			}
			size := (liveHeap() - before) / int64(len(kept))
			require.Equal(t, in[40], kept[0])
			return size
		}
		require.Greater(t, bytesKept(c), int64(32<<10), "a batch keeps what the neighbours point to")
		require.Less(t, bytesKept(c.with(y3.NoBatching())), int64(2<<10))
		runtime.KeepAlive(data)
	})
}

func TestNoBatchingAllowsFinalizers(t *testing.T) {
	type flat struct{ A, B string }
	type message struct {
		Items   []*item
		Numbers []*[4]int64
		Times   []*time.Time
		Lists   [][]int64
		Bytes   [][]byte
		Texts   map[int]string
	}
	text := strings.Repeat("x", 20) // The runtime itself packs what is shorter than 16 bytes.
	in := message{Texts: map[int]string{}}
	for i := range 6 {
		in.Items, in.Numbers, in.Times = append(in.Items, &item{SKU: text}), append(in.Numbers, &[4]int64{1}), append(in.Times, new(time.Unix(1, 0).UTC()))
		in.Lists, in.Bytes, in.Texts[i] = append(in.Lists, []int64{1, 2, 3}), append(in.Bytes, []byte(text)), text
	}
	eachCodec(t, func(t *testing.T, c codec) {
		convert[message](t, c, in) // The pooled state now expects batches.
		alone := c.with(y3.NoBatching())
		out, texts := convert[message](t, alone, in), convert[flat](t, alone, flat{text, text})
		require.Equal(t, in, out)
		finalize(unsafe.StringData(texts.A), unsafe.StringData(texts.B))
		for i := range out.Items {
			finalize(out.Items[i])
			finalize(out.Numbers[i])
			finalize(out.Times[i])
			finalize(&out.Lists[i][0])
			finalize(&out.Bytes[i][0], unsafe.StringData(out.Items[i].SKU), unsafe.StringData(out.Texts[i]))
		}
	})
}

// finalize ends the process unless each pointer is the start of an allocation.
func finalize[T any](pointers ...*T) {
	for _, p := range pointers {
		runtime.SetFinalizer(p, func(*T) {})
	}
}

func TestWritingToBytesNeverChangesAString(t *testing.T) {
	type message struct {
		Before string
		Bytes  []byte
		After  string
	}
	in := []message{{"one", []byte("two"), "three"}, {"four", []byte("five"), "six"}}
	eachCodec(t, func(t *testing.T, c codec) {
		for range 3 {
			out := convert[[]message](t, c, in)
			for i := range out {
				clear(out[i].Bytes[:cap(out[i].Bytes)])
				out[i].Bytes = bytes.Clone(in[i].Bytes)
			}
			require.Equal(t, in, out)
		}
	})
}

func TestPlansShareTheTypesThatTheyReach(t *testing.T) {
	const types, roots = 63, 60
	var build func(int) reflect.Type
	build = func(i int) reflect.Type {
		fields := []reflect.StructField{{Name: fmt.Sprint("N", i), Type: reflect.TypeFor[string]()}}
		for child := 2*i + 1; child <= 2*i+2 && child < types; child++ {
			fields = append(fields, reflect.StructField{Name: fmt.Sprint("C", child), Type: reflect.PointerTo(build(child))})
		}
		return reflect.StructOf(fields)
	}
	var messages []any
	for i := range roots {
		root := reflect.StructOf([]reflect.StructField{{Name: fmt.Sprint("R", i), Type: reflect.PointerTo(build(0))}})
		messages = append(messages, reflect.New(root).Interface())
	}
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		start := liveHeap()
		marshal(t, c, messages[0])
		first := liveHeap() - start
		for _, m := range messages[1:] {
			marshal(t, c, m)
		}
		require.Less(t, liveHeap()-start, 5*first)
		runtime.KeepAlive(c)
	})
}

func TestATypeThatFailsSpoilsNoPlanThatSharesItsParts(t *testing.T) {
	type shared struct {
		Next  *shared
		Items []item
	}
	type unwalkable struct {
		Shared shared
		Bad    chan int
	}
	type uncompilable struct {
		Shared shared
		Bad    string `packable:"index=1,zigzag" elastic:"num=19000" dson:"num=1,items" tier:"bits=3" y3:"seq=64"`
	}
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		value := shared{Next: &shared{Items: []item{{SKU: "a"}}}, Items: []item{{SKU: "b"}}}
		for range 2 {
			refuses(t, c, unwalkable{}, y3.ErrUnsupported, "Bad")
			refuses(t, c, box[unwalkable]{}, y3.ErrUnsupported, "V.Bad")
			refuses(t, c, uncompilable{}, y3.ErrUnsupported)
			roundTrip(t, c, value, box[shared]{value})
		}
	})
}

// A touchyText panics when it reads "bad".
type touchyText struct{ text string }

func (v touchyText) MarshalText() ([]byte, error) { return []byte(v.text), nil }

func (v *touchyText) UnmarshalText(text []byte) error {
	if v.text = string(text); v.text == "bad" {
		panic("bad")
	}
	return nil
}

func TestADecoderGoesOnAfterAnUnmarshalerPanics(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		dec := c.NewDecoder(bytes.NewReader(encode(t, c, box[touchyText]{touchyText{"bad"}}, box[touchyText]{touchyText{"good"}})))
		var got box[touchyText]
		require.PanicsWithValue(t, "bad", func() { _ = dec.Decode(&got) })
		require.NoError(t, dec.Decode(&got))
		require.Equal(t, "good", got.V.text)
	})
}

func TestObserveGoesOnAfterAnUnmarshalerPanics(t *testing.T) {
	stream := encode(t, codecs[0], box[touchyText]{touchyText{"bad"}}, box[touchyText]{touchyText{"good"}})
	var got []string
	for packet, err := range y3.Observe(bytes.NewReader(stream), []int{1, 1}) {
		require.NoError(t, err)
		var v touchyText
		if got == nil {
			require.PanicsWithValue(t, "bad", func() { _ = packet.Decode(&v) })
		} else {
			require.NoError(t, packet.Decode(&v))
		}
		got = append(got, v.text)
	}
	require.Equal(t, []string{"bad", "good"}, got)
}
