package tier

import (
	"encoding/binary"
	"math"
	"slices"
	"unicode/utf16"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/tier"
)

func (s *encoder) putNumber(b []byte, n *node, p unsafe.Pointer) ([]byte, error) {
	t, tag := n.typ, n.desc.Tag
	switch {
	case t.Kind == schema.Special:
		q := (*layout.Quad)(p)
		return s.putFixed(b, tag, q.Lo, q.Hi), nil
	case t.Kind.IsFloat() && !n.isFixed():
		return s.putFloat(b, n, p)
	}
	v := t.LoadUint(p)
	if isSigned(t) {
		v = uint64(t.LoadInt(p))
	}
	switch width := uint(n.desc.N); tag {
	case layout.Varint:
		return appendVarint(b, v), nil
	case layout.VarintZZ:
		return appendVarint(b, wire.Zigzag(int64(v))), nil
	case layout.Flag:
		return s.Bits(b, v, 1), nil
	case layout.Sign:
		if v != 1 && int64(v) != -1 {
			return nil, fault.Errorf(fault.ErrOverflow, "a sign is +1 or -1, not %d", int64(v))
		}
		return s.Bits(b, s.Dialect.SignBit(v != 1), 1), nil
	case layout.Uint:
		if v>>width != 0 {
			return nil, fault.Errorf(fault.ErrOverflow, "%d does not fit %d bits", v, width)
		}
		return s.Bits(b, v, width), nil
	case layout.Sint:
		if wire.Zigzag(int64(v))>>width != 0 {
			return nil, fault.Errorf(fault.ErrOverflow, "%d does not fit %d bits", int64(v), width)
		}
		return s.Bits(b, v, width), nil
	}
	return s.putFixed(b, tag, v, 0), nil
}

// putFixed writes a value of a tag that has a Size.
func (s *encoder) putFixed(b []byte, tag layout.Tag, low, high uint64) []byte {
	start := len(b)
	b = binary.LittleEndian.AppendUint64(binary.LittleEndian.AppendUint64(b, low), high)[:start+tag.Size()]
	s.wroteUnits(tag, start, len(b))
	return b
}

// wroteUnits deals with the partly filled byte after one or more values of a tag that
// has a Size, which took the buffer from start to end.
func (s *encoder) wroteUnits(tag layout.Tag, start, end int) {
	if leavesByteOpen(s.Dialect, tag) {
		s.Span(start, end-start)
	} else {
		s.Close()
	}
}

// putFloat writes a float in another width than its own.
func (s *encoder) putFloat(b []byte, n *node, p unsafe.Pointer) ([]byte, error) {
	v := math.Float64frombits(n.typ.LoadUint(p))
	if n.typ.Kind == schema.Float32 {
		v = float64(*(*float32)(p))
	}
	q, fits := layout.QuadOf(v), true
	switch n.desc.Tag {
	case layout.Half:
		var half uint16
		half, fits = q.Half()
		q.Lo = uint64(half)
	case layout.Float:
		var single float32
		single, fits = q.Float32()
		q.Lo = uint64(math.Float32bits(single))
	case layout.Double:
		q.Lo = math.Float64bits(v)
	}
	if !fits {
		return nil, fault.Errorf(fault.ErrOverflow, "%v does not fit %v", v, n.desc.Tag)
	}
	if size := n.desc.Tag.Size(); s.keys.comparing && size < 8 && q.Lo == 1<<(8*size-1) {
		q.Lo = 0 // As a key, a negative zero equals a positive one.
	}
	return s.putFixed(b, n.desc.Tag, q.Lo, q.Hi), nil
}

func (s *encoder) putText(b []byte, n *node, p unsafe.Pointer) ([]byte, error) {
	data, err := s.Payload(n.typ, p)
	if err != nil {
		return nil, err
	}
	d, terminators := n.desc, 0
	if d.Tag == layout.String || d.Tag == layout.WString {
		terminators = s.Dialect.Terminators()
	}
	if d.Unit().Tag == layout.WChar {
		return s.putWide(b, data, terminators, d.N)
	}
	if b, err = s.putCount(b, uint64(len(data)+terminators), d.N); err != nil {
		return nil, err
	}
	if n.typ.Kind == schema.Binary || n.typ.Kind == schema.Text {
		b = append(b, data...) // It lasts only until the next call of a marshaler.
	} else {
		b = s.putBytes(b, data)
	}
	if len(data) > 0 {
		s.Close()
	}
	if terminators > 0 {
		b = append(b, 0)
	}
	return b, nil
}

