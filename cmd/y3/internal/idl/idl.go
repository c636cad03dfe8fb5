// Package idl compiles .elastic schemas to Go structs with elastic tags.
//
// The files lex.go and parse.go turn the text into the tree that syntax.go declares.
// Then check.go adds Go names, types and tags to the tree, and generate.go prints it.
package idl

import (
	"cmp"
	"go/token"
	"io"
)

// Options says what package the generated code belongs to.
type Options struct {
	Package        string // It overrides the package that the schema names.
	DefaultPackage string // It applies if the schema names no package.
}

// Compile returns the formatted Go source for a schema. Faults in the schema are
// reported as a *textfile.Error, or as several that are joined.
func Compile(schema io.Reader, opts Options) ([]byte, error) {
	f, err := parse(schema)
	if err != nil {
		return nil, err
	}
	if name := f.pkg.name; opts.Package == "" && name.text != "" && !IsPackageName(name.text) {
		return nil, name.Errorf("%s cannot name a Go package; change it, or give another with -package", name)
	}
	if err := check(f); err != nil {
		return nil, err
	}
	return generate(f, cmp.Or(opts.Package, f.pkg.name.text, opts.DefaultPackage))
}

// IsPackageName reports whether Go allows a package of that name.
func IsPackageName(name string) bool { return token.IsIdentifier(name) && name != "_" }
