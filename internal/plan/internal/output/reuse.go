package output

// KeptSize is the size up to which a buffer is always kept for reuse.
const KeptSize = 64 << 10

// WorthKeeping reports whether to reuse a buffer of which the last call used only
// a part. One that keeps coming back mostly empty is let go, so that one huge
// value does not hold its memory for good.
func WorthKeeping(capacity, used int, strikes *int) bool {
	const maxStrikes = 8
	if capacity <= KeptSize || used >= capacity/4 {
		*strikes = 0
		return true
	}
	*strikes = (*strikes + 1) % maxStrikes
	return *strikes != 0
}

// maxPooledItems bounds the side tables that pooled state keeps between calls.
const maxPooledItems = 1 << 16

// Recycled empties s, and lets go of it if it is large.
func Recycled[T any](s []T) []T {
	if cap(s) > maxPooledItems {
		return nil
	}
	clear(s)
	return s[:0]
}
