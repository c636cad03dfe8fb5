package plan

import (
	"bytes"
	"math"
	"reflect"
	"slices"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/schema"
)

// KeyBytes appends to dst the bytes that are written for a map key, or bytes that differ
// exactly when those do.
type KeyBytes func(dst []byte, key unsafe.Pointer) ([]byte, error)

// PlainKeys reports whether the keys of map type t are bools, numbers or strings that are
// written as they are. Such keys sort by value, and no two are written alike.
func (t *Type) PlainKeys() bool { return t.Key.Shape.IsScalar() || t.Key.Shape == ShapeString }

// OrderedKeys reports whether the keys of map type t are of a bool, number or
// string kind in Go, whatever their methods, and so can be sorted by value.
func (t *Type) OrderedKeys() bool {
	return t.Key.goKind <= reflect.Float64 || t.Key.goKind == reflect.String
}

// Entries copies out the map at p, of type t. Unless UnsortedMaps is set, the entries
// ascend by the value of OrderedKeys, or else by keyBytes. That may be nil only for
// PlainKeys. Two keys that are written alike are an error, and so is a NaN key without NaNKeys.
func (e *Encoder) Entries(t *Type, p unsafe.Pointer, keyBytes KeyBytes) (*Entries, error) {
	m, err := e.EntriesByBytes(t, p, keyBytes)
	if err == nil && keyBytes != nil && t.OrderedKeys() {
		e.sortByValue(m)
	}
	return m, err
}

// EntriesByBytes is Entries, but it sorts by keyBytes whenever that is given. Under AsJSON it
// allows keys that are written alike, as encoding/json does.
func (e *Encoder) EntriesByBytes(t *Type, p unsafe.Pointer, keyBytes KeyBytes) (*Entries, error) {
	m := t.entries(t.MapLen(p))
	t.maps.Entries(p, m.keys.Data(), m.values.Data(), m.Len())
	for i := range m.order {
		m.order[i] = uint64(i)
		if t.maps.mayBeNaN && !e.NaNKeys && t.Key.isNaN(t.Key.At(m.keys.Data(), i)) {
			return nil, ErrNaNKey
		}
	}
	if keyBytes != nil && m.Len() > 1 {
		if err := m.sortByBytes(keyBytes, e.AsJSON); err != nil || e.AsJSON {
			return m, err
		}
		return m, e.checkNumberKeys(m)
	}
	e.sortByValue(m)
	return m, nil
}

func (e *Encoder) sortByValue(m *Entries) {
	switch {
	case e.UnsortedMaps || m.Len() < 2:
	case m.t.Key.goKind == reflect.String:
		sortStrings(m.order, m.spare, unsafe.Slice((*string)(m.keys.Data()), m.Len()), 0)
	default:
		m.sortNumbers()
	}
}

func (m *Entries) sortByBytes(keyBytes KeyBytes, allowAlike bool) error {
	var all []byte
	ends := make([]int, m.Len()+1)
	for i := range m.order {
		key := m.t.Key.At(m.keys.Data(), i)
		var err error
		if all, err = keyBytes(all, key); err != nil {
			return InEntry(err, m.t, key, 0)
		}
		ends[i+1] = len(all)
	}
	compare := func(i, j uint64) int { return bytes.Compare(all[ends[i]:ends[i+1]], all[ends[j]:ends[j+1]]) }
	slices.SortFunc(m.order, compare)
	for i := 1; i < m.Len() && !allowAlike; i++ {
		if key, _ := m.At(i); compare(m.order[i-1], m.order[i]) == 0 && !m.t.Key.CarriesPointer(key) {
			return InEntry(errKeysAlike, m.t, key, 0)
		}
	}
	return nil
}

// checkNumberKeys refuses two keys that are written differently but would be decoded as one,
// because they differ only in the type of a number in an empty interface. An example is int32(1)
// and int64(1).
func (e *Encoder) checkNumberKeys(m *Entries) error {
	if !m.t.maps.mayNotHash || !e.Format.Syntax().FillsAny {
		return nil
	}
	seen := map[any]bool{}
	for i := range m.order {
		key, _ := m.At(i)
		if m.t.Key.CarriesPointer(key) {
			continue
		}
		decoded := e.decodedKey(m.t.Key, key)
		if seen[decoded] {
			return InEntry(errKeysReadAlike, m.t, key, 0)
		}
		seen[decoded] = true
	}
	return nil
}

// decodedKey returns a value that stands for the key at p, or for a part of it, after decoding.
// For an array or a struct it is a chain of pairs, with one pair for each part.
func (e *Encoder) decodedKey(t *Type, p unsafe.Pointer) (decoded any) {
	switch {
	case t.Kind == schema.Array:
		for i := range t.Len {
			decoded = [2]any{decoded, e.decodedKey(t.Elem, t.Elem.At(p, i))}
		}
		return decoded
	case t.Kind == schema.Struct:
		for i := range t.Fields {
			if field := t.Fields[i].Address(p); field != nil {
				decoded = [2]any{decoded, e.decodedKey(t.Fields[i].Type, field)}
			}
		}
		return decoded
	case t.Kind == schema.Interface && t.IsAny():
		// Writing the key has already reported any error.
		if held, at, _ := e.Follow(t, p); at != nil && held.Kind.IsNumber() {
			return held.decodedInAny(at, e.Format.Syntax().WidensInAny)
		}
	}
	return t.Memory.Value(p).Interface()
}

// decodedInAny returns what an empty interface would get for the number at p.
func (t *Type) decodedInAny(p unsafe.Pointer, widens bool) any {
	switch {
	case t.Kind.IsSigned():
		return t.LoadInt(p)
	case t.Kind == schema.Float64:
		return *(*float64)(p)
	case t.Kind == schema.Float32 && widens:
		return float64(*(*float32)(p))
	case t.Kind == schema.Float32:
		return *(*float32)(p)
	case widens && t.LoadUint(p) <= math.MaxInt64:
		return int64(t.LoadUint(p))
	}
	return t.LoadUint(p)
}

var (
	errKeysReadAlike = fault.Errorf(fault.ErrUnsupported,
		"two keys of the map would be decoded as the same number, so one entry would be lost; give the keys one type")
	// ErrNaNKey is the error for a key that does not equal itself.
	ErrNaNKey    = fault.Errorf(fault.ErrUnsupported, "a map key is or holds NaN")
	errKeysAlike = fault.Errorf(fault.ErrUnsupported,
		"two keys of the map are written alike, so one entry would be lost; normalize the keys, or use Convert")
)

// isNaN reports whether the key at p does not equal itself.
func (t *Type) isNaN(p unsafe.Pointer) bool {
	key := t.Memory.Value(p)
	return key.Comparable() && !key.Equal(key) //nolint:gocritic // false for NaN
}

// CarriesPointer reports whether the key at p is written through a pointer. Decoding makes a
// new one for each entry, so such keys stay apart even if they are written alike.
func (t *Type) CarriesPointer(p unsafe.Pointer) bool {
	switch t.Kind {
	case schema.Pointer:
		return !t.IsNil(p)
	case schema.Interface:
		held := reflect.TypeOf(t.LoadInterface(p))
		return held != nil && held != reflect.TypeFor[time.Time]() && holds(held, reflect.Pointer, reflect.Interface)
	case schema.Array:
		for i := range t.Len {
			if t.Elem.CarriesPointer(t.Elem.At(p, i)) {
				return true
			}
		}
	}
	return slices.ContainsFunc(t.Fields, func(f Field) bool {
		field := f.Address(p)
		return field != nil && (len(f.Via) > 0 || f.Type.CarriesPointer(field))
	})
}
