package idl_test

import (
	"fmt"
	"go/ast"
	"go/build/constraint"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/cmd/y3/internal/idl"
	"github.com/y3/y3/cmd/y3/internal/textfile"
)

func compile(schema string) (string, error) {
	source, err := idl.Compile(strings.NewReader(schema), idl.Options{DefaultPackage: "p"})
	return string(source), err
}

func squeeze(s string) string { return strings.Join(strings.Fields(s), " ") }

// field puts a field in a message, beside the types M and E.
func field(text string) string { return "message M {\n" + text + "\n} enum E {}" }

var accepted = []struct{ schema, want string }{
	{"", "package p"},
	{";;package q; package q", "package q"},
	{field("int32 a = 0x1F"), "A int32 `elastic:\"num=31,omitempty\"`"},
	{field("int32 a = 010"), "A int32 `elastic:\"num=10,omitempty\"`"},
	{field("M a = 1"), "A *M `elastic:\"num=1\"`"},
	{field("E a = 1"), "A E `elastic:\"num=1,omitempty\"`"},
	{field("required M a = 1"), "A *M `elastic:\"num=1,required\"`"},
	{field("required duration a = 1"), "A *time.Duration `elastic:\"num=1,required\"`"},
	{field("repeated timestamp a = 1"), "A []time.Time `elastic:\"num=1\"`"},
	{field("optional bytes a = 1"), "A []byte `elastic:\"num=1\"`"},
	{field("packed repeated E a = 1"), "A []E `elastic:\"num=1,packed\"`"},
	{field("[[packed]] [[repeated]] bool a = 1"), "A []bool `elastic:\"num=1,packed\"`"},
	{field("[[fixed32]] unsigned int64 a = 1"), "A uint64 `elastic:\"num=1,fixed32,omitempty\"`"},
	{field("map<bool, enum> a = 1"), "A map[bool]int32 `elastic:\"num=1\"`"},
	{field("map<sint64, M> : a = 1"), "A map[int64]M `elastic:\"num=1,key=zigzag\"`"},
	{field("oneof o { signed int32 a = 1 }"), "A *int32 `elastic:\"num=1,zigzag,oneof=o\"`"},
	{field("enum enum = 1 string map = 2"), "Enum int32 `elastic:\"num=1,omitempty\"` Map string"},
	{field("int32\u3000_ = 1 int32 _1 = 2 int32 é_ß = 3"), "X int32 `elastic:\"num=1,omitempty\"` X1 int32 `elastic:\"num=2,omitempty\"` Éß int32"},
	{field("E a = 1 message E {}"), "A *ME `"},
	{"message A { message B { C.D d = 1 } message C { enum D {} } }", "D ACD `"},
	{"enum E { DARK_RED = -0x80000000, darkBLUE = 2147483647; same = -0 }", "EDarkRed E = -2147483648 EDarkBLUE E = 2147483647 ESame E = 0"},
	{"message A = 1 { timestamp t = 1 }", `import ( "time" "github.com/y3/y3/wire/elastic" )`},

	{"// Licence\n\n// Terms\n\n// Doc\npackage q", "DO NOT EDIT.\n\n// Licence\n//\n// Terms\n\n// Doc\npackage q"},
	{"/**\n * One\n * two\n */\nmessage A { // three\n}", "// One\n// two\n// three\ntype A struct{}"},
	{"message A {} // one\nmessage B {}", "// one\ntype A struct{}"},
	{"enum E {\n/// one\nA = 1, // two\nB = 2 // three\n}", "// one\n// two\nEA E = 1\n// three\nEB E = 2"},
	{field("// one\noneof o {\n// two\nint32 a = 1 }"), "// one\n// two\nA *int32"},
	{"// caf\xe9 \xc3\xfb\nmessage A {}", "// caf\uFFFD \uFFFD\uFFFD\ntype A"},
	{"//go:generate false\n//line x:1\nmessage A {}", "// go:generate false\n// line x:1\ntype A"},
	{"// +build ignore\n\npackage q", "// + build ignore"},
	{"/* a\rfunc init() {}\u2028b\x00\uFEFF\u202e */ message A {}", "// a\n// func init() {} b\uFFFD\uFFFD\uFFFD\ntype A"},
}

