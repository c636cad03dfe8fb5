// Package tier compiles types into TIER's descriptions and field tables, and runs
// them. Package plan says why its use of unsafe is sound.
//
// A type becomes a graph of nodes that mirrors its description. There are two ways
// through it, in each direction. The general one (put, drive) handles every node and,
// when decoding, any description that the sender chose. The compiled one (run) is a
// loop over a flat table, for data whose description is the node's own; it hands
// whatever is rare, and every error in the input, to the general one.
package tier

import (
	"math"
	"reflect"
	"sync"
	"sync/atomic"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// Format is one dialect of TIER.
type Format struct {
	dialect layout.Dialect
	// The nodes of types that decoding needs whatever the target is.
	anything, integer *node
}

// The two dialects.
var (
	Spec = newFormat(layout.Spec)
	Lua  = newFormat(layout.Lua)
)

func newFormat(dialect layout.Dialect) *Format {
	f := &Format{dialect: dialect}
	builtin := func(kind schema.Kind, t reflect.Type) *node {
		compiled, _ := plan.Compile(f, &schema.Type{Kind: kind, Go: t}) // cannot fail for these
		return nodeOf(compiled)
	}
	f.anything = builtin(schema.Interface, reflect.TypeFor[any]())
	f.integer = builtin(schema.Int64, reflect.TypeFor[int64]())
	return f
}

var (
	typeType = reflect.TypeFor[layout.Type]()
	quadType = reflect.TypeFor[layout.Quad]()
)

// timeName is the SEMANTIC name of a time.Time.
const timeName = "time"

var (
	alignSpec    = schema.OptionSpec{Argument: schema.NumberArgument, Max: layout.MaxAlignment}
	extSpec      = schema.OptionSpec{Argument: schema.NumberArgument, Min: uint64(layout.Extension), Max: math.MaxUint64}
	semanticSpec = schema.OptionSpec{Argument: schema.TextArgument}
	countSpec    = schema.OptionSpec{Argument: schema.NumberArgument, Max: layout.MaxCountWidth}
)

var syntax = schema.Syntax{
	Key: "tier",
	FieldOptions: map[string]schema.OptionSpec{
		"bits":   {Argument: schema.NumberArgument, Min: 1, Max: 128},
		"varint": {}, "sign": {}, "char": {}, "wide": {}, "opaque": {},
		"null": {}, "notnil": {}, "copy": {}, "count": countSpec,
		"align": alignSpec, "ext": extSpec, "semantic": semanticSpec, "embedded": {},
	},
	StructOptions: map[string]schema.OptionSpec{
		"unwrap": {}, "union": {}, "count": countSpec,
		"align": alignSpec, "ext": extSpec, "semantic": semanticSpec, "embedded": {},
	},
	Embedding:     schema.FlattenUntagged,
	Special:       []reflect.Type{typeType, quadType},
	Positional:    true,
	ReservedNames: append(layout.LongForms(), timeName),
}

// Syntax implements plan.Format.
func (*Format) Syntax() *schema.Syntax { return &syntax }

// Compile implements plan.Format. The call for the root builds nearly all nodes.
func (f *Format) Compile(t *plan.Type) error {
	b := builder{dialect: f.dialect}
	n, err := b.node(t, options{})
	if err != nil {
		return err
	}
	plan.CompiledOf[forms](t).plain = n
	return b.finish()
}

// forms is the compiled form of every type.
type forms struct {
	plain *node // without options
	nodes map[options]*node

	// Few types of a graph ever stand at the top level or in an interface, so their
	// descriptions are spelled on first use.
	top, dynamic atomic.Pointer[described]
	named        sync.Map // a registered name to its *described
}

func nodeOf(t *plan.Type) *node { return t.Compiled.(*forms).plain }

// described is a node, and the bytes that announce its data.
type described struct {
	node     *node
	header   []byte
	spelling layout.Type // of a DYNAMIC: the header, as the Reader reports it
}

// top returns how a t is written at the top level.
func (f *Format) top(t *plan.Type) *described {
	forms := t.Compiled.(*forms)
	if top := forms.top.Load(); top != nil {
		return top
	}
	n := forms.plain
	if n.desc.HoldsItself() {
		n = &node{op: opSelf, typ: t, next: n, ahead: n.ahead | opSelf, desc: around(layout.Object, n.desc)}
	}
	forms.top.Store(&described{node: n, header: f.dialect.AppendHeader(nil, n.desc.Type())})
	return forms.top.Load()
}

// dynamic returns how a t is written in an interface, under a registered name or "".
func (f *Format) dynamic(t *plan.Type, name string) *described {
	forms := t.Compiled.(*forms)
	if name == "" {
		if known := forms.dynamic.Load(); known != nil {
			return known
		}
	} else if known, ok := forms.named.Load(name); ok {
		return known.(*described)
	}
	n := forms.plain.notNil()
	desc := n.desc
	if name != "" {
		desc = around(layout.Semantic, desc)
		desc.Name = name
	}
	spelling := desc.Type()
	made := &described{n, f.dialect.AppendType(nil, spelling), spelling}
	if name == "" {
		forms.dynamic.Store(made)
	} else {
		forms.named.Store(name, made)
	}
	return made
}

func around(tag layout.Tag, inner *layout.Description) *layout.Description {
	return &layout.Description{Tag: tag, Parts: []*layout.Description{inner}}
}

// maxNesting bounds how many calls for wrappers may be open. They are no levels of
// MaxDepth, but they do take stack.
func maxNesting(c *plan.Config) int { return min(8*c.MaxDepth+64, nestingCeiling) }

func needsMetadata(what string) error {
	return fault.Errorf(fault.ErrUnsupported, "%s needs a description, and NoMetadata is set", what)
}

// checkStreamable refuses what would take no room on a stream without metadata.
func checkStreamable(top *described) error {
	if top.node.op != opSelf && top.node.desc.MinBits() == 0 {
		return needsMetadata("finding a value of no bytes on a stream")
	}
	return nil
}
