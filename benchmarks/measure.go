package main

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"runtime/debug"
	"slices"
	"sync"
	"time"
)

const liveHeapSize = 32 << 20

// liveHeap returns memory to hold on to, as a service holds its caches. Without
// it, the collector would run after every few megabytes.
func liveHeap() [][]byte {
	const block = 4 << 10
	blocks := make([][]byte, liveHeapSize/block)
	for i := range blocks {
		blocks[i] = make([]byte, block)
	}
	return blocks
}

// sink keeps the compiler from dropping an allocation.
var sink []byte //nolint:unused // only ever written

// collect fills the heap up to its goal, and times a collection. Collecting an
// emptier heap would make the runtime return pages to the system, and whichever
// task came next would pay to fault them in.
func collect() time.Duration {
	const block = 64 << 10
	var heap runtime.MemStats
	runtime.ReadMemStats(&heap)
	percent := debug.SetGCPercent(-1)
	for size := heap.HeapAlloc; size < heap.NextGC && percent >= 0; size += block {
		sink = make([]byte, block)
	}
	debug.SetGCPercent(percent)
	start := time.Now()
	runtime.GC()
	return time.Since(start)
}

// A task is an operation to measure, and then what it costs.
type task struct {
	name string
	size int            // bytes of encoded data in one operation
	ops  []func() error // one for each goroutine
	cost
}

// A cost is that of one operation.
type cost struct{ nanos, allocs, bytes float64 }

func newTask(name string, size int, ops ...func() error) *task {
	return &task{name: name, size: size, ops: ops}
}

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

// calibrate returns how many operations take about d, or fewer if they would fill half
// of the free heap: a collection that began within a sample would be paid for twice.
func (t *task) calibrate(d time.Duration) (int, error) {
	if err := t.run(1); err != nil { // the first call is often far slower
		return 0, err
	}
	for n := 1; ; n *= 2 {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		start := time.Now()
		err := t.run(n)
		took := time.Since(start)
		runtime.ReadMemStats(&after)
		if err != nil || took > d/4 {
			scale := min(float64(d)/float64(took), liveHeapSize/2/float64(after.TotalAlloc-before.TotalAlloc+1))
			return max(1, int(float64(n)*scale)), err
		}
	}
}

// sample times n operations. Each task pays for its own garbage and no other: a
// sample starts on a collected heap, and ends with a collection of which it is
// charged the share that its leftover garbage would have brought about.
func (t *task) sample(n int) (cost, error) {
	// Other tasks have emptied the pools and caches since the last round.
	if err := t.run(len(t.ops)); err != nil {
		return cost{}, err
	}
	var before, after, collected runtime.MemStats
	runtime.ReadMemStats(&before)
	start := time.Now()
	err := t.run(n)
	running := time.Since(start)
	runtime.ReadMemStats(&after)

	collecting := collect()
	runtime.ReadMemStats(&collected)
	allocated := float64(after.TotalAlloc - before.TotalAlloc)
	garbage := min(allocated, float64(after.HeapAlloc)-float64(collected.HeapAlloc))
	share := min(max(garbage/float64(collected.NextGC-collected.HeapAlloc), 0), 1)

	return cost{
		nanos:  (float64(running) + share*float64(collecting)) / float64(n),
		allocs: float64(after.Mallocs-before.Mallocs) / float64(n),
		bytes:  allocated / float64(n),
	}, err
}

// interleave samples every task once a round, so that a slow spell of the machine
// falls on all alike, and gives each its typical cost. The order is
// shuffled, so that no task always inherits the same heap.
func interleave(tasks []*task, rounds int, d time.Duration) (err error) {
	counts := make([]int, len(tasks))
	for i, t := range tasks {
		if counts[i], err = t.calibrate(d); err != nil {
			return fmt.Errorf("%s: %w", t.name, err)
		}
	}
	collect()
	samples, shuffler := make([][]cost, len(tasks)), seeded()
	for range rounds {
		for _, i := range shuffler.Perm(len(tasks)) {
			sample, err := tasks[i].sample(counts[i])
			if err != nil {
				return fmt.Errorf("%s: %w", tasks[i].name, err)
			}
			samples[i] = append(samples[i], sample)
		}
	}
	for i, t := range tasks {
		t.cost = typical(samples[i])
	}
	return nil
}

// typical returns the median sample, with the mean time of all but the fastest and the
// slowest tenth. A shared core has a fast and a slow state, and a median time would
// land in one or the other by chance.
func typical(samples []cost) cost {
	slices.SortFunc(samples, func(a, b cost) int { return cmp.Compare(a.nanos, b.nanos) })
	result, kept := samples[len(samples)/2], samples[len(samples)/10:len(samples)-len(samples)/10]
	result.nanos = 0
	for _, sample := range kept {
		result.nanos += sample.nanos / float64(len(kept))
	}
	return result
}
