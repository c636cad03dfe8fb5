// Package signature spells a Go type as encoding/gob sees it, in a short text. A reader needs
// that, because gob refuses a value by its type, even where no field of it was sent.
//
// A signature is a Kind, followed by the parts of the type:
//
//	[T         a slice
//	(3)T       an array
//	<16>       an array of bytes
//	%KT        a map
//	{A:T,B:T}  a struct
//	#2         the third numbered type of this signature, once more
//
// The types above and those with marshalers are numbered in the order in which they start.
// Pointers are left out.
package signature

import (
	"reflect"
	"strconv"
	"strings"

	"github.com/y3/y3/internal/fault"
)

// A Kind is a sort of type, and the character that its signature starts with.
type Kind byte

// The kinds.
const (
	Bool       Kind = 'b'
	Int        Kind = 'i'
	Uint       Kind = 'u'
	Float32    Kind = 'f'
	Float64    Kind = 'd'
	Complex64  Kind = 'c'
	Complex128 Kind = 'z'
	String     Kind = 's'
	Bytes      Kind = 'y'
	Interface  Kind = 'a'

	GobEncoder      Kind = 'g'
	BinaryMarshaler Kind = 'm'
	Time            Kind = 't' // It is time.Time, which gob takes for a GobEncoder like any other.

	Slice     Kind = '['
	Array     Kind = '('
	ByteArray Kind = '<'
	Map       Kind = '%'
	Struct    Kind = '{'

	reference Kind = '#'
)

// IsPredefined reports whether gob has one type for all of kind k. Other types are numbered.
func (k Kind) IsPredefined() bool { return strings.IndexByte("biufdczsya", byte(k)) >= 0 }

// HasMembers reports whether a value of kind k is always written as a Dson container.
func (k Kind) HasMembers() bool {
	return k == Slice || k == Array || k == Map || k == Struct || k == Complex64 || k == Complex128
}

// Of returns the signature of t, all parts of which have a Kind for Sending.
func Of(t reflect.Type) string {
	w := writer{numbers: map[reflect.Type]int{}}
	w.write(t)
	return string(w.text)
}

type writer struct {
	text    []byte
	numbers map[reflect.Type]int
}

func (w *writer) write(t reflect.Type) {
	kind, t := Sending.KindOf(t)
	if number, ok := w.numbers[t]; ok {
		w.text = strconv.AppendInt(append(w.text, byte(reference)), int64(number), 10)
		return
	}
	if w.text = append(w.text, byte(kind)); !kind.IsPredefined() {
		w.numbers[t] = len(w.numbers)
	}
	switch kind {
	case ByteArray:
		w.text = append(strconv.AppendInt(w.text, int64(t.Len()), 10), '>')
	case Array:
		w.text = append(strconv.AppendInt(w.text, int64(t.Len()), 10), ')')
		w.write(t.Elem())
	case Map:
		w.write(t.Key())
		w.write(t.Elem())
	case Slice:
		w.write(t.Elem())
	case Struct:
		for i, f := range Fields(t) {
			if i > 0 {
				w.text = append(w.text, ',')
			}
			w.text = append(append(w.text, f.Name...), ':')
			w.write(f.Type)
		}
		w.text = append(w.text, '}')
	}
}

// A Type is a signature that has been parsed. It is a node of a graph that may have cycles.
type Type struct {
	Kind      Kind
	Len       int // Only arrays have one.
	Key, Elem *Type
	Fields    []Field
	Index     map[string]int // It maps a name to its place in Fields.
}

// A Field is a member of a struct.
type Field struct {
	Name string
	Type *Type
}

var errSyntax = fault.Errorf(fault.ErrMalformed, "the description of a type cannot be parsed")

// Parse returns the type that text describes. It recurses once for each character at most,
// so the caller must bound their number.
func Parse(text string) (*Type, error) {
	p := parser{rest: text}
	if t := p.parse(); !p.failed && p.rest == "" {
		return t, nil
	}
	return nil, errSyntax
}

type parser struct {
	rest     string
	numbered []*Type
	failed   bool
}

func (p *parser) parse() *Type {
	if p.failed = p.failed || p.rest == ""; p.failed {
		return nil
	}
	t := &Type{Kind: Kind(p.rest[0])}
	p.rest = p.rest[1:]
	switch {
	case t.Kind.IsPredefined():
		return t
	case t.Kind == reference:
		if number := p.number(); number < len(p.numbered) {
			return p.numbered[number]
		}
		p.failed = true
		return nil
	}
	p.numbered = append(p.numbered, t)
	p.parseParts(t)
	return t
}

func (p *parser) parseParts(t *Type) {
	switch t.Kind {
	case GobEncoder, BinaryMarshaler, Time:
	case ByteArray:
		t.Len, t.Elem = p.number(), &Type{Kind: Uint}
		p.expect(">")
	case Array:
		t.Len = p.number()
		p.expect(")")
		t.Elem = p.parse()
	case Map:
		t.Key = p.parse()
		t.Elem = p.parse()
	case Slice:
		t.Elem = p.parse()
	case Struct:
		p.parseFields(t)
	default:
		p.failed = true
	}
}

func (p *parser) parseFields(t *Type) {
	t.Index = map[string]int{}
	for !p.failed && !strings.HasPrefix(p.rest, "}") {
		if len(t.Fields) > 0 {
			p.expect(",")
		}
		var name string
		name, p.rest, _ = strings.Cut(p.rest, ":")
		if _, repeated := t.Index[name]; repeated || name == "" {
			p.failed = true
		}
		t.Index[name] = len(t.Fields)
		t.Fields = append(t.Fields, Field{Name: name, Type: p.parse()})
	}
	p.expect("}")
}

func (p *parser) number() int {
	rest := strings.TrimLeft(p.rest, "0123456789")
	n, err := strconv.Atoi(p.rest[:len(p.rest)-len(rest)])
	p.rest, p.failed = rest, p.failed || err != nil
	return n
}

func (p *parser) expect(prefix string) {
	rest, found := strings.CutPrefix(p.rest, prefix)
	p.rest, p.failed = rest, p.failed || !found
}
