package plan

import (
	"encoding/binary"
	"hash/maphash"
	"math"
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
)

// Go's hash of an interface ignores its dynamic type, and a nil interface leaves the hash
// unchanged. Keys with several interfaces can therefore collide whatever the seed is, as
// pair{x, nil} and pair{nil, x} do. Each such key is compared with all the others, and
// about 900 of them make a map grow until memory runs out. So a Decoder counts them.

const (
	maxCollisions = 512
	// uncheckedKeys is the size up to which a map is too small for collisions to matter.
	uncheckedKeys = 16
)

var errCollisions = fault.Errorf(fault.ErrLimit, "more than %d keys of a map differ only in ways that Go's hash ignores", maxCollisions)

// A keyGroup names the keys of one map that have one fingerprint.
type keyGroup struct {
	table       unsafe.Pointer
	fingerprint uint64
}

// CheckCollisions is to be called before key is put in the Go map m. It refuses a key that
// collides with too many others, and charges the comparisons to MaxMemory. The key must be
// comparable, and of the map's key type.
func (d *Decoder) CheckCollisions(m, key reflect.Value) error {
	if m.Len() < uncheckedKeys {
		return nil
	}
	var f fingerprint
	if !f.take(key) {
		return nil
	}
	// The input may add to one map many times, and the caller may have filled it before.
	table := m.UnsafePointer()
	if counted := (keyGroup{table: table}); d.keyGroups[counted] == 0 {
		if err := d.countKeys(m); err != nil {
			return err
		}
		d.keyGroups[counted] = 1
	}
	group := keyGroup{table: table, fingerprint: f.sum()}
	others := d.keyGroups[group]
	if err := d.Charge(1, keyGroupSize); err != nil {
		return err
	}
	if err := d.Charge(others, f.size); err != nil {
		return err
	}
	switch {
	case others > 0 && m.MapIndex(key).IsValid():
	case others >= maxCollisions:
		return errCollisions
	default:
		d.keyGroups[group]++
	}
	return nil
}

// keyGroupSize is about what an entry of Decoder.keyGroups takes, with the map's growth.
const keyGroupSize = 96

// countKeys counts the keys that m already has.
func (d *Decoder) countKeys(m reflect.Value) error {
	if d.keyGroups == nil {
		d.keyGroups = map[keyGroup]int{}
	}
	if err := d.Charge(m.Len(), keyGroupSize); err != nil {
		return err
	}
	key := reflect.New(m.Type().Key()).Elem()
	for entry := m.MapRange(); entry.Next(); {
		var f fingerprint
		if key.SetIterKey(entry); f.take(key) {
			d.keyGroups[keyGroup{table: m.UnsafePointer(), fingerprint: f.sum()}]++
		}
	}
	return nil
}

// A fingerprint is a hash of a key that ignores at least as much as Go's hash does: types,
// nil interfaces, and where one field ends and the next begins.
type fingerprint struct {
	hash       maphash.Hash
	interfaces int
	size       uintptr // about how many bytes a comparison reads
}

var fingerprintSeed = maphash.MakeSeed()

// take reads a key, and reports whether it has enough interfaces to collide with many others.
func (f *fingerprint) take(key reflect.Value) bool {
	if key.Kind() == reflect.Interface {
		if kind := key.Elem().Kind(); kind != reflect.Struct && kind != reflect.Array {
			return false
		}
	}
	f.hash.SetSeed(fingerprintSeed)
	f.size = key.Type().Size()
	f.add(key)
	return f.interfaces > 1
}

// sum is never 0, which in a keyGroup marks a map whose keys have been counted.
func (f *fingerprint) sum() uint64 { return f.hash.Sum64() | 1 }

func (f *fingerprint) add(v reflect.Value) {
	switch kind := v.Kind(); {
	case kind == reflect.Interface:
		if f.interfaces++; !v.IsNil() {
			f.size += v.Elem().Type().Size()
			f.add(v.Elem())
			f.addEnd()
		}
	case kind == reflect.Struct:
		for i := range v.NumField() {
			f.add(v.Field(i))
		}
	case kind == reflect.Array && v.Type().Size() > 0:
		for i := range v.Len() {
			f.add(v.Index(i))
		}
	case kind == reflect.String:
		f.size += uintptr(v.Len())
		_, _ = f.hash.WriteString(v.String()) // It never fails.
	case kind == reflect.Bool && v.Bool():
		f.addNumber(1, 1)
	case kind == reflect.Bool:
		f.addNumber(0, 1)
	case v.CanInt():
		f.addNumber(uint64(v.Int()), v.Type().Size())
	case v.CanUint():
		f.addNumber(v.Uint(), v.Type().Size())
	case v.CanFloat():
		f.addFloat(v.Float(), v.Type().Size())
	case v.CanComplex():
		f.addFloat(real(v.Complex()), v.Type().Size()/2)
		f.addFloat(imag(v.Complex()), v.Type().Size()/2)
	case kind == reflect.Pointer || kind == reflect.Chan || kind == reflect.UnsafePointer:
		f.addNumber(uint64(v.Pointer()), v.Type().Size())
	}
}

// addEnd marks the end of an interface's value. No byte can stand for it, so it mixes
// the hash so far into a new one.
func (f *fingerprint) addEnd() {
	sum := f.hash.Sum64()
	f.hash.Reset()
	f.addNumber(sum, 8)
}

func (f *fingerprint) addFloat(v float64, size uintptr) {
	if v == 0 {
		f.addEnd() // Go hashes a zero as it does an interface that holds an empty struct.
		return
	}
	bits := math.Float64bits(v)
	if size == 4 {
		bits = uint64(math.Float32bits(float32(v)))
	}
	f.addNumber(bits, size)
}

func (f *fingerprint) addNumber(v uint64, size uintptr) {
	var b [8]byte
	binary.LittleEndian.PutUint64(b[:], v)
	_, _ = f.hash.Write(b[:size]) // It never fails.
}
