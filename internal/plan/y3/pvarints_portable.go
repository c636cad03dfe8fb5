//go:build !amd64 || purego

package y3

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
)

// These are never called, as varints.FastBMI2 is false.

func putPvarintsBMI2(*wire.Window, []uint64) int { panic("no assembly") }

func gatherPvarintsBMI2([]uint64, []byte, int, plan.IntRange) (int, int) { panic("no assembly") }
