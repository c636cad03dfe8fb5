package releases

import (
	"bytes"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/random"
)

var (
	types  = flag.Int("types", 400, "random types for each codec")
	linked = flag.Bool("linked", false, "a release has been linked in by the script run")
)

var current = map[string]codec{
	"y3":              adapt(y3.Y3),
	"yomo":            adapt(y3.YoMo),
	"dson":            adapt(y3.Dson),
	"dsondoc":         adapt(y3.DsonDoc),
	"packable":        adapt(y3.Packable),
	"elastic":         adapt(y3.Elastic),
	"tier":            adapt(y3.TIER),
	"tierlua":         adapt(y3.TIERLua),
	"y3-unsigned":     adapt(y3.Y3.With(y3.Unsigned())),
	"tier-nometadata": adapt(y3.TIER.With(y3.NoMetadata())),
}

// A codec is a *y3.Codec of any version.
type codec struct {
	marshal   func(v any) ([]byte, error)
	unmarshal func(data []byte, v any) error
	stream    func(v any) ([]byte, error) // It returns what a new Encoder writes.
}

func adapt[Encoder interface{ Encode(any) error }](c interface {
	Marshal(any) ([]byte, error)
	Unmarshal([]byte, any) error
	NewEncoder(io.Writer) Encoder
}) codec {
	return codec{marshal: c.Marshal, unmarshal: c.Unmarshal, stream: func(v any) ([]byte, error) {
		var out bytes.Buffer
		err := c.NewEncoder(&out).Encode(v)
		return out.Bytes(), err
	}}
}

// keepsWhole reports whether what v points to comes back from data exactly.
func (c codec) keepsWhole(v reflect.Value, data []byte) bool {
	back := reflect.New(v.Type().Elem())
	return c.unmarshal(data, back.Interface()) == nil && same(v, back)
}

func TestValuesKeepTheirBytes(t *testing.T) {
	if !*linked {
		t.Skip("the script run links a release into this test")
	}
	require.NotEqual(t, reflect.TypeFor[y3.Codec](), reflect.TypeFor[releasedCodec](), "the working tree would be compared with itself")

	const valuesOfEach = 4 // Only later calls find the plan cached.
	for name, then := range released {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			require.Contains(t, current, name)
			compared := 0
			for seed := range *types {
				r := random.Seeded(seed)
				typ := randomStruct(r, r.IntN(4))
				for range valuesOfEach {
					v := randomValue(r, typ)
					stored, err := then.marshal(v.Interface())
					if err != nil {
						continue
					}
					compared++
					require.NoError(t, writesAlike(then, current[name], v, stored), "seed %d: %.600v", seed, typ)
					for _, data := range [][]byte{stored, damaged(r, stored), damaged(r, stored)} {
						require.NoError(t, readsAlike(then, current[name], typ, data), "seed %d: %.300x into %.600v", seed, data, typ)
					}
				}
			}
			assert.Greater(t, compared, *types*valuesOfEach*3/4, "the release refused too many values for a fair test")
		})
	}
}

// writesAlike checks that v gives the bytes that the release stored, alone and in a stream.
func writesAlike(then, now codec, v reflect.Value, stored []byte) error {
	data, err := now.marshal(v.Interface())
	if err != nil || !bytes.Equal(data, stored) {
		// A value that the release did not give back whole may be refused, or be given bytes that do.
		if !then.keepsWhole(v, stored) && (err != nil || now.keepsWhole(v, data)) {
			return nil
		}
		return changed("the bytes", "%.300x", stored, data, err)
	}
	if stored, err = then.stream(v.Interface()); err != nil {
		return nil // The release had no stream to keep.
	}
	if data, err = now.stream(v.Interface()); err != nil || !bytes.Equal(data, stored) {
		return changed("the stream", "%.300x", stored, data, err)
	}
	return nil
}

// readsAlike checks that data gives the value that it gave in the release. A later version
// may read more, and may refuse what the release could not have written back.
func readsAlike(then, now codec, typ reflect.Type, data []byte) error {
	want, got := reflect.New(typ), reflect.New(typ)
	// It runs first, so that it meets the input that the release refuses too.
	err := now.unmarshal(data, got.Interface())
	if then.unmarshal(data, want.Interface()) != nil {
		return nil
	}
	if _, unwritable := then.marshal(want.Interface()); unwritable == nil && (err != nil || !same(want, got)) {
		return changed("the value", "%.300v", want, got, err)
	}
	return nil
}

func changed[T any](what, verb string, was, is T, err error) error {
	if err != nil {
		return fmt.Errorf("%s changed:\nwas "+verb+"\nis an error: %w", what, was, err)
	}
	return fmt.Errorf("%s changed:\nwas "+verb+"\nis  "+verb, what, was, is)
}

// damaged returns a copy of data with one bit flipped.
func damaged(r *rand.Rand, data []byte) []byte {
	if data = slices.Clone(data); len(data) > 0 {
		data[r.IntN(len(data))] ^= 1 << r.IntN(8)
	}
	return data
}

func TestChangesAreNoticed(t *testing.T) {
	type record struct{ N int }
	v, then := reflect.ValueOf(&record{N: 1}), current["y3"]
	stored, err := then.marshal(v.Interface())
	require.NoError(t, err)
	require.NoError(t, writesAlike(then, then, v, stored))
	require.NoError(t, readsAlike(then, then, v.Type().Elem(), stored))

	assert.ErrorContains(t, writesAlike(then, current["dson"], v, stored), "the bytes changed")

	other := then
	other.stream = current["dson"].stream
	assert.ErrorContains(t, writesAlike(then, other, v, stored), "the stream changed")

	other.marshal = func(any) ([]byte, error) { return nil, y3.ErrUnsupported }
	assert.ErrorIs(t, writesAlike(then, other, v, stored), y3.ErrUnsupported)

	other.unmarshal = func([]byte, any) error { return nil }
	assert.ErrorContains(t, readsAlike(then, other, v.Type().Elem(), stored), "the value changed")
}
