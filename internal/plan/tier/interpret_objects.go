package tier

import (
	"cmp"
	"reflect"
	"slices"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	layout "github.com/y3/y3/wire/tier"
)

// objects is what a decoder knows of the objects of one top-level value.
type objects struct {
	scope     *scope // the innermost
	outermost scope
	// others holds the objects that were read as a second Go type, or a third.
	others  map[objectAs]*object
	strikes int
}

// A scope is the top-level value, or the content of an EMBEDDED.
type scope struct {
	objects     []object // in the order of the input; the spare capacity is zero
	firstUnseen int      // no object has been met at this index of the input, or beyond
	outer       *scope
	place       layout.Place // some place in the scope; it is not kept up to date for the innermost
}

// An object is an OBJECT of the input, and its value as one Go type.
type object struct {
	start    int
	desc     *layout.Description // nil if it is the node's own
	node     *node               // nil if it has only been skipped
	value    unsafe.Pointer
	finished bool
}

type objectAs struct {
	start int
	typ   reflect.Type
}

const (
	objectSize = int(unsafe.Sizeof(object{}))
	fewObjects = 1024
)

func (o *objects) forgetObjects() {
	all := o.outermost.objects
	if len(all) == 0 && cap(all) <= fewObjects && o.outermost.place.In == nil {
		return // neither an object nor an EMBEDDED was met
	}
	if clear(all); !output.WorthKeeping(cap(all)*objectSize, len(all)*objectSize, &o.strikes) {
		all = nil
	}
	o.scope, o.outermost, o.others = &o.outermost, scope{objects: all[:0]}, nil
}

// growObjects makes room for one more object in the innermost scope.
func (s *decoder) growObjects() error {
	size := max(2*cap(s.scope.objects), 2)
	if err := s.Charge(size, uintptr(objectSize)); err != nil {
		return err
	}
	s.scope.objects = append(make([]object, 0, size), s.scope.objects...)
	return nil
}

var errNoObject = fault.Errorf(fault.ErrMalformed, "a reference does not land on an earlier object")

// locate finds the object that h is or refers to, and notes it if it is new. Whatever
// reads a scope passes its objects in order, and without a gap.
func (s *decoder) locate(h layout.Head) (in *scope, index int, err error) {
	in = s.scope
	if h.Inner != nil && h.Start >= in.firstUnseen {
		if len(in.objects) == cap(in.objects) {
			if err := s.growObjects(); err != nil {
				return nil, 0, err
			}
		}
		in.objects, in.firstUnseen = append(in.objects, object{start: h.Start, desc: h.Inner}), h.Start+1
		return in, len(in.objects) - 1, nil
	}
	for ; in != nil; in = in.outer {
		index, found := slices.BinarySearchFunc(in.objects, h.Start, func(o object, start int) int { return cmp.Compare(o.start, start) })
		if found {
			return in, index, nil
		}
		if err := s.r.Spend(1); err != nil {
			return nil, 0, err
		}
	}
	return nil, 0, errNoObject
}

// seekObject goes to the data of an earlier object, and returns its description.
func (s *decoder) seekObject(in *scope, index int) (*layout.Description, error) {
	s.scope.place = s.r.Place
	o := &in.objects[index]
	s.scope, s.r.Place = in, in.place.At(o.start)
	_, err := s.r.Read(objectHead)
	if o.desc == nil {
		return o.node.desc, err
	}
	return o.desc, err
}

// objectHead serves to pass the 0 of an object, however long it is spelled.
var objectHead = &layout.Description{Tag: layout.Varint}

// valueAs returns the record of an object as n's Go type. It has no node yet if there
// is no such value.
func (s *decoder) valueAs(in *scope, index int, n *node) (*object, error) {
	o := &in.objects[index]
	if o.node == nil || o.node == n || o.node.typ.Go == n.typ.Go {
		return o, nil
	}
	key := objectAs{start: o.start, typ: n.typ.Go}
	if known := s.others[key]; known != nil {
		return known, nil
	}
	const entrySize, mapSize = 200, 400
	if err := s.Charge(1, either[uintptr](s.others == nil, entrySize+mapSize, entrySize)); err != nil {
		return nil, err
	}
	if s.others == nil {
		s.others = map[objectAs]*object{}
	}
	s.others[key] = new(object)
	return s.others[key], nil
}

