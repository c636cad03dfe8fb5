package main

import (
	"io"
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
					benchmark(b, newTask(c.name, len(t.data), half(t)))
				})
			}
		})
	}
}

func BenchmarkGet(b *testing.B)        { benchmarkSection(b, (*suite).get) }
func BenchmarkFixedWidth(b *testing.B) { benchmarkSection(b, (*suite).fixedWidth) }
func BenchmarkVarints(b *testing.B)    { benchmarkSection(b, (*suite).varints) }
func BenchmarkCores(b *testing.B)      { benchmarkSection(b, (*suite).cores) }
func BenchmarkFirstUse(b *testing.B)   { benchmarkSection(b, (*suite).firstUse) }
func BenchmarkAny(b *testing.B)        { benchmarkSection(b, (*suite).documents) }
func BenchmarkObserve(b *testing.B)    { benchmarkSection(b, (*suite).observe) }
func BenchmarkGrowth(b *testing.B)     { benchmarkSection(b, (*suite).growth) }

// benchmarkSection runs each task of a section as a sub-benchmark.
func benchmarkSection(b *testing.B, report func(*suite)) {
	defer runtime.KeepAlive(liveHeap())
	s := &suite{codecs: allCodecs(), out: io.Discard, runner: func(tasks []*task) error {
		for _, t := range tasks {
			b.Run(t.name, func(b *testing.B) { benchmark(b, t) })
		}
		return nil
	}}
	report(s)
	require.NoError(b, s.err)
}

func benchmark(b *testing.B, t *task) {
	b.ReportAllocs()
	b.SetBytes(int64(t.size))
	b.ResetTimer()
	require.NoError(b, t.run(b.N))
	b.ReportMetric(float64(t.size), "bytes")
}
