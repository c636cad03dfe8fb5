package dson

import (
	"reflect"
	"time"
	"unsafe"

	"github.com/y3/y3/internal/fault"
	"github.com/y3/y3/internal/plan"
	"github.com/y3/y3/reflectx"
	layout "github.com/y3/y3/wire/dson"
)

var errNoClass = fault.Errorf(fault.ErrMismatch, "the bytes name no type for the value in an interface")

// readGobContents undoes putGobContents. The members of the container, which has the
// given Tag, are b[at:].
func readGobContents(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (err error) {
	if at < len(b) && tagAt(b, at) == layout.TypeHeader {
		if at, err = skip(b, at+1, layout.TypeHeader); err != nil {
			return err
		}
	}
	switch t, p, _, err = d.Target(t, p); {
	case err != nil:
		return err
	case hasMembers(t):
		return readContainer(d, b, at, tag, t, p)
	case tag != layout.TypeArray || at == len(b):
		return mismatch(tag, t)
	}
	end, err := readValue(d, b, at+1, tagAt(b, at), t, p)
	if err == nil && end < len(b) {
		return mismatch(tag, t)
	}
	return err
}

// storeGobNil sets an interface to nil. Gob allocates the pointers that lead to it.
func storeGobNil(d *plan.Decoder, t *plan.Type, p unsafe.Pointer) error {
	t, p, _, err := d.Target(t, p)
	if err == nil {
		t.Clear(p)
	}
	return err
}

// read reads a payload that is not NULL into the t at p.
func (v gobValue) read(d *plan.Decoder, b []byte, at int, tag layout.Tag, t *plan.Type, p unsafe.Pointer) (int, error) {
	switch v {
	case gobBytes:
		if tag != layout.TypeBinary {
			return 0, refuse(b, at, tag, t)
		}
		return readGobBytes(d, b, at, (*[]byte)(p))
	case gobTime:
		return ReadGobTime(b, at, tag, (*time.Time)(p))
	case gobAny:
		return readGobHeld(d, b, at, tag, (*any)(p))
	}
	var held any
	end, err := readGobHeld(d, b, at, tag, &held)
	if err != nil {
		return 0, err
	}
	value := reflect.ValueOf(held)
	if !value.Type().Implements(t.Go) {
		return 0, fault.Errorf(fault.ErrMismatch, "%v is not assignable to type %v", value.Type(), t.Go)
	}
	t.Memory.Value(p).Set(value)
	return end, nil
}

// readGobBytes reads a BINARY into the slice's own array, if that has room.
func readGobBytes(d *plan.Decoder, b []byte, at int, s *[]byte) (int, error) {
	start, end, err := layout.Str(b, at)
	switch {
	case err != nil:
		return 0, inContainer(err)
	case end-start <= cap(*s):
		*s = append((*s)[:0], b[start:end]...)
		return end, nil
	}
	return end, plan.Store(d.Bytes(start, end)).At(unsafe.Pointer(s))
}

// ReadGobTime reads the payload at b[at:], and sets t as Time.GobDecode would: a time whose
// offset is that of the local zone is in that zone.
func ReadGobTime(b []byte, at int, tag layout.Tag, t *time.Time) (end int, err error) {
	switch tag {
	case layout.TypeBinary:
		start, end, err := layout.Str(b, at)
		if err != nil {
			return 0, inContainer(err)
		}
		return end, t.GobDecode(b[start:end])
	case layout.TypeTimestamp, fullDateTime:
	default:
		return 0, fault.Errorf(fault.ErrMismatch, "cannot read %v into time.Time", tag)
	}
	end, ok := readCommonTime(b, at, tag, unsafe.Pointer(t))
	if !ok {
		// Only damage, or a zone that no country uses, is left.
		var v layout.DateTime
		if tag == fullDateTime {
			v, end, err = layout.ReadDateTime(b, at, tag)
		}
		switch {
		case err != nil:
			return 0, inContainer(err)
		case tag != fullDateTime || !isTimeInRange(v.Seconds, int64(v.Offset)):
			return 0, fault.Errorf(fault.ErrMalformed, "a time is cut short or out of range")
		}
		*t = time.Unix(v.Seconds-int64(v.Offset), int64(v.Nanos)).In(time.FixedZone("", int(v.Offset)))
	}
	if tag == fullDateTime {
		_, offset := t.Zone()
		if _, localOffset := t.Local().Zone(); localOffset == offset {
			*t = t.Local()
		} else if offset == 0 {
			*t = t.In(time.FixedZone("", 0))
		}
	}
	return end, nil
}

// readGobHeld undoes putGobHeld, for a payload that is not NULL.
func readGobHeld(d *plan.Decoder, b []byte, at int, tag layout.Tag, held *any) (int, error) {
	switch tag.Type() {
	case layout.TypeBool:
		*held = tag != layout.TypeBool
		return at, nil
	case layout.TypeString:
		s, end, err := readText(d, b, at)
		if err != nil {
			return 0, err
		}
		return end, d.BoxString(held, s)
	case layout.TypeDouble:
		v, end, err := layout.Double(b, at, tag)
		if err != nil {
			return 0, inContainer(err)
		}
		return end, plan.BoxNumber(d, held, v)
	case layout.TypeInt64:
		v, end, err := layout.Int(b, at, tag)
		switch {
		case err != nil:
			return 0, inContainer(err)
		case int64(int(v)) != v:
			return 0, fault.Errorf(fault.ErrOverflow, "%d does not fit int", v)
		}
		*held = int(v)
		return end, nil
	case layout.TypeArray, layout.TypeObject:
		start, end, err := layout.Contents(b, at, tag)
		if err != nil {
			return 0, inContainer(err)
		}
		v, err := readGobClass(d, b[:end], start, tag)
		if err == nil {
			*held = v
		}
		return end, err
	}
	return 0, errNoClass
}

// readGobClass returns the value of a registered type whose container has the members b[at:].
func readGobClass(d *plan.Decoder, b []byte, at int, tag layout.Tag) (any, error) {
	name, _, err := GobClassName(b[at:])
	if err != nil {
		return nil, err
	}
	reader := d.State.(GobReader)
	class := reader.Class(name)
	if class == nil {
		return reader.ReadRare(name, tag, b[at:], d)
	}
	if !d.Enter() {
		return nil, d.TooDeep()
	}
	p, err := d.New(class.Type)
	if err == nil {
		err = readGobContents(d, b, at, tag, class.Type, p)
	}
	if err != nil {
		return nil, err
	}
	d.Leave()
	if class.Type.Memory.PointerShaped() {
		p = *(*unsafe.Pointer)(p)
	}
	// The new value has the layout of the registered type, and nothing writes to it again.
	return reflectx.WithData(class.Zero, p), nil
}
