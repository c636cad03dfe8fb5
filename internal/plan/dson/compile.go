package dson

import (
	"encoding/binary"
	"slices"
	"unicode/utf8"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// An op is how the inner loops handle a field. Every field can also go as opGeneral.
type op uint8

const (
	opGeneral op = iota
	opBool
	opVarint32 // this and the next are plain varints
	opVarint64
	opInteger
	opFloat32
	opFloat64
	opString
	opStruct
	opStructPointer
	opSlice
	opNilable // any other type that can be nil
)

// A field is one row of a struct's table.
type field struct {
	offset uintptr
	op     op
	tag    layout.Tag // that the op writes, if that is always the same
	style  style
	omit   bool // if zero, nil or, under omitEmpty, empty

	omitEmpty bool
	badName   bool // not UTF-8

	name      []byte      // in DsonDoc
	key       string      // as on the wire
	keyWindow wire.Window // ends with the key
	// The last eight bytes of the key, or all of a shorter one, are what is left
	// of a little-endian word that ends with it after a shift.
	keyShift uint8
	keyTail  uint64

	room int // that putSimple needs for the field, but for the bytes of a string

	// An integer field takes a varint as it is, if the Tag with Uint set is plainTag
	// and the number is within its range.
	plainTag layout.Tag
	fit      plan.IntRange

	next    *field   // the one to expect after this
	message *message // of a struct or a pointer to one
	typ     *plan.Type
	*plan.Field
}

// A message is the compiled form of a struct type.
type message struct {
	fields        []field // all but the next two
	header, items *field
	first         *field // never nil
	bookkeeping   bool
	fileHeader    bool
	keys          layout.Keys
	typ           *plan.Type

	byKey  map[string]*field
	byByte [256]*field // those whose key is a number of one byte
}

func (f *Format) compileStruct(t *plan.Type) error {
	m := plan.CompiledOf[message](t)
	m.typ, m.keys, m.bookkeeping = t, f.keys, t.NeedsBookkeeping()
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
	m.index()
	return nil
}

// noField is what a struct without fields expects: no key has its tail.
var noField = field{keyShift: 63, keyTail: 2}

func (m *message) index() {
	m.first, m.byKey = &noField, map[string]*field{}
	for i := range slices.Backward(m.fields) {
		row := &m.fields[i]
		row.next, m.first = &m.fields[(i+1)%len(m.fields)], row
		if m.keys == layout.NameKeys {
			m.byKey[row.Name] = row
		} else if m.byKey[row.key] = row; len(row.key) == 1 {
			m.byByte[row.key[0]] = row
		}
	}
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
	slot, option := &m.items, optionItems
	if row.Options.Has(optionHeader) {
		slot, option = &m.header, optionHeader
	}
	var problem string
	switch {
	case slot == &m.header && row.Options.Has(optionItems):
		problem = "and items exclude each other"
	case row.Options.Has(optionName) || row.Options.Has(optionIdep):
		problem = "takes no name and no idep"
	case *slot != nil:
		problem = "is also on " + (*slot).GoName + ", and a struct can have only one"
	case m.fileHeader:
		problem = "cannot be used in a struct that is itself a header"
	case slot == &m.items && row.typ.Kind != schema.Slice && row.typ.Kind != schema.Bytes:
		problem = "needs a slice"
	case slot == &m.header && !f.canBeHeader(row):
		problem = "needs a struct without header or items fields, a pointer to one, or a map that is written as an OBJECT"
	default:
		*slot = row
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
	row = field{offset: pf.Offset, omit: pf.OmitEmpty || pf.OmitZero, omitEmpty: pf.OmitEmpty, typ: pf.Type, Field: pf}
	if row.style, err = styleOf(owner, pf); err != nil || isHeaderOrItems(*pf) {
		return row, err
	}
	if f.keys == layout.NameKeys {
		row.setKey(layout.AppendStr(nil, pf.Name))
		row.name, row.badName = []byte(pf.Name), !utf8.ValidString(pf.Name)
	} else {
		row.setKey(layout.AppendNumber(nil, layout.FieldNumber{Num: uint32(pf.Number), Idep: uint8(pf.Level)}))
	}
	if pf.Inline() && !row.badName {
		row.chooseOp()
	}
	return row, nil
}

func (f *field) setKey(key []byte) {
	end := key[max(0, len(key)-len(f.keyWindow)):]
	copy(f.keyWindow[len(f.keyWindow)-len(end):], end)
	f.key, f.keyShift = string(key), uint8(64-8*min(len(key), 8))
	f.keyTail = binary.LittleEndian.Uint64(f.keyWindow[8:]) >> f.keyShift
	f.room = len(key) + len(f.keyWindow)
}

func (f *field) chooseOp() {
	switch t := f.typ; {
	case t.Kind == schema.Bool:
		f.op, f.tag = opBool, layout.TypeBool
	case t.Kind.IsInteger():
		f.op, f.tag, f.fit = opInteger, f.style.integerTag(t.Kind), t.Range()
		f.plainTag = f.tag.Type() | layout.Uint
		if plain := isPlainVarint(t, f.tag); plain && t.Size == 4 {
			f.op = opVarint32
		} else if plain {
			f.op = opVarint64
		}
	case t.Kind == schema.Float32:
		f.op = opFloat32
	case t.Kind == schema.Float64:
		f.op = opFloat64
	case t.Kind == schema.String:
		f.op, f.tag = opString, layout.TypeString
	case isPlainStruct(t):
		f.op, f.tag, f.message = opStruct, layout.TypeObject, plan.CompiledOf[message](t)
	case t.Kind == schema.Pointer && isPlainStruct(t.Elem):
		f.op, f.tag, f.message = opStructPointer, layout.TypeObject, plan.CompiledOf[message](t.Elem)
	case t.Kind == schema.Slice:
		f.op, f.tag = opSlice, layout.TypeArray
	case t.Nilable():
		f.op = opNilable
	}
}

// isPlainVarint reports whether an integer type of four or eight bytes is written
// with tag as a varint of its value, extended to 64 bits as its sign asks.
func isPlainVarint(t *plan.Type, tag layout.Tag) bool {
	return t.Size >= 4 && tag == style(0).integerTag(t.Kind)
}

// plainMessage returns the table of the struct that t is or points to, if that has
// neither a header nor items. It is for use while running.
func plainMessage(t *plan.Type) *message {
	if t = t.Struct(); t != nil {
		if m := t.Compiled.(*message); m.header == nil && m.items == nil {
			return m
		}
	}
	return nil
}
