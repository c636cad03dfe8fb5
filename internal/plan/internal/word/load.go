// Package word loads and moves memory a word at a time, without the bounds checks that
// the compiler cannot see to be needless. Each function is sound under the condition
// that it states, which its caller must have tested.
package word

import (
	"encoding/binary"
	"unsafe"
)

// TwoBytes returns b[at] and b[at+1]. It needs 0 <= at and at+1 < len(b).
func TwoBytes(b []byte, at int) (first, second int) {
	pair := (*[2]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at))
	return int(pair[0]), int(pair[1])
}

// Before returns up to eight bytes that end at b[end-1], big-endian. It needs
// 1 <= end <= len(b), and cap(b) >= 8.
func Before(b []byte, end int) uint64 {
	data := unsafe.Pointer(unsafe.SliceData(b))
	if end < 8 {
		return binary.BigEndian.Uint64((*[8]byte)(data)[:]) >> (uint(-8*end) & 63)
	}
	return binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(data, end-8))[:])
}

// At returns the eight bytes at b[at:], little-endian, with no bounds check. It
// needs 0 <= at <= cap(b)-8: what follows a container in the input may be loaded too.
func At(b []byte, at int) uint64 {
	return binary.LittleEndian.Uint64((*[8]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at))[:])
}

// HalfAt is At for four bytes. It needs 0 <= at <= cap(b)-4.
func HalfAt(b []byte, at int) uint32 {
	return binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at))[:])
}

// From is At for any at up to cap(b), with zeros for the bytes beyond that.
// It needs cap(b) >= 8.
func From(b []byte, at int) uint64 {
	if last := cap(b) - 8; at > last {
		return At(b, last) >> uint(8*(at-last))
	}
	return At(b, at)
}

// Tail is From for an input of any capacity, when fewer than eight bytes of it are left at b[at:].
func Tail(b []byte, at int) (v uint64) {
	if cap(b) >= 8 {
		return At(b, cap(b)-8) >> uint(8*(at+8-cap(b)))
	}
	for i, c := range b[min(at, len(b)):] {
		v |= uint64(c) << (8 * i)
	}
	return v
}
