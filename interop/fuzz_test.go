package interop

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"
	"google.golang.org/protobuf/reflect/protoreflect"
	"google.golang.org/protobuf/types/dynamicpb"

	"github.com/y3/y3"
	goldenelastic "github.com/y3/y3/internal/golden/elastic"
)

// FuzzAgainstProtobuf checks that what one decoder accepts, the other accepts with
// the same value, unless the input has one of the documented differences.
func FuzzAgainstProtobuf(f *testing.F) {
	md := descriptor(f, "Everything")
	for seed := range 40 {
		data, err := y3.Elastic.Marshal(randomValue[everything](md, seed))
		require.NoError(f, err)
		f.Add(data[:min(len(data), 2000)])
	}
	const short, messageFields = 64, 7
	for _, group := range goldenelastic.Groups {
		for i, c := range group.Cases {
			if tag := protowire.AppendTag(nil, protowire.Number(1+i%messageFields), protowire.BytesType); len(c.Bytes) < short {
				f.Add(protowire.AppendBytes(tag, c.Bytes))
			}
		}
	}
	codec := y3.Elastic.With(y3.ValidateUTF8()) // as proto3 does
	f.Fuzz(func(t *testing.T, data []byte) {
		got := new(everything)
		ourErr := codec.Unmarshal(data, got)
		found := differences{times: map[string]bool{}}
		if found.scan(md, data, ""); found.stricter {
			require.Error(t, ourErr)
			return
		}
		want := dynamicpb.NewMessage(md)
		theirErr := proto.UnmarshalOptions{DiscardUnknown: true}.Unmarshal(data, want)
		require.Equal(t, theirErr == nil, ourErr == nil, "protobuf-go: %v\nElastic: %v", theirErr, ourErr)
		if ourErr == nil && !found.repeatedTime {
			requireMirrors(t, want, got)
		}
	})
}

// differences says where an input parts Elastic from protobuf. It is found with
// protobuf's own parser, so that Elastic's errors are not their own excuse.
type differences struct {
	stricter     bool // Elastic must reject it
	repeatedTime bool // protobuf merges the records, and Elastic takes the last
	times        map[string]bool
	elements     int
}

// scan walks a body of type md. Records that merge have the same path.
func (d *differences) scan(md protoreflect.MessageDescriptor, b []byte, path string) {
	isTime := md.ParentFile().Package() == "google.protobuf"
	last := map[protowire.Number]int64{}
	for len(b) > 0 {
		number, wireType, size := protowire.ConsumeField(b)
		if size < 0 {
			return
		}
		payload := b[tagSize(b):size]
		b = b[size:]
		v, _ := protowire.ConsumeVarint(payload)
		last[number] = int64(v)
		switch fd := md.Fields().ByNumber(number); {
		case fd == nil:
			d.stricter = d.stricter || wireType == protowire.StartGroupType && hasHugeField(payload)
		case isTime:
			d.stricter = d.stricter || wireType != protowire.VarintType
		default:
			d.scanField(fd, wireType, payload, path)
		}
	}
	for i := range md.RequiredNumbers().Len() {
		_, present := last[md.RequiredNumbers().Get(i)]
		d.stricter = d.stricter || !present
	}
	if isTime {
		d.stricter = d.stricter || !validTime(md.Name(), last[1], last[2])
		d.repeatedTime, d.times[path] = d.repeatedTime || d.times[path], true
	}
}

func (d *differences) scanField(fd protoreflect.FieldDescriptor, wireType protowire.Type, payload []byte, path string) {
	want := wireTypeOf(fd.Kind())
	if wireType != want && (wireType != protowire.BytesType || !fd.IsList()) {
		d.stricter = true
		return
	}
	if wireType == protowire.BytesType {
		payload, _ = protowire.ConsumeBytes(payload)
	}
	if fd.Message() != nil {
		if path += "." + string(fd.Name()); fd.Cardinality() == protoreflect.Repeated {
			d.elements++
			path = fmt.Sprint(d.elements)
		}
		d.scan(fd.Message(), payload, path)
	}
	for want == protowire.VarintType && len(payload) > 0 {
		v, size := protowire.ConsumeVarint(payload)
		if size < 0 {
			return
		}
		d.stricter, payload = d.stricter || !fits(fd.Kind(), v), payload[size:]
	}
}

func tagSize(b []byte) int {
	_, _, size := protowire.ConsumeTag(b)
	return size
}

// hasHugeField looks through the records of a group, where protobuf-go does not
// hold field numbers to their limit.
func hasHugeField(b []byte) bool {
	for len(b) > 0 {
		number, wireType, size := protowire.ConsumeTag(b)
		if number > protowire.MaxValidNumber {
			return true
		}
		if b = b[size:]; wireType != protowire.StartGroupType && wireType != protowire.EndGroupType {
			b = b[protowire.ConsumeFieldValue(number, wireType, b):]
		}
	}
	return false
}

func wireTypeOf(kind protoreflect.Kind) protowire.Type {
	switch kind {
	case protoreflect.StringKind, protoreflect.BytesKind, protoreflect.MessageKind:
		return protowire.BytesType
	case protoreflect.Fixed32Kind, protoreflect.Sfixed32Kind, protoreflect.FloatKind:
		return protowire.Fixed32Type
	case protoreflect.Fixed64Kind, protoreflect.Sfixed64Kind, protoreflect.DoubleKind:
		return protowire.Fixed64Type
	default:
		return protowire.VarintType
	}
}

func fits(kind protoreflect.Kind, v uint64) bool {
	switch kind {
	case protoreflect.Int32Kind, protoreflect.EnumKind:
		return v == uint64(int32(v))
	case protoreflect.Uint32Kind, protoreflect.Sint32Kind:
		return v <= math.MaxUint32
	default:
		return true
	}
}

func validTime(name protoreflect.Name, seconds, nanos int64) bool {
	if name == "Timestamp" {
		return 0 <= nanos && nanos < 1e9 && seconds <= math.MaxInt64-62135596800
	}
	s, n := big.NewInt(seconds), big.NewInt(nanos)
	return -1e9 < nanos && nanos < 1e9 && s.Sign()*n.Sign() >= 0 && n.Add(n, s.Mul(s, big.NewInt(1e9))).IsInt64()
}
