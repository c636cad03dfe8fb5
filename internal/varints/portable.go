//go:build !amd64 || purego

package varints

func write(b []byte, words []uint64) int { return writePortable(b, words) }

func readBlocks(words []uint64, b []byte) (count, size int) { return readBlocksPortable(words, b) }

// FastBMI2 reports whether the assembly twins may run.
func FastBMI2() bool { return false }

func writeTagged(b []byte, tag byte, words []uint64) int { return writeTaggedPortable(b, tag, words) }

func readTagged(words []uint64, b []byte, tag byte) (count, size int) {
	return readTaggedPortable(words, b, tag)
}
