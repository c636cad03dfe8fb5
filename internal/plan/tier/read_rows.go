package tier

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

// run reads count values that have the table's own description from the input at
// index at, into a row, and returns where they end. If it fails, s.failedAt and
// s.failedOffset say at which.
//
// A step that finds anything unusual leaves at as it was and breaks, and the general
// way reads the row or reports the error.
func (s *decoder) run(t *table, at int, base unsafe.Pointer, count int) (_ int, err error) {
	if t.isLevel && !s.Enter() {
		s.failedAt, s.failedOffset = 0, at
		return 0, s.TooDeep()
	}
	for index := 0; ; base = unsafe.Add(base, t.stride) {
		valueStart := at
		for r := t.first; ; r = r.after {
			if r.step < stepEnd {
				r, at = s.readSimple(r, base, at)
			}
			if r.step == stepEnd {
				break
			}
			b, p, start := s.r.In, unsafe.Add(base, r.offset), at
			switch r.step {
			case stepByteArray:
				if at+r.size <= len(b) {
					at += copy(unsafe.Slice((*byte)(p), r.size), b[at:])
					continue
				}
			case stepVarint, stepZigzag:
				if v, end := varint(b, at); end > 0 && r.holds(v) {
					r.node.typ.StoreBits(p, r.unfold(v))
					at = end
					continue
				}
			case stepString:
				size, first := varint(b, at)
				terminators := int(r.terminators)
				if first == 0 || size > uint64(len(b)-first) || terminators > 0 && (size == 0 || b[first+int(size)-1] != 0) {
					break
				}
				at = first + int(size)
				err = plan.Store(s.String(first, at-terminators)).At(p)
				goto done
			case stepBytes:
				if size, first := varint(b, at); first > 0 && size-1 < uint64(len(b)-first) {
					at = first + int(size)
					err = plan.Store(s.Bytes(first, at)).At(p)
					goto done
				} else if first > 0 && size == 0 && r.way.flags&keepEmpty == 0 {
					at = first
					truncate(p)
					continue
				}
			case stepTime:
				if seconds, nanos, offset, end := timeAt(b, at); end > 0 {
					at, err = end, s.storeTime(p, seconds, nanos, offset)
					goto done
				}
			case stepStruct:
				at, err = s.run(&r.node.table, at, p, 1)
				goto done
			case stepPointer:
				first := at
				if r.optional {
					if uint(at) >= uint(len(b)) {
						break
					}
					if selector := b[at] - r.selector; selector == 0 {
						*(*unsafe.Pointer)(p) = nil
						at++
						continue
					} else if first++; selector != 1 {
						break
					}
				}
				if !r.shared {
					if p, err = s.Pointee(r.node.typ, p); err == nil {
						at, err = s.run(&r.inner.table, first, p, 1)
					}
					goto done
				}
				in := s.scope
				known := len(in.objects)
				if uint(first) >= uint(len(b)) || b[first] != 0 || first < in.unseen || known == cap(in.objects) {
					break
				}
				var value unsafe.Pointer
				if value, err = s.New(r.inner.typ); err == nil {
					*(*unsafe.Pointer)(p) = value
					in.objects, in.unseen = in.objects[:known+1], first+1
					in.objects[known] = object{start: first, desc: r.inner.desc, node: r.inner, value: value}
					at, err = s.run(&r.inner.table, first+1, value, 1)
					in.objects[known].finished = true
				}
				goto done
			case stepSlice:
				if size, first := varint(b, at); first > 0 && r.fits(size, len(b)-first) && size > 0 && s.DepthLeft() > 0 {
					at, err = s.runSlice(r.node, first, p, int(size))
					goto done
				}
			case stepMap:
				if size, first := varint(b, at); first > 0 && r.fits(size, len(b)-first) && size > 0 && s.DepthLeft() > 0 {
					at, err = s.runMap(r.node, first, p, int(size))
					goto done
				}
			}
			start, at, err = s.driveRow(r, at, base)
		done:
			if err != nil {
				s.failedAt, s.failedOffset = index, min(valueStart, start)
				return 0, r.locate(err, start)
			}
		}
		// Stepping past the last value would make a pointer to some other object.
		if index++; index == count {
			break
		}
	}
	if t.isLevel {
		s.Leave()
	}
	return at, nil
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

// truncate cuts the slice at p to length 0. A nil one stays nil.
func truncate(p unsafe.Pointer) {
	if s := (*reflectx.Slice)(p); len(*s) > 0 {
		*s = (*s)[:0]
	}
}

// driveRow reads a row the general way, and returns where it starts and ends.
func (s *decoder) driveRow(r *row, at int, p unsafe.Pointer) (start, end int, err error) {
	s.r.Pos = at
	start = s.r.Offset(r.node.desc)
	if r.member != nil {
		p, err = s.Field(r.member.Field, p)
	}
	if err == nil {
		err = s.drive(r.node.desc, r.node, p, r.way.with(either(r.step == stepGeneral, 0, noTable)))
	}
	return start, s.r.Pos, err
}

// fits reports whether so many bytes may hold count elements or entries of the row.
func (r *row) fits(count uint64, bytes int) bool {
	high, total := bits.Mul64(count, r.minBits)
	return high == 0 && total <= 8*uint64(bytes)
}

// runSlice reads count elements, at least one, into the slice at p.
func (s *decoder) runSlice(n *node, at int, p unsafe.Pointer, count int) (end int, err error) {
	t, elem, b := n.typ, n.next, s.r.In
	if elem.list == listOfFixed && elem.desc.Tag != layout.Boolean {
		end = at + count*int(elem.typ.Size)
		return end, s.FixedList(t, p, b[at:end], int(elem.typ.Size))
	}
	first, err := s.MakeSlice(t, p, count)
	if err != nil {
		return 0, err
	}
	s.Enter() // run has checked
	end, err = s.runElements(elem, at, first, count)
	s.Leave()
	return end, err
}

// runElements reads count elements into the row at first. The input is known to have
// their MinBits.
func (s *decoder) runElements(elem *node, at int, first unsafe.Pointer, count int) (end int, err error) {
	t, read := elem.typ, 0
	switch elem.list {
	case listOfFixed:
		data := s.r.In[at : at+count*int(t.Size)]
		if elem.desc.Tag != layout.Boolean || slices.Max(data) <= 1 {
			if s.r.Dialect == layout.Lua && elem.desc.Tag >= layout.Boolean {
				s.r.Span(at, len(data))
			}
			return at + len(data), t.StoreFixed(first, data, int(t.Size))
		}
	case listOfVarints:
		if read, at = loadVarints(s.r.In, at, t, first, count); read == count {
			return at, nil
		}
	}
	if end, err = s.run(&elem.table, at, t.At(first, read), count-read); err != nil {
		return 0, plan.InElement(err, t, read+s.failedAt, s.failedOffset)
	}
	return end, nil
}

// runMap reads count entries into the map at p.
func (s *decoder) runMap(n *node, at int, p unsafe.Pointer, count int) (int, error) {
	entries, err := s.OpenMap(n.typ, p, count)
	if err != nil {
		return 0, err
	}
	s.Enter() // run has checked
	key, value := entries.Pending()
	for range count {
		start := at
		if at, err = s.run(&n.key.table, at, key, 1); err != nil {
			return 0, plan.InKey(err, n.typ, start)
		}
		if at, err = s.run(&n.next.table, at, value, 1); err != nil {
			return 0, plan.InEntry(err, n.typ, key, s.failedOffset)
		}
		if err := entries.Insert(p); err != nil {
			return 0, plan.InKey(err, n.typ, start)
		}
	}
	entries.Release()
	s.Leave()
	return at, nil
}
