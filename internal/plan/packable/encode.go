package packable

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

// The functions here write in front of the n bytes written so far, and return
// the new count.

var errTooLong = fault.Errorf(fault.ErrLimit, "a Packable payload or object cannot be longer than %#x bytes", layout.MaxLength)

// boxIndex is that of the only field of a box: the message around a value that is
// none itself.
const boxIndex = 0

var boxKey = layout.NewKey(boxIndex)

// Encode implements plan.Format.
func (Format) Encode(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (n int, err error) {
	if t.Kind == schema.Struct {
		n, err = putFields(e, 0, t.Compiled.(*message), p)
	} else if t, p, _, err = e.Resolve(t, p); p != nil && err == nil {
		n, err = putTopLevel(e, t, p)
	}
	if !e.Stream || err != nil {
		return n, err
	}
	return putObjectLength(e, n, n)
}

func putTopLevel(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (int, error) {
	l := bareList(t)
	if l == nil {
		return putMessage(e, 0, t, p)
	}
	first, count := t.Elements(p)
	n, err := putList(e, 0, l, first, count)
	if l.form != formFixed || err != nil {
		return n, err
	}
	return putCount(e, n, count)
}

// putMessage writes a resolved value as a message: in a box, unless it is one.
func putMessage(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	if isMessage(t) {
		return putPayload(e, n, t, p)
	}
	return putValue(e, n, boxKey, t, p)
}

// putFields writes the fields of the struct at base, with nothing around them.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	if m.bookkeeping {
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	n, err = putRows(e, e.Config, e.Cursor(n), m.last, base)
	e.Leave()
	return n, err
}

// putField writes a field of any sort.
func putField(e *plan.Encoder, start int, f *field, base unsafe.Pointer) (n int, err error) {
	p := f.plan.Present(base)
	if p == nil {
		return start, f.plan.CheckAbsent()
	}
	t, p, _, err := e.Resolve(f.plan.Type, p)
	switch {
	case p == nil || err != nil:
		n = start
	case f.option != plain:
		n, err = f.option.put(e, start, &f.key, t, p)
	default:
		n, err = putValue(e, start, &f.key, t, p)
	}
	if n == start && err == nil {
		err = f.plan.CheckAbsent()
	}
	return n, err
}

// putValue writes a resolved value as a field.
func putValue(e *plan.Encoder, n int, key *layout.Key, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch {
	case t.Kind == schema.Float32:
		return n + layout.PutFloat32(e.Window(n), key, *(*uint32)(p)), nil
	case t.Kind == schema.Float64:
		return n + layout.PutFloat64(e.Window(n), key, *(*uint64)(p)), nil
	case isFixed(t):
		return n + layout.PutNumber(e.Window(n), key, loadFixed(t, p)), nil
	}
	end, err := putPayload(e, n, t, p)
	if err != nil {
		return 0, err
	}
	return putHeader(e, end, key, end-n)
}

// putPayload writes a resolved value that is no number, with nothing around it.
func putPayload(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch t.Kind {
	case schema.Struct:
		return putFields(e, n, t.Compiled.(*message), p)
	case schema.Time:
		size, err := putTimeAt(e.Reserve(n, rowRoom), p)
		return n + size, err
	case schema.Slice, schema.Array:
		first, count := t.Elements(p)
		return putList(e, n, t.Compiled.(*list), first, count)
	case schema.Map:
		return putMap(e, n, t, p)
	}
	return e.PutPayload(n, t, p)
}

func putHeader(e *plan.Encoder, n int, key *layout.Key, length int) (int, error) {
	if length > layout.MaxLength {
		return 0, errTooLong
	}
	return n + layout.PutHeader(e.Window(n), key, length), nil
}
