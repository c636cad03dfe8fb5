package translate

import (
	"encoding/binary"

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
		t.out = appendBytes(t.out, "")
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
	text, local := t.classes(name)
	typ, err := t.parse(text)
	switch t.depth--; {
	case err != nil:
		return err
	case len(name) == 0: // Gob would take it for nil.
		return errNotAsDescribed
	case t.depth < 0:
		return errTooDeep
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
