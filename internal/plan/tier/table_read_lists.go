package tier

import (
	"math"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/tier"
)

// readSliceByTable reads a slice that is not empty.
func (s *decoder) readSliceByTable(r *row, b []byte, at int, p *reflectx.Slice) int {
	var claimed uint64
	if uint(at) < uint(len(b)) && b[at] < 0x80 {
		claimed, at = uint64(b[at]), at+1
	} else {
		claimed, at = varint(b, at)
	}
	if claimed == 0 || !r.fits(claimed, len(b)-at) || s.DepthLeft() <= r.levels {
		return declined
	}
	count, size := int(claimed), claimed*uint64(r.inner.table.stride)
	var first unsafe.Pointer
	if cap(*p) == 0 && size <= math.MaxInt32 {
		if r.plain {
			first = s.Take(uintptr(size))
		} else {
			first = s.TakeBatched(r.inner.typ, count)
		}
	}
	if first != nil {
		*p = reflectx.SliceOf(first, count)
	}
	if r.step == stepImageSlice {
		data := b[at : at+int(size)]
		if first == nil {
			return s.endOr(at+len(data), s.CopyList(r.node.typ, unsafe.Pointer(p), data))
		}
		return at + copy(unsafe.Slice((*byte)(first), len(data)), data)
	}
	if first == nil {
		var err error
		if first, err = s.MakeSlice(r.node.typ, unsafe.Pointer(p), count); err != nil {
			return s.endOr(at, err)
		}
	}
	s.Enter() // The depth has been checked above.
	end := s.readElementsByTable(r.inner, at, first, count)
	s.Leave()
	return end
}

func (s *decoder) readArrayByTable(r *row, b []byte, at int, p unsafe.Pointer) int {
	t := r.node.typ
	if !r.fits(uint64(t.Len), len(b)-at) || s.DepthLeft() <= 0 {
		return declined
	}
	t.Clear(p)
	s.Enter() // The depth has been checked above.
	end := s.readElementsByTable(r.inner, at, p, t.Len)
	s.Leave()
	return end
}

// readElementsByTable reads count elements, at least one, into the row at first. The input is
// known to have their MinBits. It never declines.
func (s *decoder) readElementsByTable(elem *node, at int, first unsafe.Pointer, count int) int {
	t, read := elem.typ, 0
	switch {
	case elem.list == listOfFixed:
		data := s.r.In[at : at+count*int(t.Size)]
		if elem.desc.Tag != layout.Boolean || slices.Max(data) <= 1 {
			if leavesByteOpen(s.r.Dialect, elem.desc.Tag) {
				s.r.Span(at, len(data))
			}
			return s.endOr(at+len(data), t.StoreFixed(first, data, int(t.Size)))
		}
	case elem.list == listOfVarints && count >= longList:
		if read, at = s.readVarintList(at, t, first, count); read == count {
			return at
		}
	}
	end := s.readRows(s.r.In, at, &elem.table, t.At(first, read), count-read)
	if end == failed {
		s.failure = plan.InElement(s.failure, t, read+s.failedAt, s.failedOffset)
	}
	return end
}

// readMapByTable adds entries to the map at p.
func (s *decoder) readMapByTable(r *row, b []byte, at int, p unsafe.Pointer) int {
	claimed, at := varint(b, at)
	switch {
	case at == 0 || !r.fits(claimed, len(b)-at) || s.DepthLeft() <= 0:
		return declined
	case claimed == 0:
		return either(r.wrapping.flags&keepEmpty == 0, at, declined)
	}
	n, count := r.node, int(claimed)
	if err := s.MakeMap(n.typ, p, count); err != nil {
		return s.endOr(at, err)
	}
	for ; n.entries == mapOfStrings && count > 0; count-- {
		var key, value string
		end := s.readString(b, at, &key)
		if end != declined {
			end = s.readString(b, end, &value)
		}
		if end == declined {
			break
		}
		(*(*map[string]string)(p))[key], at = value, end // This is sound for the reason that reflectx.Map gives.
	}
	if count == 0 {
		return at
	}
	return s.endOr(s.readEntriesByTable(n, at, p, count))
}

func (s *decoder) readEntriesByTable(n *node, at int, p unsafe.Pointer, count int) (int, error) {
	entries, err := s.NewEntry(n.typ)
	if err != nil {
		return 0, err
	}
	s.Enter() // readMapByTable has checked the depth.
	for range count {
		key, value := entries.Pending()
		start := at
		if at = s.readRows(s.r.In, at, &n.key.table, key, 1); at == failed {
			return 0, plan.InKey(s.takeFailure(), n.typ, start)
		}
		if at = s.readRows(s.r.In, at, &n.next.table, value, 1); at == failed {
			return 0, plan.InEntry(s.takeFailure(), n.typ, key, s.failedOffset)
		}
		if err := entries.Insert(p); err != nil {
			return 0, plan.InKey(err, n.typ, start)
		}
	}
	entries.Release()
	s.Leave()
	return at, nil
}
