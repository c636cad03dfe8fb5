package dson

import (
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

const second = int64(time.Second)

// isTimeInRange reports whether the parts of a time are so small that no sum overflows.
func isTimeInRange(seconds, offset int64) bool {
	const maxSeconds, day = 1 << 62, 86400
	return -maxSeconds < seconds && seconds < maxSeconds && -day < offset && offset < day
}

func timeOutOfRange(seconds, offset int64) error {
	return fault.Errorf(fault.ErrOverflow, "a time.Time must have under 2^62 seconds and an offset under a day, not %d and %d", seconds, offset)
}

// putTime writes the payload of the time.Time at p, with either of a time's two Tags.
func putTime(e *plan.Encoder, n int, p unsafe.Pointer, tag layout.Tag) (int, layout.Tag, error) {
	if size := putTimeParts(e.Reserve(n, maxFixedParts), p, tag, false); size > 0 {
		return n + size, tag, nil
	}
	seconds, _, offset := plan.LoadTime(p)
	if tag == layout.TypeTimestamp {
		offset = 0
	}
	return 0, 0, timeOutOfRange(seconds+int64(offset), int64(offset))
}

// putTimeParts is putTime at a cursor with room for maxFixedParts. It returns the size of
// the payload, or 0 if the time is out of range. If asJSON is set, the range is that of isJSONTime.
func putTimeParts(c output.Cursor, p unsafe.Pointer, tag layout.Tag, asJSON bool) int {
	seconds, nanos, offset := plan.LoadTime(p)
	end := c.Left
	if tag == layout.TypeTimestamp {
		offset = 0
	}
	if seconds += int64(offset); !isTimeInRange(seconds, int64(offset)) || asJSON && !isJSONTime(seconds, offset) {
		return 0
	}
	switch {
	case offset != 0:
		c.Left -= putWord(c.Window(), wire.Zigzag(int64(offset)))
	case tag == fullDateTime:
		c.Left -= putByte(c.Window(), 0)
	}
	c.Left -= putWord(c.Window(), uint64(nanos))
	if needsFiveBytes(uint64(seconds)) {
		c.Left -= putFiveBytes(c.Window(), uint64(seconds))
	} else {
		c.Left -= wire.PutVarint(c.Window(), uint64(seconds))
	}
	return end - c.Left
}

// putDuration writes v nanoseconds as the payload of a TIMESTAMP, at a cursor with room
// for maxFixedParts, and returns its size.
func putDuration(c output.Cursor, v int64) int {
	seconds, nanos := v/second, v%second
	if nanos < 0 {
		seconds, nanos = seconds-1, nanos+second
	}
	size := putWord(c.Window(), uint64(nanos))
	c.Left -= size
	return size + putVarint(c.Window(), uint64(seconds))
}

// readCommonTime is readTime for a compiled loop. It takes the two Tags that a time.Time
// is written with, and declines what is damaged and zones that no country uses.
func readCommonTime(b []byte, at int, tag layout.Tag, p unsafe.Pointer) (end int, ok bool) {
	loaded := loadVarint(b, at)
	seconds, end := septet.Gather(loaded&fiveBytesMask), at+fiveBytes
	if !startsWithFiveBytes(loaded) {
		seconds, end = peekVarint(b, at)
	}
	if end >= len(b) {
		return 0, false
	}
	groups, size := trimVarint(loadVarint(b, end))
	nanos, offset := septet.Gather(groups), int64(0)
	switch end += size; {
	case size > 8 || end > len(b):
		return 0, false
	case tag == layout.TypeTimestamp:
	case tag != fullDateTime || end == len(b):
		return 0, false
	case b[end] == 0:
		end++
	default:
		groups, size = trimVarint(loadVarint(b, end))
		if offset, end = wire.Unzigzag(septet.Gather(groups)), end+size; size > 8 || end > len(b) {
			return 0, false
		}
	}
	return end, isTimeInRange(int64(seconds), offset) && plan.SetTime(p, int64(seconds)-offset, int64(nanos), int(offset))
}

func readTime(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (end int, err error) {
	if end, ok := readCommonTime(b, at, tag, p); ok {
		return end, nil
	}
	var v layout.DateTime
	switch tag.Type() {
	case layout.TypeDateTime:
		v, end, err = layout.ReadDateTime(b, at, tag)
	case layout.TypeTimestamp:
		var stamp layout.Timestamp
		stamp, end, err = layout.ReadTimestamp(b, at)
		v.Seconds, v.Nanos = stamp.Seconds, stamp.Nanos
	default:
		return 0, refuse(b, at, tag, t)
	}
	if err != nil {
		return 0, inContainer(err)
	}
	if !isTimeInRange(v.Seconds, int64(v.Offset)) {
		return 0, timeOutOfRange(v.Seconds, int64(v.Offset))
	}
	return end, d.StoreTime(p, v.Seconds-int64(v.Offset), int64(v.Nanos), int(v.Offset))
}

// readShortDuration is readDuration for a compiled loop. It takes a TIMESTAMP of up to 2^32
// seconds either way, whose nanoseconds cannot overflow.
func readShortDuration(b []byte, at int, tag layout.Tag, p unsafe.Pointer) (end int, ok bool) {
	seconds, end := peekVarint(b, at)
	if tag != layout.TypeTimestamp || end >= len(b) || seconds+1<<32 > 1<<33 {
		return 0, false
	}
	nanos, end := peekVarint(b, end)
	if end > len(b) || nanos >= uint64(second) {
		return 0, false
	}
	*(*int64)(p) = int64(seconds)*second + int64(nanos)
	return end, true
}

func readDuration(b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if tag != layout.TypeTimestamp {
		return readNumber(b, at, tag, t, p)
	}
	v, end, err := layout.ReadTimestamp(b, at)
	if err != nil {
		return 0, inContainer(err)
	}
	// Within these seconds, a sum that wraps around changes its sign.
	total := v.Seconds*second + int64(v.Nanos)
	if v.Seconds < math.MinInt64/second-1 || v.Seconds > math.MaxInt64/second || total < 0 != (v.Seconds < 0) {
		return 0, fault.Errorf(fault.ErrOverflow, "%d seconds and %d nanoseconds do not fit %v", v.Seconds, v.Nanos, t.Go)
	}
	*(*int64)(p) = total
	return end, nil
}
