package dson

import (
	"errors"
	"fmt"

	"github.com/y3/y3/wire"
)

// A DateTime is a DATETIME, as it is on the wire. Seconds counts the wall clock as
// if it were UTC, so the instant is Seconds-Offset.
type DateTime struct {
	Seconds int64 // 0 unless HasDate or HasTime
	Nanos   int32 // from 0 to 999,999,999; 0 unless HasTime
	Offset  int32 // in seconds east of UTC; 0 unless HasOffset

	HasDate, HasTime, HasOffset bool
}

// A Timestamp is a TIMESTAMP: an instant counted from the Unix epoch, or a duration.
type Timestamp struct {
	Seconds int64
	Nanos   int32 // from 0 to 999,999,999, counting forward
}

const maxNanos = 999_999_999

const (
	flagDate Tag = 1 << iota
	flagTime
	flagOffset
)

const (
	nanosRule = "nanos must be from 0 to 999999999"
	flagsRule = "a part of a DATETIME must be 0 without its flag"
)

var (
	errNanos = malformed(nanosRule)
	errFlags = malformed(flagsRule)
)

func flagIf(set bool, flag Tag) Tag {
	if set {
		return flag
	}
	return 0
}

func (t DateTime) hasUnflaggedPart() bool {
	return t.Offset != 0 && !t.HasOffset || t.Nanos != 0 && !t.HasTime || t.Seconds != 0 && !t.HasDate && !t.HasTime
}

// AppendDateTime appends the payload of a DATETIME, and returns its Tag. A value
// that breaks the rules of its fields is an [errors.ErrUnsupported].
func AppendDateTime(b []byte, t DateTime) ([]byte, Tag, error) {
	if t.hasUnflaggedPart() {
		return b, 0, fmt.Errorf("%w: %s", errors.ErrUnsupported, flagsRule)
	}
	b, _, err := AppendTimestamp(b, Timestamp{t.Seconds, t.Nanos})
	if err != nil {
		return b, 0, err
	}
	tag := TypeDateTime | flagIf(t.HasDate, flagDate) | flagIf(t.HasTime, flagTime) | flagIf(t.HasOffset, flagOffset)
	return wire.AppendVarint(b, wire.Zigzag(int64(t.Offset))), tag, nil
}

// ReadDateTime reads the payload of a DATETIME at b[at:].
func ReadDateTime(b []byte, at int, tag Tag) (t DateTime, next int, err error) {
	r := reader{b: b, at: at}
	t = DateTime{
		Seconds: int64(r.varint()), Nanos: r.nanos(), Offset: int32(wire.Unzigzag(uint64(r.varint32()))),
		HasDate: tag&flagDate != 0, HasTime: tag&flagTime != 0, HasOffset: tag&flagOffset != 0,
	}
	if t.hasUnflaggedPart() {
		r.fail(errFlags)
	}
	return t, r.at, r.err
}

// AppendTimestamp appends the payload of a TIMESTAMP, and returns its Tag. Nanos
// out of range is an [errors.ErrUnsupported].
func AppendTimestamp(b []byte, t Timestamp) ([]byte, Tag, error) {
	if uint32(t.Nanos) > maxNanos {
		return b, 0, fmt.Errorf("%w: %s", errors.ErrUnsupported, nanosRule)
	}
	return wire.AppendVarint(wire.AppendVarint(b, uint64(t.Seconds)), uint64(t.Nanos)), TypeTimestamp, nil
}

// ReadTimestamp reads the payload of a TIMESTAMP at b[at:].
func ReadTimestamp(b []byte, at int) (t Timestamp, next int, err error) {
	r := reader{b: b, at: at}
	t = Timestamp{int64(r.varint()), r.nanos()}
	return t, r.at, r.err
}
