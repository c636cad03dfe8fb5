// Package unicheck validates UTF-8 that lies within a larger input, 16 bytes at a time.
package unicheck

import "unicode/utf8"

// blockSize is how many bytes the assembly loads at once.
const blockSize = 16

// Valid is utf8.Valid. It is faster if b has 16 bytes of spare capacity, which it may
// load, and ignores.
func Valid(b []byte) bool {
	if hasBlocks && cap(b)-len(b) >= blockSize {
		return validBlocks(b)
	}
	return utf8.Valid(b)
}
