package y3

import (
	"reflect"

	"github.com/y3/y3/internal/bridge"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

func init() {
	bridge.Config = func(codec any) *plan.Config { return &codec.(*Codec).config }
	bridge.Plan = func(codec any, t reflect.Type) (*plan.Type, error) { return codec.(*Codec).planOf(t) }
	bridge.MessagePlan = func(codec any, t reflect.Type) (*plan.Type, error) { return codec.(*Codec).messagePlanOf(t) }
	bridge.HasJSONFallback = func(codec any) bool { return codec.(*Codec).plans.rules.jsonFallback }
	bridge.HasConversions = func(codec any) bool { return len(codec.(*Codec).plans.rules.conversions) > 0 }
	bridge.NewPlans = func(format plan.Format, describe func(reflect.Type) *schema.Type) bridge.Plans {
		c := newCache(format, rules{})
		c.describe = func(t reflect.Type, _ role) (*schema.Type, error) { return describe(t), nil }
		return c
	}
}

// Argument implements bridge.Plans.
func (c *cache) Argument(v any) *plan.Argument { return &c.of(v).argument }

// planOf returns the plan for t, or an *Error.
func (c *Codec) planOf(t reflect.Type) (*plan.Type, error) {
	if c.err != nil {
		return nil, c.failure(c.err, t, 0)
	}
	p, err := c.plans.Static(t)
	if err != nil {
		return nil, c.failure(err, t, 0)
	}
	return p, nil
}

// messagePlanOf returns the plan for a t at the top level, or an *Error.
func (c *Codec) messagePlanOf(t reflect.Type) (*plan.Type, error) {
	if _, err := c.planOf(t); err != nil {
		return nil, err
	}
	c.plans.mu.Lock()
	defer c.plans.mu.Unlock()
	p, err := c.plans.compile(t, topLevel)
	if err != nil {
		return nil, c.failure(err, t, 0)
	}
	return p, nil
}
