package plan

import (
	"math"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/schema"
)

// Signed is the set of signed integer types, as plans see them in memory.
type Signed interface {
	int8 | int16 | int32 | int64 | int
}

// Unsigned is the set of unsigned integer types, as plans see them in memory.
type Unsigned interface {
	uint8 | uint16 | uint32 | uint64 | uint
}

// Integer is the set of integer types, as plans see them in memory.
type Integer interface{ Signed | Unsigned }

// Bits returns the width of a number type on the wire.
func (t *Type) Bits() int {
	if t.Kind == schema.Int || t.Kind == schema.Uint {
		return 64
	}
	return int(t.Size) * 8
}

// An IntRange is the integers from Low to Low+Span. An unsigned integer counts as the
// signed one with the same 64 bits.
type IntRange struct {
	Low  int64
	Span uint64
}

// Range returns the values of an integer or Duration type.
func (t *Type) Range() IntRange {
	unused := 64 - 8*t.Size
	if t.Kind.IsUnsigned() {
		return IntRange{Span: math.MaxUint64 >> unused}
	}
	return IntRange{Low: math.MinInt64 >> unused, Span: math.MaxUint64 >> unused}
}

// Has reports whether v is in the range.
func (r IntRange) Has(v int64) bool { return uint64(v-r.Low) <= r.Span }

// HasAll reports whether every number of a row is in the range.
func (r IntRange) HasAll(row []uint64) bool {
	return r.Span == math.MaxUint64 || !slices.ContainsFunc(row, func(v uint64) bool { return !r.Has(int64(v)) })
}

// Extend widens the bits of an integer of the range's type to 64, by its sign if it has one.
func (r IntRange) Extend(bits uint64) uint64 { return (bits ^ uint64(-r.Low)) + uint64(r.Low) }

// LoadInt returns the signed integer or Duration at p.
func (t *Type) LoadInt(p unsafe.Pointer) int64 {
	switch t.Size {
	case 8:
		return *(*int64)(p)
	case 4:
		return int64(*(*int32)(p))
	case 2:
		return int64(*(*int16)(p))
	}
	return int64(*(*int8)(p))
}

// LoadUint returns the bits of the number or bool at p, extended with zeros.
func (t *Type) LoadUint(p unsafe.Pointer) uint64 {
	switch t.Size {
	case 8:
		return *(*uint64)(p)
	case 4:
		return uint64(*(*uint32)(p))
	case 2:
		return uint64(*(*uint16)(p))
	}
	return uint64(*(*uint8)(p))
}

// StoreBits sets the number at p to the low bits of v.
func (t *Type) StoreBits(p unsafe.Pointer, v uint64) {
	switch t.Size {
	case 8:
		*(*uint64)(p) = v
	case 4:
		*(*uint32)(p) = uint32(v)
	case 2:
		*(*uint16)(p) = uint16(v)
	default:
		*(*uint8)(p) = uint8(v)
	}
}

// StoreInt sets the integer (of either sign) or Duration at p, if v fits.
func (t *Type) StoreInt(p unsafe.Pointer, v int64) error {
	if v >= 0 {
		return t.StoreUint(p, uint64(v))
	}
	if t.Kind.IsUnsigned() || v>>(t.Size*8-1) != -1 {
		return Overflow(v, t)
	}
	t.StoreBits(p, uint64(v))
	return nil
}

// StoreUint sets the integer (of either sign) or Duration at p, if v fits.
func (t *Type) StoreUint(p unsafe.Pointer, v uint64) error {
	width := t.Size * 8
	if !t.Kind.IsUnsigned() {
		width--
	}
	if v>>width != 0 {
		return Overflow(v, t)
	}
	t.StoreBits(p, v)
	return nil
}

// StoreFloat sets the float at p to v, rounded, if a finite v stays finite. An
// integer at p is set if v is whole and fits.
func (t *Type) StoreFloat(p unsafe.Pointer, v float64) error {
	switch {
	case t.Kind == schema.Float64:
		*(*float64)(p) = v
		return nil
	case t.Kind == schema.Float32:
		if rounded := float32(v); !math.IsInf(float64(rounded), 0) || math.IsInf(v, 0) {
			*(*float32)(p) = rounded
			return nil
		}
	case v != math.Trunc(v): // a fraction, or NaN
	case -(1<<63) <= v && v < 0:
		return t.StoreInt(p, int64(v))
	case 0 <= v && v < 1<<64:
		return t.StoreUint(p, uint64(v))
	}
	return Overflow(v, t)
}

// A Result is a value that was read, or the error of reading it.
type Result[T any] struct {
	value T
	err   error
}

// Store takes what a wire function returns, as in Store(layout.Bool(b)).At(p).
func Store[T any](value T, err error) Result[T] { return Result[T]{value, err} }

// At sets the T at p, unless there was an error.
func (r Result[T]) At(p unsafe.Pointer) error {
	if r.err == nil {
		*(*T)(p) = r.value
	}
	return r.err
}
