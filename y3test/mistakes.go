package y3test

import (
	"fmt"
	"maps"
	"reflect"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/schema"
)

var allCodecs = []*y3.Codec{y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic, y3.TIER, y3.TIERLua}

func syntaxOf(codec *y3.Codec) *schema.Syntax { return bridge.Config(codec).Format.Syntax() }

// A review looks through types for what is legal, but probably not meant.
type review struct {
	codec    *y3.Codec
	syntax   *schema.Syntax
	seen     map[*schema.Type]bool
	mistakes []string
}

func findMistakes(codec *y3.Codec, values []any) []string {
	r := review{codec: codec, syntax: syntaxOf(codec), seen: map[*schema.Type]bool{}}
	for _, v := range values {
		for _, t := range append([]reflect.Type{reflect.TypeOf(v)}, heldTypes(codec, v)...) {
			r.visitGo(t)
		}
	}
	return r.mistakes
}

func (r *review) report(format string, args ...any) {
	if mistake := fmt.Sprintf(format, args...); !slices.Contains(r.mistakes, mistake) {
		r.mistakes = append(r.mistakes, mistake)
	}
}

func (r *review) visitGo(t reflect.Type) {
	if p, err := bridge.Plan(r.codec, t); err == nil {
		r.visit(p.Schema)
	} else {
		// The round trip reports the error, and a misspelt key may be its cause.
		r.checkKeys(membersOf(&schema.Type{Go: pointedTo(t)}, r.syntax.Key))
	}
}

func (r *review) visit(t *schema.Type) {
	if t == nil || r.seen[t] {
		return
	}
	r.seen[t] = true
	members := membersOf(t, r.syntax.Key)
	r.checkKeys(members)
	if t.Kind == schema.Struct {
		r.checkNumbers(t, members)
		r.checkEmbedded(t, members)
	}
	if t.Kind == schema.Interface && families[r.codec.Name()].hasClasses() {
		registered := maps.Collect(bridge.Config(r.codec).Classes.All())
		for _, name := range slices.Sorted(maps.Keys(registered)) {
			if registered[name].Implements(t.Go) {
				r.visitGo(registered[name])
			}
		}
	}
	r.visit(t.Key)
	r.visit(t.Elem)
	for _, f := range t.Fields {
		r.visit(f.Type)
	}
}

var tagPair = regexp.MustCompile(`([^\s:",;]+)\s*:\s*"((?:\\.|[^"\\])*)"`)

func (r *review) checkKeys(members []member) {
	for _, m := range members {
		for _, pair := range tagPair.FindAllStringSubmatch(string(m.Tag), -1) {
			if meant := meantKey(pair[1], pair[2]); meant != "" {
				r.report("%s.%s has the tag key %q, which no codec reads. Write `%s:\"%s\"`. "+
					"If data has been stored already, keep the numbers that it was written with.", typeName(m.owner), m.Name, pair[1], meant, pair[2])
			}
		}
	}
}

// meantKey returns the library's tag key for which key seems to be a slip, or "".
func meantKey(key, value string) string {
	if slices.ContainsFunc(allCodecs, func(c *y3.Codec) bool { return syntaxOf(c).Key == key }) {
		return ""
	}
	key = strings.NewReplacer("_", "", "-", "").Replace(strings.ToLower(key))
	for _, c := range allCodecs {
		// Short keys have innocent neighbors, such as json and bson, so the value must fit too.
		syntax := syntaxOf(c)
		if key == c.Name() || isOneSlip(key, c.Name()) && (len(syntax.Key) > 4 || hasOwnOption(syntax, value)) {
			return syntax.Key
		}
	}
	return ""
}

// isOneSlip reports whether a is b with one letter added, dropped, changed, or swapped with the next.
func isOneSlip(a, b string) bool {
	for a != "" && b != "" && a[0] == b[0] {
		a, b = a[1:], b[1:]
	}
	for a != "" && b != "" && a[len(a)-1] == b[len(b)-1] {
		a, b = a[:len(a)-1], b[:len(b)-1]
	}
	return len(a) <= 1 && len(b) <= 1 || len(a) == 2 && len(b) == 2 && a[0] == b[1] && a[1] == b[0]
}

