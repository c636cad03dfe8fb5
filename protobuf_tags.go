package y3

import (
	"cmp"
	"fmt"
	"reflect"
	"strconv"
	"strings"

	"github.com/y3/y3/internal/schema"
)

const protobufAdvice = "use package dropin/proto for a message from protoc, or give the struct elastic numbers; " +
	"IgnoreProtobufTags and JSONFallback number it by position, which no protobuf peer can read"

// checkProtobufTags refuses a collected struct that is numbered by position, if its protobuf
// tags describe other bytes. A peer would read its values into the wrong fields.
func (c *collector) checkProtobufTags() error {
	if !c.syntax.Protobuf || c.numbered || c.ignoreProtobufTags || c.jsonFallback {
		return nil
	}
	members := map[string]*member{}
	for i := range c.members {
		members[c.members[i].path+c.members[i].Name] = &c.members[i]
	}
	for _, at := range c.structs {
		for f := range at.owner.Fields() {
			if problem := c.protobufProblem(f, members[at.path+f.Name]); problem != "" {
				return (&member{StructField: f, place: at}).fail("%s; %s", problem, protobufAdvice)
			}
		}
	}
	return nil
}

// protobufProblem says how f's protobuf tags disagree with what is written for it, or returns
// "" if they do not. m is nil if f is left out or flattened.
func (w *walker) protobufProblem(f reflect.StructField, m *member) string {
	encoding, rest, _ := strings.Cut(f.Tag.Get("protobuf"), ",")
	digits, _, _ := strings.Cut(rest, ",")
	number, err := strconv.Atoi(digits)
	switch {
	case f.Tag.Get(w.syntax.Key) == "-":
		return ""
	case f.Tag.Get("protobuf_oneof") != "":
		return "it is a protobuf oneof, whose members have numbers of their own"
	case err != nil:
		return ""
	case m == nil:
		return fmt.Sprintf("its protobuf tag has the number %d, but it would not be written as a field", number)
	case m.tag.number != number:
		return fmt.Sprintf("its protobuf tag has the number %d, but its position gives it %d", number, m.tag.number)
	}
	coding := ""
	for _, option := range []string{"zigzag", "fixed32", "fixed64"} {
		if m.tag.options.Has(option) {
			coding = option
		}
	}
	t := indirect(f.Type)
	if w.classify(t).Kind != schema.Map {
		return w.encodingProblem(encoding, f.Type, coding)
	}
	key, _, _ := strings.Cut(f.Tag.Get("protobuf_key"), ",")
	value, _, _ := strings.Cut(f.Tag.Get("protobuf_val"), ",")
	return cmp.Or(
		w.encodingProblem(encoding, t, ""),
		w.encodingProblem(key, t.Key(), m.tag.options["key"].Text),
		w.encodingProblem(value, t.Elem(), coding),
	)
}

// encodingProblem compares the encoding that a protobuf tag names with that of a t whose
// integers have a coding. Packing makes no difference, as readers take both forms.
func (w *walker) encodingProblem(tagged string, t reflect.Type, coding string) string {
	written := w.protobufEncoding(t, coding)
	if tagged == "" || tagged == written || written == "zigzag" && strings.HasPrefix(tagged, written) {
		return ""
	}
	return fmt.Sprintf("its protobuf tag has the encoding %s, but it would be written as %s", tagged, written)
}

// protobufEncoding returns the word that a protobuf tag has for the way t is written.
func (w *walker) protobufEncoding(t reflect.Type, coding string) string {
	inList := false
	for seen := map[reflect.Type]bool{}; !seen[t]; {
		seen[t] = true
		switch class := w.classify(t); {
		case class.Kind == schema.Converted:
			t = class.Conversion.Carrier
		case class.Kind == schema.Pointer && !inList:
			t = t.Elem()
		case (class.Kind == schema.Slice || class.Kind == schema.Array) && !inList:
			t, inList = t.Elem(), true
		case class.Kind == schema.Bool:
			return "varint"
		case class.Kind.IsInteger():
			return cmp.Or(coding, "varint")
		case class.Kind == schema.Float32:
			return "fixed32"
		case class.Kind == schema.Float64:
			return "fixed64"
		}
	}
	return "bytes"
}
