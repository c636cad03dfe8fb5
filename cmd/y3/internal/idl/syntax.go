package idl

import "slices"

type file struct {
	header []string // These comments, such as a licence, stand alone at the top.
	pkg    named
	scope  declaration // It holds the top-level declarations.
}

// named holds the name and the comments of anything that a schema declares.
type named struct {
	name   lexeme
	doc    []string
	goName string // The checker sets it.
}

// A declaration is a message or an enum.
type declaration struct {
	named
	isEnum bool
	number *number // It is nil unless this is a message with a number.
	fields []*field
	oneofs []*named
	values []*value

	parent *declaration
	nested []*declaration
	byName map[string]*declaration // The checker sets it.
}

type value struct {
	named
	number number
}

type field struct {
	named
	properties []lexeme // They include the labels.
	key        *typeName
	typ        typeName // For a map, it is the type of the values.
	number     number
	oneof      *named

	goType  string // The checker sets it.
	options []string
}

// A typeName is a built-in type, or the path to a declaration.
type typeName struct {
	lexeme // Its text is the whole path.
	path   []string
}

// A number is an integer in the schema. One that is too large has the largest int64 as its value.
type number struct {
	lexeme
	value int64
}

// A mapping is how a type of the schema is written in Go.
type mapping struct {
	goType   string
	encoding string // It is the tag option for an integer.
	class    class
}

type class uint8

const (
	integerClass class = iota // It includes bool.
	floatClass
	enumClass
	stringClass
	bytesClass
	messageClass
)

func (c class) isKey() bool      { return c == integerClass || c == stringClass }
func (c class) isPackable() bool { return c == integerClass || c == floatClass || c == enumClass }

var builtIn = map[string]mapping{
	"bool":      {goType: "bool", class: integerClass},
	"int32":     {goType: "int32", class: integerClass},
	"int64":     {goType: "int64", class: integerClass},
	"uint32":    {goType: "uint32", class: integerClass},
	"uint64":    {goType: "uint64", class: integerClass},
	"sint32":    {goType: "int32", encoding: "zigzag", class: integerClass},
	"sint64":    {goType: "int64", encoding: "zigzag", class: integerClass},
	"fixed32":   {goType: "uint32", encoding: "fixed32", class: integerClass},
	"fixed64":   {goType: "uint64", encoding: "fixed64", class: integerClass},
	"sfixed32":  {goType: "int32", encoding: "fixed32", class: integerClass},
	"sfixed64":  {goType: "int64", encoding: "fixed64", class: integerClass},
	"float":     {goType: "float32", class: floatClass},
	"double":    {goType: "float64", class: floatClass},
	"enum":      {goType: "int32", class: enumClass},
	"string":    {goType: "string", class: stringClass},
	"bytes":     {goType: "[]byte", class: bytesClass},
	"timestamp": {goType: "time.Time", class: messageClass},
	"duration":  {goType: "time.Duration", class: messageClass},
}

var (
	labels = []string{"optional", "required", "repeated"}
	// The words may stand before a type. The properties may stand there in double brackets.
	words      = slices.Concat(labels, []string{"packed", "unsigned", "signed"})
	properties = slices.Concat(words, []string{"fixed32", "fixed64"})
	keywords   = slices.Concat(words, []string{"package", "message", "oneof", "map"})
)

// isReserved reports whether a message or enum cannot have the name.
func isReserved(name string) bool {
	_, isType := builtIn[name]
	return isType || slices.Contains(keywords, name)
}
