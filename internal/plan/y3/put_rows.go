package y3

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/y3"
)

// rowRoom is the room that putRows makes sure of before each packet. That is enough for any
// packet whose size the type bounds.
const rowRoom = longestTime

// putRows writes the count packets of table t for the memory at base, last first, in front of c.
// It returns the new count of bytes.
//
// For a flat struct, e is nil and c lies on the caller's stack. The loop then gives up with
// errNotFlat where it would need e.
//
// If base is the current struct of a walk, the loop makes it an element, and goes on with the walk.
func putRows(e *plan.Encoder, config *plan.Config, c output.Cursor, t *table, base unsafe.Pointer, count int, walk *plan.StructWalk) (int, error) {
element:
	for i := count - 1; i >= 0; i-- {
		if c.Left < rowRoom {
			if e == nil {
				return 0, errNotFlat
			}
			c = e.Reserve(c.Count(), rowRoom)
		}
		r := t.row(i)
		p := unsafe.Add(base, r.offset+uintptr(i)*t.stride)
		var (
			v   int64 // An integer's case leaves it here for the code after the switch.
			n   int   // A case that calls leaves the new count here.
			err error
		)
	dispatch:
		if r.optional {
			if r.isAbsent(p) {
				if t.role == ofElements {
					c.Left -= putShortHeader(c.Window(), layout.Null, 0)
				} else {
					i = skipAbsent(t.rows[:i], base)
				}
				continue
			}
			if r.pointer {
				p = *(*unsafe.Pointer)(p)
			}
		}
		switch r.op {
		case opIndirect:
			if p = r.field.Address(base); p == nil || r.field.Omit == plan.OmitTested && r.field.Omits(p) {
				continue
			}
			r = r.inner
			goto dispatch
		case opBool:
			if v := *(*bool)(p); !r.omit || v {
				c.Left -= layout.PutBool(c.Window(), r.tag, v)
			}
			continue
		case opFloat32:
			if !r.omit || *(*uint32)(p) != 0 {
				c.Left -= layout.PutFloat32(c.Window(), r.tag, *(*float32)(p))
			}
			continue
		case opFloat64:
			if !r.omit || *(*uint64)(p) != 0 {
				c.Left -= layout.PutFloat64(c.Window(), r.tag, *(*float64)(p))
			}
			continue
		case opInt8:
			v = int64(*(*int8)(p))
		case opInt16:
			v = int64(*(*int16)(p))
		case opInt32:
			v = int64(*(*int32)(p))
		case opInt64:
			v = *(*int64)(p)
		case opUint8:
			if v = int64(*(*uint8)(p)); config.Unsigned {
				goto general
			}
		case opUint16:
			if v = int64(*(*uint16)(p)); config.Unsigned {
				goto general
			}
		case opUint32:
			if v = int64(*(*uint32)(p)); config.Unsigned {
				goto general
			}
			if r.spelling&layout.Nvarint != 0 {
				v = int64(int32(v)) // YoMo casts to the signed type of the same width.
			}
		case opUint64:
			if v = *(*int64)(p); config.Unsigned {
				goto general
			}
		case opString, opBytes:
			s := *(*string)(p) // A byte slice starts as a string does, and is only read.
			switch size := len(s); {
			case config.ValidateUTF8 && r.op == opString:
				goto general
			case size > c.Left || size >= output.SpliceSize:
				goto general
			case size > shortLength:
				copy(unsafe.Slice((*byte)(c.Front(size)), size), s)
				c.Left -= size
				c.Left -= layout.PutHeader(c.Window(), r.tag, size)
				continue
			case size > 16:
				word.MoveQuarters[[16]byte](c.Front(size), s)
			case size >= 4:
				word.MoveQuarters[[4]byte](c.Front(size), s)
			case size > 0:
				word.MoveQuarters[[1]byte](c.Front(size), s)
			}
			c.Left -= len(s)
			c.Left -= putShortHeader(c.Window(), r.tag, len(s))
			continue
		case opByteArray:
			if r.count > c.Left || r.count >= output.SpliceSize {
				goto general
			}
			word.Move(c.Front(r.count), p, r.count)
			c.Left -= r.count
			c.Left -= layout.PutHeader(c.Window(), r.tag, r.count)
			continue
		case opTime:
			if r.omit && (*time.Time)(p).IsZero() {
				continue
			}
			size := putTimePacket(c, r, p)
			if size == 0 {
				goto general
			}
			c.Left -= size
			continue
		case opMarshaler:
			var b []byte
			if b, err = e.Marshaled(r.value, p); err != nil || len(b) == 0 || len(b) > min(c.Left, shortLength) {
				n = e.PutCopy(c.Count(), b)
				goto header
			}
			word.Move(c.Front(len(b)), unsafe.Pointer(&b[0]), len(b))
			c.Left -= len(b)
			c.Left -= putShortHeader(c.Window(), r.tag, len(b))
			continue
		case opStruct:
			if !e.Enter() {
				err = e.TooDeep()
				goto header
			}
			n, err = putRows(e, config, c, r.table, p, r.count, nil)
			e.Leave()
			goto header
		case opSpecialStruct:
			n, err = putFields(e, c.Count(), r.value.Compiled.(*message), p)
			goto header
		case opSlice:
			switch s := *(*reflectx.Slice)(p); {
			case len(s) > shortList || e.DepthLeft() <= 0 || len(s) > 1 && (r.table.structs || r.table.points):
				n, err = putElements(e, c.Count(), r.table, s.Data(), len(s))
			case len(s) == 0:
				c.Left -= putShortHeader(c.Window(), r.tag, 0)
				continue
			case r.table.integers && c.Left >= shortList*longestNumber:
				end := c.Left
				c.Left -= putFewIntegers(c, &r.table.rows[0], s.Data(), len(s))
				c.Left -= layout.PutHeader(c.Window(), r.tag, end-c.Left)
				continue
			default:
				e.Enter()
				n, err = putRows(e, config, c, r.table, s.Data(), len(s), nil)
				e.Leave()
			}
			goto header
		case opArray:
			n, err = putElements(e, c.Count(), r.table, p, r.count)
			goto header
		case opFloat64Array:
			if r.count*wholeFloat64Size > c.Left || e.DepthLeft() <= 0 {
				goto general
			}
			end := c.Left
			c = putFloat64s(c, unsafe.Slice((*float64)(p), r.count))
			c.Left -= layout.PutHeader(c.Window(), r.tag, end-c.Left)
			continue
		case opMap:
			if r.omit && r.value.MapLen(p) == 0 {
				continue
			}
			n, err = putEntries(e, c.Count(), r.value, p, r.spelling)
			goto header
		case opGeneral:
			goto general
		}

		switch {
		case r.omit && v == 0:
		case uint64(v) <= maxOneByte:
			c.Left -= putOneByte(c.Window(), r.tag, byte(v))
		case r.spelling&layout.Nvarint != 0:
			c.Left -= layout.PutWord(c.Window(), r.tag, uint64(v), layout.IntLen(v, layout.Nvarint))
		default:
			if length, groups := pvarintLength(v, r.topBit), groupsOf(v); length <= 8 {
				c.Left -= layout.PutWord(c.Window(), r.tag, groups, length)
			} else {
				c.Left -= putLongPvarint(c.Window(), r.tag, v, groups, tenthGroup(v, r.topBit), length)
			}
		}
		continue

	header: // A call has written the Value, and c still stands where that ends.
		if length := n - c.Count(); err == nil && length <= layout.MaxLength {
			if c = e.Cursor(n); c.Left < 0 {
				c = e.Reserve(n, 0)
			}
			c.Left -= layout.PutHeader(c.Window(), r.tag, length)
			continue
		}
		if err == nil {
			err = errTooLong
		}
		return 0, t.locate(err, r, i, 0)

	general:
		if e == nil {
			return 0, errNotFlat
		}
		if n, err = putGeneral(e, c.Count(), t, base, i); err != nil {
			return 0, t.locate(err, r, i, 0)
		}
		c = e.Cursor(n)
	}
	if walk != nil {
		if c.Left < 0 {
			c = e.Reserve(c.Count(), 0)
		}
		length := c.Count() - walk.Start
		if length > layout.MaxLength {
			return 0, errTooLong
		}
		c.Left -= layout.PutHeader(c.Window(), layout.Node, length)
		if base, walk.Start = walk.Step(), c.Count(); base != nil {
			count = len(t.rows)
			goto element
		}
	}
	return c.Count(), nil
}

// isAbsent reports whether the value at p, of an optional row, is nil or is left out.
func (r *row) isAbsent(p unsafe.Pointer) bool {
	// The word is a pointer, a length or a scalar of that size, and it is only compared.
	return *(*uintptr)(unsafe.Add(p, r.testAt)) == 0
}

// skipAbsent returns how many rows are left without the absent ones at their end. In a wide
// struct, absent fields come in runs.
func skipAbsent(rows []row, base unsafe.Pointer) int {
	for i := len(rows) - 1; i >= 0; i-- {
		if r := &rows[i]; !r.optional || !r.isAbsent(unsafe.Add(base, r.offset)) {
			return i + 1
		}
	}
	return 0
}
