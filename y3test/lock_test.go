package y3test

import (
	"image"
	"net/netip"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

// Three versions of one type, of which the last would misread the first.
var orderV1, orderV2, orderV3 = func() any {
	type Order struct {
		ID   uint64 `y3:"seq=1"`
		Qty  int32  `y3:"seq=2"`
		Note string `y3:"seq=3"`
	}
	return Order{}
}(), func() any {
	type Order struct {
		ID    uint64   `y3:"seq=1"`
		Qty   int64    `y3:"seq=2"`
		Items []narrow `y3:"seq=0x10"`
	}
	return &Order{}
}(), func() any {
	type Order struct {
		ID    uint64   `y3:"seq=1"`
		Qty   int64    `y3:"seq=2"`
		Email string   `y3:"seq=3"`
		Items []narrow `y3:"seq=16"`
	}
	return Order{}
}()

const lockedV2 = `# How stored types are written. Commit this file.
# To record a safe change, run: Y3_LOCK=update go test ./...
# To break with old data on purpose, first delete the type's entry.
y3test lock 1

y3 y3test.Order
	1 ID uint64
	2 Qty int64
		was 2 Qty int32
	16 Items []y3test.narrow added
	retired 3 Note string

y3 y3test.Order > y3test.narrow
	1 A int32
`

func TestLifeOfAFile(t *testing.T) {
	path := tempLock(t)
	run := func(mode string, v any) string {
		t.Setenv("Y3_LOCK", mode)
		r := &recorder{}
		Lock(r, path, y3.Y3, v)
		return r.String()
	}
	require.Contains(t, run("", orderV1), "does not exist. Create it with this command, and commit it:\n\tY3_LOCK=update go test")
	require.Contains(t, run("1", orderV1), `only "update" has an effect`)
	require.NoDirExists(t, filepath.Dir(path))
	require.Empty(t, run("update", orderV1))
	require.Empty(t, run("", orderV1))

	before := read(t, path)
	outdated := run("", orderV2)
	require.Contains(t, outdated, "+ retired 3 Note string")
	require.Contains(t, outdated, "Y3_LOCK=update go test")
	require.Equal(t, before, read(t, path))
	require.Empty(t, run("update", orderV2))
	require.Equal(t, lockedV2, read(t, path))

	for _, mode := range []string{"", "update"} {
		require.Equal(t, `y3test: old data would not survive this change.
`+path+`:11: y3test.Order.Email has number 3, which was retired with the field Note (entry "y3 y3test.Order").
	Old values of Note would be read into Email, or refused.
	Give it a number that has never been used, with the tag `+"`"+`y3:"seq=N"`+"`"+`; the other fields then need theirs too. `+
			`If it is the same field coming back, delete the word "retired" from that line.
To give up the old data on purpose, delete the entry from the file, and run:
	Y3_LOCK=update go test ./...`, run(mode, orderV3))
		require.Equal(t, lockedV2, read(t, path))
	}
	left, err := os.ReadDir(filepath.Dir(path))
	require.NoError(t, err)
	require.Len(t, left, 1)
}

func TestSavedFiles(t *testing.T) {
	replace := func(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(lockedV2) }
	for name, text := range map[string]string{
		"CRLF":             replace("\n", "\r\n"),
		"CR":               replace("\n", "\r"),
		"BOM":              "\ufeff" + lockedV2,
		"trailing blanks":  replace("\n", " \t\n") + "\n\n",
		"no last newline":  strings.TrimSpace(lockedV2),
		"spaces":           replace("\t", "  ", "Qty ", "Qty    "),
		"no empty lines":   replace("\n\n", "\n"),
		"comments":         replace("\t16", "\t# Lines of the order.\n\t16"),
		"lines reordered":  replace("\t1 ID uint64\n", "", "\tretired", "\t1 ID uint64\n\tretired"),
		"no-break indents": replace("\t", "\u00a0"),
	} {
		t.Run(name, func(t *testing.T) {
			path := tempLock(t)
			write(t, path, text)
			require.NoError(t, lock(t, path, y3.Y3, []any{orderV2}, ""))
			require.NoError(t, lock(t, path, y3.Y3, []any{orderV2}, "update"))
			require.Equal(t, text, read(t, path))
			require.ErrorContains(t, lock(t, path, y3.Y3, []any{orderV3}, "update"), "was retired")
		})
	}
	for says, text := range map[string]string{
		":7: the file has an unresolved merge conflict": replace("\t1 ID uint64\n", "<<<<<<< HEAD\n\t1 ID uint64\n=======\n>>>>>>> topic\n"),
		"save it as UTF-8":                 "\xff\xfey\x003\x00",
		"upgrade y3":                       replace("lock 1", "lock 2"),
		":1: this is not a lock file":      "package main\n",
		"belongs to no entry":              replace("y3 y3test.Order > y3test.narrow\n", ""),
		"is also on line 6":                replace(" > y3test.narrow", ""),
		"has 3 on line 11 too":             replace("Note string\n", "Note string\n\t3 Email string\n"),
		`"1 ID uint65" is not a field`:     replace("uint64", "uint65"),
		"if it is a field, indent it":      replace("\t1 ID", "1 ID"),
		`"16 Items map[" is not a field's`: replace("[]y3test.narrow added", "map["),
	} {
		t.Run(says, func(t *testing.T) {
			path := tempLock(t)
			write(t, path, text)
			require.ErrorContains(t, lock(t, path, y3.Y3, []any{orderV2}, "update"), says)
			require.Equal(t, text, read(t, path))
		})
	}
}

func TestUpdateKeepsWhatPeopleWrote(t *testing.T) {
	annotate := strings.NewReplacer(
		"y3test lock", "# Ask before editing.\ny3test lock", "y3 y3test.Order\n", "# In the archive.\r\ny3 y3test.Order\r\n",
		"\t2 Qty", "\t# In pieces.\n\t2 Qty", "\tretired", "\t# Private.\n\tretired", "A int32\n", "A int32\n\n# The end.\n")
	want := strings.ReplaceAll(strings.ReplaceAll(annotate.Replace(lockedV2), "\r", ""), "\n", "\r\n")
	path := tempLock(t)
	write(t, path, strings.Replace(want, "\t1 A int32", "\t1 Old int32", 1))
	require.NoError(t, lock(t, path, y3.Y3, []any{orderV2}, "update"))
	require.Equal(t, want, read(t, path))
}

func TestBreakingOnPurpose(t *testing.T) {
	own := lockedV2[strings.Index(lockedV2, "y3 y3test.Order\n"):strings.Index(lockedV2, "y3 y3test.Order >")]
	for name, deleted := range map[string]string{"the line": "\tretired 3 Note string\n", "the entry": own, "everything": lockedV2} {
		t.Run(name, func(t *testing.T) {
			path := tempLock(t)
			write(t, path, strings.Replace(lockedV2, deleted, "", 1))
			require.ErrorContains(t, lock(t, path, y3.Y3, []any{orderV3}, ""), "out of date")
			require.NoError(t, lock(t, path, y3.Y3, []any{orderV3}, "update"))
			require.NoError(t, lock(t, path, y3.Y3, []any{orderV3}, ""))
		})
	}
	t.Run("the other entries still count", func(t *testing.T) {
		path := tempLock(t)
		write(t, path, strings.NewReplacer(own, "", "A int32", "A string").Replace(lockedV2))
		require.ErrorContains(t, lock(t, path, y3.Y3, []any{orderV3}, "update"), "narrow.A changed")
	})
}

func TestSharedFile(t *testing.T) {
	values := []any{orderV1, chain{}, page[longer]{}, page[*Base]{}, tree{}, []narrow{}, of("A", 0)}
	together, apart := tempLock(t), tempLock(t)
	var wg sync.WaitGroup
	for _, codec := range allCodecs {
		require.NoError(t, lock(t, together, codec, values, "update"))
		for _, v := range values {
			// This bypasses the mutex, as the tests of another package would.
			roots, err := describeRoots(codec, []any{v})
			require.NoError(t, err)
			wg.Go(func() { assert.NoError(t, update(apart, roots, usedEntries{})) })
		}
	}
	wg.Wait()
	require.Equal(t, read(t, together), read(t, apart))
	require.NoError(t, lock(t, apart, y3.TIER.With(y3.NoMetadata()), []any{wide{}}, "update"))
	require.NoError(t, lock(t, apart, y3.TIER, values, ""))
}

func TestAbandonedUpdate(t *testing.T) {
	path := tempLock(t)
	require.NoError(t, os.MkdirAll(path+".busy", 0o777))
	require.NoError(t, os.Chtimes(path+".busy", time.Time{}, time.Now().Add(-time.Hour)))
	require.NoError(t, lock(t, path, y3.Y3, []any{orderV1}, "update"))
	require.NoDirExists(t, path+".busy")
}

func TestTypesOfOneName(t *testing.T) {
	type Point struct{ Y, X int }
	type Rectangle struct{ Label string }
	path := tempLock(t)
	require.NoError(t, lock(t, path, y3.Y3, []any{image.Point{}, image.Rectangle{}}, "update"))
	require.NoError(t, lock(t, path, y3.Y3, []any{Rectangle{}}, "update"))
	require.ErrorContains(t, lock(t, path, y3.Y3, []any{Point{}}, "update"), "If y3test.Point is not image.Point in a new package")
	require.NoError(t, lock(t, path, y3.Y3, []any{Point{}, image.Point{}}, "update"))

	both := []any{orderV1, orderV3, of("A", orderV1, "B", orderV3), of("C", "")}
	require.NoError(t, lock(t, path, y3.Y3, both, "update"))
	require.NoError(t, lock(t, path, y3.Y3, both, ""))
	for _, title := range []string{"y3 y3test.Order#2\n", "y3 struct > y3test.Order#2\n", "y3 struct#2\n"} {
		require.Contains(t, read(t, path), title)
	}
	require.Equal(t, "y3test.page[map[y3test.Point]struct]", typeName(reflect.TypeFor[page[map[Point]*struct {
		A struct{} `json:"}"`
	}]]()))
}

func TestStructInAnInterface(t *testing.T) {
	for _, wrap := range []func(reflect.Type) reflect.Type{
		pointedTo, reflect.SliceOf,
		func(t reflect.Type) reflect.Type { return reflect.MapOf(reflect.TypeFor[string](), reflect.SliceOf(t)) },
	} {
		holding := func(v any) []any {
			return []any{page[any]{[]any{reflect.Zero(wrap(reflect.TypeOf(v))).Interface(), tree{}}}}
		}
		path := tempLock(t)
		require.NoError(t, lock(t, path, y3.Y3, holding(orderV2), "update"))
		require.ErrorContains(t, lock(t, path, y3.Y3, holding(orderV1), "update"), "Order.Qty")
	}
}

// Two versions of a type with methods cannot have one name here, so the file stands for the first.
func TestLosingAnUnmarshaler(t *testing.T) {
	for _, codec := range []*y3.Codec{y3.Y3, y3.Y3.With(y3.JSONFallback())} {
		typ := reflect.TypeOf(of("A", redacted(0)))
		text, err := advance(t, "", codec, typ)
		require.NoError(t, err)
		_, err = advance(t, strings.Replace(text, ",writeonly", "", 1), codec, typ)
		require.ErrorContains(t, err, "has no unmarshaler")
	}
}

func TestBadCalls(t *testing.T) {
	path := tempLock(t)
	require.ErrorContains(t, lock(t, path, nil, []any{0}, "update"), "codec is nil")
	require.ErrorContains(t, lock(t, path, y3.Y3, nil, "update"), "no values")
	require.ErrorContains(t, lock(t, path, y3.Y3, []any{nil}, "update"), "has no type")
	require.ErrorContains(t, lock(t, "", y3.Y3, []any{0}, "update"), "path")
	require.ErrorIs(t, lock(t, path, y3.Y3, []any{of("A", func() {})}, "update"), y3.ErrUnsupported)
	require.ErrorIs(t, lock(t, path, y3.Y3.With(y3.MaxSize(0)), []any{0}, "update"), y3.ErrUnsupported)
	require.NoFileExists(t, path)
}

// Whatever a type is made of, the file that is written for it must be up to date.
func TestAnyTypeIsStable(t *testing.T) {
	type pointer *pointer
	for seed := range 10 {
		for _, v := range variants {
			value := reflect.Zero(random.Struct(random.Seeded(seed), 3)).Interface()
			require.NoError(t, evolve(t, v.Codec, value, value))
		}
	}
	odd := of(`A json:"a b#é"`, y3.Blob{}, "B", y3.RawMessage{}, "C", redacted(0), "D", new(tree), "E", []pointer{})
	require.NoError(t, evolve(t, y3.DsonDoc, odd, odd))
}

// Users have committed files like this one, so every release must read it as it stands.
func TestVersion1(t *testing.T) {
	text := read(t, "testdata/version1.lock")
	file, err := parse(text)
	require.NoError(t, err)
	require.Equal(t, text, file.String())

	type Everything struct {
		_ struct{} `y3:"root=0x10" elastic:"message=7"`
		*Base
		Text   level `json:"a text,omitempty"`
		JSON   rank
		Binary netip.Addr
		Secret redacted
		Times  map[time.Duration][2]*time.Time
		Bytes  [][4]byte
		Count  uint32 `y3:"unsigned" dson:"wire=fixed" elastic:"fixed32" tier:"bits=20,semantic=a b"`
		Set    map[string]struct{}
		Tree   tree
		Inline struct{ Raw y3.RawMessage }
		Any    any
		Shape  shape
		Page   page[complex64]
	}
	options := []y3.Option{
		y3.Register("a circle", &circle{}),
		y3.Convert(func(complex64) ([]float32, error) { return nil, nil }, func([]float32) (complex64, error) { return 0, nil }),
	}
	for _, codec := range []*y3.Codec{y3.Y3, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic.With(y3.JSONFallback()), y3.TIER.With(y3.NoMetadata())} {
		require.NoError(t, lock(t, "testdata/version1.lock", codec.With(options...), []any{Everything{}}, ""))
	}
}
