package interop

import (
	"errors"
	"io"
	"net"
	"net/rpc"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/y3/y3/dropin/gob"
)

// A gobCodec is both ends of net/rpc's protocol, which is a header and then a body, over dropin/gob.
type gobCodec struct {
	io.Closer
	enc *gob.Encoder
	dec *gob.Decoder
}

func newGobCodec(conn io.ReadWriteCloser) gobCodec {
	return gobCodec{conn, gob.NewEncoder(conn), gob.NewDecoder(conn)}
}

func (c gobCodec) write(header, body any) error {
	if err := c.enc.Encode(header); err != nil {
		return err
	}
	return c.enc.Encode(body)
}

func (c gobCodec) WriteRequest(r *rpc.Request, body any) error   { return c.write(r, body) }
func (c gobCodec) WriteResponse(r *rpc.Response, body any) error { return c.write(r, body) }
func (c gobCodec) ReadRequestHeader(r *rpc.Request) error        { return c.dec.Decode(r) }
func (c gobCodec) ReadResponseHeader(r *rpc.Response) error      { return c.dec.Decode(r) }
func (c gobCodec) ReadRequestBody(body any) error                { return c.dec.Decode(body) }
func (c gobCodec) ReadResponseBody(body any) error               { return c.dec.Decode(body) }

type (
	// Warehouse is the service.
	Warehouse struct{}
	// Delivery is the argument and the reply of its method.
	Delivery struct {
		Number int
		Goods  map[string]any
	}
	crate struct{ Weight float64 }
)

// Receive answers with the next number and the same goods.
func (Warehouse) Receive(in Delivery, out *Delivery) error {
	if len(in.Goods) == 0 {
		return errors.New("nothing was delivered")
	}
	*out = Delivery{in.Number + 1, in.Goods}
	return nil
}

func TestRPCOverGobsReplacement(t *testing.T) {
	gob.Register(crate{})
	server := rpc.NewServer()
	require.NoError(t, server.Register(Warehouse{}))
	serve := func(conn io.ReadWriteCloser) { server.ServeCodec(newGobCodec(conn)) }
	dial := func(conn io.ReadWriteCloser) *rpc.Client { return rpc.NewClientWithCodec(newGobCodec(conn)) }

	for name, c := range map[string]struct {
		serve         func(io.ReadWriteCloser)
		dial          func(io.ReadWriteCloser) *rpc.Client
		writeOriginal bool
	}{
		"both ends":       {serve, dial, false},
		"only the server": {serve, rpc.NewClient, true},
		"only the client": {server.ServeConn, dial, true},
	} {
		t.Run(name, func(t *testing.T) {
			gob.WriteOriginal(c.writeOriginal)
			defer gob.WriteOriginal(false)
			near, far := net.Pipe()
			var serving sync.WaitGroup
			serving.Go(func() { c.serve(far) })
			client := c.dial(near)
			callWarehouse(t, client)
			require.NoError(t, client.Close())
			serving.Wait()
		})
	}
}

func callWarehouse(t *testing.T, client *rpc.Client) {
	t.Helper()
	goods := map[string]any{"apples": crate{2.5}, "count": 3}
	// After each failure, both ends must skip a body and keep their place.
	require.EqualError(t, client.Call("Warehouse.Receive", Delivery{}, new(Delivery)), "nothing was delivered")
	require.ErrorContains(t, client.Call("Warehouse.Burn", Delivery{Goods: goods}, nil), "can't find method")
	require.ErrorContains(t, client.Call("Warehouse.Receive", "text", nil), "type mismatch")

	var calls sync.WaitGroup
	for number := range 20 {
		calls.Go(func() {
			var reply Delivery
			assert.NoError(t, client.Call("Warehouse.Receive", Delivery{number, goods}, &reply))
			assert.Equal(t, Delivery{number + 1, goods}, reply)
		})
	}
	calls.Wait()
}
