package tier

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

// shortTextEnd returns where the STRING or STREAM at b[at:] ends, if it is well-formed and
// its count takes one byte. Otherwise it returns 0.
func shortTextEnd(b []byte, at, terminators int) int {
	if uint(at) < uint(len(b)) && b[at] < 0x80 {
		if last := at + int(b[at]); uint(last) < uint(len(b)) && (terminators == 0 || last > at && b[last] == 0) {
			return last + 1
		}
	}
	return 0
}

// payloadAt returns where the bytes of a STRING or a STREAM start, and where they end with
// their terminators. Both are 0 if the input is bad.
func payloadAt(b []byte, at, terminators int) (first, end int) {
	if end = shortTextEnd(b, at, terminators); end > 0 {
		return at + 1, end
	}
	size, first := varint(b, at)
	if first == 0 || size > uint64(len(b)-first) || terminators > 0 && (size == 0 || b[first+int(size)-1] != 0) {
		return 0, 0
	}
	return first, first + int(size)
}

// readString reads a STRING. It leaves errors to the interpreter, so it never fails.
func (s *decoder) readString(b []byte, at int, p *string) int {
	terminators := s.r.Dialect.Terminators()
	first, end := at+1, shortTextEnd(b, at, terminators)
	if end == 0 {
		if first, end = payloadAt(b, at, terminators); end == 0 {
			return declined
		}
	}
	text, ok := s.Cut(first, end-terminators)
	if !ok {
		var err error
		if text, err = s.String(first, end-terminators); err != nil {
			return declined
		}
	}
	*p = text
	return end
}

func (s *decoder) readBytes(r *row, b []byte, at int, p *[]byte) int {
	switch first, end := payloadAt(b, at, 0); {
	case end > first:
		return s.endOr(end, plan.Store(s.Bytes(first, end)).At(unsafe.Pointer(p)))
	case end > 0 && len(*p) == 0 && r.wrapping.flags&keepEmpty == 0:
		return end
	}
	return declined
}

// readCommonTime reads a time whose members each fit a word, and whose zone some country uses.
func readCommonTime(b []byte, at int, p unsafe.Pointer) int {
	const maxOffsetSize = 3
	if cap(b) < 8 {
		return declined
	}
	w := word.From(b, at)
	seconds, size := septet.Gather(varintBytes(w)), varintSize(w)
	if at += size; size > 8 || at >= len(b) {
		return declined
	}
	w = word.From(b, at)
	nanos, size := septet.Gather(varintBytes(w)), varintSize(w)
	if at += size; size > 8 || at >= len(b) || nanos >= uint64(time.Second) {
		return declined
	}
	if b[at] == 0 {
		*(*time.Time)(p) = time.Unix(wire.Unzigzag(seconds), int64(nanos)).UTC()
		return at + 1
	}
	w = word.From(b, at)
	size, w = varintSize(w), varintBytes(w)
	offset := wire.Unzigzag(w&0x7f | w&0x7f00>>1 | w&0x7f0000>>2)
	if at += size; size > maxOffsetSize || at > len(b) || !plan.SetTime(p, wire.Unzigzag(seconds), int64(nanos), int(offset)) {
		return declined
	}
	return at
}

// readNumberPointer is readNewPointer for a stepNumberPointer. It leaves to that whatever is not at hand.
func (s *decoder) readNumberPointer(r *row, b []byte, at int, slot *unsafe.Pointer) int {
	const headSize = 2 // The selector and the object's 0 come first.
	in, size := s.scope, r.inner.table.stride
	known := len(in.objects)
	if len(b)-at < headSize+8 || known == cap(in.objects) || at < in.firstUnseen {
		return s.readNewPointer(r, b, at, slot)
	}
	if selector, distance := word.TwoBytes(b, at); selector != int(r.selector)+1 || distance != 0 {
		return declined
	}
	p := s.Take(8)
	if p == nil {
		return s.readNewPointer(r, b, at, slot)
	}
	// The number is an image, and nothing ever looks at the rest of its eight bytes.
	*(*[8]byte)(p), *slot = [8]byte(b[at+headSize:]), p
	in.objects, in.firstUnseen = in.objects[:known+1], at+headSize
	o := &in.objects[known]
	o.start, o.node, o.value, o.size = at+1, r.inner, p, uint64(headSize+size)
	return at + headSize + int(size)
}

// readNewPointer reads a pointer to a new value. It declines nil, and a reference to an
// earlier object. For a stepLeafPointer it stops in front of the leaf.
func (s *decoder) readNewPointer(r *row, b []byte, at int, slot *unsafe.Pointer) int {
	next, in := at, s.scope
	if r.optional {
		if next++; uint(at) >= uint(len(b)) || b[at] != r.selector+1 {
			return declined
		}
	}
	known, p := len(in.objects), *slot
	if r.shared && (uint(next) >= uint(len(b)) || b[next] != 0 || next < in.firstUnseen || known == cap(in.objects)) {
		return declined
	}
	if r.shared || p == nil {
		if r.plain {
			p = s.Take(r.inner.table.stride)
		} else {
			p = s.TakeBatched(r.inner.typ, 1)
		}
		if p == nil {
			var err error
			if p, err = s.New(r.inner.typ); err != nil {
				return s.endOr(at, err)
			}
		}
		*slot = p
	}
	if !r.shared {
		if r.step == stepLeafPointer {
			return next
		}
		return s.readRows(b, next, &r.inner.table, p, 1)
	}
	in.objects = in.objects[:known+1]
	o := &in.objects[known]
	o.start, o.node, o.value = next, r.inner, p
	next++
	in.firstUnseen = next
	if r.step == stepLeafPointer {
		// Nothing can refer to a leaf before it is finished, so its size is set ahead.
		size := r.next.size
		if r.next.hasLength() {
			_, end := payloadAt(b, next, 0)
			size = max(end-next, 0)
		}
		o.size = s.sizeSince(s.unfolded, next-at+size)
		return next
	}
	before := s.unfolded
	end := s.readRows(b, next, &r.inner.table, p, 1)
	if end >= 0 {
		in.objects[known].size = s.sizeSince(before, end-at)
	}
	return end
}
