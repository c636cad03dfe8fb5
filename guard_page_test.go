//go:build linux || darwin

package y3_test

import (
	"os"
	"reflect"
	"runtime/debug"
	"syscall"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3/internal/random"
)

// guardedMemory returns readable pages between two that fault on any access. Its
// capacity reaches into the second.
func guardedMemory(t *testing.T, pages int) []byte {
	page := os.Getpagesize()
	all, err := syscall.Mmap(-1, 0, (pages+2)*page, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, syscall.Munmap(all)) })
	require.NoError(t, syscall.Mprotect(all[:page], syscall.PROT_NONE))
	require.NoError(t, syscall.Mprotect(all[(pages+1)*page:], syscall.PROT_NONE))
	return all[page : (pages+1)*page]
}

func TestNoLoadLeavesTheInput(t *testing.T) {
	eachCodec(t, func(t *testing.T, c codec) {
		c = c.withNewPlans()
		defer debug.SetPanicOnFault(debug.SetPanicOnFault(true))
		memory := guardedMemory(t, 16)
		atBothEdges := func(data []byte, typ reflect.Type) {
			for _, input := range [][]byte{memory[:len(data)], memory[len(memory)-len(data):]} {
				copy(input, data)
				want := c.Unmarshal(data, reflect.New(typ).Interface())
				require.Equal(t, want == nil, c.Unmarshal(input, reflect.New(typ).Interface()) == nil)
				_ = c.Get(input, new(int), c.step(1, "F1"))
			}
		}
		for seed := range scaled(400) {
			r := random.Seeded(seed)
			typ := random.Type(r, 2)
			data := marshal(t, c, random.Value(r, typ))
			for cut := 0; cut < min(len(data)+1, 12) && len(data) <= len(memory); cut++ {
				atBothEdges(data[:len(data)-cut], typ)
			}
		}
		for _, row := range goldenCases(c) {
			atBothEdges(row.Bytes, row.Type)
		}

		// The encoder's wide moves must stay inside a byte slice, too.
		for n := range 70 {
			roundTrip(t, c, append(make([][]byte, 0, 2), memory[:n+1], memory[len(memory)-n-1:]))
		}
	})
}
