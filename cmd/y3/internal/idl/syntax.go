package idl

import "slices"

type file struct {
	header []string // the comments that stand apart at the top, such as a licence
	pkg    named
	scope  declaration // holds the top-level ones
}

// named is what everything that is declared has.
type named struct {
	name   lexeme
	doc    []string
	goName string // set by check
}

// A declaration is a message or an enum.
type declaration struct {
	named
	isEnum bool
	number *number // of a message, if it has one
	fields []*field
	oneofs []*named
	values []*value

	parent *declaration
	nested []*declaration
	byName map[string]*declaration // set by check
}

type value struct {
	named
	number number
}

type field struct {
	named
	properties []lexeme // labels too
	key        *typeName
	typ        typeName // of a map, that of its values
	number     number
	oneof      *named

	goType  string // set by check
	options []string
}

// A typeName is a built-in type, or the path to a declaration.
type typeName struct {
	lexeme // with the whole path as its text
	path   []string
}

// A number has saturated if its text is beyond every range.
type number struct {
	lexeme
	value int64
}

// A mapping is how a type of the schema is written in Go.
type mapping struct {
	goType   string
	encoding string // the tag option for an integer
	class    class
}

type class uint8

const (
	integerClass class = iota // bool too
	floatClass
	enumClass
	stringClass
	bytesClass
	messageClass
)

func (c class) isKey() bool      { return c == integerClass || c == stringClass }
func (c class) isPackable() bool { return c == integerClass || c == floatClass || c == enumClass }

var builtIn = map[string]mapping{
	"bool":      {"bool", "", integerClass},
	"int32":     {"int32", "", integerClass},
	"int64":     {"int64", "", integerClass},
	"uint32":    {"uint32", "", integerClass},
	"uint64":    {"uint64", "", integerClass},
	"sint32":    {"int32", "zigzag", integerClass},
	"sint64":    {"int64", "zigzag", integerClass},
	"fixed32":   {"uint32", "fixed32", integerClass},
	"fixed64":   {"uint64", "fixed64", integerClass},
	"sfixed32":  {"int32", "fixed32", integerClass},
	"sfixed64":  {"int64", "fixed64", integerClass},
	"float":     {"float32", "", floatClass},
	"double":    {"float64", "", floatClass},
	"enum":      {"int32", "", enumClass},
	"string":    {"string", "", stringClass},
	"bytes":     {"[]byte", "", bytesClass},
	"timestamp": {"time.Time", "", messageClass},
	"duration":  {"time.Duration", "", messageClass},
}

var (
	labels = []string{"optional", "required", "repeated"}
	// words may stand before a type as they are; properties also in brackets.
	words      = slices.Concat(labels, []string{"packed", "unsigned", "signed"})
	properties = slices.Concat(words, []string{"fixed32", "fixed64"})
	keywords   = slices.Concat(words, []string{"package", "message", "oneof", "map"})
)

// isReserved reports whether a message or enum cannot have the name.
func isReserved(name string) bool {
	_, isType := builtIn[name]
	return isType || slices.Contains(keywords, name)
}
