// Package y3 marshals ordinary Go structs into five binary formats, by reflection
// and struct tags, with no generator.
//
//	type Reading struct {
//		Sensor string  `y3:"seq=1"`
//		Value  float32 `y3:"seq=2"`
//	}
//
//	data, err := y3.Marshal(&Reading{"boiler", 71.5})
//	err = y3.Unmarshal(data, &reading)
//
// The package's functions use the [Y3] codec. The same calls are methods of every
// [Codec]: [Y3], [YoMo], [Dson], [DsonDoc], [Packable], [Elastic], [TIER] and
// [TIERLua]. To store a struct when no peer dictates the format, use [DsonDoc], which
// writes field names.
//
// To replace encoding/json, encoding/gob or protobuf-go by changing an import, see the
// packages in the directory dropin.
//
// # Tags
//
// Each format reads its own key, with options separated by commas:
//
//	y3:"seq=3"  dson:"num=5"  packable:"index=7"  elastic:"num=1"  tier:"bits=4"
//
// Every format has "-", omitempty, omitzero and required. Options for a whole struct
// sit on a blank field. An unknown or misplaced option is an error at first use.
//
// A struct without numbers is numbered in declaration order and follows its json
// tags. Fields can then only be added at the end, or old data will be misread. Package
// y3test catches such changes in a test.
//
// # Go values
//
// Every codec carries bools, numbers, strings, slices, arrays, maps, pointers,
// structs, [time.Time] and [time.Duration], nested in any way. A type with
// MarshalBinary or MarshalText goes by those, unless it is a struct with tags for
// the codec; [Convert] overrides both. Interfaces are written as their dynamic
// value. Every format can decode into an interface that holds a pointer, and Dson and
// TIER can also fill one that is nil.
//
// A value whose JSON or gob methods show content that its fields would not carry is
// refused. With [JSONFallback], what survives encoding/json survives any codec.
//
// # Untrusted input
//
// No input makes a call panic or allocate without bound: see [MaxDepth],
// [MaxSize] and [MaxMemory]. Every failure is an [*Error] with a path, an offset and
// a cause for [errors.Is].
//
// The manual is in the repository's docs directory.
package y3
