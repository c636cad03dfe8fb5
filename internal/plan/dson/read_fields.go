package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/internal/unicheck"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// A target is a struct that members are being read into. The loop gets it by pointer, so
// that what it seldom needs takes no register.
type target struct {
	*message
	d    *plan.Decoder // It is nil for a flat struct.
	base unsafe.Pointer
	in   layout.Tag // This is the Tag of the container that the members are in.
}

// readFields reads the members b[at:] into the struct.
func (t *target) readFields(b []byte, at int) error {
	d := t.d
	if t.bookkeeping {
		d.BeginStruct(t.typ, t.base)
	}
	if !d.Enter() {
		return d.TooDeep()
	}
	if err := t.readMembers(&d.Slab, b, at); err != nil {
		return err
	}
	d.Leave()
	if t.bookkeeping {
		return d.EndStruct(t.typ)
	}
	return nil
}

// readMembers is the loop of readFields. A case that has read its member continues the
// loop, and one that declines leaves it to the general code at the bottom. The slab
// is the Decoder's, unless the struct is flat.
func (t *target) readMembers(slab *plan.Slab, b []byte, at int) error {
	var inner target // Declared in the loop, it would move to the heap.
	for expected := t.first; at+1 < len(b); {
		f, start := expected, at+1+expected.keySize
		if !f.keyEndsAt(b, start) || f.keySize > 8 && (word.At(b, at+1) != f.keyHead || f.keySize > 16 && !f.hasKeyMiddle(b, at+1)) {
			if f = t.byByte[b[at+1]]; f == nil {
				if f = t.search(b, at+1); f == nil {
					end, err := t.readUnmatched(b, at)
					if err != nil {
						return err
					}
					at = end
					continue
				}
			}
			start = at + 1 + f.keySize
		}
		first, _ := word.TwoBytes(b, at)
		tag := layout.Tag(first)
		expected = f.next
		p := unsafe.Add(t.base, f.offset)
		if f.indirect {
			// Nothing may be allocated for a member that could turn out to be skipped.
			if (tag ^ f.tag).Type() != 0 {
				if tag == layout.TypeNull && !f.embedded {
					*(*unsafe.Pointer)(p), at = nil, start
					continue
				}
				goto general
			}
			if f.embedded {
				var err error
				if p, err = t.d.Field(f.Field, t.base); err != nil {
					return f.failed(err, at)
				}
			}
			if f.pointer {
				pointer := (*unsafe.Pointer)(p)
				if p = *pointer; p == nil {
					if f.plain {
						p = slab.Take(f.value.Size)
					} else {
						p = t.d.TakeBatched(f.value, 1)
					}
					if p == nil {
						var err error
						if p, err = t.d.New(f.value); err != nil {
							return f.failed(err, at)
						}
					}
					*pointer = p
				}
			}
		}
		switch f.op {
		case opBool:
			if isBool(tag) {
				*(*bool)(p), at = tag != layout.TypeBool, start
				continue
			}
		case opVarint32, opVarint64, opInteger:
			loaded := loadVarint(b, start)
			v, end := loaded%oneByte, start+1
			if loaded&oneByte != 0 {
				groups, size := trimVarint(loaded)
				if v, end = septet.Gather(groups), start+size; size > 8 {
					var top uint64
					top, end = varintTail(b, start+8)
					v |= top
				}
			}
			if tag|f.eitherSign != f.ownTag {
				if isSigned := f.fit.Low < 0; tag != f.tag.Type()|layout.Sint || !isSigned {
					break
				}
				v = uint64(wire.Unzigzag(v))
			}
			switch {
			case end > len(b):
				goto general
			case f.op == opVarint64:
				*(*uint64)(p) = v
			case !f.fit.Has(int64(v)):
				goto general
			case f.op == opVarint32:
				*(*uint32)(p) = uint32(v)
			default:
				f.value.StoreBits(p, v)
			}
			at = end
			continue
		case opFloat32:
			if v, end, ok := layout.ShortFloat(b, start, tag); ok {
				*(*float32)(p), at = v, end
				continue
			}
		case opFloat64:
			if v, end, ok := layout.ShortDouble(b, start, tag); ok {
				*(*float64)(p), at = v, end
				continue
			}
		case opDuration:
			if end, ok := readShortDuration(b, start, tag, p); ok {
				at = end
				continue
			}
		case opTime:
			if end, ok := readCommonTime(b, start, tag, p); ok {
				at = end
				continue
			}
		case opString:
			if tag != layout.TypeString {
				break
			}
			from, end := strAt(b, start)
			if end > len(b) {
				break
			}
			if !slab.CutTo(p, from, end) {
				if t.d == nil {
					break
				}
				if err := plan.Store(t.d.String(from, end)).At(p); err != nil {
					return f.failed(err, at)
				}
			}
			at = end
			continue
		case opBytes:
			if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeBinary {
				if err := plan.Store(t.d.Bytes(from, end)).At(p); err != nil {
					return f.failed(err, at)
				}
				at = end
				continue
			}
		case opByteArray:
			if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeBinary && end-from == f.value.Len {
				word.Move(p, unsafe.Pointer(unsafe.SliceData(b[from:end])), end-from)
				at = end
				continue
			}
		case opMarshaler:
			if from, end := strAt(b, start); end <= len(b) && tag == f.tag {
				if err := t.d.Unmarshal(f.value, p, from, end); err != nil {
					return f.failed(err, at)
				}
				at = end
				continue
			}
		case opStruct:
			if end := bodyEnd(b, start); end <= len(b) && tag == layout.TypeObject && t.d.DepthLeft() > 0 {
				t.d.Enter()
				inner = target{message: f.message, d: t.d, base: p, in: tag}
				if err := inner.readMembers(slab, b[:end], start+lengthSize); err != nil {
					return f.failed(err, at)
				}
				t.d.Leave()
				at = end
				continue
			}
		case opSlice, opArray:
			if tag == layout.TypeNull && f.op == opSlice {
				*(*reflectx.Slice)(p), at = nil, start
				continue
			}
			if end := bodyEnd(b, start); end <= len(b) && tag == layout.TypeArray {
				if start += lengthSize; start == end && f.op == opSlice && *(*reflectx.Slice)(p) == nil && t.d.DepthLeft() > 0 {
					*(*reflectx.Slice)(p) = reflectx.Slice{}
				} else if err := readElements(t.d, b[:end], start, f.list, p); err != nil {
					return f.failed(err, at)
				}
				at = end
				continue
			}
		case opMap:
			if tag == layout.TypeNull {
				*(*unsafe.Pointer)(p), at = nil, start // A map is one pointer.
				continue
			}
			if end := bodyEnd(b, start); end <= len(b) && tag == f.tag {
				if err := readEntries(t.d, b[:end], start+lengthSize, f.value, p, tag); err != nil {
					return f.failed(err, at)
				}
				at = end
				continue
			}
		case opAny:
			if *(*any)(p) == nil && tag != layout.TypeHeader {
				v, end, err := readAny(t.d, b, start, tag, f.value)
				if err != nil {
					return f.failed(err, at)
				}
				*(*any)(p), at = v, end
				continue
			}
		case opJSONString:
			if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeString && unicheck.Valid(b[from:end]) {
				if !t.d.CutValidTo(p, from, end) {
					if err := plan.Store(t.d.ValidString(from, end)).At(p); err != nil {
						return f.failed(err, at)
					}
				}
				at = end
				continue
			}
		case opJSONText:
			if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeString {
				if err := callUnmarshalText(t.d, start, from, end, f.value, p); err != nil {
					return err
				}
				at = end
				continue
			}
		case opJSONTime:
			if end, ok := readJSONTime(b, start, tag, p); ok {
				at = end
				continue
			}
		case opOther, opJSONFloat64:
		}

	general:
		end, err := t.readMatched(b, at, start, f)
		if err != nil {
			return err
		}
		at = end
	}
	if at < len(b) {
		_, err := t.readUnmatched(b, at) // No member is one byte long.
		return err
	}
	return nil
}

