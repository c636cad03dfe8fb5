package main

import (
	"io"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"
)

func BenchmarkEncode(b *testing.B) { benchmarkTrips(b, func(t trip) func() error { return t.encode }) }
func BenchmarkDecode(b *testing.B) { benchmarkTrips(b, func(t trip) func() error { return t.decode }) }

// benchmarkTrips runs a sub-benchmark named comparison/workload/codec for each of them.
func benchmarkTrips(b *testing.B, half func(trip) func() error) {
	eachTrip(b, func(b *testing.B, prepare func() (trip, error)) {
		t, err := prepare()
		require.NoError(b, err)
		benchmark(b, newTask(b.Name(), t.size, half(t)))
	})
}

// eachTrip nests a test or benchmark for each codec on each workload. Only those
// that are run load their values, and only once.
func eachTrip[T interface{ Run(string, func(T)) bool }](t T, do func(t T, prepare func() (trip, error))) {
	for _, c := range comparisons {
		t.Run(c.name, func(t T) {
			for _, w := range c.workloads {
				t.Run(w.name, func(t T) {
					load := sync.OnceValues(w.load)
					for _, codec := range c.codecs() {
						prepare := sync.OnceValues(func() (trip, error) {
							values, err := load()
							if err != nil {
								return trip{}, err
							}
							return codec.trip(w, values)
						})
						if codec.suits(w) {
							t.Run(codec.name, func(t T) { do(t, prepare) })
						}
					}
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
func BenchmarkObserve(b *testing.B)    { benchmarkSection(b, (*suite).observe) }
func BenchmarkGrowth(b *testing.B)     { benchmarkSection(b, (*suite).growth) }

// benchmarkSection runs each task of a section as a sub-benchmark.
func benchmarkSection(b *testing.B, report func(*suite)) {
	s := &suite{out: io.Discard, runner: func(tasks []*task) error {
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
	start := processorTime()
	require.NoError(b, t.run(b.N))
	b.ReportMetric(float64(processorTime()-start)/float64(b.N), "cpu-ns/op")
	b.ReportMetric(float64(t.size), "bytes")
}
