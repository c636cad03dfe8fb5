package y3

import "github.com/y3/y3/internal/plan/packable"

// Packable speaks the Packable format, and exchanges bytes with the Java and Go
// implementations of BillyWei01/Packable.
var Packable = newCodec("packable", packable.Format{})
