package main

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSampleLastsUntilACollectionEnds(t *testing.T) {
	const size = 4 << 10
	var now time.Duration // The task has a clock of its own, so that no result depends on the machine.
	task := newTask("t", 0, func() error { sink, now = make([]byte, size), now+time.Microsecond; return nil })
	task.clock = func() time.Duration { return now }
	require.NoError(t, task.calibrate(time.Millisecond))
	assert.InDelta(t, 1, task.allocs, 0.1)
	assert.InEpsilon(t, size, task.bytes, 0.1)

	gc := newCollector()
	d := time.Duration(gc.room()/size/4) * time.Microsecond // a quarter of a cycle
	for range 3 {
		before := gc.cycles()
		nanos, err := task.sample(d, gc)
		require.NoError(t, err)
		assert.InDelta(t, 1000, nanos, 1e-6)
		assert.Greater(t, gc.cycles(), before)
	}
}

func TestTrimmedMean(t *testing.T) {
	assert.InDelta(t, 3, trimmedMean([]float64{100, 2, 0, 5, 2}), 1e-9)
	assert.InDelta(t, 7, trimmedMean([]float64{7}), 1e-9)
}
