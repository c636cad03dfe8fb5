package elastic

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/wire"
)

// putFields writes the rows of m, whose offsets count from base, in front of c, and returns the
// new count. The caller has counted the level of a struct.
func putFields(e *plan.Encoder, c output.Cursor, m *message, base unsafe.Pointer) (int, error) {
	return putBodies(e, c, m, base, nil)
}

// An outerStruct is where putBodies goes on after a nested struct that it has entered without a call.
type outerStruct struct {
	row   *field // It holds the nested struct. It is nil if none has been entered.
	base  unsafe.Pointer
	start int // This many bytes had been written before the nested struct.
}

// tableIn returns the table whose rows are being written, where m is the outer one.
func (o *outerStruct) tableIn(m *message) *message {
	if o.row != nil {
		return o.row.table
	}
	return m
}

// locate adds f, and the row that leads to it from m, to the path of err.
//
//go:noinline
func (o *outerStruct) locate(err error, m *message, f *field) error {
	if o.row != nil {
		err, f = o.row.table.locate(err, f, 0), o.row
	}
	return m.locate(err, f, 0)
}

// putBodies is the compiled loop for encoding. It does what putFields says. If the struct is an
// element of list, it also writes its header, and goes on to the elements before it for as long
// as that needs no call.
//
// On the flat path e is nil, and c is on the stack. See readBodies for why the loop has gotos.
func putBodies(e *plan.Encoder, c output.Cursor, m *message, base unsafe.Pointer, list *structWalk) (int, error) {
	if m.bookkeeping && e != nil {
		n, err := m.beginStruct(e, c.Count(), base)
		if err != nil {
			return 0, err
		}
		c = e.Cursor(n)
	}
	var (
		outer outerStruct
		p     unsafe.Pointer
		v     uint64 // This is the varint after the Tag: a number, or a byte count.
		s     string // These are the bytes of a string or its like, which are only read.
		n     int
		err   error
	)
	f := m.last
	goto row
written:
	f = f.next
row:
	if f == nil {
		goto endOfBody
	}
	for f.isAbsent(base) {
		if f = f.next; f == nil {
			goto endOfBody
		}
	}
	p = unsafe.Add(base, f.offset)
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
		goto written
	case opFixed64:
		if bits := *(*uint64)(p); !f.omit || bits != 0 {
			c.Left -= f.spelled.putI64(c.Window(), bits)
		}
		goto written
	case opString:
		if s = *(*string)(p); !f.checksUTF8 && (e == nil || !e.ValidateUTF8) {
			goto payload
		}
		// A short string is checked while it is copied.
		switch size := len(s); {
		case 4 <= size && size <= 16:
			v = uint64(word.OrQuarters(s))
			word.MoveQuarters[[4]byte](c.Front(size), s)
		case 16 < size && size <= min(shortText, c.Left):
			v = word.OrEnds(s, 0) | word.OrEnds(s, word.Middle(s))
			word.MoveQuarters[[16]byte](c.Front(size), s)
		case isUTF8(s):
			goto payload
		default:
			goto general
		}
		if v&septet.HighBits != 0 {
			if !isCopyUTF8(e, c, s) {
				goto general
			}
		}
		c.Left -= len(s)
		c.Left -= f.spelled.putSmall(c.Window(), uint64(len(s)))
		goto written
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
		goto written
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
		if outer.row == nil && !f.table.bookkeeping {
			outer = outerStruct{row: f, base: base, start: start}
			f, base = f.table.last, p
			goto row
		}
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
	case opStructList:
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
			goto written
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
			goto written
		}
		p, f = held.wrapper, f.memberFor(held.methods)
		if f.pointer && *(*unsafe.Pointer)(p) == nil {
			goto nilElement
		}
		goto dispatch
	case opUnknown:
		if e == nil {
			return 0, errNotFlat
		}
		c = e.Cursor(e.PutBytes(c.Count(), *(*[]byte)(p)))
		goto written
	case opHandOver:
		if !f.isSet(p) {
			goto written
		}
		if n, err = outer.tableIn(m).putForeign(e, c.Count(), base); err != nil {
			return 0, err
		}
		c = e.Cursor(n)
		goto endOfBody
	case opGeneral, opMember:
		fallthrough
	default: // Without this case, the compiler would keep v from one row to the next.
		goto general
	}

header:
	if v >= oneByte {
		c.Left -= f.spelled.putVarint(c.Window(), v)
	} else if !f.omit || v != 0 {
		c.Left -= f.spelled.putSmall(c.Window(), v)
	}
	goto written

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
		goto written
	}
	v = uint64(len(s))
	goto header

nilElement:
	n, err = f.putNil(e, c.Count())
	goto done

general:
	n, err = outer.tableIn(m).putGeneral(e, c.Count(), f, base)
done:
	if err != nil {
		return 0, outer.locate(err, m, f)
	}
	c = e.Cursor(n)
	goto written

endOfBody:
	if outer.row != nil {
		e.Leave()
		f, base, v = outer.row, outer.base, uint64(c.Count()-outer.start)
		outer.row, c = nil, withMargin(e, c)
		goto header
	}
	if list == nil {
		return c.Count(), nil
	}
	if c, v = withMargin(e, c), uint64(c.Count()-list.Start); v < oneByte {
		c.Left -= list.tag.putSmall(c.Window(), v)
	} else {
		c.Left -= list.tag.putVarint(c.Window(), v)
	}
	if m.bookkeeping {
		return c.Count(), nil
	}
	if base = list.Step(); base == nil {
		return c.Count(), nil
	}
	f, list.Start = m.last, c.Count()
	goto row
}