var errNotWide = fault.Errorf(fault.ErrMalformed, "text is not valid UTF-8, so it cannot be written as UTF-16")

func (s *encoder) putWide(b, text []byte, terminators int, width uint64) (_ []byte, err error) {
	if !utf8.Valid(text) {
		return nil, errNotWide
	}
	count := terminators
	for _, r := range string(text) {
		count += utf16.RuneLen(r)
	}
	if b, err = s.putCount(b, uint64(count), width); err != nil {
		return nil, err
	}
	for _, r := range string(text) {
		if utf16.RuneLen(r) == 2 {
			var high rune
			high, r = utf16.EncodeRune(r)
			b = binary.LittleEndian.AppendUint16(b, uint16(high))
		}
		b = binary.LittleEndian.AppendUint16(b, uint16(r))
	}
	if terminators > 0 {
		b = append(b, 0, 0)
	}
	return b, nil
}

func (s *encoder) putType(b []byte, t layout.Type) ([]byte, error) {
	if len(t) == 0 {
		return append(b, byte(layout.Void)), nil
	}
	s.checker.MaxDepth = s.MaxDepth
	s.checker.Reset(nil, 0)
	if _, err := s.checker.Parse(t); err != nil {
		return nil, err
	}
	return s.Dialect.AppendType(b, t), nil
}

// maxZoneOffset is the furthest that a time's zone may lie from UTC, in seconds.
const maxZoneOffset = 24*60*60 - 1

func putTime(b []byte, p unsafe.Pointer) ([]byte, error) {
	b = slices.Grow(b, rowRoom)
	size := spellTime((*[rowRoom]byte)(b[len(b):cap(b)]), p)
	if size == 0 {
		_, _, offset := plan.LoadTime(p)
		return nil, fault.Errorf(fault.ErrOverflow, "a zone offset of %d seconds is a day or more", offset)
	}
	return b[:len(b)+size], nil
}

// spellTime writes the time at p, and returns its size. That is 0 if its zone is out of range.
func spellTime(room *[rowRoom]byte, p unsafe.Pointer) (size int) {
	type window = [wire.MaxVarintLen]byte
	seconds, nanos, offset := plan.LoadTime(p)
	size = varints.Put((*window)(room[:]), wire.Zigzag(seconds))
	size += varints.Put((*window)(room[size&31:]), uint64(uint32(nanos)))
	switch {
	case offset == 0:
		room[size&31] = 0
		return size + 1
	case offset < -maxZoneOffset || offset > maxZoneOffset:
		return 0
	}
	return size + varints.Put((*window)(room[size&31:]), wire.Zigzag(int64(offset)))
}

// spellText writes a STRING of up to shortText bytes, and returns its size.
func spellText(room *[rowRoom]byte, text string, terminators uint8) int {
	room[0], room[1+len(text)] = byte(len(text))+terminators, 0
	switch size, dst := len(text), unsafe.Pointer(&room[1]); {
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](dst, text)
	case 16 < size && size <= 64:
		word.MoveQuarters[[16]byte](dst, text)
	case size > 64:
		copy(room[1:], text)
	case size > 0:
		word.MoveQuarters[[1]byte](dst, text)
	}
	return 1 + len(text) + int(terminators)
}

// putString writes a STRING.
func (s *encoder) putString(b []byte, text string) ([]byte, error) {
	terminators := s.Dialect.Terminators()
	switch {
	case s.BadText(text):
		return nil, plan.ErrInvalidUTF8
	case len(text) <= shortText && cap(b)-len(b) >= rowRoom:
		return b[:len(b)+spellText((*[rowRoom]byte)(b[len(b):cap(b)]), text, uint8(terminators))], nil
	}
	b = appendVarint(b, uint64(len(text)+terminators))
	// The bytes of the string are only read.
	if b = s.putBytes(b, unsafe.Slice(unsafe.StringData(text), len(text))); terminators > 0 {
		b = append(b, 0)
	}
	return b, nil
}
