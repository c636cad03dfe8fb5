package idl

import (
	"cmp"
	"errors"
	"fmt"
	"go/token"
	"math"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

const (
	maxFieldNumber              = 1<<29 - 1
	firstReserved, lastReserved = 19000, 19999

	maxErrors = 10
	// numberSuffix makes the name of a message's number from that of its type.
	numberSuffix = "MessageNumber"
)

// A checker names everything for Go, resolves the fields, and collects the errors.
type checker struct {
	goNames        map[string]lexeme // These are the names in the Go package.
	messageNumbers map[int64]lexeme
	errs           []*textfile.Error
}

func check(f *file) error {
	c := checker{goNames: map[string]lexeme{}, messageNumbers: map[int64]lexeme{}}
	c.declareNested(&f.scope)
	for d := range f.scope.all {
		c.checkFields(d)
	}
	slices.SortStableFunc(c.errs, func(a, b *textfile.Error) int { return compare(a.Position, b.Position) })
	var errs []error
	for _, err := range c.errs[:min(len(c.errs), maxErrors)] {
		errs = append(errs, err)
	}
	if len(c.errs) > maxErrors {
		errs = append(errs, c.errs[maxErrors].Errorf("%d more errors from here on", len(c.errs)-maxErrors))
	}
	return errors.Join(errs...)
}

func compare(a, b textfile.Position) int {
	return cmp.Or(cmp.Compare(a.Line, b.Line), cmp.Compare(a.Column, b.Column))
}

// all yields the declarations inside d, each before those nested in it.
func (d *declaration) all(yield func(*declaration) bool) { d.walk(yield) }

func (d *declaration) walk(yield func(*declaration) bool) bool {
	for _, inner := range d.nested {
		if !yield(inner) || !inner.walk(yield) {
			return false
		}
	}
	return true
}

func (c *checker) fail(at lexeme, format string, args ...any) {
	c.errs = append(c.errs, at.Errorf(format, args...))
}

// claim records that the lexeme at uses key, or reports that an earlier one does.
func claim[K comparable](c *checker, taken map[K]lexeme, what string, key K, at lexeme) {
	if first, ok := taken[key]; ok {
		c.fail(at, "the %s %v is already used on line %d", what, key, first.Line)
		return
	}
	taken[key] = at
}

func (c *checker) inRange(n number, what string, lowest, highest int64) bool {
	ok := lowest <= n.value && n.value <= highest
	if !ok {
		c.fail(n.lexeme, "the %s %s is out of range: it must be from %d to %d", what, n.text, lowest, highest)
	}
	return ok
}

func (c *checker) declareNested(scope *declaration) {
	scope.byName = map[string]*declaration{}
	for _, d := range scope.nested {
		scope.byName[d.name.text] = d
		if d.goName = scope.goName + goName(d.name.text); len(d.goName) > maxName {
			c.fail(d.name, "with the names of the messages around it, this makes a Go name of more than %d bytes", maxName)
			d.goName = goName(d.name.text)
		}
		claim(c, c.goNames, "Go name", d.goName, d.name)
		if d.number != nil && c.inRange(*d.number, "message number", 0, math.MaxUint16) {
			claim(c, c.messageNumbers, "message number", d.number.value, d.number.lexeme)
			claim(c, c.goNames, "Go name", d.goName+numberSuffix, d.name)
		}
		for _, v := range d.values {
			v.goName = d.goName + goName(lowerIfAllCapitals(v.name.text))
			claim(c, c.goNames, "Go name", v.goName, v.name)
			c.inRange(v.number, "enum value", math.MinInt32, math.MaxInt32)
		}
		c.declareNested(d)
	}
}

// goName turns snake_case into an exported name.
func goName(name string) string {
	var joined strings.Builder
	for part := range strings.SplitSeq(name, "_") {
		if first, size := utf8.DecodeRuneInString(part); size > 0 {
			joined.WriteRune(unicode.ToUpper(first))
			joined.WriteString(part[size:])
		}
	}
	if !token.IsExported(joined.String()) {
		return "X" + joined.String()
	}
	return joined.String()
}

// lowerIfAllCapitals prepares a name such as DARK_RED to become DarkRed.
func lowerIfAllCapitals(name string) string {
	if strings.ContainsFunc(name, unicode.IsLower) {
		return name
	}
	return strings.ToLower(name)
}

func (c *checker) checkFields(m *declaration) {
	groups, names, numbers := map[string]lexeme{}, map[string]lexeme{}, map[int64]lexeme{}
	for _, group := range m.oneofs {
		claim(c, groups, "oneof name", group.name.text, group.name)
	}
	for _, f := range m.fields {
		f.goName = goName(f.name.text)
		claim(c, names, "Go name", f.goName, f.name)
		if n := f.number; firstReserved <= n.value && n.value <= lastReserved {
			c.fail(n.lexeme, "the field number %s is out of range: %d to %d are reserved", n.text, firstReserved, lastReserved)
		} else if c.inRange(n, "field number", 1, maxFieldNumber) {
			claim(c, numbers, "field number", n.value, n.lexeme)
		}
		if typ, ok := c.resolve(m, f.typ); ok {
			c.mapField(f, typ)
		}
	}
}

// resolve looks for t in the given message, and then in those around it.
func (c *checker) resolve(scope *declaration, t typeName) (mapping, bool) {
	if typ, ok := builtIn[t.text]; ok {
		return typ, true
	}
	for ; scope != nil; scope = scope.parent {
		d := scope
		for i := 0; d != nil && i < len(t.path); i++ {
			d = d.byName[t.path[i]]
		}
		switch {
		case d == nil:
		case d.isEnum:
			return mapping{goType: d.goName, class: enumClass}, true
		default:
			return mapping{goType: d.goName, class: messageClass}, true
		}
	}
	c.fail(t.lexeme, "unknown type %s", t.lexeme)
	return mapping{}, false
}

// mapField sets the Go type and the tag options of a field whose values are of typ.
func (c *checker) mapField(f *field, typ mapping) {
	label := c.label(f)
	typ = c.applyProperties(f, typ)
	pointer := "*" + typ.goType
	if typ.class == bytesClass {
		pointer = typ.goType
	}
	var keyOption, option string
	switch {
	case f.key != nil:
		key, ok := builtIn[f.key.text]
		if !ok || !key.class.isKey() {
			c.fail(f.key.lexeme, "%s cannot be a map key; use an integer type, bool or string", f.key.lexeme)
		}
		if f.goType = fmt.Sprintf("map[%s]%s", key.goType, typ.goType); key.encoding != "" {
			keyOption = "key=" + key.encoding
		}
	case f.oneof != nil:
		f.goType, option = pointer, "oneof="+f.oneof.name.text
	case label == "repeated":
		f.goType = "[]" + typ.goType
	case label == "required" && typ.class == messageClass:
		f.goType, option = pointer, label
	case label == "required":
		f.goType, option = typ.goType, label
	case label == "optional" || typ.class == messageClass:
		f.goType = pointer
	default:
		f.goType, option = typ.goType, "omitempty"
	}
	if i := slices.IndexFunc(f.properties, func(p lexeme) bool { return p.text == "packed" }); i >= 0 {
		if option = "packed"; label != "repeated" || !typ.class.isPackable() {
			c.fail(f.properties[i], `"packed" is only for repeated numbers, bools and enums`)
		}
	}
	f.options = slices.DeleteFunc(
		[]string{fmt.Sprint("num=", f.number.value), keyOption, typ.encoding, option},
		func(option string) bool { return option == "" })
}

func (c *checker) label(f *field) (label string) {
	for _, p := range f.properties {
		switch {
		case !slices.Contains(labels, p.text):
		case f.key != nil:
			c.fail(p, "a map takes no label, so it cannot be %s", p)
		case f.oneof != nil:
			c.fail(p, "a member of a oneof takes no label, so it cannot be %s", p)
		case label != "":
			c.fail(p, "two labels: the field is already %q", label)
		default:
			label = p.text
		}
	}
	return label
}

// applyProperties applies the properties that choose how an integer is written.
func (c *checker) applyProperties(f *field, typ mapping) mapping {
	var sign, encoding string // Each is the property that chose it.
	choose := func(choice *string, p lexeme) {
		if *choice != "" && *choice != p.text {
			c.fail(p, "%s does not go with %q", p, *choice)
		}
		*choice = p.text
	}
	for _, p := range f.properties {
		switch {
		case p.text == "packed" || slices.Contains(labels, p.text):
		case f.key != nil || f.typ.text != "int32" && f.typ.text != "int64":
			c.fail(p, "%s is only for int32 and int64 fields", p)
		case p.text == "unsigned":
			choose(&sign, p)
			typ.goType = "u" + f.typ.text
		case p.text == "signed":
			choose(&sign, p)
			choose(&encoding, p)
			typ.encoding = "zigzag"
		default:
			choose(&encoding, p)
			typ.encoding = p.text
		}
	}
	return typ
}
