// Package golden is the vocabulary of the tables of bytes in its subdirectories,
// one for each format. The tables guard what releases have written: rows are added,
// and never changed. The tests run them, and seed the fuzzers from them.
package golden

import (
	"encoding/hex"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

// A Group is a named list of cases.
type Group struct {
	Name  string
	Cases []Case
}

// A Case is one row of a table.
type Case struct {
	Codec *y3.Codec
	Type  reflect.Type
	Bytes []byte

	value            any
	encodes, decodes bool
	cause            error
	source           string
}

func row[T any](c *y3.Codec, v T, bytesInHex string, encodes, decodes bool, cause error) Case {
	_, file, line, _ := runtime.Caller(2)
	return Case{c, reflect.TypeFor[T](), Hex(bytesInHex), v, encodes, decodes, cause, fmt.Sprintf("%s:%d", filepath.Base(file), line)}
}

// Both says that v encodes to exactly these bytes, and that they decode to v.
func Both[T any](c *y3.Codec, v T, bytesInHex string) Case {
	return row(c, v, bytesInHex, true, true, nil)
}

// Encodes says that v encodes to exactly these bytes.
func Encodes[T any](c *y3.Codec, v T, bytesInHex string) Case {
	return row(c, v, bytesInHex, true, false, nil)
}

// Decodes says that the bytes decode to v.
func Decodes[T any](c *y3.Codec, v T, bytesInHex string) Case {
	return row(c, v, bytesInHex, false, true, nil)
}

// Rejects says that decoding the bytes into a T fails with cause.
func Rejects[T any](c *y3.Codec, bytesInHex string, cause error) Case {
	return row(c, *new(T), bytesInHex, false, true, cause)
}

// Refuses says that encoding v fails with cause.
func Refuses[T any](c *y3.Codec, v T, cause error) Case { return row(c, v, "", true, false, cause) }

// Hex parses hex digits, ignoring white space.
func Hex(s string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(s), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// Run checks every case, in a subtest that is named after its line.
func Run(t *testing.T, groups []Group) {
	for _, group := range groups {
		for _, c := range group.Cases {
			t.Run(group.Name+"/"+c.source, c.check)
		}
	}
}

// check runs twice, because some paths are taken only once a type's plan is cached.
func (c Case) check(t *testing.T) {
	c.checkOnce(t)
	c.checkOnce(t)
}

func (c Case) checkOnce(t *testing.T) {
	if c.encodes {
		got, err := c.Codec.Marshal(c.value)
		if RequireCause(t, err, c.cause); err == nil {
			require.Equal(t, hex.EncodeToString(c.Bytes), hex.EncodeToString(got))
		}
	}
	if c.decodes {
		got := reflect.New(c.Type)
		err := c.Codec.Unmarshal(c.Bytes, got.Interface())
		if RequireCause(t, err, c.cause); err == nil {
			RequireSame(t, c.value, got.Elem().Interface())
		}
	}
}

// RequireCause requires a well-formed *y3.Error with the cause, or no error if the
// cause is nil.
func RequireCause(t testing.TB, err, cause error) {
	t.Helper()
	if cause == nil {
		require.NoError(t, err)
		return
	}
	require.ErrorIs(t, err, cause)
	require.Equal(t, reflect.TypeFor[*y3.Error](), reflect.TypeOf(err))
	require.LessOrEqual(t, len(err.Error()), 1000)
}

// RequireSame requires that [Same] holds.
func RequireSame(t testing.TB, want, got any) {
	t.Helper()
	if !Same(want, got) {
		require.Equal(t, want, got) // for its diff
		require.Fail(t, "the values differ in the sign of a zero", "%+v", got)
	}
}
