package plan

import (
	"math"
	"reflect"
	"sync"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/reflectx"
)

// A Decoder is the state of one call that decodes.
type Decoder struct {
	// In is the input, with no spare capacity. Formats pass a container's
	// contents around as In[:end] and an index, so that every index is an offset.
	In []byte
	Slab
	nesting
	*Config

	Stream   bool  // whether In is what Format.Frame found
	Position int64 // of In on that stream

	// State is for a format that has more to keep. It stays with the pooled
	// Decoder, so it may be another format's, and must not pin a caller's values.
	State any

	lastSucceeded bool // It is about the call that used this state before. See checkNesting.

	memory  int    // what is left of MaxMemory
	stretch string // Slab.text, even under ValidateUTF8

	batches  *[256]batch
	filled   []uint8        // the slots of the batches that this call has filled
	newArray reflectx.Slice // a place on the heap for allocator.makeArray

	// Messages of one type tend to resemble each other, so a call starts with a guess that
	// the calls before it have made.
	guesses         [256]guess // by Type.guessSlot
	guess           *guess     // nil if this call makes none
	guessFewStrings bool
	plainGuess      uintptr // what this call is expected to need, as a multiple of 8
	plainMade       uintptr // with Slab.plainLeft, it tells how much this call has used

	seen       []bool                // of the required fields of the open structs
	kept       map[*Unknown][]byte   // the buffers behind the Unknown fields that this call filled
	keyGroups  map[keyGroup]int      // see CheckCollisions
	path       []any                 // of Get
	words      *[ScratchWords]uint64 // see Scratch
	borrowed   *[borrowedSize]byte   // see Unmarshal
	zone       *time.Location        // the last fixed zone made
	zoneOffset int
}

// A guess is what the messages of one type have needed.
type guess struct {
	plain      estimate // of the size of the plain block
	fewStrings bool
}

var decoders = sync.Pool{New: func() any { return &Decoder{batches: new([256]batch), borrowed: new([borrowedSize]byte)} }}

// NewDecoder returns a Decoder for the one value in data. If user code panics
// meanwhile, Release is not called and the half-used state is simply dropped.
func NewDecoder(c *Config, data []byte) *Decoder {
	d := decoders.Get().(*Decoder)
	d.begin(c, data)
	return d
}

func (d *Decoder) begin(c *Config, data []byte) {
	d.In, d.Config, d.left, d.memory = data[:len(data):len(data)], c, c.MaxDepth, c.MemoryFor(len(data))
	d.Stream, d.Position = false, 0
}

// Release ends the use of d.
func (d *Decoder) Release() {
	if g := d.guess; g != nil {
		if d.plainMade > 0 || g.plain.most > 0 {
			g.plain.learn(int(d.plainMade-d.plainLeft), len(d.In))
		}
		g.fewStrings = d.worth < uint(len(d.In))
	}
	if len(d.filled) > 0 {
		d.releaseBatches()
	}
	d.In, d.Slab, d.stretch, d.seen = nil, Slab{}, "", d.seen[:0]
	d.guess, d.guessFewStrings, d.plainGuess, d.plainMade = nil, false, 0, 0
	if d.kept != nil || d.keyGroups != nil {
		d.kept, d.keyGroups = nil, nil
	}
	decoders.Put(d)
}

// Decode reads d.In, or the part of it that path names, into what v points to.
// v is a non-nil pointer of the type that a is for.
func (d *Decoder) Decode(a *Argument, v any, path []any) (err error) {
	if len(d.In) > d.MaxSize && !d.Stream {
		return fault.TooLarge(uint64(len(d.In)), d.MaxSize)
	}
	if !d.lastSucceeded {
		if err := checkNesting(d.Config, decodeCall, unmarshalCall); err != nil {
			return err
		}
	}
	if a.Pointer && len(path) == 0 {
		if d.NoMerge {
			a.Type.Clear(reflectx.DataOf(v))
		}
		d.prepareSlab(a)
		err = d.Format.Decode(d, a.Type, reflectx.DataOf(v))
	} else {
		err = d.decodeIndirectly(a, v, path)
	}
	d.lastSucceeded = err == nil
	return err
}

