package y3test

import (
	"reflect"
	"regexp"
	"strconv"
	"strings"
)

var (
	quotedTag   = regexp.MustCompile(`"(\\.|[^"\\])*"`)
	innerBody   = regexp.MustCompile(` ?\{[^{}]*\}`)
	packagePath = regexp.MustCompile(`[^\[\](),* ]*/`)
	localSuffix = regexp.MustCompile(`·\d+`)
	packageName = regexp.MustCompile(`[^\[\](),*]*\.`)
)

// typeName returns a name for t that is one word, and that stays the same while the type
// changes. It leaves out the fields of anonymous structs, pointers, import paths, and the
// numbers that the compiler gives to local types.
func typeName(t reflect.Type) string {
	name := quotedTag.ReplaceAllString(t.String(), "")
	for innerBody.MatchString(name) {
		name = innerBody.ReplaceAllString(name, "")
	}
	name = localSuffix.ReplaceAllString(packagePath.ReplaceAllString(name, ""), "")
	return strings.NewReplacer(" ", "", "*", "").Replace(name)
}

func withoutPackages(name string) string { return packageName.ReplaceAllString(name, "") }

// names holds the names that are taken.
type names map[string]bool

// unique takes name or, for a second type of that name, name#2.
func (taken names) unique(name string) string {
	free := name
	for n := 2; taken[free]; n++ {
		free = name + "#" + strconv.Itoa(n)
	}
	taken[free] = true
	return free
}
