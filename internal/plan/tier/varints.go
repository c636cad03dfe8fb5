package tier

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

func appendVarint(b []byte, v uint64) []byte {
	if v < 0x80 {
		return append(b, byte(v))
	}
	return appendLongVarint(b, v)
}

func appendLongVarint(b []byte, v uint64) []byte {
	b = slices.Grow(b, wire.MaxVarintLen)
	return b[:len(b)+storeVarint((*[wire.MaxVarintLen]byte)(b[len(b):cap(b)]), v)]
}

// storeVarint writes v at the start of room, without a branch, and returns its length.
func storeVarint(room *[wire.MaxVarintLen]byte, v uint64) int {
	size := septet.Count(v)
	binary.LittleEndian.PutUint64(room[:], septet.Spread(v)|continuations[size&15])
	room[8], room[9] = byte(v>>56), 1
	return size
}

// continuations has the high bits of the first eight bytes of a varint, by its length.
var continuations = func() (all [16]uint64) {
	for size := 2; size < len(all); size++ {
		all[size] = all[size-1]<<8 | 0x80
	}
	return all
}()

// appendVarints appends the count integers of type t at first.
func appendVarints(b []byte, t *plan.Type, first unsafe.Pointer, count int) []byte {
	switch signed := isSigned(t); {
	case t.Size == 8 && signed:
		return appendAll(b, unsafe.Slice((*int64)(first), count))
	case t.Size == 8:
		return appendAll(b, unsafe.Slice((*uint64)(first), count))
	case signed:
		return appendAll(b, unsafe.Slice((*int32)(first), count))
	}
	return appendAll(b, unsafe.Slice((*uint32)(first), count))
}

func appendAll[T plan.Integer](b []byte, values []T) []byte {
	for chunk := range slices.Chunk(values, 256) {
		at := len(b)
		b = slices.Grow(b, len(chunk)*wire.MaxVarintLen)
		b = b[:cap(b)]
		for _, value := range chunk {
			v := uint64(value)
			if ^T(0) < 0 {
				v = wire.Zigzag(int64(value))
			}
			at += storeVarint((*[wire.MaxVarintLen]byte)(b[at:]), v)
		}
		b = b[:at]
	}
	return b
}

// loadVarints fills the row of count integers of type t at first from b[at:]. It
// returns how many it read and where it stopped, which is early at one that is
// malformed or does not fit.
func loadVarints(b []byte, at int, t *plan.Type, first unsafe.Pointer, count int) (read, end int) {
	switch signed := isSigned(t); {
	case t.Size == 8 && signed:
		return loadAll(b, at, unsafe.Slice((*int64)(first), count))
	case t.Size == 8:
		return loadAll(b, at, unsafe.Slice((*uint64)(first), count))
	case signed:
		return loadAll(b, at, unsafe.Slice((*int32)(first), count))
	}
	return loadAll(b, at, unsafe.Slice((*uint32)(first), count))
}

func loadAll[T plan.Integer](b []byte, at int, values []T) (read, end int) {
	for i := range values {
		var v, stops uint64
		if len(b)-at >= 8 {
			v = binary.LittleEndian.Uint64(b[at:])
			stops = ^v & septet.HighBits
		}
		size := bits.TrailingZeros64(stops)>>3 + 1
		if v = septet.Gather(v & (stops ^ (stops - 1))); stops == 0 {
			var err error
			if v, size, err = wire.ConsumeVarint(b[at:]); err != nil {
				return i, at
			}
		}
		if ^T(0) < 0 {
			v = uint64(wire.Unzigzag(v))
		}
		if uint64(T(v)) != v {
			return i, at
		}
		values[i], at = T(v), at+size
	}
	return len(values), at
}
