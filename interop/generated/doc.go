// Package generated holds dropin/proto to protobuf-go, on public types that protoc-gen-go
// has generated. It has only tests.
package generated
