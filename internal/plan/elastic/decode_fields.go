package elastic

import (
	"time"
	"unicode/utf8"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/elastic"
)

// readFields is the compiled loop for decoding. It reads the body b[at:] into the rows of m,
// whose offsets count from base. A record that is bad or unusual goes to the general code.
// The caller has counted the level of a struct.
//
// On the flat path d is nil, and b is a copy of the input that the strings may point into.
func readFields(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer, h history) (err error) {
	if m.bookkeeping && d != nil {
		d.BeginStruct(m.typ, base)
	}
	seen, descents := marks{inherited: h.inside()}, 0
	for at < len(b) {
		var (
			f          *field
			p          unsafe.Pointer
			tag        int
			v          uint64 // This is the varint after the Tag, if the wire type has one.
			start, end int    // They enclose the payload of a Len record. Any record stops at end.
		)
		if at+1 >= len(b) {
			goto general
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
			if f.generated && d != nil && end-start <= shortText {
				// The check for UTF-8 loads these bytes anyway, and a copy of the input would be larger.
				if room := d.TakeAligned(uintptr(end-start), 1); room != nil {
					s := unsafe.String((*byte)(room), end-start) // Nothing else has these bytes.
					if isASCII := copyText(room, b[start:end]); !isASCII && f.checksUTF8 {
						if !utf8.ValidString(s) {
							goto general
						}
					}
					*(*string)(p) = s
					break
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
			if f.checksUTF8 && !isShortASCII(s) {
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
				m, base, at, descents = f.table, p, start, descents+1
				continue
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
		case opMessageList:
			end, err = readMessages(d, b, at, f, p)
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
		continue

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
		continue

	search:
		if f, v, start, end = m.searchRecord(b, at); f != nil {
			goto found
		}
	general:
		if at, err = m.readGeneral(d, b, at, base, &seen); err != nil {
			return err
		}
	}
	for range descents {
		d.Leave()
	}
	if m.bookkeeping && d != nil {
		return m.endStruct(d, base)
	}
	return nil
}

// storeIfFits sets the T at p to v, which a signed T takes as an int64.
func storeIfFits[T plan.Integer](p unsafe.Pointer, v uint64) bool {
	if uint64(T(v)) != v {
		return false
	}
	*(*T)(p) = T(v)
	return true
}

// searchRecord is the start of readFields' loop for a field with a high number, or for a
// tiny input. It returns a nil row if no op takes the record at b[at:].
func (m *message) searchRecord(b []byte, at int) (f *field, v uint64, start, end int) {
	tag, start, end, err := layout.Record(b, at)
	if f = m.find(tag.Field()); f != nil && f.tag != tag {
		f = f.otherPacking
	}
	if err != nil || f == nil || f.tag != tag || !f.hasCompiledRead() {
		return nil, 0, 0, 0
	}
	if tag.Type() == layout.Varint {
		v = layout.Number(b[start:], layout.Varint)
	} else if tag.Type() != layout.Len {
		end = start + 1
	}
	return f, v, start, end
}
