package plan

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

type mapAccess struct {
	*reflectx.Map
	scratch    sync.Pool // of *Entries
	slotSize   uintptr   // about what an entry takes in the runtime's table
	mayNotHash bool      // a key may hold an interface
	mayBeNaN   bool      // a key may hold a float or an interface
	// ownEntries says that an unmarshaler runs within a key or value. It may keep its
	// receiver, so that cannot be memory which the next entry or call uses again.
	ownEntries bool
}

func newMapAccess(s *schema.Type) *mapAccess {
	t := s.Go
	return &mapAccess{
		Map: reflectx.MapOf(t), slotSize: t.Key().Size() + t.Elem().Size() + 8,
		mayNotHash: holds(t.Key(), reflect.Interface),
		mayBeNaN:   holds(t.Key(), reflect.Interface, reflect.Float32, reflect.Float64, reflect.Complex64, reflect.Complex128),
		ownEntries: holdsUnmarshaler(s.Key) || holdsUnmarshaler(s.Elem),
	}
}

func holdsUnmarshaler(s *schema.Type) bool {
	return s.Kind == schema.Binary || s.Kind == schema.Text || s.Kind == schema.Array && holdsUnmarshaler(s.Elem) ||
		slices.ContainsFunc(s.Fields, func(f schema.Field) bool { return len(f.Via) == 0 && holdsUnmarshaler(f.Type) })
}

// holds reports whether t, or a field or element within it, is of one of the kinds.
func holds(t reflect.Type, kinds ...reflect.Kind) bool {
	switch t.Kind() {
	case reflect.Array:
		return holds(t.Elem(), kinds...)
	case reflect.Struct:
		for f := range t.Fields() {
			if holds(f.Type, kinds...) {
				return true
			}
		}
	}
	return slices.Contains(kinds, t.Kind())
}

// MapLen returns the number of entries of the map at p.
func (t *Type) MapLen(p unsafe.Pointer) int { return t.maps.Len(p) }

// Entries holds keys and values of one map type outside of any map: a sorted copy
// while encoding, and the one entry being read while decoding.
type Entries struct {
	t            *Type
	keys, values reflectx.Slice
	order        []uint64 // indexes into both
	spare        []uint64 // for sorting those
	strikes      int      // see output.WorthKeeping

	decoder *Decoder // set while decoding, if the keys may hold interfaces or floats

	// The pending entry has memory of its own here if the map type has ownEntries.
	ownKey, ownValue unsafe.Pointer
}

// entries returns room for n zero entries.
func (t *Type) entries(n int) *Entries {
	m, _ := t.maps.scratch.Get().(*Entries)
	if m == nil {
		m = &Entries{t: t}
	}
	if n > cap(m.order) {
		words := make([]uint64, 2*n)
		m.keys, m.values, m.order, m.spare = nil, nil, words[:n:n], words[n:]
		t.Key.Memory.Grow(unsafe.Pointer(&m.keys), n)
		t.Elem.Memory.Grow(unsafe.Pointer(&m.values), n)
	}
	m.order = m.order[:n]
	return m
}

// Release ends the use of m. A call that fails need not release it.
func (m *Entries) Release() {
	n, slot := len(m.order), int(m.t.maps.slotSize)
	// The output may still point into large keys and values.
	if slot >= output.SpliceSize && n > 0 || !output.WorthKeeping(cap(m.order)*slot, n*slot, &m.strikes) {
		return
	}
	m.t.Key.Memory.Clear(m.keys.Data(), n)
	m.t.Elem.Memory.Clear(m.values.Data(), n)
	m.ownKey, m.ownValue = nil, nil
	m.t.maps.scratch.Put(m)
}

// Len returns the number of entries.
func (m *Entries) Len() int { return len(m.order) }

// At returns the key and the value of entry i.
func (m *Entries) At(i int) (key, value unsafe.Pointer) {
	index := int(m.order[i])
	return m.t.Key.At(m.keys.Data(), index), m.t.Elem.At(m.values.Data(), index)
}

