package tier

import (
	"math/bits"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

// fits reports whether so many bytes may hold count elements or entries of the row.
func (r *row) fits(count uint64, bytes int) bool {
	high, total := bits.Mul64(count, r.minBits)
	return high == 0 && total <= 8*uint64(bytes)
}

// readSliceByTable reads count elements, at least one, into the slice at p.
func (s *decoder) readSliceByTable(n *node, at int, p unsafe.Pointer, count int) (end int, err error) {
	t, elem, b := n.typ, n.next, s.r.In
	if elem.list == listOfFixed && elem.desc.Tag != layout.Boolean {
		end = at + count*int(elem.typ.Size)
		return end, s.FixedList(t, p, b[at:end], int(elem.typ.Size))
	}
	first, err := s.MakeSlice(t, p, count)
	if err != nil {
		return 0, err
	}
	s.Enter() // readByTable has checked the depth
	end, err = s.readElementsByTable(elem, at, first, count)
	s.Leave()
	return end, err
}

// readElementsByTable reads count elements into the row at first. The input is known to have
// their MinBits.
func (s *decoder) readElementsByTable(elem *node, at int, first unsafe.Pointer, count int) (end int, err error) {
	t, read := elem.typ, 0
	switch elem.list {
	case listOfFixed:
		data := s.r.In[at : at+count*int(t.Size)]
		if elem.desc.Tag != layout.Boolean || slices.Max(data) <= 1 {
			if leavesByteOpen(s.r.Dialect, elem.desc.Tag) {
				s.r.Span(at, len(data))
			}
			return at + len(data), t.StoreFixed(first, data, int(t.Size))
		}
	case listOfPointers:
		return s.readPointerListByTable(elem, at, unsafe.Slice((*unsafe.Pointer)(first), count))
	case listOfVarints:
		if read, at = s.readVarintList(at, t, first, count); read == count {
			return at, nil
		}
	}
	if end, err = s.readByTable(&elem.table, at, t.At(first, read), count-read); err != nil {
		return 0, plan.InElement(err, t, read+s.failedAt, s.failedOffset)
	}
	return end, nil
}

func (s *decoder) readPointerListByTable(elem *node, at int, pointers []unsafe.Pointer) (int, error) {
	for i := 0; ; i++ {
		read, end, err := s.readNewPointersByTable(elem.table.first, at, pointers[i:])
		if i += read; i == len(pointers) {
			return end, nil
		}
		if err == nil {
			_, at, err = s.interpretRow(elem.table.first, end, unsafe.Pointer(&pointers[i]))
		}
		if err != nil {
			return 0, plan.InElement(err, elem.typ, i, end)
		}
	}
}

// readMapByTable reads count entries into the map at p.
func (s *decoder) readMapByTable(n *node, at int, p unsafe.Pointer, count int) (int, error) {
	entries, err := s.OpenMap(n.typ, p, count)
	if err != nil {
		return 0, err
	}
	s.Enter() // readByTable has checked the depth
	for range count {
		key, value := entries.Pending()
		if n.table.entry != nil {
			var pair [2]string
			if r, end := readSimpleRows(s.Decoder, &s.r.Place, n.table.entry, unsafe.Pointer(&pair), at); r.step == stepEnd {
				(*(*map[string]string)(p))[pair[0]], at = pair[1], end // as reflectx.Map would
				continue
			}
		}
		start := at
		if at, err = s.readByTable(&n.key.table, at, key, 1); err != nil {
			return 0, plan.InKey(err, n.typ, start)
		}
		if at, err = s.readByTable(&n.next.table, at, value, 1); err != nil {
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
