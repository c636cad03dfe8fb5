package dson

import (
	"encoding/binary"
	"math"
	"reflect"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// The pairs of a map look like a list to a reader that has no type for them. So within a
// value that an `any` holds, they start with a mark: a HEADER with one of these class
// names and nothing else. Every target that has a type skips it, as it does other HEADERs.
const (
	stringMapClass = "map[string]any"
	anyMapClass    = "map[any]any"
)

// markOf returns the bytes of the mark with a class name.
func (f *Format) markOf(class string) string {
	member := layout.AppendStr(append([]byte{byte(layout.TypeString)}, f.classKey...), class)
	header := binary.LittleEndian.AppendUint16([]byte{byte(layout.TypeHeader)}, uint16(len(member)))
	return string(append(header, member...))
}

// markFor returns the mark for the pairs of the map type t.
func (f *Format) markFor(t *plan.Type) string {
	if key := t.Key.Kind; key == schema.String || key == schema.Text {
		return f.stringMapMark
	}
	return f.anyMapMark
}

func hasMark(b []byte, at int, mark string) bool {
	return len(b)-at >= len(mark) && string(b[at:at+len(mark)]) == mark
}

var (
	errUnhashableKey = fault.Errorf(fault.ErrMismatch,
		"a key of the map is a struct or an array, which Go cannot hash once it is read into any; read it into a map of its own type")
	errNaNKey  = fault.Errorf(fault.ErrUnsupported, "a map key is or holds NaN")
	errSameKey = fault.Errorf(fault.ErrMismatch,
		"two keys of the map are equal once they are read into any, so one entry would be lost; read it into a map of its own type")
)

// A keyReader reads the element at b[at:] as the key of a marked map, and returns its end.
type keyReader[K comparable] func(d *plan.Decoder, b []byte, at int, t *plan.Type) (K, int, error)

func readStringKey(d *plan.Decoder, b []byte, at int, _ *plan.Type) (string, int, error) {
	if tag := tagAt(b, at); tag != layout.TypeString {
		return "", 0, fault.Errorf(fault.ErrMismatch, "cannot read %v into a key of %s", tag, stringMapClass)
	}
	return readText(d, b, at+1)
}

func readAnyKey(d *plan.Decoder, b []byte, at int, t *plan.Type) (any, int, error) {
	key, end, err := readAny(d, b, at+1, tagAt(b, at), t)
	if err != nil {
		return nil, 0, err
	}
	switch v := key.(type) {
	case nil, string, int64:
	case []byte: // Go cannot hash a slice, but a string holds the same bytes.
		if err := d.Charge(len(v), 1); err != nil {
			return nil, 0, err
		}
		return boxed(d, string(v), end, nil)
	case float64:
		if math.IsNaN(v) {
			return nil, 0, errNaNKey
		}
	default:
		// A registered class may hold anything.
		if value := reflect.ValueOf(key); !value.Comparable() {
			return nil, 0, errUnhashableKey
		} else if !value.Equal(value) { //nolint:gocritic // It is false for NaN.
			return nil, 0, errNaNKey
		}
	}
	return key, end, nil
}

// readMarkedMap reads the pairs b[at:], which follow a mark, into a new map.
func readMarkedMap[K comparable](d *plan.Decoder, b []byte, at int, t *plan.Type, readKey keyReader[K]) (any, error) {
	if !d.Enter() {
		return nil, d.TooDeep()
	}
	count, reached, err := countMembers(b, at, layout.NoKeys)
	switch {
	case err != nil:
		return nil, fault.At(err, reached)
	case count%2 != 0:
		return nil, errOddPairs
	}
	if err := chargeAnyMap(d, count/2); err != nil {
		return nil, err
	}
	m := make(map[K]any, count/2)
	for i := range count / 2 {
		keyAt := skipHeaders(b, at)
		key, end, err := readKey(d, b, keyAt, t)
		if err != nil {
			return nil, fault.InStep(err, "[?]", reflect.TypeFor[K](), keyAt)
		}
		valueAt := skipHeaders(b, end)
		var v any
		if v, at, err = readAny(d, b, valueAt+1, tagAt(b, valueAt), t); err != nil {
			return nil, fault.InStep(err, keyStep(key), t.Go, valueAt)
		}
		if m[key] = v; len(m) == i {
			return nil, fault.InStep(errSameKey, keyStep(key), reflect.TypeFor[K](), keyAt)
		}
	}
	d.Leave()
	return m, nil
}
