package y3test

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/y3/y3/internal/schema"
)

// A form is a type as the lock file spells it. That is close to Go's own spelling, but it
// says how the codec writes the type: a named integer is just its kind, for example.
type form struct {
	// kind is Struct for every type that has an entry of its own, and Special for every
	// type that can be read only by itself. A Converted without a name is a box, in which
	// JSONFallback puts a nested slice or map.
	kind      schema.Kind
	name      string // of an entry, or of the Go type that is converted or has methods
	writtenBy string // how a Special is written: one of the constants below
	writeOnly bool   // a Special has a marshaler, but no unmarshaler
	length    int    // of an array
	key, elem *form

	// namesOnly says that a map's key has this form as a name in DsonDoc, but goes by
	// marshalers in pairs. Only today's types need it, so the file does not have it.
	namesOnly bool

	hasMethods bool     // an Interface is not the empty one
	classes    []string // the registered names that fit such an Interface, escaped
}

// The ways in which a Special is written.
const (
	byBinary = "binary"
	byText   = "text"
	byJSON   = "json"
	builtIn  = "builtin"
)

// The names that stand where a struct has no entry.
const (
	someStruct = "struct{...}" // in a field's history, for the struct's own entry has the rest
	setMember  = "struct{}"    // the value type that makes a map a set in TIER
)

// words are the forms that have no parts.
var words = map[schema.Kind]string{
	schema.Bool: "bool", schema.String: "string", schema.Bytes: "[]byte",
	schema.Int8: "int8", schema.Int16: "int16", schema.Int32: "int32", schema.Int64: "int64", schema.Int: "int",
	schema.Uint8: "uint8", schema.Uint16: "uint16", schema.Uint32: "uint32", schema.Uint64: "uint64", schema.Uint: "uint",
	schema.Float32: "float32", schema.Float64: "float64", schema.Time: "time.Time", schema.Duration: "time.Duration",
	schema.Interface: "any",
}

func (f *form) String() string {
	switch f.kind {
	case schema.Pointer:
		return "*" + f.elem.String()
	case schema.Slice:
		return "[]" + f.elem.String()
	case schema.Array:
		return fmt.Sprintf("[%d]%v", f.length, f.elem)
	case schema.ByteArray:
		return fmt.Sprintf("[%d]byte", f.length)
	case schema.Map:
		return fmt.Sprintf("map[%v]%v", f.key, f.elem)
	case schema.Converted:
		if f.name == "" {
			return fmt.Sprintf("box(%v)", f.elem)
		}
		return fmt.Sprintf("convert(%s,%v)", f.name, f.elem)
	case schema.Struct:
		return f.name
	case schema.Special:
		if f.writeOnly {
			return f.writtenBy + "(" + f.name + ",writeonly)"
		}
		return f.writtenBy + "(" + f.name + ")"
	}
	if f.hasMethods {
		return "interface(" + strings.Join(f.classes, ",") + ")"
	}
	return words[f.kind]
}

// past returns f as a field's history keeps it, without references to other entries.
func (f *form) past() *form {
	if f == nil {
		return nil
	}
	past := *f
	past.key, past.elem, past.classes = f.key.past(), f.elem.past(), nil
	if f.kind == schema.Struct && f.name != setMember {
		past.name = someStruct
	}
	return &past
}

// direct returns the form behind f's pointers, and how many there are.
func (f *form) direct() (_ *form, pointers int) {
	for ; f.kind == schema.Pointer; f = f.elem {
		pointers++
	}
	return f, pointers
}

// contains reports whether f or one of its parts passes the test.
func (f *form) contains(test func(*form) bool) bool {
	return f != nil && (test(f) || f.key.contains(test) || f.elem.contains(test))
}

// parseForm returns the form that s spells, or nil.
func parseForm(s string) *form {
	for kind, word := range words {
		if s == word {
			return &form{kind: kind}
		}
	}
	if rest, ok := strings.CutPrefix(s, "*"); ok {
		return withElem(form{kind: schema.Pointer}, rest)
	}
	if rest, ok := strings.CutPrefix(s, "map["); ok {
		key, elem := cutOutsideBrackets(rest, ']')
		if key := parseForm(key); key != nil {
			return withElem(form{kind: schema.Map, key: key}, elem)
		}
		return nil
	}
	if rest, ok := strings.CutPrefix(s, "["); ok {
		return parseList(cutOutsideBrackets(rest, ']'))
	}
	if writtenBy, rest := cutOutsideBrackets(s, '('); writtenBy != s {
		if inside, ok := strings.CutSuffix(rest, ")"); ok {
			return parseCall(writtenBy, inside)
		}
		return nil
	}
	// Every name of an entry has a package, or starts with the word struct.
	if strings.Contains(s, ".") || strings.HasPrefix(s, "struct") {
		return &form{kind: schema.Struct, name: s}
	}
	return nil
}

func withElem(f form, elem string) *form {
	if f.elem = parseForm(elem); f.elem == nil {
		return nil
	}
	return &f
}

func parseList(length, elem string) *form {
	n, err := strconv.Atoi(length)
	switch {
	case length == "":
		return withElem(form{kind: schema.Slice}, elem)
	case err != nil || n < 0:
		return nil
	case elem == "byte":
		return &form{kind: schema.ByteArray, length: n}
	}
	return withElem(form{kind: schema.Array, length: n}, elem)
}

// parseCall parses the forms that look like calls, such as text(T).
func parseCall(writtenBy, inside string) *form {
	name, rest := cutOutsideBrackets(inside, ',')
	switch {
	case writtenBy == "interface":
		classes := strings.FieldsFunc(inside, func(r rune) bool { return r == ',' })
		return &form{kind: schema.Interface, hasMethods: true, classes: classes}
	case writtenBy == "box":
		return withElem(form{kind: schema.Converted}, inside)
	case writtenBy == "convert":
		return withElem(form{kind: schema.Converted, name: name}, rest)
	case slices.Contains([]string{byBinary, byText, byJSON, builtIn}, writtenBy) && (rest == "" || rest == "writeonly"):
		return &form{kind: schema.Special, writtenBy: writtenBy, name: name, writeOnly: rest != ""}
	}
	return nil
}

// cutOutsideBrackets cuts s around the first separator that no square brackets enclose.
func cutOutsideBrackets(s string, separator byte) (before, after string) {
	depth := 0
	for i := range len(s) {
		switch {
		case s[i] == separator && depth == 0:
			return s[:i], s[i+1:]
		case s[i] == '[':
			depth++
		case s[i] == ']':
			depth--
		}
	}
	return s, ""
}
