package main

import (
	"bytes"
	"encoding/binary"
	"io"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/golden"
)

// sharedKeys returns a TIER map whose keys are all one list, which holds one long string
// 63 times. Each key takes two bytes and stands for about 100 KB of JSON.
func sharedKeys(keys int) []byte {
	data := binary.AppendUvarint(nil, uint64(keys+1))
	list := len(data)
	data = append(data, 0, 63)
	text := len(data)
	data = append(binary.AppendUvarint(append(data, 0), 256), bytes.Repeat([]byte{1}, 256)...)
	for range 62 {
		data = binary.AppendUvarint(data, uint64(len(data)-text))
	}
	for range keys {
		data = binary.AppendUvarint(data, uint64(len(data)-list))
	}
	return append(golden.Hex("08 10 00 12 0e 00 12 29 00"), data...) // MAP OBJECT LIST OBJECT STRING VOID
}

func TestSharedKeysTakeBoundedMemory(t *testing.T) {
	data := sharedKeys(6000)
	for _, c := range []struct {
		command string
		status  int
		stderr  string
		limit   uint64
	}{
		{command: "decode", status: exitFailure, stderr: `too large as JSON|limit exceeded`, limit: 4 * lineAllowance},
		{command: "dump", stderr: `^$`, limit: 16 << 20},
	} {
		var before, after runtime.MemStats
		var stderr strings.Builder
		runtime.ReadMemStats(&before)
		status := run([]string{c.command, "-format", "tier"}, bytes.NewReader(data), io.Discard, &stderr)
		runtime.ReadMemStats(&after)
		require.Equal(t, c.status, status, stderr.String())
		require.Regexp(t, c.stderr, stderr.String())
		require.Less(t, after.TotalAlloc-before.TotalAlloc, c.limit, c.command)
	}
}
