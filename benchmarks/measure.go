package main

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
