package y3

import (
	"reflect"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
)

// Marshal is [Codec.Marshal] on [Y3].
func Marshal(v any) ([]byte, error) { return Y3.Marshal(v) }

// Append is [Codec.Append] on [Y3].
func Append(dst []byte, v any) ([]byte, error) { return Y3.Append(dst, v) }

// Marshal returns the encoding of v in a new slice. Passing &v gives the same bytes as
// passing v, and saves copying the value.
//
// Read the result with [Codec.Unmarshal]. A Y3, Packable or Elastic message does
// not mark its own end, so a [Decoder] needs the frames that an [Encoder] adds.
func (c *Codec) Marshal(v any) ([]byte, error) { return c.Append(nil, v) }

// Append appends what [Codec.Marshal] would return to dst. On error it returns dst
// as it was. If dst has room, and v is a pointer to a value without maps or
// marshalers, it allocates nothing.
func (c *Codec) Append(dst []byte, v any) ([]byte, error) {
	entry := c.plans.find(reflectx.TypeID(v))
	if c.isFlat(entry, v) {
		if b, ok := entry.argument.Flat.AppendFlat(&c.config, dst, reflectx.DataOf(v)); ok {
			return b, nil
		}
	}
	argument, err := c.argumentOf(entry, v)
	if err != nil {
		return dst, c.failure(err, reflect.TypeOf(v), 0)
	}
	var b []byte
	e := plan.NewEncoder(&c.config)
	if err = e.Encode(argument, v); err == nil {
		b, err = e.AppendTo(dst)
	}
	e.Release()
	if err != nil {
		return dst, c.failure(err, reflect.TypeOf(v), 0)
	}
	return b, nil
}

// isFlat reports whether v, whose type has this entry or none yet, may try plan.Flat.
func (c *Codec) isFlat(e *entry, v any) bool {
	return e != nil && e.argument.Flat != nil && reflectx.DataOf(v) != nil && c.err == nil
}

// argument returns the plan for v.
func (c *Codec) argument(v any) (*plan.Argument, error) {
	return c.argumentOf(c.plans.find(reflectx.TypeID(v)), v)
}

// argumentOf is argument for a v whose type has this entry, or none yet.
func (c *Codec) argumentOf(entry *entry, v any) (*plan.Argument, error) {
	if entry != nil && entry.err == nil && c.err == nil {
		return &entry.argument, nil
	}
	return c.firstArgument(v)
}

func (c *Codec) firstArgument(v any) (*plan.Argument, error) {
	if c.err != nil {
		return nil, c.err
	}
	if v == nil {
		v = (*any)(nil) // A nil pointer has the same data word as a nil interface.
	}
	entry := c.plans.of(v)
	if entry.err != nil {
		return nil, entry.err.Clone()
	}
	return &entry.argument, nil
}
