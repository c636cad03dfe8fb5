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

// The client's side of grpc/health/v1/health.proto.

type healthRequest struct {
	Service string `elastic:"num=1,omitempty"`
}

type healthResponse struct {
	Status servingStatus `elastic:"num=1,omitempty"`
}

type servingStatus int32

const serving servingStatus = 1

// checkHealth calls gRPC's own health server, which knows nothing of y3.
func checkHealth(ctx context.Context, out io.Writer) error {
	server, statuses := grpc.NewServer(), health.NewServer()
	healthpb.RegisterHealthServer(server, statuses)
	statuses.SetServingStatus("shop", healthpb.HealthCheckResponse_SERVING)
	defer server.Stop()
	// The content type would otherwise name the codec, and the server knows it as "proto".
	conn, err := serve(server, grpc.ForceCodec(y3.Elastic), grpc.CallContentSubtype("proto"))
	if err != nil {
		return err
	}
	defer conn.Close()

	request := &healthRequest{Service: "shop"}
	var response healthResponse
	if err := conn.Invoke(ctx, "/grpc.health.v1.Health/Check", request, &response); err != nil {
		return err
	}
	fmt.Fprintln(out, "Check: serving is", response.Status == serving)

	watch, err := conn.NewStream(ctx, &grpc.StreamDesc{ServerStreams: true}, "/grpc.health.v1.Health/Watch")
	if err != nil {
		return err
	}
	if err := errors.Join(watch.SendMsg(request), watch.CloseSend()); err != nil {
		return err
	}
	for range 2 {
		var update healthResponse // a new one each time, since decoding merges
		if err := watch.RecvMsg(&update); err != nil {
			return err
		}
		fmt.Fprintln(out, "Watch: serving is", update.Status == serving)
		statuses.SetServingStatus("shop", healthpb.HealthCheckResponse_NOT_SERVING)
	}
	return nil
}
