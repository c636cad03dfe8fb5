package y3

import (
	"maps"
	"reflect"
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// An Option changes a codec; see [Codec.With]. An option of one format does
// nothing in another.
type Option struct{ apply func(*Codec) error }

func badOption(format string, args ...any) error {
	return fault.Errorf(ErrUnsupported, "bad option: "+format, args...)
}

func setting(set func(*plan.Config)) Option {
	return Option{apply: func(c *Codec) error {
		set(&c.config)
		return nil
	}}
}

func limit(name string, n int, set func(*plan.Config)) Option {
	if n < 1 {
		return Option{apply: func(*Codec) error { return badOption("%s(%d) must be at least 1", name, n) }}
	}
	return setting(set)
}

// MaxDepth limits how deeply structs, lists and maps may nest, in both directions,
// and how long a chain of pointers and interfaces may be. The default is 10,000.
// So that the stack cannot overflow, no more than 250,000 levels are ever allowed
// (100,000 on a 32-bit machine).
func MaxDepth(n int) Option {
	return limit("MaxDepth", n, func(c *plan.Config) { c.MaxDepth = min(n, plan.DepthCeiling) })
}

// MaxSize limits the bytes of one value being decoded. The default is 256 MiB.
func MaxSize(n int) Option {
	return limit("MaxSize", n, func(c *plan.Config) { c.MaxSize = n })
}

// MaxMemory limits the bytes that decoding one value may allocate, apart from what
// unmarshalers and [Convert] functions allocate themselves. The default is 32 MiB
// plus 256 for each byte of input, and at most 1 GiB. In TIER, a shared string, slice
// or map counts in full each time that it is used.
func MaxMemory(n int) Option {
	return limit("MaxMemory", n, func(c *plan.Config) { c.MaxMemory = n })
}

// DisallowUnknownFields makes decoding fail with [ErrUnknownField] on a field that
// the target neither has nor keeps in an [Unknown]. By default it is skipped.
func DisallowUnknownFields() Option {
	return setting(func(c *plan.Config) { c.DisallowUnknownFields = true })
}

// ValidateUTF8 makes text that is not valid UTF-8 an [ErrMalformed], in both
// directions. By default the bytes of a string pass as they are.
func ValidateUTF8() Option { return setting(func(c *plan.Config) { c.ValidateUTF8 = true }) }

// UnsortedMaps writes map entries in Go's iteration order, which is faster. By
// default keys ascend, so that equal values give equal bytes.
func UnsortedMaps() Option { return setting(func(c *plan.Config) { c.UnsortedMaps = true }) }

// ZeroCopy makes Unmarshal and Get return strings and byte slices that point into
// the input, which must then stay unchanged while they are in use. A [Decoder]
// reuses its buffer, and so always copies.
func ZeroCopy() Option { return setting(func(c *plan.Config) { c.ZeroCopy = true }) }

// NoBatching gives each decoded string, slice and pointer an allocation of its own, which is
// slower. By default the small ones of one call share blocks, so keeping one keeps its
// neighbours and all that they point to. Use it when a cache keeps small parts of large
// messages, or to set finalizers on decoded pointers. [ZeroCopy] still points into the input.
func NoBatching() Option { return setting(func(c *plan.Config) { c.NoBatching = true }) }

// NoMerge sets the target to zero before decoding, as proto.Unmarshal does, so that nothing is
// left of the last message in a target that is reused. By default decoding merges.
func NoMerge() Option { return setting(func(c *plan.Config) { c.NoMerge = true }) }

// JSONFallback makes every codec carry the values that survive encoding/json. A type with
// JSON methods goes as the text that they write, ahead of its binary and text methods, and so
// does an empty interface in Y3, YoMo, Packable and Elastic. Nil and empty slices and maps stay
// apart. Tags, [Convert] and the time types still come first.
//
// It changes the bytes, so both ends need it. It implies [IgnoreProtobufTags].
func JSONFallback() Option {
	return dialectOption(func(d dialect) dialect {
		d.jsonFallback = true
		return d
	})
}

// IgnoreProtobufTags lets [Elastic] number a struct by position although its protobuf tags say
// otherwise. It is for data that was stored that way: a protobuf peer would misread the bytes.
// By default such a struct is an [ErrUnsupported].
func IgnoreProtobufTags() Option {
	return dialectOption(func(d dialect) dialect {
		d.ignoreProtobufTags = true
		return d
	})
}

// Unsigned makes [Y3] and [YoMo] write and read every unsigned integer without a
// sign bit, as the tag option "unsigned" does for one field. That is the
// specification's spelling, which its implementations misread.
func Unsigned() Option { return setting(func(c *plan.Config) { c.Unsigned = true }) }

// NoMetadata makes [TIER] and [TIERLua] write data without its description. The
// reader derives the description from its target, so both ends need the same type.
func NoMetadata() Option { return setting(func(c *plan.Config) { c.NoMetadata = true }) }

// Convert carries every T as a U: it is for types that you do not own, and it
// comes before all other rules. Decoding replaces the whole T. If T can be nil, to is
// called with nil too; convert big.Int rather than *big.Int to have nil left out.
//
// A codec with a new Convert builds its plans anew, so make it once and keep it.
func Convert[T, U any](to func(T) (U, error), from func(U) (T, error)) Option {
	return Option{apply: func(c *Codec) error {
		if to == nil || from == nil {
			return badOption("Convert needs both functions")
		}
		converted := conversions{}
		maps.Copy(converted, c.plans.rules.conversions)
		converted[reflect.TypeFor[T]()] = conversionOf(to, from)
		c.setPlans(newCache(c.config.Format, rules{dialect: c.plans.rules.dialect, conversions: converted}))
		return nil
	}}
}

// conversions holds the Convert options of a codec, by T.
type conversions map[reflect.Type]*schema.Conversion

func conversionOf[T, U any](to func(T) (U, error), from func(U) (T, error)) *schema.Conversion {
	return &schema.Conversion{
		Carrier: reflect.TypeFor[U](),
		To: func(t, u any) (err error) {
			*u.(*U), err = to(*t.(*T))
			return err
		},
		From: func(t, u any) error {
			v, err := from(*u.(*U))
			if err == nil {
				*t.(*T) = v
			}
			return err
		},
	}
}

// Register names the struct type of v, a T or a *T, so that Dson and TIER can
// carry it in an interface. Decoding gives a T or a *T, as registered. A type may
// have several names: the first is written, and all are read. A name that is
// registered twice reads as its last type.
func Register(name string, v any) Option {
	return Option{apply: func(c *Codec) error {
		t := reflect.TypeOf(v)
		switch {
		case name == "" || slices.Contains(c.config.Format.Syntax().ReservedNames, name):
			return badOption("Register cannot use the name %q", name)
		case t == nil || indirect(t).Kind() != reflect.Struct:
			return badOption("Register(%q) needs a struct or a pointer to one, not %v", name, t)
		}
		c.config.Classes = c.config.Classes.With(name, t)
		return nil
	}}
}
