package plan

import (
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/jsontext"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/unicheck"
)

// A Slab is the memory that a compiled loop can hand out without making a call. One
// allocation then serves many strings, byte slices, numbers and short lists.
//
// Strings are cut from a copy of a stretch of the input, where they lie. Nothing ever
// writes to that copy, so a format may read the same input twice. Everything that the
// caller may write to is cut from the plain block, and each of its bytes only once. Where
// the input has few strings, they are copied to the plain block too.
type Slab struct {
	start int    // the offset in the input of text[0]
	text  string // empty under ValidateUTF8, so that Cut always declines
	// worth is what it would have cost to copy the strings so far one by one: their size, plus
	// copyCost for each. While that exceeds the input that has been read, copying whole
	// stretches is cheaper.
	worth uint

	plain     unsafe.Pointer // zeroed memory that the collector does not scan
	plainLeft uintptr        // how many bytes at its start are still free
}

const (
	// slabSize bounds the memory that one kept string pins. See batchSize.
	slabSize = 3456
	// ownAllocation is the length from which a string gets no neighbours.
	ownAllocation = slabSize / 6
	// smallInput is the size up to which the whole input is copied for its strings at once.
	smallInput = 512
	// copyCost is how many bytes can be allocated in the time that it takes to copy one string.
	copyCost = 40
)

// Cut is the part of String that inlines. If it declines, call String. For an input with
// few strings it declines every time, so a loop should not go far to make that call.
func (s *Slab) Cut(start, end int) (string, bool) {
	i, j := uint(start-s.start), uint(end-s.start)
	if i <= j && j <= uint(len(s.text)) {
		s.worth += j - i + copyCost
		return s.text[i:j], true
	}
	return "", false
}

// CutTo is Cut into the string at p.
func (s *Slab) CutTo(p unsafe.Pointer, start, end int) bool {
	if i, j := uint(start-s.start), uint(end-s.start); i <= j && j <= uint(len(s.text)) {
		s.worth += j - i + copyCost
		*(*string)(p) = s.text[i:j]
		return true
	}
	return false
}

// Take is the part of NewPlain that inlines. It returns nil if size is 0 or the plain block
// has no room, and then the caller turns to NewPlain, New, MakeSlice or Bytes.
func (s *Slab) Take(size uintptr) unsafe.Pointer { return s.TakeAligned(alignedSize(size), 8) }

// TakeAligned is Take for a value whose address need only be a multiple of align, which is
// 1, 2, 4 or 8. So two int32s can share a word.
func (s *Slab) TakeAligned(size, align uintptr) unsafe.Pointer {
	if size-1 >= s.plainLeft {
		return nil
	}
	// Cutting from the end never makes a pointer past the block.
	s.plainLeft = (s.plainLeft - size) & -align
	return unsafe.Add(s.plain, s.plainLeft)
}

// alignedSize rounds size up so that what follows is aligned for any number.
func alignedSize(size uintptr) uintptr { return (size + 7) &^ 7 }

// NewPlain returns size zeroed bytes for values without pointers, aligned for any number
// and rounded up to a multiple of 8. size is at least 1.
func (d *Decoder) NewPlain(size uintptr) (unsafe.Pointer, error) {
	if p := d.Take(size); p != nil {
		return p, nil
	}
	return d.nextPlain(size)
}

func (d *Decoder) nextPlain(size uintptr) (unsafe.Pointer, error) {
	if err := d.Charge(1, size); err != nil {
		return nil, err
	}
	size = alignedSize(size)
	if d.NoBatching || size > batchSize/4 {
		return unsafe.Pointer(&make([]uint64, size/8)[0]), nil
	}
	used := d.plainMade - d.plainLeft
	want := used
	switch {
	case d.plainGuess >= used+size:
		want = d.plainGuess - used
	case d.guess != nil:
		want = uintptr(d.guess.plain.growth(int(used)))
	}
	want = max(size, min(want, slabSize, uintptr(d.spare()))&^7)
	d.memory -= int(want - size)
	d.plain, d.plainLeft = unsafe.Pointer(&make([]uint64, want/8)[0]), want-size
	d.plainMade = used + want
	return unsafe.Add(d.plain, d.plainLeft), nil
}

// String returns d.In[start:end] as a string for the result.
func (d *Decoder) String(start, end int) (string, error) {
	if s, ok := d.Cut(start, end); ok {
		return s, nil
	}
	if d.ValidateUTF8 {
		if in := d.In[start:end]; !word.IsShortASCII(in) && !unicheck.Valid(in) {
			return d.invalidString(in)
		}
		if s := ""; d.CutValidTo(unsafe.Pointer(&s), start, end) {
			return s, nil
		}
	}
	return d.ValidString(start, end)
}

