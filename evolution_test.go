package y3_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

// What really happens to old data when a number is widened. The tests of y3test hold the
// table in docs/evolution.md to the same facts.
func TestWideningNumbers(t *testing.T) {
	const low, high = math.MinInt32, math.MaxUint32
	type causes map[string]error // by codec; nil for a wrong value with no error
	for _, tt := range []struct {
		name         string
		key, options string // with a key, the row is for the codecs of that tag
		narrow, wide any
		unsafeIn     causes
	}{
		{"signed", "", "", int32(low), int64(low), causes{"packable": nil}},
		{"signed zigzag", "packable", "zigzag", int32(low), int64(low), nil},
		{"signed zigzag", "elastic", "zigzag", int32(low), int64(low), nil},
		{"signed as UINT", "dson", "wire=uint", int32(low), int64(low), causes{"dson": nil, "dsondoc": nil}},
		{"unsigned", "", "", uint32(high), uint64(high), causes{"yomo": nil}},
		{"unsigned without a sign bit", "y3", "unsigned", uint32(high), uint64(high), nil},
		{"unsigned as SINT", "dson", "wire=sint", uint32(high), uint64(high), causes{"dson": y3.ErrOverflow, "dsondoc": y3.ErrOverflow}},
		{"unsigned as FIXED", "dson", "wire=fixed", uint32(high), uint64(high), causes{"dson": y3.ErrOverflow, "dsondoc": y3.ErrOverflow}},
		{"unsigned as VARINT", "dson", "wire=varint", uint32(high), uint64(high), causes{"dson": y3.ErrOverflow, "dsondoc": y3.ErrOverflow}},
		{"signed list", "", "", []int32{low, 1}, []int64{low, 1}, causes{"packable": nil}},
		{"unsigned list", "", "", []uint32{high, 1}, []uint64{high, 1}, causes{"yomo": nil, "packable": nil}},
		{"bytes", "", "", []uint8{1, 2}, []uint16{1, 2}, causes{
			"y3": y3.ErrMismatch, "yomo": y3.ErrMismatch, "dson": y3.ErrMismatch, "dsondoc": y3.ErrMismatch, "packable": nil,
		}},
		{"large bytes", "elastic", "", []uint8{200, 1}, []uint16{200, 1}, causes{"elastic": nil}},
		{"map", "", "", map[int32]int32{-1: low, 1: 2}, map[int64]int64{-1: low, 1: 2}, causes{"packable": y3.ErrMalformed}},
		{"float", "", "", float32(1.5), 1.5, causes{"y3": nil, "yomo": nil, "packable": y3.ErrMismatch, "elastic": y3.ErrMismatch}},
	} {
		for _, c := range codecs {
			if tt.key != "" && tt.key != c.key {
				continue
			}
			t.Run(tt.name+"/"+c.Name(), func(t *testing.T) {
				want := c.tagged(tt.wide, tt.options)
				got := newLike(want)
				err := c.Unmarshal(marshal(t, c, c.tagged(tt.narrow, tt.options)), got)
				cause, isUnsafe := tt.unsafeIn[c.Name()]
				golden.RequireCause(t, err, cause)
				require.Equal(t, !isUnsafe, golden.Same(want, got), "got %v", got)
			})
		}
	}
}
