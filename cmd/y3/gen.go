package main

import (
	"cmp"
	"crypto/rand"
	"errors"
	"flag"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/y3/y3/cmd/y3/internal/idl"
)

var genCommand = command{
	name:      "gen",
	arguments: "[-package NAME] [-o FILE] [SCHEMA]",
	summary:   "compile a .elastic schema to Go structs",
	details:   "Gen compiles a .elastic schema to Go structs for the Elastic codec.",
	example:   "//go:generate y3 gen -o game.go game.elastic",
	setup: func(flags *flag.FlagSet) func(*job) error {
		pkg := flags.String("package", "", "the `name` of the Go package (default: the schema's, else $GOPACKAGE, else schema)")
		output := flags.String("o", "-", "the `file` to write; after an error it is as it was")
		return func(j *job) error { return gen(j, *pkg, *output) }
	},
}

func gen(j *job, pkg, output string) error {
	if pkg != "" && !idl.IsPackageName(pkg) {
		return usagef("%q cannot name a Go package", pkg)
	}
	toStdout := output == "-" || output == ""
	if !toStdout && isSameFile(j.path, output) {
		return usagef("-o %s would overwrite the schema", output)
	}
	fallback := os.Getenv("GOPACKAGE") // The go generate command sets it.
	if !idl.IsPackageName(fallback) {
		fallback = "schema"
	}
	source, err := idl.Compile(j, idl.Options{Package: pkg, DefaultPackage: fallback})
	if err != nil {
		return err
	}
	if toStdout {
		_, err = j.out.Write(source)
		return err
	}
	if err := replaceFile(output, source); err != nil {
		// The error may name a temporary file, which means nothing to the user.
		return &fs.PathError{Op: "write", Path: output, Err: cmp.Or(errors.Unwrap(err), err)}
	}
	return nil
}

func isSameFile(a, b string) bool {
	infoA, errA := os.Stat(a)
	infoB, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(infoA, infoB)
}

// replaceFile gives the file its new content whole or not at all. It keeps the
// file's permissions, and symbolic links to it.
func replaceFile(path string, content []byte) error {
	old, err := os.Stat(path)
	if _, linkErr := os.Lstat(path); err != nil && linkErr == nil || err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, content, 0o666) // The path is a device, a pipe or a link to nothing.
	}
	if err == nil {
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return err
		}
	}
	temp := filepath.Join(filepath.Dir(path), ".y3-"+rand.Text())
	defer os.Remove(temp)
	if err := os.WriteFile(temp, content, 0o666); err != nil {
		return err
	}
	if old != nil {
		if err := os.Chmod(temp, old.Mode().Perm()); err != nil {
			return err
		}
	}
	return os.Rename(temp, path)
}
