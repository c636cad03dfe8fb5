package y3test

import (
	"fmt"
	"net/netip"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// of returns a struct with the fields, which are given as name, value, name, value. A tag may
// follow a name.
func of(parts ...any) any {
	var fields []reflect.StructField
	for pair := range slices.Chunk(parts, 2) {
		name, tag, _ := strings.Cut(pair[0].(string), " ")
		t := reflect.TypeOf(pair[1])
		if t == nil {
			t = reflect.TypeFor[any]()
		}
		fields = append(fields, reflect.StructField{Name: name, Type: t, Tag: reflect.StructTag(tag)})
	}
	return reflect.Zero(reflect.StructOf(fields)).Interface()
}

// n gives a field a number in every codec that has them, and the other options.
func n(name string, number int, options ...string) string {
	rest := strings.Join(append([]string{""}, options...), ",")
	return fmt.Sprintf(`%s y3:"seq=%d%s" dson:"num=%[2]d%[3]s" packable:"index=%[2]d%[3]s" elastic:"num=%[2]d%[3]s"`, name, number, rest)
}

func manyFields(count int) any {
	var parts []any
	for i := range count {
		parts = append(parts, fmt.Sprint("F", i), 0)
	}
	return of(parts...)
}

type (
	Left   struct{ ID int }
	Right  struct{ ID int }
	Base   struct{ A int }
	hidden struct{ A int }

	tree   map[int32]tree
	forest map[int32]forest
	jungle map[int64]jungle

	chain struct {
		N    int32
		Next *chain
	}
	wideChain struct {
		N    int64
		Next *wideChain
	}

	page[T any] struct{ Items []T }

	// redacted can be written, but not read.
	redacted int32
)

func (redacted) MarshalText() ([]byte, error) { return []byte("*"), nil }

const (
	everywhere = "y3 yomo dson dsondoc packable elastic tier tierlua"
	numbered   = "y3 yomo dson packable elastic"
	positional = numbered + " tier tierlua"
	tiers      = "tier tierlua"
)

func TestChanges(t *testing.T) {
	i32, i64 := int32(0), int64(0)
	for _, tt := range []struct {
		name      string
		versions  []any
		refusedBy string // all other codecs accept the last version
		says      string
	}{
		{"add at the end", []any{of("A", 0), of("A", 0, "B", "")}, "", ""},
		{"add in front", []any{of("A", 0), of("B", 0, "A", 0)}, positional, "Order.A moved"},
		{"swap places", []any{of("A", 0, "B", 0), of("B", 0, "A", 0)}, positional, "would be read into B"},
		{"swap numbered places", []any{of(n("A", 1), 0, n("B", 2), 0), of(n("B", 2), 0, n("A", 1), 0)}, tiers, "moved"},
		{"swap numbers", []any{of(n("A", 1), 0, n("B", 2), 0), of(n("A", 2), 0, n("B", 1), 0)}, numbered, "moved"},
		{"swap keys", []any{of(`A json:"a"`, 0, `B json:"b"`, 0), of(`A json:"b"`, 0, `B json:"a"`, 0)}, "dsondoc", `dson:"name=a"`},
		{"rename", []any{of("A", 0), of("B", 0)}, "dsondoc", `dson:"name=A"`},
		{"rename and keep the key", []any{of("A", 0), of(`B json:"A"`, 0)}, "", ""},
		{"change the case of a key", []any{of("Name", 0), of(`Name json:"name"`, 0)}, "", ""},
		{"remove the last", []any{of("A", 0, "B", 0), of("A", 0)}, "", ""},
		{"remove the first", []any{of("A", 0, "B", 0), of("B", 0)}, positional, "Order.B moved"},
		{"remove a numbered field", []any{of(n("A", 1), 0, n("B", 2), 0), of(n("B", 2), 0)}, tiers, "type any"},
		{"hide the first from JSON", []any{of("A", 0, "B", 0), of(`A json:"-"`, 0, "B", 0)}, positional, "Order.B moved"},
		{"hide the last from JSON", []any{of("A", 0, "B", 0), of("A", 0, `B json:"-"`, 0)}, positional, `json:"-" hides it`},
		{"drop the last on purpose", []any{of("A", 0, "B", 0), of("A", 0, `B y3:"-" dson:"-" packable:"-" elastic:"-" tier:"-"`, 0)}, "", ""},
		{
			"reuse a number long after",
			[]any{of("A", 0, "B", 0), of("A", 0), of("A", new(0)), of(`C json:"A"`, new(0)), of(`C json:"A"`, new(0), "D", 0)},
			positional, "retired with the field B",
		},
		{"reuse a key", []any{of("A", 0, "B", 0), of("A", 0), of("A", 0, `C json:"b"`, 0)}, everywhere, "retired"},
		{"reuse a nested number", []any{of("V", []longer{}), of("V", []narrow{}), of("V", []longer{})}, everywhere, "retired"},
		{"hold a retired position", []any{of("A", 0, "B", narrow{}), of("A", 0), of("A", 0, "Old", nil, "C", 0)}, numbered, "retired"},
		{"retire with a placeholder", []any{of("A", narrow{}, "B", 0), of("Old", nil, "B", 0)}, numbered, "to any"},
		{"add a required field", []any{of(n("A", 1), 0), of(n("A", 1), 0, n("B", 2, "required"), 0)}, numbered + " dsondoc", "All old data"},
		{"require what was always there", []any{of(n("A", 1), 0), of(n("A", 1, "required"), 0)}, "", ""},
		{
			"require what was once omitted", []any{of(n("A", 1, "omitempty"), 0), of(n("A", 1), 0), of(n("A", 1, "required"), 0)},
			numbered + " dsondoc", "became required",
		},
		{
			"require what was added", []any{of(n("A", 1), 0), of(n("A", 1), 0, n("B", 2), 0), of(n("A", 1), 0, n("B", 2, "required"), 0)},
			numbered + " dsondoc", "became required",
		},
		{"widen", []any{of("A", i32), of("A", i64)}, "packable", "large positive"},
		{"narrow", []any{of("A", i64), of("A", i32)}, everywhere, "cannot hold"},
		{"widen a float", []any{of("A", float32(0)), of("A", 0.0)}, "y3 yomo packable elastic", "from float32 to float64"},
		{"widen after dropping wire=uint", []any{of(`A dson:"wire=uint"`, i32), of("A", i32), of("A", i64)}, "dson dsondoc packable", "large positive"},
		{"drop a pointer", []any{of("A", new(0)), of("A", 0)}, everywhere, "nil"},
		{"grow an array", []any{of("A", [2]int{}), of("A", [3]int{})}, everywhere, "length"},
		{"array to slice", []any{of("A", [2]int{}), of("A", []int{})}, "", ""},
		{"add a marshaler", []any{of("A", i32), of("A", level(0))}, everywhere, "y3.Convert"},
		{"remove a marshaler", []any{of("A", level(0)), of("A", i32)}, everywhere, "text marshaler"},
		{"another type's marshaler", []any{of("A", level(0)), of("A", redacted(0))}, everywhere, "only been renamed"},
		{"add JSON methods", []any{of("A", i32), of("A", rank(0))}, "dsondoc", "json(y3test.rank)"},
		{"add a marshaler to a key", []any{of("A", map[int32]int{}), of("A", map[level]int{})}, everywhere, "unmarshaler"},
		{"shrink a key", []any{of("A", map[longer]int{}), of("A", map[narrow]int{})}, everywhere, "replace each other"},
		{"struct to marshaler", []any{narrow{}, netip.Addr{}}, everywhere, "field by field"},
		{"rename a nested type", []any{of("A", Left{}), of("A", Right{})}, "", ""},
		{"widen in a recursive type", []any{chain{}, wideChain{}}, "packable", "Order.N"},
		{"rename a type that is its own element", []any{of("A", tree{}), of("A", forest{})}, "", ""},
		{"change a type that is its own element", []any{of("A", tree{}), of("A", jungle{})}, everywhere, "jungle"},
		{"widen a type argument", []any{of("A", page[int32]{}), of("A", page[int64]{})}, "packable", "page[int64].Items"},
		{"split one type in two", []any{of("A", narrow{}, "B", narrow{}), of("A", longer{}, "B", of("A", ""))}, everywhere, "Order.B.A"},
		{"merge two types", []any{of("A", narrow{}, "B", of("A", i32, "B", 0)), of("A", longer{}, "B", longer{})}, everywhere, "longer.B"},
		{"move a field into a base", []any{of("A", 0, "B", 0), struct {
			Base
			B int
		}{}}, "dson", `dson:"num=1,idep=0"`},
		{"swap two bases", []any{struct {
			Left
			Right
		}{}, struct {
			Right
			Left
		}{}}, positional, "Left.ID moved"},
		{"add a base with the same key", []any{struct{ Left }{}, struct {
			Left
			Right
		}{}}, "dsondoc", "two fields have one key"},
		{"tag a base", []any{struct{ Base }{}, struct {
			Base `json:"base" y3:"seq=5" dson:"num=5" packable:"index=5" elastic:"num=5"`
		}{}}, everywhere, "Order.A"},
		{"flatten a field", []any{of(n("Base", 5), Base{}), struct{ Base }{}}, everywhere, "Order.Base"},
		{"embed an unexported pointer", []any{struct{ hidden }{}, struct{ *hidden }{}}, everywhere, "unexported"},
		{"add a root", []any{Base{}, struct {
			_ struct{} `y3:"root=1" elastic:"message=1" dson:"header"`
			A int
		}{}}, "y3 yomo elastic dson dsondoc", "blank field"},
		{"add a root that nothing sees", []any{of("V", Base{}), of("V", struct {
			_ struct{} `y3:"root=1" elastic:"message=1"`
			A int
		}{})}, "", ""},
		{"remove the only node", []any{of(n("A", 1), Base{}, n("B", 2), new(0)), of(n("B", 2), new(0))}, "y3 yomo " + tiers, "Order."},
		{"join a oneof", []any{of("A", new(0), "B", new(0)), of(`A elastic:"oneof=x"`, new(0), `B elastic:"oneof=x"`, new(0))}, "elastic", "oneof"},
		{"start a oneof", []any{of("A", new(0)), of(`A elastic:"oneof=x"`, new(0), `B elastic:"oneof=x"`, new(0))}, "", ""},
		{"make items", []any{of(), of(`A dson:"items"`, []int{})}, "dson dsondoc", "ARRAY"},
		{"grow past 63 fields", []any{manyFields(63), manyFields(130)}, "", ""},
		{"take number 0 of a wide struct", []any{manyFields(64), manyFields(1), of(`F0 y3:"seq=1"`, 0, `A y3:"seq=0" json:"-"`, Base{})}, "y3 yomo", "number 0"},
	} {
		for _, codec := range allCodecs {
			t.Run(tt.name+"/"+codec.Name(), func(t *testing.T) {
				if err := evolve(t, codec, tt.versions...); slices.Contains(strings.Fields(tt.refusedBy), codec.Name()) {
					require.ErrorContains(t, err, tt.says)
				} else {
					require.NoError(t, err)
				}
			})
		}
	}
}

type (
	shape  interface{ area() int }
	circle struct{ R int }
	square struct{ R int }
	disc   struct{ R int }
	blob   struct{ R string }
)

func (circle) area() int { return 3 }
func (square) area() int { return 4 }

func TestChangesOfOptions(t *testing.T) {
	class := func(codec *y3.Codec, parts ...any) *y3.Codec {
		for pair := range slices.Chunk(parts, 2) {
			codec = codec.With(y3.Register(pair[0].(string), pair[1]))
		}
		return codec
	}
	scaled := func(factor int32) y3.Option {
		return y3.Convert(
			func(l level) (int32, error) { return int32(l) * factor, nil },
			func(n int32) (level, error) { return level(n / factor), nil })
	}
	bare, strict := y3.TIER.With(y3.NoMetadata()), y3.Y3.With(y3.DisallowUnknownFields())
	unsigned, fallback := y3.YoMo.With(y3.Unsigned()), y3.Elastic.With(y3.JSONFallback())
	anything, shapes, u32 := of("A", nil), of("A", []shape{}), uint32(0)
	for _, tt := range []struct {
		name          string
		before, after *y3.Codec
		old, current  any
		says          string // "" if the change is safe
	}{
		{"limits", y3.Y3, y3.Y3.With(y3.MaxDepth(9), y3.NoMerge(), y3.NoBatching(), y3.ZeroCopy(), y3.UnsortedMaps()), chain{}, chain{}, ""},
		{"Unsigned", y3.YoMo, unsigned, of("A", u32), of("A", u32), "sign bit"},
		{"Unsigned without such numbers", y3.YoMo, unsigned, narrow{}, narrow{}, ""},
		{"Unsigned for its tag", y3.YoMo, unsigned, of(`A y3:"unsigned"`, u32), of("A", u32), ""},
		{"widen under Unsigned", unsigned, unsigned, of("A", u32), of("A", uint64(0)), ""},
		{"NoMetadata", y3.TIER, bare, narrow{}, narrow{}, "NoMetadata"},
		{"rename under NoMetadata", bare, bare, of("A", Left{}), of("B", Right{}), ""},
		{"add under NoMetadata", bare, bare, narrow{}, longer{}, "only renaming"},
		{"omit under NoMetadata", bare, bare, of("A", 0), of(`A json:",omitempty"`, 0), "only renaming"},
		{"remove under DisallowUnknownFields", strict, strict, longer{}, narrow{}, "DisallowUnknownFields"},
		{"keep as Unknown", strict, strict, longer{}, of("A", int32(0), "Rest", y3.Unknown{}), ""},
		{"Convert that casts", y3.Y3, y3.Y3.With(scaled(1)), narrow{}, of("A", level(0)), ""},
		{"Convert that scales", y3.Y3, y3.Y3.With(scaled(10)), narrow{}, of("A", level(0)), "Convert"},
		{"Convert dropped", y3.Y3.With(scaled(10)), y3.Y3, of("A", level(0)), of("A", level(0)), "Convert"},
		{"JSONFallback for methods", y3.Elastic, fallback, of("A", rank(0)), of("A", rank(0)), "json(y3test.rank)"},
		{"JSONFallback for any", y3.Elastic, fallback, anything, anything, "json(any)"},
		{"JSONFallback for lists of lists", y3.Elastic, fallback, of("A", [][]int{}), of("A", [][]int{}), "box"},
		{"JSONFallback for a list", y3.Elastic, fallback, of("A", []int{}), of("A", []int{}), ""},
		{"JSONFallback dropped", fallback, y3.Elastic, of("A", []int{}), of("A", []int{}), "Empty values"},
		{"JSONFallback for a recursive map", fallback, fallback, of("A", tree{}), of("A", forest{}), ""},
		{"JSONFallback for a whole message", y3.Packable, y3.Packable.With(y3.JSONFallback()), []int{}, []int{}, "box"},
		{"IgnoreProtobufTags", y3.Elastic, y3.Elastic.With(y3.IgnoreProtobufTags()), narrow{}, of(`A protobuf:"varint,7,opt,name=a"`, int32(0)), ""},
		{"add a class", class(y3.Dson, "c", circle{}), class(y3.Dson, "c", circle{}, "a b", square{}), shapes, shapes, ""},
		{"rename a class's type", class(y3.TIER, "c", circle{}), class(y3.TIER, "c", disc{}), anything, anything, ""},
		{"rename a class", class(y3.TIER, "c", circle{}), class(y3.TIER, "d", circle{}), anything, anything, "no longer registered"},
		{"give a class two names", class(y3.TIER, "c", circle{}), class(y3.TIER, "d", circle{}, "c", circle{}), anything, anything, ""},
		{"swap classes", class(y3.Dson, "c", circle{}, "s", square{}), class(y3.Dson, "s", circle{}, "c", square{}), shapes, shapes, "another type"},
		{"class to pointer", class(y3.Dson, "c", circle{}), class(y3.Dson, "c", &circle{}), shapes, shapes, "another type"},
		{"class without methods", class(y3.Dson, "c", circle{}), class(y3.Dson, "c", disc{}), shapes, shapes, "no longer fits"},
		{"change a class's field", class(y3.DsonDoc, "c", circle{}), class(y3.DsonDoc, "c", blob{}), anything, anything, "blob.R"},
	} {
		t.Run(tt.name, func(t *testing.T) {
			text, err := advance(t, "", tt.before, reflect.TypeOf(tt.old))
			require.NoError(t, err)
			text, err = advance(t, text, tt.after, reflect.TypeOf(tt.current))
			if tt.says != "" {
				require.ErrorContains(t, err, tt.says)
				return
			}
			require.NoError(t, err)
			repeated, err := advance(t, text, tt.after, reflect.TypeOf(tt.current))
			require.NoError(t, err)
			require.Equal(t, text, repeated)
		})
	}
}
