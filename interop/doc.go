// Package interop holds y3 against other people's libraries. Its tests exchange
// Elastic messages with protobuf-go; cmd/quic and cmd/grpc are programs to run and
// copy. It is a module of its own, so that none of them reaches a user's go.mod.
package interop
