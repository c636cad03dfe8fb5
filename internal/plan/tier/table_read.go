package tier

import (
	"encoding/binary"
	"unsafe"

	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
)

// The functions of the table decoder read the input b from the index at. They return
// where the value ends, or one of these.
const (
	// declined is for a rare case or for bad input. The interpreter then reads the
	// value, or reports the error.
	declined = -1
	// failed says that the error is in decoder.failure.
	failed = -2
)

// endOr returns end, or failed if there is an error.
func (s *decoder) endOr(end int, err error) int {
	if err != nil {
		s.failure = err
		return failed
	}
	return end
}

// result undoes endOr.
func (s *decoder) result(end int) (int, error) {
	if end == failed {
		return 0, s.takeFailure()
	}
	return end, nil
}

func (s *decoder) takeFailure() error {
	err := s.failure
	s.failure = nil
	return err
}

// readByTable reads a value that has the table's own description.
func (s *decoder) readByTable(t *table, at int, p unsafe.Pointer) (end int, err error) {
	return s.result(s.readRows(s.r.In, at, t, p, 1))
}

// A reading is the state of readRows that few steps need. The compiler keeps a struct of this
// size in memory, which leaves the registers to the rest.
type reading struct {
	s            *decoder
	table        *table
	base         unsafe.Pointer // the value that is being read
	index, count int
	start        int // where that value's data starts
}

