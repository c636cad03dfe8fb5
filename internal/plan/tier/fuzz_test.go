package tier_test

import (
	"errors"
	"hash/crc32"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// A forger makes a description and data that matches it. Random bytes are hardly ever a
// valid description, so the fuzzer's bytes instead choose among valid ones, with a bias to
// cycles, references, long lists and values that take no input.
type forger struct {
	layout.Writer
	choices []byte
	random  *rand.Rand // chooses when choices are used up

	made    []*layout.Description
	out     []byte
	objects map[*layout.Description][]int // where the finished objects start
	steps   int                           // how many more values may be written
}

func (f *forger) choose(n int) int {
	if len(f.choices) == 0 {
		return f.random.IntN(n)
	}
	choice := int(f.choices[0]) % n
	f.choices = f.choices[1:]
	return choice
}

func pick[T any](f *forger, all ...T) T { return all[f.choose(len(all))] }

func (f *forger) description(depth int) *layout.Description {
	if len(f.made) > 0 && f.choose(4) == 0 {
		return pick(f, f.made...)
	}
	if depth <= 0 || f.choose(6) == 0 {
		return &layout.Description{Tag: pick(f, layout.Void, layout.Null, layout.Flag, layout.Varint, layout.String, layout.Dynamic)}
	}
	d := &layout.Description{Tag: pick(f, layout.Object, layout.Object, layout.Object, layout.List, layout.List, layout.Map, layout.Map,
		layout.Tuple, layout.Tuple, layout.Array, layout.Set, layout.Union, layout.Semantic, layout.Embedded)}
	f.made = append(f.made, d)
	parts := 1
	switch d.Tag {
	case layout.Map, layout.Union:
		parts = 2
	case layout.Tuple:
		parts = pick(f, 1, 2, 2, 12)
	case layout.Array:
		d.N = pick[uint64](f, 2, 2, 60, 60_000)
	case layout.Semantic:
		d.Name = "p"
	}
	for range parts {
		d.Parts = append(d.Parts, f.description(depth-1-parts/4))
	}
	return d
}

// data writes a value for d. It prefers what ends soonest once depth or the steps are used
// up, and reports false if d does not let it end.
func (f *forger) data(d *layout.Description, depth int) bool {
	if f.steps--; f.steps < -2000 || depth < -50 {
		return false
	}
	hurry := f.steps < 0 || depth < 0 || len(f.out) > 20_000
	switch d.Tag {
	case layout.Flag:
		f.out = f.Bits(f.out, uint64(f.choose(2)), 1)
	case layout.Varint:
		f.out = wire.AppendVarint(f.out, uint64(1+f.choose(3)))
	case layout.String:
		text := pick(f, "ID", "L", "R", "Kids", "Any")
		if !hurry && f.choose(4) == 0 {
			text = string(make([]byte, 5000))
		}
		text += "\x00"[:f.Dialect.Terminators()]
		f.out = append(wire.AppendVarint(f.out, uint64(len(text))), text...)
	case layout.Dynamic:
		inner := &layout.Description{Tag: layout.Varint}
		if !hurry {
			inner = f.description(1)
		}
		f.out = f.Dialect.AppendType(f.out, inner.Type())
		return f.data(inner, depth-1)
	case layout.Union:
		choice := f.choose(2)
		f.out = append(f.out, byte(uint64(choice)+f.Dialect.FirstSelector()))
		return f.data(d.Parts[choice], depth-1)
	case layout.Object:
		return f.object(d, depth, hurry)
	case layout.Embedded:
		return f.embedded(d, depth)
	case layout.Tuple, layout.Semantic:
		return f.repeat(d.Parts, 1, depth)
	case layout.Array:
		return f.repeat(d.Parts, int(d.N), depth)
	case layout.List, layout.Set, layout.Map:
		count := 0
		if !hurry {
			count = pick(f, 1, 2, 2, 2, 2, 3, 40, 1500)
		}
		if !slices.ContainsFunc(d.Parts, hasData) {
			count = pick(f, 2, 60_000, 4_000_000)
		}
		f.out = wire.AppendVarint(f.out, uint64(count))
		return f.repeat(d.Parts, count, depth)
	}
	return true
}

func hasData(d *layout.Description) bool { return d.Tag != layout.Void && d.Tag != layout.Null }

func (f *forger) repeat(parts []*layout.Description, count, depth int) bool {
	for range count {
		size, writer := len(f.out), f.Writer
		for _, part := range parts {
			if !f.data(part, depth-1) {
				return false
			}
		}
		if len(f.out) == size && f.Writer == writer {
			break // The others would write nothing either.
		}
	}
	return true
}

func (f *forger) object(d *layout.Description, depth int, hurry bool) bool {
	if earlier := f.objects[d]; len(earlier) > 0 && (hurry || f.choose(8) > 0) {
		start := earlier[len(earlier)-1] // The latest holds the others, which doubles the size.
		if f.choose(8) == 0 {
			start = pick(f, earlier...)
		}
		f.out = wire.AppendVarint(f.out, uint64(len(f.out)-start))
		return true
	}
	start := len(f.out)
	if f.out = append(f.out, 0); f.choose(32) == 0 {
		f.objects[d] = append(f.objects[d], start) // This allows a cycle.
	}
	ended := f.data(d.Parts[0], depth-1)
	f.objects[d] = append(f.objects[d], start)
	return ended
}

func (f *forger) embedded(d *layout.Description, depth int) bool {
	out, objects := f.out, f.objects
	f.out, f.objects, f.Writer = nil, map[*layout.Description][]int{}, layout.Writer{Dialect: f.Dialect}
	ended := f.data(d.Parts[0], depth-1)
	f.out, f.objects, f.Writer = append(wire.AppendVarint(out, uint64(len(f.out))), f.out...), objects, layout.Writer{Dialect: f.Dialect}
	return ended
}

// forge returns a value, and whether it is complete.
func forge(dialect layout.Dialect, choices []byte) (data []byte, complete bool) {
	f := forger{
		Writer: layout.Writer{Dialect: dialect}, choices: choices, random: random.Seeded(int(crc32.ChecksumIEEE(choices) >> 1)),
		objects: map[*layout.Description][]int{}, steps: 3000,
	}
	d := f.description(5)
	f.out = dialect.AppendHeader(nil, d.Type())
	complete = f.data(d, pick(&f, 6, 20, 60))
	return f.out, complete
}

type family struct {
	Kids []family
	L, R map[string]family
	Any  any
}

var forgedTargets = []reflect.Type{
	reflect.TypeFor[justID](), reflect.TypeFor[any](), reflect.TypeFor[nest](), reflect.TypeFor[index](),
	reflect.TypeFor[family](), reflect.TypeFor[branch](), reflect.TypeFor[[]string](), reflect.TypeFor[[][]struct{}](),
	reflect.TypeFor[map[any]any](), reflect.TypeFor[map[pair]string](), reflect.TypeFor[[]pair](),
}

// FuzzCosts holds work, allocation and the size of the result in proportion to the input.
func FuzzCosts(f *testing.F) {
	for seed := range 40 {
		f.Add(seed%2 == 0, []byte{byte(seed), byte(seed / 3)})
	}
	const memory = 1 << 20
	codecs := map[bool][2]*y3.Codec{}
	for lua, c := range map[bool]*y3.Codec{false: y3.TIER, true: y3.TIERLua} {
		c = c.With(y3.Register("p", pair{}), y3.MaxDepth(100))
		codecs[lua] = [2]*y3.Codec{c.With(y3.MaxMemory(memory)), c.With(y3.MaxMemory(4 * memory))}
	}
	padding := make([]byte, 1<<16)
	f.Fuzz(func(t *testing.T, lua bool, choices []byte) {
		c, looser := codecs[lua][0], codecs[lua][1]
		data, complete := forge(dialectOf(lua), choices)
		allowed := freeVisits + visitsPerByte*len(data) + 1
		for _, typ := range forgedTargets {
			got := reflect.New(typ).Interface()
			took := measure(t, c, data, got)
			require.LessOrEqual(t, took.visits, allowed, "work into %v", typ)
			// The allocator rounds up, and an error has a path.
			require.Less(t, took.allocated, memory*5/4+100_000, "allocation into %v", typ)
			if typ == forgedTargets[0] {
				require.Less(t, took.allocated, 100_000+300*len(data), "allocation for what is skipped")
			}
			if took.err == nil {
				require.NoError(t, looser.Unmarshal(data, reflect.New(typ).Interface()), "a higher limit refuses %v", typ)
				if out, err := c.Marshal(got); err == nil {
					require.Less(t, len(out), 2*memory+8*len(data), "size of %v when encoded", typ)
				}
			} else if complete && errors.Is(took.err, y3.ErrLimit) {
				padded := measure(t, c, slices.Concat(data, padding), reflect.New(typ).Interface())
				require.LessOrEqual(t, padded.visits, allowed, "work into %v with padding", typ)
			}
		}
	})
}

func dialectOf(lua bool) layout.Dialect {
	if lua {
		return layout.Lua
	}
	return layout.Spec
}
