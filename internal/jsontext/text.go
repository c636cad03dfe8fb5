package jsontext

import (
	"encoding/base64"
	"errors"
	"math"
	"strconv"
	"time"

	"github.com/y3/y3/wire/dson"
)

// AppendMessage checks the one message in b, and appends its text.
func AppendMessage(dst, b []byte) ([]byte, error) {
	message, err := Trim(b)
	if err == nil {
		err = Check(message)
	}
	if err != nil {
		return dst, err
	}
	tag, at := Open(message)
	return AppendValue(dst, message, at, tag, EscapesHTML(message))
}

// AppendValue appends the text of the payload at b[at:], which has been checked.
func AppendValue(dst, b []byte, at int, tag dson.Tag, escapeHTML bool) ([]byte, error) {
	w := writer{text: dst, escapeHTML: escapeHTML}
	err := w.value(b, at, tag)
	return w.text, err
}

// Offset returns where the text of the payload at message[at:] starts, within that of the
// whole message, which has been checked.
func Offset(message []byte, at int) int {
	w := writer{escapeHTML: EscapesHTML(message), stopAt: at}
	tag, start := Open(message)
	_ = w.value(message, start, tag) // Any other error also ends the text.
	return len(w.text)
}

type writer struct {
	text       []byte
	escapeHTML bool
	stopAt     int // The writer stops at the payload with this offset, if it is not 0.
}

var errStopped = errors.New("the writer has reached the offset")

func (w *writer) value(b []byte, at int, tag dson.Tag) (err error) {
	if at == w.stopAt {
		return errStopped
	}
	switch tag.Type() {
	case dson.TypeNull:
		w.text = append(w.text, "null"...)
	case dson.TypeBool:
		w.text = strconv.AppendBool(w.text, tag != dson.TypeBool)
	case dson.TypeString:
		if start, end, marked, _ := Str(b, at); marked {
			w.text = append(w.text, b[start:end]...)
		} else {
			w.text = AppendString(w.text, b[start:end], w.escapeHTML)
		}
	case dson.TypeBinary:
		start, end, marked, _ := Str(b, at)
		w.binary(b[start:end], marked)
	case dson.TypeDateTime:
		v, _, _ := dson.ReadDateTime(b, at, tag)
		instant := time.Unix(v.Seconds-int64(v.Offset), int64(v.Nanos)).In(time.FixedZone("", int(v.Offset)))
		w.text = append(instant.AppendFormat(append(w.text, '"'), time.RFC3339Nano), '"')
	case dson.TypeArray:
		return w.container(b, at, tag, '[', ']')
	case dson.TypeObject:
		return w.container(b, at, tag, '{', '}')
	default:
		w.text, _, err = AppendNumber(w.text, b, at, tag)
	}
	return err
}

func (w *writer) binary(data []byte, asNumbers bool) {
	if !asNumbers {
		w.text = append(base64.StdEncoding.AppendEncode(append(w.text, '"'), data), '"')
		return
	}
	w.text = append(w.text, '[')
	for i, c := range data {
		if i > 0 {
			w.text = append(w.text, ',')
		}
		w.text = strconv.AppendUint(w.text, uint64(c), 10)
	}
	w.text = append(w.text, ']')
}

func (w *writer) container(b []byte, at int, tag dson.Tag, opening, closing byte) error {
	at, end, _ := dson.Contents(b, at, tag)
	w.text = append(w.text, opening)
	for first := len(w.text); at < end; {
		member, err := dson.Next(b[:end], at, KeysOf(tag))
		if err != nil {
			return err
		}
		if at = member.End; member.Tag == dson.TypeHeader {
			continue
		}
		if len(w.text) > first {
			w.text = append(w.text, ',')
		}
		if tag == dson.TypeObject {
			w.text = append(AppendString(w.text, member.Name, w.escapeHTML), ':')
		}
		if err := w.value(b, member.Payload, member.Tag); err != nil {
			return err
		}
	}
	w.text = append(w.text, closing)
	return nil
}

// IsNumberTag reports whether a member with this Tag is an integer or a float.
func IsNumberTag(tag dson.Tag) bool {
	return dson.TypeInt32 <= tag && tag < dson.TypeBool && tag.Check() == nil
}

// AppendNumber appends the text of the number at b[at:], and returns the payload's end.
// A TIMESTAMP, which DsonDoc writes for a time.Duration, counts in nanoseconds.
func AppendNumber(dst, b []byte, at int, tag dson.Tag) (_ []byte, end int, err error) {
	switch tag.Type() {
	case dson.TypeInt32, dson.TypeInt64:
		v, unsigned, end, err := Integer(b, at, tag)
		if unsigned {
			return strconv.AppendUint(dst, uint64(v), 10), end, err
		}
		return strconv.AppendInt(dst, v, 10), end, err
	case dson.TypeTimestamp:
		nanos, end, err := duration(b, at)
		return strconv.AppendInt(dst, nanos, 10), end, err
	}
	v, bits, end, err := float(b, at, tag)
	return AppendFloat(dst, v, bits), end, err
}

// duration reads a TIMESTAMP as nanoseconds, which must fit in an int64.
func duration(b []byte, at int) (nanos int64, end int, err error) {
	const second = int64(time.Second)
	v, end, err := dson.ReadTimestamp(b, at)
	if err == nil && (v.Seconds >= math.MaxInt64/second || v.Seconds < math.MinInt64/second) {
		err = ErrNotJSON
	}
	return v.Seconds*second + int64(v.Nanos), end, err
}

// float reads a FLOAT or DOUBLE, which must be finite.
func float(b []byte, at int, tag dson.Tag) (v float64, bits, end int, err error) {
	if bits = 64; tag.Type() == dson.TypeFloat {
		var narrow float32
		narrow, end, err = dson.Float(b, at, tag)
		v, bits = float64(narrow), 32
	} else {
		v, end, err = dson.Double(b, at, tag)
	}
	if err == nil && (math.IsNaN(v) || math.IsInf(v, 0)) {
		err = ErrNotJSON
	}
	return v, bits, end, err
}

// Integer reads an INT32 or INT64. If it is a UINT, v has the bits of a uint64.
func Integer(b []byte, at int, tag dson.Tag) (v int64, unsigned bool, end int, err error) {
	v, end, err = dson.Int(b, at, tag)
	if tag == dson.TypeInt32|dson.Uint {
		v = int64(uint32(v))
	}
	return v, tag.Low() == dson.Uint, end, err
}
