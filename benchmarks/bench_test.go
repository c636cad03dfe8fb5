package main

import (
	"runtime"
	"testing"

	"github.com/stretchr/testify/require"
)

func BenchmarkEncode(b *testing.B) { benchmarkTrips(b, func(t trip) func() error { return t.encode }) }
func BenchmarkDecode(b *testing.B) { benchmarkTrips(b, func(t trip) func() error { return t.decode }) }

func benchmarkTrips(b *testing.B, half func(trip) func() error) {
	defer runtime.KeepAlive(liveHeap())
	for _, w := range workloads {
		b.Run(w.name, func(b *testing.B) {
			for _, c := range allCodecs() {
				b.Run(c.name, func(b *testing.B) {
					t, err := c.trip(w)
					require.NoError(b, err)
					loop(b, half(t), len(t.data))
				})
			}
		})
	}
}

func loop(b *testing.B, op func() error, size int) {
	b.ReportAllocs()
	b.SetBytes(int64(size))
	for b.Loop() {
		if err := op(); err != nil {
			b.Fatal(err)
		}
	}
	b.ReportMetric(float64(size), "bytes")
}
