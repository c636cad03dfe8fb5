package plan

import (
	"unicode/utf8"
	"unsafe"
)

// A Slab is a copy of a stretch of the input, from which strings and byte slices
// are cut where they lie. One allocation and one copy then serve many of them.
//
// That is sound as long as no byte of a slab is handed out twice, for a byte
// slice could then change a string. A format that reads some input a second time
// must call DropSlab when it turns back.
type Slab struct {
	start int // the offset in the input of bytes[0]
	bytes []byte
	text  string // the same memory; empty under ValidateUTF8, so that Cut always declines
}

const (
	// slabSize bounds the memory that one kept string pins. See batchSize.
	slabSize = 3456
	// ownAllocation is the length from which a string gets no neighbours.
	ownAllocation = slabSize / 6
)

// Cut is the part of String that inlines. If it declines, call String.
func (s *Slab) Cut(start, end int) (string, bool) {
	i, j := uint(start-s.start), uint(end-s.start)
	if i <= j && j <= uint(len(s.text)) {
		return s.text[i:j], true
	}
	return "", false
}

// CutTo is Cut into the string at p.
func (s *Slab) CutTo(p unsafe.Pointer, start, end int) bool {
	if i, j := uint(start-s.start), uint(end-s.start); i <= j && j <= uint(len(s.text)) {
		*(*string)(p) = s.text[i:j]
		return true
	}
	return false
}

// String returns d.In[start:end] as a string for the result.
func (d *Decoder) String(start, end int) (string, error) {
	if s, ok := d.Cut(start, end); ok {
		return s, nil
	}
	if d.ValidateUTF8 && !utf8.Valid(d.In[start:end]) {
		return "", ErrInvalidUTF8
	}
	if start == end {
		return "", nil
	}
	if !d.holds(start, end) {
		if err := d.nextSlab(start, end); err != nil {
			return "", err
		}
	}
	return unsafe.String(&d.bytes[start-d.start], end-start), nil // these bytes have no other owner, or ZeroCopy asked for this
}

// Bytes returns d.In[start:end] as a byte slice for the result: not nil, and with
// no spare capacity.
func (d *Decoder) Bytes(start, end int) ([]byte, error) {
	if start == end {
		return []byte{}, nil
	}
	if !d.holds(start, end) {
		if err := d.nextSlab(start, end); err != nil {
			return nil, err
		}
	}
	return d.bytes[start-d.start : end-d.start : end-d.start], nil
}

func (s *Slab) holds(start, end int) bool { return s.start <= start && end <= s.start+len(s.bytes) }

// DropSlab makes later strings and byte slices come from a new copy.
func (d *Decoder) DropSlab() { d.Slab = Slab{} }

func (d *Decoder) nextSlab(start, end int) error {
	if d.ZeroCopy && !d.Stream {
		d.start, d.bytes = 0, d.In
	} else {
		if end-start < ownAllocation {
			end = min(len(d.In), max(end, start+min(slabSize, d.spare())))
		}
		if end-start > d.memory {
			return d.outOfMemory()
		}
		d.memory -= end - start
		stretch := d.In[start:end]
		copied := make([]byte, len(stretch))
		copy(copied, stretch)
		d.start, d.bytes = start, copied
	}
	if !d.ValidateUTF8 {
		d.text = unsafe.String(unsafe.SliceData(d.bytes), len(d.bytes))
	}
	return nil
}

// spare is how much may be allocated ahead of need without endangering MaxMemory.
func (d *Decoder) spare() int { return d.memory >> 5 }
