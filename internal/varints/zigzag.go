package varints

import "github.com/y3/y3/wire"

// Zigzag returns the signed words in zigzag form, in dst, which may be words itself.
func Zigzag(dst, words []uint64) []uint64 {
	dst = dst[:len(words)]
	for i, v := range words {
		dst[i] = wire.Zigzag(int64(v))
	}
	return dst
}
