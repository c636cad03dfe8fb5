//go:build !purego

package varints

// FastBMI2 reports whether the assembly twins may run.
func FastBMI2() bool { return fastBMI2 }

func writeTagged(b []byte, tag byte, words []uint64) int {
	if fastBMI2 {
		return writeTaggedBMI2(b, tag, words)
	}
	return writeTaggedPortable(b, tag, words)
}

func readTagged(words []uint64, b []byte, tag byte) (count, size int) {
	if fastBMI2 {
		return readTaggedBMI2(words, b, tag)
	}
	return readTaggedPortable(words, b, tag)
}

//go:noescape
func writeTaggedBMI2(b []byte, tag byte, words []uint64) (size int)

//go:noescape
func readTaggedBMI2(words []uint64, b []byte, tag byte) (count, size int)
