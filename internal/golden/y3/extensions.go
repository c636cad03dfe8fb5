// The library's special types and options, and the edges of the layout.

package y3

import (
	"fmt"
	"math"
	"net/netip"
	"strings"
	"time"

	"github.com/y3/y3"
	"github.com/y3/y3/internal/golden"
)

type needed[T any] struct {
	V T `y3:"seq=1,required"`
}

// falseFields returns the packets of n false bools, numbered from 1.
func falseFields(n int) string {
	var packets strings.Builder
	for seq := range n {
		fmt.Fprintf(&packets, "%02X0100", seq+1)
	}
	return packets.String()
}

type sixtyFive struct {
	A0, A1, A2, A3, A4, A5, A6, A7, A8, A9, A10, A11, A12, A13, A14, A15 *int
	B0, B1, B2, B3, B4, B5, B6, B7, B8, B9, B10, B11, B12, B13, B14, B15 *int
	C0, C1, C2, C3, C4, C5, C6, C7, C8, C9, C10, C11, C12, C13, C14, C15 *int
	D0, D1, D2, D3, D4, D5, D6, D7, D8, D9, D10, D11, D12, D13, D14, D15 *int
	Last                                                                 int
}

var extensions = []golden.Group{
	{Name: "RawMessage", Cases: []golden.Case{
		golden.Both(y3.Y3, one[y3.RawMessage]{y3.RawMessage{1, 1, 5}}, "81 03 010105"),
		golden.Both(y3.Y3, []y3.RawMessage{nil, {}}, "C0 04 4000 8000"),
		golden.Both(y3.Y3, y3.RawMessage{1, 1, 5}, "010105"),
		golden.Both(y3.Y3, y3.RawMessage(nil), "40 00"),
		golden.Rejects[one[y3.RawMessage]](y3.Y3, "01 01 05", y3.ErrMismatch),
	}},
	{Name: "Blob", Cases: []golden.Case{
		golden.Both(y3.Y3, one[y3.Blob]{}, ""),
		golden.Refuses(y3.Y3, y3.Blob{Len: -1, R: strings.NewReader("")}, y3.ErrLimit),
	}},
	{Name: "UnsignedEverywhere", Cases: []golden.Case{
		golden.Both(y3.Y3.With(y3.Unsigned()), []uint32{127, math.MaxUint32}, "C0 0A 00017F 00058FFFFFFF7F"),
		golden.Both(y3.YoMo.With(y3.Unsigned()), uint64(math.MaxUint64), "00 08 FFFFFFFFFFFFFFFF"),
		golden.Both(y3.Y3.With(y3.Unsigned()), uint64(math.MaxUint64), "00 0A 81FFFFFFFFFFFFFFFF7F"),
		golden.Encodes(y3.Y3, paper[any]{uint8(127)}, "01 02 807F"), // the option stops at an interface
		golden.Both(y3.Y3, paper[int8]{127}, "01 02 807F"),
	}},
	{Name: "NegativeSpellingOfUnsigned", Cases: []golden.Case{
		golden.Decodes(y3.Y3, []uint32{math.MaxUint32, 1}, "C0 06 00017F 000101"),
		golden.Decodes(y3.YoMo, []uint16{255}, "C0 03 0001FF"),
		golden.Rejects[[]uint32](y3.YoMo, "C0 07 00050100000000", y3.ErrOverflow),
		golden.Rejects[uint16](y3.Y3, "00 03 848000", y3.ErrOverflow),
	}},
	{Name: "MisreadInSilence", Cases: []golden.Case{
		golden.Both(y3.Y3, 100, "00 02 8064"),
		golden.Decodes(y3.YoMo, -32668, "00 02 8064"),
		golden.Decodes(y3.Y3, uint64(math.MaxUint64), "00 01 7F"), // This is -1.
		golden.Decodes(y3.Y3, uint8(127), "00 01 7F"),
		golden.Decodes(y3.YoMo, uint8(255), "00 01 FF"),
	}},
	{Name: "KeysSortByTheirValueBytes", Cases: []golden.Case{
		golden.Both(y3.Y3, map[[1]int8]bool{{-1}: true, {1}: false}, "C0 14 8008 C103000101 020100 8008 C10300017F 020101"),
		golden.Both(y3.Y3, map[netip.Addr]bool{netip.MustParseAddr("::1"): true, netip.MustParseAddr("1.0.0.0"): false},
			"C0 22 8015 0110"+strings.Repeat("00", 15)+"01 020101 8009 010401000000 020100"),
		golden.Refuses(y3.Y3, map[*int]int{}, y3.ErrUnsupported),
		golden.Rejects[map[float64]int](y3.Y3, "C009 8007 01027FF8 020101", y3.ErrUnsupported),
		golden.Refuses(y3.Y3, map[any]int{}, y3.ErrUnsupported),
	}},
	{Name: "Null", Cases: []golden.Case{
		golden.Decodes(y3.Y3, []int{1, 0, 2}, "C0 08 000101 4000 000102"),
		golden.Decodes(y3.Y3, needed[*int]{}, "41 00"),
		golden.Decodes(y3.Y3, map[int]int{0: 0}, "C0 02 4000"),
		golden.Decodes(y3.Y3, one[int]{}, "010105 418000"),
		golden.Decodes(y3.Y3, (**int)(nil), "41 00"),
		golden.Decodes[any](y3.Y3, nil, "41 8000"),
		golden.Refuses(y3.Y3, needed[*int]{}, y3.ErrRequired),
		golden.Both(y3.Y3, one[*[]int]{}, ""),
		golden.Encodes(y3.Y3, one[*[]int]{new([]int)}, ""),
	}},
	{Name: "Time", Cases: []golden.Case{
		golden.Decodes(y3.Y3, time.Unix(0, 0).UTC(), "80 03 090101"),
		golden.Rejects[time.Time](y3.Y3, "C0 00", y3.ErrMismatch),
		golden.Rejects[time.Time](y3.Y3, "80 03 02017F", y3.ErrMalformed),
		golden.Rejects[time.Time](y3.YoMo, "80 07 03050080000000", y3.ErrOverflow),
	}},
	{Name: "MoreThan63Fields", Cases: []golden.Case{
		golden.Encodes(y3.Y3, unnumberedBools(63), falseFields(63)),
		golden.Encodes(y3.Y3, unnumberedBools(64), falseFields(63)+"80 03 010100"),
		golden.Encodes(y3.YoMo, unnumberedBools(126), falseFields(63)+"80 813D"+falseFields(63)),
		golden.Encodes(y3.Y3, unnumberedBools(130), falseFields(63)+"80 814B"+falseFields(63)+"80 0C"+falseFields(4)),
		golden.Both(y3.Y3, sixtyFive{Last: 5}, "80 03 020105"),
	}},
	{Name: "RootInsideARawMessage", Cases: []golden.Case{
		golden.Decodes(y3.YoMo, one[goawayFrame]{goawayFrame{Message: "bye"}}, "81 07 AE05 0103627965"),
	}},
	{Name: "LongLengths", Cases: []golden.Case{
		golden.Both(y3.Y3, strings.Repeat("a", 1<<20-1), "00 BFFF7F"+strings.Repeat("61", 1<<20-1)),
		golden.Both(y3.Y3, strings.Repeat("a", 1<<20), "00 80C08000"+strings.Repeat("61", 1<<20)),
	}},
}
