package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// The functions here write in front of the n bytes written so far, and return
// the new count.

var errTooLong = fault.Errorf(fault.ErrLimit, "a Y3 Value cannot be longer than 2^31-1 bytes")

// Encode implements plan.Format.
func (f *Format) Encode(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (n int, err error) {
	if t.Kind != schema.Struct {
		if t, p, _, err = e.Resolve(t, p); err != nil {
			return 0, err
		}
	}
	var root layout.Tag
	switch {
	case p == nil:
		return putNull(e, 0), nil
	case t.Kind == schema.Struct:
		m := t.Compiled.(*message)
		root = m.root
		n, err = putFields(e, 0, m, p)
	case t.Kind == schema.Raw:
		n, err = e.PutPayload(0, t, p)
	default:
		return putValue(e, 0, t, p, 0, f.spelling)
	}
	if root == 0 && e.Stream {
		root = streamRoot
	}
	if root == 0 || err != nil {
		return n, err
	}
	return putHeader(e, n, root, n)
}

func putHeader(e *plan.Encoder, n int, tag layout.Tag, length int) (int, error) {
	if length > layout.MaxLength {
		return 0, errTooLong
	}
	return n + layout.PutHeader(e.Window(n), tag, length), nil
}

func putNull(e *plan.Encoder, n int) int { return n + layout.PutHeader(e.Window(n), layout.Null, 0) }

// putFields writes the packets of the struct at base, with nothing around them.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if m.bookkeeping {
		if m.parts != nil {
			return putWide(e, n, m, base)
		}
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	n, left := putSimple(e.Config, e.Cursor(n), m.fields, base)
	if left == 0 && e.DepthLeft() > 0 {
		return n, nil
	}
	return putRest(e, n, m.fields[:left], base)
}

// putRest writes fields, the last of which putSimple has declined.
func putRest(e *plan.Encoder, n int, fields []field, base unsafe.Pointer) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	for left := len(fields); left > 0; n, left = putSimple(e.Config, e.Cursor(n), fields[:left-1], base) {
		f := &fields[left-1]
		p, start := unsafe.Add(base, f.offset), n
		switch f.op {
		case opStruct:
			n, err = putFields(e, n, f.message, p)
		case opStructPointer:
			n, err = putFields(e, n, f.message, *(*unsafe.Pointer)(p))
		case opSlice:
			s := *(*reflectx.Slice)(p)
			n, err = putElements(e, n, f.typ.Elem, s.Data(), len(s), f.spelling)
		default:
			if n, err = putField(e, n, f, base); err != nil {
				return 0, plan.InField(err, f.Field, 0)
			}
			continue
		}
		if err == nil && n-start > layout.MaxLength {
			err = errTooLong
		}
		if err != nil {
			return 0, plan.InField(err, f.Field, 0)
		}
		n += layout.PutHeader(e.Window(n), f.tag, n-start)
	}
	e.Leave()
	return n, nil
}

// putField writes a field of any sort.
func putField(e *plan.Encoder, start int, f *field, base unsafe.Pointer) (n int, err error) {
	p := f.Present(base)
	if p == nil {
		return start, f.CheckAbsent()
	}
	if n, err = putValue(e, start, f.typ, p, f.tag, f.spelling); n == start && err == nil {
		err = f.CheckAbsent()
	}
	return n, err
}

// putValue writes one packet, or nothing for nil.
func putValue(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, seq layout.Tag, s layout.Spelling) (int, error) {
	t, p, viaInterface, err := e.Resolve(t, p)
	if p == nil {
		return n, err
	}
	if viaInterface {
		s &^= layout.NoSignBit
	}
	start, kind := n, layout.Primitive
	switch t.Kind {
	case schema.Bool:
		return n + layout.PutBool(e.Window(n), seq, *(*bool)(p)), nil
	case schema.Int8, schema.Int16, schema.Int32, schema.Int64, schema.Int, schema.Duration:
		return n + layout.PutInt(e.Window(n), seq, t.LoadInt(p), s), nil
	case schema.Uint8, schema.Uint16, schema.Uint32, schema.Uint64, schema.Uint:
		return n + putUint(e.Window(n), seq, t.LoadUint(p), t, unsignedSpelling(e.Config, s)), nil
	case schema.Float32:
		return n + layout.PutFloat32(e.Window(n), seq, *(*float32)(p)), nil
	case schema.Float64:
		return n + layout.PutFloat64(e.Window(n), seq, *(*float64)(p)), nil
	case schema.Struct:
		kind = layout.Node
		n, err = putFields(e, n, t.Compiled.(*message), p)
	case schema.Time:
		kind = layout.Node
		n, err = putTime(e, n, p, s)
	case schema.Slice, schema.Array:
		kind = layout.Array
		first, count := t.Elements(p)
		n, err = putElements(e, n, t.Elem, first, count, s)
	case schema.Map:
		kind = layout.Array
		n, err = putEntries(e, n, t, p, s)
	case schema.Blob:
		blob := (*plan.Blob)(p)
		if err = blob.Check(); err == nil {
			n = e.PutReader(n, blob.R, blob.Len)
		}
	case schema.Raw:
		kind = layout.Node
		fallthrough
	default:
		n, err = e.PutPayload(n, t, p)
	}
	if err != nil {
		return 0, err
	}
	return putHeader(e, n, kind|seq, n-start)
}
