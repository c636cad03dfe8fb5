package tier

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// storeScalar sets the value at p from a bool or a number.
func (s *decoder) storeScalar(d *layout.Description, h layout.Head, t *plan.Type, p unsafe.Pointer) error {
	isNumber := isInteger(t) || t.Kind.IsFloat()
	switch d.Tag {
	case layout.Boolean, layout.Flag:
		if t.Kind == schema.Bool {
			*(*bool)(p) = h.Value != 0
			return nil
		}
	case layout.Half, layout.Float, layout.Double, layout.QuadTag:
		if isNumber || t.Kind == schema.Special && t.Go == quadType {
			return storeFloat(d.Tag, h, t, p)
		}
	default:
		if isNumber {
			return storeInteger(h, t, p)
		}
		if t.Kind == schema.String && (d.Tag == layout.Char || d.Tag == layout.WChar) {
			h = layout.Head{Value: 1, Start: s.r.Pos - d.Tag.Size()}
			return plan.Store(s.text(d.Tag, h)).At(p)
		}
	}
	return mismatch(d, t)
}

var errWide = fault.Errorf(fault.ErrOverflow, "an integer does not fit 64 bits")

func storeInteger(h layout.Head, t *plan.Type, p unsafe.Pointer) error {
	v, fits := h.Int()
	switch {
	case h.High != 0 && !fits:
		return errWide
	case !t.Kind.IsFloat() && h.High == 0:
		return t.StoreUint(p, h.Value)
	case !t.Kind.IsFloat():
		return t.StoreInt(p, v)
	}
	magnitude, number := h.Value, float64(h.Value)
	if h.High != 0 {
		magnitude, number = -h.Value, float64(v)
	}
	if bits.Len64(magnitude)-bits.TrailingZeros64(magnitude) > either(t.Kind == schema.Float32, 24, 53) {
		return fault.Errorf(fault.ErrOverflow, "%v cannot hold an integer near %v exactly", t.Go, number)
	}
	return t.StoreFloat(p, number)
}

func quadOf(tag layout.Tag, h layout.Head) layout.Quad {
	switch tag {
	case layout.Half:
		return layout.QuadOfHalf(uint16(h.Value))
	case layout.Float:
		return layout.QuadOf(float64(math.Float32frombits(uint32(h.Value))))
	case layout.Double:
		return layout.QuadOf(math.Float64frombits(h.Value))
	}
	return layout.Quad{Hi: h.High, Lo: h.Value}
}

func storeFloat(tag layout.Tag, h layout.Head, t *plan.Type, p unsafe.Pointer) error {
	if t.Kind.IsFloat() && tag.Size() == int(t.Size) {
		t.StoreBits(p, h.Value)
		return nil
	}
	q := quadOf(tag, h)
	double, fits := q.Float64()
	switch t.Kind {
	case schema.Special:
		*(*layout.Quad)(p) = q
		return nil
	case schema.Float64:
		if fits {
			return t.StoreFloat(p, double)
		}
	case schema.Float32:
		if single, fits := q.Float32(); fits {
			*(*float32)(p) = single
			return nil
		}
	default:
		if magnitude, negative, whole := q.Integer(); whole && !negative {
			return t.StoreUint(p, magnitude)
		} else if whole && magnitude <= 1<<63 {
			return t.StoreInt(p, int64(-magnitude))
		}
	}
	return plan.Overflow(double, t)
}

// readUnits sets the value at p from text or bytes, which the Reader has passed.
func (s *decoder) readUnits(d *layout.Description, h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	t, unit := n.typ, d.Unit()
	if unit == nil { // any EMBEDDED, into an opaque field
		unit = streamDescription.Unit()
	}
	switch isNarrow := unit.Tag != layout.WChar; {
	case t.Kind == schema.String:
		return plan.Store(s.text(unit.Tag, h)).At(p)
	case t.Kind == schema.Binary || t.Kind == schema.Text:
		b, err := s.bytes(unit.Tag, h)
		if err == nil && t.Kind == schema.Text && s.ValidateUTF8 && !utf8.Valid(b) {
			err = plan.ErrInvalidUTF8
		}
		if err != nil {
			return err
		}
		return t.Schema.Methods.Unmarshal(t.Memory.Pointer(p), b)
	case t.Kind == schema.Bytes && isNarrow && h.Value > 0:
		return plan.Store(s.bytes(unit.Tag, h)).At(p)
	case t.Kind == schema.ByteArray && isNarrow:
		return s.StorePayload(t, p, h.Start, h.Start+int(h.Value))
	}
	after := s.r.Place
	s.r.Place = after.At(h.Start)
	s.Leave() // Bytes and text do not count towards MaxDepth.
	err := s.readSequence(sequence{of: d, each: unit, count: int(h.Value)}, n, p, w)
	s.Enter()
	s.r.Place = after
	return err
}

