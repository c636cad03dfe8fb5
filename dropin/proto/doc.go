// Package proto replaces google.golang.org/protobuf/proto, and is faster on the same
// generated types. Nothing has to be regenerated:
//
//	import "github.com/y3/y3/dropin/proto" // was google.golang.org/protobuf/proto
//
//	encoding.RegisterCodec(proto.Codec{}) // for every gRPC call of the process
//
// Marshal and Unmarshal give the same bytes, values and errors as protobuf-go does. They
// hand what is rare over to it, and [SetFallbackHook] shows when that happens. The other
// functions only forward to protobuf-go, whose documentation holds for all of them.
//
// The parts of a decoded message share small blocks of memory, so keeping one part keeps
// its neighbours alive. [UnmarshalOptions] can turn that off, and can limit memory.
package proto
