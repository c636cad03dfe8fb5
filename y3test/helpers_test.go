package y3test

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// A recorder is a test that only notes its failures.
type recorder struct {
	testing.TB
	failures []string
}

func (r *recorder) Helper() {}

func (r *recorder) Errorf(format string, args ...any) {
	r.failures = append(r.failures, fmt.Sprintf(format, args...))
}

func (r *recorder) String() string { return strings.Join(r.failures, "\n") }

// A variant is a codec with options.
type variant struct {
	name string
	*y3.Codec
}

var variants = []variant{
	{"y3", y3.Y3}, {"yomo", y3.YoMo}, {"dson", y3.Dson}, {"dsondoc", y3.DsonDoc},
	{"packable", y3.Packable}, {"elastic", y3.Elastic}, {"tier", y3.TIER}, {"tierlua", y3.TIERLua},
	{"yomo unsigned", y3.YoMo.With(y3.Unsigned())},
	{"tier without metadata", y3.TIER.With(y3.NoMetadata())},
	{"y3 strict", y3.Y3.With(y3.DisallowUnknownFields(), y3.ValidateUTF8())},
	{"tier strict", y3.TIER.With(y3.DisallowUnknownFields(), y3.ValidateUTF8())},
	{"elastic with fallback", y3.Elastic.With(y3.JSONFallback())},
	{"packable with fallback", y3.Packable.With(y3.JSONFallback())},
	{"dsondoc with fallback", y3.DsonDoc.With(y3.JSONFallback())},
	{"tier with fallback", y3.TIER.With(y3.JSONFallback())},
}

func atScale() bool { return os.Getenv("Y3_SCALE") == "1" }

// advance is an update in memory. It gives every type one name, and returns the file's new text.
func advance(t *testing.T, text string, codec *y3.Codec, typ reflect.Type) (string, error) {
	t.Helper()
	file, err := parse(text)
	require.NoError(t, err)
	r, err := describe(codec, typ, "shop.Order")
	require.NoError(t, err)
	if _, err := file.record("y3.lock", []*root{r}, usedEntries{}); err != nil {
		return text, err
	}
	return file.String(), nil
}

// evolve records the types of the values as versions of one, and returns the last one's error.
func evolve(t *testing.T, codec *y3.Codec, versions ...any) (err error) {
	t.Helper()
	text := ""
	for _, v := range versions {
		require.NoError(t, err)
		text, err = advance(t, text, codec, reflect.TypeOf(v))
	}
	if err == nil {
		repeated, err := advance(t, text, codec, reflect.TypeOf(versions[len(versions)-1]))
		require.NoError(t, err)
		require.Equal(t, text, repeated, "an update must leave the file up to date")
	}
	return err
}

func tempLock(t *testing.T) string { return filepath.Join(t.TempDir(), "testdata", "y3.lock") }

func read(t *testing.T, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return string(data)
}

func write(t *testing.T, path, text string) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o777))
	require.NoError(t, os.WriteFile(path, []byte(text), 0o666))
}

// level is an integer with text marshalers.
type level int32

func (l level) MarshalText() ([]byte, error) { return fmt.Appendf(nil, "L%d", int32(l)), nil }

func (l *level) UnmarshalText(text []byte) error {
	_, err := fmt.Sscanf(string(text), "L%d", (*int32)(l))
	return err
}

// rank is an integer with JSON marshalers.
type rank int32

func (r rank) MarshalJSON() ([]byte, error) { return fmt.Appendf(nil, "[%d]", int32(r)), nil }

func (r *rank) UnmarshalJSON(text []byte) error {
	_, err := fmt.Sscanf(string(text), "[%d]", (*int32)(r))
	return err
}
