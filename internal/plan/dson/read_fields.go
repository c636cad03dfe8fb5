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

// A target is a struct that members are being read into. The loop gets it by pointer, so
// that what it seldom needs takes no register.
type target struct {
	*message
	d    *plan.Decoder // It is nil for a flat struct.
	base unsafe.Pointer
	in   layout.Tag // This is the Tag of the container that the members are in.

	// The struct may be an element of a list. The loop then goes on to as many following
	// elements, which are OBJECTs whose bounds have been checked.
	following int
	element   int // This is where the current element starts in the input.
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

// readMembers is the loop of readFields. A case that has read its member goes on to the
// next, and one that declines leaves it to the general code at the bottom. The slab
// is the Decoder's, unless the struct is flat.
//
// The loop is made of jumps, because the cases of a for statement meet before it repeats.
// The compiler would reload there, for every case, what only the calling ones have lost.
func (t *target) readMembers(slab *plan.Slab, b []byte, at int) (err error) {
	var inner target // Declared in the loop, it would move to the heap.
	f := t.first
next:
	start := at + f.headSize
	if !f.keyEndsAt(b, start) || f.headSize > 1+8 && (word.At(b, at+1) != f.keyHead || f.headSize > 1+16 && !f.hasKeyMiddle(b, at+1)) {
		if at == len(b) {
			if t.following == 0 {
				return nil
			}
			t.following, t.element, t.base = t.following-1, at, unsafe.Add(t.base, t.typ.Size)
			b, at, f = b[:checkedEnd(b, at+1)], at+prefixSize, t.first
			goto next
		}
		var found *field
		if at+1 < len(b) {
			if found = t.byByte[b[at+1]]; found == nil {
				found = t.search(b, at+1)
			}
		}
		if found == nil {
			if at, err = t.readUnmatched(b, at); err != nil {
				return err
			}
			goto next
		}
		f, start = found, at+found.headSize
	}
	first, _ := word.TwoBytes(b, at)
	tag := layout.Tag(first)
	p := unsafe.Add(t.base, f.offset)
	if f.indirect {
		// Nothing may be allocated for a member that could turn out to be skipped.
		if (tag ^ f.tag).Type() != 0 {
			if tag == layout.TypeNull && !f.embedded {
				*(*unsafe.Pointer)(p), at, f = nil, start, f.next
				goto next
			}
			goto general
		}
		if f.embedded {
			if p = f.Address(t.base); p == nil {
				if p, err = t.d.Field(f.Field, t.base); err != nil {
					goto returned
				}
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
					if p, err = t.d.New(f.value); err != nil {
						goto returned
					}
				}
				*pointer = p
			}
		}
	}
	switch f.op {
	case opBool:
		if isBool(tag) {
			*(*bool)(p), at, f = tag != layout.TypeBool, start, f.next
			goto next
		}
	case opVarint32, opVarint64, opInteger:
		v := loadVarint(b, start)
		if v&oneByte == 0 {
			v, at = v%oneByte, start+1
		} else if stops := varintStops(v); stops != 0 {
			v, at = septet.Gather(v&(stops^(stops-1))), start+varintSize(stops)
		} else {
			var top uint64
			top, at = varintTail(b, start+8)
			v = septet.Gather(v) | top
		}
		if tag|f.eitherSign != f.ownTag {
			if isSigned := f.fit.Low < 0; tag != f.tag.Type()|layout.Sint || !isSigned {
				break
			}
			v = uint64(wire.Unzigzag(v))
		}
		switch {
		case at > len(b):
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
		f = f.next
		goto next
	case opFloat32:
		if v, end, ok := layout.ShortFloat(b, start, tag); ok && isFinite(v) {
			*(*float32)(p), at, f = v, end, f.next
			goto next
		}
	case opFloat64:
		if v, end, ok := layout.ShortDouble(b, start, tag); ok && isFinite(v) {
			*(*float64)(p), at, f = v, end, f.next
			goto next
		}
	case opDuration:
		if end, ok := readShortDuration(b, start, tag, p); ok {
			at, f = end, f.next
			goto next
		}
	case opTime:
		if end, ok := readCommonTime(b, start, tag, p); ok {
			at, f = end, f.next
			goto next
		}
	case opString:
		if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeString {
			if slab.CutTo(p, from, end) {
				at, f = end, f.next
				goto next
			}
			if t.d != nil {
				at, err = end, t.d.StringTo(p, from, end)
				goto returned
			}
		}
	case opBytes:
		if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeBinary {
			at, err = end, plan.Store(t.d.Bytes(from, end)).At(p)
			goto returned
		}
	case opByteArray:
		if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeBinary && end-from == f.value.Len {
			word.Move(p, unsafe.Pointer(unsafe.SliceData(b[from:end])), end-from)
			at, f = end, f.next
			goto next
		}
	case opMarshaler:
		if from, end := strAt(b, start); end <= len(b) && tag == f.tag {
			at, err = end, t.d.Unmarshal(f.value, p, from, end)
			goto returned
		}
	case opStruct:
		if end := bodyEnd(b, start); end <= len(b) && tag == layout.TypeObject && t.d.DepthLeft() > 0 {
			t.d.Enter()
			inner = target{message: f.message, d: t.d, base: p, in: layout.TypeObject}
			at, err = end, inner.readMembers(slab, b[:end], start+lengthSize)
			t.d.Leave()
			goto returned
		}
	case opSlice, opArray:
		if end := bodyEnd(b, start); end <= len(b) && tag == layout.TypeArray {
			if end == start+lengthSize && f.op == opSlice && *(*reflectx.Slice)(p) == nil && t.d.DepthLeft() > 0 {
				*(*reflectx.Slice)(p), at, f = reflectx.Slice{}, end, f.next
				goto next
			}
			at, err = end, readElements(t.d, b[:end], start+lengthSize, f.list, p)
			goto returned
		}
		if tag == layout.TypeNull && f.op == opSlice {
			*(*reflectx.Slice)(p), at, f = nil, start, f.next
			goto next
		}
	case opMap:
		if tag == layout.TypeNull {
			*(*unsafe.Pointer)(p), at, f = nil, start, f.next // A map is one pointer.
			goto next
		}
		if end := bodyEnd(b, start); end <= len(b) && tag == f.tag {
			at, err = end, readEntries(t.d, b[:end], start+lengthSize, f.value, p, tag)
			goto returned
		}
	case opAny:
		if *(*any)(p) == nil && tag != layout.TypeHeader {
			at, err = readElement(t.d, b, start, tag, f.value, p)
			goto returned
		}
	case opGobValue:
		if tag != layout.TypeNull && tag != layout.TypeHeader && tag.Check() == nil {
			at, err = f.gobValue.read(t.d, b, start, tag, f.value, p)
			goto returned
		}
	case opJSONString:
		if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeString {
			if word.IsShortASCII(b[from:end]) && t.d.CutValidTo(p, from, end) {
				at, f = end, f.next
				goto next
			}
			at, err = end, t.d.StringTo(p, from, end)
			goto returned
		}
	case opJSONText:
		if from, end := strAt(b, start); end <= len(b) && tag == layout.TypeString {
			if err = callUnmarshalText(t.d, start, from, end, f.value, p); err != nil {
				return err
			}
			at, f = end, f.next
			goto next
		}
	case opJSONTime:
		if end, ok := readJSONTime(b, start, tag, p); ok {
			at, f = end, f.next
			goto next
		}
	case opOther:
	}

general:
	if at, err = t.readMatched(b, f.memberAt(start), start, f); err != nil {
		return err
	}

returned:
	if err != nil {
		return f.failed(err, f.memberAt(start))
	}
	f = f.next
	goto next
}

// memberAt returns where a member with the field's key starts, given where its payload does.
func (f *field) memberAt(payload int) int { return payload - f.headSize }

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
