package y3

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/y3/y3/internal/schema"
)

// noNumber is the number of a field that has none.
const noNumber = -1

// A fieldTag is what a struct field's tag says to one codec.
type fieldTag struct {
	given    bool // It says that the field has the codec's key.
	skip     bool
	number   int
	noNumber bool           // See schema.OptionSpec.NoNumber.
	options  schema.Options // These are the format's own options and the three below.
}

// The options that every format has.
const (
	omitEmpty = "omitempty"
	omitZero  = "omitzero"
	required  = "required"
)

func parseFieldTag(syntax *schema.Syntax, tag reflect.StructTag) (fieldTag, error) {
	text, given, err := lookup(tag, syntax.Key)
	parsed := fieldTag{given: given, skip: text == "-", number: noNumber}
	if err != nil || parsed.skip || text == "" {
		return parsed, err
	}
	specs := map[string]schema.OptionSpec{omitEmpty: {}, omitZero: {}, required: {}}
	maps.Copy(specs, syntax.FieldOptions)
	if syntax.NumberOption != "" {
		specs[syntax.NumberOption] = schema.OptionSpec{
			Argument: schema.NumberArgument, Min: uint64(syntax.MinNumber), Max: uint64(syntax.MaxNumber),
		}
	}
	if syntax.BareHexNumber && strings.HasPrefix(strings.ToLower(text), "0x") {
		text = syntax.NumberOption + "=" + text
	}
	options, err := parseOptions(text, specs)
	if err != nil {
		return parsed, explainNumber(err, syntax)
	}
	if number, ok := options[syntax.NumberOption]; ok {
		parsed.number = int(number.Number)
		delete(options, syntax.NumberOption)
	}
	for name := range options {
		parsed.noNumber = parsed.noNumber || specs[name].NoNumber
	}
	parsed.options = options
	return parsed, nil
}

// lookup is tag.Lookup, but refuses a tag in which that would pass over the key.
func lookup(tag reflect.StructTag, key string) (text string, given bool, err error) {
	text, given = tag.Lookup(key)
	switch n := mentions(tag, key); {
	case n > 1:
		err = fmt.Errorf("the tag %#q has the key %s twice; separate options with commas", tag, key)
	case n == 1 && !given:
		err = fmt.Errorf(`the tag %#q is not of the form key:"value" key:"value"`, tag)
	}
	return text, given, err
}

// mentions counts the words outside of quotes that seem meant as key, whether or not
// reflect can parse the tag.
func mentions(tag reflect.StructTag, key string) (n int) {
	unescaped := strings.ReplaceAll(strings.ReplaceAll(string(tag), `\\`, ""), `\"`, "")
	for i, part := range strings.Split(unescaped, `"`) {
		if insideQuotes := i%2 == 1; insideQuotes {
			continue
		}
		for word := range strings.FieldsFuncSeq(part, func(r rune) bool { return unicode.IsSpace(r) || r == ',' || r == ';' }) {
			if strings.HasPrefix(word, key+":") || strings.HasPrefix(word, key+"=") {
				n++
			}
		}
	}
	return n
}

// parseStructTag reads the tag of a blank field.
func parseStructTag(syntax *schema.Syntax, tag reflect.StructTag) (schema.Options, error) {
	text, _, err := lookup(tag, syntax.Key)
	if err != nil || text == "" || text == "-" {
		return nil, err
	}
	return parseOptions(text, syntax.StructOptions)
}

func parseOptions(text string, specs map[string]schema.OptionSpec) (schema.Options, error) {
	options := schema.Options{}
	// As in a json tag, options may follow a comma with nothing before it.
	for item := range strings.SplitSeq(strings.TrimPrefix(text, ","), ",") {
		name, argument, hasArgument := strings.Cut(item, "=")
		spec, known := specs[name]
		switch {
		case !known:
			return nil, &unknownOptionError{item: item, known: slices.Sorted(maps.Keys(specs))}
		case options.Has(name):
			return nil, fmt.Errorf("the option %s is given twice", name)
		case hasArgument && spec.Argument == schema.NoArgument:
			return nil, fmt.Errorf("the option %s takes no value", name)
		}
		option, err := parseArgument(name, argument, spec)
		if err != nil {
			return nil, err
		}
		options[name] = option
	}
	maps.DeleteFunc(options, func(name string, _ schema.Option) bool { return specs[name].Ignored })
	return options, nil
}

func parseArgument(name, argument string, spec schema.OptionSpec) (schema.Option, error) {
	option := schema.Option{Text: argument}
	switch {
	case spec.Argument == schema.NoArgument:
	case argument == "":
		return option, fmt.Errorf("the option %s needs = and a value", name)
	case spec.Argument == schema.NumberArgument:
		digits, isHex := strings.CutPrefix(strings.ToLower(argument), "0x")
		base := 10
		if isHex {
			base = 16
		}
		var err error
		if option.Number, err = strconv.ParseUint(digits, base, 64); err != nil || option.Number < spec.Min || option.Number > spec.Max {
			return option, &numberError{name: name, argument: argument, spec: spec, tooLarge: option.Number > spec.Max}
		}
	case spec.Choices != nil && !slices.Contains(spec.Choices, argument):
		return option, fmt.Errorf("%s=%s: the value must be one of %s", name, argument, strings.Join(spec.Choices, ", "))
	}
	return option, nil
}

type unknownOptionError struct {
	item  string
	known []string
}

func (e *unknownOptionError) Error() string {
	if len(e.known) == 0 {
		return fmt.Sprintf("unknown option %q; the format has none for this place", e.item)
	}
	return fmt.Sprintf("unknown or misplaced option %q; here the format has %s", e.item, strings.Join(e.known, ", "))
}

type numberError struct {
	name, argument string
	spec           schema.OptionSpec
	tooLarge       bool
}

func (e *numberError) Error() string {
	return fmt.Sprintf("%s=%s: the value must be a decimal or 0x number from %d to %d", e.name, e.argument, e.spec.Min, e.spec.Max)
}

// tooManyFields advises how to get past a format's limit on field numbers.
const tooManyFields = "to have more fields, group some in a nested struct"

// explainNumber adds advice to the errors that concern a field's number.
func explainNumber(err error, syntax *schema.Syntax) error {
	if e, ok := errors.AsType[*numberError](err); ok && e.name == syntax.NumberOption && e.tooLarge {
		return fmt.Errorf("%w; %s", err, tooManyFields)
	}
	if e, ok := errors.AsType[*unknownOptionError](err); ok && syntax.NumberOption != "" && e.item != "" && unicode.IsDigit(rune(e.item[0])) {
		return fmt.Errorf("the bare number %q could be misread; write %s=N, in decimal or as 0x hex", e.item, syntax.NumberOption)
	}
	return err
}
