// Package plan is the runtime that the formats share: types and their shapes, the state of
// a call, batched allocation, limits and sorted maps. Each subdirectory
// compiles types into one format's field tables, and runs them.
//
// # Why the use of unsafe is sound
//
// A value travels through this package and its subdirectories as a pair: a
// [*Type] and an unsafe.Pointer to a live Go value of exactly that type. Pairs
// come from an interface value or from a typed allocation, and further ones are
// derived only by offsets and sizes that reflect gave. A pointer is converted
// only to the type that its Kind stands for, so every write is a typed one that
// the garbage collector sees. Any use of unsafe that goes beyond this rule gives
// its own reason.
package plan

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/source"
)

// A Format is one codec's layout. It has no mutable state.
type Format interface {
	Syntax() *schema.Syntax

	// Compile checks t and may set t.Compiled. It is called once for each new
	// type of a graph, the root first, when all of them are linked. The graph may reach
	// types of earlier plans, which other goroutines may be running.
	Compile(t *Type) error

	// Encode writes the top-level value at p, framed if e.Stream is set, and
	// returns its length. The caller's own pointer has been followed; nil and
	// a nil pointer arrive as a nil interface.
	Encode(e *Encoder, t *Type, p unsafe.Pointer) (int, error)

	// Decode reads all of d.In into the value at p.
	Decode(d *Decoder, t *Type, p unsafe.Pointer) error

	// Get reads the part of d.In that path names. The path is not empty.
	Get(d *Decoder, t *Type, p unsafe.Pointer, path []any) error

	// Frame waits for the next value of a stream, and returns the part of
	// s.Bytes() that Decode is to read into a t. It asks for no byte past end,
	// and holds the value to c.MaxSize. At a clean end it returns io.EOF, as
	// Source.Fill does when it holds nothing.
	Frame(s *source.Source, c *Config, t *Type) (start, end int, err error)
}

// A Resolver finds the plans of types that are only met while running.
type Resolver interface {
	// Dynamic returns the plan for the type of v, which is not nil.
	Dynamic(v any) (*Type, error)
	// Static returns the plan for t.
	Static(t reflect.Type) (*Type, error)
}

// Config is a codec's format and options. It does not change while in use.
type Config struct {
	Name    string
	Format  Format
	Types   Resolver
	Classes Classes

	MaxDepth  int
	MaxSize   int
	MaxMemory int // 0 for the default, which depends on the input

	DisallowUnknownFields bool
	ValidateUTF8          bool
	UnsortedMaps          bool
	NoBatching            bool
	NoMerge               bool
	ZeroCopy              bool
	Unsigned              bool
	NoMetadata            bool
	NaNKeys               bool // It lets a map have NaN keys, as encoding/gob and encoding/json do.

	// AsJSON gives Dson the rules of encoding/json, for dropin/json. ValidateUTF8 then repairs
	// the strings that are read, and UseNumber is that of a json.Decoder.
	AsJSON, UseNumber bool
}

// IsFramed reports whether data is a whole number of c's frames.
func IsFramed(c *Config, t *Type, data []byte) bool {
	s := source.FromBytes(data)
	for len(s.Bytes()) > 0 {
		_, end, err := c.Format.Frame(s, c, t)
		if err != nil {
			return false
		}
		s.Consume(end)
	}
	return len(data) > 0
}
