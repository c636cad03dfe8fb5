package y3

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/dson"
	"github.com/y3/y3/internal/plan/elastic"
	"github.com/y3/y3/internal/plan/packable"
	"github.com/y3/y3/internal/plan/tier"
	y3plan "github.com/y3/y3/internal/plan/y3"
)

// These are the codecs, with their default options.
var (
	// Y3 speaks the Y3 specification (Draft-01), y3-codec-golang and yomorun/y3 v1.0.0.
	Y3 = newCodec("y3", y3plan.Y3)
	// YoMo speaks yomorun/y3 v1.0.1 and later, and so the frames of YoMo. It differs
	// from [Y3] only in how it spells integers.
	YoMo = newCodec("yomo", y3plan.YoMo)

	// Dson speaks the binary format of Java's cn.wjybxx.commons:dson-core 1.1.0 and C#'s
	// Wjybxx.Dson.Core 2.2.x. It keys a struct's fields by number.
	Dson = newCodec("dson", dson.ByNumber)
	// DsonDoc is [Dson] with fields keyed by name. It follows json tags, and finds a
	// struct's fields by the rules of encoding/json. To replace that package by changing an
	// import, use dropin/json.
	DsonDoc = newCodec("dsondoc", dson.ByName)

	// Packable speaks the Packable format, and exchanges bytes with the Java and Go
	// implementations of BillyWei01/Packable.
	Packable = newCodec("packable", packable.Format{})

	// Elastic speaks the Elastic specification: an optional two-byte message number,
	// then Protocol Buffers. Without the number it talks to any protobuf peer.
	Elastic = newCodec("elastic", elastic.Format{})

	// TIER speaks the original TIER specification. A value carries its description,
	// and shared pointers and cycles come back as they were.
	TIER = newCodec("tier", tier.Spec)
	// TIERLua speaks the dialect of TIER's Lua implementation. No reader can tell it
	// from [TIER], so both ends must agree on one.
	TIERLua = newCodec("tierlua", tier.Lua)
)

// A Codec is a format and a set of options. It is immutable and safe for
// concurrent use. Start from one of this package's variables: the zero Codec is
// of no use.
//
// Its methods Name, Marshal and Unmarshal let you pass it to gRPC as a codec.
type Codec struct {
	config plan.Config
	plans  *cache
	err    error // It is set if an option was bad.
}

func newCodec(name string, format plan.Format) *Codec {
	c := &Codec{config: plan.Config{
		Name: name, Format: format, MaxDepth: plan.DefaultMaxDepth, MaxSize: plan.DefaultMaxSize,
	}}
	c.setPlans(newCache(format, rules{}))
	return c
}

func (c *Codec) setPlans(plans *cache) { c.plans, c.config.Types = plans, plans }

// Name returns the name of the codec's variable in lower case, such as "y3".
func (c *Codec) Name() string { return c.config.Name }

// With returns a codec like c with the options applied in order; c is unchanged.
// If an option is bad, every call on the result fails with [ErrUnsupported].
//
// With is cheap enough to call for each request, unless one of the options is [Convert].
func (c *Codec) With(opts ...Option) *Codec {
	derived := *c
	for _, opt := range opts {
		switch {
		case derived.err != nil:
		case opt.apply == nil:
			derived.err = badOption("the zero Option")
		default:
			derived.err = opt.apply(&derived)
		}
	}
	return &derived
}
