package y3test

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// A parser reads a lock file. People edit it, so only the words of a line and whether it
// is indented matter.
type parser struct {
	file       *lockFile
	sawVersion bool
	entry      *entry // the one that is being read
	comments   []string
	titles     map[string]int // the line of each entry
	line       int
}

func parse(text string) (*lockFile, error) {
	if strings.ContainsRune(text, 0) {
		return nil, errors.New("1: the file is in UTF-16, or is not text; save it as UTF-8")
	}
	p := parser{file: &lockFile{crlf: strings.Contains(text, "\r\n")}, titles: map[string]int{}}
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\ufeff", "").Replace(text)
	for line := range strings.Lines(text) {
		p.line++
		if err := p.read(strings.TrimRightFunc(line, unicode.IsSpace)); err != nil {
			return nil, fmt.Errorf("%d: %w", p.line, err)
		}
	}
	p.file.tail = p.comments
	return p.file, nil
}

func (p *parser) read(line string) error {
	trimmed := strings.TrimSpace(line)
	switch {
	case trimmed == "":
		p.entry = nil // so that the fields of a deleted title do not join the entry above
		return nil
	case strings.HasPrefix(trimmed, "#"):
		p.comments = append(p.comments, trimmed)
		return nil
	case isConflictMarker(trimmed):
		return errors.New("the file has an unresolved merge conflict; keep the lines of both sides, " +
			"and give a new number or name to one of any two fields that took the same one")
	case !p.sawVersion:
		return p.version(strings.Fields(trimmed))
	case trimmed == line:
		return p.title(strings.Fields(line))
	case p.entry == nil:
		return fmt.Errorf("the line %q belongs to no entry; remove the empty line above it, or delete the rest of its entry too", trimmed)
	}
	return p.member(trimmed)
}

func isConflictMarker(line string) bool {
	return strings.ContainsAny(line[:1], "<=|>") && strings.HasPrefix(line, strings.Repeat(line[:1], 7))
}

func (p *parser) takeComments() (comments []string) {
	comments, p.comments = p.comments, nil
	return comments
}

func (p *parser) version(parts []string) error {
	if len(parts) != 3 || parts[0]+" "+parts[1] != signature {
		return fmt.Errorf("this is not a lock file, or it has lost the line %q that must come first", signature+" "+version)
	}
	if parts[2] != version {
		return fmt.Errorf("the file has version %s, and this release of y3 reads only version %s; upgrade y3", parts[2], version)
	}
	p.sawVersion, p.file.head = true, p.takeComments()
	return nil
}

func (p *parser) title(parts []string) error {
	if len(parts) < 2 || families[withoutOptions(parts[0])] == 0 {
		return fmt.Errorf("the line %q does not start with a codec and a type; if it is a field, indent it", strings.Join(parts, " "))
	}
	e := &entry{codec: parts[0], root: parts[1], name: parts[1], comments: p.takeComments(), line: p.line}
	if parts = parts[2:]; len(parts) >= 2 && parts[0] == ">" {
		e.name, parts = parts[1], parts[2:]
	}
	e.options = parseOptions(parts)
	if line, ok := p.titles[e.title()]; ok {
		return fmt.Errorf("the entry %q is also on line %d; merge the two", e.title(), line)
	}
	p.titles[e.title()], p.entry = p.line, e
	p.file.entries = append(p.file.entries, e)
	return nil
}

func (p *parser) member(line string) error {
	e := p.entry
	word, rest := cutWord(line)
	if word != "was" && word != "retired" && word != "class" {
		word, rest = "", line
	}
	f := parseField(rest, word != "class")
	if f == nil {
		return fmt.Errorf("the line %q is not a field's number or key, name, type and options", line)
	}
	f.comments, f.line = p.takeComments(), p.line
	list, rival := &e.fields, withKey(e.retired, f.key)
	switch word {
	case "was":
		// If the field's own line has been deleted, its history goes with it.
		for _, owner := range slices.Backward(e.fields) {
			if strings.EqualFold(owner.key, f.key) {
				owner.former = append(owner.former, f)
				break
			}
		}
		return nil
	case "retired":
		list, rival = &e.retired, e.field(f.key)
	case "class":
		list, rival = &e.classes, nil
	}
	if rival == nil {
		rival = withKey(*list, f.key)
	}
	if rival != nil {
		return fmt.Errorf("%s has %s on line %d too; if two branches both took it, one of the fields needs another", e.title(), f.key, rival.line)
	}
	*list = append(*list, f)
	return nil
}

// parseField returns the field that line spells, or nil.
func parseField(line string, hasName bool) *field {
	f := &field{}
	f.key, line = cutWord(line)
	if name, err := strconv.Unquote(f.key); err == nil {
		f.key = strconv.Quote(name)
	} else if number, level, ok := parseNumber(f.key); ok {
		f.key = numberKey(number, level)
	} else if f.key != valueKey && f.key != headerKey && f.key != itemsKey {
		return nil
	}
	if hasName && f.key != valueKey {
		f.name, line = cutWord(line)
	}
	spelled, line := cutWord(line)
	if f.form = parseForm(spelled); f.form == nil {
		return nil
	}
	f.options = parseOptions(strings.Fields(line))
	return f
}

// cutWord cuts off the first word of s, which may be a quoted string.
func cutWord(s string) (word, rest string) {
	s = strings.TrimSpace(s)
	if quoted, err := strconv.QuotedPrefix(s); err == nil {
		return quoted, s[len(quoted):]
	}
	if i := strings.IndexFunc(s, unicode.IsSpace); i >= 0 {
		return s[:i], s[i:]
	}
	return s, ""
}

func parseOptions(parts []string) options {
	o := options{}
	for _, part := range parts {
		name, value, _ := strings.Cut(part, "=")
		o[name] = value
	}
	return o
}
