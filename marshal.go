package y3

import (
	"reflect"

	"github.com/y3/y3/internal/plan"
)

// Marshal is [Codec.Marshal] on [Y3].
func Marshal(v any) ([]byte, error) { return Y3.Marshal(v) }

// Append is [Codec.Append] on [Y3].
func Append(dst []byte, v any) ([]byte, error) { return Y3.Append(dst, v) }

// Marshal returns the encoding of v in a new slice. v and &v give the same bytes,
// and the pointer saves a copy.
//
// Read the result with [Codec.Unmarshal]. A Y3, Packable or Elastic message does
// not mark its own end, so a [Decoder] needs the frames that an [Encoder] adds.
func (c *Codec) Marshal(v any) ([]byte, error) {
	e := plan.NewEncoder(&c.config)
	var b []byte
	err := c.encode(e, v)
	if err == nil {
		b, err = e.Bytes()
	}
	e.Release()
	if err != nil {
		return nil, c.failure(err, reflect.TypeOf(v), 0)
	}
	return b, nil
}

// Append appends what [Codec.Marshal] would return to dst. On error it returns dst
// as it was. If dst has room, and v is a pointer to a value without maps or
// marshalers, it allocates nothing.
func (c *Codec) Append(dst []byte, v any) ([]byte, error) {
	e := plan.NewEncoder(&c.config)
	var b []byte
	err := c.encode(e, v)
	if err == nil {
		b, err = e.AppendTo(dst)
	}
	e.Release()
	if err != nil {
		return dst, c.failure(err, reflect.TypeOf(v), 0)
	}
	return b, nil
}

func (c *Codec) encode(e *plan.Encoder, v any) error {
	if c.err != nil {
		return c.err
	}
	if v == nil {
		v = (*any)(nil)
	}
	entry := c.plans.of(v)
	if entry.err != nil {
		return entry.err.Clone()
	}
	return e.Encode(&entry.argument, v)
}
