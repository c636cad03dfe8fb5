package tier

import (
	"math"
	"reflect"
	"strconv"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

func (s *decoder) newAny() (*any, error) {
	p, err := s.New(s.format.anything.typ)
	return (*any)(p), err
}

func (s *decoder) readIntoAny(d *layout.Description, slot *any, w way) error {
	err := s.readAny(d, slot)
	if err == nil && *slot == nil && w.flags&required != 0 {
		return errMissing
	}
	return err
}

// readAny replaces what is in slot.
func (s *decoder) readAny(d *layout.Description, slot *any) error {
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
				return s.readEmbedded(h, s.format.anything, unsafe.Pointer(slot), way{})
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
		s.waiting = s.waiting[:0]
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
	s.waiting = s.waiting[:0]
	if err := s.read(d.Parts[0], nodeOf(class).notNil(), value, way{}); err != nil {
		return true, err
	}
	s.nesting++
	return true, s.StoreInterface(n.typ, p, class, value)
}

func (s *decoder) readAnyObject(h layout.Head, slot *any) error {
	s.waiting = append(s.waiting, slot)
	value, finished, err := s.object(h, s.format.anything, home{}, way{})
	if s.waiting = s.waiting[:0]; err != nil {
		return err
	}
	if *slot = *(*any)(value); *slot == nil && !finished {
		return errUnfinished(s.format.anything.typ)
	}
	return nil
}

// publish puts a slice or map in slot before it is filled, so that references inside
// it can find it. The objects that directly enclose it are waiting for it too.
func publish[T any](s *decoder, slot *any, container T) error {
	err := box(s, slot, container, nil)
	for _, outer := range s.waiting {
		*outer = *slot
	}
	s.waiting = s.waiting[:0]
	return err
}

var anyType = reflect.TypeFor[any]()

func (s *decoder) readAnyList(q sequence, slot *any) error {
	if !s.Enter() {
		return s.TooDeep()
	}
	list := []any{}
	if q.count > 0 {
		first, err := s.NewRow(s.format.anything.typ, q.count)
		if err != nil {
			return err
		}
		list = unsafe.Slice((*any)(first), q.count)
	}
	if err := publish(s, slot, list); err != nil {
		return err
	}
	for i := range list {
		start := s.r.Offset(q.part(i))
		if err := s.readAny(q.part(i), &list[i]); err != nil {
			return plan.InElement(err, s.format.anything.typ, i, start)
		}
	}
	s.Leave()
	return nil
}

func (s *decoder) readAnyMap(d *layout.Description, count int, slot *any) (err error) {
	// A table has at least eight slots, and is at least 7/16 full.
	const emptySize, entrySize = 352, 96
	if !s.Enter() {
		return s.TooDeep()
	}
	if err = s.Charge(1, either[uintptr](count > 0, emptySize, 48)); err == nil && count > 8 {
		err = s.Charge(count, entrySize)
	}
	if err != nil {
		return err
	}
	if key := d.Parts[0]; key.Tag == layout.String || key.Tag == layout.WString || key.Tag == layout.Stream {
		err = fillMap(s, d, count, slot, s.readName)
	} else {
		err = fillMap(s, d, count, slot, s.readAnyKey)
	}
	s.Leave()
	return err
}

func fillMap[K comparable](s *decoder, d *layout.Description, count int, slot *any, readKey func(*layout.Description, *any) (K, error)) error {
	entries := make(map[K]any, count)
	if err := publish(s, slot, entries); err != nil {
		return err
	}
	room, err := s.newAny()
	if err != nil {
		return err
	}
	for range count {
		start := s.r.Offset(d.Parts[0])
		key, err := readKey(d.Parts[0], room)
		if err != nil {
			return plan.InStep(err, "[?]", anyType, start)
		}
		start = s.r.Offset(d.Parts[1])
		if err := s.readAny(d.Parts[1], room); err != nil {
			return plan.InStep(err, "["+spellKey(key)+"]", anyType, start)
		}
		entries[key] = *room
	}
	*room = nil
	return nil
}

func spellKey(key any) string {
	switch key := key.(type) {
	case string:
		return strconv.Quote(key[:min(len(key), 64)])
	case int64:
		return strconv.FormatInt(key, 10)
	case uint64:
		return strconv.FormatUint(key, 10)
	case float64:
		return strconv.FormatFloat(key, 'g', -1, 64)
	}
	return "?"
}

func (s *decoder) readName(d *layout.Description, _ *any) (string, error) {
	h, err := s.r.Read(d)
	if err != nil {
		return "", err
	}
	return s.text(d.Unit().Tag, h)
}

func (s *decoder) readAnyKey(d *layout.Description, room *any) (any, error) {
	err := s.readAny(d, room)
	if err == nil {
		err = s.makeHashable(room)
	}
	return *room, err
}

// makeHashable turns a []byte into a string, and any other key that Go cannot hash
// into a pointer to it.
func (s *decoder) makeHashable(key *any) error {
	if b, ok := (*key).([]byte); ok {
		// The bytes may be those of a shared object, so the string is a copy.
		if err := s.Charge(len(b), 1); err != nil {
			return err
		}
		text := string(b)
		return box(s, key, text, either(s.BadText(text), plan.ErrInvalidUTF8, nil))
	}
	if *key == nil || reflect.ValueOf(*key).Comparable() {
		return nil
	}
	pointer, err := s.newAny()
	if err == nil {
		*pointer, *key = *key, pointer
	}
	return err
}
