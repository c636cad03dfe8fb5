package tier

import (
	"errors"
	"slices"
	"sync/atomic"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// A builder makes the nodes of a type. Types may be recursive, so a description gets
// its parts only in finish, when all nodes exist.
//
// New nodes may point to those of earlier plans, which other goroutines may be running.
// A builder therefore writes only to the nodes in made, and to compiledType.nodes.
type builder struct {
	dialect layout.Dialect
	made    []*node
}

func tagged(tag layout.Tag, n uint64) *layout.Description { return &layout.Description{Tag: tag, N: n} }

func (b *builder) add(n node) *node {
	b.made = append(b.made, &n)
	return &n
}

func (b *builder) node(t *plan.Type, o options) (n *node, err error) {
	if t.Kind == schema.Struct {
		o = options{null: o.null} // no other enters a struct
	}
	compiled := plan.CompiledOf[compiledType](t)
	if n = compiled.nodes[o]; n != nil {
		return n, nil
	}
	if compiled.nodes == nil {
		compiled.nodes = map[options]*node{}
	}
	n = b.add(node{})
	compiled.nodes[o] = n
	*n, err = b.build(t, o)
	return n, err
}

func (b *builder) build(t *plan.Type, o options) (n node, err error) {
	n.typ = t
	switch t.Kind {
	case schema.Struct:
		return b.structure(t, o)
	case schema.Pointer:
		return b.pointer(t, o)
	case schema.Converted:
		n.op = opConverted
		n.next, err = b.node(t.Elem, o)
	case schema.Interface:
		n.op, n.desc = opDynamic, tagged(layout.Dynamic, 0)
	case schema.Time:
		return b.time(t), nil
	case schema.Special:
		if n.op, n.desc = opNumber, tagged(layout.QuadTag, 0); t.Go == typeType {
			n.op, n.desc = opType, tagged(layout.TypeTag, 0)
		}
	case schema.String, schema.Text, schema.Binary:
		n.op, n.desc = opText, textDescription(t, o)
	case schema.Bytes, schema.ByteArray, schema.Slice, schema.Array:
		return b.list(t, o)
	case schema.Map:
		return b.mapping(t, o)
	default:
		n.op, n.desc = opNumber, numberDescription(t, o)
	}
	return n, err
}

var plainTags = map[schema.Kind]layout.Tag{
	schema.Bool: layout.Boolean, schema.Float32: layout.Float, schema.Float64: layout.Double,
	schema.Int: layout.VarintZZ, schema.Uint: layout.Varint, schema.Duration: layout.Sint64,
	schema.Int8: layout.Sint8, schema.Int16: layout.Sint16, schema.Int32: layout.Sint32, schema.Int64: layout.Sint64,
	schema.Uint8: layout.Uint8, schema.Uint16: layout.Uint16, schema.Uint32: layout.Uint32, schema.Uint64: layout.Uint64,
}

var floatTags = map[uint64]layout.Tag{16: layout.Half, 32: layout.Float, 64: layout.Double, 128: layout.QuadTag}

func numberDescription(t *plan.Type, o options) *layout.Description {
	switch {
	case o.spelling == "":
		return tagged(plainTags[t.Kind], 0)
	case t.Kind == schema.Bool:
		return tagged(layout.Flag, 0)
	case t.Kind.IsFloat():
		return tagged(floatTags[o.bits], 0)
	case o.spelling == "sign":
		return tagged(layout.Sign, 0)
	case o.spelling == "char":
		return tagged(either(t.Size == 1, layout.Char, layout.WChar), 0)
	case o.spelling == "varint":
		return tagged(either(isSigned(t), layout.VarintZZ, layout.Varint), 0)
	}
	return tagged(either(isSigned(t), layout.Sint, layout.Uint), o.bits)
}

func either[T any](first bool, a, b T) T {
	if first {
		return a
	}
	return b
}

func textDescription(t *plan.Type, o options) *layout.Description {
	wide := o.spelling == "wide"
	switch {
	case t.Kind == schema.Binary:
		return tagged(layout.Stream, 0)
	case o.counted:
		list := around(layout.List, tagged(either(wide, layout.WChar, layout.Char), 0))
		list.N = o.count
		return list
	}
	return tagged(either(wide, layout.WString, layout.String), 0)
}

func (b *builder) time(t *plan.Type) node {
	n := node{op: opTime, typ: t, desc: tagged(layout.Tuple, 0)}
	n.desc.Parts = []*layout.Description{tagged(layout.VarintZZ, 0), tagged(layout.Varint, 0), tagged(layout.VarintZZ, 0)}
	if b.dialect == layout.Lua {
		return n
	}
	return node{op: opWrap, typ: t, next: b.add(n), desc: &layout.Description{Tag: layout.Semantic, Name: timeName}}
}

func (b *builder) list(t *plan.Type, o options) (n node, err error) {
	n = node{op: opList, typ: t, desc: tagged(layout.List, o.count)}
	switch {
	case t.Kind == schema.Array || t.Kind == schema.ByteArray:
		n.desc = tagged(layout.Array, uint64(t.Len))
	case t.Kind == schema.Bytes && o.spelling == "opaque":
		n.op, n.desc, o = opOpaque, around(layout.Embedded, tagged(layout.Void, 0)), options{}
	case t.Kind == schema.Bytes && o.spelling == "" && !o.counted:
		n.op, n.desc = opText, tagged(layout.Stream, 0)
	}
	n.next, err = b.node(t.Elem, o.forElements())
	return n, err
}

func (b *builder) mapping(t *plan.Type, o options) (n node, err error) {
	n = node{op: opMap, typ: t, desc: tagged(layout.Map, o.count)}
	forKey, forValue := options{}, o.forElements()
	if isSet(t) {
		n.desc.Tag, forKey, forValue = layout.Set, forValue, forKey
	}
	if n.key, err = b.node(t.Key, forKey); err == nil {
		n.next, err = b.node(t.Elem, forValue)
	}
	return n, err
}

func (b *builder) pointer(t *plan.Type, o options) (n node, err error) {
	if n = (node{op: opCopied, typ: t}); !o.copy {
		n.op, n.desc = opShared, tagged(layout.Object, 0)
	}
	if n.next, err = b.node(t.Elem, o); o.notNil {
		return n, err
	}
	return node{op: opOptional, typ: t, next: b.add(n), desc: tagged(layout.Union, 0)}, err
}

func (b *builder) structure(t *plan.Type, o options) (n node, err error) {
	tag := t.Schema.Options
	isUnion := tag.Has("union")
	if err := checkStruct(t); err != nil {
		return n, fault.Errorf(fault.ErrUnsupported, "%v: %v", t.Go, err)
	}
	n = node{op: opTuple, typ: t, desc: tagged(layout.Tuple, 0), members: make([]member, len(t.Fields))}
	for i := range t.Fields {
		if n.members[i], err = b.member(t, &t.Fields[i], isUnion); err != nil {
			return n, err
		}
	}
	switch {
	case isUnion:
		n.op, n.desc = opUnion, tagged(layout.Union, tag["count"].Number)
	case tag.Has("unwrap"):
		n.op, n.desc, n.next = opUnwrap, nil, n.members[0].node
	case len(t.Fields) == 0:
		n.op, n.desc = opVoid, tagged(either(o.null, layout.Null, layout.Void), 0)
	}
	if wrappers := b.wrappers(t, tag); len(wrappers) > 0 {
		return *b.wrap(b.add(n), wrappers), nil
	}
	return n, nil
}

func checkStruct(t *plan.Type) error {
	tag := t.Schema.Options
	empty := 0
	for i := range t.Fields {
		if isEmptyStruct(t.Fields[i].Type) {
			empty++
		}
	}
	switch isUnion := tag.Has("union"); {
	case tag.Has("unwrap") && (isUnion || len(t.Fields) != 1):
		return errors.New("the option unwrap is for a struct with exactly one member, and not for a union")
	case tag.Has("count") && !isUnion:
		return errors.New("on a struct, the option count needs union beside it")
	case isUnion && (len(t.Fields) == 0 || empty > 1):
		return errors.New("a union needs members, of which at most one is a struct{}")
	}
	return checkName(tag)
}

func checkName(tag schema.Options) error {
	if name := tag["semantic"].Text; slices.Contains(syntax.ReservedNames, name) {
		return errors.New("semantic=" + name + ": the format gives this name a meaning of its own")
	}
	return nil
}

func (b *builder) member(owner *plan.Type, f *plan.Field, inUnion bool) (m member, err error) {
	o, err := fieldOptions(f)
	switch {
	case err != nil:
	case inUnion && f.Type.Kind != schema.Pointer && !isEmptyStruct(f.Type):
		err = errors.New("a member of a union must be a pointer, or a struct{}")
	case inUnion && f.Required:
		err = errors.New("a member of a union cannot be required")
	default:
		err = checkName(f.Options)
	}
	if err != nil {
		return m, plan.BadTag(owner, f, "%v", err)
	}
	o.notNil = o.notNil || inUnion
	m.Field = f
	if m.node, err = b.node(f.Type, o); err != nil {
		return m, plan.InField(err, f, 0)
	}
	if len(f.Via) > 0 && !callsMethods(f.Type) {
		m.zero = f.Type.Memory.New()
	}
	carried := f.Type.Innermost(func(t *plan.Type) bool { return t.Kind == schema.Converted })
	if (f.OmitEmpty || f.OmitZero) && !carried.Kind.IsIndirect() && !inUnion {
		alone, described := *f, *f.Field
		described.Via, described.Offset, alone.Field = nil, 0, &described
		m.node = b.add(node{op: opOmit, typ: f.Type, next: m.node, desc: tagged(layout.Union, 0), omit: &alone})
	}
	m.node = b.wrap(m.node, b.wrappers(f.Type, f.Options))
	return m, nil
}

// callsMethods reports whether writing a zero t may hand a part of it to a marshaler.
func callsMethods(t *plan.Type) bool {
	if t.Kind == schema.Array {
		return callsMethods(t.Elem)
	}
	return t.Kind == schema.Binary || t.Kind == schema.Text ||
		slices.ContainsFunc(t.Fields, func(f plan.Field) bool { return len(f.Via) == 0 && callsMethods(f.Type) })
}

// wrappers returns the nodes that a tag puts around a t, innermost first.
func (b *builder) wrappers(t *plan.Type, tag schema.Options) (nodes []node) {
	if tag.Has("embedded") {
		nodes = append(nodes, node{op: opEmbedded, typ: t, desc: tagged(layout.Embedded, 0)})
	}
	if name, ok := tag["semantic"]; ok {
		nodes = append(nodes, node{op: opWrap, typ: t, desc: &layout.Description{Tag: layout.Semantic, Name: name.Text}})
	}
	if ext, ok := tag["ext"]; ok {
		nodes = append(nodes, node{op: opWrap, typ: t, desc: tagged(layout.Extension, ext.Number)})
	}
	if align, ok := tag["align"]; ok {
		if b.dialect == layout.Lua {
			align.Number = max(align.Number, 1) // ALIGN 0 would rewind Lua's reader
		}
		nodes = append(nodes, node{op: opWrap, typ: t, desc: tagged(layout.Align, align.Number)})
	}
	return nodes
}

func (b *builder) wrap(n *node, wrappers []node) *node {
	for _, wrapper := range wrappers {
		wrapper.next = n
		n = b.add(wrapper)
	}
	return n
}

var errEndless = fault.Errorf(fault.ErrUnsupported, "the type contains itself with nothing to end it; drop notnil or copy")

// finish links and checks the descriptions, and lays out the tables.
func (b *builder) finish() error {
	// Nodes mostly lead to later ones, so going backwards needs few rounds.
	for changed := true; changed; {
		changed = false
		for _, n := range slices.Backward(b.made) {
			chainOps, desc := n.chainOps, n.desc
			if n.chainOps |= n.op; n.op&opWrappers != 0 {
				n.chainOps |= n.next.chainOps
				n.desc = either(desc != nil, desc, n.next.desc)
			}
			changed = changed || n.chainOps != chainOps || n.desc != desc
		}
	}
	graph := make([]*layout.Description, len(b.made))
	for i, n := range b.made {
		if graph[i] = n.desc; n.desc == nil {
			return errEndless
		}
		n.link()
	}
	if layout.Measure(graph) != nil {
		return errEndless
	}
	for _, n := range b.made {
		n.table = b.table(n)
		n.list, n.entries, n.spelling = listLoopOf(n), mapLoopOf(n), new(atomic.Value)
		n.rounded = n.op == opMap && n.key.rounds()
	}
	return nil
}

// link gives the node's description its parts.
func (n *node) link() {
	var parts []*layout.Description
	switch n.op {
	case opWrap, opEmbedded, opShared, opList:
		parts = append(parts, n.next.desc)
	case opOmit, opOptional:
		parts = append(parts, tagged(layout.Null, 0), n.next.desc)
	case opMap:
		if parts = append(parts, n.key.desc); n.desc.Tag == layout.Map {
			parts = append(parts, n.next.desc)
		}
	case opTuple, opUnion:
		for _, m := range n.members {
			parts = append(parts, m.node.desc)
		}
	case opVoid, opNumber, opText, opOpaque, opType, opTime, opDynamic, opSelf:
		return // The description was made complete.
	case opCopied, opConverted, opUnwrap:
		return // The description is that of the next node, which may belong to a running plan.
	}
	n.desc.Parts = parts
}
