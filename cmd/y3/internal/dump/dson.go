package dump

import (
	"fmt"
	"strconv"
	"time"

	"github.com/y3/y3/cmd/y3/internal/spell"
	"github.com/y3/y3/wire"
	"github.com/y3/y3/wire/dson"
)

// These are the two codecs of the Dson layout.
var (
	Dson    Format = func(p *printer) error { return dsonPrinter{printer: p, keys: dson.NumberKeys}.messages() }
	DsonDoc Format = func(p *printer) error { return dsonPrinter{printer: p, keys: dson.NameKeys}.messages() }
)

var errHeaderInHeader = fmt.Errorf("%w: a HEADER in a HEADER", wire.ErrMalformed)

type dsonPrinter struct {
	*printer
	keys dson.Keys // It says how an OBJECT or HEADER writes its keys.
}

// messages prints every message of the input, because a stream puts nothing between them.
func (p dsonPrinter) messages() error {
	return eachMember(p.all(), func(parent span, at int) (int, error) {
		return p.nested(parent, at, "", dson.Tag(p.in[at]), at+1)
	})
}

// nested prints the container at the given offset. Its byte count is at the offset payload.
func (p dsonPrinter) nested(parent span, at int, key string, tag dson.Tag, payload int) (next int, err error) {
	// Without its key a container looks like a top-level message, and dson.Message
	// returns the length of that even if the input ends early.
	keyless := append([]byte{byte(tag)}, p.in[payload:min(payload+4, parent.end)]...)
	_, start, length, err := dson.Message(keyless, 0)
	if err != nil {
		return 0, p.damaged(parent, at, err)
	}
	s, err := p.content(parent, at, payload+start-1, uint64(length))
	if err != nil {
		return 0, err
	}
	return s.end, p.container(at, key+tag.String(), s, func(s span) error { return p.members(s, tag) })
}

func (p dsonPrinter) members(s span, of dson.Tag) error {
	index := 0
	return eachMember(s, func(parent span, at int) (next int, err error) {
		tag, key, payload := dson.Tag(p.in[at]), "", at+1
		switch err = tag.Check(); {
		case err != nil:
		case tag == dson.TypeHeader && of == dson.TypeHeader:
			err = errHeaderInHeader
		case tag == dson.TypeHeader:
		case of == dson.TypeArray:
			key = fmt.Sprintf("[%d] ", index)
			index++
		default:
			key, payload, err = p.key(p.in[:parent.end], payload)
		}
		if err == nil && tag.IsContainer() {
			return p.nested(parent, at, key, tag, payload)
		}
		if err == nil {
			next, err = p.scalar(at, key+tag.String(), tag, p.in[:parent.end], payload)
		}
		if err != nil {
			return 0, p.damaged(parent, at, err)
		}
		return next, nil
	})
}

func (p dsonPrinter) key(b []byte, at int) (key string, next int, err error) {
	if p.keys == dson.NameKeys {
		start, end, err := dson.Str(b, at)
		return fmt.Sprintf("%q: ", b[start:end]), end, err
	}
	f, next, err := dson.Number(b, at)
	if f.Idep != 0 {
		return fmt.Sprintf("%d idep %d: ", f.Num, f.Idep), next, err
	}
	return fmt.Sprintf("%d: ", f.Num), next, err
}

func (p dsonPrinter) scalar(at int, head string, tag dson.Tag, b []byte, payload int) (next int, err error) {
	if tag != dson.TypeString && tag != dson.TypeBinary {
		reading, next, err := dsonReading(tag, b, payload)
		if err == nil {
			p.line(at, "%s%s", head, reading)
		}
		return next, err
	}
	var s span
	switch s.start, s.end, err = dson.Str(b, payload); {
	case err != nil:
	case tag == dson.TypeString:
		p.line(at, "%s %v %q", head, s, p.bytes(s))
	default:
		err = p.payload(at, head, s, nil)
	}
	return s.end, err
}

var dsonWireTypes = [...]string{dson.Varint: "", dson.Uint: " uint", dson.Sint: " sint", dson.Fixed: " fixed"}

// dsonReading returns what follows the name of a type that has no length.
func dsonReading(tag dson.Tag, b []byte, at int) (reading string, next int, err error) {
	switch tag.Type() {
	case dson.TypeInt32, dson.TypeInt64:
		v, next, err := dson.Int(b, at, tag)
		if reading = strconv.FormatInt(v, 10); v < 0 && tag.Low() == dson.Uint {
			unsigned := uint64(v)
			if tag.Type() == dson.TypeInt32 {
				unsigned = uint64(uint32(v))
			}
			reading = fmt.Sprintf("%d, or signed %d", unsigned, v)
		}
		return dsonWireTypes[tag.Low()] + " = " + reading, next, err
	case dson.TypeFloat:
		v, next, err := dson.Float(b, at, tag)
		return " = " + spell.Float(float64(v), 32), next, err
	case dson.TypeDouble:
		v, next, err := dson.Double(b, at, tag)
		return " = " + spell.Float(v, 64), next, err
	case dson.TypeBool:
		return " = " + strconv.FormatBool(tag.Low() == 1), at, nil
	case dson.TypeExtInt32, dson.TypeExtInt64:
		v, next, err := dson.ReadExt(b, at, tag)
		if reading = "no value"; v.HasValue {
			reading = fmt.Sprint("value ", v.Value)
		}
		return fmt.Sprintf("%s = subtype %d, %s", dsonWireTypes[tag.Low()], v.Type, reading), next, err
	case dson.TypePtr:
		v, next, err := dson.ReadPtr(b, at, tag, nil)
		return fmt.Sprintf(" = id %q, namespace %q, type %d, policy %d", v.LocalID, v.Namespace, v.Type, v.Policy), next, err
	case dson.TypeLitePtr:
		v, next, err := dson.ReadLitePtr(b, at, tag, nil)
		return fmt.Sprintf(" = id %d, namespace %q, type %d, policy %d", v.LocalID, v.Namespace, v.Type, v.Policy), next, err
	case dson.TypeDateTime:
		v, next, err := dson.ReadDateTime(b, at, tag)
		return " = " + spell.DateTime(v), next, err
	case dson.TypeTimestamp:
		v, next, err := dson.ReadTimestamp(b, at)
		return " = " + spell.Timestamp(v) + asDuration(v), next, err
	}
	return "", at, nil
}

// asDuration gives the other reading of a TIMESTAMP that is within a few years of 1970.
func asDuration(t dson.Timestamp) string {
	const limit = 10 * 365 * 24 * 60 * 60
	if t.Seconds < -limit || t.Seconds > limit {
		return ""
	}
	return fmt.Sprint(", or duration ", time.Duration(t.Seconds)*time.Second+time.Duration(t.Nanos))
}
