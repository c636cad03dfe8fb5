package spell

import (
	"fmt"
	"time"

	"github.com/y3/y3/wire/dson"
)

const (
	day = 24 * 60 * 60
	// maxSeconds is well within what package time can print.
	maxSeconds = 1 << 55

	dateLayout = time.DateOnly
	timeLayout = "15:04:05.999999999"
)

// Time returns t as in RFC 3339, with seconds in the offset if it has any.
func Time(t time.Time) string {
	_, offset := t.Zone()
	return DateTime(dson.DateTime{
		Seconds: t.Unix() + int64(offset), Nanos: int32(t.Nanosecond()), Offset: int32(offset),
		HasDate: true, HasTime: true, HasOffset: true,
	})
}

// Timestamp returns t as a time in UTC.
func Timestamp(t dson.Timestamp) string {
	return DateTime(dson.DateTime{Seconds: t.Seconds, Nanos: t.Nanos, HasDate: true, HasTime: true, HasOffset: true})
}

// DateTime returns those parts of an RFC 3339 time that t has, and any other that
// its seconds need. A time beyond every calendar is given by its seconds.
func DateTime(t dson.DateTime) string {
	hasDate := t.HasDate || t.Seconds < 0 || t.Seconds >= day
	hasTime := t.HasTime || t.Seconds%day != 0
	var text string
	switch wall := time.Unix(t.Seconds, int64(t.Nanos)).UTC(); {
	case t.Seconds < -maxSeconds || t.Seconds > maxSeconds:
		text = fmt.Sprintf("%ds+%dns", t.Seconds, t.Nanos)
	case hasDate && hasTime:
		text = wall.Format(dateLayout + "T" + timeLayout)
	case hasDate:
		text = wall.Format(dateLayout)
	case hasTime:
		text = wall.Format(timeLayout)
	}
	if t.HasOffset {
		text += zone(int64(t.Offset))
	}
	return text
}

func zone(offset int64) string {
	sign := '+'
	switch {
	case offset == 0:
		return "Z"
	case offset < 0:
		sign, offset = '-', -offset
	}
	text := fmt.Sprintf("%c%02d:%02d", sign, offset/3600, offset/60%60)
	if offset%60 != 0 {
		text += fmt.Sprintf(":%02d", offset%60)
	}
	return text
}
