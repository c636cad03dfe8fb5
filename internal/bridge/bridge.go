// Package bridge lets the module's other public packages reach the inside of a
// *y3.Codec, so that the root package's API mentions no internal type.
//
// The root package sets these functions when it is initialized, so a package that calls
// them must import it too. A codec is passed as an any, because this package cannot
// import the root one.
package bridge

import (
	"reflect"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

var (
	// Config returns the format and options of a *y3.Codec. They must not be changed.
	Config func(codec any) *plan.Config

	// Plan returns the plan by which a *y3.Codec carries t; its Schema field describes t.
	// The error is the *y3.Error of a bad option, or of a type that the codec refuses.
	Plan func(codec any, t reflect.Type) (*plan.Type, error)

	// MessagePlan is like Plan, for a t that is a whole message. The two differ only for
	// slices and maps under JSONFallback.
	MessagePlan func(codec any, t reflect.Type) (*plan.Type, error)

	// HasJSONFallback reports whether a *y3.Codec has that option, which its Config does not show.
	HasJSONFallback func(codec any) bool

	// HasConversions is HasJSONFallback for the option Convert.
	HasConversions func(codec any) bool

	// NewPlans returns an empty cache of plans, whose types are described by a function and
	// not by tags. The cache makes only one call of that function at a time.
	NewPlans func(format plan.Format, describe func(reflect.Type) *schema.Type) Plans
)

// Plans is a cache of plans, for a format that refuses no type that its describer gives it.
type Plans interface {
	plan.Resolver
	// Argument returns how v, which is not nil, enters a call.
	Argument(v any) *plan.Argument
}
