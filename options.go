package y3

import (
	"maps"
	"reflect"
	"slices"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
)

// An Option changes a codec; see [Codec.With]. An option that is meant for one format
// has no effect on the others.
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

// MaxDepth limits how deeply structs, lists and maps may nest, when encoding and when
// decoding. It also limits the length of a chain of pointers and interfaces. The default is 10,000.
// So that the stack cannot overflow, no more than 250,000 levels are ever allowed
// (100,000 on a 32-bit machine).
func MaxDepth(n int) Option {
	return limit("MaxDepth", n, func(c *plan.Config) { c.MaxDepth = min(n, plan.DepthCeiling) })
}

// MaxSize limits the bytes of one value being decoded. The default is 256 MiB.
func MaxSize(n int) Option {
	return limit("MaxSize", n, func(c *plan.Config) { c.MaxSize = min(n, plan.SizeCeiling) })
}

// MaxMemory limits the bytes that decoding one value may allocate, apart from what
// unmarshalers and [Convert] functions allocate themselves. The default is 32 MiB
// plus 256 for each byte of input, and at most 1 GiB. In TIER, a shared string, slice
// or map counts in full each time that it is used.
func MaxMemory(n int) Option {
	return limit("MaxMemory", n, func(c *plan.Config) { c.MaxMemory = n })
}

// DisallowUnknownFields makes decoding fail with [ErrUnknownField] on a field that
// the target neither has nor keeps in an [Unknown]. By default such a field is skipped.
func DisallowUnknownFields() Option {
	return setting(func(c *plan.Config) { c.DisallowUnknownFields = true })
}

// ValidateUTF8 makes text that is not valid UTF-8 an [ErrMalformed], when encoding and when
// decoding. By default the bytes of a string pass as they are.
func ValidateUTF8() Option { return setting(func(c *plan.Config) { c.ValidateUTF8 = true }) }

// UnsortedMaps writes map entries in Go's iteration order, which is faster. By
// default the keys are sorted, so that equal values give equal bytes.
func UnsortedMaps() Option { return setting(func(c *plan.Config) { c.UnsortedMaps = true }) }

// ZeroCopy makes Unmarshal and Get return strings and byte slices that point into
// the input, which must then stay unchanged while they are in use. A [Decoder]
// reuses its buffer, and so always copies.
func ZeroCopy() Option { return setting(func(c *plan.Config) { c.ZeroCopy = true }) }

// NoBatching gives each decoded string, slice and pointer an allocation of its own, which is
// slower. By default the small values of one call share blocks of memory, so a program that keeps
// one of them also keeps its neighbours and all that they point to. Use this option when a cache
// keeps small parts of large messages, or to set finalizers on decoded pointers. If [ZeroCopy] is
// set too, strings and byte slices still point into the input.
func NoBatching() Option { return setting(func(c *plan.Config) { c.NoBatching = true }) }

// NoMerge sets the target to zero before decoding, as proto.Unmarshal does, so that nothing is
// left of the last message in a target that is reused. By default decoding merges.
func NoMerge() Option { return setting(func(c *plan.Config) { c.NoMerge = true }) }

// JSONFallback makes every codec carry the values that come back whole from encoding/json.
// A type with JSON methods is carried as a string of JSON, even if it has binary or text methods
// too. In Y3, YoMo, Packable and Elastic, an empty interface is carried as a string of JSON as
// well. An empty slice or map stays different from a nil one. A struct with tags for the codec,
// a type with a [Convert] option and the time types are not carried as JSON.
//
// The option changes the bytes, so the writer and the reader both need it. It implies
// [IgnoreProtobufTags].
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
// sign bit, as the tag option "unsigned" does for one field. The specification writes
// them that way, but its other implementations misread such bytes.
func Unsigned() Option { return setting(func(c *plan.Config) { c.Unsigned = true }) }

// NoMetadata makes [TIER] and [TIERLua] write data without its description. The
// reader derives the description from its target, so both ends need the same type.
func NoMetadata() Option { return setting(func(c *plan.Config) { c.NoMetadata = true }) }

// Convert carries every T as a U. It is meant for types that you do not own, and it
// comes before all other rules. Encoding calls to. Decoding calls from, and replaces the
// whole T with the result.
//
// If T can be nil, to is called for a nil T too. To have nil pointers written as usual,
// convert the type that they point to, such as big.Int instead of *big.Int.
//
// A codec with a new Convert has to analyse every type again, so make it once and keep it.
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

// Register gives a name to the type of v, which is a struct T or a pointer *T, so that Dson
// and TIER can carry it in an interface. Decoding puts a T or a *T in the interface,
// whichever was registered.
//
// A type may have several names. Encoding writes the first, and decoding accepts them all.
// If one name is registered for two types, decoding uses the later one.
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
