package elastic

import (
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

const (
	nanosPerSecond = int64(time.Second)
	// maxUnixSeconds is the last second of time.Time, which counts from the year 1.
	maxUnixSeconds = math.MaxInt64 - 62135596800
)

// putTime writes the body of a google.protobuf.Timestamp or Duration.
func putTime(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) int {
	var seconds, nanos int64
	if t.Kind == schema.Time {
		seconds, nanos = (*time.Time)(p).Unix(), int64((*time.Time)(p).Nanosecond())
	} else {
		seconds, nanos = *(*int64)(p)/nanosPerSecond, *(*int64)(p)%nanosPerSecond
	}
	if nanos != 0 {
		n += layout.PutHeader(e.Window(n), layout.MakeTag(fieldNanos, layout.Varint), uint64(nanos))
	}
	if seconds != 0 {
		n += layout.PutHeader(e.Window(n), layout.MakeTag(fieldSeconds, layout.Varint), uint64(seconds))
	}
	return n
}

// readTime undoes putTime for the body b[at:].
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
