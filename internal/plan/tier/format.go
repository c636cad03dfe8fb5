// Package tier compiles types into TIER's descriptions and field tables, and runs
// them. Package plan says why its use of unsafe is sound.
//
// A type becomes a graph of nodes that mirrors its description (build.go), and each node
// gets a flat table of rows (table.go, row.go). There are two decoders:
//
//   - The interpreter (interpret*.go) follows whatever description the sender chose.
//   - The table decoder (table_read*.go) is much faster, but reads only data that has the
//     node's own description. It hands rare cases and bad input to the interpreter.
//
// The encoder is split likewise. It runs the tables (table_write*.go), and walks the
// nodes (encode*.go) for whatever no row can write. Small flat records have a short cut
// (flat.go), and a stream finds the end of each value before it is decoded (frame*.go).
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
	// Decoding needs the nodes of any and int64 whatever the target is.
	anything, integer *node
	// These are the descriptions of []any and map[string]any, as a DYNAMIC spells them.
	listHead, mapHead string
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
	f.listHead = string(dialect.AppendType(nil, layout.Type{byte(layout.List), 0, byte(layout.Dynamic)}))
	f.mapHead = string(dialect.AppendType(nil, layout.Type{byte(layout.Map), 0, byte(layout.String), byte(layout.Dynamic)}))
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
	FillsAny:      true,
	EmptyIsNil:    true,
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
	plan.CompiledOf[compiledType](t).plain = n
	return b.finish()
}

// A compiledType is what this package keeps in the Compiled field of every plan.Type.
type compiledType struct {
	plain *node // the node for the type without tag options
	// nodes has a node for each set of options. Only the builder may use it, because
	// compiling a later type adds to it while other goroutines run this one.
	nodes map[options]*node

	// Few types of a graph ever stand at the top level or in an interface, so their
	// descriptions are spelled on first use.
	top, dynamic atomic.Pointer[described]
	named        sync.Map // a registered name to its *described
}

func nodeOf(t *plan.Type) *node { return t.Compiled.(*compiledType).plain }

// A described is a node together with the bytes that go before its data.
type described struct {
	node     *node
	header   []byte
	spelling layout.Type // for a DYNAMIC, the header as Reader.Spelling reports it
}

// top returns how a t is written at the top level.
func (f *Format) top(t *plan.Type) *described {
	compiled := t.Compiled.(*compiledType)
	if top := compiled.top.Load(); top != nil {
		return top
	}
	n := compiled.plain
	if n.desc.HoldsItself() {
		n = &node{op: opSelf, typ: t, next: n, chainOps: n.chainOps | opSelf, desc: around(layout.Object, n.desc)}
	}
	compiled.top.Store(&described{node: n, header: f.dialect.AppendHeader(nil, n.desc.Type())})
	return compiled.top.Load()
}

// dynamic returns how a t is written in an interface, under a registered name or "".
func (f *Format) dynamic(t *plan.Type, name string) *described {
	compiled := t.Compiled.(*compiledType)
	if name == "" {
		if known := compiled.dynamic.Load(); known != nil {
			return known
		}
	} else if known, ok := compiled.named.Load(name); ok {
		return known.(*described)
	}
	n := compiled.plain.notNil()
	desc := n.desc
	if name != "" {
		desc = around(layout.Semantic, desc)
		desc.Name = name
	}
	spelling := desc.Type()
	made := &described{node: n, header: f.dialect.AppendType(nil, spelling), spelling: spelling}
	if name == "" {
		compiled.dynamic.Store(made)
	} else {
		compiled.named.Store(name, made)
	}
	return made
}

func around(tag layout.Tag, inner *layout.Description) *layout.Description {
	return &layout.Description{Tag: tag, Parts: []*layout.Description{inner}}
}

// maxNesting bounds how many calls for wrappers may be open. They do not count
// towards MaxDepth, but they do take stack.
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
