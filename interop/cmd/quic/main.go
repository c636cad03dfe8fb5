// Quic sends YoMo data frames over a QUIC stream on loopback. The receiver answers
// each frame's tag while the sender still holds back its payload.
//
//	go run ./cmd/quic
package main

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"log"
	"os"
	"time"

	"github.com/quic-go/quic-go"
	"golang.org/x/sync/errgroup"

	"github.com/y3/y3"
)

// dataFrame is YoMo's data frame. A Blob is read only while it is being written.
type dataFrame struct {
	_       struct{} `y3:"root=0x3F"`
	Tag     uint32   `y3:"seq=1"`
	Payload y3.Blob  `y3:"seq=2"`
}

const dataRoot, tagSeq, payloadSeq = 0x3F, 1, 2

// ack is the receiver's answer to a tag.
type ack struct{ Tag uint32 }

const payloadSize = 1 << 20

func main() {
	if err := run(context.Background(), os.Stdout); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, w io.Writer) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	serverTLS, clientTLS, err := selfSigned()
	if err != nil {
		return err
	}
	listener, err := quic.ListenAddr("127.0.0.1:0", serverTLS, nil)
	if err != nil {
		return err
	}
	defer listener.Close()
	conn, err := quic.DialAddr(ctx, listener.Addr().String(), clientTLS, nil)
	if err != nil {
		return err
	}

	out := log.New(w, "", 0)
	sides, ctx := errgroup.WithContext(ctx)
	context.AfterFunc(ctx, func() { _ = conn.CloseWithError(0, "") }) // when both are done, or one fails
	sides.Go(func() error { return send(ctx, conn, out) })
	sides.Go(func() error { return receive(ctx, listener, out) })
	return sides.Wait()
}

func send(ctx context.Context, conn *quic.Conn, out *log.Logger) error {
	stream, err := conn.OpenStreamSync(ctx)
	if err != nil {
		return err
	}
	enc, acks := y3.YoMo.NewEncoder(stream), y3.YoMo.NewDecoder(stream)
	for _, tag := range []uint32{0x33, 0x34} {
		payload := &heldBack{r: bytes.NewReader(make([]byte, payloadSize)), wait: func() error {
			var answer ack
			if err := acks.Decode(&answer); err != nil {
				return err
			}
			out.Printf("sender:   tag %#x is answered, so its payload may go", answer.Tag)
			return nil
		}}
		if err := enc.Encode(&dataFrame{Tag: tag, Payload: y3.Blob{Len: payloadSize, R: payload}}); err != nil {
			return err
		}
	}
	return stream.Close()
}

// heldBack is a reader that gives nothing until wait has returned.
type heldBack struct {
	r    io.Reader
	wait func() error
}

func (h *heldBack) Read(b []byte) (int, error) {
	if h.wait != nil {
		if err := h.wait(); err != nil {
			return 0, err
		}
		h.wait = nil
	}
	return h.r.Read(b)
}

func receive(ctx context.Context, listener *quic.Listener, out *log.Logger) error {
	conn, err := listener.Accept(ctx)
	if err != nil {
		return err
	}
	stream, err := conn.AcceptStream(ctx)
	if err != nil {
		return err
	}
	acks := y3.YoMo.NewEncoder(stream)
	for packet, err := range y3.YoMo.Observe(stream, []int{dataRoot, tagSeq}, []int{dataRoot, payloadSeq}) {
		switch {
		case err != nil:
		case packet.Path[1] == tagSeq:
			err = answer(packet, acks, out)
		default:
			err = drain(packet, out)
		}
		if err != nil {
			return fmt.Errorf("receiver: %w", err)
		}
	}
	return stream.Close()
}

func answer(packet *y3.Packet, acks *y3.Encoder, out *log.Logger) error {
	var tag uint32
	if err := packet.Decode(&tag); err != nil {
		return err
	}
	out.Printf("receiver: tag %#x", tag)
	return acks.Encode(&ack{tag})
}

func drain(packet *y3.Packet, out *log.Logger) error {
	size, err := io.Copy(io.Discard, packet)
	if err == nil {
		out.Printf("receiver: %d bytes of payload", size)
	}
	return err
}
