package y3test

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/y3/y3"
)

// Lock fails the test if the codec could no longer read what it wrote for earlier
// versions of the values' types. It keeps those versions in the text file at path, which
// you commit. A value and a pointer to it mean the same, and zero values will do.
//
// With Y3_LOCK=update in the environment, Lock creates the file or records safe changes.
// Otherwise it writes nothing, and a file that is missing or out of date fails the test.
// A change after which old data would be misread or refused fails either way. To make
// such a change on purpose, delete the type's entry from the file.
//
// The type of each value is matched with the file by its name, and the types inside it by
// where they stand, so those can be renamed freely. A struct that a value holds in an
// interface is locked too. Several codecs, tests and packages can share a file.
//
// A change of the codec's options is checked like a change of the types. If you store a type
// with two sets of options, call Lock for both, and put the new call after the old one.
func Lock(t testing.TB, path string, codec *y3.Codec, values ...any) {
	t.Helper()
	if err := lock(t, path, codec, values, os.Getenv("Y3_LOCK")); err != nil {
		t.Errorf("y3test: %v", err)
	}
}

// checkArguments refuses a call that would check nothing.
func checkArguments(codec *y3.Codec, values []any) error {
	switch {
	case codec == nil || codec.Name() == "":
		return errors.New("the codec is nil or zero; pass one such as y3.Y3")
	case len(values) == 0:
		return errors.New("no values were given")
	case slices.ContainsFunc(values, func(v any) bool { return v == nil }):
		return errors.New("a value is nil, and so has no type")
	}
	return nil
}

func lock(t testing.TB, path string, codec *y3.Codec, values []any, mode string) error {
	if err := checkArguments(codec, values); err != nil {
		return err
	}
	if path == "" {
		return errors.New("the path of the lock file is empty")
	}
	roots, err := describeRoots(codec, values)
	if err != nil {
		return err
	}
	files.Lock()
	defer files.Unlock()
	used := usedSoFar(t, path)
	if mode == "update" {
		return update(path, roots, used)
	}
	file, exists, err := load(path)
	if err != nil {
		return err
	}
	changes, err := file.record(path, roots, used)
	if err != nil || len(changes) == 0 {
		return err
	}
	advice := "\n\t" + updateCommand
	if mode != "" {
		advice += fmt.Sprintf("\nY3_LOCK is %q, but only \"update\" has an effect.", mode)
	}
	if !exists {
		return fmt.Errorf("%s does not exist. Create it with this command, and commit it:%s", path, advice)
	}
	return fmt.Errorf("%s is out of date:\n%s\nRecord that with this command, and commit the file:%s", path, strings.Join(changes, "\n"), advice)
}

func update(path string, roots []*root, used usedEntries) error {
	target, release, err := takeTurn(path)
	if err != nil {
		return err
	}
	defer release()
	file, _, err := load(path)
	if err != nil {
		return err
	}
	changes, err := file.record(path, roots, used)
	if err != nil || len(changes) == 0 {
		return err
	}
	return file.save(target)
}

// record brings f up to date, and returns the changes for a person to read. It returns an
// error if any of them is harmful.
func (f *lockFile) record(path string, roots []*root, used usedEntries) (changes []string, err error) {
	var report []string
	histories := make([]string, len(roots))
	for i, r := range roots {
		histories[i] = f.chooseEntries(r, used)
		old := f.entriesOf(histories[i], r.name)
		var harms []harm
		if len(old) > 0 {
			harms = compare(old, r.name, r)
			changes = append(changes, changedLines(old, r.entries)...)
		} else {
			harms = f.compareWithMoved(r, roots)
			changes = append(changes, fmt.Sprintf("\t%s %s has no entry. If the type was renamed, rename it in the file instead.", r.recordedAs, r.name))
		}
		for _, h := range harms {
			report = append(report, h.format(path))
		}
	}
	if len(report) > 0 {
		return nil, fmt.Errorf("old data would not survive this change.\n%s\n"+
			"To give up the old data on purpose, delete the entry from the file, and run:\n\t%s", strings.Join(report, "\n"), updateCommand)
	}
	for i, r := range roots {
		f.replace(histories[i], r)
		used[rootTitle{r.recordedAs, r.name}] = r.withOptions
	}
	return changes, nil
}

// compareWithMoved compares a root that has no entry with what seems to be the same type
// in another package: one that has its name, and most of whose fields it has.
func (f *lockFile) compareWithMoved(r *root, roots []*root) []harm {
	for _, e := range f.entries {
		stillThere := slices.ContainsFunc(roots, func(other *root) bool { return other.name == e.root })
		if e.codec != r.recordedAs || e.name != e.root || stillThere || withoutPackages(e.root) != withoutPackages(r.name) {
			continue
		}
		common := 0
		for _, old := range e.fields {
			if slices.ContainsFunc(r.entries[r.name].fields, func(f *field) bool { return f.name == old.name }) {
				common++
			}
		}
		if 2*common <= len(e.fields) {
			continue
		}
		harms := compare(f.entriesOf(e.codec, e.root), e.root, r)
		for i := range harms {
			harms[i].cure += fmt.Sprintf(" If %s is not %s in a new package, pass both to one call of Lock.", r.name, e.root)
		}
		return harms
	}
	return nil
}

// changedLines returns the lines that differ, each under the title of its entry.
func changedLines(old, current map[string]*entry) (changes []string) {
	all := maps.Clone(old)
	maps.Copy(all, current)
	for _, e := range slices.SortedFunc(maps.Values(all), inFileOrder) {
		before, after := contentOf(old[e.name]), contentOf(current[e.name])
		if differing := append(missingFrom(after, before, "-"), missingFrom(before, after, "+")...); len(differing) > 0 {
			changes = append(append(changes, "\t"+e.title()), differing...)
		}
	}
	return changes
}

// contentOf returns the lines of e, which may be nil, without indentation and comments.
func contentOf(e *entry) (lines []string) {
	if e == nil {
		return nil
	}
	for _, line := range e.lines() {
		if line = strings.TrimSpace(line); line[0] != '#' {
			lines = append(lines, line)
		}
	}
	return lines
}

func missingFrom(others, lines []string, sign string) (missing []string) {
	for _, line := range lines {
		if !slices.Contains(others, line) {
			missing = append(missing, "\t\t"+sign+" "+line)
		}
	}
	return missing
}

// describeRoots describes the type of each value, and each struct that one holds in an
// interface.
func describeRoots(codec *y3.Codec, values []any) ([]*root, error) {
	var types []reflect.Type
	for _, v := range values {
		types = append(types, pointedTo(reflect.TypeOf(v)))
	}
	for _, v := range values {
		for _, t := range heldTypes(codec, v) {
			// A registered type is found by its class, and so can be renamed.
			if t = elementOf(codec, t); t.Kind() == reflect.Struct && t.Name() != "" && !isRegistered(codec, t) {
				types = append(types, t)
			}
		}
	}
	var roots []*root
	taken := names{}
	for i, t := range types {
		if slices.Contains(types[:i], t) {
			continue
		}
		r, err := describe(codec, t, taken.unique(typeName(t)))
		if err != nil {
			return nil, err
		}
		roots = append(roots, r)
	}
	return roots, nil
}
