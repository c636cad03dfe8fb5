package translate

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"time"

	"github.com/y3/y3/dropin/gob/internal/signature"
	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
	layout "github.com/y3/y3/wire/dson"
)

var (
	errNotAsDescribed = fmt.Errorf("gob: %w: a value is not of the type that its message gives", fault.ErrMalformed)
	errTooDeep        = fmt.Errorf("gob: %w: nested more than %d deep", fault.ErrLimit, plan.DefaultMaxDepth)
)

// malformed turns an error of the layout package into the caller's, and returns nil for nil. It
// wraps no cause, because io.ErrUnexpectedEOF would be wrong for a message that has arrived whole.
func malformed(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("gob: %w: %s", fault.ErrMalformed, err.Error())
}

// whole translates a message or a value in an interface, from the members after its HEADER.
func (t *Translator) whole(typ *signature.Type, tag layout.Tag, members []byte) error {
	if typ.Kind != signature.Struct {
		t.out = append(t.out, 0) // Gob sends any other value as a struct's only field.
	}
	if typ.Kind.HasMembers() {
		return t.container(typ, tag, members)
	}
	only, err := layout.Next(members, 0, layout.NoKeys)
	switch {
	case err != nil:
		return malformed(err)
	case tag != layout.TypeArray || only.End < len(members):
		return errNotAsDescribed
	}
	return t.value(typ, only.Tag, members[only.Payload:])
}

// value translates a payload whose Tag and bounds layout.Next has checked.
func (t *Translator) value(typ *signature.Type, tag layout.Tag, payload []byte) error {
	switch kind := typ.Kind; {
	case kind == signature.Interface:
		return t.held(tag, payload)
	case kind.HasMembers() && isContainer(tag):
		return t.container(typ, tag, payload[lengthSize:])
	case kind == signature.Time && tag != layout.TypeBinary:
		return t.time(tag, payload)
	case tag == layout.TypeString || tag == layout.TypeBinary:
		return t.bytes(typ, tag, payload)
	}
	return t.scalar(typ.Kind, tag, payload)
}

const lengthSize = 4

func isContainer(tag layout.Tag) bool { return tag == layout.TypeArray || tag == layout.TypeObject }

func (t *Translator) scalar(kind signature.Kind, tag layout.Tag, payload []byte) error {
	isInteger := tag.Type() == layout.TypeInt32 || tag.Type() == layout.TypeInt64
	switch {
	case kind == signature.Bool && tag.Type() == layout.TypeBool:
		t.out = append(t.out, byte(tag.Low()))
		return nil
	case kind == signature.Int && isInteger:
		v, _, err := layout.Int(payload, 0, tag)
		t.out = appendInt(t.out, v)
		return malformed(err)
	case kind == signature.Uint && isInteger:
		v, _, err := layout.Int(payload, 0, tag)
		if tag.Type() == layout.TypeInt32 {
			v = int64(uint32(v))
		}
		t.out = appendUint(t.out, uint64(v))
		return malformed(err)
	case kind == signature.Float32 && tag.Type() == layout.TypeFloat:
		v, _, err := layout.Float(payload, 0, tag)
		t.out = appendFloat(t.out, float64(v))
		return malformed(err)
	case kind == signature.Float64 && tag.Type() == layout.TypeDouble:
		v, _, err := layout.Double(payload, 0, tag)
		t.out = appendFloat(t.out, v)
		return malformed(err)
	}
	return errNotAsDescribed
}

func appendFloat(b []byte, v float64) []byte {
	return appendUint(b, bits.ReverseBytes64(math.Float64bits(v)))
}

func (t *Translator) bytes(typ *signature.Type, tag layout.Tag, payload []byte) error {
	start, _, _ := layout.Str(payload, 0)
	content := payload[start:]
	if (tag == layout.TypeString) != (typ.Kind == signature.String) {
		return errNotAsDescribed
	}
	switch typ.Kind {
	case signature.String, signature.Bytes, signature.GobEncoder, signature.BinaryMarshaler, signature.Time:
		t.out = appendBytes(t.out, content)
	case signature.ByteArray:
		t.out = appendUint(t.out, uint64(len(content)))
		for _, b := range content {
			t.out = appendUint(t.out, uint64(b))
		}
	default:
		return errNotAsDescribed
	}
	return nil
}