// object returns the value of the object that h is or refers to, as n's Go type. If
// that has yet to be read, it goes to the given destination.
func (s *decoder) object(h layout.Head, n *node, to destination, w wrapping) (value unsafe.Pointer, finished bool, err error) {
	in, index, err := s.locate(h)
	if err != nil {
		return nil, false, err
	}
	o, err := s.valueAs(in, index, n)
	if err != nil {
		return nil, false, err
	}
	if o.node != nil {
		if value, finished = o.value, o.finished; h.Inner != nil {
			err = s.skip(h.Inner)
		}
		return value, finished, err
	}
	if value, err = s.placeFor(to, n.typ); err != nil {
		return nil, false, err
	}
	if s.nesting--; s.nesting < 0 {
		return nil, false, s.TooDeep()
	}
	if o.node, o.value = n, value; h.Inner != nil {
		err = s.read(h.Inner, n, value, w)
	} else {
		err = s.rereadObject(in, index, n, value, w)
	}
	if s.nesting++; err == nil {
		o, err = s.valueAs(in, index, n) // the table may have moved
		o.finished = true
	}
	return value, true, err
}

// A destination says where a new value of an object goes. The zero destination is a new zero value.
type destination struct {
	p      unsafe.Pointer
	itself bool // whether the value goes to p itself, rather than into a copy of what is there
}

func (s *decoder) placeFor(to destination, t *plan.Type) (unsafe.Pointer, error) {
	if to.itself {
		return to.p, nil
	}
	value, err := s.New(t)
	if to.p != nil && err == nil {
		t.Memory.Copy(value, to.p)
	}
	return value, err
}

func (s *decoder) rereadObject(in *scope, index int, n *node, p unsafe.Pointer, w wrapping) error {
	scope, place, rereading := s.scope, s.r.Place, s.rereading
	d, err := s.seekObject(in, index)
	if s.rereading = true; err == nil {
		err = s.read(d, n, p, w)
	}
	s.scope, s.r.Place, s.rereading = scope, place, rereading
	return err
}

func errUnfinished(t *plan.Type) error {
	return fault.Errorf(fault.ErrMismatch, "an object contains itself, which %v cannot; use a pointer", t.Go)
}

func (s *decoder) readObject(h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	if n.op&opPointer != 0 {
		value, _, err := s.object(h, n.next, destination{}, wrapping{})
		return plan.Store(value, err).At(p)
	}
	if n.op == opSelf {
		n = n.next
	}
	value, finished, err := s.object(h, n, destination{p: p, itself: w.flags&inPlace != 0}, w.without(inPlace|noTable|required))
	switch {
	case err != nil:
		return err
	case !finished:
		return errUnfinished(n.typ)
	case value != p:
		n.typ.Memory.Copy(p, value)
	}
	return s.chargeHashing(h)
}

// chargeHashing accounts for a reference in a map key: it takes a byte or two of input,
// but Go may hash the whole object.
func (s *decoder) chargeHashing(h layout.Head) error {
	if s.keys == 0 || h.Inner != nil {
		return nil
	}
	in, index, err := s.locate(h)
	if err != nil {
		return err
	}
	scope, place := s.scope, s.r.Place
	d, err := s.seekObject(in, index)
	if err == nil {
		err = s.skip(d)
	}
	const bytesPerVisit = 64
	size := s.r.Pos - h.Start
	if s.scope, s.r.Place = scope, place; err != nil {
		return err
	}
	return s.r.Spend(uint64(size / bytesPerVisit))
}

// enter goes into the content of the EMBEDDED that h was just read from.
func (s *decoder) enter(h layout.Head) error {
	if err := s.Charge(1, unsafe.Sizeof(scope{})); err != nil {
		return err
	}
	s.scope.place = s.r.Place
	s.scope, s.r.Place = &scope{outer: s.scope}, s.r.Inside(h)
	return nil
}

func (s *decoder) readEmbedded(h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	if s.nesting--; s.nesting < 0 {
		return s.TooDeep()
	}
	outer, after := s.scope, s.r.Place
	if err := s.enter(h); err != nil {
		return err
	}
	if err := s.read(h.Inner, n, p, w); err != nil {
		return err
	}
	err := s.r.End()
	s.scope, s.r.Place = outer, after
	s.nesting++
	return err
}
