package elastic

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// margin is the room that a Cursor needs for any record of bounded size, such as a time.
const margin = 32

// withMargin returns c, after making room if it lacks the margin.
func withMargin(e *plan.Encoder, c output.Cursor) output.Cursor {
	if c.Left < margin {
		return grown(e, c)
	}
	return c
}

//go:noinline
func grown(e *plan.Encoder, c output.Cursor) output.Cursor { return e.Reserve(c.Count(), margin) }

// putFields is the compiled loop for encoding. It writes the rows of m, whose offsets count
// from base, in front of c, and returns the new count. The caller has counted the level of a
// struct. On the flat path e is nil, and c is on the stack.
func putFields(e *plan.Encoder, c output.Cursor, m *message, base unsafe.Pointer) (int, error) {
	if m.bookkeeping && e != nil {
		n, err := m.beginStruct(e, c.Count(), base)
		if err != nil {
			return 0, err
		}
		c = e.Cursor(n)
	}
	for f := m.last; f != nil; f = f.next {
		for f.isAbsent(base) {
			if f = f.next; f == nil {
				return c.Count(), nil
			}
		}
		p := unsafe.Add(base, f.offset)
		var v uint64 // This is the varint after the Tag: a number, or a byte count.
		var s string // These are the bytes of a string or its like, which are only read.
		var n int
		var err error
	dispatch:
		if f.pointer {
			p = *(*unsafe.Pointer)(p)
		}
		if c.Left < margin {
			if e == nil {
				return 0, errNotFlat
			}
			c = grown(e, c)
		}
		switch f.op {
		case opGeneral:
			goto general
		case opBool, opUint8:
			v = uint64(*(*uint8)(p))
		case opInt8:
			v = uint64(*(*int8)(p))
		case opInt16:
			v = uint64(*(*int16)(p))
		case opInt32:
			v = uint64(*(*int32)(p))
		case opUint16:
			v = uint64(*(*uint16)(p))
		case opUint32:
			v = uint64(*(*uint32)(p))
		case opVarint64:
			v = *(*uint64)(p)
		case opZigzag32:
			v = wire.Zigzag(int64(*(*int32)(p)))
		case opZigzag64:
			v = wire.Zigzag(*(*int64)(p))
		case opFixed32:
			if bits := *(*uint32)(p); !f.omit || bits != 0 {
				c.Left -= f.spelled.putI32(c.Window(), bits)
			}
			continue
		case opFixed64:
			if bits := *(*uint64)(p); !f.omit || bits != 0 {
				c.Left -= f.spelled.putI64(c.Window(), bits)
			}
			continue
		case opString:
			if s = *(*string)(p); f.checksUTF8 || e != nil && e.ValidateUTF8 {
				if isShortASCII(s) {
					goto payload
				}
				if !isUTF8(s) {
					goto general
				}
			}
			goto payload
		case opBytes:
			s = *(*string)(p) // A slice starts as a string does.
			goto payload
		case opByteArray:
			s = unsafe.String((*byte)(p), f.value.Len)
			goto payload
		case opMarshaler:
			n, err = putMarshaler(e, c.Count(), f, p)
			goto done
		case opTime:
			t, left := (*time.Time)(p), c.Left
			if !f.omit || !t.IsZero() {
				c = putSeconds(c, t.Unix(), int64(t.Nanosecond()))
				c.Left -= f.spelled.putSmall(c.Window(), uint64(left-c.Left))
			}
			continue
		case opDuration:
			left := c.Left
			c = putDuration(c, *(*int64)(p))
			v = uint64(left - c.Left)
		case opStruct:
			if e.DepthLeft() < 1 {
				goto general
			}
			start := c.Count()
			e.Enter()
			if n, err = putFields(e, c, f.table, p); err != nil {
				goto done
			}
			e.Leave()
			v, c = uint64(n-start), withMargin(e, e.Cursor(n))
		case opBox:
			start := c.Count()
			if n, err = putFields(e, c, f.table, p); err != nil {
				goto done
			}
			v, c = uint64(n-start), withMargin(e, e.Cursor(n))
		case opNumberList:
			n, err = putNumbers(e, c.Count(), f, p)
			goto done
		case opStringList:
			n, err = putStrings(e, c.Count(), f, p)
			goto done
		case opStructList, opMessageList:
			n, err = putStructs(e, c.Count(), f, p)
			goto done
		case opPointList:
			n, err = putPoints(e, c.Count(), f, p)
			goto done
		case opOtherList:
			n, err = putElements(e, c.Count(), f, p)
			goto done
		case opStringMap:
			n, err = putStringMap(e, c.Count(), f, p)
			goto done
		case opOtherMap:
			n, err = putMap(e, c.Count(), f, p)
			goto done
		case opEmbedded:
			if f, p = f.inner, *(*unsafe.Pointer)(p); f.isAbsent(p) {
				continue
			}
			p = unsafe.Add(p, f.offset)
			goto dispatch
		case opGuarded:
			if p = f.Present(base); p == nil || f.inner.isAbsent(p) {
				n, err = c.Count(), f.CheckAbsent()
				goto done
			}
			f = f.inner
			goto dispatch
		case opElementPointer:
			if *(*unsafe.Pointer)(p) == nil {
				goto nilElement
			}
			f = f.inner
			goto dispatch
		case opOneof:
			held := (*oneof)(p)
			if held.wrapper == nil {
				continue
			}
			p, f = held.wrapper, f.memberFor(held.methods)
			if f.pointer && *(*unsafe.Pointer)(p) == nil {
				goto nilElement
			}
			goto dispatch
		case opMember:
			goto general
		case opUnknown:
			if e == nil {
				return 0, errNotFlat
			}
			n = e.PutBytes(c.Count(), *(*[]byte)(p))
			goto done
		case opHandOver:
			if f.isSet(p) {
				return m.putForeign(e, c.Count(), base)
			}
			continue
		}

	header:
		if v >= oneByte {
			c.Left -= f.spelled.putVarint(c.Window(), v)
		} else if !f.omit || v != 0 {
			c.Left -= f.spelled.putSmall(c.Window(), v)
		}
		continue

	payload:
		// This is Cursor.PutString, which does not inline.
		switch size := len(s); {
		case size > c.Left:
			if e == nil {
				return 0, errNotFlat
			}
			c = putLong(e, c, s)
		case 4 <= size && size <= 16:
			word.MoveQuarters[[4]byte](c.Front(size), s)
			c.Left -= size
		case 16 < size && size <= 64:
			word.MoveQuarters[[16]byte](c.Front(size), s)
			c.Left -= size
		case size >= output.SpliceSize:
			c = putLong(e, c, s)
		case size > 0:
			c.PutString(s)
			c.Left -= size
		default:
			// The presence word has already left out an empty value that is to be left out.
			c.Left -= f.spelled.putSmall(c.Window(), 0)
			continue
		}
		v = uint64(len(s))
		goto header

	nilElement:
		n, err = f.putNil(e, c.Count())
		goto done

	general:
		n, err = m.putGeneral(e, c.Count(), f, base)
	done:
		if err != nil {
			return 0, m.locate(err, f, 0)
		}
		c = e.Cursor(n)
	}
	return c.Count(), nil
}

