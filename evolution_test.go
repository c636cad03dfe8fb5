package y3_test

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The rows of the table in docs/evolution.md that say where a number can be widened.
func TestWideningNumbers(t *testing.T) {
	const low, high = math.MinInt32, math.MaxUint32
	for _, tt := range []struct {
		name         string
		key, options string // with a key, the row is for the codecs of that tag
		narrow, wide any
		unsafeIn     []string
	}{
		{"signed", "", "", int32(low), int64(low), []string{"packable"}},
		{"signed zigzag", "packable", "zigzag", int32(low), int64(low), nil},
		{"signed zigzag", "elastic", "zigzag", int32(low), int64(low), nil},
		{"signed as UINT", "dson", "wire=uint", int32(low), int64(low), []string{"dson", "dsondoc"}},
		{"unsigned", "", "", uint32(high), uint64(high), []string{"yomo"}},
		{"unsigned without a sign bit", "y3", "unsigned", uint32(high), uint64(high), nil},
		{"unsigned as SINT", "dson", "wire=sint", uint32(high), uint64(high), []string{"dson", "dsondoc"}},
		{"signed list", "", "", []int32{low, 1}, []int64{low, 1}, []string{"packable"}},
		{"unsigned list", "", "", []uint32{high, 1}, []uint64{high, 1}, []string{"yomo", "packable"}},
		{"map", "", "", map[int32]int32{-1: low, 1: 2}, map[int64]int64{-1: low, 1: 2}, []string{"packable"}},
		{"float", "", "", float32(1.5), 1.5, []string{"y3", "yomo", "packable", "elastic"}},
	} {
		for _, c := range codecs {
			if tt.key != "" && tt.key != c.key {
				continue
			}
			t.Run(tt.name+"/"+c.Name(), func(t *testing.T) {
				want := c.tagged(tt.wide, tt.options)
				got := reflect.New(reflect.TypeOf(want).Elem()).Interface()
				err := c.Unmarshal(marshal(t, c, c.tagged(tt.narrow, tt.options)), got)
				survives := err == nil && reflect.DeepEqual(want, got)
				assert.Equal(t, !slices.Contains(tt.unsafeIn, c.Name()), survives, "got %v, %v", got, err)
			})
		}
	}
}
