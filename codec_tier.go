package y3

import tierplan "github.com/y3/y3/internal/plan/tier"

// The TIER codecs, with default options.
var (
	// TIER speaks the original TIER specification. A value carries its description,
	// and shared pointers and cycles come back as they were.
	TIER = newCodec("tier", tierplan.Spec)
	// TIERLua speaks the dialect of TIER's Lua implementation. No reader can tell it
	// from [TIER], so both ends must agree on one.
	TIERLua = newCodec("tierlua", tierplan.Lua)
)
