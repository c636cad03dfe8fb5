package packable

import (
	"io"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/packable"
)

var errLeftOver = fault.Errorf(fault.ErrMalformed, "bytes are left after the last element")

// putCount writes the count of a list or map, unless it is empty.
func putCount(e *plan.Encoder, n, count int) (int, error) {
	switch {
	case count == 0:
		return n, nil
	case count > layout.MaxLength:
		return 0, errTooLong
	}
	return n + layout.PutVarint(e.Window(n), uint32(count)), nil
}

func putObjectLength(e *plan.Encoder, n, length int) (int, error) {
	if length > layout.MaxLength {
		return 0, errTooLong
	}
	return n + layout.PutObjectLength(e.Window(n), length), nil
}

// putShortString writes a string element, for which c has room.
func putShortString(c output.Cursor, s string) output.Cursor {
	switch size := len(s); {
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](c.Front(size), s)
	case 16 < size && size <= 64:
		word.MoveQuarters[[16]byte](c.Front(size), s)
	case size > 0:
		c.PutString(s)
	}
	c.Left -= len(s)
	c.Left -= layout.PutFixed(c.Window(), uint64(len(s)), 1)
	return c
}

// put writes the element at p.
func (el *element) put(e *plan.Encoder, n int, p unsafe.Pointer) (int, error) {
	if el.typ.Kind == schema.String && len(*(*string)(p)) <= maxShortString && !e.ValidateUTF8 {
		return putShortString(e.Reserve(n, maxShortString), *(*string)(p)).Count(), nil
	}
	if el.message != nil {
		return el.putObject(e, n, p)
	}
	if el.form == formFixed && el.typ.Kind != schema.Converted {
		return n + layout.PutFixed(e.Window(n), loadFixed(el.typ, p), el.minSize), nil
	}
	t, p, _, err := e.Resolve(el.typ, p)
	switch {
	case err != nil:
		return 0, err
	case el.form == formFixed:
		return n + layout.PutFixed(e.Window(n), loadFixed(t, p), el.minSize), nil
	case p == nil && el.form == formString:
		return e.PutString(n, layout.NullString), nil
	case p == nil:
		return e.PutString(n, layout.NullObject), nil
	case el.form == formObject:
		end, err := putMessage(e, n, t, p)
		if err != nil {
			return 0, err
		}
		return putObjectLength(e, end, end-n)
	}
	end, err := e.PutPayload(n, t, p)
	switch {
	case err != nil:
		return 0, err
	case end-n > layout.MaxLength:
		return 0, errTooLong
	}
	return end + layout.PutVarint(e.Window(end), uint32(end-n)), nil
}

// putObject is put for an element that has a message.
func (el *element) putObject(e *plan.Encoder, n int, p unsafe.Pointer) (end int, err error) {
	switch {
	case el.typ.IsNil(p):
		return e.PutString(n, layout.NullObject), nil
	case el.message.isBox:
		end, err = putRows(e, e.Config, e.Cursor(n), el.message.last, p)
	case el.typ.Kind == schema.Pointer:
		end, err = putFields(e, n, el.message, *(*unsafe.Pointer)(p))
	default:
		end, err = putFields(e, n, el.message, p)
	}
	if err != nil {
		return 0, err
	}
	return putObjectLength(e, end, end-n)
}

// find returns where the bytes of the element at b[at:] start and end.
func (el *element) find(b []byte, at int) (start, end int, null bool, err error) {
	switch {
	case el.form == formString:
		return layout.String(b, at)
	case el.form == formObject:
		return layout.Object(b, at)
	case el.minSize > len(b)-at:
		return 0, 0, false, io.ErrUnexpectedEOF
	}
	return at, at + el.minSize, false, nil
}

// read reads the element at b[at:] into the zero value at p, and returns where it
// ends. Its list or map starts at first.
func (el *element) read(d *plan.Decoder, b []byte, first, at int, p unsafe.Pointer) (end int, err error) {
	if el.typ.Kind == schema.String {
		if start, end, ok := layout.ShortString(b, at); ok {
			if s, ok := d.Cut(start, end); ok {
				*(*string)(p) = s
				return end, nil
			}
		}
	}
	start, end, null, err := el.find(b, at)
	switch {
	case err != nil:
		err = layoutError(d, err, first, at)
	case null:
		err = d.StoreNull(el.typ, p)
	case el.form == formFixed:
		err = storeFixed(d, el.typ, p, layout.Number(b[start:end]), el.minSize)
	case el.typ.Kind == schema.String:
		err = d.StringTo(p, start, end)
	case el.typ.Kind == schema.Struct:
		err = readFields(d, b[:end], start, el.message, p)
	case el.message != nil && el.message.isBox:
		err = readRows(d, &d.Slab, b[:end], start, el.message, p)
	case el.form == formString:
		err = readValue(d, b[:end], start, layout.Var32, el.typ, p, plain)
	default:
		err = readMessage(d, b[:end], start, el.typ, p)
	}
	return end, err
}

// trustedSize is how much memory a count may claim before its elements are counted.
// A false count has room enough in the input at each level of nesting anew, and an
// element can be far larger in memory than on the wire.
const trustedSize = 4096

// tooCostlyToTrust reports whether count values of size bytes exceed trustedSize.
func tooCostlyToTrust(count int, size uintptr) bool {
	return size > trustedSize || uint64(count)*uint64(size) > trustedSize
}
