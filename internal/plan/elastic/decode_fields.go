package elastic

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/unicheck"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// readFields reads the body b[at:] into the rows of m, whose offsets count from base. The
// caller has counted the level of a struct.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history) error {
	return readBodies(d, b, at, m, base, h, nil)
}

// readBodies is the compiled loop for decoding. It does what readFields says, and leaves a
// record that is bad or unusual to the general code. If the body is an element of list, it goes
// on to the next elements for as long as that needs no call.
//
// On the flat path d is nil, and b is a copy of the input that the strings may point into.
//
// The loop is made of gotos, because a for statement makes the compiler reload its variables
// where the cases meet.
func readBodies(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history, list *structList) (err error) {
	if m.bookkeeping && d != nil {
		d.BeginStruct(m.typ, base)
	}
	var (
		f          *field
		p          unsafe.Pointer
		tag        int
		v          uint64 // This is the varint after the Tag, if the wire type has one.
		start, end int    // They enclose the payload of a Len record. Any record stops at end.
	)
	seen := marks{inherited: h.inside()}
next:
	if at+1 >= len(b) {
		if at < len(b) {
			goto general
		}
		goto endOfBody
	}
	tag, start = word.TwoBytes(b, at)
	v, end = uint64(start), at+shortHeader
	if tag >= oneByte {
		if v >= oneByte || end >= len(b) {
			goto search
		}
		tag, v, end = tag%oneByte|int(v)<<7, uint64(b[end]), end+1
	}
	if uint(tag) >= uint(len(m.byTag)) {
		goto search
	}
	if f = m.byTag[tag]; f == nil {
		goto search
	}
	if v >= oneByte && tag&1 == 0 { // I32 and I64 are the odd wire types.
		if cap(b) < 8 {
			goto search
		}
		loaded, size := word.From(b, end-1), 0
		if ends := varintEnds(loaded); ends != 0 {
			v, size = varintIn(loaded, ends)
			end += size - 1
		} else {
			v, end = longVarint(b, end-1, loaded)
		}
		if end > len(b) {
			goto general
		}
	}
	if start = end; layout.Tag(tag).Type() == layout.Len {
		if v > uint64(len(b)-start) {
			goto general
		}
		end += int(v)
	}

found:
	p = unsafe.Add(base, f.offset)
dispatch:
	if f.pointer {
		slot := (*unsafe.Pointer)(p)
		if p = *slot; p == nil {
			if f.plain {
				p = d.TakeAligned(f.value.Size, uintptr(f.align))
			} else {
				p = d.TakeBatched(f.value, 1)
			}
			if p == nil {
				if p, err = d.New(f.value); err != nil {
					goto done
				}
			}
			*slot = p
		}
	}
	switch f.op {
	case opGeneral, opOneof, opUnknown, opHandOver:
		goto general
	case opBool:
		*(*bool)(p) = v != 0
	case opInt8:
		if !storeIfFits[int8](p, v) {
			goto general
		}
	case opInt16:
		if !storeIfFits[int16](p, v) {
			goto general
		}
	case opInt32:
		if !storeIfFits[int32](p, v) {
			goto general
		}
	case opUint8:
		if !storeIfFits[uint8](p, v) {
			goto general
		}
	case opUint16:
		if !storeIfFits[uint16](p, v) {
			goto general
		}
	case opUint32:
		if !storeIfFits[uint32](p, v) {
			goto general
		}
	case opVarint64:
		*(*uint64)(p) = v
	case opZigzag32:
		if !storeIfFits[int32](p, uint64(wire.Unzigzag(v))) {
			goto general
		}
	case opZigzag64:
		*(*int64)(p) = wire.Unzigzag(v)
	case opFixed32:
		// The first byte of a fixed number has been taken for a varint.
		if end += 4 - 1; end > len(b) {
			goto general
		}
		*(*uint32)(p) = fixedAt[uint32](b[end-4 : end])
	case opFixed64:
		if end += 8 - 1; end > len(b) {
			goto general
		}
		*(*uint64)(p) = word.At(b, end-8)
	case opString:
		if size := end - start; f.generated && d != nil && size <= shortText {
			// The check for UTF-8 loads these bytes anyway, and a copy of the input would be larger.
			if room := d.TakeAligned(uintptr(size), 1); room != nil {
				s := word.TextAt(b, start, end)
				switch {
				case size > 16:
					v = word.OrEnds(s, 0) | word.OrEnds(s, word.Middle(s))
					word.MoveQuarters[[16]byte](room, s)
				case size >= 4:
					v = uint64(word.OrQuarters(s))
					word.MoveQuarters[[4]byte](room, s)
				default:
					v = uint64(s[0] | s[size/2] | s[size-1])
					word.MoveQuarters[[1]byte](room, s)
				}
				if v&septet.HighBits != 0 && f.checksUTF8 {
					if !unicheck.Valid(b[start:end]) {
						goto general
					}
				}
				*(*string)(p) = unsafe.String((*byte)(room), size) // Nothing else has these bytes.
				at = end
				goto next
			}
		}
		var s string
		if d == nil {
			s = asString(b[start:end])
		} else if cut, ok := d.Cut(start, end); ok {
			s = cut
		} else if s, err = d.String(start, end); err != nil {
			goto done
		}
		if f.checksUTF8 {
			if !isUTF8(s) {
				goto general
			}
		}
		*(*string)(p) = s
	case opBytes:
		err = readBytes(d, f, (*[]byte)(p), start, end)
		goto done
	case opByteArray:
		if size := end - start; size != f.value.Len {
			goto general
		} else if 8 <= size && size <= 32 {
			word.MoveBlock(p, unsafe.Pointer(&b[start]), size)
		} else {
			copy(unsafe.Slice((*byte)(p), size), b[start:end])
		}
	case opMarshaler:
		err = d.Unmarshal(f.value, p, start, end)
		goto done
	case opTime:
		seconds, nanos, ok := secondsIn(b[:end], start)
		if !ok || seconds > maxUnixSeconds {
			goto general
		}
		*(*time.Time)(p) = time.Unix(seconds, nanos).UTC()
	case opDuration:
		seconds, nanos, ok := secondsIn(b[:end], start)
		if !ok || seconds < 0 || seconds > maxDurationSeconds {
			goto general
		}
		*(*int64)(p) = seconds*nanosPerSecond + nanos
	case opStruct:
		if d.DepthLeft() < 1 {
			goto general
		}
		d.Enter()
		if end == len(b) && f.generated && !m.bookkeeping && !f.table.bookkeeping {
			// Nothing is left to do in this message, and errors have no path, so no call is needed.
			m, base, at = f.table, p, start
			seen.entered++
			goto next
		}
		err = readFields(d, b[:end], start, f.table, p, seen.historyOf(f))
		d.Leave()
		seen.inline |= f.markBit
		goto done
	case opBox:
		err = readFields(d, b[:end], start, f.table, p, fresh)
		goto done
	case opNumberList:
		end, err = readNumbers(d, b, at, f, p, seen.historyOf(f))
		goto afterRun
	case opStringList:
		end, err = readStrings(d, b, at, f, p, seen.historyOf(f))
		goto afterRun
	case opStructList:
		end, err = readStructs(d, b, at, f, p, seen.historyOf(f))
		goto afterRun
	case opPointList:
		end, err = readPoints(d, b, at, f, p, seen.historyOf(f))
		goto afterRun
	case opOtherList:
		end, err = readElements(d, b, at, f, p, seen.historyOf(f))
		goto afterRun
	case opStringMap:
		end, err = readStringMap(d, b, at, f, p)
		goto afterRun
	case opOtherMap:
		end, err = readMap(d, b, at, f, p)
		goto afterRun
	case opEmbedded:
		if p = *(*unsafe.Pointer)(p); p != nil {
			p = unsafe.Add(p, f.inner.offset)
		} else if p, err = d.Field(f.Field, base); err != nil {
			goto done
		}
		f = f.inner
		goto dispatch
	case opGuarded:
		if p, err = d.Field(f.Field, base); err != nil {
			goto done
		}
		d.Saw(m.typ, f.Field)
		f = f.inner
		goto dispatch
	case opElementPointer:
		if f.generated || string(b[start:end]) != layout.NilMarker {
			f = f.inner
			goto dispatch
		}
	case opMember:
		held := (*oneof)(p)
		if p = held.wrapper; p == nil || held.methods != f.methods {
			// A wrapper has the layout of its value, so it is allocated as one.
			if f.plain {
				p = d.TakeAligned(f.value.Size, uintptr(f.align))
			} else {
				p = d.TakeBatched(f.value, 1)
			}
			if p == nil {
				if p, err = d.New(f.value); err != nil {
					goto done
				}
			}
			*held = oneof{methods: f.methods, wrapper: p}
		}
		f = f.inner
		goto dispatch
	}
	at = end
	goto next

afterRun:
	if end == at && err == nil {
		goto general
	}
	seen.inline |= f.markBit
done:
	if err != nil {
		return m.locate(err, f, at)
	}
	at = end
	goto next

search:
	if f, v, start, end = m.searchRecord(b, at); f != nil {
		goto found
	}
general:
	if at, err = m.readGeneral(d, b, at, base, &seen); err != nil {
		return err
	}
	goto next

endOfBody:
	if d == nil {
		return nil
	}
	if m.bookkeeping {
		return m.endStruct(d, base)
	}
	d.LeaveLevels(seen.entered)
	if list == nil || list.index+1 == list.count {
		return nil
	}
	// The list's records have been counted, so the next one is known to be good.
	tag, start = word.TwoBytes(b[:cap(b)], len(b))
	if tag|start >= oneByte {
		return nil
	}
	at, end = len(b)+shortHeader, len(b)+shortHeader+start
	base = unsafe.Add(list.first, uintptr(list.index+1)*list.stride)
	if p = base; list.pointee != nil {
		if start == len(layout.NilMarker) && !list.generated {
			return nil
		}
		if base = d.TakeBatched(list.pointee, 1); base == nil {
			return nil
		}
		*(*unsafe.Pointer)(p) = base
	}
	list.index, list.at, list.end = list.index+1, len(b), end
	b, m, seen = b[:end], list.table, marks{}
	goto next
}

// storeIfFits sets the T at p to v, which a signed T takes as an int64.
func storeIfFits[T plan.Integer](p unsafe.Pointer, v uint64) bool {
	if uint64(T(v)) != v {
		return false
	}
	*(*T)(p) = T(v)
	return true
}
