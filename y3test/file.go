package y3test

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"
)

// The first line of a lock file that is no comment. Users commit these files, so every
// later release must go on reading version 1.
const (
	signature = "y3test lock"
	version   = "1"
)

const updateCommand = "Y3_LOCK=update go test ./..."

var introduction = []string{
	"# How stored types are written. Commit this file.",
	"# To record a safe change, run: " + updateCommand,
	"# To break with old data on purpose, first delete the type's entry.",
}

// A lockFile is the content of the file that Lock keeps.
type lockFile struct {
	head, tail []string // the comments before the version, and after the last entry
	entries    []*entry
	crlf       bool
}

// entriesOf returns the entries of one root, by name.
func (f *lockFile) entriesOf(codec, root string) map[string]*entry {
	found := map[string]*entry{}
	for _, e := range f.entries {
		if e.codec == codec && e.root == root {
			found[e.name] = e
		}
	}
	return found
}

// replace puts the entries of r in place of those that it had under the given codec.
func (f *lockFile) replace(codec string, r *root) {
	f.entries = slices.DeleteFunc(f.entries, func(e *entry) bool { return e.codec == codec && e.root == r.name })
	for _, e := range r.entries {
		f.entries = append(f.entries, e)
	}
}

func (f *lockFile) String() string {
	head := f.head
	if head == nil {
		head = introduction
	}
	lines := append(slices.Clone(head), signature+" "+version)
	for _, e := range slices.SortedFunc(slices.Values(f.entries), inFileOrder) {
		lines = append(append(lines, ""), e.lines()...)
	}
	if len(f.tail) > 0 {
		lines = append(append(lines, ""), f.tail...)
	}
	newline := "\n"
	if f.crlf {
		newline = "\r\n"
	}
	return strings.Join(lines, newline) + newline
}

// inFileOrder puts a root's own entry first, because its title is a prefix of the others.
func inFileOrder(a, b *entry) int { return cmp.Compare(a.title(), b.title()) }

// load reads the file at path. One that is missing has no entries.
func load(path string) (_ *lockFile, exists bool, err error) {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, false, err
	}
	exists = err == nil
	file, err := parse(string(data))
	if err != nil {
		return nil, exists, fmt.Errorf("%s:%w", path, err)
	}
	return file, exists, nil
}

// save replaces the file in one step, so that nobody reads half of it.
func (f *lockFile) save(path string) error {
	mode := fs.FileMode(0o644)
	if info, err := os.Stat(path); err == nil {
		mode = info.Mode().Perm()
	}
	temp, err := os.CreateTemp(filepath.Dir(path), filepath.Base(path)+".*.tmp")
	if err != nil {
		return err
	}
	defer os.Remove(temp.Name())
	_, err = temp.WriteString(f.String())
	if err := errors.Join(err, temp.Close(), os.Chmod(temp.Name(), mode)); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

// files makes the tests of one process take turns. It covers readers too, because Windows
// does not replace a file that is open.
var files sync.Mutex

// abandonedAfter is far longer than an update takes.
const abandonedAfter = 30 * time.Second

// takeTurn makes updates take turns across processes, since go test runs several packages at
// once. It returns the path of the file itself, if path is a symbolic link.
func takeTurn(path string) (target string, release func(), err error) {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return "", nil, err
	}
	marker := path + ".busy"
	for start := time.Now(); ; time.Sleep(5 * time.Millisecond) {
		err := os.Mkdir(marker, 0o777)
		if err == nil {
			return path, func() { _ = os.Remove(marker) }, nil
		}
		if !errors.Is(err, fs.ErrExist) || time.Since(start) > 2*abandonedAfter {
			return "", nil, err
		}
		if info, err := os.Stat(marker); err == nil && time.Since(info.ModTime()) > abandonedAfter {
			_ = os.Remove(marker) // A test was killed during its update.
		}
	}
}
