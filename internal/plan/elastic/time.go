package elastic

import (
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

const (
	nanosPerSecond = int64(time.Second)
	// maxUnixSeconds is the last second of time.Time, which counts from the year 1.
	maxUnixSeconds = math.MaxInt64 - 62135596800
	// maxDurationSeconds is the most seconds that fit a time.Duration with any nanoseconds.
	maxDurationSeconds = math.MaxInt64/nanosPerSecond - 1
)

// putTime writes the body of a google.protobuf.Timestamp. c has the margin.
func putTime(c output.Cursor, t *time.Time) output.Cursor {
	return putSeconds(c, t.Unix(), int64(t.Nanosecond()))
}

// putDuration writes the body of a google.protobuf.Duration. c has the margin.
func putDuration(c output.Cursor, nanos int64) output.Cursor {
	return putSeconds(c, nanos/nanosPerSecond, nanos%nanosPerSecond)
}

func putSeconds(c output.Cursor, seconds, nanos int64) output.Cursor {
	if nanos != 0 {
		c.Left -= nanosTag.putVarint(c.Window(), uint64(nanos))
	}
	if seconds != 0 {
		c.Left -= secondsTag.putVarint(c.Window(), uint64(seconds))
	}
	return c
}

// secondsIn undoes putSeconds for the body b[at:]. It declines any other order of records,
// and varints of more than eight bytes other than the seconds. So the nanos are not negative.
func secondsIn(b []byte, at int) (seconds, nanos int64, ok bool) {
	if cap(b) < 8 {
		return 0, 0, false
	}
	if at < len(b) && b[at] == byte(layout.MakeTag(fieldSeconds, layout.Varint)) {
		v, size := word.From(b, at+1), 0
		if ends := varintEnds(v); ends != 0 {
			v, size = varintIn(v, ends)
			at += 1 + size
		} else {
			v, at = longVarint(b, at+1, v)
		}
		seconds = int64(v)
	}
	if at < len(b) && b[at] == byte(layout.MakeTag(fieldNanos, layout.Varint)) {
		loaded := word.From(b, at+1)
		ends := varintEnds(loaded)
		v, size := varintIn(loaded, ends)
		if nanos, at = int64(v), at+1+size; ends == 0 {
			return 0, 0, false
		}
	}
	return seconds, nanos, at == len(b) && nanos < nanosPerSecond
}

// readTime reads any body b[at:] into a time or duration.
func readTime(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer) error {
	var parts [fieldNanos + 1]int64
	for at < len(b) {
		r, err := readRecord(d, b, at)
		switch number := r.tag.Field(); {
		case err != nil:
		case number > fieldNanos:
			err = plan.HandleUnknown(d, t, nil, number, at, r.end)
		case r.tag.Type() != layout.Varint:
			err = mismatch(r.tag.Type(), t)
		default:
			parts[number] = int64(layout.Number(b[r.start:], layout.Varint))
		}
		if err != nil {
			return fault.At(err, at)
		}
		at = r.end
	}
	seconds, nanos := parts[fieldSeconds], parts[fieldNanos]
	switch {
	case t.Kind == schema.Duration:
		return plan.Store(joinDuration(seconds, nanos)).At(p)
	case seconds > maxUnixSeconds:
		return fault.Errorf(fault.ErrOverflow, "%d seconds do not fit time.Time", seconds)
	}
	return d.StoreTime(p, seconds, nanos, 0)
}

func joinDuration(seconds, nanos int64) (int64, error) {
	if nanos <= -nanosPerSecond || nanos >= nanosPerSecond || seconds < 0 && nanos > 0 || seconds > 0 && nanos < 0 {
		return 0, fault.Errorf(fault.ErrMalformed, "a duration has %d seconds and %d nanoseconds", seconds, nanos)
	}
	// The parts agree in sign, so a sum that wraps has other whole seconds.
	total := seconds*nanosPerSecond + nanos
	if total/nanosPerSecond != seconds {
		return 0, fault.Errorf(fault.ErrOverflow, "%d seconds and %d nanoseconds do not fit time.Duration", seconds, nanos)
	}
	return total, nil
}
