package plan

import (
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/word"
)

// StringTo is String into the string at p, for a loop whose Slab.CutTo has declined. In an
// input with few strings that happens to every one, so it copies short ones itself.
func (d *Decoder) StringTo(p unsafe.Pointer, start, end int) error {
	size := end - start
	if size == 0 {
		*(*string)(p) = ""
		return nil
	}
	if size <= 64 && !d.ValidateUTF8 && d.hasFewStrings(start) {
		if copied := d.Take(uintptr(size)); copied != nil {
			d.worth += uint(size) + copyCost
			// The view of the input is only read, and nothing else has the bytes of the copy.
			switch s := unsafe.String(&d.In[start], size); {
			case size > 16:
				word.MoveQuarters[[16]byte](copied, s)
			case size >= 4:
				word.MoveQuarters[[4]byte](copied, s)
			default:
				word.MoveQuarters[[1]byte](copied, s)
			}
			*(*string)(p) = unsafe.String((*byte)(copied), size)
			return nil
		}
	}
	return Store(d.String(start, end)).At(p)
}
