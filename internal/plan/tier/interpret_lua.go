package tier

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// Lua's default encoder writes every table as a MAP with DYNAMIC keys. The keys of a plain
// list are the numbers from 1 to its length, in whatever order Lua's table has them.

// isLuaList reports whether the count entries that follow are a Lua list for the slice or
// array n. It leaves the Reader where it was.
func (s *decoder) isLuaList(d *layout.Description, count int, n *node) (bool, error) {
	if s.r.Dialect != layout.Lua || d.Parts[0].Tag != layout.Dynamic || !n.holdsElements() {
		return false, nil
	}
	start := s.r.Place
	defer func() { s.r.Place = start }()

	var few [4]uint64
	seen, err := s.newSet(few[:], count)
	if err != nil {
		return false, err
	}
	for i := range count {
		index, err := s.readLuaIndex(d.Parts[0], count)
		if err != nil || index < 0 || !seen.add(index) {
			return false, err
		}
		if i == 0 && s.onlyFitsPairs(d.Parts[1], n) {
			return false, nil
		}
		// The last value is left alone, so that a chain of nested lists takes linear time.
		if i < count-1 {
			if err := s.skip(d.Parts[1]); err != nil {
				return false, err
			}
		}
	}
	return true, nil
}

// readLuaIndex reads a DYNAMIC key. For a whole number from 1 to count it returns that
// number less one, and for any other key -1.
func (s *decoder) readLuaIndex(key *layout.Description, count int) (int, error) {
	h, err := s.r.Read(key)
	s.r.Unchain()
	if err != nil || !isNumber(h.Inner) {
		return -1, err
	}
	number := h.Inner
	if h, err = s.r.Read(number); err != nil {
		return -1, err
	}
	isWhole := s.storeScalar(number, h, s.format.integer.typ, unsafe.Pointer(&s.number)) == nil
	if !isWhole || s.number < 1 || s.number > int64(count) {
		return -1, nil
	}
	return int(s.number - 1), nil
}

func isNumber(d *layout.Description) bool {
	switch d.Tag {
	case layout.Varint, layout.VarintZZ, layout.Uint, layout.Sint:
		return true
	case layout.Char, layout.WChar, layout.Boolean:
		return false
	}
	return d.Tag.Size() > 0
}

// onlyFitsPairs reports whether the value that follows is a scalar or text, while the
// elements of n are structs or lists. Then an element can only be a key with its value.
func (s *decoder) onlyFitsPairs(value *layout.Description, n *node) bool {
	elem := n.next
	if kind := elem.typ.Direct().Kind; elem.chainOps&(opTuple|opList) == 0 || kind == schema.Bytes || kind == schema.ByteArray {
		return false
	}
	scope, place := s.scope, s.r.Place
	value, _, err := s.open(value) // Reading the value will report an error.
	s.scope, s.r.Place = scope, place
	s.r.Unchain()
	return err == nil && !isContainer(value) && !isNull(value)
}

// readLuaList reads the entries that isLuaList has checked into the slice or array at p.
func (s *decoder) readLuaList(d *layout.Description, count int, n *node, p unsafe.Pointer, w wrapping) error {
	if count == 0 && n.typ.IsNil(p) && w.flags&keepEmpty == 0 {
		return nil
	}
	first, err := s.MakeList(n.typ, p, count)
	if err != nil {
		return err
	}
	elem := n.next
	s.noteElements(count, elem.typ.Size)
	for range count {
		index, err := s.readLuaIndex(d.Parts[0], count)
		if err != nil {
			return err
		}
		if index < 0 {
			// Skipping and reading agree on where a value ends, unless the input changes meanwhile.
			return mismatch(d, n.typ)
		}
		start := s.r.Offset(d.Parts[1])
		if err := s.read(d.Parts[1], elem, elem.typ.At(first, index), wrapping{}); err != nil {
			return plan.InElement(err, elem.typ, index, start)
		}
	}
	return nil
}
