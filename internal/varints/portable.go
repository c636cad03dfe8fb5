//go:build !amd64 || purego

package varints

func write(b []byte, words []uint64) int { return writePortable(b, words) }

func readBlocks(words []uint64, b []byte) (count, size int) { return readBlocksPortable(words, b) }
