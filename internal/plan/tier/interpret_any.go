package tier

import (
	"bytes"
	"math"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

func (s *decoder) newAny() (*any, error) {
	p, err := s.New(s.format.anything.typ)
	return (*any)(p), err
}

func (s *decoder) readIntoAny(d *layout.Description, slot *any, w wrapping) error {
	err := s.readAny(d, slot)
	if err == nil && *slot == nil && w.flags&required != 0 {
		return errMissing
	}
	return err
}

// readAny replaces what is in slot.
func (s *decoder) readAny(d *layout.Description, slot *any) error {
	if d.Tag == layout.Dynamic && !s.rereading {
		if end := s.readCommon(s.r.In, s.r.Pos, slot); end != declined {
			var err error
			s.r.Unchain()
			s.r.Pos, err = s.result(end)
			return err
		}
	}
	for {
		if d.Tag == layout.Semantic {
			if found, err := s.readNamed(d, slot); found || err != nil {
				return err
			}
		}
		h, err := s.r.Read(d)
		if err != nil {
			return err
		}
		switch d.Tag {
		case layout.Align, layout.Semantic, layout.Extension, layout.Dynamic, layout.Union:
			d = h.Inner
			continue
		case layout.Object:
			return s.readAnyObject(h, slot)
		case layout.Map:
			return s.readAnyMap(d, int(h.Value), slot)
		case layout.Embedded:
			if d.Unit() == nil {
				*slot = nil
				return s.readEmbedded(h, s.format.anything, unsafe.Pointer(slot), wrapping{})
			}
			s.r.Unchain()
		case layout.Tuple, layout.Array, layout.List, layout.Set:
			if d.Unit() == nil {
				return s.readAnyList(sequenceOf(d, h), slot)
			}
		}
		return s.storeAny(d, h, slot)
	}
}

// cutText reads a short STRING, if the slab has it.
func (s *decoder) cutText() (text string, ok bool) {
	b, terminators := s.r.In[s.r.Pos:], s.r.Dialect.Terminators()
	if len(b) == 0 || s.rereading {
		return "", false
	}
	size := int(b[0])
	if size >= min(len(b), 0x80) || terminators > 0 && (size == 0 || b[size] != 0) {
		return "", false
	}
	if text, ok = s.Cut(s.r.Pos+1, s.r.Pos+1+size-terminators); ok {
		s.r.Pos += 1 + size
	}
	return text, ok
}

// box puts v in slot, and accounts for the copy that this allocates.
func box[T any](s *decoder, slot *any, v T, err error) error {
	if err == nil {
		err = s.Charge(1, unsafe.Sizeof(v))
	}
	if err == nil {
		*slot = v
	}
	return err
}

// storeAny sets slot from a value that is all in its head.
func (s *decoder) storeAny(d *layout.Description, h layout.Head, slot *any) error {
	switch d.Tag {
	case layout.Void, layout.Null:
		*slot = nil
		return nil
	case layout.Boolean, layout.Flag:
		*slot = h.Value != 0
		return nil
	case layout.Varint, layout.Uint, layout.Uint8, layout.Uint16, layout.Uint32, layout.Uint64:
		return box(s, slot, h.Value, either(h.High == 0, nil, errWide))
	case layout.VarintZZ, layout.Sint, layout.Sign, layout.Sint8, layout.Sint16, layout.Sint32, layout.Sint64:
		v, fits := h.Int()
		return box(s, slot, v, either(fits, nil, errWide))
	case layout.Char, layout.WChar:
		return box(s, slot, rune(h.Value), nil)
	case layout.Half:
		v, _ := quadOf(d.Tag, h).Float32() // always fits
		return box(s, slot, v, nil)
	case layout.Float:
		return box(s, slot, math.Float32frombits(uint32(h.Value)), nil)
	case layout.Double:
		return box(s, slot, math.Float64frombits(h.Value), nil)
	case layout.QuadTag:
		return box(s, slot, quadOf(d.Tag, h), nil)
	case layout.TypeTag:
		t, err := s.readType()
		return box(s, slot, t, err)
	}
	if unit := d.Unit().Tag; unit != layout.Uint8 {
		text, err := s.text(unit, h)
		return box(s, slot, text, err)
	}
	b, err := s.bytes(layout.Uint8, h)
	return box(s, slot, b, err)
}

// readNamed reads a SEMANTIC that names a time or a registered type.
func (s *decoder) readNamed(d *layout.Description, slot *any) (found bool, err error) {
	if s.BadText(d.Name) {
		return false, plan.ErrInvalidUTF8
	}
	if tuple := d.Parts[0]; d.Name == timeName && tuple.Tag == layout.Tuple && len(tuple.Parts) == 3 {
		s.enclosingSlots = s.enclosingSlots[:0]
		if _, err = s.r.Read(tuple); err == nil {
			err = s.readTime(tuple, unsafe.Pointer(&s.time))
		}
		return true, box[time.Time](s, slot, s.time, err)
	}
	return s.readClass(d, s.format.anything, unsafe.Pointer(slot))
}

func (s *decoder) isClass(name string) bool {
	if s.Classes.Empty() {
		return false
	}
	class, err := s.Class([]byte(name))
	return class != nil || err != nil
}

// readClass reads a SEMANTIC into the interface at p, if it names a registered type.
func (s *decoder) readClass(d *layout.Description, n *node, p unsafe.Pointer) (found bool, err error) {
	if !s.isClass(d.Name) {
		return false, nil
	}
	class, err := s.Class([]byte(d.Name))
	if err != nil {
		return true, err
	}
	value, err := s.New(class)
	if err != nil {
		return true, err
	}
	if s.nesting--; s.nesting < 0 {
		return true, s.TooDeep()
	}
	s.enclosingSlots = s.enclosingSlots[:0]
	s.noteElements(1, class.Size)
	if err := s.read(s.classContent(d, class), nodeOf(class).notNil(), value, wrapping{}); err != nil {
		return true, err
	}
	s.nesting++
	return true, s.StoreInterface(n.typ, p, class, value)
}

// classContent returns the description inside the SEMANTIC d. If d is all of the last
// DYNAMIC's, and is what the class would write, that is the class's own.
func (s *decoder) classContent(d *layout.Description, class *plan.Type) *layout.Description {
	if own := s.format.dynamic(class, s.ClassName(class)); bytes.Equal(s.r.Spelling(), own.spelling) {
		if whole, _ := s.r.Parse(own.spelling); whole == d {
			return own.node.desc
		}
	}
	return d.Parts[0]
}

func (s *decoder) readAnyObject(h layout.Head, slot *any) error {
	s.enclosingSlots = append(s.enclosingSlots, slot)
	found, err := s.object(h, s.format.anything, destination{}, wrapping{})
	if s.enclosingSlots = s.enclosingSlots[:0]; err != nil {
		return err
	}
	if *slot = *(*any)(found.value); *slot == nil && !found.finished {
		return errUnfinished(s.format.anything.typ)
	}
	if s.MaxMemory == 0 {
		// Shared pointers that Marshal wrote arrive here as shared slices. By default any
		// such graph must open, however large it is when unfolded.
		s.noteRepeat(found.repeated)
		return nil
	}
	return s.chargeRepeat(found.repeated)
}
