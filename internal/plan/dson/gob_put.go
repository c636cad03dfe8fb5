package dson

import (
	"time"
	"unsafe"

	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/internal/schema"
	layout "github.com/y3/y3/wire/dson"
)

// nilTag returns the Tag for a nil t. Gob sends a nil slice or map as an empty one.
func nilTag(e *plan.Encoder, t *plan.Type) (layout.Tag, error) {
	switch {
	case !formatOf(e.Config).gob:
		return layout.TypeNull, nil
	case t.Kind == schema.Slice:
		return layout.TypeArray, nil
	case t.Kind == schema.Map:
		return t.Compiled.(keyForm).container(), nil
	}
	return 0, ErrNilPointer
}

// checkNilPointer fails if a nil pointer that is not a field cannot be written.
func checkNilPointer(e *plan.Encoder) error {
	if formatOf(e.Config).gob {
		return ErrNilPointer
	}
	return nil
}

// putGobMessage is Format.Encode for Gob.
func putGobMessage(e *plan.Encoder, t *plan.Type, p unsafe.Pointer) (int, error) {
	n, tag, err := putGobContents(e, 0, t, p)
	if err != nil {
		return 0, err
	}
	const usualHeader = 4 << 10 // A longer one moves to the heap.
	header, err := e.State.(GobWriter).AppendHeader(room(e, n, usualHeader)[:0:usualHeader])
	if err != nil {
		return 0, err
	}
	n = putTag(e, putLength(e, e.PutCopy(n, header), 0), tag)
	return n, e.CheckSize(uint64(n))
}

// putGobContents writes the members that follow the HEADER of a message or of a value in an
// interface, and returns the Tag of their container.
func putGobContents(e *plan.Encoder, n int, t *plan.Type, p unsafe.Pointer) (int, layout.Tag, error) {
	for p != nil && t.Kind == schema.Pointer {
		t, p = t.Elem, *(*unsafe.Pointer)(p)
	}
	if p == nil {
		return 0, 0, ErrNilPointer
	}
	n, tag, err := putValue(e, n, t, p, defaultStyle)
	switch {
	case err != nil:
		return 0, 0, err
	case hasMembers(t):
		return n - lengthSize, tag, nil // The length is written again, in front of the HEADER.
	}
	return putTag(e, n, tag), layout.TypeArray, nil
}

// put writes the payload of the value at p.
func (v gobValue) put(e *plan.Encoder, n int, p unsafe.Pointer) (int, layout.Tag, error) {
	switch v {
	case gobBytes:
		b := *(*[]byte)(p)
		n = e.PutBytes(n, b)
		return n + putVarint(e.Window(n), uint64(len(b))), layout.TypeBinary, nil
	case gobTime:
		return putGobTime(e, n, (*time.Time)(p))
	case gobAny:
		return putGobHeld(e, n, *(*any)(p))
	default:
		// All interfaces with methods have one layout, and the conversion to any
		// only reads the dynamic type from it.
		return putGobHeld(e, n, *(*interface{ method() })(p))
	}
}

// putGobTime writes a time in UTC as a TIMESTAMP and others as a DATETIME, because
// Time.GobEncode tells UTC from a zone whose offset is 0. A time that GobEncode would
// change or refuse is left to that method.
func putGobTime(e *plan.Encoder, n int, t *time.Time) (int, layout.Tag, error) {
	tag, offset := layout.TypeTimestamp, 0
	if t.Location() != time.UTC {
		tag = fullDateTime
		_, offset = t.Zone()
	}
	if offset%60 == 0 && offset != -60 {
		if size := putTimeParts(e.Reserve(n, maxFixedParts), unsafe.Pointer(t), tag, false); size > 0 {
			return n + size, tag, nil
		}
	}
	b, err := t.GobEncode()
	return putCopiedStr(e, n, b), layout.TypeBinary, err
}

// putGobHeld writes what an interface holds. The four commonest types need no name.
func putGobHeld(e *plan.Encoder, start int, held any) (int, layout.Tag, error) {
	switch v := held.(type) {
	case nil:
		return start, layout.TypeNull, nil
	case bool:
		return start, boolTag(v), nil
	case string:
		return putText(e, start, v)
	case int:
		return start + putVarint(e.Window(start), uint64(v)), layout.TypeInt64, nil
	case float64:
		size, tag := layout.PutDouble(e.Window(start), v)
		return start + size, tag, nil
	}
	class, header, err := e.State.(GobWriter).Class(held)
	if err != nil {
		return 0, 0, err
	}
	// The search for cycles does not look into these interfaces, so the size must end a large cycle.
	if err := e.CheckSize(uint64(start)); err != nil {
		return 0, 0, err
	}
	if !e.Enter() {
		return 0, 0, e.TooDeep()
	}
	n, tag, err := putGobContents(e, start, class.Type, e.AddressOf(class, held))
	if err != nil {
		return 0, 0, err
	}
	e.Leave()
	return putLength(e, e.PutString(n, header), start), tag, nil
}