func (t *Translator) time(tag layout.Tag, payload []byte) error {
	var v time.Time
	if _, err := dson.ReadGobTime(payload, 0, tag, &v); err != nil {
		return malformed(err)
	}
	if tag != layout.TypeTimestamp { // The local zone may be UTC itself, which is sent differently.
		_, offset := v.Zone()
		v = v.In(time.FixedZone("", offset))
	}
	b, err := v.GobEncode()
	t.out = appendBytes(t.out, b)
	return err
}

// container translates the members of a struct, list, map or complex number.
func (t *Translator) container(typ *signature.Type, tag layout.Tag, members []byte) (err error) {
	if t.depth--; t.depth < 0 {
		return errTooDeep
	}
	switch kind := typ.Kind; {
	case kind == signature.Struct && tag == layout.TypeObject:
		err = t.fields(typ, members)
	case kind == signature.Map && tag == layout.TypeObject && typ.Key.Kind == signature.String:
		err = t.counted(typ, layout.NameKeys, members, typ.Elem)
	case kind == signature.Struct || tag != layout.TypeArray:
		err = errNotAsDescribed
	case kind == signature.Map:
		err = t.counted(typ, layout.NoKeys, members, typ.Key, typ.Elem)
	case kind == signature.Slice || kind == signature.Array:
		err = t.counted(typ, layout.NoKeys, members, typ.Elem)
	default:
		err = t.complex(kind, members)
	}
	t.depth++
	return err
}

func (t *Translator) fields(typ *signature.Type, members []byte) error {
	costs := t.costs.ofParts[typ]
	for at, previous := 0, -1; at < len(members); {
		m, err := layout.Next(members, at, layout.NameKeys)
		if err != nil {
			return malformed(err)
		}
		i, known := typ.Index[string(m.Name)]
		if !known || i <= previous {
			return errNotAsDescribed
		}
		if err := t.charge(costs, i); err != nil {
			return err
		}
		t.out = appendUint(t.out, uint64(i-previous))
		if err := t.value(typ.Fields[i].Type, m.Tag, members[m.Payload:m.End]); err != nil {
			return err
		}
		at, previous = m.End, i
	}
	t.out = append(t.out, endStruct)
	return nil
}

// counted translates the members of a list or map, after the number of its elements or
// entries. Each of those has one member for each of the given types.
func (t *Translator) counted(container *signature.Type, keys layout.Keys, members []byte, types ...*signature.Type) error {
	place, count, costs := t.reserveCount(), 0, t.costs.ofParts[container]
	if container.Kind == signature.Map {
		// Gob allocates a key and a value even for an empty map.
		if err := t.charge(costs, 0); err != nil {
			return err
		}
	}
	for at := 0; at < len(members); count++ {
		if err := t.charge(costs, 0); err != nil {
			return err
		}
		for _, typ := range types {
			m, err := layout.Next(members, at, keys)
			if err != nil {
				return malformed(err)
			}
			if keys == layout.NameKeys {
				t.out = appendBytes(t.out, m.Name)
			}
			if err := t.value(typ, m.Tag, members[m.Payload:m.End]); err != nil {
				return err
			}
			at = m.End
		}
	}
	binary.BigEndian.PutUint32(t.out[place:], uint32(count))
	return nil
}

// reserveCount appends a number of four bytes, and returns where those are.
func (t *Translator) reserveCount() int {
	t.out = appendUint(t.out, math.MaxUint32)
	return len(t.out) - 4
}

func (t *Translator) complex(kind signature.Kind, members []byte) error {
	part := signature.Float64
	if kind == signature.Complex64 {
		part = signature.Float32
	}
	for range 2 {
		m, err := layout.Next(members, 0, layout.NoKeys)
		if err != nil {
			return malformed(err)
		}
		if err := t.scalar(part, m.Tag, members[m.Payload:m.End]); err != nil {
			return err
		}
		members = members[m.End:]
	}
	if len(members) > 0 {
		return errNotAsDescribed
	}
	return nil
}