// CutValidTo is CutTo for text that is known to be valid, so it also works under ValidateUTF8.
func (d *Decoder) CutValidTo(p unsafe.Pointer, start, end int) bool {
	if i, j := uint(start-d.start), uint(end-d.start); i <= j && j <= uint(len(d.stretch)) {
		d.worth += j - i + copyCost
		*(*string)(p) = d.stretch[i:j]
		return true
	}
	return false
}

// ValidString is String for text that needs no check.
func (d *Decoder) ValidString(start, end int) (string, error) {
	b := d.In[start:end]
	if len(b) == 0 {
		return "", nil
	}
	if len(b) < ownAllocation { // A long string that missed the slab gains nothing from it.
		d.worth += uint(len(b)) + copyCost
	}
	switch {
	case d.start <= start && end <= d.start+len(d.stretch):
	case len(b) < ownAllocation && d.hasFewStrings(start):
		p := d.Take(uintptr(len(b)))
		if p == nil {
			var err error
			if p, err = d.nextPlain(uintptr(len(b))); err != nil {
				return "", err
			}
		}
		copy(unsafe.Slice((*byte)(p), len(b)), b)
		return unsafe.String((*byte)(p), len(b)), nil // Nothing else has these bytes.
	default:
		if err := d.nextStretch(start, end); err != nil {
			return "", err
		}
	}
	return d.stretch[start-d.start : end-d.start], nil
}

func (d *Decoder) invalidString(b []byte) (string, error) {
	if !d.AsJSON {
		return "", ErrInvalidUTF8
	}
	if err := d.Charge(len(b), utf8.UTFMax); err != nil {
		return "", err
	}
	return jsontext.Repair(b), nil
}

// hasFewStrings reports whether strings are too thinly spread in the input to copy it whole.
func (d *Decoder) hasFewStrings(at int) bool {
	if at < smallInput {
		return d.guessFewStrings
	}
	return d.worth < uint(at) && d.guess != nil
}

// nextStretch makes the slab hold d.In[start:end], and what follows if that is worth it.
func (d *Decoder) nextStretch(start, end int) error {
	if d.ZeroCopy && !d.Stream {
		d.setStretch(0, d.In)
		return nil
	}
	if end-start > d.memory {
		return d.outOfMemory()
	}
	if end-start < ownAllocation && !d.NoBatching {
		ahead := min(slabSize, d.spare())
		if len(d.path) > 0 {
			// Get wants a part of the input, so its stretches start small and double.
			ahead = min(ahead, 2*len(d.stretch))
		}
		end = min(len(d.In), max(end, start+ahead))
	}
	d.copyStretch(start, end)
	return nil
}

// copyStretch copies d.In[start:end], which MaxMemory allows, into the slab. If the call
// is expected to need a plain block, the same allocation provides it.
func (d *Decoder) copyStretch(start, end int) {
	stretch := d.In[start:end]
	size := uintptr(len(stretch))
	d.memory -= len(stretch)
	total := alignedSize(size) + d.plainGuess
	if d.plainGuess == 0 || d.plainMade > 0 || total > slabSize || int(total-size) > d.spare() {
		total = size
	}
	copied := make([]byte, total)
	copy(copied, stretch)
	d.setStretch(start, copied[:size])
	if total > size {
		// An allocation whose size is a multiple of 8 is aligned to 8.
		d.memory -= int(total - size)
		d.plain, d.plainLeft = unsafe.Pointer(&copied[alignedSize(size)]), d.plainGuess
		d.plainMade = d.plainGuess
	}
}

func (d *Decoder) setStretch(start int, b []byte) {
	// Either nothing else has these bytes, or the caller promised with ZeroCopy to leave them.
	d.start, d.stretch = start, unsafe.String(unsafe.SliceData(b), len(b))
	if !d.ValidateUTF8 {
		d.text = d.stretch
	}
}

// Bytes returns d.In[start:end] as a byte slice for the result. It is not nil, and has
// no spare capacity.
func (d *Decoder) Bytes(start, end int) ([]byte, error) {
	b := d.In[start:end:end]
	switch {
	case len(b) == 0:
		return []byte{}, nil
	case d.ZeroCopy && !d.Stream:
		return b, nil
	case len(b) >= ownAllocation || d.NoBatching:
		if err := d.Charge(len(b), 1); err != nil {
			return nil, err
		}
		copied := make([]byte, len(b))
		copy(copied, b)
		return copied, nil
	}
	p, err := d.NewPlain(uintptr(len(b)))
	if err != nil {
		return nil, err
	}
	copied := unsafe.Slice((*byte)(p), len(b))
	copy(copied, b)
	return copied, nil
}

// spare is how much may be allocated ahead of need without endangering MaxMemory.
func (d *Decoder) spare() int { return d.memory >> 5 }
