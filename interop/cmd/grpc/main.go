// Grpc makes gRPC calls on loopback with plain structs and no generated code:
// first to a service of its own, beside gRPC's stock health service; then, with
// Elastic, to a server that uses protobuf's generated code.
//
//	go run ./cmd/grpc
package main

import (
	"context"
	"io"
	"log"
	"net"
	"os"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/encoding"

	"github.com/y3/y3"
	"github.com/y3/y3/dropin/proto"
)

func init() {
	encoding.RegisterCodec(y3.Y3)         // A *y3.Codec is a gRPC codec as it is.
	encoding.RegisterCodec(proto.Codec{}) // This only makes the services with generated code faster.
}

func main() {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	err := run(ctx, os.Stdout)
	if cancel(); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out io.Writer) error {
	if err := useShop(ctx, y3.Y3, out); err != nil {
		return err
	}
	return checkHealth(ctx, out)
}

// serve starts server on loopback, and returns a client whose calls all have the options.
func serve(server *grpc.Server, options ...grpc.CallOption) (*grpc.ClientConn, error) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	go func() { _ = server.Serve(listener) }() // a failure shows in the calls
	return grpc.NewClient("passthrough:///"+listener.Addr().String(),
		grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithDefaultCallOptions(options...))
}
