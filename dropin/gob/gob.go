// Package gob replaces encoding/gob: change the import, and nothing else.
//
//	import "github.com/y3/y3/dropin/gob" // was encoding/gob
//
// The same Go values arrive, and a call fails where it would have failed. The bytes are Dson
// and not gob, so a program that still imports encoding/gob cannot read them, unless
// [WriteOriginal] is on. A [Decoder] reads both, value by value, so stored data needs no
// conversion.
//
// Dson is read within limits on size, depth and memory, but gob is not. This package is
// therefore no safer than encoding/gob for untrusted input.
//
// The documentation of encoding/gob has the rules for types and values. docs/gob.md has the
// few differences, and the layout of the bytes.
package gob

import (
	"encoding/gob"
	"sync/atomic"
)

//nolint:revive // The names are those of encoding/gob.
type (
	// GobEncoder is [gob.GobEncoder].
	GobEncoder = gob.GobEncoder
	// GobDecoder is [gob.GobDecoder].
	GobDecoder = gob.GobDecoder
	// CommonType is [gob.CommonType].
	CommonType = gob.CommonType
)

// Register is [gob.Register]. The two packages have one registry, so a type that is
// registered with either is known to both.
func Register(value any) { gob.Register(value) }

// RegisterName is [gob.RegisterName].
func RegisterName(name string, value any) { gob.RegisterName(name, value) }

var writesOriginal atomic.Bool

// WriteOriginal makes every [Encoder] write the bytes of encoding/gob from its next value on,
// or Dson again. Turn it on for as long as some readers still import encoding/gob. It does
// not change what is read, and is safe for concurrent use.
func WriteOriginal(on bool) { writesOriginal.Store(on) }
