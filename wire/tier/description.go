package tier

import (
	"maps"
	"math"
	"math/bits"
	"slices"
)

// A Description is one node of a parsed description. A TYPEREF is a pointer to
// what it names, so the graph may have cycles. ALIGN1 to ALIGN8 appear as [Align],
// and a long form as the tag that it defines. Descriptions that a [Reader] returns
// are shared, and must not be changed.
type Description struct {
	Tag Tag
	// N is the number of bits of a Uint or Sint, the length of an Array, the width of
	// a count or selector, an alignment, or the number of an Extension. For a Flag it
	// is 0, or 8 if it came from the long form of BOOLEAN.
	N uint64
	// Name is that of a Semantic.
	Name string
	// Parts are the nested descriptions: the members, the alternatives, a key and a
	// value, or the one that is wrapped or repeated.
	Parts []*Description

	minBits   uint64
	state     measureState
	extraCost uint8 // of a visit, if the description was parsed
}

type measureState uint8

const (
	unmeasured measureState = iota
	measuring
	measured
)

// leaves holds the descriptions that are just a tag.
var leaves = func() (all [WString + 1]*Description) {
	for tag := range WString + 1 {
		if tag.bare() {
			all[tag] = &Description{Tag: tag, state: measured, extraCost: visitCost - 1}
			all[tag].minBits = all[tag].ownBits()
		}
	}
	return all
}()

// Unit returns CHAR, WCHAR or UINT8 if the data is a run of those, which
// [Reader.Read] takes whole: that of STREAM, STRING, WSTRING, EMBEDDED VOID, and of
// a LIST or ARRAY directly of such units. For any other description it returns nil.
func (d *Description) Unit() *Description {
	switch d.Tag {
	case String:
		return leaves[Char]
	case WString:
		return leaves[WChar]
	case Stream:
		return leaves[Uint8]
	case Embedded:
		if d.Parts[0].Tag == Void {
			return leaves[Uint8]
		}
	case List, Array:
		if tag := d.Parts[0].Tag; tag == Char || tag == WChar || tag == Uint8 {
			return leaves[tag]
		}
	}
	return nil
}

// MinBits returns a lower bound on the size of the data. It is known for parsed
// descriptions, and after [Measure].
func (d *Description) MinBits() uint64 { return d.minBits }

var errEndless = malformed("a description contains itself with nothing to end it")

// Measure finishes descriptions that were built by hand: graph must list every
// node. It fails if they have a cycle that no data could end.
func Measure(graph []*Description) error {
	for _, d := range graph {
		if err := d.measure(math.MaxInt); err != nil {
			return err
		}
	}
	return nil
}

// measure follows only the parts that are read without any data to decide on them.
func (d *Description) measure(depth int) error {
	switch {
	case d.state == measured:
		return nil
	case d.state == measuring:
		return errEndless
	case depth < 0:
		return errTooDeep
	}
	d.state, d.minBits = measuring, d.ownBits()
	switch d.Tag {
	case Tuple, Array, Align, Semantic, Extension:
		for _, part := range d.Parts {
			if err := part.measure(depth - 1); err != nil {
				return err
			}
			d.minBits = min(d.minBits+part.minBits, manyBits)
		}
		if d.Tag == Array {
			d.minBits = times(d.minBits, d.N)
		}
	}
	d.state = measured
	return nil
}

// manyBits is more than any input has, and can be added to itself.
const manyBits = 1 << 62

func times(a, b uint64) uint64 {
	if high, low := bits.Mul64(a, b); high == 0 && low < manyBits {
		return low
	}
	return manyBits
}

// ownBits is the least that the data takes, apart from that of the parts.
func (d *Description) ownBits() uint64 {
	switch d.Tag {
	case Void, Null, Tuple, Array, Align, Semantic, Extension:
		return 0
	case Uint, Sint:
		return min(d.N, manyBits)
	case Flag, Sign:
		return max(d.N, 1)
	case Union, List, Set, Map:
		if d.N > 0 {
			return d.N
		}
	}
	return 8 * uint64(max(d.Tag.Size(), 1))
}

// A longForm is a built-in tag spelled as SEMANTIC name around another.
type longForm struct {
	around  Tag
	n       uint64
	defines Tag
}

var longForms = map[string]longForm{
	"boolean": {Uint, 8, Flag}, "flag": {Uint, 1, Flag}, "sign": {Uint, 1, Sign},
	"UTF8": {Uint8, 0, Char}, "UTF16": {Uint16, 0, WChar}, "Zig-Zag": {Varint, 0, VarintZZ},
	"half": {Uint16, 0, Half}, "single": {Uint32, 0, Float}, "double": {Uint64, 0, Double},
	"quad": {Align, 0, QuadTag}, "set": {List, 0, Set}, "map": {List, 0, Map},
}

// LongForms returns the names under which a SEMANTIC may stand for a built-in tag.
func LongForms() []string { return slices.Sorted(maps.Keys(longForms)) }

// foldLongForm turns a Semantic into the tag that it defines, if any.
func (d *Description) foldLongForm() {
	form, ok := longForms[d.Name]
	inner := d.Parts[0]
	if !ok || inner.Tag != form.around || inner.Tag != List && inner.N != form.n {
		return
	}
	folded := Description{Tag: form.defines}
	switch form.defines {
	case Flag:
		folded.N = form.n &^ 1
	case QuadTag:
		if number := inner.Parts[0]; number.Tag != Uint || number.N != 128 {
			return
		}
	case Set:
		folded.N, folded.Parts = inner.N, inner.Parts
	case Map:
		entry := inner.Parts[0]
		if entry.Tag != Tuple || len(entry.Parts) != 2 {
			return
		}
		folded.N, folded.Parts = inner.N, entry.Parts
	}
	*d = folded
}
