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
	return ok && bytes.HasPrefix(data, header) && readFlatRows(data, text, len(header), f.plain.table.first, p) == len(data)
}

// readFlatRows is readRows for flat rows, and cuts strings from text, which is a copy of b.
// It needs no decoder, because it declines whatever is rare.
func readFlatRows(b []byte, text string, at int, r *row, base unsafe.Pointer) int {
	for {
		p, left := unsafe.Add(base, r.offset), len(b)-at
		switch r.step {
		case stepEnd:
			return at
		case stepHidden, stepSpan:
			// Only writing looks for hidden content, and a flat struct has no bit fields.
		case stepBlock, stepImage:
			if left < r.size {
				return declined
			}
			if r.step == stepBlock {
				word.MoveBlock(p, unsafe.Pointer(&b[at]), r.size)
			} else {
				word.Move(p, unsafe.Pointer(&b[at]), r.size)
			}
			at += r.size
		case stepOmit, stepOmitTested:
			if left == 0 || b[at]-r.selector > 1 {
				return declined
			}
			if at++; b[at-1] != r.selector {
				r = r.next
				continue
			}
		case stepBool, step8, step16, step32, step64:
			if left < r.size || r.step == stepBool && b[at] > 1 {
				return declined
			}
			if left >= 8 {
				r.node.typ.StoreBits(p, word.At(b, at))
			} else {
				r.node.typ.StoreBits(p, word.Tail(b, at))
			}
			at += r.size
		case stepVarint, stepZigzag:
			var v uint64
			if v, at = varint(b, at); at == 0 || !r.holds(v) {
				return declined
			}
			r.node.typ.StoreBits(p, r.integerOf(v))
		case stepTime:
			if at = readCommonTime(b, at, p); at == declined {
				return declined
			}
		case stepString:
			end := shortTextEnd(b, at, int(r.terminators))
			if end == 0 || end > len(text) {
				return declined
			}
			*(*string)(p), at = text[at+1:end-int(r.terminators)], end
		default:
			return declined
		}
		r = r.after
	}
}
