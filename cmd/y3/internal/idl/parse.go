package idl

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/y3/y3/cmd/y3/internal/textfile"
)

// maxNesting is how many messages may lie inside one another.
const maxNesting = 100

// A parser stops at its first error: from then on it is at the end of the input,
// which ends every loop.
type parser struct {
	in       lexer
	doc      []string // These are the comments of the lexemes taken since the last takeDoc.
	lastLine int      // It is the line of the lexeme that was taken last.
	err      error
}

func parse(r io.Reader) (*file, error) {
	f, p := new(file), parser{in: lexer{Scanner: textfile.NewScanner(r)}}
	for p.more() {
		switch p.peek(0).text {
		case "package":
			p.packageClause(f)
		case "message":
			p.message(&f.scope, 1)
		case "enum":
			p.enum(&f.scope)
		default:
			p.unexpected("package, message or enum")
		}
	}
	f.header = p.in.header
	return f, cmp.Or(p.err, p.in.err)
}

func (p *parser) peek(index int) lexeme { return p.in.peek(index) }

func (p *parser) next() lexeme {
	l := p.peek(0)
	if l.kind != endKind {
		p.in.lexemes, p.doc, p.lastLine = p.in.lexemes[1:], append(p.doc, l.doc...), l.Line
	}
	return l
}

func (p *parser) accept(text string) bool { return p.peek(0).text == text && p.next().text == text }

func (p *parser) expect(text string) {
	if !p.accept(text) {
		p.unexpected(strconv.Quote(text))
	}
}

func (p *parser) fail(at lexeme, format string, args ...any) {
	switch {
	case p.err != nil:
	case at.kind == endKind && p.in.err != nil:
		p.err = p.in.err
	default:
		p.err = at.Errorf(format, args...)
	}
	p.in.lexemes = []lexeme{{kind: endKind}}
}

func (p *parser) unexpected(want string) {
	p.fail(p.peek(0), "expected %s, found %s", want, p.peek(0))
}

// more skips empty statements, and reports whether the input goes on.
func (p *parser) more() bool {
	for p.accept(";") {
	}
	p.doc = nil
	return p.peek(0).kind != endKind
}

// takeDoc adds the comments met so far to those of n.
func (p *parser) takeDoc(n *named) { n.doc, p.doc = append(n.doc, p.doc...), nil }

// block parses the braces of owner, and calls member for what is between them.
func (p *parser) block(owner *named, member func()) {
	p.expect("{")
	p.takeDoc(owner)
	for p.more() && p.peek(0).text != "}" {
		member()
	}
	if !p.accept("}") {
		p.unexpected(`"}" to close ` + owner.name.String())
	}
}

func (p *parser) name(what string) lexeme {
	if p.peek(0).kind != nameKind {
		p.unexpected(what)
	}
	return p.next()
}

func (p *parser) number() number {
	if p.peek(0).kind != numberKind {
		p.unexpected("a number")
	}
	n := number{lexeme: p.next()}
	digits, isHex := strings.CutPrefix(strings.ToLower(n.text), "0x")
	base := 10
	if isHex {
		base = 16
	}
	v, err := strconv.ParseUint(digits, base, 64)
	if errors.Is(err, strconv.ErrSyntax) {
		p.fail(n.lexeme, "%s is no decimal or 0x number, and a name cannot start with a digit", n.lexeme)
	}
	n.value = int64(min(v, math.MaxInt64))
	return n
}

func (p *parser) packageClause(f *file) {
	p.next()
	name := p.name("a package name")
	if earlier := f.pkg.name; earlier.text != "" && earlier.text != name.text {
		p.fail(name, "the package is already named %s, on line %d", earlier, earlier.Line)
	}
	f.pkg.name = name
	p.accept(";")
	p.takeDoc(&f.pkg)
}

func (p *parser) declaration(parent *declaration) *declaration {
	keyword := p.next().text
	d := &declaration{isEnum: keyword == "enum", parent: parent}
	if d.name = p.name("a name for the " + keyword); isReserved(d.name.text) {
		p.fail(d.name, "%s is reserved, and cannot name a message or enum", d.name)
	}
	parent.nested = append(parent.nested, d)
	return d
}

func (p *parser) message(parent *declaration, depth int) {
	if depth > maxNesting {
		p.fail(p.peek(0), "messages are nested more than %d deep", maxNesting)
	}
	m := p.declaration(parent)
	if p.accept("=") {
		m.number = new(p.number())
	}
	p.block(&m.named, func() {
		switch first := p.peek(0).text; {
		case first == "message":
			p.message(m, depth+1)
		case first == "enum" && p.peek(2).text == "{":
			p.enum(m)
		case first == "oneof":
			p.next()
			group := &named{name: p.name("a name for the oneof")}
			m.oneofs = append(m.oneofs, group)
			p.block(group, func() { p.field(m, group) })
		default:
			p.field(m, nil)
		}
	})
	p.closingDoc(&m.named)
}

// closingDoc takes the comment of a declaration that stands on one line.
func (p *parser) closingDoc(n *named) {
	if p.accept(";"); p.lastLine == n.name.Line {
		p.takeDoc(n)
	}
}

func (p *parser) enum(parent *declaration) {
	e := p.declaration(parent)
	p.block(&e.named, func() {
		if p.accept(",") {
			return
		}
		v := &value{named: named{name: p.name("the name of a value")}}
		p.expect("=")
		sign := p.peek(0)
		negative := p.accept("-")
		if v.number = p.number(); negative {
			v.number.Position, v.number.text, v.number.value = sign.Position, "-"+v.number.text, -v.number.value
		}
		_ = p.accept(";") || p.accept(",")
		p.takeDoc(&v.named)
		e.values = append(e.values, v)
	})
	p.closingDoc(&e.named)
}

func (p *parser) field(m *declaration, group *named) {
	f := &field{properties: p.properties(), oneof: group}
	if at := p.peek(0); p.accept("map") {
		if group != nil {
			p.fail(at, "a map cannot be in a oneof; wrap it in a message")
		}
		p.expect("<")
		f.key = new(p.typeName())
		p.expect(",")
		f.typ = p.typeName()
		p.expect(">")
	} else {
		f.typ = p.typeName()
	}
	p.accept(":")
	f.name = p.name("a name for the field")
	p.expect("=")
	f.number = p.number()
	p.accept(";")
	p.takeDoc(&f.named)
	m.fields = append(m.fields, f)
}

func (p *parser) properties() (found []lexeme) {
	for {
		switch {
		case slices.Contains(words, p.peek(0).text):
			found = append(found, p.next())
		case p.accept("[["):
			for more := true; more; more = p.accept(",") {
				if !slices.Contains(properties, p.peek(0).text) {
					p.unexpected("a property (" + strings.Join(properties, ", ") + ")")
				}
				found = append(found, p.next())
			}
			p.expect("]]")
		default:
			return found
		}
	}
}

// typeName parses any type but a map.
func (p *parser) typeName() typeName {
	if first := p.peek(0); first.text == "map" {
		p.fail(first, "a map cannot be in a map; wrap it in a message")
	} else if slices.Contains(keywords, first.text) {
		p.unexpected("a type")
	}
	t := typeName{lexeme: p.name("a type")}
	t.path = []string{t.text}
	for !isReserved(t.text) && p.accept(".") {
		t.path = append(t.path, p.name("the name of a nested type").text)
	}
	t.text = strings.Join(t.path, ".")
	return t
}
