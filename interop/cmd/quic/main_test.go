package main

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

// The sender finishes no frame before its tag is answered, so a receiver that
// waited for whole frames would never get one.
func TestReceiverActsOnAKeyWhileTheFrameIsHeldBack(t *testing.T) {
	var out strings.Builder
	require.NoError(t, run(t.Context(), &out))
	require.Equal(t, `receiver: tag 0x33
sender:   tag 0x33 is answered, so its payload may go
receiver: 1048576 bytes of payload
receiver: tag 0x34
sender:   tag 0x34 is answered, so its payload may go
receiver: 1048576 bytes of payload
`, out.String())
}
