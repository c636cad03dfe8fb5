package plan

import (
	"encoding/binary"
	"unsafe"
)

// These loads leave out the bounds checks that the compiler cannot see to be
// needless. Each is sound under the condition it states, which its caller has tested.

// TwoBytes returns b[at] and b[at+1]. It needs 0 <= at and at+1 < len(b).
func TwoBytes(b []byte, at int) (first, second int) {
	pair := (*[2]byte)(unsafe.Add(unsafe.Pointer(unsafe.SliceData(b)), at))
	return int(pair[0]), int(pair[1])
}

// WordBefore returns up to eight bytes that end at b[end-1], big-endian. It needs
// 1 <= end <= len(b), and b to be Decoder.In[:n] with a capacity of 8 or more.
func WordBefore(b []byte, end int) uint64 {
	data := unsafe.Pointer(unsafe.SliceData(b))
	if end < 8 {
		return binary.BigEndian.Uint64((*[8]byte)(data)[:]) >> (uint(-8*end) & 63)
	}
	return binary.BigEndian.Uint64((*[8]byte)(unsafe.Add(data, end-8))[:])
}