// Unmarshal is NewDecoder, Decode and Release in one, for a Pointer argument that points to p.
// Small messages notice the calls that it saves.
func (a *Argument) Unmarshal(c *Config, data []byte, p unsafe.Pointer) (err error) {
	d := decoders.Get().(*Decoder)
	d.begin(c, data)
	if !d.lastSucceeded || len(data) > c.MaxSize || c.NoMerge {
		err = d.Decode(a, a.Type.Memory.Pointer(p), nil)
	} else {
		d.prepareSlab(a)
		err = c.Format.Decode(d, a.Type, p)
		d.lastSucceeded = err == nil
	}
	d.Release()
	return err
}

// decodeIndirectly is Decode for a path, or for a pointer type that is converted.
func (d *Decoder) decodeIndirectly(a *Argument, v any, path []any) error {
	return d.Into(a, v, func(t *Type, p unsafe.Pointer) error {
		if len(path) == 0 {
			return d.Format.Decode(d, t, p)
		}
		// Passing on a copy keeps the caller's slice off the heap.
		d.path = append(d.path, path...)
		err := d.Format.Get(d, t, p, d.path)
		d.path = output.Recycled(d.path)
		return err
	})
}

// prepareSlab readies the slab for a whole value. If that is small and has strings, the
// compiled loop need not stop at the first of them.
func (d *Decoder) prepareSlab(a *Argument) {
	if d.NoBatching || d.ZeroCopy {
		return
	}
	size := len(d.In)
	d.guess = &d.guesses[a.Type.guessSlot]
	d.guessFewStrings = d.guess.fewStrings
	d.plainGuess = alignedSize(uintptr(d.guess.plain.forInput(size)))
	if a.hasText && size <= min(smallInput, d.spare()) && !d.guessFewStrings {
		d.copyStretch(0, size)
	}
}

// Into has decode fill what v points to. v is a non-nil pointer of the type that
// a is for.
func (d *Decoder) Into(a *Argument, v any, decode func(*Type, unsafe.Pointer) error) error {
	if d.NoMerge {
		reflect.ValueOf(v).Elem().SetZero()
	}
	if a.Pointer {
		return decode(a.Type, reflectx.DataOf(v))
	}
	// The pointer type itself is converted, so the result is a new pointer.
	var result unsafe.Pointer
	err := decode(a.Type, unsafe.Pointer(&result))
	if err == nil && result != nil {
		memoryOf(a.Type.Go.Elem()).Copy(reflectx.DataOf(v), result)
	}
	return err
}

// ScratchWords is the length of Decoder.Scratch.
const ScratchWords = 2048

// Scratch returns room to gather numbers in before their count is known. Its
// contents last until the next use.
func (d *Decoder) Scratch() *[ScratchWords]uint64 {
	if d.words == nil {
		d.words = new([ScratchWords]uint64)
	}
	return d.words
}

// IntStep returns a step of a Get path, which may be of any integer type. One
// that is negative or huge names nothing, and comes back as -1.
func IntStep(step any) (int, error) {
	var n uint64
	switch v := reflect.ValueOf(step); {
	case v.CanInt():
		n = uint64(v.Int())
	case v.CanUint():
		n = v.Uint()
	default:
		return 0, fault.Errorf(fault.ErrUnsupported, "a path step here must be an integer, not %T: the bytes hold no names", step)
	}
	if n > math.MaxInt32 {
		return -1, nil
	}
	return int(n), nil
}

// NotFound reports that step i of a Get path names nothing.
func NotFound(path []any, i int) error {
	return fault.Errorf(fault.ErrNotFound, "nothing at step %d of the path, %s", i+1, spellStep(path[i]))
}

func spellStep(step any) string {
	if step == nil {
		return "nil"
	}
	return spellKey(reflect.ValueOf(step))
}
