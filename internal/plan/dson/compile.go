package dson

import (
	"slices"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// A field is one row of a struct's table.
type field struct {
	offset uintptr
	slot
	style style

	embedded bool // It lies behind embedded pointers.
	indirect bool // It is embedded, or holds a pointer.
	optional bool // It is embedded, or has an omit test.
	checked  bool // It is required or has a bad name, so only general code handles it.
	badName  bool // Its name is not UTF-8.

	omit     omitTest
	zeroWord uint8 // This is where in the field omitZeroWord looks.

	// The key is compared as little-endian words. The one that ends with the key is keyTail
	// under keyMask. A key of over 8 bytes starts with keyHead, and one of over 16 goes on
	// with keyMiddle.
	keySize                   int
	headSize                  int // This is the size of the Tag and the key.
	keyMask, keyTail, keyHead uint64
	keyMiddle                 []uint64
	keyWindows                [2]wire.Window // They end with the key.
	key                       string         // This is the key as on the wire.
	name                      []byte         // Only DsonDoc has names.

	room     int    // This is what putMembers needs for the field, apart from a string or container.
	previous *field // It is nil for the first field.
	next     *field // This is the field to expect after this one. The first follows the last.
	typ      *plan.Type
	*plan.Field
}

// failed adds the field to the path of an error. Inlined, it would make the loops several
// times as large.
//
//go:noinline
func (f *field) failed(err error, offset int) error { return plan.InField(err, f.Field, offset) }

// An omitTest is how putMembers finds out that a field is left out.
type omitTest uint8

const (
	omitNever omitTest = iota
	omitZeroWord
	omitZeroByte
	omitZero32
	omitZeroTime
	omitEmptyMap
	omitByCall // It calls plan.Field.Omits.
)

// A message is the compiled form of a struct type.
type message struct {
	fields        []field // These are all but the header and the items.
	header, items *field
	bookkeeping   bool
	fileHeader    bool
	typ           *plan.Type
	index
}

// isPlain reports whether the struct is written as an OBJECT with nothing but its fields.
func (m *message) isPlain() bool { return !m.fileHeader && m.header == nil && m.items == nil }

func (f *Format) compileStruct(t *plan.Type) error {
	m := plan.CompiledOf[message](t)
	m.typ, m.bookkeeping = t, t.NeedsBookkeeping()
	m.fileHeader = t.Schema.Options.Has(optionHeader)
	for i := range t.Fields {
		row, err := f.compileField(t, &t.Fields[i])
		switch {
		case err != nil:
		case isHeaderOrItems(t.Fields[i]):
			err = f.addHeaderOrItems(m, &row)
		default:
			m.fields = append(m.fields, row)
		}
		if err != nil {
			return err
		}
	}
	if m.items != nil && (len(m.fields) > 0 || t.KeepsUnknown()) {
		return plan.BadTag(t, m.items.Field, "items makes the struct an ARRAY, so its only other field can be a header")
	}
	m.fill(m.fields, f.keys)
	return nil
}

func isHeaderOrItems(f plan.Field) bool {
	return f.Options.Has(optionHeader) || f.Options.Has(optionItems)
}

// isPlainStruct reports whether t is a struct with neither a header nor items.
func isPlainStruct(t *plan.Type) bool {
	return t.Kind == schema.Struct && !slices.ContainsFunc(t.Fields, isHeaderOrItems)
}

// addHeaderOrItems adds a field that is tagged header or items.
func (f *Format) addHeaderOrItems(m *message, row *field) error {
	place, option := &m.items, optionItems
	if row.Options.Has(optionHeader) {
		place, option = &m.header, optionHeader
	}
	var problem string
	switch {
	case place == &m.header && row.Options.Has(optionItems):
		problem = "and items exclude each other"
	case row.Options.Has(optionName) || row.Options.Has(optionIdep):
		problem = "takes no name and no idep"
	case *place != nil:
		problem = "is also on " + (*place).GoName + ", and a struct can have only one"
	case m.fileHeader:
		problem = "cannot be used in a struct that is itself a header"
	case place == &m.items && row.typ.Kind != schema.Slice && row.typ.Kind != schema.Bytes:
		problem = "needs a slice"
	case place == &m.header && !f.canBeHeader(row):
		problem = "needs a struct without header or items fields, a pointer to one, or a map that is written as an OBJECT"
	default:
		*place = row
		return nil
	}
	return plan.BadTag(m.typ, row.Field, "%s %s", option, problem)
}

func (f *Format) canBeHeader(row *field) bool {
	t := row.typ.Direct()
	if t.Kind == schema.Map {
		return f.keyFormOf(t).under(row.style) != pairedKeys
	}
	return t.Kind == schema.Raw || isPlainStruct(t)
}

func (f *Format) compileField(owner *plan.Type, pf *plan.Field) (row field, err error) {
	row = field{offset: pf.Offset, typ: pf.Type, Field: pf}
	if row.style, err = styleOf(owner, pf); err != nil || isHeaderOrItems(*pf) {
		return row, err
	}
	if f.keys == layout.NameKeys {
		row.setKey(layout.AppendStr(nil, pf.Name))
		row.name, row.badName = []byte(pf.Name), !utf8.ValidString(pf.Name)
	} else {
		row.setKey(layout.AppendNumber(nil, layout.FieldNumber{Num: uint32(pf.Number), Idep: uint8(pf.Level)}))
	}
	if row.checked = pf.Required || row.badName; row.checked {
		return row, nil
	}
	row.slot, row.embedded = f.slotOf(pf.Type.Slot(), row.style), pf.Promoted != nil
	row.omit, row.zeroWord = omitTestOf(pf)
	row.indirect, row.optional = row.embedded || row.pointer, row.embedded || row.omit != omitNever
	if f.asJSON {
		row.leaveToJSON(f.writesJSON)
	}
	return row, nil
}

// omitTestOf returns the cheapest test for a field, and for omitZeroWord the word's offset.
func omitTestOf(f *plan.Field) (_ omitTest, zeroWord uint8) {
	const wordSize = unsafe.Sizeof(uintptr(0))
	switch t := f.Type; {
	case f.Omit == plan.OmitNever:
		return omitNever, 0
	case f.Omit == plan.OmitTested:
		return omitByCall, 0
	case t.Shape == plan.ShapeTime:
		return omitZeroTime, 0
	case f.Omit == plan.OmitEmpty && t.Shape == plan.ShapeMap:
		return omitEmptyMap, 0
	case f.Omit == plan.OmitEmpty || t.Shape == plan.ShapeString:
		return omitZeroWord, uint8(wordSize) // The length of a slice or string is its second word.
	case !t.Shape.IsScalar() || t.Size == wordSize:
		return omitZeroWord, 0
	case t.Size == 1:
		return omitZeroByte, 0
	case t.Size == 4:
		return omitZero32, 0
	}
	return omitByCall, 0
}