// putLong writes s, which may need more room or a splice. The result has the margin.
func putLong(e *plan.Encoder, c output.Cursor, s string) output.Cursor {
	return e.Reserve(e.PutString(c.Count(), s), margin)
}

// putText writes a Len record that holds s.
func putText(e *plan.Encoder, c output.Cursor, tag spelledTag, s string) output.Cursor {
	switch size := len(s); {
	case size > c.Left || size >= output.SpliceSize:
		c = putLong(e, c, s)
	case 4 <= size && size <= 16:
		word.MoveQuarters[[4]byte](c.Front(size), s)
		c.Left -= size
	case size > 0:
		c.PutString(s)
		c.Left -= size
	}
	if len(s) < oneByte {
		c.Left -= tag.putSmall(c.Window(), uint64(len(s)))
	} else {
		c.Left -= tag.putVarint(c.Window(), uint64(len(s)))
	}
	return c
}

// putNil writes an element that is a nil pointer. Protobuf takes that for an empty message.
func (f *field) putNil(e *plan.Encoder, n int) (int, error) {
	switch {
	case !f.generated:
		return f.putHeader(e, n, e.PutString(n, layout.NilMarker)), nil
	case f.typ.Elem.Schema.Generated.HasRequired:
		return 0, errDeclined
	}
	return f.putHeader(e, n, n), nil
}

// putHeader makes a Len record of what has been written since start, and returns the new count.
func (f *field) putHeader(e *plan.Encoder, start, n int) int {
	w, size := e.Window(n), uint64(n-start)
	if size < oneByte {
		return n + f.spelled.putSmall(w, size)
	}
	return n + f.spelled.putVarint(w, size)
}

func putMarshaler(e *plan.Encoder, n int, f *field, p unsafe.Pointer) (int, error) {
	b, err := e.Marshaled(f.value, p)
	switch {
	case err != nil:
		return 0, err
	case len(b) < output.SpliceSize:
		return putText(e, e.Cursor(n), f.spelled, unsafe.String(unsafe.SliceData(b), len(b))).Count(), nil // It is copied at once.
	}
	// The bytes last only until the next marshaler runs, so they cannot be spliced.
	return f.putHeader(e, n, e.PutCopy(n, b)), nil
}
