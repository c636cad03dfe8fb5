package word

import (
	"encoding/binary"
	"unsafe"
)

// The functions here OR together the bytes that MoveQuarters moves, so that a caller can tell
// from the high bits whether they are ASCII. They inline, and have no branch.

// OrQuarters covers all of s, which has 4 to 16 bytes.
func OrQuarters(s string) uint32 {
	p, second, last := unsafe.Pointer(unsafe.StringData(s)), uintptr(len(s))/2&^3, uintptr(len(s))-4
	return binary.LittleEndian.Uint32((*[4]byte)(p)[:]) |
		binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, second))[:]) |
		binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, last-second))[:]) |
		binary.LittleEndian.Uint32((*[4]byte)(unsafe.Add(p, last))[:])
}

// OrEnds covers the first and the last 16 bytes of s, after leaving out skip bytes at both
// ends. It needs 0 <= skip <= len(s)-16.
func OrEnds(s string, skip int) uint64 {
	p := unsafe.Pointer(unsafe.StringData(s))
	first, last := (*[16]byte)(unsafe.Add(p, skip)), (*[16]byte)(unsafe.Add(p, len(s)-16-skip))
	return binary.LittleEndian.Uint64(first[:]) | binary.LittleEndian.Uint64(first[8:]) |
		binary.LittleEndian.Uint64(last[:]) | binary.LittleEndian.Uint64(last[8:])
}

// Middle returns the skip with which OrEnds covers what it misses with a skip of 0, for a
// string of 16 to 64 bytes.
func Middle(s string) int { return len(s) >> 1 &^ 15 }

// TextAt returns b[start:end] as a string, for a caller that does not let b change while it is in
// use. It needs 0 <= start < end <= len(b).
func TextAt(b []byte, start, end int) string {
	return unsafe.String((*byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), start)), end-start)
}
