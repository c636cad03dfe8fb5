//go:build !purego

package varints

// fastBMI2 says whether one quick instruction can spread or gather 7-bit groups.
var fastBMI2 = func() bool {
	const (
		popcnt     = 1 << 23
		bmi1, bmi2 = 1 << 3, 1 << 8
		intel      = 0x756e6547 // "Genu"
		zen3       = 0x19       // AMD's earlier families run PDEP and PEXT in microcode
	)
	leaves, vendor, _ := cpuid(0)
	if leaves < 7 {
		return false
	}
	version, _, features := cpuid(1)
	_, extended, _ := cpuid(7)
	family := version>>8&0xf + version>>20&0xff
	return features&popcnt != 0 && extended&(bmi1|bmi2) == bmi1|bmi2 && (vendor == intel || family >= zen3)
}()

func write(b []byte, words []uint64) int {
	if fastBMI2 {
		return writeBMI2(b, words)
	}
	return writePortable(b, words)
}

func readBlocks(words []uint64, b []byte) (count, size int) {
	if fastBMI2 {
		return readBlocksBMI2(words[:min(len(words), maxPerCall)], b)
	}
	return readBlocksPortable(words, b)
}

func cpuid(leaf uint32) (eax, ebx, ecx uint32)

//go:noescape
func writeBMI2(b []byte, words []uint64) (size int)

//go:noescape
func readBlocksBMI2(words []uint64, b []byte) (count, size int)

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
		return readTaggedBMI2(words[:min(len(words), maxPerCall)], b, tag)
	}
	return readTaggedPortable(words, b, tag)
}

//go:noescape
func writeTaggedBMI2(b []byte, tag byte, words []uint64) (size int)

//go:noescape
func readTaggedBMI2(words []uint64, b []byte, tag byte) (count, size int)
