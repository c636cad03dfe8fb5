package tier

import (
	"errors"
	"reflect"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/tier"
)

// Get implements plan.Format.
func (f *Format) Get(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, path []any) error {
	if d.NoMetadata {
		return needsMetadata("Get")
	}
	s := f.decoder(d)
	err := s.get(t, p, path)
	s.release()
	return err
}

func (s *decoder) get(t *plan.Type, p unsafe.Pointer, path []any) error {
	d, err := s.r.Header()
	if err != nil {
		return err
	}
	start := 0
	for i := range path {
		if d, err = s.step(d, path, i); err != nil {
			return fault.At(err, start)
		}
		start = s.r.Offset(d)
	}
	if err := s.read(d, nodeOf(t), p, wrapping{flags: inPlace}); err != nil {
		return fault.At(err, start)
	}
	return nil
}

// open reads up to and including the head of the value inside d's wrappers.
func (s *decoder) open(d *layout.Description) (_ *layout.Description, h layout.Head, err error) {
	for references := 0; ; d = h.Inner {
		if h, err = s.r.Read(d); err != nil {
			return nil, h, err
		}
		switch {
		case d.Tag == layout.Object:
			var in *scope
			var index int
			if in, index, err = s.locate(h); err == nil && h.Inner == nil {
				if references++; references > s.MaxDepth {
					return nil, h, s.TooDeep()
				}
				h.Inner, err = s.seekObject(in, index)
			}
		case d.Tag == layout.Embedded && d.Unit() == nil:
			err = s.enter(h)
		case h.Inner == nil || d.Tag == layout.TypeTag || d.Tag == layout.Embedded:
			return d, h, nil
		}
		if err != nil {
			return nil, h, err
		}
	}
}

// step goes to the part of the value that path[i] names, and returns its description.
func (s *decoder) step(d *layout.Description, path []any, i int) (*layout.Description, error) {
	d, h, err := s.open(d)
	switch {
	case err != nil:
		return nil, err
	case isNull(d):
		return nil, plan.NotFound(path, i)
	case !isContainer(d):
		return nil, fault.Errorf(fault.ErrMismatch, "step %d of the path leads into %v", i+1, d.Tag)
	case d.Unit() == nil && !s.Enter():
		return nil, s.TooDeep()
	case d.Tag == layout.Map:
		return d.Parts[1], s.findKey(d, int(h.Value), path, i)
	}
	q := sequenceOf(d, h)
	index, err := plan.IntStep(path[i])
	switch {
	case err != nil:
		return nil, err
	case index < 0 || index >= q.count:
		return nil, plan.NotFound(path, i)
	case d.Unit() != nil:
		s.r.Place = s.r.At(h.Start + index*q.each.Tag.Size())
		return q.each, nil
	}
	for before := range index {
		start := s.r.Offset(q.part(before))
		if err := s.skip(q.part(before)); err != nil {
			return nil, fault.At(err, start)
		}
	}
	return q.part(index), nil
}

// findKey goes to the value of the last key that equals path[i].
func (s *decoder) findKey(d *layout.Description, count int, path []any, i int) error {
	if path[i] == nil {
		return fault.Errorf(fault.ErrUnsupported, "step %d of the path is nil", i+1)
	}
	t, err := s.Types.Dynamic(path[i])
	if err != nil {
		return err
	}
	var value layout.Place
	for range count {
		start := s.r.Offset(d.Parts[0])
		equal, err := s.keyEquals(d.Parts[0], t, reflect.ValueOf(path[i]))
		if equal {
			value = s.r.Place
		}
		if err == nil {
			err = s.r.Spend(entryWork)
		}
		if err == nil {
			err = s.skip(d.Parts[1])
		}
		if err != nil {
			return fault.At(err, start)
		}
	}
	if value.In == nil {
		return plan.NotFound(path, i)
	}
	s.r.Place = value
	return nil
}

// keyEquals passes a key, and reports whether it reads into a t that equals want.
func (s *decoder) keyEquals(d *layout.Description, t *plan.Type, want reflect.Value) (equal bool, err error) {
	if d.Tag == layout.Dynamic {
		h, err := s.r.Read(d)
		if err != nil {
			return false, err
		}
		d = h.Inner
	}
	if t.Kind == schema.String && (d.Tag == layout.String || d.Tag == layout.Stream) {
		h, err := s.r.Read(d)
		return err == nil && string(s.In[h.Start:h.Start+int(h.Value)]) == want.String(), err
	}
	key := unsafe.Pointer(&s.number)
	if s.number = 0; t.Kind != schema.Bool && !t.Kind.IsInteger() && !t.Kind.IsFloat() {
		if key, err = s.New(t); err != nil {
			return false, err
		}
	}
	place, scope, depth, nesting := s.r.Place, s.scope, s.DepthLeft(), s.nesting
	s.rereading = true
	err = s.read(d, nodeOf(t), key, wrapping{})
	s.rereading = false
	switch {
	case err == nil && want.Comparable() && t.Kind != schema.Pointer && t.Kind != schema.Time:
		return t.Memory.Value(key).Equal(want), nil
	case err == nil:
		return reflect.DeepEqual(t.Memory.Value(key).Interface(), want.Interface()), nil
	case errors.Is(err, fault.ErrLimit) || errors.Is(err, fault.ErrMalformed):
		return false, err
	}
	for s.r.Place, s.scope, s.nesting = place, scope, nesting; s.DepthLeft() < depth; {
		s.Leave()
	}
	s.r.Unchain()
	return false, s.skip(d)
}
