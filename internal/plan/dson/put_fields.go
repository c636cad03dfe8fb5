package dson

import (
	"errors"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

// errNotFlat is what the two field loops return when they have no Encoder or Decoder
// and need one. It never reaches the caller.
var errNotFlat = errors.New("the value needs the general path")

// putFields writes the keyed members of the struct at base.
func putFields(e *plan.Encoder, n int, m *message, base unsafe.Pointer) (_ int, err error) {
	if m.bookkeeping {
		if n, err = e.BeginStruct(n, m.typ, base); err != nil {
			return 0, err
		}
	}
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	n, err = putMembers(e, e.Cursor(n), m, base, nil)
	e.Leave()
	return n, err
}

// putMembers is the loop of putFields, which writes from the last field back. e is nil
// for a flat struct, and c is then all the room that there is.
//
// A case writes the payload and goes on to the key. One that cannot leaves the payload to
// the general code. The cases share one function so that the cursor stays in registers.
//
// If the struct is the current one of a walk, the loop makes it an element, and goes on with the walk.
func putMembers(e *plan.Encoder, c output.Cursor, m *message, base unsafe.Pointer, walk *plan.StructWalk) (int, error) {
element:
	for f := m.last; f != nil; f = f.previous {
		p := unsafe.Add(base, f.offset)
		if f.optional {
			if f.embedded {
				if p = f.Address(base); p == nil {
					continue
				}
			}
			switch test := f.omit; {
			case test == omitZeroWord:
				if *(*uintptr)(unsafe.Add(p, f.zeroWord)) == 0 {
					continue
				}
			case test == omitNever:
			case test == omitZeroByte:
				if *(*uint8)(p) == 0 {
					continue
				}
			case test == omitZero32:
				if *(*uint32)(p) == 0 {
					continue
				}
			case test == omitZeroTime:
				if (*time.Time)(p).IsZero() {
					continue
				}
			case test == omitEmptyMap:
				if f.typ.MapLen(p) == 0 {
					continue
				}
			case f.Omits(p):
				continue
			}
		}
		if c.Left < f.room {
			if e == nil {
				return 0, errNotFlat
			}
			c = e.Reserve(c.Count(), f.room)
		}
		tag := f.tag
		if f.pointer {
			if p = *(*unsafe.Pointer)(p); p == nil {
				tag = layout.TypeNull
				goto key
			}
		}
		switch f.op {
		case opBool:
			tag = boolTag(*(*bool)(p))
		case opVarint32:
			switch v := f.fit.Extend(uint64(*(*uint32)(p))); {
			case v < oneByte:
				c.Left -= putByte(c.Window(), v)
			case v < oneWord:
				c.Left -= putWord(c.Window(), v)
			default:
				c.Left -= putLong(c.Window(), v)
			}
		case opVarint64:
			switch v := *(*uint64)(p); {
			case v < oneByte:
				c.Left -= putByte(c.Window(), v)
			case v < oneWord:
				c.Left -= putWord(c.Window(), v)
			default:
				c.Left -= putLong(c.Window(), v)
			}
		case opInteger:
			c.Left -= layout.PutInt(c.Window(), tag, loadInteger(f.value, p))
		case opFloat32:
			if !isFinite(*(*float32)(p)) {
				goto general
			}
			size, written := layout.PutFloat(c.Window(), *(*float32)(p))
			c.Left, tag = c.Left-size, written
		case opFloat64:
			if !isFinite(*(*float64)(p)) {
				goto general
			}
			size, written := layout.PutDouble(c.Window(), *(*float64)(p))
			c.Left, tag = c.Left-size, written
		case opDuration:
			c.Left -= putDuration(c, *(*int64)(p))
		case opTime, opJSONTime:
			size := putTimeParts(c, p, tag, f.op == opJSONTime)
			if size == 0 {
				goto general
			}
			c.Left -= size
		case opString:
			s := *(*string)(p)
			// Up to 64 bytes, this is putStr without the call.
			switch size := len(s); {
			case size > c.Left-f.room || e != nil && e.ValidateUTF8:
				goto general
			case 4 <= size && size <= 16:
				word.MoveQuarters[[4]byte](c.Front(size), s)
			case 16 < size && size <= 64:
				word.MoveQuarters[[16]byte](c.Front(size), s)
			case size >= output.SpliceSize:
				goto general
			case size > 64:
				c.Left -= putStr(c, s)
				goto key
			case size > 0:
				word.MoveQuarters[[1]byte](c.Front(size), s)
			}
			c.Left -= len(s)
			c.Left -= putByte(c.Window(), uint64(len(s)))
		case opBytes:
			switch b := *(*[]byte)(p); {
			case b == nil:
				tag = layout.TypeNull
			case fitsStr(c, len(b), f.room):
				c.Left -= putStr(c, asString(b))
			default:
				goto general
			}
		case opByteArray:
			if !fitsStr(c, f.value.Len, f.room) {
				goto general
			}
			if size := f.value.Len; size > 0 {
				word.Move(c.Front(size), p, size)
			}
			c.Left -= f.value.Len
			c.Left -= putShortLength(c.Window(), f.value.Len)
		case opMarshaler:
			b, err := e.Marshaled(f.value, p)
			if err != nil && e.AsJSON {
				e.State.(*jsonCall).err = textMarshalerError(f.value.Schema.Receiver, err) // See putJSON.
			} else if err != nil {
				return 0, f.failed(err, 0)
			}
			if fitsStr(c, len(b), f.room) {
				c.Left -= putStr(c, asString(b))
			} else {
				c = e.Reserve(putCopiedStr(e, c.Count(), b), f.room)
			}
		case opStruct:
			if e.DepthLeft() <= 0 {
				goto general
			}
			start := c.Count()
			e.Enter()
			n, err := putMembers(e, c, f.message, p, nil)
			if err != nil {
				return 0, f.failed(err, 0)
			}
			e.Leave()
			if c = e.Cursor(n); c.Left < f.room {
				c = e.Reserve(n, f.room)
			}
			c.Left -= layout.PutLength(c.Window(), n-start)
		case opSlice:
			s, start := *(*reflectx.Slice)(p), c.Count()
			if s == nil {
				tag = layout.TypeNull
				break
			}
			switch l := f.list; {
			case len(s) == 0 && e.DepthLeft() > 0:
			case l.numbers && l.op.isVarint() && f.style == defaultStyle && e.DepthLeft() > 0 &&
				len(s) <= fewIntegers && c.Left >= f.room+fewIntegers*maxInteger:
				c = l.putFewIntegers(c, s.Data(), len(s))
			default:
				n, err := putElements(e, start, l, s.Data(), len(s), f.style)
				if err != nil {
					return 0, f.failed(err, 0)
				}
				if c = e.Cursor(n); c.Left < f.room {
					c = e.Reserve(n, f.room)
				}
			}
			c.Left -= layout.PutLength(c.Window(), c.Count()-start)
		case opMap, opAny:
			// Each starts with a word that is nil exactly when it is.
			if *(*unsafe.Pointer)(p) != nil {
				goto general
			}
			tag = layout.TypeNull
		case opArray, opGobValue, opJSONString, opJSONText:
			goto general
		case opOther:
			if !f.checked {
				goto general
			}
			n, err := putCheckedField(e, c.Count(), f, base)
			if err != nil {
				return 0, f.failed(err, 0)
			}
			c = e.Cursor(n)
			continue
		}
		goto key

	general:
		if e == nil {
			return 0, errNotFlat
		}
		{
			n, written, err := putValue(e, c.Count(), f.value, p, f.style)
			if err != nil {
				return 0, f.failed(err, 0)
			}
			c, tag = e.Reserve(n, f.room), written
		}

	key:
		// The field's room covers both windows, and a key that is longer than they are.
		*c.Window() = f.keyWindows[1]
		if f.keySize > output.WindowSize {
			*(*[output.WindowSize]byte)(c.Front(2 * output.WindowSize)) = f.keyWindows[0]
			if f.keySize > 2*output.WindowSize {
				c.PutString(f.key)
			}
		}
		c.Left -= f.keySize
		c.Left -= tagged(c.Window(), tag, 0)
	}
	if walk != nil {
		if c.Left < 0 {
			c = e.Reserve(c.Count(), 0)
		}
		c.Left -= putPrefix(c.Window(), layout.TypeObject, c.Count()-walk.Start)
		if base, walk.Start = walk.Step(), c.Count(); base != nil {
			goto element
		}
	}
	return c.Count(), nil
}

// putCheckedField writes a field that is required, or whose name is not UTF-8.
func putCheckedField(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (int, error) {
	p := f.Present(base)
	switch {
	case p == nil:
		return n, f.CheckAbsent()
	case f.badName && e.ValidateUTF8:
		return 0, plan.ErrInvalidUTF8
	}
	n, tag, err := putValue(e, n, f.typ, p, f.style)
	if err != nil {
		return 0, err
	}
	return putTag(e, e.PutString(n, f.key), tag), nil
}
