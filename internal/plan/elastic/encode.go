package elastic

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/elastic"
)

// The put functions write in front of the n bytes written so far, and return the
// new count.

var errNil = fault.Errorf(fault.ErrUnsupported, "Elastic has no spelling for nil at the top level")

// Encode implements plan.Format.
func (Format) Encode(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (n int, err error) {
	for steps := 0; t.Kind.IsIndirect(); steps++ {
		if steps > e.MaxDepth {
			return 0, e.TooDeep()
		}
		if t, p, err = e.Follow(t, p); err != nil {
			return 0, err
		}
		if p == nil {
			return 0, errNil
		}
	}
	switch {
	case t.Kind == schema.Struct:
		m := t.Compiled.(*message)
		if n, err = putFields(e, 0, m, p); m.numbered && err == nil {
			n += layout.PutMessageNumber(e.Window(n), m.number)
		}
	case t.Kind == schema.Raw && t.IsNil(p):
		return 0, errNil
	case isMessage(t) || isRaw(t):
		n, err = putPayload(e, 0, t, p)
	default:
		n, err = putValue(e, 0, t, p, fieldBoxed, plain)
	}
	if !e.Stream || err != nil {
		return n, err
	}
	return putFrameHeader(e, n)
}

// putFields writes the body of the struct at base.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if m.bookkeeping {
		if err = checkOneofs(m, base); err != nil {
			return 0, err
		}
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	n, f := putSimple(e.Config, e.Cursor(n), m.last, base)
	if f == nil && e.DepthLeft() > 0 {
		return n, nil
	}
	return putRest(e, n, f, base)
}

// putRest writes f, which putSimple has declined, and the fields before it.
func putRest(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	for ; f != nil; n, f = putSimple(e.Config, e.Cursor(n), f.previous, base) {
		p, start := unsafe.Add(base, f.offset), n
		if f.op == opStructPointer {
			p = *(*unsafe.Pointer)(p)
		}
		switch {
		case f.op == opSlice:
			s := *(*reflectx.Slice)(p)
			n, err = putList(e, n, f.typ.Elem, s.Data(), len(s), f.tag.Field(), f.style)
		case f.message != nil && p != nil:
			if n, err = putFields(e, n, f.message, p); err == nil {
				n += layout.PutHeader(e.Window(n), f.tag, uint64(n-start))
			}
		default:
			n, err = putField(e, n, f, base)
		}
		if err != nil {
			return 0, plan.InField(err, f.Field, 0)
		}
	}
	e.Leave()
	return n, nil
}

func checkOneofs(m *message, base unsafe.Pointer) error {
	for _, group := range m.oneofs {
		var set *field
		for _, f := range group {
			if p := f.Address(base); p == nil || f.typ.IsNil(p) {
				continue
			}
			if set != nil {
				err := fault.Errorf(fault.ErrUnsupported, "%s and %s are both set, and are members of one oneof", set.GoName, f.GoName)
				return plan.InField(err, f.Field, 0)
			}
			set = f
		}
	}
	return nil
}

// putField writes a field of any sort.
func putField(e *plan.Encoder, start int, f *field, base unsafe.Pointer) (n int, err error) {
	p := f.Present(base)
	if p == nil {
		return start, f.CheckAbsent()
	}
	if n, err = putValue(e, start, f.typ, p, f.tag.Field(), f.style); n == start && err == nil {
		err = f.CheckAbsent()
	}
	return n, err
}

// putValue writes a value as a field: any number of records.
func putValue(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, number int, s style) (int, error) {
	t, p, viaInterface, err := e.Resolve(t, p)
	if p == nil {
		return n, err
	}
	switch s = s.past(viaInterface); t.Kind {
	case schema.Slice, schema.Array:
		first, count := t.Elements(p)
		return putList(e, n, t.Elem, first, count, number, s)
	case schema.Map:
		return putEntries(e, n, t, p, number, s)
	}
	return putSingle(e, n, t, p, number, s)
}

// putElement writes an element of a list, or a key or value of a map: exactly one record.
func putElement(e *plan.Encoder, start int, t *plan.Type, p unsafe.Pointer, number int, s style) (n int, err error) {
	for steps := 0; p != nil && t.Kind.IsIndirect(); steps++ {
		if steps > e.MaxDepth {
			return 0, e.TooDeep()
		}
		if t.Kind == schema.Pointer && !isMessage(t.Elem.Carrier()) {
			break
		}
		if t.Kind == schema.Interface {
			s = plain
		}
		if t, p, err = e.Follow(t, p); err != nil {
			return 0, err
		}
	}
	switch {
	case p == nil || (t.Kind == schema.Pointer || t.Kind == schema.Raw) && t.IsNil(p):
		n = e.PutString(start, layout.NilMarker)
	case t.Kind == schema.Pointer || isRepeated(t):
		if n, err = putValue(e, start, t, p, fieldBoxed, s); err != nil {
			return 0, err
		}
	default:
		return putSingle(e, start, t, p, number, s)
	}
	return putLen(e, n, number, n-start), nil
}

// putSingle writes the record of a value that is neither repeated nor indirect.
func putSingle(e *plan.Encoder, start int, t *plan.Type, p unsafe.Pointer, number int, s style) (int, error) {
	if isNumeric(t) {
		return putNumber(e, start, t, p, number, s)
	}
	n, err := putPayload(e, start, t, p)
	if err != nil {
		return 0, err
	}
	return putLen(e, n, number, n-start), nil
}

// putPayload writes the payload of a Len record.
func putPayload(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch t.Kind {
	case schema.Struct:
		return putFields(e, n, t.Compiled.(*message), p)
	case schema.Time, schema.Duration:
		return putTime(e, n, t, p), nil
	}
	return e.PutPayload(n, t, p)
}

// putLen makes a Len record of the last size bytes written.
func putLen(e *plan.Encoder, n, number, size int) int {
	return n + layout.PutHeader(e.Window(n), layout.MakeTag(number, layout.Len), uint64(size))
}