// hasOwnOption reports whether a tag's value has an option of the format that could not be
// the name of a field.
func hasOwnOption(syntax *schema.Syntax, value string) bool {
	if _, ok := numberIn(syntax, value); ok {
		return true
	}
	for option := range strings.SplitSeq(value, ",") {
		name, _, hasArgument := strings.Cut(option, "=")
		_, ofField := syntax.FieldOptions[name]
		_, ofStruct := syntax.StructOptions[name]
		if hasArgument && (ofField || ofStruct) {
			return true
		}
	}
	return false
}

// numberIn returns the field number that a tag's value gives in a format.
func numberIn(syntax *schema.Syntax, value string) (number int64, ok bool) {
	for option := range strings.SplitSeq(strings.ToLower(value), ",") {
		digits, named := strings.CutPrefix(option, syntax.NumberOption+"=")
		digits, isHex := strings.CutPrefix(digits, "0x")
		if syntax.NumberOption == "" || !named && (!isHex || !syntax.BareHexNumber) {
			continue
		}
		base := 10
		if isHex {
			base = 16
		}
		number, err := strconv.ParseInt(digits, base, 64)
		return number, err == nil
	}
	return 0, false
}

// checkNumbers finds a struct whose numbers give a safety that this codec does not have.
func (r *review) checkNumbers(t *schema.Type, members []member) {
	if r.codec.Name() == "dsondoc" {
		return
	}
	for _, other := range allCodecs {
		syntax := syntaxOf(other)
		last := map[reflect.Type]int64{} // the latest number in each struct
		for _, m := range members {
			number, numbered := numberIn(syntax, m.Tag.Get(syntax.Key))
			_, numberedHere := numberIn(r.syntax, m.Tag.Get(r.syntax.Key))
			if m.carried == nil || !numbered || numberedHere {
				continue
			}
			// TIER has no numbers to give, so only an order that they contradict is suspect.
			if r.syntax.Positional && number < last[m.owner] && !slices.ContainsFunc(members, r.isTagged) {
				r.report("%s is numbered for %s, but goes by position in %s, and its field %s is declared out of that order. "+
					"If the order is as it should be, say so with the tag `tier:\"\"` on any field.", typeName(t.Go), other.Name(), r.codec.Name(), m.Name)
				return
			}
			if !r.syntax.Positional && m.carried.Number >= 0 {
				r.report("%s is numbered for %s, but goes by position in %s. Give each field the number that it has now, such as `%s:\"%s=%d\"` on %s.",
					typeName(t.Go), other.Name(), r.codec.Name(), r.syntax.Key, r.syntax.NumberOption, m.carried.Number, m.Name)
				return
			}
			last[m.owner] = number
		}
	}
}

func (r *review) isTagged(m member) bool {
	_, ok := m.Tag.Lookup(r.syntax.Key)
	return ok
}

// checkEmbedded finds an embedded type that has content, none of which is carried.
func (r *review) checkEmbedded(t *schema.Type, members []member) {
	passed := "\x00" // the path of the latest member that needs no further look
	for _, m := range members {
		if !m.Anonymous || m.carried != nil || strings.HasPrefix(m.path, passed) {
			continue
		}
		deliberate := m.skipped || m.Tag.Get("json") == "-" || isLock(m.Type) || m.Type == reflect.TypeFor[y3.Unknown]()
		if deliberate {
			passed = m.path + "."
		} else if isAllHidden(m) {
			passed = m.path + "."
			r.report("%s embeds %v, whose content is unexported and so is dropped. Give that type marshalers, use y3.Convert, or tag it `%s:\"-\"`.",
				typeName(t.Go), m.Type, r.syntax.Key)
		}
	}
}

// isAllHidden reports whether an embedded type has content, and no field that is exported.
func isAllHidden(m member) bool {
	t := pointedTo(m.Type)
	if t.Kind() != reflect.Struct {
		return !m.IsExported() && t.Kind() != reflect.Interface && t.Size() > 0
	}
	hidden := false
	for f := range t.Fields() {
		if isLock(f.Type) || f.Name == "_" {
			continue
		}
		if f.IsExported() || f.Anonymous && pointedTo(f.Type).Kind() == reflect.Struct {
			return false // What it embeds is a member too, and gets a look of its own.
		}
		hidden = hidden || f.Type.Size() > 0
	}
	return hidden
}
