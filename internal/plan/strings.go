package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/unicheck"
)

// StringTo is String into the string at p, for a loop whose Slab.CutTo has declined. In an
// input with few strings that happens to every one, so it copies them itself.
func (d *Decoder) StringTo(p unsafe.Pointer, start, end int) error {
	if d.ValidateUTF8 { // Then CutTo declines every string.
		if in := d.In[start:end]; !word.IsShortASCII(in) && !unicheck.Valid(in) {
			return Store(d.invalidString(in)).At(p)
		}
		if d.CutValidTo(p, start, end) {
			return nil
		}
	}
	size := end - start
	if size == 0 {
		*(*string)(p) = ""
		return nil
	}
	if size < ownAllocation && d.hasFewStrings(start) {
		if copied := d.Take(uintptr(size)); copied != nil {
			d.worth += uint(size) + copyCost
			// Nothing else has the bytes of the copy, and they are filled before the string is read.
			*(*string)(p) = unsafe.String((*byte)(copied), size)
			in := d.In[start:end]
			switch s := unsafe.String(unsafe.SliceData(in), size); { // It is only read.
			case size > 64:
				copy(unsafe.Slice((*byte)(copied), size), in)
			case size > 16:
				word.MoveQuarters[[16]byte](copied, s)
			case size >= 4:
				word.MoveQuarters[[4]byte](copied, s)
			default:
				word.MoveQuarters[[1]byte](copied, s)
			}
			return nil
		}
	}
	return Store(d.ValidString(start, end)).At(p)
}
