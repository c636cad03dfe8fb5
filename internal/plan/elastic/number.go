package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// loadNumber returns the bits to write for the bool or number at p.
func loadNumber(t *plan.Type, p unsafe.Pointer, s style) uint64 {
	switch {
	case !t.Kind.IsSigned():
		return t.LoadUint(p)
	case s.coding() == zigzag:
		return wire.Zigzag(t.LoadInt(p))
	}
	return uint64(t.LoadInt(p))
}

// checkWidth refuses the bits of a t that the option fixed32 has no room for.
func checkWidth(t *plan.Type, v uint64, s style) error {
	const tooWide = "%d does not fit the 32 bits of fixed32"
	switch {
	case s.coding() != fixed32:
	case t.Kind.IsSigned() && v != uint64(int32(v)):
		return fault.Errorf(fault.ErrOverflow, tooWide, int64(v))
	case t.Kind.IsUnsigned() && v != uint64(uint32(v)):
		return fault.Errorf(fault.ErrOverflow, tooWide, v)
	}
	return nil
}

// putNumber writes the record of a bool or number.
func putNumber(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, number int, s style) (int, error) {
	v, tag := loadNumber(t, p, s), layout.MakeTag(number, s.wireType(t))
	switch tag.Type() {
	case layout.I32:
		return n + layout.PutI32(e.Window(n), tag, uint32(v)), checkWidth(t, v, s)
	case layout.I64:
		return n + layout.PutI64(e.Window(n), tag, v), nil
	}
	return n + layout.PutHeader(e.Window(n), tag, v), nil
}

// storeNumber undoes loadNumber, if v fits.
func storeNumber(t *plan.Type, p unsafe.Pointer, v uint64, s style) error {
	switch {
	case t.Kind == schema.Bool:
		*(*bool)(p) = v != 0
		return nil
	case t.Kind.IsFloat():
		t.StoreBits(p, v)
		return nil
	case t.Kind.IsUnsigned():
		return t.StoreUint(p, v)
	case s.coding() == zigzag:
		return t.StoreInt(p, wire.Unzigzag(v))
	case s.coding() == fixed32:
		return t.StoreInt(p, int64(int32(v)))
	}
	return t.StoreInt(p, int64(v))
}

// fitWords does storeNumber's work for many words but the storing, and reports
// whether all of them fit a t.
func fitWords(t *plan.Type, words []uint64, s style) bool {
	signed := t.Kind.IsSigned()
	switch {
	case t.Kind == schema.Bool:
		for i, v := range words {
			words[i] = min(v, 1)
		}
	case s.coding() == zigzag:
		for i, v := range words {
			words[i] = uint64(wire.Unzigzag(v))
		}
	case s.coding() == fixed32 && signed:
		for i, v := range words {
			words[i] = uint64(int32(v))
		}
	}
	if t.Size == 8 {
		return true
	}
	// Half the range moves every signed number that fits into the unsigned range.
	var bias, all uint64
	if signed {
		bias = 1 << (8*t.Size - 1)
	}
	for _, v := range words {
		all |= v + bias
	}
	return all>>(8*t.Size) == 0
}

// widthOf returns the size of an I32 or I64 payload, and 0 for a Varint.
func widthOf(t layout.Type) int {
	switch t {
	case layout.I32:
		return 4
	case layout.I64:
		return 8
	}
	return 0
}
