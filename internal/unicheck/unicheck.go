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
	case hasBlocks && len(b) <= pieceSize && cap(b)-len(b) >= blockSize:
		return validBlocks(b)
	case hasBlocks && len(b) > 2*blockSize:
		return validPieces(b)
	}
	return utf8.Valid(b)
}

// validPieces cuts b between runes, into pieces that are short enough and have spare capacity.
// Each call of Valid lets the runtime preempt the goroutine.
func validPieces(b []byte) bool {
	for len(b) > 2*blockSize {
		longest := min(pieceSize, len(b)-blockSize)
		end := longest
		for end > longest-utf8.UTFMax && !utf8.RuneStart(b[end]) {
			end--
		}
		if !Valid(b[:end]) {
			return false
		}
		b = b[end:]
	}
	return utf8.Valid(b)
}