// OpenMap prepares to add n entries to the map at p, of type t, which it makes if
// it is nil. The input must be known to have room for them. For each, decode into
// what Pending returns and call Insert; then call Release.
func (d *Decoder) OpenMap(t *Type, p unsafe.Pointer, n int) (*Entries, error) {
	if err := d.MakeMap(t, p, n); err != nil {
		return nil, err
	}
	return d.NewEntry(t)
}

// NewEntry is the rest of OpenMap, for a map that MakeMap has prepared.
func (d *Decoder) NewEntry(t *Type) (*Entries, error) {
	if t.maps.slotSize >= output.SpliceSize {
		if err := d.Charge(1, t.maps.slotSize); err != nil {
			return nil, err
		}
	}
	m := t.entries(1)
	if t.maps.mayBeNaN {
		m.decoder = d
	}
	return m, nil
}

// IsStringMap reports whether the map type t has plain strings as keys and values. It can
// then be used as a map[string]string, for the reason that reflectx.Map gives.
func (t *Type) IsStringMap() bool { return t.Key.Shape == ShapeString && t.Elem.Shape == ShapeString }

// MakeMap is OpenMap for a caller that assigns the entries itself.
func (d *Decoder) MakeMap(t *Type, p unsafe.Pointer, n int) error {
	// A table has at least eight slots and is at least 7/16 full; one that grows
	// also leaves as much again behind.
	const minSlots, slotsPerEntry, headerSize = 8, 3, 48
	isNil := *(*unsafe.Pointer)(p) == nil
	perEntry := slotsPerEntry * t.maps.slotSize
	if !isNil {
		perEntry *= 2
	}
	if t.maps.ownEntries {
		perEntry += t.maps.slotSize
	}
	if err := d.Charge(n, perEntry); err != nil || !isNil {
		return err
	}
	if err := d.Charge(1, headerSize+minSlots*min(t.maps.slotSize, 256)); err != nil {
		return err
	}
	t.maps.Make(p, n)
	return nil
}

// Pending returns the zero key and value that the next entry is to be read into. Call it
// again for each entry.
func (m *Entries) Pending() (key, value unsafe.Pointer) {
	if m.t.maps.ownEntries {
		m.newEntry()
		return m.ownKey, m.ownValue
	}
	return m.keys.Data(), m.values.Data()
}

func (m *Entries) newEntry() {
	m.ownKey, m.ownValue = m.keys.Data(), m.values.Data()
	if m.t.Key.callsMethods {
		m.ownKey = m.t.Key.Memory.New()
	}
	if m.t.Elem.callsMethods {
		m.ownValue = m.t.Elem.Memory.New()
	}
}

// Insert moves the pending entry into the map at p. It refuses a NaN key, which could
// never be found or deleted again, unless NaNKeys is set.
func (m *Entries) Insert(p unsafe.Pointer) error {
	t, key, value := m.t, m.keys.Data(), m.values.Data()
	if t.maps.ownEntries {
		// Move zeroes what it is given, and the entry may point into its own memory.
		t.Key.Memory.Copy(key, m.ownKey)
		t.Elem.Memory.Copy(value, m.ownValue)
	}
	if t.maps.mayNotHash && !t.Key.Memory.Value(key).Comparable() {
		return fault.Errorf(fault.ErrMismatch, "Go cannot hash a key that the input has for %v", t.Go)
	}
	if t.maps.mayBeNaN && !m.decoder.NaNKeys && t.Key.isNaN(key) {
		return ErrNaNKey
	}
	if t.maps.mayNotHash {
		if err := m.decoder.CheckCollisions(t.Memory.Value(p), t.Key.Memory.Value(key)); err != nil {
			return err
		}
	}
	t.maps.Move(p, key, value)
	return nil
}
