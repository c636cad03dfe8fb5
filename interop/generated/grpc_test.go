package generated_test

import (
	"context"
	"net"
	"reflect"
	"sync/atomic"
	"testing"

	gogosamples "github.com/gogo/protobuf/proto/proto3_proto"
	gogotypes "github.com/gogo/protobuf/types"
	"github.com/stretchr/testify/require"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/grpc/encoding"
	"google.golang.org/grpc/health"
	healthpb "google.golang.org/grpc/health/grpc_health_v1"
	testingpb "google.golang.org/grpc/interop/grpc_testing"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/y3/y3/dropin/proto"
)

// stockCodec is gRPC's own, taken before it is replaced.
var stockCodec = encoding.GetCodecV2("proto")

// countingCodec shows that gRPC really calls the codec that is registered.
type countingCodec struct{ proto.Codec }

var decoded atomic.Int32

func (c countingCodec) Unmarshal(data []byte, v any) error {
	decoded.Add(1)
	return c.Codec.Unmarshal(data, v)
}

func init() { encoding.RegisterCodec(countingCodec{}) }

type echoServer struct {
	testingpb.UnimplementedTestServiceServer
}

func (echoServer) UnaryCall(_ context.Context, request *testingpb.SimpleRequest) (*testingpb.SimpleResponse, error) {
	return &testingpb.SimpleResponse{Payload: request.GetPayload(), Username: request.GetResponseStatus().GetMessage()}, nil
}

func TestStockClientCallsServerWithCodec(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	server := grpc.NewServer()
	healthpb.RegisterHealthServer(server, health.NewServer())
	testingpb.RegisterTestServiceServer(server, echoServer{})
	go func() { _ = server.Serve(listener) }() // A failure shows in the calls.
	defer server.Stop()
	conn, err := grpc.NewClient("passthrough:///"+listener.Addr().String(),
		grpc.WithTransportCredentials(insecure.NewCredentials()), grpc.WithDefaultCallOptions(grpc.ForceCodecV2(stockCodec)))
	require.NoError(t, err)
	defer conn.Close()

	before := decoded.Load()
	status, err := healthpb.NewHealthClient(conn).Check(t.Context(), new(healthpb.HealthCheckRequest))
	require.NoError(t, err)
	require.Equal(t, healthpb.HealthCheckResponse_SERVING, status.GetStatus())
	const calls = 20
	for seed := range uint64(calls) {
		request := newFiller(seed, false).message(new(testingpb.SimpleRequest).ProtoReflect().Type()).(*testingpb.SimpleRequest)
		got, err := testingpb.NewTestServiceClient(conn).UnaryCall(t.Context(), request)
		require.NoError(t, err)
		want, _ := echoServer{}.UnaryCall(t.Context(), request)
		require.True(t, proto.Equal(want, got))
	}
	require.Equal(t, before+1+calls, decoded.Load())
}

func TestCodecAcceptsWhatTheStockOneDoes(t *testing.T) {
	for _, v := range []any{
		&gogotypes.Timestamp{Seconds: 5, Nanos: 7},                                                        // It has methods that marshal it.
		&gogosamples.Message{Name: "ada", Key: []uint64{1, 2}, Nested: &gogosamples.Nested{Bunny: "bun"}}, // It has only tags.
		&healthpb.HealthCheckRequest{Service: "shop"},
		(*healthpb.HealthCheckRequest)(nil),
		dynamicpb.NewMessage(new(healthpb.HealthCheckRequest).ProtoReflect().Descriptor()),
		struct{}{},
		nil,
	} {
		want, wantErr := stockCodec.Marshal(v)
		got, err := proto.Codec{}.Marshal(v)
		require.Equal(t, wantErr == nil, err == nil, "%T: %v", v, err)
		require.Equal(t, string(want.Materialize()), string(got))
		if len(got) > 0 {
			back := reflect.New(reflect.TypeOf(v).Elem()).Interface()
			require.NoError(t, proto.Codec{}.Unmarshal(got, back))
			rewritten, err := stockCodec.Marshal(back)
			require.NoError(t, err)
			require.Equal(t, got, rewritten.Materialize())
		}
	}
}
