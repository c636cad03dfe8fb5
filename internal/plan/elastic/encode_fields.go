package elastic

import (
	"time"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// margin is the room that a Cursor needs for any record of bounded size, such as a time.
// The compiled functions may return a Cursor that has less, or whose Left is negative.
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
// from base, in front of c. The caller has counted the level of a struct. On the flat path
// e is nil.
func putFields(e *plan.Encoder, c output.Cursor, m *message, base unsafe.Pointer) (_ output.Cursor, err error) {
	if m.bookkeeping {
		if c, err = m.beginStruct(e, c, base); err != nil {
			return c, err
		}
	}
	for _, f := range m.lastFirst {
		p := unsafe.Add(base, f.offset)
		var v uint64 // This is the varint after the Tag: a number, or a byte count.
		var s string // These are the bytes of a string or its like, which are only read.
	dispatch:
		if f.optional {
			if *(*uintptr)(unsafe.Add(p, f.presence)) == 0 {
				continue
			}
			if f.pointer {
				p = *(*unsafe.Pointer)(p)
			}
		}
		if c.Left < margin {
			if e == nil {
				return c, errNotFlat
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
			if s = *(*string)(p); e != nil && e.ValidateUTF8 && !utf8.ValidString(s) {
				goto general
			}
			goto payload
		case opBytes:
			s = *(*string)(p) // A slice starts as a string does.
			goto payload
		case opByteArray:
			s = unsafe.String((*byte)(p), f.value.Len)
			goto payload
		case opMarshaler:
			c, err = putMarshaler(e, c, f, p)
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
			if c, err = putFields(e, c, f.table, p); err != nil {
				goto done
			}
			e.Leave()
			v, c = uint64(c.Count()-start), withMargin(e, c)
		case opBox:
			start := c.Count()
			if c, err = putFields(e, c, f.table, p); err != nil {
				goto done
			}
			v, c = uint64(c.Count()-start), withMargin(e, c)
		case opNumberList:
			c, err = putNumbers(e, c, f, p)
			goto done
		case opStringList:
			c, err = putStrings(e, c, f, p)
			goto done
		case opStructList:
			c, err = putStructs(e, c, f, p)
			goto done
		case opPointList:
			c, err = putPoints(e, c, f, p)
			goto done
		case opOtherList:
			c, err = putElements(e, c, f, p)
			goto done
		case opStringMap:
			c, err = putStringMap(e, c, f, p)
			goto done
		case opOtherMap:
			c, err = putMap(e, c, f, p)
			goto done
		case opEmbedded:
			f = f.inner
			p = unsafe.Add(*(*unsafe.Pointer)(p), f.offset)
			goto dispatch
		case opGuarded:
			if p = f.Present(base); p == nil || f.inner.isAbsent(p) {
				err = f.CheckAbsent()
				goto done
			}
			f = f.inner
			goto dispatch
		case opElementPointer:
			if *(*unsafe.Pointer)(p) == nil {
				s = layout.NilMarker
				goto payload
			}
			f = f.inner
			goto dispatch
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
				return c, errNotFlat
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

	general:
		c, err = m.putGeneral(e, c, f, base)
	done:
		if err != nil {
			return c, m.locate(err, f, 0)
		}
	}
	return c, nil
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

func putMarshaler(e *plan.Encoder, c output.Cursor, f *field, p unsafe.Pointer) (output.Cursor, error) {
	b, err := e.Marshaled(f.value, p)
	switch {
	case err != nil:
		return c, err
	case len(b) < output.SpliceSize:
		return putText(e, c, f.spelled, unsafe.String(unsafe.SliceData(b), len(b))), nil // It is copied at once.
	}
	// The bytes last only until the next marshaler runs, so they cannot be spliced.
	c = e.Reserve(e.PutCopy(c.Count(), b), margin)
	c.Left -= f.spelled.putHeader(c.Window(), len(b))
	return c, nil
}