var streamDescription = &layout.Description{Tag: layout.Stream}

// text returns a run of units as a string for the result.
func (s *decoder) text(unit layout.Tag, h layout.Head) (string, error) {
	if unit != layout.WChar && !s.rereading {
		return s.String(h.Start, h.Start+int(h.Value))
	}
	b, err := s.bytes(unit, h)
	text := unsafe.String(unsafe.SliceData(b), len(b)) // b has no other owner, or ZeroCopy asked for this
	if s.BadText(text) {
		return "", plan.ErrInvalidUTF8
	}
	return text, err
}

// bytes returns a run of units as a byte slice for the result: UTF-8, if they are wide.
func (s *decoder) bytes(unit layout.Tag, h layout.Head) ([]byte, error) {
	end := h.Start + int(h.Value)*unit.Size()
	switch {
	case unit == layout.WChar:
		return s.fromUTF16(s.In[h.Start:end])
	case s.rereading && (!s.ZeroCopy || s.Stream):
		return s.clone(s.In[h.Start:end])
	}
	return s.Bytes(h.Start, end)
}

func (s *decoder) clone(b []byte) ([]byte, error) {
	if err := s.Charge(len(b), 1); err != nil {
		return nil, err
	}
	return append(make([]byte, 0, len(b)), b...), nil
}

var errSurrogate = fault.Errorf(fault.ErrMalformed, "text is not valid UTF-16, and ValidateUTF8 is set")

func (s *decoder) fromUTF16(units []byte) ([]byte, error) {
	size := 0
	for rest := units; len(rest) > 0; {
		r, width, valid := firstRune(rest)
		if !valid && s.ValidateUTF8 {
			return nil, errSurrogate
		}
		size, rest = size+utf8.RuneLen(r), rest[width:]
	}
	if err := s.Charge(size, 1); err != nil {
		return nil, err
	}
	text := make([]byte, 0, size)
	for len(units) > 0 {
		r, width, _ := firstRune(units)
		text, units = utf8.AppendRune(text, r), units[width:]
	}
	return text, nil
}

// firstRune decodes little-endian UTF-16. A lone surrogate gives U+FFFD.
func firstRune(units []byte) (r rune, width int, valid bool) {
	if r = rune(binary.LittleEndian.Uint16(units)); !utf16.IsSurrogate(r) {
		return r, 2, true
	}
	if len(units) >= 4 {
		if r = utf16.DecodeRune(r, rune(binary.LittleEndian.Uint16(units[2:]))); r != utf8.RuneError {
			return r, 4, true
		}
	}
	return utf8.RuneError, 2, false
}

// readType returns the description that the Reader has just passed.
func (s *decoder) readType() (layout.Type, error) { return s.clone(s.r.Spelling()) }

// readTime sets the time at p from the three members of a tuple.
func (s *decoder) readTime(d *layout.Description, p unsafe.Pointer) error {
	var parts [3]int64
	for i := range parts {
		s.number = 0
		if err := s.read(d.Parts[i], s.format.integer, unsafe.Pointer(&s.number), wrapping{}); err != nil {
			return err
		}
		parts[i] = s.number
	}
	return s.storeTime(p, parts[0], parts[1], parts[2])
}

func (s *decoder) storeTime(p unsafe.Pointer, seconds, nanos, offset int64) error {
	if offset < -maxZoneOffset || offset > maxZoneOffset {
		return fault.Errorf(fault.ErrMalformed, "a zone offset of %d seconds is a day or more", offset)
	}
	return s.StoreTime(p, seconds, nanos, int(offset))
}
