package y3

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
)

// A member is a struct field on its way to becoming a schema.Field.
type member struct {
	reflect.StructField
	place
	tag   fieldTag
	json  schema.JSONTag // It is zero unless json tags apply.
	name  string
	named bool // It says that the name comes from a tag.
	level int
}

// A place is where a struct lies within the one being described.
type place struct {
	owner  reflect.Type
	path   string  // It names the fields that lead there, each followed by a dot.
	offset uintptr // It and via work as in schema.Field.
	via    []schema.Hop
	depth  int
}

// plus returns the place that lies offset bytes into this one.
func (p place) plus(offset uintptr) place {
	if p.via = slices.Clone(p.via); len(p.via) > 0 {
		p.via[len(p.via)-1].Offset += offset
	} else {
		p.offset += offset
	}
	return p
}

// into returns the place of the struct that the member is or points to.
func (m *member) into() place {
	inner := m.plus(m.Offset)
	inner.owner, inner.path, inner.depth = indirect(m.Type), m.path+m.Name+".", m.depth+1
	if m.Type.Kind() == reflect.Pointer {
		inner.via = append(inner.via, schema.Hop{Elem: inner.owner, Unexported: !m.IsExported()})
	}
	return inner
}

// fail returns an error that names the member and its struct.
func (m *member) fail(format string, args ...any) error {
	err := fault.Errorf(ErrUnsupported, "field %s of %v: %s", m.Name, m.owner, fmt.Sprintf(format, args...))
	return fault.InStep(err, "."+m.Name, m.owner, 0)
}

// A collector gathers the members of one struct type, flattening as it goes.
type collector struct {
	*walker
	useJSON          bool
	keepPointers     bool // If it is set, embedded pointers are members and are not flattened.
	members, unknown []member
	structs          []place // These are the struct itself and those that are flattened into it.
	levels           int     // It counts the levels of inheritance so far.
	numbered         bool    // It says that some member has a number.
	overfull         bool    // It says that the format has run out of numbers or levels.
}

func (w *walker) describeStruct(described *schema.Type) (err error) {
	t := described.Go
	if described.Options, err = w.structOptions(t); err != nil {
		return err
	}
	c, err := w.collectAll(place{owner: t})
	if err == nil {
		err = c.number()
	}
	fallsBack := w.jsonFallback && !w.hasTags(t)
	if c.overfull && fallsBack {
		described.Kind, described.Methods = schema.Text, jsonMethods
		return nil
	}
	if err = cmp.Or(err, c.checkProtobufTags()); err != nil {
		return err
	}
	for i := range c.members {
		m := &c.members[i]
		if err := w.addField(described, m, fallsBack); err != nil {
			return fault.InStep(err, "."+m.Name, t, 0)
		}
	}
	described.Hidden = c.hidden(t)
	slices.SortStableFunc(c.unknown, func(a, b member) int { return cmp.Compare(a.depth, b.depth) })
	for i := range c.unknown {
		described.Unknown = append(described.Unknown, c.unknown[i].field())
	}
	return nil
}

func (w *walker) addField(owner *schema.Type, m *member, fallsBack bool) (err error) {
	f := m.field()
	if fallsBack {
		return w.addFallbackField(owner, f, m.Type)
	}
	f.Type, err = w.describe(m.Type, anywhere)
	owner.Fields = append(owner.Fields, f)
	return err
}

func (w *walker) structOptions(t reflect.Type) (schema.Options, error) {
	all := schema.Options{}
	for f := range t.Fields() {
		if f.Name != "_" {
			continue
		}
		blank := member{StructField: f, place: place{owner: t}}
		options, err := parseStructTag(w.syntax, f.Tag)
		if err != nil {
			return nil, blank.fail("%v", err)
		}
		for name, option := range options {
			if all.Has(name) {
				return nil, blank.fail("the option %s is given twice", name)
			}
			all[name] = option
		}
	}
	return all, nil
}

// collectAll heeds json tags, unless the struct then turns out to have numbers.
func (w *walker) collectAll(at place) (*collector, error) {
	c := &collector{walker: w, useJSON: true}
	// Flattening would not tell a nil pointer from one to a struct that writes nothing.
	c.keepPointers = w.jsonFallback && w.syntax.Embedding != schema.HideByName && !w.hasTags(at.owner)
	err := c.collect(at)
	if c.numbered && w.syntax.Embedding == schema.Flatten {
		c = &collector{walker: w}
		err = c.collect(at)
	}
	if w.syntax.Embedding == schema.HideByName {
		c.members = hideByName(c.members)
	}
	return c, err
}

func (c *collector) collect(at place) error {
	c.structs = append(c.structs, at)
	declared, err := c.declared(at)
	if err != nil {
		return err
	}
	var own []member // Under Inherit, these follow the members of the bases.
	for i := range declared {
		switch m := &declared[i]; {
		case m.Type == unknownType:
			err = c.addUnknown(m)
		case m.json.Skip:
		case c.isBase(at.owner, m.StructField) && c.flattens(m):
			err = c.flatten(m)
		case c.syntax.Embedding == schema.Inherit:
			own = append(own, *m)
		default:
			c.members = append(c.members, *m)
		}
		if err != nil {
			return err
		}
	}
	if c.syntax.Embedding == schema.Inherit {
		return c.addLevel(at, own)
	}
	return nil
}

