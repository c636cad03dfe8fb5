package dson

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"unicode/utf8"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// A member finds its field in up to four steps. Its key is compared with that of the field
// after the last one. Failing that, a key of one byte indexes a table, and any other is
// searched by its hash. What remains is an unknown member, a padded key, or a name in
// another case.

// An index finds the fields of a struct by their keys.
type index struct {
	first *field // It is never nil.
	last  *field // It is nil if there are no fields.
	keys  layout.Keys

	hashed []*field // It uses linear probing, and is at most a quarter full.
	byKey  map[string]*field
	// folded has a bit for the foldHash of each name, or all bits if a name is not ASCII.
	folded [foldHashes / 64]uint64
	byByte [256]*field
}

// noField is what a struct without fields expects. No key has its tail.
var noField = field{keyTail: 1}

func (x *index) fill(fields []field, keys layout.Keys) {
	x.first, x.keys, x.byKey = &noField, keys, map[string]*field{}
	x.hashed = make([]*field, 4<<bits.Len(uint(len(fields))))
	for i := range slices.Backward(fields) {
		f := &fields[i]
		f.next, x.first = &fields[(i+1)%len(fields)], f
		if i > 0 {
			f.previous = &fields[i-1]
		}
		if x.last == nil {
			x.last = f
		}
		if keys == layout.NameKeys {
			x.byKey[f.Name] = f
			x.addFolded(f.name)
		} else if x.byKey[f.key] = f; f.keySize == 1 {
			x.byByte[f.key[0]] = f
		}
		padded := append(make([]byte, 8), f.key...)
		at := hashKey(padded, 8, len(padded))
		for x.hashed[at&uint(len(x.hashed)-1)] != nil {
			at++
		}
		x.hashed[at&uint(len(x.hashed)-1)] = f
	}
}

func (f *field) setKey(key []byte) {
	const window = len(wire.Window{})
	padded := append(make([]byte, 2*window), key...)
	last := padded[len(padded)-2*window:]
	f.keyWindows = [2]wire.Window{wire.Window(last), wire.Window(last[window:])}
	f.key, f.keySize, f.keyMask = string(key), len(key), math.MaxUint64<<(64-8*min(len(key), 8))
	f.keyTail = binary.LittleEndian.Uint64(padded[len(padded)-8:])
	if len(key) > 8 {
		f.keyHead = binary.LittleEndian.Uint64(key)
	}
	for at := 8; at < len(key)-8; at += 8 {
		f.keyMiddle = append(f.keyMiddle, binary.LittleEndian.Uint64(key[at:]))
	}
	f.headSize, f.room = 1+f.keySize, f.keySize+window+maxFixedParts
}

// keyEndsAt reports whether b[:end] ends like the field's key, in its last eight bytes or
// in all of a shorter one. It misses a key that ends within the input's first eight bytes.
func (f *field) keyEndsAt(b []byte, end int) bool {
	return end >= 8 && end <= len(b) && word.At(b, end-8)&f.keyMask == f.keyTail
}

// hasKeyMiddle compares keyMiddle with the key at b[at:]. keyEndsAt must have accepted the
// key's end, so the words are in bounds.
func (f *field) hasKeyMiddle(b []byte, at int) bool {
	for i, w := range f.keyMiddle {
		if word.At(b, at+8+8*i) != w {
			return false
		}
	}
	return true
}

// hashKey hashes the first and last eight bytes of b[start:end]. It needs 8 <= end <= len(b).
func hashKey(b []byte, start, end int) uint {
	const odd = 0x9e3779b97f4a7c15
	h := word.At(b, end-8)
	if size := end - start; size < 8 {
		h >>= uint(64-8*size) & 63
	} else {
		h ^= word.At(b, start) * odd
	}
	return uint((h ^ h>>32) * odd >> 40)
}

// search returns the field whose key is at b[at:], where at < len(b). It may miss a key
// of a rare size.
func (x *index) search(b []byte, at int) *field {
	end := at + 2
	if x.keys == layout.NameKeys {
		end = at + 1 + int(b[at])
	}
	if end < 8 || end > len(b) {
		return nil
	}
	for i := hashKey(b, at, end); ; i++ {
		f := x.hashed[i&uint(len(x.hashed)-1)]
		if f == nil || f.keySize == end-at && f.keyEndsAt(b, end) &&
			(f.keySize <= 8 || word.At(b, at) == f.keyHead && f.hasKeyMiddle(b, at)) {
			return f
		}
	}
}

// readUnmatched deals with the member at b[at:], for which search has found no field, and
// returns where it ends.
func (t *target) readUnmatched(b []byte, at int) (int, error) {
	d := t.d
	switch {
	case d == nil:
		return 0, errNotFlat
	case tagAt(b, at) == layout.TypeHeader:
		return t.readHeader(b, at)
	}
	member, err := layout.Next(b, at, t.keys)
	if err != nil {
		return 0, fault.InContainer(err, at)
	}
	if d.AsJSON {
		return t.readJSONUnmatched(b, at, &member)
	}
	if badName(d, member.Name) {
		return 0, fault.At(plan.ErrInvalidUTF8, at)
	}
	switch f := t.lookUp(&member); {
	case f != nil:
		return t.readMatched(b, at, member.Payload, f)
	case t.in == layout.TypeHeader && !t.fileHeader && !t.typ.KeepsUnknown() && isClassName(d, b, at):
	case t.keys == layout.NameKeys:
		err = plan.HandleUnknown(d, t.typ, t.base, member.Name, at, member.End)
	default:
		err = plan.HandleUnknown(d, t.typ, t.base, int(member.Number.Num), at, member.End)
		if err != nil && member.Number.Idep != 0 {
			err = fault.Advise(err, fmt.Sprintf("the member has idep %d", member.Number.Idep))
		}
	}
	return member.End, err
}

func badName(d *plan.Decoder, name []byte) bool { return d.ValidateUTF8 && !utf8.Valid(name) }

func isASCII(name []byte) bool {
	var all byte
	for _, c := range name {
		all |= c
	}
	return all < utf8.RuneSelf
}

const foldHashes = 1 << 10

// foldHash is the same for ASCII names that differ only in case.
func foldHash(name []byte) uint {
	const lower = 'a' - 'A'
	n := len(name)
	if n == 0 {
		return 0
	}
	return (((uint(n)*31+uint(name[0]|lower))*31+uint(name[n/2]|lower))*31 + uint(name[n-1]|lower)) % foldHashes
}

func (x *index) addFolded(name []byte) {
	h := foldHash(name)
	x.folded[h/64] |= 1 << (h % 64)
	if !isASCII(name) { // Some letters fold to ASCII ones, as the Kelvin sign does to k.
		for i := range x.folded {
			x.folded[i] = math.MaxUint64
		}
	}
}

// lookUp returns the field for a member, however its key is spelled.
func (m *message) lookUp(member *layout.Member) *field {
	if m.keys == layout.NumberKeys {
		var key [wire.MaxVarintLen]byte
		return m.byKey[string(layout.AppendNumber(key[:0], member.Number))]
	}
	// Most unknown names end here, without a comparison with every field.
	if h := foldHash(member.Name); m.folded[h/64]>>(h%64)&1 == 0 && isASCII(member.Name) {
		return nil
	}
	if f := m.byKey[string(member.Name)]; f != nil {
		return f
	}
	for i := range m.fields {
		if f := &m.fields[i]; bytes.EqualFold(member.Name, f.name) {
			return f
		}
	}
	return nil
}
