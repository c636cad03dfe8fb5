package word

// IsShortASCII reports whether b is ASCII, and has at most 16 bytes, and at least 16 of capacity.
// It inlines and has no loop, so it costs far less than a call that validates UTF-8.
func IsShortASCII(b []byte) bool {
	if len(b) > 16 || cap(b) < 16 {
		return false
	}
	mask := &topBits[len(b)]
	return At(b, 0)&mask[0]|At(b, 8)&mask[1] == 0
}

// topBits has, for each length, the top bits of that many bytes in two little-endian words.
var topBits = func() (masks [17][2]uint64) {
	for i := range 16 {
		masks[i+1] = masks[i]
		masks[i+1][i/8] |= 0x80 << (i % 8 * 8)
	}
	return masks
}()
