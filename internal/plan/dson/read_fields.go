package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/plan/internal/word"
	"github.com/y3/y3/internal/septet"
	"github.com/y3/y3/reflectx"
	"github.com/y3/y3/wire"
	layout "github.com/y3/y3/wire/dson"
)

// A target is a struct that members are being read into.
type target struct {
	*message
	base unsafe.Pointer
	in   layout.Tag // This is the Tag of the container that the members are in.
}

// readFields reads the members b[at:] into a struct.
func readFields(d *plan.Decoder, b []byte, at int, into target) error {
	if into.bookkeeping {
		d.BeginStruct(into.typ, into.base)
	}
	if !d.Enter() {
		return d.TooDeep()
	}
	if err := readMembers(d, &d.Slab, b, at, into); err != nil {
		return err
	}
	d.Leave()
	if into.bookkeeping {
		return d.EndStruct(into.typ)
	}
	return nil
}

// readMembers is the loop of readFields. A case that has read its member continues the
// loop, and one that declines leaves it to the general code at the bottom. d is nil for
// a flat struct, which has only a slab.
func readMembers(d *plan.Decoder, slab *plan.Slab, b []byte, at int, into target) (err error) {
	for expected := into.first; at+1 < len(b); {
		first, second := word.TwoBytes(b, at)
		tag, f, start := layout.Tag(first), into.byByte[second], at+2
		if f == nil {
			f, start = expected, at+1+expected.keySize
			if !f.keyEndsAt(b, start) || f.keySize > 8 && !f.keyStartsAt(b, at+1) {
				if f = into.search(b, at+1); f == nil {
					if at, err = into.readUnmatched(d, b, at); err != nil {
						return err
					}
					continue
				}
				start = at + 1 + f.keySize
			}
		}
		expected = f.next
		p := unsafe.Add(into.base, f.offset)
		if f.indirect {
			// Nothing may be allocated for a member that could turn out to be skipped.
			if tag.Type() != f.tag.Type() {
				if tag == layout.TypeNull && !f.embedded {
					*(*unsafe.Pointer)(p), at = nil, start
					continue
				}
				goto general
			}
			if f.embedded {
				if p, err = d.Field(f.Field, into.base); err != nil {
					return plan.InField(err, f.Field, at)
				}
			}
			if f.pointer {
				pointer := (*unsafe.Pointer)(p)
				if p = *pointer; p == nil {
					if f.plain {
						p = slab.Take(f.value.Size)
					} else {
						p = d.TakeBatched(f.value, 1)
					}
					if p == nil {
						if p, err = d.New(f.value); err != nil {
							return plan.InField(err, f.Field, at)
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
			if !isVarintOf(tag, f.tag.Type()) {
				if isSigned := f.fit.Low < 0; tag != f.tag.Type()|layout.Sint || !isSigned {
					break
				}
				v = uint64(wire.Unzigzag(v))
			}
			if end > len(b) || !f.fit.Has(int64(v)) {
				break
			}
			if at = end; f.op == opVarint64 {
				*(*uint64)(p) = v
			} else {
				f.value.StoreBits(p, v)
			}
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
			if end, ok := layout.ShortStr(b, start); ok && slab.CutTo(p, start+1, end) {
				at = end
				continue
			}
			if from, end, err := layout.Str(b, start); err == nil && d != nil {
				if err := plan.Store(d.String(from, end)).At(p); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
		case opBytes:
			if end, ok := layout.ShortStr(b, start); ok && tag == layout.TypeBinary {
				if err := plan.Store(d.Bytes(start+1, end)).At(p); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
		case opByteArray:
			if end, ok := layout.ShortStr(b, start); ok && tag == layout.TypeBinary && end-start-1 == f.value.Len {
				copy(unsafe.Slice((*byte)(p), f.value.Len), b[start+1:end])
				at = end
				continue
			}
		case opMarshaler:
			if end, ok := layout.ShortStr(b, start); ok && tag == f.tag {
				if err := d.Unmarshal(f.value, p, start+1, end); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
		case opStruct:
			if end, ok := layout.Body(b, start); ok && tag == layout.TypeObject && d.DepthLeft() > 0 {
				d.Enter()
				if err := readMembers(d, slab, b[:end], start+lengthSize, target{message: f.message, base: p, in: tag}); err != nil {
					return plan.InField(err, f.Field, at)
				}
				d.Leave()
				at = end
				continue
			}
		case opSlice, opArray:
			if tag == layout.TypeNull && f.op == opSlice {
				*(*reflectx.Slice)(p), at = nil, start
				continue
			}
			if end, ok := layout.Body(b, start); ok && tag == layout.TypeArray {
				if start += lengthSize; start == end && f.op == opSlice && *(*reflectx.Slice)(p) == nil && d.DepthLeft() > 0 {
					*(*reflectx.Slice)(p) = reflectx.Slice{}
				} else if err := readElements(d, b[:end], start, f.list, p); err != nil {
					return plan.InField(err, f.Field, at)
				}
				at = end
				continue
			}
		case opMap, opAny:
			// Each starts with a word that is nil exactly when it is.
			if tag == layout.TypeNull && *(*unsafe.Pointer)(p) == nil {
				at = start
				continue
			}
		case opOther:
		}

	general:
		if at, err = into.readMatched(d, b, at, start, f); err != nil {
			return err
		}
	}
	if at < len(b) {
		_, err = into.readUnmatched(d, b, at) // No member is one byte long.
	}
	return err
}

// readMatched reads the member at b[at:], which seems to have the key of f and a payload
// at b[start:]. It returns where the member ends.
func (t target) readMatched(d *plan.Decoder, b []byte, at, start int, f *field) (end int, err error) {
	switch tag := tagAt(b, at); {
	case d == nil:
		return 0, errNotFlat
	case tag == layout.TypeHeader: // What looked like a key is the HEADER's length.
		return t.readHeader(d, b, at)
	case t.in == layout.TypeHeader && !t.fileHeader && isClassName(d, b, at) && !takesText(f.typ):
		d.Saw(t.typ, f.Field)
		end, err = skip(b, start, tag)
	default:
		end, err = t.readField(d, b, start, tag, f)
	}
	if err != nil {
		return 0, plan.InField(err, f.Field, at)
	}
	return end, nil
}

// readField reads the payload at b[at:] into a field of any sort.
func (t target) readField(d *plan.Decoder, b []byte, at int, tag layout.Tag, f *field) (int, error) {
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
