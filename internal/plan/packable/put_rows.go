package packable

import (
	"errors"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/packable"
)

// errNeedsState is how the loops decline a flat record that needs an Encoder or a Decoder.
var errNeedsState = errors.New("the record is not for the flat path")

// rowRoom is enough for any number or time, and for the key in front of it.
const rowRoom = 24

// putRows writes f and the fields before it in front of c, and returns the new count. On the
// flat path e is nil, and then only ops that work in place occur.
func putRows(e *plan.Encoder, config *plan.Config, c output.Cursor, f *field, base unsafe.Pointer) (int, error) {
	for ; f != nil; f = f.before {
		p := unsafe.Add(base, f.offset)
		if f.access != inPlace {
			switch f.access {
			case viaPointer:
				p = *(*unsafe.Pointer)(p)
			case unlessNil:
				if *(*unsafe.Pointer)(p) == nil {
					continue
				}
			case unlessEmpty:
				if len(*(*reflectx.Slice)(p)) == 0 {
					continue
				}
			default:
				p = f.find(base)
			}
			if p == nil {
				continue
			}
		}
		if c.Left < rowRoom {
			if e == nil {
				return 0, errNeedsState
			}
			c = e.Reserve(c.Count(), rowRoom)
		}

		// A case either writes the field and goes on, or sets payload for the code below.
		// The byte slices are only read, and not past the call, so they can pass as strings.
		var payload string
		switch f.op {
		case opBool, opInt8:
			if v := *(*uint8)(p); !f.omit || v != 0 {
				c.Left -= layout.PutNumber32(c.Window(), &f.key, uint32(v))
			}
			continue
		case opInt16:
			if v := *(*uint16)(p); !f.omit || v != 0 {
				c.Left -= layout.PutNumber32(c.Window(), &f.key, uint32(v))
			}
			continue
		case opInt32:
			if v := *(*uint32)(p); !f.omit || v != 0 {
				c.Left -= layout.PutNumber32(c.Window(), &f.key, v)
			}
			continue
		case opInt64:
			if v := *(*uint64)(p); v>>32 != 0 {
				c.Left -= layout.PutFloat64(c.Window(), &f.key, v) // It spells all eight bytes, and inlines.
			} else if !f.omit || v != 0 {
				c.Left -= layout.PutNumber32(c.Window(), &f.key, uint32(v))
			}
			continue
		case opFloat32:
			if bits := *(*uint32)(p); !f.omit || bits != 0 {
				c.Left -= layout.PutFloat32(c.Window(), &f.key, bits)
			}
			continue
		case opFloat64:
			if bits := *(*uint64)(p); !f.omit || bits != 0 {
				c.Left -= layout.PutFloat64(c.Window(), &f.key, bits)
			}
			continue
		case opTime:
			if !f.omit || !(*time.Time)(p).IsZero() {
				size, err := putTimeAt(c, p)
				if err != nil {
					return 0, f.locate(err, 0)
				}
				c.Left -= size
				c.Left -= layout.PutShortHeader(c.Window(), &f.key, uint8(size))
			}
			continue
		case opString:
			if payload = *(*string)(p); payload == "" && f.omit {
				continue
			}
			if config.ValidateUTF8 && config.BadText(payload) {
				return 0, f.locate(plan.ErrInvalidUTF8, 0)
			}
		case opBytes:
			b := *(*[]byte)(p)
			payload = unsafe.String(unsafe.SliceData(b), len(b))
		case opByteArray:
			payload = unsafe.String((*byte)(p), f.value.Len)
		case opNumbers:
			if e.DepthLeft() <= 0 {
				return 0, f.locate(e.TooDeep(), 0)
			}
			numbers := *(*reflectx.Slice)(p)
			payload = unsafe.String((*byte)(numbers.Data()), len(numbers)<<(f.shift&3))
		case opMarshaler:
			b, err := e.Marshaled(f.value, p)
			if err != nil {
				return 0, f.locate(err, 0)
			}
			if payload = unsafe.String(unsafe.SliceData(b), len(b)); len(b) >= output.SpliceSize {
				payload = string(b) // The buffer would only note it, and a marshaler may reuse b.
			}
		case opStruct, opList, opMap, opGeneral:
			start := c.Count()
			var n int
			var err error
			switch {
			case f.message != nil:
				n, err = putFields(e, start, f.message, p)
			case f.list != nil:
				first, count := f.value.Elements(p)
				n, err = putList(e, start, f.list, first, count)
			case f.op == opMap:
				n, err = putMap(e, start, f.value, p)
			default:
				n, err = putField(e, start, f, base)
			}
			if f.op != opGeneral && err == nil {
				if length := n - start; uint(length-1) < maxShortPayload {
					n += layout.PutShortHeader(e.Window(n), &f.key, uint8(length))
				} else {
					n, err = putHeader(e, n, &f.key, length)
				}
			}
			if err != nil {
				return 0, f.locate(err, 0)
			}
			c = e.Cursor(n)
			continue
		}

		switch size := len(payload); {
		case size == 0:
			c.Left -= layout.PutNumber32(c.Window(), &f.key, 0) // An empty payload is spelled as 0 is.
			continue
		case size > c.Left || size > maxShortPayload:
			if e == nil {
				return 0, errNeedsState
			}
			n, err := putHeader(e, e.PutString(c.Count(), payload), &f.key, size)
			if err != nil {
				return 0, f.locate(err, 0)
			}
			c = e.Cursor(n)
			continue
		case 4 <= size && size <= 16:
			word.MoveQuarters[[4]byte](c.Front(size), payload)
		case 16 < size && size <= 64:
			word.MoveQuarters[[16]byte](c.Front(size), payload)
		default:
			c.PutString(payload)
		}
		c.Left -= len(payload)
		c.Left -= layout.PutShortHeader(c.Window(), &f.key, uint8(len(payload)))
	}
	return c.Count(), nil
}

// find returns the field's value in the struct at base, or nil if nothing is to be written.
func (f *field) find(base unsafe.Pointer) unsafe.Pointer {
	p := f.plan.Present(base)
	if p != nil && f.pointer {
		p = *(*unsafe.Pointer)(p)
	}
	if p != nil && f.value.Shape.IsNilable() && *(*unsafe.Pointer)(p) == nil {
		return nil
	}
	return p
}
