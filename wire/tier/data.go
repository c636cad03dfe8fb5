package tier

import (
	"encoding/binary"
	"math"

	"github.com/y3/y3/wire"
)

// A Head is what [Reader.Read] finds at the start of a value.
//
//	bool                 Value is 0 or 1
//	integer, CHAR, SIGN  High and Value are the number, in two's complement; see [Head.Int]
//	float                Value has the bits, and High the upper half of a QUAD
//	a run of units       Value units lie at Start; see [Description.Unit]
//	container            Value members, elements or entries follow
//	UNION                Value counts from 0 to the alternative, which is Inner
//	OBJECT               its 0 lies at Start; Inner follows, or is nil in a reference
//	EMBEDDED             Value bytes at Start hold Inner; see [Place.Inside]
//	TYPE                 Inner is the value
//	other wrappers       Inner follows
type Head struct {
	Value, High uint64
	Start       int
	Inner       *Description
}

// Int returns an integer as an int64, if it fits. It fits a uint64 if High is 0.
func (h Head) Int() (v int64, ok bool) {
	return int64(h.Value), h.High == uint64(int64(h.Value)>>63)
}

func signed(v int64) Head { return Head{Value: uint64(v), High: uint64(v >> 63)} }

// Read reads the data of d up to where that of a nested description begins. It
// takes an EMBEDDED or a run of units whole.
func (r *Reader) Read(d *Description) (h Head, err error) {
	if err := r.visit(d); err != nil {
		return h, err
	}
	switch d.Tag {
	case Align, Semantic, Extension, Union, Object, Dynamic, Embedded:
		return r.wrapper(d)
	}
	r.chain = 0
	switch d.Tag {
	case Void, Null:
	case Varint:
		h.Value, err = r.varint()
	case VarintZZ:
		h.Value, err = r.varint()
		h = signed(wire.Unzigzag(h.Value))
	case Uint, Sint:
		return r.field(d)
	case Flag:
		if h.Value, err = r.bits(uint(max(d.N, 1))); h.Value > 1 {
			err = errBoolean
		}
	case Sign:
		h.Value, err = r.bits(1)
		if h.Value == r.Dialect.SignBit(true) {
			return signed(-1), err
		}
		h.Value = 1
	case TypeTag:
		h.Inner, err = r.description()
	case Tuple:
		h.Value = uint64(len(d.Parts))
	case Array, List, Set, Map:
		return r.container(d)
	case Stream:
		if h.Value, err = r.varint(); err == nil {
			h.Start, err = r.take(h.Value)
		}
	case String, WString:
		return r.text(d.Unit().Tag)
	default:
		return r.fixed(d.Tag)
	}
	return h, err
}

var errBoolean = malformed("a boolean is neither 0 nor 1")

func (r *Reader) fixed(tag Tag) (h Head, err error) {
	start, err := r.units(tag, 1)
	if err != nil {
		return h, err
	}
	switch b := r.In[start:r.Pos]; len(b) {
	case 1:
		h.Value = uint64(b[0])
	case 2:
		h.Value = uint64(binary.LittleEndian.Uint16(b))
	case 4:
		h.Value = uint64(binary.LittleEndian.Uint32(b))
	case 8:
		h.Value = binary.LittleEndian.Uint64(b)
	default:
		h.Value, h.High = binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint64(b[8:])
	}
	switch {
	case Sint8 <= tag && tag <= Sint64:
		unused := 64 - 8*tag.Size()
		return signed(int64(h.Value) << unused >> unused), nil
	case tag == Boolean && h.Value > 1:
		return h, errBoolean
	}
	return h, nil
}

// field reads a UINT or SINT. One that 64 bits cannot hold gets a High of 1.
func (r *Reader) field(d *Description) (h Head, err error) {
	if d.N <= 64 {
		if h.Value, err = r.bits(uint(d.N)); d.Tag == Sint {
			h = signed(int64(h.Value) << (64 - d.N) >> (64 - d.N))
		}
		return h, err
	}
	if err := r.needBits(d.N); err != nil {
		return h, err
	}
	h.Value, _ = r.bits(64) // needBits has checked these
	zeros, ones := true, d.Tag == Sint
	for left := d.N - 64; left > 0; left -= min(left, 64) {
		v, _ := r.bits(uint(min(left, 64)))
		zeros, ones = zeros && v == 0, ones && v == 1<<min(left, 64)-1
	}
	switch {
	case ones:
		h.High = math.MaxUint64
	case !zeros:
		h.High = 1
	}
	return h, r.scanned(d.N / 64)
}

func (r *Reader) text(unit Tag) (h Head, err error) {
	if h.Value, err = r.varint(); err != nil {
		return h, err
	}
	if h.Start, err = r.units(unit, h.Value); err != nil || r.Dialect == Spec {
		return h, err
	}
	if h.Value == 0 || r.In[r.Pos-1]|r.In[r.Pos-unit.Size()] != 0 {
		return h, malformed("a string does not end with a zero")
	}
	h.Value--
	return h, nil
}

