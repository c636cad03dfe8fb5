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
	ends    map[int]layout.Place // of the objects that were read again, by their starts
	strikes int                  // see output.WorthKeeping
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
	start int
	desc  *layout.Description // nil if it is the node's own
	node  *node               // nil if it has only been skipped
	value unsafe.Pointer
	size  uint64 // when unfolded; 0 until the value is finished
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
	o.scope, o.outermost, o.others, o.ends = &o.outermost, scope{objects: all[:0]}, nil, nil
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

// An objectUse is the value that an OBJECT or a reference stands for.
type objectUse struct {
	value    unsafe.Pointer
	finished bool   // false for a reference from inside the object itself
	repeated uint64 // the unfolded size, if the value was finished before; otherwise 0
}

// object returns the value of the object that h is or refers to, as n's Go type. If
// that has yet to be read, it goes to the given destination.
func (s *decoder) object(h layout.Head, n *node, to destination, w wrapping) (use objectUse, err error) {
	in, index, err := s.locate(h)
	if err != nil {
		return use, err
	}
	o, err := s.valueAs(in, index, n)
	if err != nil {
		return use, err
	}
	if o.node != nil {
		if use = (objectUse{value: o.value, finished: o.size > 0, repeated: o.size}); h.Inner != nil {
			err = s.passObject(h)
		}
		return use, err
	}
	value, err := s.placeFor(to, n.typ)
	if err != nil {
		return use, err
	}
	if s.nesting--; s.nesting < 0 {
		return use, s.TooDeep()
	}
	before, end := s.unfolded, 0
	s.noteElements(1, n.typ.Size)
	s.hasObjects = true
	if o.node, o.value = n, value; h.Inner != nil {
		err = s.read(h.Inner, n, value, w)
		end = s.r.Pos
	} else {
		end, err = s.rereadObject(in, index, n, value, w)
	}
	if s.nesting++; err == nil {
		o, err = s.valueAs(in, index, n) // The table may have moved.
		o.size = s.sizeSince(before, end-h.Start)
	}
	if h.Inner == nil {
		s.unfolded += uint64(end - h.Start) // These bytes are not among those of the enclosing objects.
	}
	return objectUse{value: value, finished: true}, err
}

// passObject passes the data of an object that has been read before. If its end is known
// it jumps there, so that reading nested objects from the inside out takes linear time.
func (s *decoder) passObject(h layout.Head) error {
	end, known := s.ends[h.Start]
	if !known {
		return s.skip(h.Inner)
	}
	s.unfolded -= uint64(end.Pos - s.r.Pos) // The object's own size has these bytes already.
	s.r.Place = end
	s.r.Unchain()
	return nil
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

// rereadObject reads an earlier object into the value at p, and returns where it ends.
func (s *decoder) rereadObject(in *scope, index int, n *node, p unsafe.Pointer, w wrapping) (end int, err error) {
	const entrySize, mapSize = 200, 800
	if err := s.Charge(1, either[uintptr](s.ends == nil, mapSize, entrySize)); err != nil {
		return 0, err
	}
	scope, place, rereading := s.scope, s.r.Place, s.rereading
	d, err := s.seekObject(in, index)
	if s.rereading = true; err == nil {
		err = s.read(d, n, p, w)
	}
	if end = s.r.Pos; err == nil {
		if s.ends == nil {
			s.ends = map[int]layout.Place{}
		}
		s.ends[in.objects[index].start] = s.r.Place
	}
	s.scope, s.r.Place, s.rereading = scope, place, rereading
	return end, err
}

func errUnfinished(t *plan.Type) error {
	return fault.Errorf(fault.ErrMismatch, "an object contains itself, which %v cannot; use a pointer", t.Go)
}

func (s *decoder) readObject(h layout.Head, n *node, p unsafe.Pointer, w wrapping) error {
	if n.op&opPointer != 0 {
		use, err := s.object(h, n.next, destination{}, wrapping{})
		if err == nil && n.op == opCopied {
			err = s.chargeRepeat(use.repeated) // Marshal would write the object for each use.
		}
		return plan.Store(use.value, err).At(p)
	}
	if n.op == opSelf {
		n = n.next
	}
	use, err := s.object(h, n, destination{p: p, itself: w.flags&inPlace != 0}, w.without(inPlace|noTable|required))
	switch {
	case err != nil:
		return err
	case !use.finished:
		return errUnfinished(n.typ)
	case use.value != p:
		n.typ.Memory.Copy(p, use.value)
	}
	return s.chargeRepeat(use.repeated)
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
