package packable

import (
	"math"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/packable"
)

// room returns the size bytes in front of the first n, to be filled in any order.
func room(e *plan.Encoder, n, size int) []byte { return e.Room(n, size)[len(wire.Window{}):] }

func putBools(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int) (int, error) {
	size := layout.SizeBools(count)
	packed := layout.MakeBools(room(e, n, size), count)
	if elem.Kind == schema.Bool {
		for i, v := range unsafe.Slice((*uint8)(first), count) {
			packed.Set(i, v)
		}
		return n + size, nil
	}
	for i := range count {
		t, p, _, err := e.Resolve(elem, elem.At(first, i))
		if err != nil {
			return 0, plan.InElement(err, elem, i, 0)
		}
		packed.Set(i, uint8(t.LoadUint(p)))
	}
	return n + size, nil
}

func readBools(d *plan.Decoder, payload []byte, t *plan.Type, p unsafe.Pointer) error {
	packed, err := layout.Bools(payload)
	if err != nil {
		return err
	}
	first, err := d.MakeList(t, p, packed.Len())
	if err != nil {
		return err
	}
	for i := range packed.Len() {
		if p := t.Elem.At(first, i); t.Elem.Kind == schema.Bool {
			*(*bool)(p) = packed.At(i) != 0
		} else if err := storeFixed(d, t.Elem, p, uint64(packed.At(i)), 1); err != nil {
			return plan.InElement(err, t.Elem, i, fault.NoOffset)
		}
	}
	return nil
}

func putEnums(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int) (int, error) {
	highest := highestEnum(elem)
	var largest uint64
	for i := range count {
		v := elem.LoadUint(elem.At(first, i))
		if v > highest {
			return 0, plan.InElement(fault.Errorf(fault.ErrOverflow, "an enum value must be from 0 to 255"), elem, i, 0)
		}
		largest = max(largest, v)
	}
	size := layout.SizeEnums(count, uint8(largest))
	packed := layout.MakeEnums(room(e, n, size), count, uint8(largest))
	for i := range count {
		packed.Set(i, uint8(elem.LoadUint(elem.At(first, i))))
	}
	return n + size, nil
}

// highestEnum returns the highest value that both an enum list and a t can hold.
func highestEnum(t *plan.Type) uint64 {
	if t.Kind == schema.Int8 {
		return math.MaxInt8
	}
	return math.MaxUint8
}

func readEnums(d *plan.Decoder, payload []byte, t *plan.Type, p unsafe.Pointer) error {
	packed, err := layout.Enums(payload)
	if err != nil {
		return err
	}
	first, err := d.MakeList(t, p, packed.Len())
	if err != nil {
		return err
	}
	elem := byKind(t.Elem)
	highest := highestEnum(elem)
	for i := range packed.Len() {
		v := uint64(packed.At(i))
		if v > highest {
			return plan.InElement(plan.Overflow(v, elem), elem, i, fault.NoOffset)
		}
		elem.StoreBits(elem.At(first, i), v)
	}
	return nil
}

func putCompact(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int) (int, error) {
	if count == 0 {
		return n, nil
	}
	if uint64(count) > math.MaxUint32 {
		return 0, errTooLong
	}
	kind, _ := compactKind(elem)
	for i := count - 1; i >= 0; i-- {
		v := loadFixed(elem, elem.At(first, i))
		n += kind.Put(e.Window(n), v, kind.Code(v))
	}
	size := layout.SizeCodes(count)
	codes := layout.MakeCodes(room(e, n, size), count)
	for i := range count {
		codes.Set(i, kind.Code(loadFixed(elem, elem.At(first, i))))
	}
	n += size
	return n + layout.PutVarint(e.Window(n), uint32(count)), nil
}

func readCompact(d *plan.Decoder, payload []byte, t *plan.Type, p unsafe.Pointer) error {
	elem := byKind(t.Elem)
	kind, _ := compactKind(elem)
	codes, values, err := kind.Read(payload)
	if err != nil {
		return fault.InContainer(err, fault.NoOffset)
	}
	first, err := d.MakeList(t, p, codes.Len())
	if err != nil {
		return err
	}
	alwaysFits := elem.Bits() == 8*int(elem.Size)
	for i := range codes.Len() {
		width := kind.Width(codes.At(i))
		if p, v := elem.At(first, i), kind.Value(values[:width]); alwaysFits {
			elem.StoreBits(p, v)
		} else if err := storeFixed(d, elem, p, v, width); err != nil {
			return plan.InElement(err, elem, i, fault.NoOffset)
		}
		values = values[width:]
	}
	return nil
}
