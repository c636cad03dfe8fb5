package paste

import (
	"encoding/base64"
	"strings"
)

const (
	alphanumerics = decimalDigits + "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
	base64Digits  = alphanumerics + "+/-_"
)

// base64 reads one or more pieces of base64, each of which ends at its padding.
func (t *text) base64() (data []byte, err error) {
	body := t.unquoted()
	standard, url := strings.IndexAny(t.of(body), "+/"), strings.IndexAny(t.of(body), "-_")
	encoding := base64.RawStdEncoding.Strict()
	if url >= 0 {
		encoding = base64.RawURLEncoding.Strict()
	}
	for at := t.skipSpace(body.start); at < body.end; at = t.skipSpace(at) {
		var digits []byte
		if digits, at, err = t.base64Digits(at, body.end); err != nil {
			return nil, err
		}
		if standard >= 0 && url >= 0 {
			return nil, t.errorf(body.start+max(standard, url), "base64 has either + and / or - and _, but this text mixes them")
		}
		padding := 0
		for ; at < body.end && t.char(t.skipSpace(at)) == '='; padding++ {
			at = t.skipSpace(at) + 1
		}
		// A strict decoder refuses bits that are left over, which are the sign of a cut.
		if data, err = encoding.AppendDecode(data, digits); err != nil {
			return nil, t.errorf(at-padding, "the base64 ends in the middle of a byte, so a part of it is missing")
		}
		if want := -len(digits) & 3; padding != 0 && padding != want {
			return nil, t.errorf(at-padding, "the base64 has %d padding characters where its length needs %d", padding, want)
		}
	}
	return data, nil
}

// base64Digits collects digits from start up to padding or the end.
func (t *text) base64Digits(start, end int) (digits []byte, next int, err error) {
	lineWidth := 0
	for at := start; ; {
		stop := t.skip(at, base64Digits)
		if stop == at {
			return nil, 0, t.unexpected(at, "a base64 digit")
		}
		digits = append(digits, t.chars[at:stop]...)
		next := t.skipSpace(stop)
		if next >= end || t.char(next) == '=' {
			return digits, stop, nil
		}
		switch between := t.chars[stop:next]; {
		case between == "":
		case !strings.Contains(between, "\n") && len(digits)%4 != 0:
			return nil, 0, t.errorf(stop, "a space inside base64, which may be a + that a URL has lost")
		case !strings.Contains(between, "\n"):
			t.warn(stop, "a space inside the base64 was skipped; if it is a + that a URL has lost, put that back")
		case len(digits)%4 != 0 && (stop-at < shortestWrappedLine || lineWidth != 0 && stop-at != lineWidth):
			t.warn(stop, "the lines were joined into one piece of base64; if each line is a piece of its own, pad it with =")
		}
		lineWidth, at = stop-at, next
	}
}

// shortestWrappedLine is the least width to which a program would wrap base64.
const shortestWrappedLine = 60

// isBase64 reports whether the text is base64 that needs no warning.
func (t *text) isBase64() bool {
	trial := t.fresh()
	_, err := trial.base64()
	return err == nil && len(trial.warnings) == 0
}

// looksLikeBase64 leaves out hex that has only lost a digit.
func (t *text) looksLikeBase64() bool {
	return t.isBase64() && (strings.Trim(t.chars, hexDigits+" \n") != "" || !strings.ContainsAny(t.chars, decimalDigits))
}
