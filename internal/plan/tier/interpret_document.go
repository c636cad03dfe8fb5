package tier

import (
	"reflect"
	"strconv"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/tier"
)

// storeContainer puts a slice or map in slot before it is filled, so that references inside
// it can find it. The objects that directly enclose it are waiting for it too.
func storeContainer[T any](s *decoder, slot *any, container T) error {
	err := box(s, slot, container, nil)
	s.fillEnclosingSlots(*slot)
	return err
}

func (s *decoder) fillEnclosingSlots(container any) {
	for _, outer := range s.enclosingSlots {
		*outer = container
	}
	s.enclosingSlots = s.enclosingSlots[:0]
}

var anyType = reflect.TypeFor[any]()

const anySize = unsafe.Sizeof(any(nil))

func (s *decoder) readAnyList(q sequence, slot *any) error {
	if !s.Enter() {
		return s.TooDeep()
	}
	if err := s.claimBlank(q.each, q.count); err != nil {
		return err
	}
	s.noteElements(q.count, s.format.anything.typ.Size)
	list := []any{}
	if q.count > 0 {
		first, err := s.NewRow(s.format.anything.typ, q.count)
		if err != nil {
			return err
		}
		list = unsafe.Slice((*any)(first), q.count)
	}
	if err := storeContainer(s, slot, list); err != nil {
		return err
	}
	if q.each != nil && isNull(q.each) {
		list = nil // Every element stays nil.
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
	if d.Parts[0].Tag == layout.String && d.Parts[1].Tag == layout.Dynamic && !s.rereading {
		s.r.Pos, err = s.result(s.readCommonMap(s.r.In, s.r.Pos, slot, count))
		return err
	}
	if !s.Enter() {
		return s.TooDeep()
	}
	if err := s.claimEntries(d.Parts[0], count); err != nil {
		return err
	}
	if err := s.chargeAnyMap(count); err != nil {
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

// chargeAnyMap accounts for a new map of count entries whose values are interfaces.
func (s *decoder) chargeAnyMap(count int) error {
	// A table has at least eight slots, and is at least 7/16 full.
	const emptySize, entrySize = 352, 96
	s.noteElements(count, 2*anySize)
	err := s.Charge(1, either[uintptr](count > 0, emptySize, 48))
	if err == nil && count > 8 {
		err = s.Charge(count, entrySize)
	}
	return err
}

func fillMap[K comparable](s *decoder, d *layout.Description, count int, slot *any, readKey func(*layout.Description, *any) (K, error)) error {
	entries := make(map[K]any, count)
	if err := storeContainer(s, slot, entries); err != nil {
		return err
	}
	room, err := s.newAny()
	if err != nil {
		return err
	}
	anyKeys, _ := any(entries).(map[any]any)
	for range count {
		start := s.r.Offset(d.Parts[0])
		key, err := readKey(d.Parts[0], room)
		if err == nil && anyKeys != nil {
			err = s.CheckCollisions(reflect.ValueOf(anyKeys), reflect.ValueOf(room).Elem())
		}
		if err != nil {
			return fault.InStep(err, "[?]", anyType, start)
		}
		start = s.r.Offset(d.Parts[1])
		if err := s.readAny(d.Parts[1], room); err != nil {
			return fault.InStep(err, "["+spellKey(key)+"]", anyType, start)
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
	if d.Tag == layout.String {
		if name, ok := s.cutText(); ok {
			return name, nil
		}
	}
	h, err := s.r.Read(d)
	if err != nil {
		return "", err
	}
	return s.text(d.Unit().Tag, h)
}

func (s *decoder) readAnyKey(d *layout.Description, room *any) (any, error) {
	before := s.repeated
	err := s.readAny(d, room)
	if err == nil {
		err = s.spendOnKey(reflect.ValueOf(*room).Kind(), s.repeated-before)
	}
	if err == nil {
		err = s.makeHashable(room)
	}
	if key := *room; err == nil && key != *room { // Only a key that is or holds NaN differs from itself.
		err = plan.ErrNaNKey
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
