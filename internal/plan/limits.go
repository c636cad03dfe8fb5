package plan

import (
	"math"
	"math/bits"
	"unicode/utf8"

	"github.com/y3/y3/internal/fault"
)

// The default limits.
const (
	DefaultMaxDepth = 10_000
	DefaultMaxSize  = 256 << 20

	baseMemory    = 32 << 20
	memoryPerByte = 256
	// MemoryCeiling is the most that the default allows for any input.
	MemoryCeiling = 1 << 30
)

// SizeCeiling is the largest MaxSize. It lets a loop add a length of two bytes to an offset
// without overflow, which matters where an int has 32 bits.
const SizeCeiling = math.MaxInt - 1<<17

// DepthCeiling is the deepest nesting that the runtime's default stack limit has
// room for: 100,000 on 32-bit machines and 250,000 on others.
const DepthCeiling = 100_000 + 150_000*(bits.UintSize/64)

// nesting counts the structs, lists and maps that are open.
type nesting struct{ left int }

// Enter opens a struct, list or map, and reports whether MaxDepth allows that.
// A call that fails need not Leave.
func (n *nesting) Enter() bool {
	n.left--
	return n.left >= 0
}

// Leave closes what Enter opened.
func (n *nesting) Leave() { n.left++ }

// EnterLevels opens so many levels, for which the caller has asked DepthLeft.
func (n *nesting) EnterLevels(levels int) { n.left -= levels }

// LeaveLevels is so many calls of Leave.
func (n *nesting) LeaveLevels(levels int) { n.left += levels }

// DepthLeft returns how many more levels may be opened.
func (n *nesting) DepthLeft() int { return n.left }

// TooDeep is the error for a failed Enter.
//
//go:noinline
func (c *Config) TooDeep() error {
	return fault.Errorf(fault.ErrLimit, "nested more than %d deep, or cyclic; MaxDepth sets this limit", c.MaxDepth)
}

// CheckSize holds a value of size bytes to MaxSize.
func (c *Config) CheckSize(size uint64) error {
	if size > uint64(c.MaxSize) {
		return fault.TooLarge(size, c.MaxSize)
	}
	return nil
}

// MemoryFor returns how many bytes decoding size bytes of input may allocate.
func (c *Config) MemoryFor(size int) int {
	if c.MaxMemory > 0 {
		return c.MaxMemory
	}
	return baseMemory + min(size, (MemoryCeiling-baseMemory)/memoryPerByte)*memoryPerByte
}

// Charge accounts for count objects of size bytes that are about to be allocated.
// The Decoder's own methods call it for what they allocate.
func (d *Decoder) Charge(count int, size uintptr) error {
	high, total := bits.Mul(uint(count), uint(size))
	if high != 0 || total > uint(d.memory) {
		return d.outOfMemory()
	}
	d.memory -= int(total)
	return nil
}

//go:noinline
func (d *Decoder) outOfMemory() error {
	return fault.Errorf(fault.ErrLimit, "decoding needs more than %d bytes of memory; MaxMemory sets this limit", d.MemoryFor(len(d.In)))
}

// ErrInvalidUTF8 is the error for text that ValidateUTF8 refuses.
var ErrInvalidUTF8 = fault.Errorf(fault.ErrMalformed, "text is not valid UTF-8, and ValidateUTF8 is set")

// BadText reports whether s must be refused with ErrInvalidUTF8.
func (c *Config) BadText(s string) bool { return c.ValidateUTF8 && !utf8.ValidString(s) }
