// What cannot be read or written, beyond the first cases in mapping.go.

package packable

import (
	"io"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type twoOptions struct {
	V []int32 `packable:"index=0,enum,compact"`
}

var (
	strict    = c.With(y3.DisallowUnknownFields())
	validated = c.With(y3.ValidateUTF8())
)

var rejections = []golden.Group{
	{Name: "the input ends", Cases: []golden.Case{
		golden.Rejects[person](c, "60 01", io.ErrUnexpectedEOF),
		golden.Rejects[person](c, "50 02 41", io.ErrUnexpectedEOF),
		golden.Rejects[int32](c, "20 01", io.ErrUnexpectedEOF),
		golden.Rejects[time.Time](c, "40 01", io.ErrUnexpectedEOF),
		golden.Rejects[[]int32](c, "02 01000000", io.ErrUnexpectedEOF),
		golden.Rejects[[]string](c, "80", io.ErrUnexpectedEOF),
		golden.Rejects[[]string](c, "01 02 61", io.ErrUnexpectedEOF),
		golden.Rejects[[]person](c, "01 0200 11", io.ErrUnexpectedEOF),
		golden.Rejects[[]person](c, "01 0080 00", io.ErrUnexpectedEOF),
		golden.Rejects[[]person](c, "ffffffff0f", io.ErrUnexpectedEOF),
	}},
	{Name: "a child leaves its parent", Cases: []golden.Case{
		golden.Rejects[one[person]](c, "50 01 80", y3.ErrMalformed),
		golden.Rejects[one[person]](c, "50 05 7f fbffffff", y3.ErrMalformed),
		golden.Rejects[one[time.Time]](c, "50 01 10", y3.ErrMalformed),
		golden.Rejects[one[[]string]](c, "50 02 01 01 01", y3.ErrMalformed),
		golden.Rejects[[]person](c, "01 0100 11", y3.ErrMalformed),
		golden.Rejects[[][]byte](c, "01 0100 50", y3.ErrMalformed),
		golden.Rejects[map[string]string](c, "50 02 01 00", y3.ErrMalformed),
		golden.Rejects[map[string]string](c, "50 03 01 00 01", y3.ErrMalformed),
		golden.Rejects[compact[[]int32]](c, "50 01 80", y3.ErrMalformed),
	}},
	{Name: "bytes are left over", Cases: []golden.Case{
		golden.Rejects[[]int32](c, "01 01000000 00", y3.ErrMalformed),
		golden.Rejects[[]string](c, "00 00", y3.ErrMalformed),
		golden.Rejects[[]person](c, "01 0000 00", y3.ErrMalformed),
		golden.Rejects[map[int8]int8](c, "50 04 01 0102 00", y3.ErrMalformed),
		golden.Rejects[compact[[]int32]](c, "50 03 01 00 00", y3.ErrMalformed),
		golden.Rejects[compact[[]int32]](c, "50 02 00 00", y3.ErrMalformed),
	}},
	{Name: "bad varints and packed bits", Cases: []golden.Case{
		golden.Rejects[[]string](c, "808080808000", y3.ErrMalformed),
		golden.Rejects[[]string](c, "8080808010", y3.ErrMalformed),
		golden.Rejects[[]bool](c, "50 01 e0", y3.ErrMalformed),
		golden.Rejects[[]bool](c, "50 01 22", y3.ErrMalformed),
		golden.Rejects[[]bool](c, "50 02 08 00", y3.ErrMalformed),
		golden.Rejects[enum[[]int32]](c, "50 02 20 00", y3.ErrMalformed),
		golden.Rejects[enum[[]int32]](c, "50 02 1c 00", y3.ErrMalformed),
		golden.Rejects[enum[[]int32]](c, "50 02 0a 04", y3.ErrMalformed),
		golden.Rejects[compact[[]int32]](c, "50 03 01 04 01", y3.ErrMalformed),
	}},
	{Name: "values that do not suit the target", Cases: []golden.Case{
		golden.Rejects[one[bool]](c, "50 01 01", y3.ErrMismatch),
		golden.Rejects[one[float32]](c, "40 0000000000000000", y3.ErrMismatch),
		golden.Rejects[one[float32]](c, "10 00", y3.ErrMismatch),
		golden.Rejects[one[person]](c, "10 00", y3.ErrMismatch),
		golden.Rejects[zigzag[int32]](c, "50 00", y3.ErrMismatch),
		golden.Rejects[compact[float64]](c, "50 00", y3.ErrMismatch),
		golden.Rejects[enum[[]int32]](c, "10 01", y3.ErrMismatch),
		golden.Rejects[time.Time](c, "50 00", y3.ErrMismatch),
		golden.Rejects[[1]int32](c, "", y3.ErrMismatch),
		golden.Rejects[one[[2]string]](c, "50 02 01 00", y3.ErrMismatch),
		golden.Rejects[one[[2]bool]](c, "50 01 21", y3.ErrMismatch),
		golden.Rejects[enum[[1]int32]](c, "00", y3.ErrMismatch),
		golden.Rejects[[]any](c, "01 0000", y3.ErrMismatch),
		golden.Rejects[any](c, "00", y3.ErrMismatch),
		golden.Rejects[one[int8]](c, "20 8000", y3.ErrOverflow),
		golden.Rejects[one[uint32]](c, "40 ffffffffffffffff", y3.ErrOverflow),
		golden.Rejects[one[bool]](c, "20 0001", y3.ErrOverflow),
		golden.Rejects[map[int8]bool](c, "50 03 01 00 02", y3.ErrOverflow),
		golden.Rejects[pointer](c, "00", y3.ErrLimit),
	}},
	{Name: "times out of range", Cases: []golden.Case{
		golden.Rejects[time.Time](c, "31 ffffffff", y3.ErrMalformed),
		golden.Rejects[time.Time](c, "32 80510100", y3.ErrMalformed),
		golden.Rejects[time.Time](c, "32 80aefeff", y3.ErrMalformed),
		golden.Rejects[time.Time](c, "41 0000000001000000", y3.ErrOverflow),
		golden.Refuses(c, time.Unix(0, 0).In(time.FixedZone("", 86400)), y3.ErrOverflow),
	}},
	{Name: "options of the codec", Cases: []golden.Case{
		golden.Rejects[person](strict, "02", y3.ErrUnknownField),
		golden.Rejects[person](strict, "8100", y3.ErrUnknownField),
		golden.Rejects[int32](strict, "01", y3.ErrUnknownField),
		golden.Rejects[time.Time](strict, "03", y3.ErrUnknownField),
		golden.Rejects[[]string](validated, "01 01ff", y3.ErrMalformed),
		golden.Rejects[map[string]bool](validated, "50 04 01 01ff 00", y3.ErrMalformed),
		golden.Refuses(validated, []string{"\xff"}, y3.ErrMalformed),
		golden.Refuses(validated, map[string]bool{"\xff": true}, y3.ErrMalformed),
	}},
	{Name: "types and tags", Cases: []golden.Case{
		golden.Refuses(c, twoOptions{}, y3.ErrUnsupported),
		golden.Refuses(c, enum[int32]{}, y3.ErrUnsupported),
		golden.Refuses(c, enum[[]bool]{}, y3.ErrUnsupported),
		golden.Refuses(c, enum[[]*int32]{}, y3.ErrUnsupported),
		golden.Refuses(c, compact[[]int16]{}, y3.ErrUnsupported),
		golden.Refuses(c, compact[float32]{}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[[]int32]{}, y3.ErrUnsupported),
		golden.Refuses(c, zigzag[any]{}, y3.ErrUnsupported),
		golden.Refuses(c, map[*int32]bool{}, y3.ErrUnsupported),
		golden.Refuses(c, map[any]bool{}, y3.ErrUnsupported),
		golden.Refuses(c, one[complex64]{}, y3.ErrUnsupported),
		golden.Refuses(c, required[[]int32]{}, y3.ErrRequired),
	}},
}
