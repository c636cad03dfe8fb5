// Package unicheck validates UTF-8 that lies within a larger input, 32 bytes at a time.
package unicheck

import "unicode/utf8"

const (
	// blockSize is how many bytes the assembly loads at once.
	blockSize = 32
	// pieceSize is the most that the assembly is given in one call. It cannot be preempted, so
	// a long call would hold up the garbage collector.
	pieceSize = 64 << 10
)

// Valid is utf8.Valid. It is faster if b has 32 bytes of spare capacity, which it may
// load, and ignores.
func Valid(b []byte) bool {
	switch {
	case hasBlocks && len(b) > pieceSize:
		return validPieces(b)
	case hasBlocks && cap(b)-len(b) >= blockSize:
		return validBlocks(b)
	}
	return utf8.Valid(b)
}

// validPieces cuts b between runes. Each call of Valid lets the runtime preempt the goroutine.
func validPieces(b []byte) bool {
	for len(b) > pieceSize {
		end := pieceSize
		for end > pieceSize-utf8.UTFMax && !utf8.RuneStart(b[end]) {
			end--
		}
		if !Valid(b[:end]) {
			return false
		}
		b = b[end:]
	}
	return Valid(b)
}
