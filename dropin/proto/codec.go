package proto

import (
	"fmt"

	"google.golang.org/protobuf/protoadapt"
)

// Codec is a codec for gRPC that takes the place of the standard one:
//
//	func init() { encoding.RegisterCodec(proto.Codec{}) }
//
// It accepts what that accepts, which includes messages from github.com/golang/protobuf's
// older generator and from gogo/protobuf.
type Codec struct {
	// MaxMemory and NoBatching apply to each message, as they do in [UnmarshalOptions].
	MaxMemory  int
	NoBatching bool
}

// Name returns "proto", under which gRPC looks for its default codec.
func (Codec) Name() string { return "proto" }

// Marshal returns the encoding of the message v.
func (Codec) Marshal(v any) ([]byte, error) {
	m, err := asMessage(v, "marshal")
	if err != nil {
		return nil, err
	}
	return Marshal(m)
}

// Unmarshal resets the message v, and decodes data into it. It keeps no reference to data.
func (c Codec) Unmarshal(data []byte, v any) error {
	m, err := asMessage(v, "unmarshal")
	if err != nil {
		return err
	}
	return UnmarshalOptions{MaxMemory: c.MaxMemory, NoBatching: c.NoBatching}.Unmarshal(data, m)
}

func asMessage(v any, verb string) (Message, error) {
	if m, ok := v.(Message); ok {
		return m, nil
	}
	if older, ok := v.(protoadapt.MessageV1); ok {
		return protoadapt.MessageV2Of(older), nil
	}
	return nil, fmt.Errorf("proto: cannot %s a %T, which is not a proto.Message", verb, v)
}
