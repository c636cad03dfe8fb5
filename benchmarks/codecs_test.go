package main

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRoundTrips(t *testing.T) {
	for _, w := range workloads {
		for _, c := range allCodecs() {
			t.Run(w.name+"/"+c.name, func(t *testing.T) {
				_, err := c.trip(w)
				require.NoError(t, err)
			})
		}
	}
}

func TestLossyCodecIsRefused(t *testing.T) {
	for _, c := range []codec{encodingJSON, protobufGo} {
		marshal, _ := c.bind(nested)
		c.bind = always(marshal, func([]byte, any) error { return nil })
		_, err := c.trip(nested)
		require.ErrorContains(t, err, "the value changed")
	}
}
