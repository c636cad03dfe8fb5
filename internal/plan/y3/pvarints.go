package y3

import (
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/varints"
	layout "github.com/y3/y3/wire/y3"
)

// The loops over lists of pvarints have twins in amd64 assembly, where one
// instruction spreads or gathers the groups.

// putPvarints writes words as signed elements in front of c, which has room for them.
func putPvarints(c output.Cursor, words []uint64) output.Cursor {
	if varints.FastBMI2() {
		c.Left -= putPvarintsBMI2(c.Window(), words)
		return c
	}
	return putPvarintsPortable(c, words)
}

func putPvarintsPortable(c output.Cursor, words []uint64) output.Cursor {
	for i := len(words) - 1; i >= 0; i-- {
		if length := layout.IntLen(int64(words[i]), layout.Pvarint); length <= 8 {
			c.Left -= layout.PutWord(c.Window(), 0, groupsOf(int64(words[i])), length)
		} else {
			c.Left -= layout.PutInt(c.Window(), 0, int64(words[i]), layout.Pvarint)
		}
	}
	return c
}

// gatherPvarints is gatherNumbers for the integers in fit.
func gatherPvarints(words []uint64, b []byte, at int, fit plan.IntRange) ([]uint64, int) {
	for count := 0; ; count++ {
		var more int
		switch {
		case !varints.FastBMI2():
			more, at = gatherPvarintsPortable(words[count:], b, at, fit)
		case at >= 8:
			more, at = gatherPvarintsBMI2(words[count:], b, at, fit)
		}
		count += more
		tag, start, end, ok := layout.ShortPacket(b, at)
		if !ok || tag > layout.MaxSeq || count == len(words) {
			return words[:count], at
		}
		v, err := layout.Int(b[:end], start, layout.Pvarint)
		if err != nil || !fit.Has(v) {
			return words[:count], at
		}
		words[count], at = uint64(v), end
	}
}

// gatherPvarintsPortable reads numbers for as long as each has up to eight bytes.
func gatherPvarintsPortable(words []uint64, b []byte, at int, fit plan.IntRange) (count, next int) {
	for ; count < len(words) && at+1 < len(b); count++ {
		tag, length := word.TwoBytes(b, at)
		end := at + 2 + length
		if tag > layout.MaxSeq || uint(length-1) >= 8 || end > len(b) {
			break
		}
		tail := septet.Tail(word.Before(b, end), length)
		v := septet.Signed(tail, length)
		if tail&septet.HighBits != 0 || !fit.Has(v) {
			break
		}
		words[count], at = uint64(v), end
	}
	return count, at
}
