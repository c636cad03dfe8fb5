package y3

import (
	"errors"
	"reflect"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
)

// Unmarshal is [Codec.Unmarshal] on [Y3].
func Unmarshal(data []byte, v any) error { return Y3.Unmarshal(data, v) }

// Unmarshal decodes the one value in data into what v points to.
//
// It merges, as encoding/json does: unknown fields are skipped, absent ones keep
// their value, maps keep their entries, and slices are replaced. Bytes that follow the
// value are an error. After an error the target may be partly filled. The result shares
// no memory with data, unless [ZeroCopy] is set.
//
// A number that does not fit a narrower target is an [ErrOverflow]. But most formats do not
// record whether an integer is signed. So a negative number may be read into an unsigned
// field, or a large unsigned one into a signed field, with another value and no error.
//
// Unmarshal reads what [Codec.Marshal] wrote. For Y3, Packable and Elastic, what an
// [Encoder] wrote is framed, and needs a [Decoder].
func (c *Codec) Unmarshal(data []byte, v any) error {
	entry := c.plans.find(reflectx.TypeID(v))
	p := reflectx.DataOf(v)
	if entry == nil || !entry.argument.Pointer || entry.argument.MayPassItself || p == nil || c.err != nil {
		return c.decode(entry, data, v, nil)
	}
	target := &entry.argument
	if target.Flat != nil && target.ReadFlat(&c.config, data, p) {
		return nil
	}
	if err := target.Unmarshal(&c.config, data, p); err != nil {
		return c.decodeFailure(err, target, data)
	}
	return nil
}

// decode is Unmarshal and Get, for a v whose type has this entry or none yet.
func (c *Codec) decode(entry *entry, data []byte, v any, path []any) error {
	target, err := c.targetOf(entry, v)
	if err != nil {
		return c.failure(err, reflect.TypeOf(v), 0)
	}
	if len(path) > 0 && c.plans.rules.jsonFallback {
		target = &c.plans.of(v).part
	}
	d := plan.NewDecoder(c.configFor(target), data)
	err = d.Decode(target, v, path)
	d.Release()
	if err == nil {
		return nil
	}
	return c.decodeFailure(err, target, data)
}

// decodeFailure is failure, with advice for the mistakes that err may come from.
func (c *Codec) decodeFailure(err error, target *plan.Argument, data []byte) error {
	if isInOwnUnmarshaler(target.Type) {
		err = fault.Advise(err, plan.OwnReceiverAdvice)
	} else if c.mayBeMixUp(err) && plan.IsFramed(&c.config, target.Type, data) {
		err = fault.Advise(err, fault.UseDecoder)
	}
	return c.failure(err, target.Type.Go, 0)
}

// mayBeMixUp reports whether err could come from pairing Marshal with a Decoder, or
// an Encoder with Unmarshal.
func (c *Codec) mayBeMixUp(err error) bool {
	return c.config.Format.Syntax().NeedsFraming && !errors.Is(err, ErrUnsupported) && !errors.Is(err, ErrOverflow)
}

// target returns the plan for decoding into v.
func (c *Codec) target(v any) (*plan.Argument, error) {
	return c.targetOf(c.plans.find(reflectx.TypeID(v)), v)
}

func (c *Codec) targetOf(entry *entry, v any) (*plan.Argument, error) {
	target, err := c.argumentOf(entry, v)
	if err != nil || reflectx.DataOf(v) != nil && (target.Pointer || reflect.TypeOf(v).Kind() == reflect.Pointer) {
		return target, err
	}
	return nil, fault.Errorf(ErrUnsupported, "the target must be a pointer that is not nil; pass &v")
}
