package y3test

import (
	"fmt"
	"strings"

	"github.com/y3/y3/internal/schema"
)

const (
	misread      = "Old data would be misread or refused."
	onlyRenaming = "Under NoMetadata only renaming is safe. Keep this type for the old data, and declare a new one."
	lockBoth     = " If you store this type with both sets of options, call Lock for both, with the new options last."
)

// describeKey returns a key in words, such as "number 3".
func (c *comparison) describeKey(key string) string {
	number, level, isNumber := parseNumber(key)
	switch {
	case !isNumber:
		return "the key " + key
	case c.family == tierFamily:
		return "position " + key
	case level > 0:
		return fmt.Sprintf("number %d of level %d", number, level)
	}
	return "number " + key
}

// howToStay says how a field can keep its key.
func (c *comparison) howToStay(old *field) string {
	const twoSteps = " If you meant to pass its name on to another field, rename it and update the lock first."
	syntax := c.config.Format.Syntax()
	number, level, isNumber := parseNumber(old.key)
	switch {
	case c.exact:
		return onlyRenaming
	case c.family == tierFamily:
		return "Keep the order of the fields: add new ones at the end, and put a field of type any in the place of one that you remove." + twoSteps
	case old.key == headerKey || old.key == itemsKey:
		return "Keep its option " + old.key + "."
	case !isNumber:
		return fmt.Sprintf("Keep its key with the tag `dson:\"name=%s\"`.", strings.Trim(old.key, `"`)) + twoSteps
	}
	tag := fmt.Sprintf("%s=%d", syntax.NumberOption, number)
	if c.family == dsonFamily {
		tag += fmt.Sprintf(",idep=%d", level)
	}
	return fmt.Sprintf("Give every field the number that it had, which for this one is `%s:%q`, and give new fields new numbers.", syntax.Key, tag) + twoSteps
}

// howToAvoid says how a new field can do without a retired key.
func (c *comparison) howToAvoid(retired *field) string {
	switch _, _, isNumber := parseNumber(retired.key); {
	case c.family == tierFamily:
		return "Keep that position with a field of type any, and add the new field after it."
	case !isNumber:
		return "Give it a key that has never been used."
	}
	syntax := c.config.Format.Syntax()
	return fmt.Sprintf("Give it a number that has never been used, with the tag `%s:\"%s=N\"`; the other fields then need theirs too.", syntax.Key, syntax.NumberOption)
}

// howToChange says how to get a field of another type.
func (c *comparison) howToChange(old, current *field) string {
	hasMethods := func(f *form) bool { return f.kind == schema.Special && f.writtenBy != builtIn }
	isConverted := func(f *form) bool { return f.kind == schema.Converted }
	cure := "Keep the field as it was, and add one with a new name and number for the new form."
	switch {
	case c.exact:
		return onlyRenaming
	case old.key == valueKey:
		cure = "Keep the type as it was, and declare a new one for the new form."
	case c.family == tierFamily && current.form.kind == schema.Interface && old.form.kind != schema.Interface:
		cure = "To retire the field, give it a new name as well as the type any."
	case c.family == tierFamily:
		cure = "Keep the field as it was, and add one at the end for the new form."
	case c.codec == "dsondoc":
		cure = "Keep the field as it was, and add one with a new key for the new form."
	}
	switch {
	case !old.options.agree(current.options, "unsigned"):
		cure += " The codec's option Unsigned counts as the tag option on every field." + lockBoth
	case current.form.contains(hasMethods) && !old.form.contains(hasMethods):
		cure += " A type with marshalers keeps its old bytes if y3.Convert casts it to its underlying type or, for a struct, if it has a tag for this codec."
	case current.form.contains(hasMethods), current.form.contains(isConverted) && old.form.contains(isConverted):
		cure += " If the type has only been renamed, change its name in the lock file."
	}
	fromOption := func(f *form) bool { return isConverted(f) || f.writtenBy == byJSON && c.codec != "dsondoc" }
	if old.form.contains(fromOption) != current.form.contains(fromOption) || !old.options.agree(current.options, keepsEmpty) {
		cure += lockBoth
	}
	return cure
}
