package y3

import (
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	layout "github.com/y3/y3/wire/y3"
)

// longestTime is the size of the longest packet that holds a time.
const longestTime = 2 + 12 + 7 + 7

// recentSecondsLength is the Length of the seconds of a time from the year 1974 to 2514, as a pvarint.
const recentSecondsLength = 5

// putTimePacket writes the time at p in front of c, which has room for longestTime bytes, and
// returns the size. It returns 0 for a time that it leaves to putTime.
func putTimePacket(c output.Cursor, r *row, p unsafe.Pointer) int {
	seconds, nanos, offset := plan.LoadTime(p)
	if offset != int(int32(offset)) || seconds != seconds<<8>>8 {
		return 0
	}
	end := c.Left
	if r.spelling&layout.Nvarint != 0 {
		if offset != 0 {
			c.Left -= layout.PutWord(c.Window(), seqOffset, uint64(offset), layout.IntLen(int64(offset), layout.Nvarint))
		}
		if nanos != 0 {
			c.Left -= layout.PutWord(c.Window(), seqNanos, uint64(nanos), layout.IntLen(int64(nanos), layout.Nvarint))
		}
		c.Left -= layout.PutWord(c.Window(), seqSeconds, uint64(seconds), layout.IntLen(seconds, layout.Nvarint))
		return end - c.Left + putShortHeader(c.Window(), r.tag, end-c.Left)
	}
	if offset != 0 {
		c.Left -= layout.PutWord(c.Window(), seqOffset, groupsOf(int64(offset)), pvarintLength(int64(offset), 0))
	}
	if nanos != 0 {
		c.Left -= layout.PutWord(c.Window(), seqNanos, groupsOf(int64(nanos)), pvarintLength(int64(nanos), 0))
	}
	if 1<<27 <= seconds && seconds < 1<<34 {
		c.Left -= layout.PutWord(c.Window(), seqSeconds, groupsOf(seconds), recentSecondsLength)
	} else {
		c.Left -= layout.PutWord(c.Window(), seqSeconds, groupsOf(seconds), pvarintLength(seconds, 0))
	}
	return end - c.Left + putShortHeader(c.Window(), r.tag, end-c.Left)
}

// setTime sets the time at p from b[at:], if that has nothing but its parts as integers of up
// to eight bytes, and plan.SetTime takes them. cap(b) is 8 or more.
func setTime(b []byte, at int, p unsafe.Pointer, s layout.Spelling) bool {
	var seconds, nanos, offset int64
	if end := at + 2 + recentSecondsLength; end <= len(b) && end >= 8 && s&layout.Nvarint == 0 {
		// With a Length that is foreseen, the nanoseconds need not wait for the seconds.
		const header = seqSeconds<<8 | recentSecondsLength
		loaded := word.Before(b, end)
		if tail := septet.Tail(loaded, recentSecondsLength); uint16(loaded>>(8*recentSecondsLength)) == header && tail&septet.HighBits == 0 {
			seconds, at = septet.Signed(tail, recentSecondsLength), end
		}
	}
	for at+1 < len(b) {
		tag, length := word.TwoBytes(b, at)
		if at += 2 + length; uint(length-1) >= 8 || at > len(b) {
			return false
		}
		var v int64
		if loaded := word.Before(b, at); s&layout.Nvarint != 0 {
			v = nvarint(loaded, length)
		} else if tail := septet.Tail(loaded, length); tail&septet.HighBits == 0 {
			v = septet.Signed(tail, length)
		} else {
			return false
		}
		switch tag {
		case seqSeconds:
			seconds = v
		case seqNanos:
			nanos = v
		case seqOffset:
			offset = v
		default:
			return false
		}
	}
	if offset == 0 && uint64(nanos) < uint64(time.Second) && at == len(b) { // Most times are in UTC, and need no call.
		*(*time.Time)(p) = time.Unix(seconds, nanos).UTC()
		return true
	}
	return at == len(b) && offset == int64(int32(offset)) && plan.SetTime(p, seconds, nanos, int(offset))
}

// putTime writes the parts of any time, with nothing around them.
func putTime(e *plan.Encoder, n int, p unsafe.Pointer, s layout.Spelling) (int, error) {
	seconds, nanos, offset := plan.LoadTime(p)
	if offset != int(int32(offset)) {
		return 0, errZone(int64(offset))
	}
	if offset != 0 {
		n += layout.PutInt(e.Window(n), seqOffset, int64(offset), s)
	}
	if nanos != 0 {
		n += layout.PutInt(e.Window(n), seqNanos, int64(nanos), s)
	}
	return n + layout.PutInt(e.Window(n), seqSeconds, seconds, s), nil
}

func errZone(offset int64) error {
	return fault.Errorf(fault.ErrOverflow, "a zone offset of %d seconds does not fit int32", offset)
}

// readTime reads the parts of a time from b[at:], however they are spelled.
func readTime(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer, s layout.Spelling) error {
	var parts [seqOffset + 1]int64
	for at < len(b) {
		tag, start, end, err := layout.Packet(b, at)
		if err != nil {
			return fault.InContainer(err, at)
		}
		switch seq, kind := tag.Seq(), tag.Kind(end-start); {
		case seq < seqSeconds || seq > seqOffset:
			err = plan.HandleUnknown(d, t, p, seq, at, end)
		case kind == layout.Null:
			parts[seq] = 0
		case kind == layout.Primitive:
			parts[seq], err = layout.Int(b[:end], start, s)
		default:
			err = mismatch(kind, t)
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = end
	}
	offset := parts[seqOffset]
	if offset < math.MinInt32 || offset > math.MaxInt32 {
		return errZone(offset)
	}
	return d.StoreTime(p, parts[seqSeconds], parts[seqNanos], int(offset))
}
