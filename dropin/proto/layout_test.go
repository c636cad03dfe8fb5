package proto

import (
	"reflect"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/protobuf/runtime/protoimpl"
)

func TestSelfCheckPasses(t *testing.T) { require.True(t, agreesWithOriginal()) }

//nolint:unused // The fields are only there to be looked at.
func TestUnfamiliarLayoutsAreRefused(t *testing.T) {
	type familiar struct {
		state         protoimpl.MessageState `protogen:"open.v1"`
		ID            int32                  `protobuf:"varint,1,opt,name=id,proto3"`
		unknownFields []byte
		sizeCache     int32
	}
	type laterAPI struct {
		state         protoimpl.MessageState `protogen:"open.v2"`
		unknownFields []byte
	}
	type withPresence struct {
		state         protoimpl.MessageState
		presence      [1]uint32
		unknownFields []byte
	}
	type unknownBehindPointer struct {
		state         protoimpl.MessageState
		unknownFields *[]byte
	}
	_, err := layoutOf(reflect.TypeFor[familiar]())
	require.NoError(t, err)
	for typ, want := range map[reflect.Type]string{
		reflect.TypeFor[laterAPI]():             "API open.v2",
		reflect.TypeFor[withPresence]():         "field presence",
		reflect.TypeFor[unknownBehindPointer](): "field unknownFields",
	} {
		_, err := layoutOf(typ)
		require.ErrorContains(t, err, want)
	}
}