// readRows reads count values, at least one, into a row at base. It never declines. If it
// fails, s.failedAt and s.failedOffset say at which value.
func (s *decoder) readRows(b []byte, at int, t *table, base unsafe.Pointer, count int) int {
	if t.isLevel && !s.Enter() {
		s.failure, s.failedAt, s.failedOffset = s.TooDeep(), 0, at
		return failed
	}
	r, run := t.first, reading{s: s, table: t, base: base, count: count, start: at}
	for p := unsafe.Add(run.base, r.offset); ; {
		end := declined
		switch r.step {
		case stepEnd:
			if run.index++; run.index == run.count {
				if run.table.isLevel {
					run.s.Leave()
				}
				return at
			}
			r, run.base, run.start = run.table.first, unsafe.Add(run.base, run.table.stride), at
			p = unsafe.Add(run.base, r.offset)
			continue
		case stepHidden:
			end = at
		case stepSpan:
			run.s.r.Span(at, r.size)
			r = r.next
			continue
		case stepBlock:
			if len(b)-at < r.size {
				r = r.next
				continue
			}
			word.MoveBlock(p, unsafe.Pointer(&b[at]), r.size)
			end = at + r.size
		case stepPromoted:
			var err error
			if p = r.member.Address(run.base); p == nil {
				if p, err = run.s.Field(r.member.Field, run.base); err != nil {
					end = run.s.endOr(at, err)
					break
				}
			}
			r = r.next
			continue
		case stepOmit, stepOmitTested, stepLeafPointer, stepNumberPointer, stepPointer:
			if r.staysAbsent(b, at, p) {
				// Absent members tend to come in runs.
				for ok := true; ok; ok = r.staysAbsent(b, at, p) {
					r, at = r.after, at+1
					p = unsafe.Add(run.base, r.offset)
				}
				continue
			}
			switch {
			case r.step == stepNumberPointer:
				end = run.s.readNumberPointer(r, b, at, (*unsafe.Pointer)(p))
			case r.inner != nil:
				if end = run.s.readNewPointer(r, b, at, (*unsafe.Pointer)(p)); end >= 0 && r.step == stepLeafPointer {
					r, p, at = r.next, *(*unsafe.Pointer)(p), end
					continue
				}
			case uint(at) < uint(len(b)) && b[at] == r.selector+1:
				r, at = r.next, at+1
				continue
			}
		case stepBool:
			if uint(at) < uint(len(b)) && b[at] <= 1 {
				*(*byte)(p), end = b[at], at+1
			}
		case step8:
			if uint(at) < uint(len(b)) {
				*(*byte)(p), end = b[at], at+1
			}
		case step16:
			if len(b)-at >= 2 {
				*(*uint16)(p), end = binary.LittleEndian.Uint16(b[at:at+2]), at+2
			}
		case step32:
			if len(b)-at >= 4 {
				*(*uint32)(p), end = binary.LittleEndian.Uint32(b[at:at+4]), at+4
			}
		case step64:
			if len(b)-at >= 8 {
				*(*uint64)(p), end = word.At(b, at), at+8
			}
		case stepVarint, stepZigzag:
			var v uint64
			var after int
			switch {
			case uint(at) < uint(len(b)) && b[at] < 0x80:
				v, after = uint64(b[at]), at+1
			case len(b)-at >= 8 && word.At(b, at)&septet.HighBits != septet.HighBits:
				w := word.At(b, at)
				v, after = septet.Gather(varintBytes(w)), at+varintSize(w)
			default:
				v, after = varint(b, at)
			}
			if after > 0 && r.holds(v) {
				r.node.typ.StoreBits(p, r.integerOf(v))
				end = after
			}
		case stepTime:
			end = readCommonTime(b, at, p)
		case stepString:
			last := shortTextEnd(b, at, int(r.terminators))
			if last == 0 {
				end = run.s.readString(b, at, (*string)(p))
			} else if run.s.CutTo(p, at+1, last-int(r.terminators)) {
				end = last
			} else if text, err := run.s.String(at+1, last-int(r.terminators)); err == nil {
				*(*string)(p), end = text, last
			}
		case stepBytes:
			end = run.s.readBytes(r, b, at, (*[]byte)(p))
		case stepMarshaler:
			first, last := at+1, shortTextEnd(b, at, int(r.terminators))
			if last == 0 {
				first, last = payloadAt(b, at, int(r.terminators))
			}
			if last > 0 {
				end = run.s.endOr(last, run.s.Unmarshal(r.node.typ, p, first, last-int(r.terminators)))
			}
		case stepImage:
			if r.size <= len(b)-at && (r.levels == 0 || r.levels <= run.s.DepthLeft()) {
				word.Move(p, unsafe.Pointer(&b[at]), r.size)
				end = at + r.size
			}
		case stepImageSlice, stepSlice:
			if uint(at) >= uint(len(b)) || b[at] != 0 {
				end = run.s.readSliceByTable(r, b, at, (*reflectx.Slice)(p))
			} else if len(*(*reflectx.Slice)(p)) == 0 && r.wrapping.flags&keepEmpty == 0 && run.s.DepthLeft() > 0 {
				end = at + 1
			}
		case stepArray:
			end = run.s.readArrayByTable(r, b, at, p)
		case stepStruct:
			end = run.s.readRows(b, at, &r.node.table, p, 1)
		case stepMap:
			end = run.s.readMapByTable(r, b, at, p)
		case stepDynamic:
			if r.node.typ.IsAny() && *(*any)(p) == nil {
				end = run.s.readCommon(b, at, (*any)(p))
			}
		case stepGeneral:
		}
		if end < 0 {
			if end = run.s.finishRow(r, at, end, p); end < 0 {
				run.s.failedAt, run.s.failedOffset = run.index, run.start
				return failed
			}
		}
		r, at = r.after, end
		p = unsafe.Add(run.base, r.offset)
	}
}

// finishRow hands a row that has declined to the interpreter, and locates any error.
func (s *decoder) finishRow(r *row, at, end int, p unsafe.Pointer) int {
	if end == declined || r.step == stepPromoted {
		s.r.Pos = at
		at = s.r.Offset(r.node.desc)
	}
	if end == declined {
		s.failure = s.interpret(r.node.desc, r.node, p, r.wrapping.with(either(r.step == stepGeneral, 0, noTable)))
		if s.failure == nil {
			return s.r.Pos
		}
	}
	s.failure = r.locate(s.failure, at-int(r.prefixSize))
	return failed
}
