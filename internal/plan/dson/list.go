package dson

import (
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// putElements writes the count values of type elem at first as members without keys.
func putElements(e *plan.Encoder, n int, elem *plan.Type, first unsafe.Pointer, count int, s style) (_ int, err error) {
	if !e.Enter() {
		return 0, e.TooDeep()
	}
	switch m := plainMessage(elem); {
	case m != nil:
		if n, err = putStructs(e, n, elem, m, first, count); err != nil {
			return 0, err
		}
	case elem.Kind.IsNumber():
		n = putNumbers(e, n, elem, first, count, s)
	case elem.Kind == schema.String && !e.ValidateUTF8:
		texts := unsafe.Slice((*string)(first), count)
		for i := count - 1; i >= 0; i-- {
			n = e.PutString(n, texts[i])
			w := e.Window(n)
			n += tagged(w, layout.TypeString, putVarint(w, uint64(len(texts[i]))))
		}
	default:
		for i := count - 1; i >= 0; i-- {
			if n, err = putElement(e, n, elem, elem.At(first, i), s); err != nil {
				return 0, plan.InElement(err, elem, i, 0)
			}
		}
	}
	e.Leave()
	return n, nil
}

func putStructs(e *plan.Encoder, n int, elem *plan.Type, m *message, first unsafe.Pointer, count int) (_ int, err error) {
	simple := !m.bookkeeping && e.DepthLeft() > 0 // then putFields has nothing to add
	for i := count - 1; i >= 0; i-- {
		p, start, left := elem.At(first, i), n, 0
		if elem.Kind == schema.Pointer {
			if p = *(*unsafe.Pointer)(p); p == nil {
				n = putTag(e, n, layout.TypeNull)
				continue
			}
		}
		if !simple {
			n, err = putFields(e, n, m, p)
		} else if n, left = putSimple(e.Config, e.Cursor(n), m.fields, p); left > 0 {
			n, err = putRest(e, n, m.fields[:left], p)
		}
		if err != nil {
			return 0, plan.InElement(err, elem, i, 0)
		}
		w := e.Window(n)
		n += tagged(w, layout.TypeObject, layout.PutLength(w, n-start))
	}
	return n, nil
}

// putElement writes a member without a key.
func putElement(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer, s style) (int, error) {
	n, tag, err := putValue(e, n, t, p, s)
	if err != nil {
		return 0, err
	}
	e.Window(n)[15] = byte(tag)
	return n + 1, nil
}

// putItems writes the elements of a struct that is an ARRAY.
func putItems(e *plan.Encoder, n int, f *field, base unsafe.Pointer) (_ int, err error) {
	var first unsafe.Pointer
	count := 0
	if p := f.Address(base); p != nil {
		first, count = f.typ.Elements(p)
	}
	if n, err = putElements(e, n, f.typ.Elem, first, count, f.style); err != nil {
		return 0, plan.InField(err, f.Field, 0)
	}
	return n, nil
}

// countMembers checks that members fill b[at:] exactly, and counts all but headers.
// On an error, it returns the count and the offset that it had reached.
func countMembers(b []byte, at int, keys layout.Keys) (count, reached int, err error) {
	for uint(at) < uint(len(b)) {
		tag, start, ok := layout.Tag(b[at]), at+1, true
		switch keys {
		case layout.NameKeys:
			start, ok = layout.ShortStr(b, start)
		case layout.NumberKeys:
			start, ok = start+1, start < len(b) && b[start] < 0x80
		}
		end := start
		switch {
		case !ok:
		case tag == layout.TypeObject || tag == layout.TypeArray:
			end, ok = layout.Body(b, start)
		case tag == layout.TypeString:
			end, ok = layout.ShortStr(b, start)
		case tag|layout.Uint == layout.TypeInt64|layout.Uint || tag|layout.Uint == layout.TypeInt32|layout.Uint:
			_, size := varintWord(b, start)
			end, ok = start+size, size <= 8 && size <= len(b)-start
		case tag == layout.TypeNull || tag|1 == layout.TypeBool|1:
		default:
			_, end, ok = layout.ShortDouble(b, start, tag)
		}
		if !ok {
			member, err := layout.Next(b, at, keys)
			if err != nil {
				return count, at, inside(err)
			}
			if end = member.End; tag == layout.TypeHeader {
				count--
			}
		}
		at, count = end, count+1
	}
	return count, at, nil
}

// countObjects is the short cut of countMembers for a run of OBJECTs without keys.
func countObjects(b []byte, at int) (count, reached int) {
	for ; uint(at) < uint(len(b)) && layout.Tag(b[at]) == layout.TypeObject; count++ {
		end, ok := layout.Body(b, at+1)
		if !ok {
			break
		}
		at = end
	}
	return count, at
}

// skipHeader returns the end of the HEADER at b[at:], which countMembers has checked.
func skipHeader(b []byte, at int) int {
	_, end, _ := layout.Contents(b, at+1, layout.TypeHeader)
	return end
}

// makeList makes the slice or array at p ready for count elements. As in encoding/json,
// those of an array are merged into, and only the rest of it is zeroed.
func makeList(d *plan.Decoder, t *plan.Type, p unsafe.Pointer, count int) (unsafe.Pointer, error) {
	switch {
	case t.Kind != schema.Array:
		return d.MakeSlice(t, p, count)
	case count > t.Len:
		return nil, plan.WrongLength(count, t)
	case count < t.Len:
		t.Elem.Memory.Clear(t.Elem.At(p, count), t.Len-count)
	}
	return p, nil
}

// readElements reads the members of an ARRAY into the slice or array at p.
func readElements(d *plan.Decoder, b []byte, at int, t *plan.Type, p unsafe.Pointer) error {
	if !d.Enter() {
		return d.TooDeep()
	}
	elem := t.Elem
	var gathered []uint64
	if elem.Kind.IsNumber() {
		if gathered, at = gatherNumbers(d, b, at, elem); at == len(b) && d.CloneWords(t, p, gathered) {
			d.Leave()
			return nil
		}
	}
	count, reached := countObjects(b, at)
	if count += len(gathered); reached < len(b) {
		rest, reached, err := countMembers(b, reached, layout.NoKeys)
		if count += rest; err != nil {
			return plan.InElement(err, elem, count, reached)
		}
	}
	first, err := makeList(d, t, p, count)
	if err != nil {
		return err
	}
	if m := plainMessage(elem); m != nil && !m.bookkeeping && d.DepthLeft() > 0 {
		err = readStructs(d, b, at, elem, m, first)
	} else {
		err = readRow(d, b, at, elem, first, gathered)
	}
	d.Leave()
	return err
}

// readStructs is readRow for structs to which readFields has nothing to add.
func readStructs(d *plan.Decoder, b []byte, at int, elem *plan.Type, m *message, first unsafe.Pointer) (err error) {
	for i := 0; at < len(b); {
		var end int
		switch tag := layout.Tag(b[at]); tag {
		case layout.TypeObject:
			end, _ = layout.Body(b, at+1) // countMembers has checked it
			p := elem.At(first, i)
			if elem.Kind == schema.Pointer {
				if p, err = d.Pointee(elem, p); err != nil {
					break
				}
			}
			if rest, expected := readSimple(&d.Slab, b[:end], at+5, m, p, m.first); rest < end {
				err = readRest(d, b[:end], rest, m, p, expected, tag)
			}
		case layout.TypeHeader:
			at = skipHeader(b, at)
			continue
		default:
			end, err = readValue(d, b, at+1, tag, elem, elem.At(first, i))
		}
		if err != nil {
			return plan.InElement(err, elem, i, at)
		}
		at, i = end, i+1
	}
	return nil
}

// readRow fills the row at first with the numbers that were gathered, and then with
// the elements of b[at:].
func readRow(d *plan.Decoder, b []byte, at int, elem *plan.Type, first unsafe.Pointer, gathered []uint64) error {
	for i := 0; ; i++ {
		if len(gathered) > 0 {
			elem.StoreRow(elem.At(first, i), gathered)
			i += len(gathered)
		}
		for at < len(b) && layout.Tag(b[at]) == layout.TypeHeader {
			at = skipHeader(b, at)
		}
		if at == len(b) {
			return nil
		}
		end, err := readElement(d, b, at+1, layout.Tag(b[at]), elem, elem.At(first, i))
		if err != nil {
			return plan.InElement(err, elem, i, at)
		}
		if at = end; elem.Kind.IsNumber() {
			gathered, at = gatherNumbers(d, b, at, elem)
		}
	}
}

// readElement is readValue with short cuts for what lists and maps are full of.
func readElement(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	if t.Kind == schema.String && tag == layout.TypeString {
		if end, ok := layout.ShortStr(b, at); ok {
			if text, ok := d.Cut(at+1, end); ok {
				*(*string)(p) = text
				return end, nil
			}
		}
	} else if t.IsAny() && *(*any)(p) == nil && (!tag.IsContainer() || d.Classes.Empty()) {
		return readAny(d, b, at, tag, t, (*any)(p))
	}
	return readValue(d, b, at, tag, t, p)
}

// readItems reads the members of an ARRAY into a struct with an items field.
func readItems(d *plan.Decoder, b []byte, at int, m *message, base unsafe.Pointer) error {
	d.BeginStruct(m.typ, base)
	if m.header != nil {
		if err := m.readHeaders(d, b, at, base); err != nil {
			return err
		}
	}
	d.Saw(m.typ, m.items.Field)
	p, err := d.Field(m.items.Field, base)
	if err == nil {
		err = readElements(d, b, at, m.items.typ, p)
	}
	if err != nil {
		return plan.InField(err, m.items.Field, fault.NoOffset)
	}
	return d.EndStruct(m.typ)
}
