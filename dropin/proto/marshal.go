package proto

import (
	"errors"

	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/runtime/protoiface"

	"github.com/y3/y3/internal/plan/elastic"
)

// MarshalOptions are protobuf-go's options for encoding.
type MarshalOptions struct {
	_ [0]struct{} // This forbids literals without keys, so that options can be added.

	// AllowPartial accepts a message that lacks required fields.
	AllowPartial bool
	// Deterministic sorts the entries of maps, which gives the bytes that protobuf-go gives.
	Deterministic bool
	// UseCachedSize is a promise that the message has not changed since a call of Size. It
	// matters only if protobuf-go takes the whole call, since this package needs no sizes.
	UseCachedSize bool
}

// Marshal returns the encoding of m.
func Marshal(m Message) ([]byte, error) { return MarshalOptions{}.Marshal(m) }

// Marshal returns the encoding of m.
func (o MarshalOptions) Marshal(m Message) ([]byte, error) {
	if b, ok := o.appendByPlan(nil, m); ok {
		return b, nil
	}
	return o.original().Marshal(m)
}

// MarshalAppend appends the encoding of m to b.
func (o MarshalOptions) MarshalAppend(b []byte, m Message) ([]byte, error) {
	extended, ok := o.appendByPlan(b, m)
	switch {
	case !ok:
		return o.original().MarshalAppend(b, m)
	case len(extended) == 0:
		return b, nil // It stays nil if it was.
	}
	return extended, nil
}

// MarshalState is MarshalAppend in the form that implementations of messages use.
func (o MarshalOptions) MarshalState(in protoiface.MarshalInput) (protoiface.MarshalOutput, error) {
	return o.original().MarshalState(in)
}

// Size returns the length of m's encoding.
func (o MarshalOptions) Size(m Message) int { return o.original().Size(m) }

func (o MarshalOptions) original() proto.MarshalOptions {
	return proto.MarshalOptions{AllowPartial: o.AllowPartial, Deterministic: o.Deterministic, UseCachedSize: o.UseCachedSize}
}

// appendByPlan reports false if protobuf-go must take the whole message.
func (o MarshalOptions) appendByPlan(b []byte, m Message) ([]byte, bool) {
	p := planFor(m)
	if p == nil {
		return nil, false
	}
	b, ok := writers[index(o.Deterministic)][index(o.AllowPartial)].Append(b, &p.argument, m)
	if !ok {
		reportFallback(m, "it may be invalid, or has a float NaN in a map")
	}
	return b, ok
}

var errWrongSize = errors.New("the message is not as long as it was measured to be")

// writers are indexed by Deterministic and by AllowPartial.
var writers = [2][2]*elastic.Writer{
	{MarshalOptions{}.writer(), MarshalOptions{AllowPartial: true}.writer()},
	{MarshalOptions{Deterministic: true}.writer(), MarshalOptions{Deterministic: true, AllowPartial: true}.writer()},
}

func (o MarshalOptions) writer() *elastic.Writer {
	return elastic.NewWriter(o.Deterministic, o.AllowPartial, func(dst []byte, m any) ([]byte, error) {
		reportPart(m, "it has an extension, a group or a field of an older type")
		b, err := o.original().MarshalAppend(dst, m.(Message))
		// protobuf-go refuses a nested message that is not as long as it has measured. That is how
		// it notices the unknown fields of a MessageSet, which it does not write.
		measuring := proto.MarshalOptions{Deterministic: o.Deterministic, UseCachedSize: true}
		if err == nil && len(b)-len(dst) != measuring.Size(m.(Message)) {
			err = errWrongSize
		}
		return b, err
	})
}

func index(option bool) int {
	if option {
		return 1
	}
	return 0
}
