package translate

import (
	"encoding/binary"
	"reflect"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/plan/dson"
	layout "github.com/y3/y3/wire/dson"
)

// unnamed are the types that an interface holds without a name, by their Dson type.
var unnamed = map[layout.Tag]struct {
	name string
	typ  *signature.Type
}{
	layout.TypeBool:   {"bool", &signature.Type{Kind: signature.Bool}},
	layout.TypeString: {"string", &signature.Type{Kind: signature.String}},
	layout.TypeInt64:  {"int", &signature.Type{Kind: signature.Int}},
	layout.TypeDouble: {"float64", &signature.Type{Kind: signature.Float64}},
}

// held translates what an interface holds.
func (t *Translator) held(tag layout.Tag, payload []byte) error {
	switch plain, ok := unnamed[tag.Type()]; {
	case tag == layout.TypeNull:
		t.out, t.hasNil = appendBytes(t.out, ""), true
		return nil
	case isContainer(tag):
		return t.class(tag, payload[lengthSize:])
	case !ok:
		return errNotAsDescribed
	default:
		return t.named(plain.name, plain.typ, func() error {
			t.out = append(t.out, 0)
			return t.value(plain.typ, tag, payload)
		})
	}
}

// class translates the value of a registered type, whose members start with its name.
func (t *Translator) class(tag layout.Tag, members []byte) error {
	name, start, err := dson.GobClassName(members)
	if err != nil {
		return malformed(err)
	}
	text, local := t.classes.Describe(name)
	typ, err := t.parse(text)
	switch t.depth--; {
	case err != nil:
		return err
	case len(name) == 0: // Gob would take it for nil.
		return errNotAsDescribed
	case t.depth < 0:
		return errTooDeep
	}
	if local == nil {
		if local, err = t.findRegistered(name, typ); err != nil {
			return err
		}
	}
	if local != nil {
		if err := t.charge([]uintptr{t.costs.add(typ, local)}, 0); err != nil {
			return err
		}
	}
	err = t.named(string(name), typ, func() error { return t.whole(typ, tag, members[start:]) })
	t.depth++
	return err
}

// named appends an interface: a name, a type, and the size and bytes of what value appends.
func (t *Translator) named(name string, typ *signature.Type, value func() error) error {
	t.out = appendInt(appendBytes(t.out, name), t.idOf(typ))
	place := t.reserveCount()
	err := value()
	binary.BigEndian.PutUint32(t.out[place:], uint32(len(t.out)-place-4))
	return err
}

// startInterface appends the start of a message whose value is an interface.
func startInterface(b []byte) []byte {
	return append(appendInt(b, predefinedIDs[signature.Interface]), 0)
}

// A question is one that findRegistered has put to encoding/gob.
type question struct {
	name string
	sent *signature.Type
}

// findRegistered returns a pointer to the Go type that is registered under name. That type is
// needed to count the memory of a value before it is read. The only way to ask for it is to have
// encoding/gob read an empty value under the name. The result is nil if that fails, or if it
// would call an unmarshaler.
func (t *Translator) findRegistered(name []byte, sent *signature.Type) (reflect.Type, error) {
	q := question{string(name), sent}
	if t.asked[q] {
		return nil, nil //nolint:nilnil // The type stays unknown.
	}
	t.asked[q] = true
	var empty emptyValue
	if sent.Kind != signature.Struct {
		empty.bytes = append(empty.bytes, 0) // Gob sends any other value as a struct's only field.
	}
	empty.add(sent)
	if err := t.keep(partCost + len(name) + len(empty.bytes)); err != nil || empty.impossible {
		return nil, err
	}
	var held any
	message := appendBytes(appendInt(appendBytes(startInterface(nil), name), t.idOf(sent)), empty.bytes)
	if t.decode(message, reflect.ValueOf(&held)) != nil {
		return nil, nil //nolint:nilerr,nilnil // The real value fails likewise, unless it is skipped.
	}
	t.classes.Learn(name, reflect.TypeOf(held))
	return reflect.PointerTo(reflect.TypeOf(held)), nil
}

// An emptyValue is the gob encoding of a value whose structs have no fields, and whose slices
// and maps have no elements.
type emptyValue struct {
	bytes      []byte
	impossible bool // It says that the type has no such value, or only a very long one.
}

func (e *emptyValue) add(typ *signature.Type) {
	const longest = 1 << 16
	switch kind := typ.Kind; {
	case len(e.bytes) > longest || kind == signature.GobEncoder || kind == signature.BinaryMarshaler || kind == signature.Time:
		e.impossible = true
	case kind == signature.Array || kind == signature.ByteArray:
		e.bytes = appendUint(e.bytes, uint64(typ.Len))
		for i := 0; i < typ.Len && !e.impossible; i++ {
			e.add(typ.Elem)
		}
	case kind == signature.Complex64 || kind == signature.Complex128:
		e.bytes = append(e.bytes, 0, 0)
	default:
		e.bytes = append(e.bytes, 0)
	}
}
