package proto

import (
	"cmp"
	"errors"
	"fmt"
	"sync"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/runtime/protoiface"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan/elastic"
)

// UnmarshalOptions are protobuf-go's options for decoding, plus MaxMemory and NoBatching.
type UnmarshalOptions struct {
	_ [0]struct{} // This forbids literals without keys, so that options can be added.

	// Merge adds the input to what the message holds. Otherwise the message is reset first.
	Merge bool
	// AllowPartial accepts a result that lacks required fields.
	AllowPartial bool
	// DiscardUnknown drops the fields that the message does not declare.
	DiscardUnknown bool
	// Resolver finds extensions. If it is nil, protoregistry.GlobalTypes does.
	Resolver interface {
		FindExtensionByName(field protoreflect.FullName) (protoreflect.ExtensionType, error)
		FindExtensionByNumber(message protoreflect.FullName, field protoreflect.FieldNumber) (protoreflect.ExtensionType, error)
	}
	// RecursionLimit is how deeply messages may nest. If it is 0, protobuf-go's default holds.
	RecursionLimit int
	// NoLazyDecoding decodes fields that are marked lazy at once.
	NoLazyDecoding bool

	// MaxMemory is about how many bytes one call may allocate, or 0 for no limit. Input that
	// needs more gives an error that matches both y3.ErrLimit and [Error].
	MaxMemory int
	// NoBatching gives each string, list and nested message an allocation of its own. That is
	// slower, but keeping one of them then keeps nothing else alive.
	NoBatching bool
}

// Unmarshal resets m, and decodes b into it.
func Unmarshal(b []byte, m Message) error { return UnmarshalOptions{}.Unmarshal(b, m) }

// Unmarshal decodes b into m.
func (o UnmarshalOptions) Unmarshal(b []byte, m Message) error {
	p := planFor(m)
	switch {
	case p == nil, o.RecursionLimit < 0:
	case o.Merge && !o.AllowPartial && p.mayLackRequired:
		// Whether protobuf-go then checks what m held before depends on how the input is encoded.
		reportFallback(m, "Merge has to check required fields")
	default:
		if done, err := o.unmarshalByPlan(b, p, m); done {
			return err
		}
		reportFallback(m, "the input is invalid")
		// What the plan has allocated is within the budget, and protobuf-go will stop where it did.
		return o.original().Unmarshal(b, m)
	}
	if err := o.checkCost(b, m); err != nil {
		return err
	}
	return o.original().Unmarshal(b, m)
}

// UnmarshalState is Unmarshal in the form that implementations of messages use.
func (o UnmarshalOptions) UnmarshalState(in protoiface.UnmarshalInput) (protoiface.UnmarshalOutput, error) {
	if err := o.checkCost(in.Buf, in.Message.Interface()); err != nil {
		return protoiface.UnmarshalOutput{}, err
	}
	return o.original().UnmarshalState(in)
}

func (o *UnmarshalOptions) original() proto.UnmarshalOptions {
	return proto.UnmarshalOptions{
		Merge: o.Merge, AllowPartial: o.AllowPartial, DiscardUnknown: o.DiscardUnknown,
		Resolver: o.Resolver, RecursionLimit: o.RecursionLimit, NoLazyDecoding: o.NoLazyDecoding,
	}
}

func (o *UnmarshalOptions) depth() int {
	return cmp.Or(o.RecursionLimit, protowire.DefaultRecursionLimit)
}

func (o *UnmarshalOptions) outOfMemory() error {
	return fmt.Errorf("%w: %w: decoding needs more than %d bytes of memory; MaxMemory sets this limit", Error, fault.ErrLimit, o.MaxMemory)
}

// unmarshalByPlan reports false if the input is in error. protobuf-go should then start again,
// so that both the error and what is left in m are its own.
func (o *UnmarshalOptions) unmarshalByPlan(b []byte, p *messagePlan, m Message) (done bool, err error) {
	if !o.Merge {
		proto.Reset(m)
	}
	if o.MaxMemory == 0 && !o.NoBatching && elastic.MergeFlat(b, &p.argument, m) {
		return true, nil
	}
	r := readings.Get().(*reading)
	r.options, r.reader.DiscardUnknown = *o, o.DiscardUnknown
	err = r.reader.Merge(b, &p.argument, m, elastic.Limits{MaxDepth: o.depth(), MaxMemory: o.MaxMemory, NoBatching: o.NoBatching})
	failure, mayBePartial := r.failure, r.reader.MayBePartial
	r.options.Resolver, r.failure = nil, nil
	readings.Put(r)
	switch {
	case err == nil:
		return o.AllowPartial || !mayBePartial || proto.CheckInitialized(m) == nil, nil
	case failure != nil:
		// Under Merge, starting again would add the first records twice. The error came from protobuf-go anyway.
		return o.Merge, failure
	case errors.Is(err, fault.ErrLimit):
		return true, o.outOfMemory()
	}
	return true, fmt.Errorf("%w: %w", Error, err)
}

// A reading is the state of one call. As an elastic.Merger, it passes to protobuf-go what its reader declines.
type reading struct {
	reader  elastic.Reader
	options UnmarshalOptions
	failure error // It is what protobuf-go has returned.
}

var readings = sync.Pool{New: func() any {
	r := new(reading)
	r.reader.Foreign = r
	return r
}}

func (r *reading) Merge(m any, body []byte, depth int) error {
	reportPart(m, "the input has an extension, a group, a field of an older type or an irregular record")
	o := r.options.original()
	// A later record may still bring a required field, so those are checked at the end.
	o.Merge, o.AllowPartial, o.RecursionLimit = true, true, depth
	out, err := o.UnmarshalState(protoiface.UnmarshalInput{Message: m.(Message).ProtoReflect(), Buf: body})
	if out.Flags&protoiface.UnmarshalInitialized == 0 {
		r.reader.MayBePartial = true
	}
	r.failure = err
	return err
}

func (r *reading) Cost(m any, body []byte, depth int) int {
	return r.options.cost(body, m.(Message), depth)
}
