package y3

import dsonplan "github.com/y3/y3/internal/plan/dson"

// The Dson codecs, with default options.
var (
	// Dson speaks Dson 2.2, as its Java and C# libraries do, and keys a struct's
	// fields by number.
	Dson = newCodec("dson", dsonplan.ByNumber)
	// DsonDoc is [Dson] with fields keyed by name. It follows json tags and the rules
	// of encoding/json, so `var json = y3.DsonDoc` can replace that import.
	DsonDoc = newCodec("dsondoc", dsonplan.ByName)
)
