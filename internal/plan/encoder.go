package plan

import (
	"reflect"
	"slices"
	"sync"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
)

// An Encoder is the state of one call that encodes.
type Encoder struct {
	output.Buffer
	*Config
	nesting

	Stream   bool  // whether the value goes to a y3.Encoder
	Position int64 // how many bytes that has written before

	// InAny is for a format that describes its values, which sets it while it writes one
	// that will be read without a type.
	InAny bool

	// State is for a format that has more to keep. It stays with the pooled
	// Encoder, so it may be another format's, and must not pin a caller's values.
	State any

	lastSucceeded bool // It is about the call that used this state before. See checkNesting.

	root place // the value, until it has been searched for a cycle
	// Row is room for Type.LoadRow.
	Row *[RowWords]uint64

	pairs   pairState
	held    []unsafe.Pointer
	scratch []byte // for marshalers that append
}

var encoders = sync.Pool{New: func() any {
	e := &Encoder{Row: new([RowWords]uint64)}
	e.Buffer = output.New(func(size int) { e.SuspectCycle(size, nil) })
	return e
}}

// NewEncoder returns an Encoder for one value. If user code panics meanwhile,
// Release is not called and the half-used state is simply dropped.
func NewEncoder(c *Config) *Encoder {
	e := encoders.Get().(*Encoder)
	e.Config, e.left, e.Stream, e.Position = c, c.MaxDepth, false, 0
	return e
}

// Release ends the use of e and of its buffer.
func (e *Encoder) Release() {
	if len(e.held) > 0 {
		e.held = output.Recycled(e.held)
	}
	if e.pairs.inUse {
		e.pairs.reset()
	}
	e.Reset()
	encoders.Put(e)
}

// An Argument is how values of one Go type enter a call.
type Argument struct {
	// Type is the plan to run: for a pointer, that of what it points to.
	Type *Type
	// Pointer says whether the argument is such a pointer.
	Pointer bool
	// Flat is nil if Type has no short cut. A flat struct is not pointer-shaped, so the
	// data word of an interface is its address, as that of a pointer to it is.
	Flat Flat
	// MayPassItself says that Type has an unmarshaler which could pass its receiver to the codec
	// by mistake.
	MayPassItself bool

	nilValue *Type // stands in for a nil pointer
	hasText  bool  // whether it is a struct with a string field
}

// ArgumentFor returns how values of the planned type enter a call. nilValue is the
// plan of the empty interface.
func ArgumentFor(t, nilValue *Type) Argument {
	a := Argument{Type: t, nilValue: nilValue}
	if t.Kind == schema.Pointer {
		a.Type, a.Pointer = t.Elem, true
	}
	a.hasText = slices.ContainsFunc(a.Type.Fields, func(f Field) bool { return f.Shape == ShapeString && !f.Pointer })
	a.findFlat()
	return a
}

// Encode writes v, which is nil or has the type that a is for, to the buffer.
func (e *Encoder) Encode(a *Argument, v any) error {
	if !e.lastSucceeded {
		if err := checkNesting(e.Config, encodeCall); err != nil {
			return err
		}
	}
	t, p := a.Type, reflectx.DataOf(v)
	switch {
	case !a.Pointer:
		p = e.addressOf(t, v)
	case p == nil:
		t, p = a.nilValue, unsafe.Pointer(&nilInterface)
	}
	e.root = place{t, p}
	size, err := e.Format.Encode(e, t, p)
	e.root.p, e.lastSucceeded = nil, err == nil
	if err != nil {
		return err
	}
	return e.Finish(size)
}

// nilInterface is only ever read.
var nilInterface any

// addressOf returns the address of a t that equals v.
func (e *Encoder) addressOf(t *Type, v any) unsafe.Pointer {
	if t.callsMethods {
		// A method of *T may write to its receiver, and v may lie in read-only memory.
		p := t.Memory.New()
		t.Memory.Value(p).Set(reflect.ValueOf(v))
		return p
	}
	if !t.Memory.PointerShaped() {
		return reflectx.DataOf(v)
	}
	// The value is the word itself, so it needs a home. When held grows, earlier
	// addresses keep the old array alive, and it is not written to again.
	e.held = append(e.held, reflectx.DataOf(v))
	return unsafe.Pointer(&e.held[len(e.held)-1])
}
