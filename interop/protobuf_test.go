package interop

import (
	"bufio"
	"bytes"
	"io"
	"math"
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protodelim"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"
	"google.golang.org/protobuf/types/known/emptypb"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

const seeds = 300

func requireMirrors(t *testing.T, want proto.Message, v any) {
	t.Helper()
	got := mirror(want.ProtoReflect().Descriptor(), reflect.ValueOf(v).Elem())
	if !proto.Equal(want, got) {
		require.Fail(t, "the messages differ", "protobuf-go: %v\nElastic:     %v", want, got)
	}
}

// exchange checks that each side reads what the other writes for v, and returns both encodings.
func exchange[T any](t *testing.T, md protoreflect.MessageDescriptor, v *T) (ours, theirs []byte) {
	t.Helper()
	ours, err := y3.Elastic.Marshal(v)
	require.NoError(t, err)
	read := dynamicpb.NewMessage(md)
	require.NoError(t, proto.Unmarshal(ours, read))
	requireMirrors(t, read, v)

	theirs, err = proto.MarshalOptions{Deterministic: true}.Marshal(mirror(md, reflect.ValueOf(v).Elem()))
	require.NoError(t, err)
	got := new(T)
	require.NoError(t, y3.Elastic.Unmarshal(theirs, got))
	golden.RequireSame(t, v, got)
	return ours, theirs
}

func TestSameBytesAndValuesAsProtobuf(t *testing.T) {
	md := descriptor(t, "Everything")
	for seed := range seeds {
		ours, theirs := exchange(t, md, randomValue[everything](md, seed))
		require.Equal(t, theirs, ours, "seed %d", seed)
	}
}

func TestProtobufReadsWrittenZeros(t *testing.T) {
	md := descriptor(t, "Always")
	for seed := range seeds {
		exchange(t, md, randomValue[always](md, seed))
	}
}

func TestJoinedMessagesMergeAsInProtobuf(t *testing.T) {
	md := descriptor(t, "Everything")
	for seed := range seeds {
		first, second := randomValue[everything](md, seed), randomValue[everything](md, seeds+seed)
		for v := second; v != nil; v = v.Next {
			v.Time, v.Duration = nil, nil // protobuf would merge their halves
		}
		data, err := y3.Elastic.Marshal(first)
		require.NoError(t, err)
		data, err = y3.Elastic.Append(data, second)
		require.NoError(t, err)

		want, got := dynamicpb.NewMessage(md), new(everything)
		require.NoError(t, proto.Unmarshal(data, want))
		require.NoError(t, y3.Elastic.Unmarshal(data, got))
		requireMirrors(t, want, got)
	}
}

func TestHugeFieldNumbersInASkippedGroup(t *testing.T) {
	for _, tc := range []struct {
		number       uint64
		theirs, ours bool
	}{
		{1<<29 - 1, true, true},
		{1 << 29, true, false},
		{math.MaxInt32, true, false},
		{math.MaxInt32 + 1, false, false},
	} {
		data := protowire.AppendTag(nil, 1, protowire.StartGroupType)
		data = append(protowire.AppendVarint(data, tc.number<<3), 0)
		data = protowire.AppendTag(data, 1, protowire.EndGroupType)
		require.Equal(t, tc.theirs, proto.Unmarshal(data, new(emptypb.Empty)) == nil, tc.number)
		if err := y3.Elastic.Unmarshal(data, new(struct{})); tc.ours {
			require.NoError(t, err)
		} else {
			require.ErrorIs(t, err, y3.ErrMalformed, tc.number)
		}
	}
}

func TestStreamsAreProtobufsDelimitedStreams(t *testing.T) {
	const count = 20
	md := descriptor(t, "Everything")
	var ours, theirs bytes.Buffer
	enc, dec, delimited := y3.Elastic.NewEncoder(&ours), y3.Elastic.NewDecoder(&theirs), bufio.NewReader(&ours)
	for seed := range count {
		require.NoError(t, enc.Encode(randomValue[everything](md, seed)))
	}
	for range count {
		m := dynamicpb.NewMessage(md)
		require.NoError(t, protodelim.UnmarshalFrom(delimited, m))
		_, err := protodelim.MarshalTo(&theirs, m)
		require.NoError(t, err)
	}
	for seed := range count {
		got := new(everything)
		require.NoError(t, dec.Decode(got))
		golden.RequireSame(t, randomValue[everything](md, seed), got)
	}
	require.Equal(t, io.EOF, dec.Decode(new(everything)))
}