// readMatched reads the member at b[at:], which seems to have the key of f and a payload
// at b[start:]. It returns where the member ends.
func (t *target) readMatched(b []byte, at, start int, f *field) (end int, err error) {
	d := t.d
	switch tag := tagAt(b, at); {
	case d == nil:
		return 0, errNotFlat
	case tag == layout.TypeHeader: // What looked like a key is the HEADER's length.
		return t.readHeader(b, at)
	case d.AsJSON:
		end, err = t.readJSONField(b, start, tag, f)
	case t.in == layout.TypeHeader && !t.fileHeader && isClassName(d, b, at) && !takesText(f.typ):
		d.Saw(t.typ, f.Field)
		end, err = skip(b, start, tag)
	default:
		end, err = t.readField(b, start, tag, f)
	}
	if err != nil {
		return 0, f.failed(err, at)
	}
	return end, nil
}

// readField reads the payload at b[at:] into a field of any sort.
func (t *target) readField(b []byte, at int, tag layout.Tag, f *field) (int, error) {
	d := t.d
	if f.badName && d.ValidateUTF8 {
		return 0, plan.ErrInvalidUTF8
	}
	d.Saw(t.typ, f.Field)
	p, err := d.Field(f.Field, t.base)
	if err != nil {
		return 0, err
	}
	return readElement(d, b, at, tag, f.typ, p)
}
