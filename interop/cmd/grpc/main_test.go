package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"google.golang.org/grpc/encoding"

	"github.com/y3/y3"
)

var codecs = []*y3.Codec{y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic, y3.TIER, y3.TIERLua}

func init() {
	for _, codec := range codecs {
		encoding.RegisterCodec(codec)
	}
}

func TestEveryCodecCarriesPlainStructs(t *testing.T) {
	for _, codec := range codecs {
		t.Run(codec.Name(), func(t *testing.T) {
			var out strings.Builder
			require.NoError(t, useShop(t.Context(), codec, &out))
			require.Equal(t, "Price: 625 cents\nScan: 350 cents with the tea\nScan: 625 cents with the scone\nHealth: SERVING\n", out.String())
		})
	}
}

func TestElasticCallsGeneratedCode(t *testing.T) {
	var out strings.Builder
	require.NoError(t, checkHealth(t.Context(), &out))
	require.Equal(t, "Check: serving is true\nWatch: serving is true\nWatch: serving is false\n", out.String())
}
