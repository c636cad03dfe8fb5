package tier

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/wire"
)

// readByTable reads count values that have the table's own description from the input at
// index at, into a row, and returns where they end. If it fails, s.failedAt and
// s.failedOffset say at which.
func (s *decoder) readByTable(t *table, at int, first unsafe.Pointer, count int) (_ int, err error) {
	if t.isLevel && !s.Enter() {
		s.failedAt, s.failedOffset = 0, at
		return 0, s.TooDeep()
	}
	for i := range count {
		base := unsafe.Add(first, uintptr(i)*t.stride)
		r, end := readSimpleRows(s.Decoder, &s.r.Place, t.first, base, at)
		if r.step != stepEnd {
			if end, err = s.readRemainingRows(r, base, end); err != nil {
				s.failedAt, s.failedOffset = i, at
				return 0, err
			}
		}
		at = end
	}
	if t.isLevel {
		s.Leave()
	}
	return at, nil
}

// declined is the end that a step gives for a rare case or for bad input. The
// interpreter then reads the row, or reports the error.
const declined = -1

// readRemainingRows reads the rows of a value from one at which readSimpleRows has stopped.
func (s *decoder) readRemainingRows(r *row, base unsafe.Pointer, at int) (_ int, err error) {
	for r.step != stepEnd {
		b, p, end := s.r.In, unsafe.Add(base, r.offset), declined
		switch r.step {
		case stepByteArray:
			if r.size <= len(b)-at {
				end = at + copy(unsafe.Slice((*byte)(p), r.size), b[at:])
			}
		case stepVarint, stepZigzag:
			if v, after := varint(b, at); after > 0 && r.holds(v) {
				r.node.typ.StoreBits(p, r.integerOf(v))
				end = after
			}
		case stepString:
			size, first := varint(b, at)
			if first > 0 && size <= uint64(len(b)-first) && (r.terminators == 0 || size > 0 && b[first+int(size)-1] == 0) {
				end = first + int(size)
				err = plan.Store(s.String(first, end-int(r.terminators))).At(p)
			}
		case stepBytes:
			if size, first := varint(b, at); first > 0 && size-1 < uint64(len(b)-first) {
				end = first + int(size)
				err = plan.Store(s.Bytes(first, end)).At(p)
			} else if first > 0 && size == 0 && len(*(*[]byte)(p)) == 0 && r.wrapping.flags&keepEmpty == 0 {
				end = first
			}
		case stepTime:
			if seconds, nanos, offset, after := timeAt(b, at); after > 0 {
				end, err = after, s.storeTime(p, seconds, nanos, offset)
			}
		case stepStruct:
			end, err = s.readByTable(&r.node.table, at, p, 1)
		case stepPointer:
			if read, after, failure := s.readNewPointersByTable(r, at, unsafe.Slice((*unsafe.Pointer)(p), 1)); read > 0 || failure != nil {
				end, err = after, failure
			}
		case stepSlice, stepMap:
			switch size, first := varint(b, at); {
			case first == 0 || size == 0 || !r.fits(size, len(b)-first) || s.DepthLeft() <= 0:
			case r.step == stepSlice:
				end, err = s.readSliceByTable(r.node, first, p, int(size))
			default:
				end, err = s.readMapByTable(r.node, first, p, int(size))
			}
		}
		if end == declined {
			at, end, err = s.interpretRow(r, at, base)
		}
		if err != nil {
			return 0, r.locate(err, at-int(r.prefixSize))
		}
		if r, at = r.after, end; r.step.isSimple() {
			r, at = readSimpleRows(s.Decoder, &s.r.Place, r, base, at)
		}
	}
	return at, nil
}

// readNewPointersByTable reads pointers as a stepPointer says. It stops at one that needs
// the interpreter, such as a reference to an earlier object. It returns how many it has
// read, and where the next one starts.
func (s *decoder) readNewPointersByTable(r *row, at int, pointers []unsafe.Pointer) (read, end int, err error) {
	t, b, in := &r.inner.table, s.r.In, s.scope
	if t.isLevel && !s.Enter() {
		pointers = nil
	}
	for ; read < len(pointers); read++ {
		next := at
		if r.optional {
			if uint(at) >= uint(len(b)) || b[at]-r.selector > 1 {
				break
			}
			if next++; b[at] == r.selector {
				pointers[read], at = nil, next
				continue
			}
		}
		known, p := len(in.objects), pointers[read]
		if r.shared && (uint(next) >= uint(len(b)) || b[next] != 0 || next < in.firstUnseen || known == cap(in.objects)) {
			break
		}
		if r.shared || p == nil {
			if p, err = s.New(r.inner.typ); err != nil {
				return read, at, err
			}
			pointers[read] = p
		}
		if r.shared {
			in.objects = in.objects[:known+1]
			o := &in.objects[known]
			o.start, o.node, o.value = next, r.inner, p
			next++
			in.firstUnseen = next
		}
		rest, next := readSimpleRows(s.Decoder, &s.r.Place, t.first, p, next)
		before := s.unfolded
		if rest.step != stepEnd {
			if next, err = s.readRemainingRows(rest, p, next); err != nil {
				return read, at, err
			}
		}
		if r.shared {
			in.objects[known].size = s.sizeSince(before, next-at)
		}
		at = next
	}
	if t.isLevel {
		s.Leave()
	}
	return read, at, nil
}

// varint returns the varint at b[at:] and where it ends, which is 0 if it is malformed.
func varint(b []byte, at int) (v uint64, end int) {
	if uint(at) < uint(len(b)) && b[at] < 0x80 {
		return uint64(b[at]), at + 1
	}
	return longVarint(b, at)
}

func longVarint(b []byte, at int) (v uint64, end int) {
	v, size, err := wire.ConsumeVarint(b[at:])
	if err != nil {
		return 0, 0
	}
	return v, at + size
}

// timeAt is varint for the members of a time.
func timeAt(b []byte, at int) (seconds, nanos, offset int64, end int) {
	var parts [3]uint64
	for i := range parts {
		if parts[i], at = varint(b, at); at == 0 || i == 1 && int64(parts[i]) < 0 {
			return 0, 0, 0, 0
		}
	}
	return wire.Unzigzag(parts[0]), int64(parts[1]), wire.Unzigzag(parts[2]), at
}

// interpretRow hands a row to the interpreter, and returns where it starts and ends.
func (s *decoder) interpretRow(r *row, at int, p unsafe.Pointer) (start, end int, err error) {
	s.r.Pos = at
	start = s.r.Offset(r.node.desc)
	if r.member != nil {
		p, err = s.Field(r.member.Field, p)
	}
	if err == nil {
		err = s.interpret(r.node.desc, r.node, p, r.wrapping.with(either(r.step == stepGeneral, 0, noTable)))
	}
	return start, s.r.Pos, err
}
