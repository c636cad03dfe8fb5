package elastic

import (
	"errors"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/elastic"
)

// This file has the general code for encoding, which takes any value. Its put functions
// write in front of the n bytes written so far, and return the new count.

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
		if n, err = putStruct(e, 0, m, p); m.numbered && err == nil {
			n += layout.PutMessageNumber(e.Window(n), m.number)
		}
	case t.Kind == schema.Raw && t.IsNil(p):
		return 0, errNil
	case isMessage(t) || isRaw(t):
		n, err = putPayload(e, 0, t, p)
	case isRepeated(t):
		n, err = putFields(e, e.Cursor(0), t.Compiled.(*message), p)
	default:
		n, err = putValue(e, 0, t, p, fieldBoxed, plain)
	}
	if !e.Stream || err != nil {
		return n, err
	}
	return putFrameHeader(e, n)
}

// putStruct writes the body of the struct at base.
func putStruct(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (int, error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	n, err := putFields(e, e.Cursor(n), m, base)
	e.Leave()
	return n, err
}

// beginStruct does the bookkeeping that comes before the fields of the struct at base.
func (m *message) beginStruct(e *plan.Encoder, n int, base unsafe.Pointer) (int, error) {
	if m.role == roleGenerated {
		return n, m.checkBeforeWriting(e, base)
	}
	if err := checkOneofs(m, base); err != nil {
		return 0, err
	}
	return e.BeginStruct(n, m.typ, base)
}

// putGeneral writes f, a row of m, without its op.
func (m *message) putGeneral(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (_ int, err error) {
	if e == nil {
		return 0, errNotFlat
	}
	if f.generated {
		return 0, errDeclined
	}
	switch m.role {
	case roleStruct, roleGenerated:
		n, err = putField(e, n, f, base)
	case roleBox:
		n, err = putValue(e, n, f.typ, base, fieldBoxed, f.style)
	case roleElement:
		n, err = putElement(e, n, f.typ, base, f.tag.Field(), f.style)
	}
	return n, err
}

// locate adds f, a row of m, to the path of err. Encoders give the offset 0.
func (m *message) locate(err error, f *field, at int) error {
	switch {
	case errors.Is(err, errNotFlat), m.role == roleElement, m.role == roleGenerated:
		return err
	case m.role == roleBox:
		return fault.At(err, at)
	}
	return plan.InField(err, f.Field, at)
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
		return putStruct(e, n, t.Compiled.(*message), p)
	case schema.Time:
		return putTime(e.Reserve(n, margin), (*time.Time)(p)).Count(), nil
	case schema.Duration:
		return putDuration(e.Reserve(n, margin), *(*int64)(p)).Count(), nil
	}
	return e.PutPayload(n, t, p)
}

// putLen makes a Len record of the last size bytes written.
func putLen(e *plan.Encoder, n, number, size int) int {
	return n + layout.PutHeader(e.Window(n), layout.MakeTag(number, layout.Len), uint64(size))
}
