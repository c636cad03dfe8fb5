package tier

import (
	"math"
	"reflect"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

// The Reader holds the number of descriptions visited in proportion to the input. This
// file bounds what it cannot see: how large shared values are once they are unfolded, how
// much of them Go hashes, and how many elements come from no input at all.

// A tally is what a decoder has counted for one top-level value.
type tally struct {
	// unfolded grows by the memory that the interpreter fills, and by the size of each
	// object that is used again. Its growth while an object is read is that object's size.
	unfolded uint64
	repeated uint64 // the part of unfolded that is from objects used again
	blank    uint64 // elements that took memory but no input
	claimed  uint64 // elements and entries that readCommon has made room for

	hasObjects bool // whether the interpreter has read an object
}

// workFor returns the Reader's MinWork. Only a MaxMemory that is at least as high as every
// default raises the bound on work, so that lowering that limit never allows more.
func workFor(c *plan.Config) uint64 {
	if c.MaxMemory < plan.MemoryCeiling {
		return 0
	}
	return uint64(c.MaxMemory)
}

// sizeSince returns the unfolded size of an object that has taken so much input, and
// before which the tally stood at before. It is never 0, and sums of it cannot overflow.
func (t *tally) sizeSince(before uint64, input int) uint64 {
	return min(t.unfolded-before+uint64(input), math.MaxUint32)
}

// noteElements counts the elements or entries of a container.
func (t *tally) noteElements(count int, size uintptr) {
	t.unfolded += uint64(count) * uint64(max(size, 1))
}

// noteRepeat counts another use of an object of the given unfolded size.
func (t *tally) noteRepeat(size uint64) {
	t.unfolded += size
	t.repeated += size
}

// chargeRepeat is noteRepeat that also charges MaxMemory. The use takes hardly any memory,
// but whatever walks or encodes the result meets the whole object again.
func (s *decoder) chargeRepeat(size uint64) error {
	s.noteRepeat(size)
	if s.MaxMemory != math.MaxInt && s.Charge(int(min(size, math.MaxInt)), 1) != nil {
		return fault.Errorf(fault.ErrLimit, "shared values unfold to more than %d bytes; MaxMemory sets this limit", s.MemoryFor(len(s.In)))
	}
	return nil
}

// claimBlank accounts for count elements described by d that are to be allocated. If they
// may take no input, there can be only about as many as if each took a byte.
func (s *decoder) claimBlank(d *layout.Description, count int) error {
	if d == nil || d.MinBits() > 0 {
		return nil
	}
	if s.blank += uint64(count); s.blank > max(65536+uint64(len(s.In)), s.r.MinWork) {
		return fault.Errorf(fault.ErrLimit, "the value has too many empty elements for its size; MaxMemory raises this limit")
	}
	return nil
}

const (
	// entryWork is how many visits it is worth to insert or look up the key of an entry.
	entryWork = 4
	// Hashing so many bytes is worth one visit. A key with fields is walked by reflection.
	textPerVisit, fieldsPerVisit = 64, 2
)

// claimEntries accounts for count keys before a map is made for them. Keys without data
// are all the same key, and no input will pay for them later.
func (s *decoder) claimEntries(key *layout.Description, count int) error {
	if key == nil || key.MinBits() > 0 {
		return nil
	}
	return s.r.Spend(uint64(count))
}

// spendOnKey accounts for inserting a key of the given kind. The references in it took
// only a byte or two each, but Go hashes the repeated bytes that they stand for.
func (s *decoder) spendOnKey(kind reflect.Kind, repeated uint64) error {
	switch kind {
	case reflect.Struct, reflect.Array:
		return s.r.Spend(entryWork + repeated/fieldsPerVisit)
	case reflect.String:
		return s.r.Spend(entryWork + repeated/textPerVisit)
	}
	return s.r.Spend(entryWork)
}