func (r *Reader) container(d *Description) (h Head, err error) {
	if h.Value = d.N; d.Tag != Array {
		if h.Value, err = r.count(d.N); err != nil {
			return h, err
		}
	}
	if unit := d.Unit(); unit != nil {
		h.Start, err = r.units(unit.Tag, h.Value)
		return h, err
	}
	return h, r.claim(h.Value, d.Parts)
}

// MaxChain returns how many UNION, OBJECT, DYNAMIC and EMBEDDED may directly
// enclose each other under a limit on depth. A Go pointer takes two.
func MaxChain(maxDepth int) int { return 2*maxDepth + 2 }

func (r *Reader) wrapper(d *Description) (h Head, err error) {
	switch d.Tag {
	case Align:
		r.free = 0
		_, err = r.take(uint64(r.Dialect.padding(r.origin+int64(r.Pos), d.N)))
		return Head{Inner: d.Parts[0]}, err
	case Semantic, Extension:
		return Head{Inner: d.Parts[0]}, r.Spend(uint64(len(d.Name) / 64)) // the caller may look the name up
	}
	if r.chain++; r.chain > MaxChain(r.MaxDepth) {
		return h, errTooDeep
	}
	switch d.Tag {
	case Dynamic:
		h.Inner, err = r.description()
	case Embedded:
		if h.Value, err = r.varint(); err == nil {
			h.Start, err = r.take(h.Value)
		}
		h.Inner = d.Parts[0]
	case Union:
		if h.Value, err = r.count(d.N); err != nil {
			return h, err
		}
		if h.Value -= r.Dialect.FirstSelector(); h.Value >= uint64(len(d.Parts)) {
			return h, malformed("the selector %d is out of range", h.Value+r.Dialect.FirstSelector())
		}
		h.Inner = d.Parts[h.Value]
	default:
		return r.object(d)
	}
	return h, err
}

func (r *Reader) object(d *Description) (Head, error) {
	start := r.Pos
	distance, err := r.varint()
	if err != nil || distance == 0 {
		return Head{Start: start, Inner: d.Parts[0]}, err
	}
	r.chain = 0
	// A distance beyond the input gives -1, where no object starts.
	return Head{Start: start - int(min(distance, uint64(start)+1))}, nil
}

// Unchain ends a chain of wrappers. Call it when the data inside the last one is
// not going to be read through r.
func (r *Reader) Unchain() { r.chain = 0 }

// Skip passes the data of d, in which containers may nest depth deep. It checks
// only what finding the end requires.
func (r *Reader) Skip(d *Description, depth int) error {
	for {
		h, err := r.pass(d)
		switch {
		case err != nil:
			return err
		case d.Tag == Object && h.Inner != nil && r.Skipped != nil:
			if err := r.Skipped(h.Start, h.Inner); err != nil {
				return err
			}
		case d.Tag == Tuple && depth == 0 && d.isTimeTuple():
			return r.skipParts(d, 1, 0) // A time does not count towards the depth.
		case d.Tag.isContainer() && d.Unit() == nil:
			return r.skipParts(d, h.Value, depth-1)
		}
		if h.Inner == nil || d.Tag == Embedded {
			r.chain = 0
			return nil
		}
		d = h.Inner
	}
}

// pass is Read without the checks that skipping can do without.
func (r *Reader) pass(d *Description) (h Head, err error) {
	switch count := uint64(1); {
	case d.Tag == String || d.Tag == WString:
		if count, err = r.varint(); err == nil {
			_, err = r.units(d.Unit().Tag, count)
		}
	case d.Tag.Size() > 0:
		_, err = r.units(d.Tag, count)
	case d.Tag == Flag:
		_, err = r.bits(uint(d.minBits))
	case d.Tag == TypeTag:
		err = r.delimit()
	default:
		return r.Read(d)
	}
	if err != nil {
		return h, err
	}
	return h, r.visit(d)
}

func (r *Reader) skipParts(d *Description, count uint64, depth int) error {
	switch {
	case depth < 0:
		return errTooDeep
	case d.Tag == Tuple:
		count = 1
	case len(d.Parts) == 1 && d.Parts[0].Tag.Size() > 0:
		_, err := r.units(d.Parts[0].Tag, count)
		return err
	}
	mayBeEmpty := len(d.Parts) == 1 && d.Parts[0].minBits == 0
	for ; count > 0; count-- {
		start, claimed := r.Pos, r.claimedEmpty
		for _, part := range d.Parts {
			if err := r.Skip(part, depth); err != nil {
				return err
			}
		}
		if mayBeEmpty && r.Pos == start {
			// The other elements would take no input either, and would claim as much.
			return r.claimEmpty(times(count-1, r.claimedEmpty-claimed))
		}
	}
	return nil
}

func (d *Description) isTimeTuple() bool {
	return len(d.Parts) == 3 && d.Parts[0].Tag == VarintZZ && d.Parts[1].Tag == Varint && d.Parts[2].Tag == VarintZZ
}
