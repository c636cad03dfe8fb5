//go:build !purego

package y3

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
)

// putPvarintsBMI2 writes backwards from the end of w, and returns the size. There must
// be room in front of w for all the packets.
//
//go:noescape
func putPvarintsBMI2(w *wire.Window, words []uint64) (size int)

// gatherPvarintsBMI2 reads numbers for as long as each has up to nine bytes. It loads the
// word that ends with each, so at must be 8 or more.
//
//go:noescape
func gatherPvarintsBMI2(words []uint64, b []byte, at int, fit plan.IntRange) (count, next int)
