package elastic

import (
	"encoding/binary"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/unicheck"
)

// asString returns b as a string, for a caller that does not let b change while it is in use.
func asString(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// isUTF8 is utf8.ValidString, with a short cut for short ASCII. Loads that overlap spare it
// a loop over the last bytes, whose number would be hard to predict.
func isUTF8(s string) bool {
	b := unsafe.Slice(unsafe.StringData(s), len(s)) // It is only read.
	var all uint64
	switch size := len(b); {
	case size > 64:
		return utf8.ValidString(s)
	case size > 16:
		for at := 0; at+16 < size; at += 16 {
			all |= word.At(b, at) | word.At(b, at+8)
		}
		all |= word.At(b, size-16) | word.At(b, size-8)
	case size >= 8:
		all = word.At(b, 0) | word.At(b, size-8)
	case size >= 4:
		all = uint64(binary.LittleEndian.Uint32(b) | binary.LittleEndian.Uint32(b[size-4:]))
	case size > 0:
		all = uint64(b[0] | b[size/2] | b[size-1])
	}
	return all&septet.HighBits == 0 || utf8.ValidString(s)
}

// isCopyUTF8 is isUTF8 for a string that has been copied in front of c. The copy can be checked
// in whole blocks, because what has been written before follows it.
func isCopyUTF8(e *plan.Encoder, c output.Cursor, s string) bool {
	if e == nil {
		return utf8.ValidString(s)
	}
	return unicheck.Valid(e.Room(c.Count(), len(s))[output.WindowSize:])
}

// shortText is the length up to which the loops copy and check a string without a call.
const shortText = 64

// readBytes sets the slice at p from d.In[start:end].
func readBytes(d *plan.Decoder, f *field, p *[]byte, start, end int) (err error) {
	size := end - start
	if 8 <= size && size <= 32 && !d.ZeroCopy { // IDs and hashes are worth a short cut.
		if room := d.Take(uintptr(size)); room != nil {
			word.MoveBlock(room, unsafe.Pointer(&d.In[start]), size)
			*p = unsafe.Slice((*byte)(room), size)
			return nil
		}
	}
	if size == 0 && f.generated && f.omit {
		*p = nil
		return nil
	}
	return plan.Store(d.Bytes(start, end)).At(unsafe.Pointer(p))
}
