package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	layout "github.com/y3/y3/wire/packable"
)

// The indexes inside a time.
const indexSeconds, indexNanos, indexOffset = 0, 1, 2

var secondsKey, nanosKey, offsetKey = layout.NewKey(indexSeconds), layout.NewKey(indexNanos), layout.NewKey(indexOffset)

const day = 24 * 60 * 60

func zoneError(offset int64, cause error) error {
	return fault.Errorf(cause, "a time's zone is %d seconds from UTC, which is a day or more", offset)
}

// putTimeAt writes the fields of the time at p in front of c, which has rowRoom, and returns
// their size.
func putTimeAt(c output.Cursor, p unsafe.Pointer) (int, error) {
	seconds, nanos, offset := plan.LoadTime(p)
	if offset <= -day || offset >= day {
		return 0, zoneError(int64(offset), fault.ErrOverflow)
	}
	left := c.Left
	c.Left -= layout.PutNumber32(c.Window(), offsetKey, uint32(offset))
	c.Left -= layout.PutNumber32(c.Window(), nanosKey, uint32(nanos))
	if uint64(seconds)>>32 == 0 {
		c.Left -= layout.PutNumber32(c.Window(), secondsKey, uint32(seconds))
	} else {
		c.Left -= layout.PutNumber(c.Window(), secondsKey, uint64(seconds))
	}
	return left - c.Left, nil
}

// setTime is readTime for a time that has its three fields in order. It declines any other.
func setTime(b []byte, at int, p unsafe.Pointer) bool {
	if cap(b) < 8 || uint(len(b)-at-1) >= rowRoom || b[at]&(wideKey|maxShortIndex) != indexSeconds || hasLength(b[at]) {
		return false
	}
	width := typeOfKey(b[at]).Width()
	seconds := word.From(b, at+1) & (1<<(8*width) - 1)
	if at += 1 + width; at >= len(b) {
		return false
	}
	nanos, size := smallField(word.From(b, at), indexNanos)
	if at += size; at >= len(b) {
		return false
	}
	offset, size := smallField(word.From(b, at), indexOffset)
	return at+size == len(b) && plan.SetTime(p, int64(seconds), int64(nanos), int(offset))
}

// smallField reads the field at the start of a word as an int32, and returns its size. For
// another index, or a value that is no number of up to four bytes, the size is huge.
func smallField(loaded uint64, index byte) (v int32, size int) {
	const notSmall = 1 << 30
	key := byte(loaded)
	if key&^(byte(layout.Num32)<<typeShift) != index {
		return 0, notSmall
	}
	width := 1 << (key >> typeShift & 3) >> 1 // 0, 1, 2 or 4
	return int32(loaded >> 8 & (1<<(8*width&63) - 1)), 1 + width
}

func readTime(d *plan.Decoder, b []byte, first int, t *plan.Type, p unsafe.Pointer) error {
	if setTime(b, first, p) {
		return nil
	}
	var parts [indexOffset + 1]int64
	for at := first; at < len(b); {
		index, typ, start, end, err := layout.Field(b, at)
		switch {
		case err != nil:
			return layoutError(d, err, first, at)
		case index >= len(parts):
			err = plan.HandleUnknown(d, t, p, index, at, end)
		case !typ.IsNumber():
			err = mismatch(typ, t)
		default:
			v := int64(layout.Number(b[start:end]))
			if index != indexSeconds && v != int64(int32(v)) {
				if typ == layout.Num64 {
					err = plan.Overflow(v, t)
				}
				v = int64(int32(v))
			}
			parts[index] = v
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = end
	}
	if offset := parts[indexOffset]; offset <= -day || offset >= day {
		return zoneError(offset, fault.ErrMalformed)
	}
	return d.StoreTime(p, parts[indexSeconds], parts[indexNanos], int(parts[indexOffset]))
}