func TestAccepted(t *testing.T) {
	for _, c := range accepted {
		source, err := compile(c.schema)
		require.NoError(t, err, c.schema)
		require.Contains(t, squeeze(source), squeeze(c.want), c.schema)
		requireSound(t, source)
	}
}

var rejected = []struct{ schema, want string }{
	{"int32 a = 1", `1:1: expected package, message or enum, found "int32"`},
	{"message A {", `1:12: expected "}" to close "A", found the end of the input`},
	{"message A {} /* x", "1:14: this comment is never closed"},
	{"/ x", "1:2: expected // or /*"},
	{`syntax = "proto3";`, `1:1: expected package, message or enum, found "syntax"`},
	{"message A {} #", "1:14: expected a name, a number or one of"},
	{"\xc4\xa3\xbf\xe9 {}", "the encoding is not UTF-8"},
	{"message optional {}", `1:9: "optional" is reserved`},
	{"enum bytes {}", `1:6: "bytes" is reserved`},
	{"package a package b", `1:19: the package is already named "a"`},
	{"package func", `1:9: "func" cannot name a Go package`},
	{"message " + strings.Repeat("a", 1001), "1:9: a name or number of more than 1000 bytes"},
	{strings.Repeat("message A {\n", 101), "101:1: messages are nested more than 100 deep"},
	{strings.Repeat("message "+strings.Repeat("a", 600)+" {\n", 2) + "}}", "2:9: with the names of the messages around it"},
	{"message A = 65536 {}", "1:13: the message number 65536 is out of range"},
	{"message A = 1 {\nmessage B = 0x1 {} }", "2:13: the message number 1 is already used on line 1"},
	{"message a_b {} message A { enum B {} }", "1:33: the Go name AB is already used"},
	{"message A = 1 {} enum AMessage { NUMBER = 0 }", "1:34: the Go name AMessageNumber is already used"},
	{"enum E { A = 2147483648 }", "1:14: the enum value 2147483648 is out of range"},
	{"enum E { A = -2147483649 }", "1:14: the enum value -2147483649 is out of range"},
	{"message A { message B {} } message C { B b = 1 }", `1:40: unknown type "B"`},

	{field("名 a = 1 M.N b = 2"), "2:1: unknown type \"名\"\n2:9: unknown type \"M.N\""},
	{field("int32 \xc3\xfb = 1"), "2:7: the encoding is not UTF-8"},
	{field("int32 a = 0"), "2:11: the field number 0 is out of range"},
	{field("int32 a = 19000"), "2:11: the field number 19000 is out of range: 19000 to 19999 are reserved"},
	{field("int32 a = 536870912"), "2:11: the field number 536870912 is out of range"},
	{field("int32 a = 18446744073709551617"), "2:11: the field number 18446744073709551617 is out of range"},
	{field("int32 a = -1"), `2:11: expected a number, found "-"`},
	{field("int32 a = 1_0"), `2:11: "1_0" is no decimal or 0x number`},
	{field("int32 a = 1 oneof o { bool b = 1 }"), "2:32: the field number 1 is already used on line 2"},
	{field("int32 a_b = 1 bool aB = 2"), "2:20: the Go name AB is already used"},
	{field("oneof o {} oneof o {}"), "2:18: the oneof name o is already used"},
	{field("oneof o { oneof p {} }"), `2:11: expected a type, found "oneof"`},
	{field("optional [[repeated]] int32 a = 1"), `2:12: two labels: the field is already "optional"`},
	{field("repeated map<bool, bool> a = 1"), "2:1: a map takes no label"},
	{field("oneof o { optional bool a = 1 }"), "2:11: a member of a oneof takes no label"},
	{field("map<bool, map<bool, bool>> a = 1"), "2:11: a map cannot be in a map"},
	{field("oneof o { map<bool, bool> a = 1 }"), "2:11: a map cannot be in a oneof"},
	{field("map<double, bool> a = 1"), `2:5: "double" cannot be a map key`},
	{field("map<bytes, bool> a = 1"), `2:5: "bytes" cannot be a map key`},
	{field("map<E, bool> a = 1"), `2:5: "E" cannot be a map key`},
	{field("packed int32 a = 1"), `2:1: "packed" is only for repeated numbers`},
	{field("repeated packed string a = 1"), `2:10: "packed" is only for repeated numbers`},
	{field("unsigned uint32 a = 1"), `2:1: "unsigned" is only for int32 and int64`},
	{field("signed map<int32, int32> a = 1"), `2:1: "signed" is only for int32 and int64`},
	{field("signed unsigned int32 a = 1"), `2:8: "unsigned" does not go with "signed"`},
	{field("[[signed, fixed32]] int32 a = 1"), `2:11: "fixed32" does not go with "signed"`},
	{field("[[fixed64, fixed32]] int32 a = 1"), `2:12: "fixed32" does not go with "fixed64"`},
	{field("[[zigzag]] int32 a = 1"), "2:3: expected a property"},
	{field("[optional] int32 a = 1"), "2:1: a single '['"},
	{field(strings.Repeat("bool a = 1\n", 8)), "8:6: 4 more errors from here on"},
}

