package tier

import (
	"bytes"
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/output"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/varints"
	"github.com/y3/y3/wire"
)

// IsFlat implements plan.Flat.
func (f *compiledType) IsFlat() bool {
	r := f.plain.table.first
	for r.isFlat() {
		r = r.next
	}
	return f.plain.op == opTuple && r.step == stepEnd && f.plain.desc.MinBits() <= 8*output.SmallSize
}

// header returns what comes before a flat struct's data. It is missing in the first call
// for a type, which therefore takes the ordinary path and spells it.
func (f *compiledType) header(c *plan.Config) (header []byte, ok bool) {
	top := f.top.Load()
	if top == nil || c.NoMetadata {
		return nil, c.NoMetadata
	}
	return top.header, true
}

// AppendFlat implements plan.Flat.
func (f *compiledType) AppendFlat(c *plan.Config, dst []byte, p unsafe.Pointer) ([]byte, bool) {
	header, ok := f.header(c)
	if !ok || len(header) > output.SmallSize || c.ValidateUTF8 {
		return nil, false
	}
	var buf output.Small
	size := putFlatRows(&buf, copy(buf[:], header), f.plain.table.first, p)
	if size == declined {
		return nil, false
	}
	return output.AppendResult(dst, buf[:size]), true
}

// putFlatRows is putByTable for flat rows, and returns where the value ends in buf. It is a
// loop of its own because a buffer that passes through putByTable cannot stay on the stack.
func putFlatRows(buf *output.Small, at int, r *row, base unsafe.Pointer) int {
	for uint(at) <= uint(len(buf)-rowRoom) {
		p, room := unsafe.Add(base, r.offset), (*[rowRoom]byte)(buf[at:])
		switch r.step {
		case stepEnd:
			return at
		case stepHidden, stepSpan:
			// The caller has checked for hidden content, and a flat struct has no bit fields.
		case stepBlock:
			word.MoveBlock(unsafe.Pointer(room), p, r.size)
			at += r.size
		case stepOmit, stepOmitTested:
			at, room[0] = at+1, r.selector
			if r.step == stepOmit && !isZero(unsafe.Add(p, r.testOffset), r.size) || r.step == stepOmitTested && !r.omits(p) {
				room[0], r = r.selector+1, r.next
				continue
			}
		case stepBool, step8:
			at, room[0] = at+1, *(*byte)(p)
		case step16:
			binary.LittleEndian.PutUint16(room[:], *(*uint16)(p))
			at += 2
		case step32:
			binary.LittleEndian.PutUint32(room[:], *(*uint32)(p))
			at += 4
		case step64:
			binary.LittleEndian.PutUint64(room[:], *(*uint64)(p))
			at += 8
		case stepVarint, stepZigzag:
			at += varints.Put((*[wire.MaxVarintLen]byte)(room[:]), r.varintOf(r.node.typ.LoadUint(p)))
		case stepTime:
			size := spellTime(room, p)
			if at += size; size == 0 {
				return declined
			}
		case stepString:
			text := *(*string)(p)
			if len(text) > shortText {
				return declined
			}
			at += spellText(room, text, r.terminators)
		case stepImage:
			if r.size > rowRoom {
				return declined
			}
			word.Move(unsafe.Pointer(room), p, r.size)
			at += r.size
		default:
			return declined
		}
		r = r.after
	}
	return declined
}

// ReadFlat implements plan.Flat.
func (f *compiledType) ReadFlat(c *plan.Config, data []byte, text string, p unsafe.Pointer) bool {
	header, ok := f.header(c)
	return ok && bytes.HasPrefix(data, header) &&
		(*decoder)(nil).readRows(plan.SlabOf(text), data, len(header), &f.plain.table, p, 1) == len(data)
}
