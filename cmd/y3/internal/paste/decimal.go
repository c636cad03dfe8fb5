package paste

import (
	"math"
	"strconv"
	"strings"
)

// decimalSeparators may stand between numbers.
const decimalSeparators = " \n,;[]{}()\"'`"

// decimal reads numbers as source code has them, so one with 0x is hex even here.
func (t *text) decimal() ([]byte, error) {
	var data []byte
	l := t.withoutCode()
	for start := l.skip(0, decimalSeparators); start < len(l.chars); {
		at, base, digitSet := start, 10, decimalDigits
		sign := ""
		if l.char(at) == '-' {
			at, sign = at+1, "-"
		}
		if l.hasHexPrefix(at) {
			at, base, digitSet = at+2, 16, hexDigits
		}
		end := l.skip(at, digitSet)
		if end == at || strings.IndexByte(decimalSeparators, l.char(end)) < 0 {
			return nil, t.unexpected(end, "a decimal digit")
		}
		if base == 10 && end-at > 1 && l.char(at) == '0' {
			return nil, t.errorf(start, "a number with a leading zero may be hex, octal or an offset, so it is not read as decimal")
		}
		n, err := strconv.ParseInt(sign+l.chars[at:end], base, 16)
		if err != nil || n < math.MinInt8 || n > math.MaxUint8 {
			return nil, t.errorf(start, "%.20s is not a byte, which is from -128 to 255", l.chars[start:end])
		}
		data, start = append(data, byte(n)), l.skip(end, decimalSeparators)
	}
	return data, t.checkLength(l, len(data))
}
