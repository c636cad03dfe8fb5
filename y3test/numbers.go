package y3test

import (
	"strconv"

	"github.com/y3/y3/internal/schema"
)

func isNumber(k schema.Kind) bool { return k.IsNumber() || k == schema.Duration }

// bitsOf returns the width of a number on the wire, which is the same on every machine.
func bitsOf(k schema.Kind) int {
	switch k {
	case schema.Int8, schema.Uint8:
		return 8
	case schema.Int16, schema.Uint16:
		return 16
	case schema.Int32, schema.Uint32, schema.Float32:
		return 32
	}
	return 64
}

// holds reports whether wide can hold every value of narrow exactly.
func holds(wide, narrow schema.Kind) bool {
	// An int holds what this machine's does, but old data may come from any machine.
	room := bitsOf(wide)
	if wide != narrow && (wide == schema.Int || wide == schema.Uint) {
		room = strconv.IntSize
	}
	switch {
	case narrow.IsFloat() && !wide.IsFloat(), narrow.IsSigned() && wide.IsUnsigned():
		return false
	case narrow.IsFloat() != wide.IsFloat(), narrow.IsUnsigned() != wide.IsUnsigned():
		return room > bitsOf(narrow)
	}
	return room >= bitsOf(narrow)
}

const (
	signBit       = "The bytes do not show whether a number has a sign bit, so data from before and after the change would be confused."
	turnsPositive = "Negative values in old data would be read as large positive ones, with no error."
)

func (c change) numbers(old, current schema.Kind, at place) string {
	if at.exact && old != current {
		return misread
	}
	if old == schema.Duration || current == schema.Duration {
		// Dson and Elastic write seconds and nanoseconds, but Dson reads a number too.
		inSeconds := c.family == elasticFamily || c.family == dsonFamily && old == schema.Duration && !c.before.has("wire")
		switch {
		case inSeconds && old == current:
			return ""
		case inSeconds:
			return misread
		}
		old, current = asNanoseconds(old), asNanoseconds(current)
	}
	switch {
	case !holds(current, old):
		return "Old values that the new type cannot hold would be refused, or read as other numbers."
	case old.IsFloat() && old == current:
		return ""
	case current.IsFloat() && c.family == y3Family:
		return "Old values would be read as other numbers, with no error."
	case current.IsFloat() && (c.family != dsonFamily && c.family != tierFamily || at.key && !old.IsFloat()):
		return misread
	case old.IsFloat():
		return ""
	}
	switch c.family {
	case y3Family:
		return c.y3Integers(old, current)
	case dsonFamily:
		return c.dsonIntegers(old, current)
	case packableFamily:
		return c.packableIntegers(old, current, at)
	case elasticFamily:
		return c.elasticIntegers(old, current)
	}
	return ""
}

func asNanoseconds(k schema.Kind) schema.Kind {
	if k == schema.Duration {
		return schema.Int64
	}
	return k
}

// The methods below are called only if the current type holds every value of the old one.

func (c change) y3Integers(old, current schema.Kind) string {
	hadSignBit := old.IsSigned() || !c.before.has("unsigned")
	hasSignBit := current.IsSigned() || !c.after.has("unsigned")
	switch {
	case current.IsUnsigned() && bitsOf(current) <= 16:
		return "" // These are read without a sign bit, whether or not they were written with one.
	case hadSignBit != hasSignBit:
		return signBit
	case c.codec == "yomo" && old == schema.Uint32 && current != old && hadSignBit:
		return "YoMo writes a uint32 of 2^31 or more as a negative number, so those old values would change, with no error."
	}
	return ""
}

func (c change) dsonIntegers(old, current schema.Kind) string {
	// A number is read bit for bit only into a type that is written at the same width.
	if !current.IsFloat() && (bitsOf(old) == 64) == (bitsOf(current) == 64) {
		return ""
	}
	switch wire := c.before["wire"]; {
	case old.IsSigned() && wire == "uint":
		return turnsPositive
	case old == schema.Uint32 && wire != "" && wire != "uint":
		return "Old values of 2^31 or more would count as negative, and be refused or misread."
	}
	return ""
}

func (c change) packableIntegers(old, current schema.Kind, at place) string {
	switch {
	case bitsOf(old) == bitsOf(current), c.before.has("enum"), c.before.has("zigzag"):
		return ""
	case at.element:
		return "The numbers of a list or map have a fixed width, so old data would be misread or refused."
	case old.IsSigned():
		return turnsPositive
	}
	return ""
}

func (c change) elasticIntegers(old, current schema.Kind) string {
	switch {
	case !c.before.agree(c.after, "zigzag", "fixed32", "fixed64"):
		return "The integers have another coding, so old data would be misread or refused."
	case old.IsUnsigned() && current.IsSigned() && c.before.has("zigzag"):
		return misread
	case old == schema.Uint32 && current.IsSigned() && c.before.has("fixed32"):
		return "Old values of 2^31 or more would be read as negative ones, with no error."
	}
	return ""
}