// declared returns the members that the struct itself declares, with their tags.
func (c *collector) declared(at place) (members []member, err error) {
	numbered := false
	for f := range at.owner.Fields() {
		if f.Name == "_" {
			continue
		}
		m := member{StructField: f, place: at}
		switch m.tag, err = parseFieldTag(c.syntax, f.Tag); {
		case err != nil:
			return nil, m.fail("%v", err)
		case m.tag.skip:
		case c.isVisible(f):
			members, numbered = append(members, m), numbered || m.tag.number != noNumber
		case m.tag.given:
			return nil, m.fail("it has a %s tag, but is not exported", c.syntax.Key)
		}
	}
	c.numbered = c.numbered || numbered
	for i := range members {
		c.applyJSON(&members[i], c.useJSON && !numbered)
	}
	return members, nil
}

// applyJSON names the member, and takes what counts from its json tag.
func (c *collector) applyJSON(m *member, unnumbered bool) {
	json := schema.ParseJSONTag(m.Tag)
	ownName := m.tag.options[c.syntax.NameOption].Text
	m.name, m.named = cmp.Or(ownName, json.Name, m.Name), ownName != "" || json.Name != ""
	if unnumbered && (!m.tag.given || c.syntax.Embedding != schema.FlattenUntagged) {
		m.json = json
		m.json.Skip = json.Skip && ownName == "" && !m.tag.noNumber
	}
}

func (c *collector) addUnknown(m *member) error {
	switch {
	case c.syntax.Positional:
		return m.fail(`the format has no field numbers to keep unknown fields by; tag it %s:"-"`, c.syntax.Key)
	case m.tag.number != noNumber || len(m.tag.options) > 0:
		return m.fail("an Unknown takes no number and no options")
	}
	c.unknown = append(c.unknown, *m)
	return nil
}

func (c *collector) flatten(m *member) error {
	inner := m.into()
	if len(m.tag.options) > 0 {
		return m.fail("an embedded struct is flattened, so the option %s has nothing to apply to", slices.Min(slices.Collect(maps.Keys(m.tag.options))))
	}
	if _, err := c.structOptions(inner.owner); err != nil {
		return err
	}
	if c.isOpaque(inner.owner) {
		return nil
	}
	return c.collect(inner)
}

// addLevel adds the members of one class, whose bases have been added.
func (c *collector) addLevel(at place, members []member) error {
	if highest := int(c.syntax.FieldOptions[c.syntax.LevelOption].Max); c.levels > highest {
		c.overfull = true
		return fault.Located(fault.Errorf(ErrUnsupported, "%v makes more than %d levels of embedded structs", at.owner, highest+1), at.owner)
	}
	for _, m := range members {
		m.level = c.levels
		c.members = append(c.members, m)
	}
	c.levels++
	return nil
}

// number gives every member its number and level, and checks that no two share them.
func (c *collector) number() error {
	if c.syntax.NumberOption == "" {
		return nil
	}
	tagged, position := map[int]bool{}, map[int]int{} // Both are keyed by level.
	for i := range c.members {
		tagged[c.members[i].level] = tagged[c.members[i].level] || c.members[i].tag.number != noNumber
	}
	taken := map[[2]int]string{}
	for i := range c.members {
		m := &c.members[i]
		switch {
		case m.tag.noNumber && m.tag.number != noNumber:
			return m.fail("with these options it takes no number")
		case m.tag.noNumber:
			continue
		case !tagged[m.level]:
			m.tag.number = c.syntax.FirstNumber + position[m.level]
			if position[m.level]++; m.tag.number > c.syntax.MaxNumber && !c.syntax.CountsOn {
				c.overfull = true
				return m.fail("the format's numbers end at %d; %s", c.syntax.MaxNumber, tooManyFields)
			}
		case m.tag.number == noNumber:
			return m.fail(`other fields have a number, so it needs one too: tag it %s:"%s=N" or %[1]s:"-"`, c.syntax.Key, c.syntax.NumberOption)
		}
		if level, ok := m.tag.options[c.syntax.LevelOption]; ok {
			m.level = int(level.Number)
		}
		key := [2]int{m.level, m.tag.number}
		if other, ok := taken[key]; ok {
			return m.fail("its number %d is also that of %s; change one, or group fields in a nested struct", m.tag.number, other)
		}
		taken[key] = m.Name
	}
	return nil
}

func (m *member) field() schema.Field {
	options, at := m.tag.options, m.plus(m.Offset)
	return schema.Field{
		GoName: m.Name, Name: m.name, Number: m.tag.number, Level: m.level,
		Offset: at.offset, Via: at.via,
		OmitEmpty: m.json.OmitEmpty || options.Has(omitEmpty),
		OmitZero:  m.json.OmitZero || options.Has(omitZero),
		Required:  options.Has(required),
		Options:   options,
	}
}
