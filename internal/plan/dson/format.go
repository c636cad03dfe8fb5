// Package dson compiles types into Dson's field tables, and runs them. Package plan
// says why its use of unsafe is sound.
package dson

import (
	"reflect"
	"slices"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// Format is Dson or DsonDoc: they differ only in the keys of an OBJECT.
type Format struct {
	keys     layout.Keys
	classKey string // This is the key of the class name in a HEADER, as on the wire.
	// These are the marks of maps, as on the wire. See marked.go.
	stringMapMark, anyMapMark string
	syntax                    schema.Syntax

	asJSON, writesJSON bool // These are for dropin/json. See json_call.go.
	gob                bool // It is set only in Gob. See gob.go.
}

// The two codecs.
var (
	ByNumber = newFormat(layout.NumberKeys)
	ByName   = newFormat(layout.NameKeys)
)

// The tag options.
const (
	optionNum       = "num"
	optionIdep      = "idep"
	optionName      = "name"
	optionWire      = "wire"
	optionTimestamp = "timestamp"
	optionPairs     = "pairs"
	optionHeader    = "header"
	optionItems     = "items"
)

// wireTypes are the values of the wire option, by their number in a Tag.
var wireTypes = []string{"varint", "uint", "sint", "fixed"}

var (
	objectType   = reflect.TypeFor[layout.Object]()
	specialTypes = map[reflect.Type]layout.Tag{
		reflect.TypeFor[layout.ExtInt32]():      layout.TypeExtInt32,
		reflect.TypeFor[layout.ExtInt64]():      layout.TypeExtInt64,
		reflect.TypeFor[layout.ObjectPtr]():     layout.TypePtr,
		reflect.TypeFor[layout.ObjectLitePtr](): layout.TypeLitePtr,
		reflect.TypeFor[layout.DateTime]():      layout.TypeDateTime,
		reflect.TypeFor[layout.Timestamp]():     layout.TypeTimestamp,
	}
)

func newFormat(keys layout.Keys) *Format {
	named := keys == layout.NameKeys
	f := &Format{keys: keys}
	s := &f.syntax
	s.Key, s.FillsAny, s.WidensInAny = "dson", true, true
	s.FieldOptions = map[string]schema.OptionSpec{
		optionNum:       {Argument: schema.NumberArgument, Max: layout.MaxNum, Ignored: named},
		optionIdep:      {Argument: schema.NumberArgument, Max: layout.MaxIdep, Ignored: named},
		optionName:      {Argument: schema.TextArgument, Ignored: !named},
		optionWire:      {Argument: schema.TextArgument, Choices: wireTypes},
		optionTimestamp: {},
		optionPairs:     {},
		optionHeader:    {NoNumber: true},
		optionItems:     {NoNumber: true},
	}
	s.StructOptions = map[string]schema.OptionSpec{optionHeader: {}}
	for t := range specialTypes {
		s.Special = append(s.Special, t)
	}
	if named {
		s.Embedding, s.NameOption, s.JSONMethods = schema.HideByName, optionName, true
		f.classKey = string(layout.AppendStr(nil, className))
	} else {
		s.Embedding, s.NumberOption, s.MaxNumber, s.LevelOption = schema.Inherit, optionNum, layout.MaxNum, optionIdep
		f.classKey = string(layout.AppendNumber(nil, layout.FieldNumber{}))
	}
	f.stringMapMark, f.anyMapMark = f.markOf(stringMapClass), f.markOf(anyMapClass)
	return f
}

// Syntax implements plan.Format.
func (f *Format) Syntax() *schema.Syntax { return &f.syntax }

func formatOf(c *plan.Config) *Format { return c.Format.(*Format) }

// Compile implements plan.Format.
func (f *Format) Compile(t *plan.Type) error {
	if f.gob && compileGob(t) {
		return nil
	}
	switch t.Kind {
	case schema.Struct:
		return f.compileStruct(t)
	case schema.Slice, schema.Array, schema.Bytes: // Bytes are a list if they are tagged items.
		f.compileList(t)
	case schema.Map:
		t.Compiled = f.keyFormOf(t)
	case schema.Special:
		t.Compiled = specialTypes[t.Go]
	case schema.Interface:
		t.Compiled = &document{typ: t, format: f}
	}
	return nil
}

// A style is the tag options that travel from a field to the values in it.
type style uint8

const (
	defaultStyle style = 0
	wireMask     style = 3
	wireGiven    style = 4
	asTimestamps style = 8
	asPairs      style = 16
)

// wire returns the wire type that was given, if there is one.
func (s style) wire(otherwise layout.Tag) layout.Tag {
	if s&wireGiven != 0 {
		return layout.Tag(s & wireMask)
	}
	return otherwise
}

// integerTag returns the Tag that an integer or Duration of kind k is written with.
func (s style) integerTag(k schema.Kind) layout.Tag {
	if k.IsUnsigned() {
		return integerType(k) | s.wire(layout.Uint)
	}
	return integerType(k) | s.wire(layout.Varint)
}

// timeTag returns the Tag that a time.Time is written with.
func (s style) timeTag() layout.Tag {
	if s&asTimestamps != 0 {
		return layout.TypeTimestamp
	}
	return fullDateTime
}

func integerType(k schema.Kind) layout.Tag {
	const narrow = 1<<schema.Int8 | 1<<schema.Int16 | 1<<schema.Int32 | 1<<schema.Uint8 | 1<<schema.Uint16 | 1<<schema.Uint32
	if uint32(narrow)>>k&1 != 0 {
		return layout.TypeInt32
	}
	return layout.TypeInt64
}

// styleOf checks that each option of field f of the struct t reaches a value that
// it applies to.
func styleOf(t *plan.Type, f *plan.Field) (s style, err error) {
	reached := f.Type
	if f.Options.Has(optionItems) && reached.Kind == schema.Bytes {
		reached = reached.Elem
	}
	reached = reached.Innermost(func(t *plan.Type) bool { return t.Kind != schema.Map && leadsOn(t) })
	if f.Options.Has(optionPairs) {
		if s |= asPairs; reached.Kind != schema.Map {
			return 0, plan.BadTag(t, f, "pairs applies to maps, and reaches none")
		}
	}
	reached = reached.Innermost(leadsOn)
	if f.Options.Has(optionTimestamp) {
		if s |= asTimestamps; reached.Kind != schema.Time {
			return 0, plan.BadTag(t, f, "timestamp applies to time.Time, not to %v", reached.Go)
		}
	}
	if option, ok := f.Options[optionWire]; ok {
		isExt := specialTypes[reached.Go] == layout.TypeExtInt32 || specialTypes[reached.Go] == layout.TypeExtInt64
		if !reached.Kind.IsInteger() && reached.Kind != schema.Duration && !isExt {
			return 0, plan.BadTag(t, f, "wire applies to integers, durations and Ext types, not to %v", reached.Go)
		}
		s |= wireGiven | style(slices.Index(wireTypes, option.Text))
	}
	return s, nil
}

// leadsOn reports whether a field's options pass through t to its Elem.
func leadsOn(t *plan.Type) bool { return t.Kind != schema.Bytes && t.Kind != schema.ByteArray }
