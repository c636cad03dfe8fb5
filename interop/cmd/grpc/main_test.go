package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
)

func TestEveryCodecCarriesPlainStructs(t *testing.T) {
	for _, codec := range []*y3.Codec{y3.Y3, y3.YoMo, y3.Dson, y3.DsonDoc, y3.Packable, y3.Elastic, y3.TIER, y3.TIERLua} {
		t.Run(codec.Name(), func(t *testing.T) {
			var out strings.Builder
			require.NoError(t, useShop(t.Context(), codec, &out))
			require.Equal(t, "Price: 625 cents\nScan: 350 cents with the tea\nScan: 625 cents with the scone\n", out.String())
		})
	}
}

func TestElasticCallsGeneratedCode(t *testing.T) {
	var out strings.Builder
	require.NoError(t, checkHealth(t.Context(), &out))
	require.Equal(t, "Check: serving is true\nWatch: serving is true\nWatch: serving is false\n", out.String())
}