func TestRejected(t *testing.T) {
	for _, c := range rejected {
		_, err := compile(c.schema)
		require.ErrorContains(t, err, c.want, c.schema)
	}
}

func TestPackageOptionWins(t *testing.T) {
	source, err := idl.Compile(strings.NewReader("package func"), idl.Options{Package: "q", DefaultPackage: "p"})
	require.NoError(t, err)
	require.Contains(t, string(source), "\npackage q\n")
}

func FuzzCompile(f *testing.F) {
	for _, c := range append(accepted, rejected...) {
		f.Add(c.schema)
	}
	samples, err := filepath.Glob("testdata/*/*.elastic")
	require.NoError(f, err)
	for _, path := range samples {
		schema, err := os.ReadFile(path)
		require.NoError(f, err)
		f.Add(string(schema))
	}
	f.Fuzz(func(t *testing.T, schema string) {
		source, err := compile(schema)
		if err != nil {
			require.ErrorAs(t, err, new(*textfile.Error))
			return
		}
		requireSound(t, source)
	})
}

// requireSound requires source that is formatted, passes the type checker, and
// has neither a directive nor a function.
func requireSound(t *testing.T, source string) {
	formatted, err := format.Source([]byte(source))
	require.NoError(t, err)
	require.Equal(t, string(formatted), source)

	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", source, parser.ParseComments)
	require.NoError(t, err)
	for _, group := range file.Comments {
		for _, c := range group.List {
			require.Regexp(t, `^//(\s|$)`, c.Text)
			require.False(t, constraint.IsPlusBuild(c.Text), c.Text)
		}
	}
	for _, declaration := range file.Decls {
		require.IsType(t, &ast.GenDecl{}, declaration)
	}
	_, err = (&types.Config{Importer: imports{}}).Check("p", files, []*ast.File{file}, nil)
	require.NoError(t, err, source)
}

// imports has the names that generated code takes from other packages.
type imports struct{}

func (imports) Import(path string) (*types.Package, error) {
	name := path[strings.LastIndex(path, "/")+1:]
	files := token.NewFileSet()
	file, err := parser.ParseFile(files, "", fmt.Sprintf("package %s; type (Time struct{}; Duration int64; MessageNumber uint16)", name), 0)
	if err != nil {
		return nil, err
	}
	return new(types.Config).Check(path, files, []*ast.File{file}, nil)
}

// gofmt gives meaning to much of what a doc comment can hold.
func TestRandomCommentsStayComments(t *testing.T) {
	pieces := []string{
		"\n", "\n", "\n\n", " ", "  ", "\t", "- ", "1. ", "# ", "+", "build ", "go:build x", "go:generate x", "line x:1", "export f",
		"//", "/*", "*", "``", "''", "[a]", "[a]: http://a", "{", "}", "\\", "A heading", "text.", "%d", "\f",
	}
	random := rand.New(rand.NewPCG(1, 2))
	comment := func() string {
		var text strings.Builder
		for range random.IntN(12) {
			text.WriteString(pieces[random.IntN(len(pieces))])
		}
		return "//" + strings.ReplaceAll(text.String(), "\n", "\n//") + "\n"
	}
	for range 300 {
		schema := comment() + "\n" + comment() + "package q\n" + comment() + "message M {\n" + comment() + "bool b = 1 }"
		source, err := compile(schema)
		require.NoError(t, err, schema)
		requireSound(t, source)
	}
}
