package y3test

import (
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
)

// This file lets one codec lock a type with several sets of options in one file.
//
// A call with new options either replaces the old ones, which may harm old data, or stands
// beside them. It stands beside them if the same run has locked the type with the old
// options too. The first set has its entries under the codec's name, such as "y3", and
// each further set has them under a name with its options, such as "y3(Unsigned)".

// nameWithOptions returns the codec's name with those options that change its bytes.
func nameWithOptions(codec *y3.Codec) string {
	config, family := bridge.Config(codec), families[codec.Name()]
	var names []string
	add := func(name string, applies bool) {
		if applies {
			names = append(names, name)
		}
	}
	add("Convert", bridge.HasConversions(codec))
	add("JSONFallback", bridge.HasJSONFallback(codec))
	add(noMetadata, config.NoMetadata && family == tierFamily)
	for range config.Classes.All() {
		add("Register", family.hasClasses())
		break
	}
	add("Unsigned", config.Unsigned && family == y3Family)
	return codec.Name() + "(" + strings.Join(names, ",") + ")"
}

// withoutOptions returns the codec's own name.
func withoutOptions(name string) string {
	codec, _, _ := strings.Cut(name, "(")
	return codec
}

// usedEntries maps the entries that a run has locked to the nameWithOptions of their codec.
type usedEntries map[rootTitle]string

// A rootTitle is the first two words of each entry of a root.
type rootTitle struct{ codec, root string }

type fileInRun struct {
	path string
	test testing.TB // It is nil for the tests that go test runs.
}

// usedByRun is guarded by the mutex files.
var usedByRun = map[fileInRun]usedEntries{}

// usedSoFar returns what the run to which t belongs has locked in a file. All tests of one
// binary see one version of the program, so they are one run. Any other testing.TB is a run
// of its own, because tests of Lock use such stand-ins to play one version after another.
func usedSoFar(t testing.TB, path string) usedEntries {
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	key := fileInRun{path: path}
	if _, isTest := t.(*testing.T); !isTest {
		if !reflect.ValueOf(t).Comparable() {
			return usedEntries{}
		}
		key.test = t
	}
	if usedByRun[key] == nil {
		usedByRun[key] = usedEntries{}
	}
	return usedByRun[key]
}

// chooseEntries sets the name under which r is recorded. It returns the name of the entries
// that hold r's history, which may not exist.
func (f *lockFile) chooseEntries(r *root, used usedEntries) (history string) {
	has := func(codec string) bool { return len(f.entriesOf(codec, r.name)) > 0 }
	isTaken := func(codec string) bool {
		user, ok := used[rootTitle{codec, r.name}]
		return ok && user != r.withOptions
	}
	if !has(r.withOptions) && (!has(r.codec) || !isTaken(r.codec)) {
		return r.codec
	}
	r.recordAs(r.withOptions)
	if has(r.withOptions) {
		return r.withOptions
	}
	// These options may replace another set, which the run has not locked.
	for _, e := range f.entries {
		if e.root == r.name && withoutOptions(e.codec) == r.codec && !isTaken(e.codec) {
			return e.codec
		}
	}
	return r.withOptions
}

func (r *root) recordAs(codec string) {
	r.recordedAs = codec
	for _, e := range r.entries {
		e.codec = codec
	}
}
