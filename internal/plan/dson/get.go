package dson

import (
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	layout "github.com/y3/y3/wire/dson"
)

// Get implements plan.Format.
func (f *Format) Get(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, path []any) error {
	b := d.In
	at, err := topLevel(b, false)
	if err != nil {
		return err
	}
	member := layout.Member{Tag: tagAt(b, at), Payload: at + 1, End: len(b)}
	for i := range path {
		wanted, err := f.stepInto(member.Tag, path, i)
		if err == nil && !d.Enter() {
			err = d.TooDeep()
		}
		if err != nil {
			return fault.At(err, at)
		}
		b = b[:member.End]
		found, err := wanted.find(b, member.Payload+lengthSize)
		if err != nil {
			return err
		}
		if found < 0 {
			return fault.At(plan.NotFound(path, i), at)
		}
		at = found
		member, _ = layout.Next(b, at, wanted.keys) // find has checked it.
	}
	if _, err := readValue(d, b, member.Payload, member.Tag, t, p); err != nil {
		return fault.At(err, at)
	}
	return nil
}

// A step names a member by the one of its other fields that goes with keys.
type step struct {
	keys   layout.Keys
	index  int
	number layout.FieldNumber
	name   string
}

// stepInto returns what step i of the path names in a value that has the given Tag.
func (f *Format) stepInto(tag layout.Tag, path []any, i int) (s step, err error) {
	number, isNumber := path[i].(layout.FieldNumber)
	switch v := reflect.ValueOf(path[i]); {
	case f.keys == layout.NumberKeys && isNumber:
		s = step{keys: f.keys, number: number}
	case f.keys == layout.NameKeys && v.Kind() == reflect.String:
		s = step{keys: f.keys, name: v.String()}
	case f.keys == layout.NameKeys && !v.CanInt() && !v.CanUint():
		return s, fault.Errorf(fault.ErrUnsupported, "a path step must be a name or an index, not %T", path[i])
	default:
		if s.index, err = plan.IntStep(path[i]); err != nil {
			return s, err
		}
		if f.keys == layout.NumberKeys && tag == layout.TypeObject {
			s.keys, s.number.Num = f.keys, uint32(s.index)
		}
	}
	switch {
	case tag == layout.TypeNull:
		return s, plan.NotFound(path, i)
	case !tag.IsContainer() || (tag == layout.TypeArray) != (s.keys == layout.NoKeys):
		return s, fault.Errorf(fault.ErrMismatch, "step %d of the path, of type %T, cannot lead into %v", i+1, path[i], tag)
	}
	return s, nil
}

// find returns where in b[at:] the element with the step's index starts, or the last
// member with its key; or -1.
func (s *step) find(b []byte, at int) (found int, _ error) {
	found = -1
	for index := 0; at < len(b); {
		member, err := layout.Next(b, at, s.keys)
		switch {
		case err != nil:
			return 0, fault.InContainer(err, at)
		case member.Tag == layout.TypeHeader:
		case s.keys != layout.NoKeys:
			if member.Number == s.number && string(member.Name) == s.name {
				found = at
			}
		case index == s.index:
			return at, nil
		default:
			index++
		}
		at = member.End
	}
	return found, nil
}
