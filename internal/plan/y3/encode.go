package y3

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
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
	if m.parts != nil {
		return putWide(e, n, m, base)
	}
	if m.bookkeeping {
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	n, err = putRows(e, e.Config, e.Cursor(n), &m.table, base, len(m.rows), nil)
	e.Leave()
	return n, err
}

// putGeneral writes packet i of a table, whatever its row holds.
func putGeneral(e *plan.Encoder, start int, t *table, base unsafe.Pointer, i int) (n int, err error) {
	r := t.row(i)
	n, p := start, unsafe.Add(base, uintptr(i)*t.stride)
	if t.role == ofFields {
		p = r.field.Address(base)
		// The loop has already asked the function that may leave out such a field.
		if asked := r.op == opIndirect && r.field.Omit == plan.OmitTested; p != nil && !asked && r.field.Omits(p) {
			p = nil
		}
	}
	if p != nil {
		n, err = putValue(e, start, r.typ, p, r.tag&layout.MaxSeq, r.spelling)
	}
	switch {
	case err != nil || n > start || t.role == ofEntry:
		return n, err
	case t.role == ofElements:
		return putNull(e, n), nil
	}
	return n, r.field.CheckAbsent()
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
		n, err = putElements(e, n, t.Compiled.(*list).spelled(s), first, count)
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
