package dson

import (
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/dson"
)

// maxFixedParts bounds the payload of a time, Ext or pointer, but for its strings.
const maxFixedParts = 32

// room returns an empty slice in the output's free space, for a payload of up to
// size bytes to be built front to back and then moved into place by PutCopy.
func room(e *plan.Encoder, n, size int) []byte { return e.Room(n, size)[:0] }

func putBuilt(e *plan.Encoder, n int, b []byte, tag layout.Tag, err error) (int, layout.Tag, error) {
	if err != nil {
		return 0, 0, err
	}
	return e.PutCopy(n, b), tag, nil
}

// putSpecial writes a value of the layout's own Go type for tag.
func putSpecial(e *plan.Encoder, n int, tag layout.Tag, p unsafe.Pointer, s style) (_ int, _ layout.Tag, err error) {
	var b []byte
	switch tag {
	case layout.TypeExtInt32:
		x := (*layout.ExtInt32)(p)
		tag |= s.wire(layout.Varint)
		b = layout.AppendExt(room(e, n, maxFixedParts), tag, layout.ExtInt64{Type: x.Type, Value: int64(x.Value), HasValue: x.HasValue})
	case layout.TypeExtInt64:
		tag |= s.wire(layout.Varint)
		b = layout.AppendExt(room(e, n, maxFixedParts), tag, *(*layout.ExtInt64)(p))
	case layout.TypePtr:
		ptr := (*layout.ObjectPtr)(p)
		if e.BadText(ptr.LocalID) || e.BadText(ptr.Namespace) {
			return 0, 0, plan.ErrInvalidUTF8
		}
		b, tag = layout.AppendPtr(room(e, n, maxFixedParts+len(ptr.LocalID)+len(ptr.Namespace)), *ptr)
	case layout.TypeLitePtr:
		ptr := (*layout.ObjectLitePtr)(p)
		if e.BadText(ptr.Namespace) {
			return 0, 0, plan.ErrInvalidUTF8
		}
		b, tag = layout.AppendLitePtr(room(e, n, maxFixedParts+len(ptr.Namespace)), *ptr)
	case layout.TypeDateTime:
		b, tag, err = layout.AppendDateTime(room(e, n, maxFixedParts), *(*layout.DateTime)(p))
	default:
		b, tag, err = layout.AppendTimestamp(room(e, n, maxFixedParts), *(*layout.Timestamp)(p))
	}
	return putBuilt(e, n, b, tag, err)
}

// readSpecial reads into a value of the layout's own Go type for tag.
func readSpecial(d *plan.Decoder, b []byte, at int, tag layout.Tag, p unsafe.Pointer) (int, error) {
	switch tag.Type() {
	case layout.TypeExtInt32:
		x, end, err := layout.ReadExt(b, at, tag)
		return end, plan.Store(layout.ExtInt32{Type: x.Type, Value: int32(x.Value), HasValue: x.HasValue}, inside(err)).At(p)
	case layout.TypeExtInt64:
		x, end, err := layout.ReadExt(b, at, tag)
		return end, plan.Store(x, inside(err)).At(p)
	case layout.TypePtr:
		ptr, end, err := layout.ReadPtr(b, at, tag, d.String)
		return end, plan.Store(ptr, inside(err)).At(p)
	case layout.TypeLitePtr:
		ptr, end, err := layout.ReadLitePtr(b, at, tag, d.String)
		return end, plan.Store(ptr, inside(err)).At(p)
	case layout.TypeDateTime:
		v, end, err := layout.ReadDateTime(b, at, tag)
		return end, plan.Store(v, inside(err)).At(p)
	}
	v, end, err := layout.ReadTimestamp(b, at)
	return end, plan.Store(v, inside(err)).At(p)
}

// fullDateTime is the Tag of a time.Time: a DATETIME with all three flags.
const fullDateTime = layout.TypeDateTime | 7

// checkTime holds the parts of a time.Time to the range in which no sum overflows.
func checkTime(seconds, offset int64) error {
	const maxSeconds, day = 1 << 62, 86400
	if seconds <= -maxSeconds || seconds >= maxSeconds || offset <= -day || offset >= day {
		return fault.Errorf(fault.ErrOverflow, "a time.Time must have under 2^62 seconds and an offset under a day, not %d and %d", seconds, offset)
	}
	return nil
}

func putTime(e *plan.Encoder, n int, p unsafe.Pointer, s style) (int, layout.Tag, error) {
	seconds, nanos, offset := plan.LoadTime(p)
	if s&asTimestamps != 0 {
		offset = 0
	}
	seconds += int64(offset)
	if err := checkTime(seconds, int64(offset)); err != nil {
		return 0, 0, err
	}
	if s&asTimestamps != 0 {
		return putTimestamp(e, n, seconds, int32(nanos))
	}
	b, tag, err := layout.AppendDateTime(room(e, n, maxFixedParts), layout.DateTime{
		Seconds: seconds, Nanos: int32(nanos), Offset: int32(offset), HasDate: true, HasTime: true, HasOffset: true,
	})
	return putBuilt(e, n, b, tag, err)
}

func putTimestamp(e *plan.Encoder, n int, seconds int64, nanos int32) (int, layout.Tag, error) {
	b, tag, err := layout.AppendTimestamp(room(e, n, maxFixedParts), layout.Timestamp{Seconds: seconds, Nanos: nanos})
	return putBuilt(e, n, b, tag, err)
}

func readTime(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (end int, err error) {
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
		return 0, inside(err)
	}
	if err := checkTime(v.Seconds, int64(v.Offset)); err != nil {
		return 0, err
	}
	return end, d.StoreTime(p, v.Seconds-int64(v.Offset), int64(v.Nanos), int(v.Offset))
}

const second = int64(time.Second)

func putDuration(e *plan.Encoder, n int, p unsafe.Pointer) (int, layout.Tag, error) {
	v := *(*int64)(p)
	seconds, nanos := v/second, v%second
	if nanos < 0 {
		seconds, nanos = seconds-1, nanos+second
	}
	return putTimestamp(e, n, seconds, int32(nanos))
}

func readDuration(b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if tag != layout.TypeTimestamp {
		return readNumber(b, at, tag, t, p)
	}
	v, end, err := layout.ReadTimestamp(b, at)
	if err != nil {
		return 0, inside(err)
	}
	// Within these seconds, a sum that wraps around changes its sign.
	total := v.Seconds*second + int64(v.Nanos)
	if v.Seconds < math.MinInt64/second-1 || v.Seconds > math.MaxInt64/second || total < 0 != (v.Seconds < 0) {
		return 0, fault.Errorf(fault.ErrOverflow, "%d seconds and %d nanoseconds do not fit %v", v.Seconds, v.Nanos, t.Go)
	}
	*(*int64)(p) = total
	return end, nil
}
