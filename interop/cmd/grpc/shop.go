package main

import (
	"context"
	"errors"
	"fmt"
	"io"

	"google.golang.org/grpc"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"

	"github.com/y3/y3"
)

type item struct {
	Name  string
	Cents int64
}

type order struct{ Items []item }

type bill struct{ Cents int64 }

// shop is the service, in the form that protoc would generate.
var shop = grpc.ServiceDesc{
	ServiceName: "example.Shop",
	Methods:     []grpc.MethodDesc{{MethodName: "Price", Handler: price}},
	Streams:     []grpc.StreamDesc{{StreamName: "Scan", Handler: scan, ClientStreams: true, ServerStreams: true}},
}

// price answers an order with its bill.
func price(_ any, _ context.Context, decode func(any) error, _ grpc.UnaryServerInterceptor) (any, error) {
	var request order
	if err := decode(&request); err != nil {
		return nil, err
	}
	var total bill
	for _, it := range request.Items {
		total.Cents += it.Cents
	}
	return &total, nil
}

// scan answers each item with the bill so far.
func scan(_ any, stream grpc.ServerStream) error {
	for cents := int64(0); ; {
		var it item
		if err := stream.RecvMsg(&it); err != nil {
			return unlessEOF(err)
		}
		cents += it.Cents
		if err := stream.SendMsg(&bill{cents}); err != nil {
			return err
		}
	}
}

func unlessEOF(err error) error {
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

// useShop makes a unary and a streaming call with a codec that has been registered. Then it
// makes a protobuf call to the same server.
func useShop(ctx context.Context, codec *y3.Codec, out io.Writer) error {
	// Each call names its codec, so the server can mix services. With grpc.ForceServerCodec,
	// the stock health service would get our codec too, and break.
	server := grpc.NewServer()
	server.RegisterService(&shop, nil)
	healthpb.RegisterHealthServer(server, health.NewServer())
	defer server.Stop()
	conn, err := serve(server, grpc.CallContentSubtype(codec.Name()))
	if err != nil {
		return err
	}
	defer conn.Close()

	items := []item{{"tea", 350}, {"scone", 275}}
	var total bill
	if err := conn.Invoke(ctx, "/example.Shop/Price", &order{items}, &total); err != nil {
		return err
	}
	fmt.Fprintf(out, "Price: %d cents\n", total.Cents)

	stream, err := conn.NewStream(ctx, &shop.Streams[0], "/example.Shop/Scan")
	if err != nil {
		return err
	}
	for _, it := range items {
		var sum bill
		if err := errors.Join(stream.SendMsg(&it), stream.RecvMsg(&sum)); err != nil {
			return err
		}
		fmt.Fprintf(out, "Scan: %d cents with the %s\n", sum.Cents, it.Name)
	}
	if err := errors.Join(stream.CloseSend(), unlessEOF(stream.RecvMsg(new(bill)))); err != nil {
		return err
	}

	status, err := healthpb.NewHealthClient(conn).Check(ctx, new(healthpb.HealthCheckRequest), grpc.CallContentSubtype("proto"))
	if err != nil {
		return err
	}
	fmt.Fprintln(out, "Health:", status.GetStatus())
	return nil
}
