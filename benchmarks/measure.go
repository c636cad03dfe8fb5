package main

import (
	"errors"
	"fmt"
	"runtime"
	"runtime/metrics"
	"slices"
	"sync"
	"time"
)

// sink keeps the compiler from dropping an allocation.
var sink []byte //nolint:unused // only ever written

// A task is an operation to measure, and then what it costs.
type task struct {
	name  string
	size  int                  // bytes of encoded data in one operation
	ops   []func() error       // one for each goroutine
	clock func() time.Duration // processorTime, unless the task is about waiting
	cost
}

// A cost is that of one operation.
type cost struct{ nanos, allocs, bytes float64 }

func newTask(name string, size int, ops ...func() error) *task {
	return &task{name: name, size: size, ops: ops, clock: processorTime}
}

var started = time.Now()

func elapsedTime() time.Duration { return time.Since(started) }

// run does n operations, shared among the task's goroutines.
func (t *task) run(n int) error {
	if len(t.ops) == 1 {
		return repeat(t.ops[0], n)
	}
	var wg sync.WaitGroup
	errs := make([]error, len(t.ops))
	for i, op := range t.ops {
		wg.Go(func() { errs[i] = repeat(op, (n+i)/len(t.ops)) })
	}
	wg.Wait()
	return errors.Join(errs...)
}

func repeat(op func() error, n int) error {
	for range n {
		if err := op(); err != nil {
			return err
		}
	}
	return nil
}

// calibrate counts the allocations of an operation, and times it roughly, for about d.
// Counting stops the world, so it is kept out of the samples. The leanest of a few passes
// counts, because the first call builds plans, and a collection may empty a codec's pools.
func (t *task) calibrate(d time.Duration) error {
	const passes = 4
	for pass := range passes {
		c, err := t.count(d / passes)
		if err != nil {
			return err
		}
		if pass == 0 || c.bytes <= t.bytes {
			t.cost = c
		}
	}
	return nil
}

// count runs the task for about d.
func (t *task) count(d time.Duration) (cost, error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	start, done := t.clock(), 0
	var took time.Duration
	for ; took <= d; took = t.clock() - start {
		n := 1 + done/2
		if err := t.run(n); err != nil {
			return cost{}, err
		}
		done += n
	}
	runtime.ReadMemStats(&after)
	return cost{
		nanos:  float64(took) / float64(done),
		allocs: float64(after.Mallocs-before.Mallocs) / float64(done),
		bytes:  float64(after.TotalAlloc-before.TotalAlloc) / float64(done),
	}, nil
}

// A collector reads how many collections have ended, and how much may be allocated between two.
type collector [3]metrics.Sample

func newCollector() *collector {
	return &collector{{Name: "/gc/cycles/total:gc-cycles"}, {Name: "/gc/heap/goal:bytes"}, {Name: "/gc/heap/live:bytes"}}
}

func (c *collector) cycles() uint64 {
	metrics.Read(c[:1])
	return c[0].Value.Uint64()
}

func (c *collector) room() float64 {
	metrics.Read(c[1:])
	return float64(c[1].Value.Uint64()) - float64(c[2].Value.Uint64())
}

// sample runs the task for at least d, and returns the time of one operation.
//
// A collection costs as much as thousands of operations, so one more or less would
// decide the result. A sample therefore goes on until a collection ends, and the next
// one starts there: each pays for whole cycles of the collector, brought about by its
// own garbage. A task that allocates too little to wait for ends at d.
func (t *task) sample(d time.Duration, gc *collector) (nanos float64, err error) {
	const (
		patience = 25                     // the longest cycle to wait for, in multiples of d
		step     = 200 * time.Microsecond // between two looks at the collector
	)
	batch := 1 + int(float64(min(step, d))/t.nanos)
	if len(t.ops) > 1 { // Goroutines take too long to start for small batches.
		batch = len(t.ops) + int(float64(d)/t.nanos)
	}
	waits := gc.room()*t.nanos < t.bytes*float64(patience*d)
	start, cycles := t.clock(), gc.cycles()
	for done := batch; ; done += batch {
		if err := t.run(batch); err != nil {
			return 0, err
		}
		before := cycles
		cycles = gc.cycles()
		if took := t.clock() - start; took >= d && (!waits || cycles > before || took > 2*patience*d) {
			return float64(took) / float64(done), nil
		}
	}
}

// A schedule says how long to measure each task.
type schedule struct {
	rounds int
	sample time.Duration // the least
}

// interleave samples every task once a round, so that a slow spell of the machine
// falls on all alike. The order is shuffled, so that no task always inherits the same heap.
func (s schedule) interleave(tasks []*task) error {
	for _, t := range tasks {
		if err := t.calibrate(s.sample / 2); err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
	}
	runtime.GC() // The garbage of the preparations is no task's.
	samples, shuffler, gc := make([][]float64, len(tasks)), seeded(), newCollector()
	for range s.rounds {
		for _, i := range shuffler.Perm(len(tasks)) {
			nanos, err := tasks[i].sample(s.sample, gc)
			if err != nil {
				return fmt.Errorf("%s: %w", tasks[i].name, err)
			}
			samples[i] = append(samples[i], nanos)
		}
	}
	for i, t := range tasks {
		t.nanos = trimmedMean(samples[i])
	}
	return nil
}

// trimmedMean leaves out the lowest and the highest fifth. A shared core has a fast and
// a slow state, and a median would land in one or the other by chance.
func trimmedMean(samples []float64) (mean float64) {
	slices.Sort(samples)
	kept := samples[len(samples)/5 : len(samples)-len(samples)/5]
	for _, x := range kept {
		mean += x / float64(len(kept))
	}
	return mean
}
