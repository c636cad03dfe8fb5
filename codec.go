package y3

import (
	"github.com/y3/y3/internal/plan"
	y3plan "github.com/y3/y3/internal/plan/y3"
)

// The codecs, with default options.
var (
	// Y3 speaks the Y3 specification (Draft-01), y3-codec-golang and yomorun/y3 v1.0.0.
	Y3 = newCodec("y3", y3plan.Y3)
	// YoMo speaks yomorun/y3 v1.0.1 and later, and so the frames of YoMo. It differs
	// from [Y3] only in how it spells integers.
	YoMo = newCodec("yomo", y3plan.YoMo)
)

// A Codec is a format and a set of options. It is immutable and safe for
// concurrent use. Start from one of this package's variables: the zero Codec is
// of no use.
//
// Name, Marshal and Unmarshal make it a codec for gRPC.
type Codec struct {
	config plan.Config
	plans  *cache
	err    error // of a bad option
}

func newCodec(name string, format plan.Format) *Codec {
	c := &Codec{config: plan.Config{
		Name: name, Format: format, MaxDepth: plan.DefaultMaxDepth, MaxSize: plan.DefaultMaxSize,
	}}
	c.setPlans(newCache(format, nil))
	return c
}

func (c *Codec) setPlans(plans *cache) { c.plans, c.config.Types = plans, plans }

// Name returns the name of the codec's variable in lower case, such as "y3".
func (c *Codec) Name() string { return c.config.Name }

// With returns a codec like c with the options applied in order; c is unchanged.
// If an option is bad, every call on the result fails with [ErrUnsupported].
//
// With is cheap enough to call for each request, except with [Convert].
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
